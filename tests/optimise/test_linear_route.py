"""The subsolvers on the shared integer programme, with rules and wishes, against brute force."""

from contextlib import closing
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import satmatch as sm
from satmatch.deadline import NEVER
from satmatch.model.constraints import Breach, Constraint
from satmatch.model.problem import pose
from satmatch.model.rows import Row
from satmatch.optimise.linear.cuts import zero_half_cuts
from satmatch.optimise.linear.dive import tightened
from satmatch.optimise.linear.programme import ProgrammeBuilder, Term
from satmatch.optimise.linear.session import LinearSession
from satmatch.optimise.linear.simplex import WarmSimplex
from satmatch.optimise.linear.tree import LinearTree
from satmatch.optimise.settings import Settings
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolvers import lp_dive, mip
from satmatch.optimise.subsolvers.flow_repair import FlowRepair
from satmatch.optimise.subsolvers.lp_branching import LpBranching
from satmatch.optimise.subsolvers.lp_dive import LpDive
from satmatch.optimise.subsolvers.lp_lns import LpNeighbourhoods
from satmatch.optimise.subsolvers.mip import Mip
from tests.brute_force import badness
from tests.drawing import randoms
from tests.optimise.scheduling import alone, eager, only
from tests.optimise.with_rules import cases, solved_with_rules


@pytest.mark.parametrize("method", [LpBranching, Mip])
@pytest.mark.parametrize("after", [(), (LpDive,)])
def test_each_finishes_alone(method, after):
    provers = set()

    @settings(max_examples=4 * settings().max_examples)
    @given(case=cases, rng=randoms)
    def run(case, rng):
        with alone(method, after=after):
            result, best = solved_with_rules(case, rng)
        if result.statistics.keys() & {method.name, LpDive.name}:
            assert (result.status, result.values) == (("optimal", best) if best else ("infeasible", {}))
        assert result.exact or method is Mip
        provers.update(result.proved_by.values())

    run()
    assert (*after, method)[0].name in provers


@pytest.mark.parametrize("method", [LpDive, LpBranching, LpNeighbourhoods])
@settings(max_examples=3 * settings().max_examples)
@given(case=cases, rng=randoms, turns=st.sampled_from([1, 2, 3, 5, 9, 20]))
def test_its_bounds_hold_whenever_it_is_stopped(method, case, rng, turns):
    with alone(method, turns, after=[LpDive] * (method is not LpDive and turns % 2)):
        result, best = solved_with_rules(case, rng)
    assert (result.status == "infeasible") == (best is None)
    assert result.status != "optimal" or result.values == best
    for name, value in (best or {}).items():
        assert badness(name, result.bounds[name]) <= badness(name, value)


def small_programme(rng):
    """And all its whole solutions."""
    builder, count = ProgrammeBuilder(), rng.randint(3, 7)
    most = [rng.choice([1, 1, 1, 2]) for _ in range(count)]
    columns, points = (
        builder.columns(count, most=most),
        np.array(list(product(*(range(n + 1) for n in most)))),
    )
    for _ in range(rng.randint(2, 7)):
        weights, high = np.array([rng.choice([0, 0, 1, 1, 2, -1]) for _ in most]), rng.randint(0, 3)
        low = high - rng.choice([0, 2, 9, 9, 9])
        builder.row(weights, columns, low, high)
        points = points[(low <= points @ weights) & (points @ weights <= high)]
    return builder.minimising(Term([rng.randint(-9, 3) for _ in most], columns)), points


def finished(steps):
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def test_a_cut_removes_the_vertex_and_no_whole_solution():
    counts = []

    @settings(max_examples=150)
    @given(rng=randoms)
    def run(rng):
        programme, points = small_programme(rng)
        with WarmSimplex.of(programme, NEVER) as simplex:
            vertex = finished(simplex.solve())
        if vertex is not None:
            cuts = zero_half_cuts(programme, vertex.values, [], 9)
            dense = np.zeros((len(cuts.high), len(programme.costs)))
            dense[cuts.row, cuts.column] = cuts.coefficient
            assert (points @ dense.T <= cuts.high).all()
            assert dense @ vertex.values - cuts.high == pytest.approx([0.5] * len(dense))
            counts.append(len(dense))

    run()
    assert sum(counts) > 20


@settings(max_examples=150)
@given(rng=randoms)
def test_the_tree_finds_the_optimum_and_never_passes_it(rng):
    programme, points = small_programme(rng)
    optimum, found = (points @ programme.costs).min() if len(points) else np.inf, [np.inf]
    with WarmSimplex.of(programme, NEVER) as simplex:
        tree = LinearTree(
            programme, simplex, lambda: min(found) - 1, lambda x: found.append(round(programme.costs @ x))
        )
        for _ in tree.explore():
            assert min(tree.lower, *found) <= optimum
    assert (min(found), tree.lower) == (optimum, np.inf)


