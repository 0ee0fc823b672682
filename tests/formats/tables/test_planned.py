"""Building from a plan's table sections, which guesses nothing."""

from datetime import datetime
from decimal import Decimal

import pandas as pd
import pytest

from satmatch import SatmatchWarning
from satmatch.errors import KeyFault
from satmatch.formats.tables import read_tables
from satmatch.formats.tables.planned import BadTables, build_tables, files_in
from tests.formats.resaving import RESAVED, workbook

PEOPLE = "Who,Erst,Zweit,Not,Has\nAna,Oak,Elm,Elm,\nBo,Elm; Ash,Oak,,Ash\nZoë,,Ash,,\n"
PLACES = "Tree,Room,Fewest\nOak,2,1\nElm,,\nAsh,Unlimited,0\n"
LISTS = {"Ana": ["Oak", "Elm"], "Bo": [["Elm", "Ash"], "Oak"], "Zoë": ["Ash"]}
CHOICES = {"name": "Who", "choices": ["Erst", "Zweit"]}
SEATS = {"name": "Tree", "seats": "Room", "minimum": "Fewest"}


@pytest.fixture
def built(tmp_path):
    """Builds a plan in which a section is a table's text and its keys, or only keys."""

    def build(**plan):
        for name, given in plan.items():
            if isinstance(given, tuple):
                text, keys = given
                (tmp_path / f"{name}.csv").write_bytes(text.encode() if isinstance(text, str) else text)
                plan[name] = {"file": f"{name}.csv", **keys}
        return build_tables(plan, tmp_path)

    return build


def faults(built, **plan):
    with pytest.raises(BadTables) as raised:
        built(**plan)
    return raised.value.errors


def test_the_fixed_keys(built):
    keys = {**CHOICES, "veto": "Not", "assigned": "Has", "takes": 2, "minimum": 1}
    found = built(people=(PEOPLE, keys), places=(PLACES, SEATS))
    assert found.instance.to_dict()["left"] == LISTS
    assert found.instance.table.capacity.tolist() == [2, 2, 2, 2, 3, 3]
    assert (found.instance.lower[3:].tolist(), found.minimums.tolist()) == ([1, 0, 0], [1, 1, 1])
    assert [each.tolist() for each in found.places_named("veto")] == [[0], [4]]
    assert [each.tolist() for each in found.places_named("assigned")] == [[1], [5]]
    assert found.has_lists and found.silent.all() and found.tie_order is None


@pytest.mark.parametrize("way", RESAVED)
def test_how_a_table_was_saved_makes_no_difference(built, way):
    found = built(people=(RESAVED[way](PEOPLE), CHOICES), places=(RESAVED[way](PLACES), SEATS))
    assert found.instance == built(people=(PEOPLE, CHOICES), places=(PLACES, SEATS)).instance


def test_the_plan_s_headings_tell_where_the_header_is(built):
    with pytest.warns(SatmatchWarning, match="2 rows outside the table"):
        found = built(people=("Name,Student list,by year,2027,draft\nOffice,2,3,4,5\n" + PEOPLE, CHOICES))
    assert found.instance.to_dict()["left"] == LISTS


