"""Each shortcut against brute force and against plain SAT, with nothing else to cover for it."""

import ast
import inspect
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import satmatch as sm
from satmatch import generators
from satmatch.api.options import Options
from satmatch.arrays import NO_INTS
from satmatch.deadline import NEVER
from satmatch.model.objectives import BUILT_IN
from satmatch.optimise import registry
from satmatch.optimise.linear.polytope import one_row
from satmatch.optimise.linear.relaxation import SimplexRelaxation
from satmatch.optimise.subsolvers.branch_and_cut import BranchAndCut
from satmatch.optimise.subsolvers.envy_free_walk import EnvyFreeSearch
from satmatch.theory.ties.tie_breaking import favouring
from tests.brute_force import BruteForce, instance_of
from tests.markets import KINDS, objectives_for
from tests.optimise.scheduling import SAT, alone, first_turn_to
from tests.optimise.test_driver import assert_optimal, assert_truthful, draw_side_constraints

seeds = st.integers(0, 2**32)


KINDS_TRIED = [
    "marriage",
    "many-to-many",
    "marriage-ties",
    "many-to-many-ties",
    "roommates-ties",
    "strong",
    "lower-quotas",
    "student-project-ties",
    "closing",
    "couples",
]
every_subsolver = pytest.mark.parametrize("method", registry.SUBSOLVERS, ids=lambda method: method.name)


def turns_for(method):
    return 5 if method.is_local_search else 200


TIED = ["marriage-ties", "many-to-many-ties"]
SEATS = [*TIED, "strong", "lower-quotas", "student-project-ties", "closing"]
ANY = [*SEATS, "roommates-ties", "couples", "no-stability-closing"]
# By subsolver: the markets on which it must take part, and a first objective that calls for it.
TAKES_PART = {
    "min-cut": (["marriage", "many-to-many"], "egalitarian"),
    "threshold-search": (["marriage", "many-to-many"], "min-regret"),
    "balance": (["marriage", "many-to-many"], "sex-equal"),
    "instability-chains": (["couples", "couples-ties"], "egalitarian"),
    "steering": (TIED, "max-size"),
    "min-cost-flow": ([*SEATS, "couples", "no-stability-closing"], "egalitarian"),
    "flow-repair": (["no-stability", "no-stability-closing"], "max-size"),
    "lp-dive": (ANY, "egalitarian"),
    "cutoff-walk": (["marriage-ties", "student-project-ties"], "egalitarian"),
    "cutoff-branching": ([*SEATS, "couples"], "egalitarian"),
    "pdhg": ([*SEATS, "couples", "no-stability-closing"], "egalitarian"),
    "envy-free-walk": (["marriage-ties"], "max-size"),
    "tie-breaking-walk": (TIED, "egalitarian"),
    "branch-and-cut": ([*SEATS, "roommates-ties"], "egalitarian"),
    "lns": (ANY, "egalitarian"),
    "lp-branching": (ANY, "egalitarian"),
    "lp-lns": ([*TIED, "couples", "no-stability-closing"], "egalitarian"),
    "mip": (ANY, "egalitarian"),
}


@pytest.mark.parametrize(
    ("method", "kind"),
    [(each, kind) for each in registry.SUBSOLVERS if each not in SAT for kind in TAKES_PART[each.name][0]],
    ids=lambda value: getattr(value, "name", value),
)
def test_no_subsolver_misleads(method, kind):
    took_part = []

    # In few tiny markets does deferred acceptance leave the walk on sizes anything to do.
    @settings(max_examples=settings().max_examples * (10 if method is EnvyFreeSearch else 1))
    @given(data=st.data())
    def run(data):
        market, options = data.draw(KINDS[kind])
        truth = BruteForce(market, **options)
        drawn = data.draw(st.lists(st.sampled_from(objectives_for(market)), max_size=2))
        objectives = data.draw(st.permutations(list(dict.fromkeys([TAKES_PART[method.name][1], *drawn]))))
        constraints, allowed = draw_side_constraints(data, truth, truth.stable())
        constraints["presolve"] = data.draw(st.booleans())
        with first_turn_to(method, turns_for(method)):
            result = sm.solve(instance_of(market), objectives, **options, **constraints)
        assert_optimal(result, truth, allowed, objectives)
        took_part.append(method.name in result.statistics)

    run()
    assert any(took_part)


