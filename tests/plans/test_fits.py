"""Fits against a restatement on sets, and the best points against brute force."""

import tempfile
from fractions import Fraction
from pathlib import Path

import pytest
import tomlkit
from hypothesis import given
from hypothesis import strategies as st

import satmatch as sm
from satmatch.plans import points
from satmatch.plans.plan import read_plan
from tests.brute_force import BruteForce
from tests.plans.writing import errors_of, ranks_of, small_plan, write_plan

COMPARISONS = ("same", "different", "shared", "at-least")
words = st.lists(st.sampled_from(["red", "Red ", "green", "sky blue", "Sky  Blue"]), max_size=3).map(";".join)
numbers = st.sampled_from(["", "-1", "0", "2", "2.50", "2.5", "10"])
amounts = st.sampled_from([1, 3, -2, 0.25, -1.5])


def rows(prefix, fewest, most):
    cells = st.fixed_dictionaries({"Has": words, "Wants": words, "Level": numbers, "Needs": numbers})
    return st.lists(cells, min_size=fewest, max_size=most).map(
        lambda found: [{"Name": f"{prefix}{index}", **row} for index, row in enumerate(found)]
    )


def fits(by):
    columns = st.sampled_from(["Level", "Needs"] if by == "at-least" else ["Has", "Wants"])
    required = st.sampled_from([False, False, True])
    keys = {"people": columns, "places": columns, "points": amounts, "required": required}
    return st.fixed_dictionaries({"by": st.just(by), **keys})


def times(fit, person, place):
    ours, theirs = person[fit["people"]], place[fit["places"]]
    if fit["by"] == "at-least":
        return theirs == "" or (ours != "" and float(ours) >= float(theirs))
    one, other = (
        {" ".join(part.lower().split()) for part in cell.split(";")} - {""} for cell in (ours, theirs)
    )
    if fit["by"] == "different":
        return len(one) > 0 and len(other) > 0 and len(one & other) == 0
    return len(one & other) if fit["by"] == "shared" else len(one & other) > 0


def points_by_pair(chosen, people, places):
    """Of the pairs that have every required fit. Roommates, who have no places, come both ways round."""
    found = {}
    for person in people:
        for place in places or [other for other in people if other is not person]:
            counts = [(fit, times(fit, person, place)) for fit in chosen]
            counts += [
                (fit, times(fit, place, person))
                for fit in chosen
                if not places and (fit["by"] == "at-least" or fit["people"] != fit["places"])
            ]
            if all(count for fit, count in counts if fit["required"]):
                found[person["Name"], place["Name"]] = sum(Fraction(fit["points"]) * n for fit, n in counts)
    return found


def market_by_points(worth, people, places):
    def lists(owners, worth):
        own = {row["Name"]: {b: n for (a, b), n in worth.items() if a == row["Name"]} for row in owners}
        return {
            name: [[b for b in row if row[b] == level] for level in sorted(set(row.values()), reverse=True)]
            for name, row in own.items()
        }

    if not places:
        return {"agents": lists(people, worth)}
    right = lists(places, {(b, a): n for (a, b), n in worth.items()})
    return {"left": lists(people, worth), "right": right, "right_capacities": dict.fromkeys(right, 2)}


def plan_of(chosen, people, places, **top):
    data = {"version": 1, **top, "people": {"file": "people.csv", "name": "Name"}, "fit": chosen}
    if places:
        data["places"] = {"file": "places.csv", "name": "Name", "seats": 2}
    with tempfile.TemporaryDirectory() as folder:
        tables = {"people": people, **({"places": places} if places else {})}
        return read_plan(write_plan(Path(folder), tomlkit.dumps(data), **tables))


@pytest.mark.parametrize("roommates", [False, True])
@pytest.mark.parametrize("by", COMPARISONS)
@given(data=st.data())
def test_lists_weights_and_sources_follow_the_definition(by, roommates, data):
    people, places = data.draw(rows("a", 2, 5)), [] if roommates else data.draw(rows("p", 1, 4))
    chosen = [
        data.draw(fits(by)),
        *data.draw(st.lists(st.sampled_from(COMPARISONS).flatmap(fits), max_size=2)),
    ]
    worth = points_by_pair(chosen, people, places)
    instance = plan_of(chosen, people, places).instance
    assert ranks_of(instance) == BruteForce(market_by_points(worth, people, places)).rank

    scoring = instance.details.scoring
    weights, scale = scoring.pair_weights(instance)
    for pair, number in zip(worth, instance.find_pairs(list(worth)), strict=True):
        sources = scoring.sources(instance, *instance.agents_of(pair), 1)
        assert Fraction(int(weights[number]), scale) == sum(n for _, n in sources) == worth[pair]
    for pair in {(a["Name"], b["Name"]) for a in people for b in places} - set(worth):
        assert "lack the required fit" in instance.details.barred.reason(instance, *instance.agents_of(pair))


