"""Steps that cannot be stopped are refused before they start. The clock stands still, so nothing is timed."""

import threading
import tracemalloc
from types import SimpleNamespace

import numpy as np
import pytest

import satmatch as sm
from satmatch import deadline
from satmatch.cnf import weighted_totalizer
from satmatch.cnf.bounds import BoundedSum, Counting
from satmatch.cnf.formula import Formula
from satmatch.cnf.sums import LinearSum
from satmatch.deadline import Deadline
from satmatch.errors import TimeLimitError, TooLargeError
from satmatch.theory.ties.envy_free_walk import EnvyFreeWalk

GENERALIZED = Counting(pseudo_boolean="generalized-totalizer")


@pytest.fixture
def still_clock(monkeypatch):
    monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=lambda: 0.0))


def megabytes_at_peak(call):
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


def weighted_sum(formula, count):
    weights = np.random.default_rng(0).integers(1, 10**9, count)
    return BoundedSum(formula, LinearSum.of(formula.variables("x", count), weights), GENERALIZED)


def test_a_step_may_start_only_if_it_can_end_about_in_time(still_clock):
    assert [Deadline(2).allows(seconds) for seconds in (0, 2.4, 3)] == [True, True, False]
    assert Deadline().allows(1e9) and not Deadline(0).allows(0)


def test_a_call_is_left_behind_at_the_deadline():
    released = threading.Event()
    with pytest.raises(sm.TimeLimitError):
        Deadline(0).run(released.wait)
    released.set()
    assert Deadline().run(divmod, 7, 2) == (3, 1)


@pytest.mark.parametrize(
    ("seconds", "count", "refusal"), [(2, 24, sm.TimeLimitError), (None, 36, TooLargeError)]
)
def test_a_generalized_totalizer_is_refused_before_it_is_built(seconds, count, refusal, still_clock):
    formula = Formula(deadline=Deadline(seconds))
    total = weighted_sum(formula, count)

    def bound():
        with pytest.raises(refusal):
            total.require_at_most(total.highest // 2)

    assert megabytes_at_peak(bound) < 50
    assert formula.clause_count == 0


def test_building_it_in_blocks_changes_no_clause(monkeypatch):
    whole, in_blocks = Formula(), Formula()
    weighted_sum(whole, 9).require_at_most(2 * 10**9)
    monkeypatch.setattr(weighted_totalizer, "_CLAUSES_PER_BLOCK", 5)
    weighted_sum(in_blocks, 9).require_at_most(2 * 10**9)
    assert sorted(in_blocks.to_lists()) == sorted(whole.to_lists())


def test_a_family_too_large_for_the_time_left_is_refused(still_clock):
    with pytest.raises(sm.TimeLimitError):
        Formula(deadline=Deadline(1)).add("many", np.broadcast_to(1, 40_000_000), 2)


def test_clauses_of_many_lengths_count_against_the_clause_limit():
    with pytest.raises(TooLargeError):
        Formula(max_clauses=1).add_ragged("two", np.array([1, 2, 3]), np.array([0, 1, 3]))


def test_huge_scores_under_a_short_limit_take_little_memory_and_keep_the_matching():
    market, random = sm.generate("irving-leather", 16), np.random.default_rng(0)
    pairs = [(left, right) for left in market.left for right in market.right]
    scores = sm.SexEqualScores(*({pair: int(random.integers(1, 10**9)) for pair in pairs} for _ in range(2)))

    def solve():
        result = sm.solve(
            market, scores, encoding="rotation", time_limit=2, pseudo_boolean=GENERALIZED.pseudo_boolean
        )
        assert (result.status, result.stable) == ("feasible", True)

    assert megabytes_at_peak(solve) < 200


@pytest.mark.parametrize("bound", [{}, {"at_most": {"generous": [5, 5]}}])
def test_a_profile_holds_one_rank_in_memory_at_a_time(bound):
    market = sm.generate("marriage", 120)  # all 120 ranks at once would take 28 MB for their weights alone
    before = sm.encode(market, encoding="order", presolve=False)
    options = {"encoding": "order", "presolve": False, "cardinality": "sequential", **bound}

    def build():
        assert sm.encode(market, "generous", **options).to_pysat().nv > before.variable_count

    assert megabytes_at_peak(build) - megabytes_at_peak(before.to_pysat) < 18


def test_the_envy_free_walk_looks_at_the_clock_within_a_turn():
    table = sm.Instance.two_sided({"a": [["x"]], "b": [["x"]]}, {"x": [["a", "b"]]}).table
    with pytest.raises(TimeLimitError):
        EnvyFreeWalk(table, np.array([0]), 0).run(10**9, 1, Deadline(0.01))
