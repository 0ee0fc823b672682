"""How cells are typed, whom a condition selects, and what rules make of odd Python values."""

import copy
import gc
import pickle
import weakref
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

import satmatch as sm
from satmatch.model.columns import Column
from satmatch.model.conditions import Selection

BARE = sm.Instance.two_sided({name: ["x", "y"] for name in "abcd"}, right_capacities=4)
PEOPLE = pd.DataFrame(
    {
        "Year": [1, 2, None, 2],
        "Driver": [True, False, True, None],
        "Joined": pd.to_datetime(["2027-01-01 09:00", "2027-02-01 17:30", None, "2028-01-01 00:00"]),
        "Skill": [["Art", "Maths"], [], "art; Music", None],
        "Partner": ["b", None, "d", None],
        7: ["u", "v", "u", "v"],
    },
    index=list("abcd"),
)
MARKET = BARE.with_columns(PEOPLE, {"Most": {"x": 1.0, "y": "Unlimited"}})


def selected(wanted, market=MARKET):
    groups = Selection.of(wanted, "people").groups(market)
    return "".join(str(market.left[person]) for person in groups.member)


def doubts(rule, market=MARKET):
    rule.require_valid(market)
    return list(rule.doubts(market))


@pytest.mark.parametrize(
    ("cells", "kind", "values"),
    [
        (["2.50", 2.5, "007", -0.0], "numbers", [["2.5"], ["2.5"], ["7"], ["0"]]),
        ([None, np.nan, pd.NA, pd.NaT, " N/A", "NaN", "-"], "numbers", [[]] * 7),
        (["Mon 9; mon  9\nTue", " MON 9"], "words", [["mon 9", "tue"], ["mon 9"]]),
        ([[2, 1], np.array([3]), {"5", "4"}], "numbers", [["2", "1"], ["3"], ["4", "5"]]),
        ([True, np.False_], "words", [["true"], ["false"]]),
        ([3.0, "x"], "words", [["3"], ["x"]]),
        (["Nan", "Null"], "words", [["nan"], ["null"]]),
        (["1,000", "1"], "words", [["1,000"], ["1"]]),
        ([date(2027, 1, 31), "2027-01-31T00:00", datetime(2027, 1, 31)], "dates", [["2027-01-31"]] * 3),
        (np.array(["2027-01-31T09:30", "NaT"], "datetime64[ns]"), "dates", [["2027-01-31 09:30:00"], []]),
        (["2027-01-31", "2027-02-31"], "words", [["2027-01-31"], ["2027-02-31"]]),
    ],
)
def test_cells_are_typed(cells, kind, values):
    column = Column.of("Any", cells)
    assert (column.kind, list(map(list, column.values))) == (kind, values)


def test_a_decimal_comma():
    column = Column.of("Mark", ["10,5", "1,000", 2.25], decimal_comma=True)
    assert list(column.spellings) == ["1", "2.25", "10.5"]


@pytest.mark.parametrize(
    ("wanted", "people"),
    [
        (None, "abcd"),
        ({"year ": 2}, "bd"),
        ({"Year": "2.0", "Driver": False}, "b"),
        ({"Year": range(1, 3)}, "abd"),
        ({"Year": np.array(1)}, "a"),
        ({"Year": {"from": 1.5}}, "bd"),
        ({"Year": {"from": 1, "to": 1}}, "a"),
        ({"Joined": {"to": date(2027, 2, 1)}}, "ab"),
        ({"Joined": {"to": datetime(2027, 2, 1, 12)}}, "a"),
        ({"Joined": {"from": "2027-02-01"}}, "bd"),
        ({"Skill": "ART"}, "ac"),
        ({"Skill": {"Maths", "Music"}}, "ac"),
        ({"Skill": ""}, "bd"),
        ({"Year": [1, np.nan]}, "ac"),
        ({7: "u"}, "ac"),
        (PEOPLE.index[PEOPLE.Year > 1], "bd"),
    ],
)
def test_a_condition_selects_and_raises_no_doubt(wanted, people):
    assert selected(wanted) == people
    assert doubts(sm.NotAlone(wanted)) == []


def test_a_star_makes_a_group_for_each_value():
    groups = Selection.of({"Skill": "*", "Driver": True}, "people").groups(MARKET)
    assert groups.of_member == [[0, 1], [], [0, 2], []]
    assert groups.labels[2] == "the people with Skill Music and Driver True"


@pytest.mark.parametrize(
    ("wanted", "cause"),
    [
        ({"Yeer": 1}, "no column 'Yeer' .the nearest is 'Year'"),
        ({"Year": {"above": 1}}, "the keys from and to, not 'above'"),
        ({"Year": {"from": None}}, "needs from, to or both"),
        ({"Year": {"from": date(2027, 1, 1)}}, "holds numbers, and '2027-01-01' is not one"),
        ({"Skill": {"from": 1}}, "only numbers, or only dates .* but it has 'Art'"),
        ({"Year": []}, "takes a value, a list of values or a range"),
        ({"Year": lambda year: year > 1}, "takes a value, a list of values or a range"),
        (["a", "e"], "'e' is not among"),
        ("a", "takes a condition"),
        (np.array("a"), "takes a condition"),
        (PEOPLE, "takes a condition"),
    ],
)
def test_a_bad_condition_is_refused(wanted, cause):
    with pytest.raises(sm.InputError, match=cause):
        selected(wanted)


