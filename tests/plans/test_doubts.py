"""Cells as forms write them, and other signs that a plan does not say what was meant."""

import warnings

import pytest

import satmatch as sm
from tests.plans.writing import write_plan

PLAN = """\
version = 1
{top}
people = {{ file = "people.csv", name = "Name", takes = 2{more} }}
places = {{ file = "places.csv", name = "Name", seats = 2{more} }}
{entry}
"""
FIT = 'fit = [{ people = "Has", by = "same", points = 1 }]'


def read(folder, entry, people=("", "", ""), places=("", ""), top="", more=""):
    """The plan, and its warnings. `people` and `places` are the cells of their columns Has."""
    tables = {
        side: [{"Name": name, "Has": cell} for name, cell in zip(names, cells, strict=True)]
        for side, names, cells in (("people", ("Ana", "Bo", "Cleo"), people), ("places", "pq", places))
    }
    path = write_plan(folder, PLAN.format(top=top, more=more, entry=entry), **tables)
    with warnings.catch_warnings(record=True, action="always") as given:
        plan = sm.read_plan(path)
    return plan, [str(each.message).removeprefix(f"{path}, ") for each in given]


@pytest.mark.parametrize(
    ("entry", "people", "places", "sections"),
    [
        (FIT, ("red, green", "red", ""), ("red", ""), ["people"]),
        (FIT, ("a, b", "b, c", ""), ("a, b", "a, c"), ["people", "places"]),
        ('rule = [{ one_per = "Has" }]', ("", "", ""), ("Mon 9, Mon 10", "Mon 10, Mon 11"), ["places"]),
        ('rule = [{ at_most = 1, people = { Has = "aid" } }]', ("aid, car", "aid", ""), ("", ""), ["people"]),
        ('rule = [{ at_most = 1, people = { Has = "*" } }]', ("aid, car", "car", ""), ("", ""), ["people"]),
        ('rule = [{ at_most = 0, places = { Has = ["x"] } }]', ("", "", ""), ("x, y", "z"), ["places"]),
        ('rule = [{ apart = "Has" }]', ("Bo, Cleo", "", ""), ("", ""), ["people"]),
    ],
)
def test_commas_between_values_are_a_warning_whose_advice_works(entry, people, places, sections, tmp_path):
    plain, given = read(tmp_path, entry, people, places)
    assert [each.rpartition("under ")[2] for each in given if "counts as one value" in each] == [
        f"[{section}]" for section in sections
    ]
    assert given[0].startswith("line 5: ")

    advised, given = read(tmp_path, entry, people, places, more=', separators = { "Has" = "," }')
    meant, _ = read(
        tmp_path, entry, *([cell.replace(",", ";") for cell in cells] for cells in (people, places))
    )
    assert given == []
    assert sm.count(advised) == sm.count(meant) != sm.count(plain)


def test_commas_within_values_are_no_warning(tmp_path):
    towns = "Leeds, UK", "York, UK"
    assert read(tmp_path, FIT, (*towns, "Lyon, France"), towns)[1] == []


def test_a_name_with_a_comma_is_no_list(tmp_path):
    people = [{"Name": "Lee, Kim", "Has": "Kim, Ana"}, {"Name": "Kim, Ana", "Has": ""}]
    text = PLAN.format(top="", more="", entry='rule = [{ together = "Has" }]')
    with warnings.catch_warnings(record=True, action="always") as given:
        sm.read_plan(write_plan(tmp_path, text, people=people, places=[{"Name": "p"}]))
    assert not any("counts as one value" in str(each.message) for each in given)


def test_a_final_stop_is_a_warning(tmp_path):
    _, given = read(tmp_path, FIT, ("Red.", "red", ""), ("red", ""))
    assert given == ["line 5: 'Red.' under Has is not the same value as 'Red'"]


@pytest.mark.parametrize(
    ("objective", "stability", "is_unused"),
    [
        ("max-size", "none", True),
        ("max-size,wishes", "none", True),
        ("max-size", "weak", False),
        ("left-optimal", "none", False),
    ],
)
def test_points_that_only_make_lists_count_where_ranks_do(objective, stability, is_unused, tmp_path):
    top = f'objective = "{objective}"\nstability = "{stability}"'
    _, given = read(tmp_path, FIT, ("a", "b", "a"), ("a", "b"), top)
    assert ["the points count for nothing" in each for each in given] == [True] * is_unused


@pytest.mark.parametrize(
    ("effect", "order"), [("points = 1", "ranked by points"), ("required = true", "all tied")]
)
def test_the_statement_says_whether_points_rank_the_pairs(effect, order, tmp_path):
    plan, _ = read(tmp_path, FIT.replace("points = 1", effect), ("a", "a", "a"), ("a", "a"))
    assert plan.statement[-1].endswith(f"6 pairs {order}")
