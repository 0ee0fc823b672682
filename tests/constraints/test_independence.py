"""A fault in a constraint's rows cannot pass the checker, and an unknown feature gets no answer."""

import pytest

import satmatch as sm
from satmatch.errors import SolverError
from satmatch.model import constraints
from satmatch.model.constraints import PersonMinimum, Wish
from satmatch.model.rules import ApartBy, Limit, NotAlone, OnePer, TogetherBy

MARKET = sm.Instance.two_sided(
    {"a": ["x", "y"], "b": ["x", "y"], "c": ["y"]}, left_capacities={"c": 1}, right_capacities=2
).with_columns({"Sex": {"a": "F", "b": "F", "c": "F"}, "With": {"a": "c"}, "Not with": {"a": "b"}})
FIRST_CHOICES = [("a", "x"), ("b", "x"), ("c", "y")]
BROKEN_BY_FIRST_CHOICES = [
    sm.Apart("a", "b"),
    sm.Together("a", "c"),
    sm.Force("a", "y"),
    sm.Forbid("a", "x"),
    sm.WorstRank(0, "a"),
    sm.Quota("x", ["a", "b"], 0, 1),
    constraints.ExactSize(2),
    constraints.LowerQuota("y", 2),
    Limit({"Sex": "F"}, at_most=1),
    NotAlone({"Sex": "F"}),
    TogetherBy("With"),
    ApartBy("Not with"),
    PersonMinimum({"a": 2}),
]


@pytest.mark.parametrize("constraint", BROKEN_BY_FIRST_CHOICES, ids=lambda each: type(each).__name__)
def test_a_constraint_with_no_rows_is_still_checked(constraint, monkeypatch):
    monkeypatch.setattr(type(constraint), "rows", lambda self, instance: iter(()))
    options = {"stability": "none", "constraints": [constraint]}
    assert not sm.check(MARKET, FIRST_CHOICES, **options).valid
    try:
        result = sm.solve(MARKET, **options)
    except SolverError:
        return
    assert set(result.matching or ()) != set(FIRST_CHOICES)


def test_periods_with_no_rows_are_still_checked(monkeypatch):
    monkeypatch.setattr(OnePer, "rows", lambda self, instance: iter(()))
    market = sm.Instance.two_sided({"a": ["x", "y"]}, left_capacities=2)
    market = market.with_columns(right={"Day": {"x": "Mon", "y": "mon"}})
    (fault,) = sm.check(market, [("a", "x"), ("a", "y")], constraints=[OnePer("Day")]).faults
    assert "a has x and y, which share Day Mon" in fault


def test_a_wish_with_no_rows_is_not_called_granted(monkeypatch):
    monkeypatch.setattr(sm.Apart, "rows", lambda self, instance: iter(()))
    with pytest.raises(SolverError, match="missed wishes"):
        sm.solve(MARKET, stability="none", constraints=[Wish(sm.Apart("a", "b"))])


class Telepathic(sm.Forbid):
    features = frozenset({"telepathy"})


@pytest.mark.parametrize("stability", ["weak", "none"])
@pytest.mark.parametrize(
    "ask",
    [
        sm.solve,
        lambda market, **options: sm.solve(market, "egalitarian", encoding="order", **options),
        lambda market, **options: list(sm.enumerate_matchings(market, **options)),
        lambda market, **options: list(sm.enumerate_matchings(market, method="propagation", **options)),
        lambda market, **options: sm.check(market, [], **options),
        sm.count,
        sm.possible_pairs,
        sm.encode,
        sm.explain,
    ],
)
def test_a_feature_that_no_method_knows_is_refused(ask, stability):
    market = sm.read("examples/marriage.json")
    with pytest.raises(sm.InputError, match="telepathy"):
        ask(market, stability=stability, constraints=[Telepathic(market.left[0], market.right[0])])


def test_each_kind_of_method_stays_out_by_itself(monkeypatch):
    from satmatch.model.checker import validity
    from satmatch.model.problem import pose
    from satmatch.optimise.driver import optimise
    from satmatch.optimise.settings import Settings
    from satmatch.proofs.claims import Case
    from satmatch.proofs.relaxations import relaxations_for
    from satmatch.theory.presolve.reduction import presolve

    market = sm.read("examples/marriage.json")
    problem = pose(market, "egalitarian", constraints=[Telepathic(market.left[0], market.right[0])])
    assert (
        presolve(pose(market)).table.pair_count
        < presolve(problem).table.pair_count
        == market.table.pair_count
    )
    assert relaxations_for(Case(sm.Result("infeasible", None, {}, {}, problem), Settings())) == []
    monkeypatch.setattr(validity, "_ACCEPTS", problem.features)
    with pytest.raises(sm.InputError, match="no method can solve a problem with telepathy"):
        optimise(problem, Settings())
