"""Each rule, hard and as a wish, by every road that a problem can take."""

import json
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import satmatch as sm
from satmatch.formats.stored_problem import problem_from_data, problem_to_data
from satmatch.model.checker import broken_wishes
from satmatch.model.constraints import Wish
from satmatch.model.problem import pose
from satmatch.optimise.driver import optimise
from satmatch.optimise.settings import Settings
from tests.brute_force import BruteForce, as_set
from tests.drawing import as_reported, best_values, draw_objective, few, randoms
from tests.drawing_rules import RULES, Job
from tests.markets import ENCODED_KINDS, KINDS

every_rule = pytest.mark.parametrize("rule", RULES)
# Without stability there are many matchings for a rule to tell apart.
cases = st.sampled_from([*KINDS, *["no-stability", "no-stability-closing"] * 12]).flatmap(KINDS.get)


def job_of(rng, case):
    market, options = case
    truth = BruteForce(market, **options)
    return Job(rng, market, truth), truth.stable(), options


def assert_hard_rule_selects(rng, case, rule=None, encoding="auto"):
    job, stable, options = job_of(rng, case)
    constraint, misses = job.draw(rule)
    options = {**options, "constraints": [constraint], "encoding": encoding}
    allowed = {matching for matching in stable if not misses(matching)}
    assert as_set(sm.enumerate_matchings(job.instance, **options)) == allowed
    assert sm.count(job.instance, **options) == len(allowed)
    objective = draw_objective(rng, job.market, job.truth)
    result = sm.solve(job.instance, objective[0], **options)
    best = best_values([objective], allowed) if allowed else {}
    assert (result.status, result.values) == ("optimal" if allowed else "infeasible", best)


def assert_wishes_are_least(rng, case, rule=None, encoding="auto"):
    job, stable, options = job_of(rng, case)
    wishes, cost = job.draw_wishes(rule)
    objectives = rng.sample([("wishes", "wishes", cost), ("max-size", "max-size", len)], 2)
    names, options = (
        [each[0] for each in objectives],
        {**options, "constraints": wishes, "encoding": encoding},
    )
    result = sm.solve(job.instance, names, **options)
    best = best_values(objectives, stable) if stable else {}
    assert (result.status, result.values, result.bounds) == (
        "optimal" if stable else "infeasible",
        best,
        best,
    )
    limit = cost(rng.choice(sorted(stable, key=sorted) or [frozenset()]))
    for bound, sign in (("at_most", 1), ("at_least", -1)):
        compiled = sm.encode(job.instance, **{bound: {"wishes": limit}}, **options)
        assert as_set(sm.enumerate_matchings(compiled)) == {
            m for m in stable if sign * (cost(m) - limit) <= 0
        }


@every_rule
@given(case=cases, rng=randoms, encoding=st.sampled_from(["auto", "order"]))
def test_a_hard_rule_selects_among_the_matchings(rule, case, rng, encoding):
    assert_hard_rule_selects(rng, case, rule, encoding)


@every_rule
@given(case=cases, rng=randoms, encoding=st.sampled_from(["auto", "order"]))
def test_wishes_cost_their_weight_times_their_misses(rule, case, rng, encoding):
    assert_wishes_are_least(rng, case, rule, encoding)


@pytest.mark.parametrize(("encoding", "kind"), ENCODED_KINDS)
@few
@given(data=st.data(), rng=randoms)
def test_rules_and_wishes_on_every_encoder(encoding, kind, data, rng):
    assert_hard_rule_selects(rng, data.draw(KINDS[kind]), encoding=encoding)
    assert_wishes_are_least(rng, data.draw(KINDS[kind]), encoding=encoding)


@every_rule
@given(case=cases, rng=randoms)
def test_the_checker_counts_by_the_definition(rule, case, rng):
    job, _, options = job_of(rng, case)
    constraint, misses = job.draw(rule)
    hard, wished = (
        {**options, "constraints": [constraint]},
        pose(job.instance, constraints=[Wish(constraint, 2)], **options),
    )
    matchings = job.truth.matchings()
    for matching in rng.sample(matchings, min(len(matchings), 12)):
        assert sm.check(job.instance, matching, **hard).valid == (not misses(matching))
        pairs = job.instance.find_pairs(sorted(matching))
        pairs.sort()
        assert sum(miss.cost for miss in broken_wishes(wished, pairs)) == 2 * misses(matching)


@every_rule
@given(case=cases, rng=randoms)
def test_a_rule_is_all_of_its_parts(rule, case, rng):
    job, stable, options = job_of(rng, case)
    constraint, misses = job.draw(rule)
    (constraint, *_) = pose(job.instance, constraints=[constraint], **options).constraints
    parts = constraint.parts(job.instance)
    assert all(map(str, parts))
    allowed = as_set(sm.enumerate_matchings(job.instance, constraints=parts, **options))
    assert allowed == {matching for matching in stable if not misses(matching)}
    drawn = sm.solve(job.instance, constraints=parts, seed=1, **options).matching
    assert frozenset(drawn) in allowed if allowed else drawn is None


@given(case=cases, rng=randoms)
def test_a_stored_problem_has_the_same_optimum(case, rng):
    job, _, options = job_of(rng, case)
    problem = pose(
        job.instance, ["wishes", "max-size"], constraints=[job.draw()[0], *job.draw_wishes()[0]], **options
    )
    data = json.loads(json.dumps(problem_to_data(problem)))
    copy = problem_from_data(data, "copy")
    assert problem_to_data(copy) == data
    assert optimise(copy, Settings()).values == optimise(problem, Settings()).values


@given(case=cases, rng=randoms)
def test_an_outside_solver_finds_the_least_cost_of_wishes(case, rng, tmp_path):
    job, stable, options = job_of(rng, case)
    wishes, cost = job.draw_wishes()
    sm.encode(job.instance, "wishes", constraints=wishes, **options).write(path := tmp_path / "wishes.wcnf")
    with RC2(WCNF(from_file=str(path))) as solver:
        model = solver.compute()
    assert (model is None) == (not stable)
    if stable:
        (answer := tmp_path / "answer").write_text(f"s OPTIMUM FOUND\nv {' '.join(map(str, model))} 0\n")
        assert sm.decode(path, answer).values == {"wishes": as_reported(Fraction(min(map(cost, stable))))}


@every_rule
@few
@given(case=cases, rng=randoms)
def test_rules_and_wishes_are_certified(rule, case, rng, tmp_path):
    job, _, options = job_of(rng, case)
    options = {**options, "constraints": [job.draw(rule)[0], *job.draw_wishes(rule)[0]]}
    objectives = ["max-size", "wishes"]
    result = sm.solve(job.instance, objectives, proof=tmp_path / "proof", **options)
    verified = sm.verify(job.instance, tmp_path / "proof", objectives, **options)
    assert (verified.status, verified.values) == (result.status, result.values)