def with_friends(count):
    form = sm.generate("form", count, seed=2).to_dict()
    people = list(form["left"])
    friends = list(zip(people[: count // 3 : 2], people[1::2], strict=False))
    lists = form["left"] | {other: form["left"][one] for one, other in friends}
    market = sm.Instance.two_sided(lists, list(form["right"]), right_capacities=form["right_capacities"])
    return market, {"stability": "none", "constraints": [sm.Together(*pair) for pair in friends]}


def test_cuts_and_a_dive_settle_a_form_with_friends_exactly():
    market, options = with_friends(300)
    with only(LpDive):
        result = sm.solve(market, **options)
    with only(Mip):
        assert (result.status, result.exact, result.values) == (
            "optimal",
            True,
            sm.solve(market, **options).values,
        )


def test_neighbourhoods_bring_a_repaired_flow_near_the_optimum():
    market, options = with_friends(300)
    with only(FlowRepair, eager(LpNeighbourhoods, 1500)):
        result = sm.solve(market, **options)
    best = sm.solve(market, **options).values
    assert result.found_by == "lp-lns" and result.values["max-size"] == best["max-size"]
    assert result.values["left-optimal"] <= 1.02 * best["left-optimal"]


def test_a_large_programme_goes_to_a_process_of_its_own(monkeypatch):
    market, options = with_friends(60)
    monkeypatch.setattr(mip, "_MAX_TERMS_ON_THREAD", 0)
    monkeypatch.setattr(mip, "MipThread", None)
    with only(Mip):
        result = sm.solve(market, "left-optimal", size=60, **options)
    assert (result.status, result.values) == (
        "optimal",
        sm.solve(market, "left-optimal", size=60, **options).values,
    )


@settings(max_examples=150)
@given(rng=randoms)
def test_tightening_keeps_every_whole_solution(rng):
    programme, points = small_programme(rng)
    least, most = tightened(programme, programme.least, programme.most)
    assert ((least <= points) & (points <= most)).all()


def test_a_pair_is_not_tried_in_one_seat():
    builder = ProgrammeBuilder()
    columns = builder.columns(3, least=[1, 0, 0])
    builder.row(np.array([1, 2, 1]), columns, high=2)
    programme = builder.minimising(Term(0, columns))
    assert tightened(programme, programme.least, programme.most)[1].tolist() == [1, 0, 1]


def test_a_hasty_dive_comes_near_before_any_cut(monkeypatch):
    market, options = with_friends(300)
    best, sizes = sm.solve(market, **options).values["max-size"], []
    monkeypatch.setattr(lp_dive, "_SLOW_RELAXATION", 0)
    monkeypatch.setattr(LpDive, "_add_cuts", lambda self, _: sizes.append(len(self.state.incumbent.pairs)))
    with only(LpDive):
        sm.solve(market, **options)
    assert 0.98 * best <= sizes[0] <= best


def test_a_hasty_dive_leaves_the_relaxations_bound_for_fixing_columns(monkeypatch):
    market, options = with_friends(300)
    roots = []
    monkeypatch.setattr(lp_dive, "_SLOW_RELAXATION", 0)
    monkeypatch.setattr(LpDive, "_add_cuts", lambda *_: False)
    monkeypatch.setattr(LinearSession, "keep_root", lambda _, bound, *__: roots.append(bound.whole))
    with only(LpDive):
        sm.solve(market, "left-optimal", size=290, **options)
    assert len(roots) == 2 and roots[0] == roots[1]


def test_highs_is_left_alone_after_ctrl_c_in_a_dive(monkeypatch):
    """It may still be running on its thread, and to touch it then is to crash."""

    def interrupted(*_):
        monkeypatch.setattr(WarmSimplex, "limit_columns", None)
        monkeypatch.setattr(WarmSimplex, "return_to", None)
        yield 0.0
        raise KeyboardInterrupt

    market, options = with_friends(300)
    monkeypatch.setattr(lp_dive, "dive", interrupted)
    monkeypatch.setattr(LpDive, "_add_cuts", lambda *_: False)
    with only(LpDive):
        assert sm.solve(market, **options).interrupted


def test_a_row_may_name_a_pair_twice():
    class HalfFromTheLastThree(Constraint):
        def rows(self, instance):
            yield Row(np.array([3, 4, 5, 3, 4, 5]), 0, None, minus=np.arange(6))

        def breaches(self, matching):
            if 2 * (matching.pair_numbers >= 3).sum() < len(matching.pair_numbers):
                yield Breach("")

    market = sm.Instance.two_sided({f"s{k}": ["c"] for k in range(6)}, right_capacities=5)
    with alone(LpBranching):
        result = sm.solve(market, "max-size", stability="none", constraints=[HalfFromTheLastThree()])
    assert result.values == {"max-size": 5}


@pytest.mark.parametrize(("people", "awaited"), [(100, "lp-dive"), (5000, None)])
def test_the_mip_does_not_wait_for_a_slow_relaxation_of_stability(people, awaited):
    with closing(SharedState(pose(sm.generate("supervised", people), "max-size"), Settings())) as state:
        assert Mip(state).follows() == awaited