@every_subsolver
@settings(max_examples=60)
@given(data=st.data(), turns=st.sampled_from([1, 2, 5, 30]))
def test_each_subsolver_alone_leaves_true_bounds_whenever_it_is_stopped(method, turns, data):
    market, options = data.draw(KINDS[data.draw(st.sampled_from(KINDS_TRIED))])
    truth = BruteForce(market, **options)
    objectives = data.draw(
        st.lists(st.sampled_from(objectives_for(market)), min_size=1, max_size=3, unique=True)
    )
    constraints, allowed = draw_side_constraints(data, truth, truth.stable())
    with alone(method, min(turns, turns_for(method))):
        result = sm.solve(instance_of(market), objectives, **options, **constraints)
    assert_truthful(result, truth, allowed, objectives)
    assert set(result.statistics) <= {method.name, "deferred-acceptance", "first-model"}


def test_only_the_shared_state_assigns_to_it():
    def is_in_state(node):
        while isinstance(node, ast.Attribute | ast.Subscript):
            node = node.value
            if getattr(node, "id", getattr(node, "attr", "")) in ("state", "_state"):
                return True
        return False

    for path in Path(registry.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            is_write = isinstance(getattr(node, "ctx", None), ast.Store | ast.Del)
            assert not (is_write and is_in_state(node)), f"{path.name}, line {node.lineno}"


def test_a_result_says_who_did_the_work():
    result = sm.solve(generators.irving_leather(16, 20, 0), "egalitarian")
    assert (result.found_by, result.proved_by) == ("min-cut", {"egalitarian": "min-cut"})
    assert result.exact and result.method == "theory"
    assert result.statistics["min-cut"]["matchings"] == result.statistics["deferred-acceptance"]["turns"] == 1
    assert {"found_by": "min-cut", "exact": True}.items() <= result.to_dict().items()


def test_help_lists_every_option():
    options = {*Options.__annotations__, *inspect.signature(sm.solve).parameters} - {"instance", "options"}
    assert [name for name in (*options, *BUILT_IN) if name not in sm.solve.__doc__] == []


@settings(max_examples=40)
@given(
    seed=seeds,
    objective=st.sampled_from(["min-size", "egalitarian", "sex-equal", "balanced", "right-optimal"]),
)
def test_branch_and_bound_finishes_alone(seed, objective):
    instance = generators.gent_prosser(9, 0.5, 0.5, seed)
    with first_turn_to(BranchAndCut, 10_000):
        result = sm.solve(instance, objective)
    assert (result.status, result.method) == ("optimal", "theory")
    assert result.values == sm.solve(instance, objective, encoding="order").values


@pytest.mark.parametrize("seed", range(5))
def test_the_walk_alone_reaches_the_largest_size(seed):
    instance = generators.gent_prosser(40, 0.9, 0.7, seed)
    largest = sm.solve(instance, "max-size", encoding="order").values["max-size"]
    with alone(EnvyFreeSearch, 100):
        result = sm.solve(instance, "max-size")
    assert len(sm.solve(instance).matching) < largest == len(result.matching)


def test_steering_alone_meets_side_constraints_on_a_large_market():
    instance = generators.gent_prosser(150, 0.7, 0.9, 0)
    pairs = favouring(instance.table, NO_INTS, np.random.default_rng(1)).left_optimal()
    usual, other = set(sm.solve(instance).matching), set(instance.name_pairs(pairs))
    result = sm.solve(instance, force=sorted(other - usual)[:3], forbid=sorted(usual - other)[-3:])
    assert (result.status, result.method) == ("feasible", "theory")


@given(duals=st.lists(st.floats(allow_nan=True, allow_infinity=True, width=32), min_size=2, max_size=2))
def test_any_duals_at_all_give_a_valid_bound(duals):
    relaxation = SimplexRelaxation(np.array([3, 5, -2]), NEVER)
    relaxation.add(one_row(np.array([1, 1, 0]), low=1))
    relaxation.add(one_row(np.array([1, 0, 1]), high=1))
    assert relaxation.solve(100).bound == 3 * relaxation.scale
    assert relaxation.bound(np.array(duals), relaxation.costs, relaxation.scale).value <= 3 * relaxation.scale
    relaxation.close()


def test_the_same_input_gives_the_same_matching():
    instance = generators.gent_prosser(30, 0.5, 0.8, 1)
    assert len({sm.solve(instance, ["max-size", "sex-equal"]).matching for _ in range(2)}) == 1
