"""The methods for markets with seats, each finishing alone, and the promises that they keep."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import satmatch as sm
from satmatch import generators
from satmatch.model.features import CORE
from satmatch.model.problem import pose
from satmatch.optimise.driver import optimise
from satmatch.optimise.settings import Settings
from satmatch.optimise.subsolver import Subsolver
from satmatch.optimise.subsolvers.branch_and_cut import BranchAndCut
from satmatch.optimise.subsolvers.cutoff_branching import CutoffBranching
from satmatch.optimise.subsolvers.cutoff_walk import CutoffWalk
from satmatch.optimise.subsolvers.lp_branching import LpBranching
from satmatch.optimise.subsolvers.min_cost_flow import MinCostFlow
from satmatch.optimise.subsolvers.mip import Mip
from satmatch.optimise.subsolvers.pdhg import FirstOrder
from tests.brute_force import BruteForce, badness, instance_of
from tests.drawing import best_values, draw_constraint, draw_objective, randoms
from tests.markets import KINDS
from tests.optimise.scheduling import alone, eager, only
from tests.optimise.test_driver import assert_optimal, draw_side_constraints

RANKS = ["max-size", "left-optimal"]
SUMS = ["max-size", "min-size", "egalitarian", "left-optimal", "rank-maximal", "generous", "even-load"]


@pytest.mark.parametrize(
    "kind", ["marriage-ties", "many-to-many-ties", "student-project-ties", "lower-quotas", "closing-ties"]
)
@given(data=st.data())
def test_branching_on_cutoffs_finishes_alone(kind, data):
    market, options = data.draw(KINDS[kind])
    truth = BruteForce(market, **options)
    objectives = data.draw(st.lists(st.sampled_from(SUMS), min_size=1, max_size=2, unique=True))
    constraints, allowed = draw_side_constraints(data, truth, truth.stable())
    with alone(CutoffBranching):
        result = sm.solve(instance_of(market), objectives, **options, **constraints)
    assert_optimal(result, truth, allowed, objectives)


@given(data=st.data(), rng=randoms)
def test_branching_on_cutoffs_keeps_to_side_constraints(data, rng):
    market, _ = data.draw(KINDS["many-to-many-ties"])
    truth = BruteForce(market)
    rules = [draw_constraint(rng, market, truth) for _ in range(2)]
    objective = draw_objective(rng, market, truth, "cost")
    allowed = [matching for matching in truth.stable() if all(holds(matching) for _, holds in rules)]
    with alone(CutoffBranching):
        result = sm.solve(instance_of(market), objective[0], constraints=[rule for rule, _ in rules])
    assert result.status == ("optimal" if allowed else "infeasible")
    assert result.values == (best_values([objective], allowed) if allowed else {})


@pytest.mark.parametrize(
    "kind", ["roommates-ties", "couples-ties", "closing-ties", "student-project-ties", "super"]
)
@given(data=st.data(), almost=st.booleans())
def test_the_mip_finishes_alone(kind, data, almost):
    market, options = data.draw(KINDS[kind])
    truth, names = BruteForce(market, **options), ["max-size", "egalitarian", "min-regret"]
    objectives = ["min-blocking-pairs"] * almost + [data.draw(st.sampled_from(names))]
    objectives = data.draw(st.permutations(objectives))
    with alone(Mip):
        result = sm.solve(instance_of(market), objectives, **options)
    if truth.pairs:
        assert_optimal(result, truth, truth.matchings() if almost else truth.stable(), objectives)


@pytest.mark.parametrize("kind", ["form", "theses", "reviewers"])
@pytest.mark.parametrize(
    "later", ["left-optimal", "egalitarian", "generous", "rank-maximal", "even-load", "min-regret"]
)
def test_a_flow_settles_places_that_rank_no_one(kind, later):
    # An even spread may leave someone a better seat, so it is a flow only where nothing blocks.
    instance, options = (
        sm.generate(kind, 25, seed=3),
        {"stability": "none" if later == "even-load" else "weak"},
    )
    with alone(MinCostFlow):
        result = sm.solve(instance, ["max-size", later], **options)
    assert (result.status, result.method, result.exact) == ("optimal", "theory", True)
    with only(eager(Mip, 10**9)):
        other = sm.solve(instance, ["max-size", later], **options)
    assert (other.status, other.values) == ("optimal", result.values)


@pytest.mark.parametrize("method", [CutoffWalk, FirstOrder])
@pytest.mark.parametrize("seed", range(2))
def test_the_heuristics_alone_reach_the_optimum_of_a_small_district(method, seed):
    instance = generators.doctors(120, seed)
    with alone(CutoffBranching):
        best = sm.solve(instance, RANKS)
    with alone(method, 400):
        result = sm.solve(instance, RANKS)
    assert best.status == "optimal" and result.values == best.values
    assert len(sm.solve(instance).matching) < best.values["max-size"]


def test_a_later_objective_has_a_real_bound_although_the_first_is_not_proved():
    instance, objectives = generators.doctors(300, 1), [*RANKS, "right-optimal"]
    with alone(MinCostFlow):
        result = sm.solve(instance, objectives)
    assert result.status == "feasible" and result.values["max-size"] < result.bounds["max-size"]
    assert all(
        result.values["max-size"] <= result.bounds[name] <= result.values[name] for name in objectives[1:]
    )


def test_a_matching_that_beats_a_settled_stage_restarts_the_later_one():
    instance = generators.doctors(120, 0)
    largest = sm.solve(instance, "max-size").matching

    class LateFind(Subsolver):
        name, accepts = "late-find", CORE

        def applies(self):
            return self.state.bounds.position == 1

        def turns(self):
            self.state.offer(largest.pair_numbers)
            yield from ()

    class SecondStageOnly(CutoffBranching):
        def applies(self):
            return self.state.bounds.position == 1

    with only(LateFind, SecondStageOnly):
        result = sm.solve(instance, RANKS)
    assert result.values == sm.solve(instance, RANKS).values


@pytest.mark.parametrize("method", [BranchAndCut, CutoffBranching, LpBranching])
def test_six_decimals_turn_no_method_off(method):
    instance, rng = generators.gent_prosser(12, 0.3, 0.4, 2), np.random.default_rng(0)
    pairs = instance.name_pairs(np.arange(instance.table.pair_count))
    costs = sm.PairCost({pair: round(float(rng.uniform(0, 50_000)), 6) for pair in pairs})
    with alone(method):
        result = sm.solve(instance, costs)
    cheapest = min(sum(costs.costs[pair] for pair in each) for each in sm.enumerate_matchings(instance))
    assert result.values["cost"] == pytest.approx(cheapest, abs=1e-7) and result.status == "optimal"


def test_a_bound_from_floating_point_is_marked_and_exact_refuses_it():
    instance = generators.doctors(120, 0)
    with only(eager(Mip, 10**9)):
        loose, strict = (sm.solve(instance, RANKS, exact=exact) for exact in (False, True))
    assert (loose.status, loose.exact, loose.proved_by["left-optimal"]) == ("optimal", False, "mip")
    assert (strict.status, strict.exact, strict.values) == ("feasible", True, loose.values)


def test_large_coefficients_give_matchings_but_no_bound_from_floating_point():
    instance = generators.doctors(60, 0)
    pairs = instance.name_pairs(np.arange(instance.table.pair_count))
    costs = sm.PairCost({pair: 10**6 + 7919 * index % 1000 for index, pair in enumerate(pairs)})
    with alone(Mip):
        result = sm.solve(instance, costs)
    assert (result.found_by, result.exact, result.bounds["cost"]) == ("mip", True, 0)


def test_the_callers_own_highs_can_still_choose_its_threads():
    script = """
