"""A stage that is put off and taken up again must forget what held only under the later stages' limits."""

import random
from contextlib import closing, contextmanager

import numpy as np
import pytest
from hypothesis import given, settings

import satmatch as sm
from satmatch.model.features import CORE
from satmatch.model.problem import pose
from satmatch.optimise import driver
from satmatch.optimise.goals import goals_of
from satmatch.optimise.scheduler import Scheduler
from satmatch.optimise.settings import Settings
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolver import Subsolver
from satmatch.optimise.subsolvers.branch_and_cut import BranchAndCut
from satmatch.optimise.subsolvers.deferred_acceptance import DeferredAcceptance
from satmatch.optimise.subsolvers.lp_branching import LpBranching
from satmatch.optimise.subsolvers.lp_dive import LpDive
from satmatch.optimise.subsolvers.min_cost_flow import MinCostFlow
from satmatch.optimise.subsolvers.sat.oll import CoreGuided
from tests.drawing import randoms
from tests.optimise.scheduling import late, only
from tests.optimise.with_rules import cases, solved_with_rules


@contextmanager
def putting_off(rng):
    """As if time were short: a few times, a stage is put off between two turns."""
    pauses = iter([rng.random() < 0.7 for _ in range(8)])

    def is_owed(state, *_):
        return state.bounds.position < len(state.bounds.goals) - 1 and next(pauses, False)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(driver, "_is_owed_to_later", is_owed)
        yield


@settings(max_examples=6 * settings().max_examples)
@given(case=cases, rng=randoms)
def test_the_optimum_is_the_same_whenever_stages_are_put_off(case, rng):
    with putting_off(rng):
        result, best = solved_with_rules(case, rng, most_objectives=4)
    assert (result.status, result.values) == (("optimal", best) if best else ("infeasible", {}))


def friends_with_costs(seed):
    rng, places = random.Random(seed), list("abcde")
    lists = {f"p{k}": rng.sample(places, 4) for k in range(14)}
    lists |= {f"p{k + 1}": rng.sample(lists[f"p{k}"], 4) for k in range(0, 8, 2)}
    rules = [sm.Together(f"p{k}", f"p{k + 1}") for k in range(0, 8, 2)]
    rules += [sm.Apart(*rng.sample(list(lists)[8:], 2)) for _ in range(6)]
    cost = sm.PairCost({(person, place): -rng.randint(1, 20) for person in lists for place in lists[person]})
    market = sm.Instance.two_sided(lists, places, right_capacities=3)
    return market, cost, {"stability": "none", "constraints": rules}


@pytest.mark.parametrize("others", [(), (MinCostFlow,)])
@pytest.mark.parametrize("seed", range(8))
def test_neither_cuts_nor_flows_outlive_the_limits_that_they_rest_on(seed, others):
    market, cost, options = friends_with_costs(seed)
    problem = pose(market, [cost, "min-regret", "max-size", "left-optimal"], **options)
    with closing(SharedState(problem, Settings())) as state:
        state.plan(goals_of(problem.objectives, state.reduction))
        state.offer(sm.solve(market, "min-regret", size=8, **options).matching.pair_numbers)
        scheduler = Scheduler(state, [*others, LpDive, LpBranching])
        for position in (2, 3, 0):
            state.begin(position)
            scheduler.run_stage()
    assert state.bounds.lower == state.bounds.upper == sm.solve(market, cost, **options).values["cost"]


def test_no_exact_bound_is_built_on_one_from_floating_point():
    market = sm.generate("doctors", 60, seed=1)
    with closing(SharedState(pose(market, "egalitarian"), Settings())) as state:
        Scheduler(state, [DeferredAcceptance]).run_stage()
        state.plan(goals_of(state.problem.objectives, state.reduction))
        state.begin(0)
        state.prove(state.bounds.upper - 1, exact=False)  # which is false
        turns = iter(range(9))
        Scheduler(state, [BranchAndCut]).run_stage(lambda: next(turns) > 3)
    assert 0 < state.goal.exact_bound.value <= sm.solve(market, "egalitarian").values["egalitarian"]


def test_a_refuted_bound_takes_those_of_the_later_stages_with_it():
    market = sm.Instance.two_sided({"a": ["x", "y"]}, ["x", "y"])
    problem = pose(market, ["max-size", "left-optimal", "egalitarian"], stability="none")
    with closing(SharedState(problem, Settings())) as state:
        state.plan(goals_of(problem.objectives, state.reduction))
        state.offer(np.array([1]))
        for position in (1, 2):
            state.begin(position)
            state.prove(state.bounds.upper, exact=position == 2)
        state.begin(0)
        state.offer(np.array([0]))
    assert [goal.bound.by for goal in state.bounds.goals] == ["capacities"] * 3


def test_a_stage_whose_proof_is_refuted_is_searched_again():
    class Mistaken(Subsolver):
        name, accepts, has_erred = "mistaken", CORE, False

        def turns(self):
            if self.state.goal is None:
                self.state.offer(np.array([2]))
            elif not Mistaken.has_erred:
                Mistaken.has_erred = True
                self.state.prove(self.state.bounds.upper, exact=False)
            elif self.state.bounds.position == 1:
                self.state.offer(np.array([1]))
            yield from ()

    market = sm.Instance.two_sided({"a": ["x", "y", "z"]}, ["x", "y", "z"])
    with only(Mistaken, late(CoreGuided)):
        result = sm.solve(market, "left-optimal,egalitarian", stability="none", size=1)
    assert (result.status, result.values["left-optimal"]) == ("optimal", 1)