def test_a_mask_does_not_pass_for_the_people_0_and_1():
    with pytest.raises(sm.InputError, match="not True and False"):
        selected(np.array([False, False, True]), sm.Instance.two_sided([[0]] * 3))


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (PEOPLE.reset_index(), "the names must be the DataFrame's index"),
        (PEOPLE.Year, "not as Series"),
        ({"Year": [1, 2, 3, 4]}, "a dictionary from a name to its cell"),
        ({"Year": {"a": 1}, "year": {"a": 2}}, "'year' is given twice"),
        (PEOPLE.loc[["a", "a"]], "'a' is in the column 'Year' twice"),
    ],
)
def test_a_bad_table_is_refused(table, cause):
    with pytest.raises(sm.InputError, match=cause):
        BARE.with_columns(table)


def test_all_faults_of_a_rule_come_at_once_with_their_keys():
    with pytest.raises(sm.InputError) as caught:
        sm.Limit({"Yeer": 1}, at_most=0.5, places=["z"]).require_valid(MARKET)
    assert [error.keys for error in caught.value.errors] == [("people", "Yeer"), ("places", 0), ("at_most",)]


@pytest.mark.parametrize(
    ("rule", "doubt"),
    [
        (sm.NotAlone({"Skill": "Mahts"}), "no one has 'Mahts' under Skill (the nearest is 'Maths')"),
        (
            sm.NotAlone({"Year": 1, "Driver": False}),
            "no one is among the people with Year 1 and Driver False",
        ),
        (sm.NotAlone(places={"Most": 5}), "no place has '5' under Most"),
        (sm.OnePer("Most"), "no one takes more than one place"),
        (sm.ApartBy("Joined"), "the column Joined pairs no one"),
    ],
)
def test_a_rule_that_does_nothing_raises_a_doubt(rule, doubt):
    (found,) = doubts(rule)
    assert doubt in found


def test_a_limit_comes_from_a_column_of_the_places():
    result = sm.solve(MARKET, stability="none", constraints=[sm.Limit(at_most="Most")])
    assert [place["filled"] for place in result.places()] == [1, 3]
    with pytest.raises(sm.InputError, match="whole numbers, but 'x' has '1,000'"):
        sm.Limit(at_most="Most").require_valid(BARE.with_columns(right={"Most": {"x": "1,000"}}))


@pytest.mark.parametrize("names", [["Bo", "Nan", "Cy"], [("a", 1), ("b", 2), ("c", 3)], [10, 20, 30]])
def test_a_cell_can_name_anyone(names):
    market = sm.Instance.two_sided({name: ["x"] for name in names}, right_capacities=3)
    market, rule = market.with_columns({"Partner": {names[0]: names[1]}}), sm.TogetherBy("Partner")
    assert (rule.circles(market), doubts(rule, market)) == ([(0, 1)], [])


def test_labels_that_are_also_peoples_numbers_raise_a_doubt():
    market = sm.Instance.two_sided([[0, 1]] * 6).with_columns({"Family": dict(enumerate([1, 1, 2, 2, 3, 3]))})
    (doubt,) = doubts(sm.ApartBy("Family"), market)
    assert "are read as the names of people" in doubt


def test_people_who_are_not_apart_are_found_at_a_place_that_the_rule_covers():
    market = sm.Instance.two_sided({"a": ["x", "y"], "b": ["x", "y"]}, None, 2, 2)
    market = market.with_columns({"Rival": {"a": "b"}})
    result = sm.solve(market, constraints=[sm.Wish(sm.ApartBy("Rival", places=["y"]))])
    assert [miss["place"] for miss in result.broken()] == ["y"]


@pytest.mark.parametrize("fewest", [{"a": 3.0}, pd.Series({"a": 3.0})])
def test_a_minimum_may_be_any_whole_number(fewest):
    assert sm.solve(BARE, "wishes", constraints=[sm.Wish(sm.PersonMinimum(fewest), 0.5)]).values == {
        "wishes": 1
    }


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: sm.PersonMinimum(1), "a dictionary from a person to a number"),
        (lambda: sm.PersonMinimum({"a": 0.5}), "the minimum of 'a' must be a whole number"),
        (lambda: sm.Wish(sm.Force("a", "y"), label=3), "a label is text"),
        (lambda: sm.Wish(sm.Force("a", "y"), 1 / 3), "6 decimals at most"),
        (lambda: sm.TogetherBy("Driver"), "'True' does not say with whom"),
    ],
)
def test_a_bad_rule_is_refused(make, cause):
    with pytest.raises(sm.InputError, match=cause):
        sm.solve(MARKET, constraints=[make()])


def test_an_instance_does_not_keep_the_rules_that_it_was_asked_about():
    rule = sm.Wish(sm.TogetherBy("Partner", people={"Year": 2}))
    with pytest.warns(sm.SatmatchWarning, match="pairs no one"):
        sm.solve(MARKET, constraints=[rule])
    kept = [weakref.ref(each) for each in (rule.constraint, rule.constraint.groups(MARKET))]
    del rule
    gc.collect()
    assert [each() for each in kept] == [None, None]


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))])
def test_results_and_formulas_with_rules_can_be_copied(copied):
    rules = [sm.Limit(dict.fromkeys("ab").keys(), at_most=1), sm.Wish(sm.TogetherBy("Partner"), 2)]
    options = {"stability": "none", "size": 4, "constraints": [*rules, sm.Quota("x", ["c"], 1)]}
    assert [miss["cost"] for miss in copied(sm.solve(MARKET, **options)).broken()] == [2]
    assert sm.count(copied(sm.encode(MARKET, **options))) == 4