import highspy, satmatch as sm
result = sm.solve(sm.generate("gent-prosser", 40, p1=0.2, p2=0.5), "egalitarian")
assert "branch-and-cut" in result.statistics
own = highspy.Highs()
own.silent()
own.setOptionValue("threads", 3)
own.addVar(0, 1)
assert own.run() == highspy.HighsStatus.kOk
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_callback_that_is_no_function_is_refused():
    with pytest.raises(sm.InputError, match="progress takes a function"):
        sm.solve(generators.doctors(30, 0), "max-size", progress=True)


def test_a_later_profile_has_a_real_bound_too():
    instance = generators.doctors(300, 1)
    with alone(MinCostFlow):
        result = sm.solve(instance, ["max-size", "generous"], time_limit=600, workers=1)
    value, bound = result.values["generous"], result.bounds["generous"]
    assert sum(bound) >= 2 * result.values["max-size"]
    assert badness("generous", bound) <= badness("generous", value)


def test_a_quota_that_is_dropped_from_the_constraints_binds_no_flow():
    instance = sm.Instance.two_sided({"a": ["X", "Y"]}, {"X": ["a"], "Y": ["a"]}, right_lower_quotas={"Y": 1})
    with alone(CutoffBranching):
        assert sm.solve(instance, "min-size").status == "infeasible"
        assert optimise(replace(pose(instance, "min-size"), constraints=()), Settings()).status == "optimal"
