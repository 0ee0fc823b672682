import itertools
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import satmatch as sm
from satmatch import deadline
from satmatch.optimise.subsolver import Turn
from satmatch.optimise.subsolvers.min_cost_flow import MinCostFlow
from tests.brute_force import BruteForce, badness, instance_of
from tests.markets import ENCODED_KINDS, KINDS, TWO_SIDED_OBJECTIVES, objectives_for
from tests.optimise.scheduling import only

every_road = pytest.mark.parametrize(
    ("encoding", "kind"), [*ENCODED_KINDS, *(("auto", kind) for kind in KINDS)]
)


def assert_optimal(result, truth, allowed, objectives):
    if not allowed:
        assert (result.status, result.matching) == ("infeasible", None)
        return
    best = truth.best_values(allowed, objectives)
    assert (result.status, result.values, result.bounds) == ("optimal", best, best)
    assert frozenset(result.matching.pairs) in allowed
    assert truth.best_values([frozenset(result.matching.pairs)], objectives) == best


def assert_truthful(result, truth, stable, objectives):
    """Of a run that may have been cut short."""
    if result.status in ("optimal", "infeasible"):
        assert_optimal(result, truth, stable, objectives)
    assert (result.matching is None) == (result.status in ("unknown", "infeasible"))
    assert result.matching is None or frozenset(result.matching.pairs) in stable
    for name, best in (truth.best_values(stable, objectives) if stable else {}).items():
        assert badness(name, result.bounds[name]) <= badness(name, best)


def draw_side_constraints(data, truth, allowed):
    """Options that force, forbid and fix the size, and the matchings that they leave."""
    likely = sorted({pair for matching in allowed for pair in matching}) * 3 + truth.pairs
    pairs = st.lists(st.sampled_from(likely), max_size=2) if likely else st.just([])
    force, forbid = data.draw(pairs)[:1], data.draw(pairs)
    size = data.draw(st.sampled_from([None, None, None, *sorted({len(m) for m in allowed}), 2]))
    left = {m for m in allowed if set(force) <= m and not m & set(forbid) and size in (None, len(m))}
    return {"force": force, "forbid": forbid, "size": size}, left


@every_road
@given(data=st.data())
def test_lists_of_objectives_under_side_constraints(encoding, kind, data):
    market, options = data.draw(KINDS[kind])
    truth = BruteForce(market, **options)
    objectives = data.draw(
        st.lists(st.sampled_from(objectives_for(market)), min_size=1, max_size=3, unique=True)
    )
    constraints, allowed = draw_side_constraints(data, truth, truth.stable())
    presolve = data.draw(st.booleans())
    result = sm.solve(
        instance_of(market), objectives, encoding=encoding, presolve=presolve, **options, **constraints
    )
    assert_optimal(result, truth, allowed, objectives)


@pytest.mark.parametrize("kind", ["marriage", "many-to-many", "marriage-ties", "many-to-many-ties"])
@pytest.mark.parametrize("objective", TWO_SIDED_OBJECTIVES)
@given(data=st.data())
def test_each_objective(kind, objective, data):
    market, _ = data.draw(KINDS[kind])
    truth, encoding = BruteForce(market), data.draw(st.sampled_from(["auto", "order"]))
    assert_optimal(
        sm.solve(instance_of(market), objective, encoding=encoding), truth, truth.stable(), [objective]
    )


@every_road
@given(data=st.data())
def test_no_objective_gives_a_stable_matching_and_on_strict_lists_the_left_optimal_one(encoding, kind, data):
    market, options = data.draw(KINDS[kind])
    truth, result = BruteForce(market, **options), sm.solve(instance_of(market), encoding=encoding, **options)
    stable = truth.stable()
    if options.get("stability") == "none":
        ranks = "egalitarian" if "agents" in market else "left-optimal"
        assert_optimal(result, truth, stable, ["max-size", ranks])
        return
    assert result.status == ("feasible" if stable else "infeasible")
    assert result.matching is None or frozenset(result.matching.pairs) in stable
    if kind in ("marriage", "many-to-many", "student-project"):
        assert truth.best_values([frozenset(result.matching.pairs)], ["left-optimal"]) == truth.best_values(
            stable, ["left-optimal"]
        )


@pytest.mark.parametrize(
    "kind",
    ["marriage-ties", "roommates", "super", "strong-roommates", "couples", "closing", "student-project"],
)
@given(data=st.data())
def test_almost_stable(kind, data):
    market, options = data.draw(KINDS[kind])
    truth, instance = BruteForce(market, **options), instance_of(market)
    objectives = data.draw(
        st.permutations(["min-blocking-pairs", data.draw(st.sampled_from(objectives_for(market)))])
    )
    constraints, allowed = draw_side_constraints(data, truth, truth.matchings())
    result = sm.solve(instance, objectives, **options, **constraints)
    assert_optimal(result, truth, allowed, objectives)
    if allowed:
        blockers = truth.blockers(frozenset(result.matching.pairs))
        assert len(result.blocking_pairs) == len(blockers)
        assert kind == "closing" or set(result.blocking_pairs) == set(blockers)
        assert result.stable == (not blockers)
    fewest = min((len(truth.blockers(m)) for m in allowed), default=0)
    found = sm.enumerate_matchings(instance, almost_stable=True, **options, **constraints)
    assert {frozenset(m.pairs) for m in found} == {m for m in allowed if len(truth.blockers(m)) == fewest}


@pytest.mark.parametrize("kind", ["marriage-ties", "many-to-many", "roommates-ties", "couples"])
@given(data=st.data(), ticks=st.integers(0, 150), stop=st.sampled_from(["time", "interrupt"]))
def test_stopping_at_any_moment_leaves_a_true_status_and_true_bounds(kind, data, ticks, stop):
    market, _ = data.draw(KINDS[kind])
    truth, encoding = BruteForce(market), data.draw(st.sampled_from(["auto", "order"]))
    objectives = data.draw(
        st.lists(st.sampled_from(objectives_for(market)), min_size=1, max_size=3, unique=True)
    )
    clock = itertools.count()

    def now():
        if (tick := next(clock)) == ticks + 1 and stop == "interrupt":
            raise KeyboardInterrupt
        return tick

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(deadline, "time", SimpleNamespace(monotonic=now))
        result = sm.solve(
            instance_of(market), objectives, encoding=encoding, time_limit=ticks if stop == "time" else 1e9
        )
    assert_truthful(result, truth, truth.stable(), objectives)


def test_time_that_the_later_stages_leave_goes_back_to_an_unproved_one(monkeypatch):
    now, turns = [0.0], []
    monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=lambda: now[0]))

    class SlowOnTheFirst(MinCostFlow):
        def turns(self):
            while self.state.objective.name == "max-size":
                now[0] += 1
                turns.append(now[0])
                yield Turn(1.0)
            self.state.prove(self.state.bounds.upper)

    with only(SlowOnTheFirst):
        result = sm.solve(sm.generate("doctors", 100), "max-size,min-size", time_limit=100, workers=1)
    assert result.status == "feasible" and turns == list(range(1, 101))


def test_the_peoples_profile_counts_only_people():
    market = sm.generate("schools", 100, seed=1)
    result = sm.solve(market, "left-rank-maximal")
    profile, by_sum = result.values["left-rank-maximal"], sm.solve(market, "left-optimal").records()
    assert sum(profile) == len(result.matching)
    assert profile[0] >= sum(row["left_rank"] == 1 for row in by_sum) > 0