@pytest.mark.parametrize("stability", ["none", "weak"])
@pytest.mark.parametrize("roommates", [False, True])
@given(data=st.data())
def test_the_most_points_are_those_of_brute_force(stability, roommates, data):
    people, places = data.draw(rows("a", 2, 4)), [] if roommates else data.draw(rows("p", 1, 3))
    chosen = data.draw(st.lists(st.sampled_from(COMPARISONS).flatmap(fits), min_size=1, max_size=3))
    rank_points = data.draw(st.lists(amounts, max_size=2))
    worth = points_by_pair(chosen, people, places)
    brute = BruteForce(market_by_points(worth, people, places), stability)

    def total(matching):
        left, right = brute.ranks(matching)
        ranks = [rank for rank in left + right * roommates if rank <= len(rank_points)]
        return sum(worth[pair] for pair in matching) + sum(rank_points[rank - 1] for rank in ranks)

    best = max(map(total, brute.stable()), default=None)
    instance = plan_of(chosen, people, places, rank_points=rank_points).instance
    for encoding in ("auto", "order"):
        result = sm.solve(instance, "points", stability=stability, encoding=encoding)
        assert (result.status, result.values.get("points")) == (
            "infeasible" if best is None else "optimal",
            best,
        )


def test_values_beyond_one_word_of_bits_are_counted():
    people = [{"Name": "a", "Has": ";".join(f"v{n}" for n in range(200))}]
    places = [{"Name": f"p{k}", "Has": ";".join(f"v{n}" for n in range(0, 300, k))} for k in (1, 2, 150)]
    instance = plan_of([{"people": "Has", "by": "shared", "points": 1}], people, places).instance
    assert instance.details.scoring.pair_weights(instance)[0].tolist() == [200, 100, 2]


@pytest.mark.parametrize(
    ("by", "pairs"), [("same", {"ap"}), ("shared", {"ap"}), ("different", {"aq", "bp", "bq"})]
)
def test_single_values_that_the_other_side_lacks_are_not_alike(by, pairs):
    people, places = (
        [{"Name": name, "Town": town} for name, town in zip(names, towns, strict=True)]
        for names, towns in (("abc", ("York", "Hull", "")), ("pqr", ("york", "Bath", "")))
    )
    ranks = ranks_of(plan_of([{"people": "Town", "by": by, "required": True}], people, places).instance)
    assert {person + place for person in "abc" for place in ranks[person]} == pairs


def test_a_number_is_the_same_in_a_column_that_also_holds_words():
    places = [{"Name": "p", "Room": "2.50"}, {"Name": "q", "Room": "hall"}]
    plan = plan_of(
        [{"people": "Room", "by": "same", "required": True}], [{"Name": "a", "Room": "2.5"}], places
    )
    assert ranks_of(plan.instance)["a"] == {"p": 1}


def test_dates_are_compared_by_at_least():
    places = [{"Name": "p", "Until": "2027-01-31"}, {"Name": "q", "Until": "2027-03-01"}]
    fit = {"people": "Until", "by": "at-least", "required": True}
    assert ranks_of(plan_of([fit], [{"Name": "a", "Until": "2027-02-01"}], places).instance)["a"] == {"p": 1}


def test_a_lottery_breaks_the_ties_that_points_leave():
    people = [{"Name": name, "Has": "red" * (name == "d")} for name in "abcd"]
    arguments = [{"people": "Has", "by": "same", "points": 1}], people, [{"Name": "p", "Has": "red"}]
    assert ranks_of(plan_of(*arguments).instance)["p"] == {"d": 1, "a": 2, "b": 2, "c": 2}
    drawn = [ranks_of(plan_of(*arguments, lottery=True, seed=seed).instance)["p"] for seed in range(4)]
    assert all(ranks["d"] == 1 and sorted(ranks.values()) == [1, 2, 3, 4] for ranks in drawn)
    assert len({tuple(ranks) for ranks in drawn}) > 1


@pytest.mark.parametrize("limit", ["MAX_FIT_PAIRS", "MAX_COMPARED_PAIRS"])
def test_too_many_pairs_are_refused(limit, monkeypatch):
    people, places = ([{"Name": f"{side}{n}", "Has": "red"} for n in range(3)] for side in "ap")
    arguments = [{"people": "Has", "by": "same", "required": True}], people, places
    monkeypatch.setattr(points, limit, 9)
    assert plan_of(*arguments).instance.table.pair_count == 9
    monkeypatch.setattr(points, limit, 8)
    with pytest.raises(sm.InputError, match=r"line \d+: too large: .*the limit is 8"):
        plan_of(*arguments)


def test_at_least_needs_one_number_in_a_cell(tmp_path):
    fit = '[[fit]]\npeople = "{}"\nplaces = "Least year"\nby = "at-least"\npoints = 1\n'
    people = "Name,Degree,Year,First,Second,Third,Veto,Has\nAna,Maths,1; 2,Art,,,,"
    words, several = errors_of(small_plan(tmp_path, fit.format("Degree") + fit.format("Year"), people=people))
    assert words.startswith("plan.toml, line 15: the column 'Degree' must hold only numbers")
    assert (
        several == "plan.toml, line 20: at-least compares one value with one, but 'Ana' has '1; 2' under Year"
    )
