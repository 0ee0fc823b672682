"""How the scheduler shares the time, on subsolvers that only report work and gain."""

from collections import Counter

import pytest

import satmatch as sm
from satmatch.model.features import CORE
from satmatch.model.problem import pose
from satmatch.optimise.goals import goals_of
from satmatch.optimise.policy import MAX_WEIGHT
from satmatch.optimise.scheduler import Scheduler
from satmatch.optimise.settings import Settings
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolver import Subsolver, Turn
from satmatch.optimise.workers import team

MARKET = sm.generate("doctors", 40)


def method(name, gain=lambda turn: 0.0, set_up=0.0, at_home=False, follows=None, turns=10**9, **fields):
    def work(self):
        for turn in range(turns):
            self.state.log.append(name)
            yield Turn(0.1, gain(turn))

    methods = {"set_up": lambda _: set_up, "is_at_home": lambda _: at_home, "follows": lambda _: follows}
    return type(name, (Subsolver,), {"name": name, "accepts": CORE, "turns": work, **methods, **fields})


def order_of(*methods, turns=2000):
    state = SharedState(pose(MARKET), Settings())
    state.log = []
    state.plan(goals_of([], state.reduction))
    Scheduler(state, methods).run_stage(lambda: len(state.log) >= turns)
    return state.log


def test_the_time_goes_to_whoever_gains_and_the_rest_keep_a_floor():
    turns = Counter(order_of(method("idle"), method("gaining", lambda turn: 0.01)))
    assert turns["gaining"] / turns["idle"] == pytest.approx(MAX_WEIGHT, rel=0.05)


def test_those_that_gain_nothing_share_alike():
    assert Counter(order_of(method("a"), method("b"), method("c"), turns=300)) == dict.fromkeys("abc", 100)


def test_an_old_gain_fades_beside_a_new_one():
    log = order_of(
        method("early", lambda turn: 0.5 * (turn < 5)), method("late", lambda turn: 0.05 * (turn > 20))
    )
    assert Counter(log[:50]).most_common(1)[0][0] == "early"
    assert log.count("late") > 5 * log.count("early")


def test_trust_comes_first_and_fades():
    log = order_of(method("stranger"), method("trusted", at_home=True), turns=20_000)
    assert log[:20].count("trusted") >= 17 and log[-2000:].count("trusted") < 1100


def test_a_heavy_method_waits_as_long_as_it_would_take_and_then_runs_through():
    log = order_of(method("heavy", set_up=5.0), method("light"), turns=110)
    assert log.index("heavy") in (50, 51) and set(log[52:100]) == {"heavy"}


def test_one_that_follows_another_waits_for_its_end():
    assert order_of(method("second", follows="first"), method("first", turns=3), turns=5) == [
        *["first"] * 3,
        *["second"] * 2,
    ]


def test_one_stays_out_of_what_it_does_not_accept():
    methods = method("strict", accepts=frozenset()), method("regret", kinds=("worst",)), method("any")
    assert set(order_of(*methods, turns=9)) == {"any"}


def test_each_worker_is_dealt_other_families_and_every_local_search():
    class Link:
        def tell(self, subsolvers, **_):
            self.subsolvers = subsolvers

    state = SharedState(pose(MARKET), Settings(workers=3))
    crew = team.Team(state, 0.0)
    crew._workers = {core: team._Worker(None, Link(), is_ready=True) for core in (1, 2)}
    methods = [
        method("a", model="x"),
        method("b"),
        method("walk", is_local_search=True),
        method("c", follows="a"),
        method("d", model="x"),
    ]
    ranked = [each(state) for each in methods]
    crew.share_out(lambda: ranked)
    assert [each.name for each in ranked if crew.runs_here(each)] == ["a", "walk", "d"]
    assert [worker.link.subsolvers for worker in crew._workers.values()] == [
        ["b", "walk"],
        ["a", "c", "walk"],
    ]
