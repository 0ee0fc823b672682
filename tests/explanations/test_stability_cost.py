from contextlib import nullcontext
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import satmatch as sm
from satmatch.deadline import Deadline
from satmatch.errors import SolverError
from satmatch.explanations import stability_cost
from satmatch.explanations.stability_cost import cost_of_stability
from satmatch.model.constraints import Wish
from satmatch.optimise.driver import solved
from satmatch.optimise.settings import Settings
from tests.brute_force import BruteForce, instance_of
from tests.drawing import few
from tests.markets import KINDS

CROWDED = sm.Instance.two_sided({"a": ["x", "y"], "b": ["x"]}, {"x": ["a", "b"], "y": ["a"]})
EVIDENCE = "with --stability none, a matching has 2 places filled instead of 1"


def cost_of(result):
    return cost_of_stability(result, Settings(), seconds=1000)


@pytest.mark.parametrize("kind", ["many-to-many-ties", "roommates", "couples", "closing", "student-project"])
@few
@given(data=st.data(), objective=st.sampled_from([None, "max-size", "egalitarian,max-size"]))
def test_the_places_lost_agree_with_brute_force(kind, data, objective):
    market, options = data.draw(KINDS[kind])
    truth = BruteForce(market, **options)
    cost, stable = cost_of(sm.solve(instance_of(market), objective, **options)), truth.stable()
    lost = max(map(len, truth.matchings())) - max(map(len, stable)) if stable else 0
    assert (cost.at_least, cost.is_whole) == (lost, True) if lost else cost is None


def test_a_proved_cost():
    result, words = sm.solve(CROWDED, "max-size"), f"Stability costs 1 place: {EVIDENCE}."
    assert str(cost_of(result)) == words
    assert (
        str(cost_of(replace(result, exact=False))) == f"{words} The proof rests on floating-point arithmetic."
    )


def test_stability_is_not_blamed_without_a_bound():
    cost = cost_of(replace(sm.solve(CROWDED, "max-size"), bounds={"max-size": 2}))
    assert str(cost) == f"Stability may cost places: {EVIDENCE}. A better stable matching is not ruled out."


def test_the_cost_may_be_more_if_the_other_matching_is_not_proved_best(monkeypatch):
    monkeypatch.setattr(
        stability_cost, "solved", lambda *given: replace(solved(*given), bounds={"max-size": 3})
    )
    assert str(cost_of(sm.solve(CROWDED, "max-size"))) == f"Stability costs at least 1 place: {EVIDENCE}."


@pytest.mark.parametrize("exact", [True, False])
def test_the_other_bound_may_rest_on_floating_point_unless_that_is_refused(monkeypatch, exact):
    monkeypatch.setattr(
        stability_cost, "solved", lambda problem, how: replace(solved(problem, how), exact=how.exact)
    )
    cost = cost_of_stability(sm.solve(CROWDED, "max-size"), Settings(exact=exact), seconds=1000)
    assert (cost.at_least, cost.is_whole, cost.exact) == (1, True, exact)


def test_nothing_is_said_without_stability_or_time():
    result = sm.solve(CROWDED, "max-size")
    assert cost_of(sm.solve(CROWDED, stability="none")) is None
    assert cost_of_stability(result, Settings(deadline=Deadline(0))) is None


@pytest.mark.parametrize("mishap", [KeyboardInterrupt(), MemoryError(), SolverError("the solver died")])
def test_a_mishap_costs_only_the_advice(monkeypatch, mishap):
    def fail(*_):
        raise mishap

    monkeypatch.setattr(stability_cost, "solved", fail)
    with pytest.warns(sm.SatmatchWarning, match="died") if isinstance(mishap, SolverError) else nullcontext():
        assert cost_of(sm.solve(CROWDED, "max-size")) is None


def test_wishes_that_stability_costs():
    market = sm.Instance.two_sided({"a": ["x", "y"], "b": ["x"]}, right_capacities={"x": 2, "y": 1})
    result = sm.solve(market, constraints=[Wish(sm.Apart("a", "b"), weight=2.5)])
    assert str(cost_of(result)) == (
        "Stability costs 2.5 in missed wishes: with --stability none, a matching has 2 places filled "
        "and a wishes cost of 0 instead of 2.5."
    )