@pytest.mark.parametrize(
    ("table", "keys", "expected"),
    [
        ("N,L\nAna,Elm; Oak\n", {"ticks": "L"}, [["Oak", "Elm"]]),
        ("N,L\nAna,Elm; Oak\n", {"ranking": "L"}, ["Elm", "Oak"]),
        ("N,L\nAna,Elm+Oak\n", {"ranking": "L", "separators": {"L": "+"}}, ["Elm", "Oak"]),
        ("N,L\nAna,The elm\n", {"choices": "L", "aliases": {"the elm": "Elm"}}, ["Elm"]),
        ("N,Q [Oak],Q [Elm],Q [Ash]\nAna,2,1,\n", {"ranks": "Q"}, ["Elm", "Oak"]),
        ("N,Oak,Elm,Ash\nAna,0,2,-1\n", {"scores": "columns B-"}, ["Elm", "Oak", "Ash"]),
        ("N,Oak,Elm,Ash\nAna,0,2,no\n", {"scores": "columns B-D", "unacceptable": [0, "No"]}, ["Elm"]),
        ("N,Oak,Elm\nAna,ok,keen\n", {"ranks": ["Oak", "Elm"], "scale": ["Keen", "OK"]}, ["Elm", "Oak"]),
        ("N,T,V\nAna,Oak,1\nAna,Elm,5\n", {"option": "T", "scores": "V"}, ["Elm", "Oak"]),
        ("N,T\nAna,Elm\nAna,Oak\n", {"option": "T"}, ["Elm", "Oak"]),
        ("Ana,Elm,Oak\n", {"header": False, "name": "A", "choices": ["B", "C"]}, ["Elm", "Oak"]),
        (
            "Ana\nElm\nOak\n",
            {"header": False, "transposed": True, "name": "row 1", "choices": "rows 2-"},
            ["Elm", "Oak"],
        ),
        ("N L M\nAna Elm Oak\n", {"split": "spaces", "choices": ["L", "M"]}, ["Elm", "Oak"]),
    ],
)
def test_each_shape(built, table, keys, expected):
    found = built(people=(table, {"name": "N", **keys}), places=(PLACES, {"name": "Tree"}))
    assert found.instance.to_dict()["left"] == {"Ana": expected}


def test_a_choice_stands_for_every_place_that_is_listed_so(built):
    days = "Club,Day\nChess,Mon\nChess,Tue\nDrama,Mon\n", {"name": ["Club", "Day"], "listed_as": "Club"}
    people = "Who,Erst,Zweit,Has\nAna,Drama,chess,Chess Tue\n", {**CHOICES, "assigned": "Has"}
    found = built(people=people, places=days)
    assert found.instance.to_dict()["left"] == {"Ana": ["Drama Mon", ["Chess Mon", "Chess Tue"]]}
    assert found.places_named("assigned")[1].tolist() == [2]


def test_people_with_no_lists(built):
    people = "Who,Mark\nAna,5\nBo,7\nCy,5\n", {"name": "Who", "master": "Mark", "master_as": "scores"}
    found = built(people=people, places=(PLACES, SEATS))
    assert not found.has_lists and found.instance.table.pair_count == 0
    assert found.tie_order.tolist() == [1, 0, 1]
    assert not built(people=people).instance.is_two_sided


def test_places_that_only_the_lists_name(built):
    found = built(people=(PEOPLE, CHOICES), places={"seats": 2}).instance
    assert found.to_dict()["right_capacities"] == {"Oak": 2, "Elm": 2, "Ash": 2}


def test_every_fault_comes_at_once(built):
    people = (
        PEOPLE + "Di,Oek,Yew,,\n,Oak,,,\nana,Oak,,,\n",
        {**CHOICES, "veto": "Nott", "taks": 2, "minimum": -1},
    )
    errors = faults(built, people=people, places=(PLACES.replace("Oak,2", "Oak,two"), SEATS), lottery="yes")
    keyed = {error.keys: error.cause for error in errors if isinstance(error, KeyFault)}
    assert set(keyed) == {("people", "veto"), ("people", "taks"), ("people", "minimum"), ("lottery",)}
    assert "nearest is 'Not'" in keyed["people", "veto"] and "nearest is 'takes'" in keyed["people", "taks"]
    cells = {error.place: error.cause for error in errors if error.file}
    assert set(cells) == {"row 5, column B", "row 5, column C", "row 6, column A", "row 7", "row 2, column B"}
    assert "nearest is 'Oak'" in cells["row 5, column B"] and "keep_last = true" in cells["row 7"]


