import time

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

import satmatch as sm
from satmatch import generators
from satmatch.model.problem import pose
from satmatch.optimise.driver import optimise
from satmatch.optimise.goals import goals_of
from satmatch.optimise.settings import Settings
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolver import Turn
from satmatch.optimise.subsolvers.cutoff_branching import CutoffBranching
from satmatch.optimise.workers import team
from satmatch.optimise.workers.link import Link
from satmatch.optimise.workers.shipping import packed, unpacked
from tests.brute_force import BruteForce, instance_of
from tests.drawing import draw_constraint, draw_objectives, few, randoms
from tests.markets import KINDS
from tests.optimise.scheduling import only

RANKS = ["max-size", "left-optimal"]


class Idle(CutoffBranching):
    """Keeps the caller's process from doing any of the work. A worker runs the real one of this name."""

    def turns(self):
        while True:
            time.sleep(0.01)
            yield Turn(0.01)


class Busiest(Idle):
    name = model = "idle"


@pytest.mark.parametrize("kind", KINDS)
@few
@given(data=st.data(), rng=randoms)
def test_a_shipped_problem_is_the_same_problem(kind, data, rng):
    market, options = data.draw(KINDS[kind])
    truth = BruteForce(market, **options)
    objectives = [objective for objective, _, _ in draw_objectives(rng, market, truth, 2)]
    rules, size = [draw_constraint(rng, market, truth)[0]], rng.choice([None, None, 2])
    problem = pose(instance_of(market), objectives, constraints=rules, size=size, **options)
    here, there = optimise(problem, Settings()), optimise(*unpacked(packed(problem, Settings()), 0))
    assert (here.status, here.values) == (there.status, there.values)


def test_a_worker_alone_finds_and_proves_each_stage_and_leaves_no_process():
    instance, before = generators.doctors(120, 0), set(psutil.Process().children(recursive=True))
    with only(Busiest, Idle):
        result = sm.solve(instance, RANKS, workers=2)
    assert (result.status, result.values) == ("optimal", sm.solve(instance, RANKS).values)
    assert {result.found_by, result.proved_by["left-optimal"]} == {"cutoff-branching"}
    assert set(psutil.Process().children(recursive=True)) <= before


def test_the_work_of_a_worker_that_dies_goes_on_here(monkeypatch):
    start = team.Child

    class AfterTheDeath(CutoffBranching):
        def turns(self):
            while not caught:
                yield Turn(0.0)
            yield from super().turns()

    monkeypatch.setattr(team, "Child", lambda *_: start("satmatch.errors"))
    with only(AfterTheDeath), pytest.warns(sm.SatmatchWarning, match="worker process ended") as caught:
        assert sm.solve(generators.doctors(120, 0), RANKS, workers=2).status == "optimal"


@pytest.mark.parametrize(
    ("options", "started"),
    [({}, False), ({"time_limit": 60}, True), ({"time_limit": 60, "workers": 1}, False)],
)
def test_by_default_workers_start_only_under_a_time_limit(options, started, monkeypatch):
    starts = []
    monkeypatch.setattr(team, "_SECONDS_ALONE", 0)
    monkeypatch.setattr(team, "core_count", lambda: 2)
    monkeypatch.setattr(team.Team, "_start", lambda _: starts.append(1))
    sm.solve(generators.doctors(120, 0), RANKS, **options)
    assert bool(starts) == started


def test_a_bound_counts_only_under_limits_that_are_no_tighter():
    instance = generators.doctors(120, 0)
    state = SharedState(pose(instance, RANKS), Settings())
    state.offer(sm.solve(instance).matching.pair_numbers)
    state.plan(goals_of(state.problem.objectives, state.reduction))
    state.begin(1)
    limit, link = state.bounds.settled[0].limit, Link(state, None)
    for position, limits, bound in ((0, [], 9), (1, [limit - 1], 8), (1, [limit + 1], 7)):
        link.take_bound({"position": position, "limits": limits, "bound": [bound, True, "other"]})
    assert state.bounds.current == (7, True, "other")


@pytest.mark.parametrize("workers", [0, -1, 1.5, True, "2"])
def test_a_bad_number_of_workers_is_refused(workers):
    with pytest.raises(sm.InputError, match="workers must be a whole number"):
        sm.solve(generators.doctors(30, 0), workers=workers)