@pytest.mark.parametrize(
    ("keys", "at", "message"),
    [
        ({"choices": ["Erst", "B"]}, ("people", "choices", 1), "no column 'B'"),
        ({"ticks": "Erst"}, ("people", "ticks"), "both give the lists"),
        ({"name": 3}, ("people", "name"), "name must be"),
        ({"master": "Has"}, ("people",), "master_as"),
        ({"keep_last": True}, ("people", "keep_last"), "top of the plan"),
        ({"couple": "columns D-E"}, ("people", "couple"), "one column"),
        ({"roommates": True}, ("people", "roommates"), "no places"),
    ],
)
def test_a_bad_key_is_named(built, keys, at, message):
    errors = faults(built, people=(PEOPLE, CHOICES | keys), places=(PLACES, SEATS))
    assert any(getattr(error, "keys", ()) == at and message in error.cause for error in errors)


def test_a_workbook_needs_its_sheet_named(built):
    book = workbook({"One": PLACES, "Two": PEOPLE})
    assert "one of 'One', 'Two'" in faults(built, people=(book, CHOICES))[0].cause
    assert built(people=(book, {**CHOICES, "sheet": "two"})).instance.to_dict()["left"] == LISTS


def test_the_files_are_named_without_being_read(tmp_path):
    plan = {"people": {"file": "book.xlsx#One"}, "places": {"file": "book.xlsx"}, "master": {"file": 3}}
    assert files_in(plan, tmp_path) == [tmp_path / "book.xlsx"]


def test_columns_are_typed(saved):
    table = "Name;1st;Height;Born;Seen;Sum\nAna;Oak;1,5;31/01/2001;01/02/2027;1,234\nBo;Oak;2;01/02/2002;;5\n"
    columns = read_tables(saved(table), saved("Place,Seats\nOak,2\n")).details
    assert sorted(columns.people["Height"].magnitudes.values()) == [Decimal("1.5"), 2]
    assert max(columns.people["Born"].magnitudes.values()) == datetime(2002, 2, 1)
    assert (columns.people["Seen"].kind, columns.people["Sum"].kind) == ("words", "words")
    assert columns.places["Seats"].kind == "numbers"


def test_thousands_marks_and_month_names(built):
    people = 'Who,Pay,Born\nAna,"1,250.5",3rd March 2001\nBo,2 000,"Jan 31, 2002"\n', {"name": "Who"}
    columns = built(people=people).instance.details.people
    assert columns["Pay"].values == (("1250.5",), ("2000",))
    assert columns["Born"].values == (("2001-03-03",), ("2002-01-31",))


def test_a_table_with_no_rows_is_an_error(built):
    assert "no rows" in faults(built, people=("Who,Erst,Zweit\n", CHOICES))[0].cause


def test_data_frames_stand_in_for_files(tmp_path):
    people = pd.DataFrame({"Who": ["Ana"], "Free": [["Oak", "Elm"]], "Born": [pd.Timestamp("2001-01-31")]})
    found = build_tables({"people": {"name": "Who", "ticks": "Free"}}, tmp_path, {"people": people}).instance
    assert found.to_dict()["left"] == {"Ana": [["Oak", "Elm"]]}
    assert found.details.people["Born"].kind == "dates"


def test_places_may_accept_unlisted_people_who_give_no_lists(built):
    places = (
        "Tree,Wants,Fewest\nOak,Bo,unlimited\n",
        {"name": "Tree", "choices": "Wants", "minimum": "Fewest"},
    )
    found = built(people=(PEOPLE, {"name": "Who"}), places=places, unlisted="right").instance
    assert (found.to_dict()["right"], found.lower.sum()) == ({"Oak": ["Bo", ["Ana", "Zoë"]]}, 0)


def test_a_blank_in_takes_is_no_place_and_a_warning(built):
    people = "Who,Erst,Most\nAna,Oak,\nBo,Oak,2\n", {"name": "Who", "choices": "Erst", "takes": "Most"}
    with pytest.warns(SatmatchWarning, match=r"number of places is blank or 0 \('Ana'\)"):
        assert built(people=people).instance.table.capacity[:2].tolist() == [0, 2]
