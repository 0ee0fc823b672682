"""Nothing doubtful passes in silence, and one run lists all that is open."""

import json

import pytest

from satmatch import InputError, SatmatchWarning, read_tables
from satmatch.formats.dates import is_date_or_time, is_timestamp, iso_dates
from satmatch.formats.tables.cells.headings import choice_number

PLACES = "Project,Seats\nOak,2\nElm,1\nAsh,1\n"
WISHES = {"Ana": ["Oak", "Elm"], "Bo": ["Ash", "Oak"], "Cy": ["Elm", "Ash"], "Di": ["Oak", "Ash"]}


def table(header, *cells):
    """The wishes, with more cells after each name."""
    rows = zip(WISHES.items(), cells, strict=True)
    return "\n".join([header, *(f"{name},{more},{','.join(row)}" for (name, row), more in rows)])


@pytest.mark.parametrize(
    ("left", "answers"),
    [
        (table("Name,Stufe,Eins,Zwei", "8a", "8b", "8a", "9a"), ["if it does not"]),
        (
            table("Name,Von,Bis,Eins,Zwei", "9:00,10:00", "10:00,11:00", "9:00,11:00", "8:00,9:00"),
            ["if it does not"],
        ),
        (table("Name,Kezdés,Eins,Zwei", *(f"2027. 01. 0{day}. 9:15" for day in "1234")), []),
        (table("Name,Leer,Eins,Zwei", "", "", "", ""), []),
        (table("Name,Avoid,1st,2nd", "Ash", "", "Oak", ""), ["if it is not needed"]),
        (table("Name,Sits by,1st,2nd", "Bo", "", "Ana; Di", ""), ["if it is not needed"]),
        ("Leer,Wer,1st,2nd\n" + "".join(f",{name},{','.join(row)}\n" for name, row in WISHES.items()), []),
    ],
)
def test_only_evidence_makes_a_column_of_choices(saved, advised, left, answers):
    assert advised([saved(left)], answers)["left"] == WISHES


def test_numbers_that_never_tie_may_be_places(saved, advised):
    left = saved("Name,Option A,Option B\nAna,7,3\nBo,3,9\n")
    assert advised([left], ["if they name places"])["left"]["Bo"] == ["3", "9"]
    assert advised([left], ["if each heading is a place"])["left"]["Bo"] == ["Option B", "Option A"]


def test_a_minimum_is_offered_as_one(saved, advised):
    left = saved(table("Name,Note,1st,2nd", "", "", "", ""))
    for header, answers in (("Seats,Fewest to run", []), ("Oben,Unten", ["if they are capacities"])):
        right = saved(f"Project,{header}\nOak,2,2\nElm,1,0\nAsh,1,1\n")
        found = advised([left, "--right", right], [*answers, "if they are minimums"])
        assert found["right_lower_quotas"] == {"Oak": 2, "Ash": 1}


def test_questions_and_faults_come_together(saved, converted):
    left = saved("Name,1st,2nd,Avoid\nAna,Oak,Elmm,Ash\nBo,Ashh,Oak,\nAna,Oak,Elm,\n,Oak,,\n")
    errors = converted(left, "--right", saved(PLACES.replace("Elm,1", "Elm,one"))).splitlines()
    parts = ["no name", "'Ashh'", "not 'one'", "'Ana' is in both", "'Avoid' holds names"]
    assert [sum(part in error for error in errors) for part in parts] == [1] * len(errors)
    assert "satmatch plan" in errors[-1]


def test_a_given_role_is_never_overridden(saved):
    with pytest.raises(InputError, match="'Note' is given the role option"):
        read_tables(saved(table("Name,Note,1st,2nd", *"abcd")), columns={"Note": "option"}, left_as="choices")


def test_qualtrics_names_whoever_is_dropped_as_spam(saved):
    rows = [f"May,{status},100,1,{name},Oak" for status, name in zip((0, 8, 2, 12), WISHES, strict=True)]
    with pytest.warns(SatmatchWarning, match=r"2 rows marked as spam \('Bo', 'Di'\)"):
        found = read_tables(saved("\n".join(["StartDate,Status,Progress,Finished,Name,Choice 1", *rows])))
    assert found.left == ("Ana",)


@pytest.mark.parametrize(
    "data",
    [
        [{"name": name, "year": 2, "choices": row} for name, row in WISHES.items()],
        {
            "pupils": [
                {"id": name, "first choice": row[0], "second choice": row[1]} for name, row in WISHES.items()
            ]
        },
        {name: {"preferences": row, "email": None} for name, row in WISHES.items()},
        [{"name": name, "rank": {row[0]: 1, row[1]: 2}} for name, row in WISHES.items()],
        [{"name": name, "preferences": [row[:1], row[1]]} for name, row in WISHES.items()],
    ],
)
def test_json_records(saved, converted, data):
    left = saved(json.dumps(data), "pupils.json")
    assert converted("--left", left, "--right", saved(PLACES))["left"] == WISHES


@pytest.mark.parametrize(
    "cell",
    [
        "4. März 2027 09:15",
        "2027年3月4日 9:15",
        "3/4/27 9:15 AM",
        "04.03.2027 09.15.00",
        "4 mars 2027 à 9h15",
        "Mar 4, 2027 9:15",
    ],
)
def test_a_timestamp_in_any_language(cell):
    assert is_timestamp(cell)


def test_names_are_no_dates():
    assert not any(map(is_date_or_time, ["Mon 9:00 Lab", "1.2", "Room 2-14", "Project 2027", "3.1.4"]))
    assert iso_dates(["1/2/2027 1:05 PM", "1/13/2027", "-"]) == [
        "2027-01-02 13:05:00",
        "2027-01-13 00:00:00",
        "",
    ]


def test_a_list_of_records_may_be_the_file(saved, converted):
    records = [{"preferences": row, "id": name} for name, row in WISHES.items()]
    assert converted(saved(json.dumps(records), "pupils.json"))["left"] == WISHES


def test_names_that_differ_by_a_full_stop_are_a_warning(saved):
    with pytest.warns(SatmatchWarning, match=r"'Ana\.' and 'Ana' are read as two"):
        read_tables(saved("Name,Club,Rank\nAna,Oak,1\nAna.,Elm,2\nBo,Oak,1\nBo,Elm,2\n"))


def test_a_form_s_dashes_may_differ(saved, converted):
    left = saved("Name,Rank them \u2013 Oak,Rank them - Elm,Rank them - Ash\nAna,1,2,\n")
    assert converted(left)["left"] == {"Ana": ["Oak", "Elm"]}


@pytest.mark.parametrize("right", [None, PLACES])
@pytest.mark.parametrize("header", ["Name,Oak,Elm,Ash", "Name,Q1_1,Q1_2,Q1_3"])
def test_a_column_for_each_box_is_no_ranking(saved, advised, header, right):
    left = saved(f"{header}\nAna,Oak,Elm,\nBo,,Elm,Ash\nCy,Oak,,Ash\nDi,,Elm,\n")
    found = advised([left, *(["--right", saved(right)] if right else [])], ["if they are ticks"])
    assert found["left"]["Bo"] == [["Elm", "Ash"]]


def test_availability_is_no_ranking_and_a_count_of_people_may_be_the_seats(saved, advised):
    left, right = saved("Name,Free for\nAna,Oak; Elm\nBo,Elm; Oak\n"), saved("Lab,Tutors\nOak,2\nElm,1\n")
    found = advised([left, "--right", right], ["if they are ticks", "if they are capacities"])
    assert (found["left"]["Bo"], found["right_capacities"]) == ([["Oak", "Elm"]], {"Oak": 2})


@pytest.mark.parametrize("header", ["Name,School,Eins,Zwei", "Name,Course,Club,Other club"])
def test_a_word_for_places_is_no_evidence_beside_columns_that_share_other_names(saved, advised, header):
    assert (
        advised([saved(table(header, "Hill", "Dale", "Hill", "Hill"))], ["if it does not"])["left"] == WISHES
    )


def test_a_preference_that_names_no_place_is_left_out(saved):
    left = saved("Name,Dietary preference,Project preference\nAna,Vegan,Oak\nBo,Fish,Elm\n")
    with pytest.warns(SatmatchWarning, match="'Dietary preference'"):
        assert read_tables(left, saved(PLACES)).to_dict()["left"] == {"Ana": ["Oak"], "Bo": ["Elm"]}


@pytest.mark.parametrize("heading", ["Nickname", "Parent name"])
def test_another_name_does_not_displace_the_first_column(saved, converted, heading):
    assert (
        converted(saved(table(f"Wer,{heading},Choice 1,Choice 2", "Al", "Bea", "Cat", "Dot")))["left"]
        == WISHES
    )


def test_given_seats_a_lone_column_names_the_places(saved, converted):
    left = saved("Name,Eins\nAna,Oak\nBo,Elm\n")
    assert converted(left, "--capacities", 2)["left"] == {"Ana": ["Oak"], "Bo": ["Elm"]}
    assert "nothing shows" in converted(left)
    assert "nothing shows" in converted(saved("Name,Year group\nAna,7a\nBo,8a\n"), "--capacities", 2)


def test_rows_with_one_id_can_be_numbered_afresh(saved, advised):
    left = saved("Group,1st,2nd\n7,Oak,Elm\n8,Elm,Ash\n8,Ash,Oak\n")
    found = advised([left], ["if they are different people"])["left"]
    assert found == {"1": ["Oak", "Elm"], "2": ["Elm", "Ash"], "3": ["Ash", "Oak"]}


def test_a_count_in_a_heading_numbers_no_choice(saved, converted):
    left, right = saved("Name,Clubs (up to 2)\nAna,Elm\nBo,Oak\n"), saved("Paper_ID\nOak\nElm\nAsh\n")
    found = converted(left, "--right", right)
    assert (found["left"], list(found["right"])) == ({"Ana": ["Elm"], "Bo": ["Oak"]}, ["Oak", "Elm", "Ash"])


@pytest.mark.parametrize("right", [None, PLACES])
def test_an_equals_sign_in_a_ranking_is_a_tie(saved, right):
    left = saved("Name,Ranking\nAna,Oak = Elm > Ash\nBo,Ash > Elm > Oak\n")
    found = read_tables(left, right and saved(right)).to_dict()["left"]
    assert found == {"Ana": [["Oak", "Elm"], "Ash"], "Bo": ["Ash", "Elm", "Oak"]}


@pytest.mark.parametrize("mark", ["=", "=="])
def test_a_mark_inside_a_name_does_not_undo_a_tie(saved, mark):
    left = saved(f"Name,Ranking\nAna,Art/Design {mark} Elm > Ash\nBo,Ash > Elm > Art/Design\n")
    assert read_tables(left).to_dict()["left"]["Ana"] == [["Art/Design", "Elm"], "Ash"]


def test_a_count_in_a_heading_hides_no_ordinal(saved):
    left = saved("Name,2nd choice (out of 5),1st choice (out of 5)\nAna,Elm,Oak\nBo,Oak,Elm\n")
    assert read_tables(left).to_dict()["left"] == {"Ana": ["Oak", "Elm"], "Bo": ["Elm", "Oak"]}


def test_so_many_out_of_so_many_is_no_ordinal():
    assert (choice_number("Pick 2 out of 5"), choice_number("Choice 2 out of 3")) == (None, 2)


def test_an_arrow_in_a_ranking_is_no_tie(saved):
    left = saved("Name,Ranking\nAna,Oak => Elm => Ash\nBo,Ash => Elm => Oak\n")
    assert read_tables(left, saved(PLACES)).to_dict()["left"]["Ana"] == ["Oak", "Elm", "Ash"]


def test_teachers_may_be_the_people(saved):
    left = saved("Subject,Teacher name,Choice 1,Choice 2\nMaths,Ana,Elm,Oak\nArt,Bo,Oak,Elm\n")
    assert read_tables(left).left == ("Ana", "Bo")


def test_a_choice_stands_for_each_place_that_another_column_tells_apart(saved, advised):
    left, right = (
        saved("Name,1st\nAna,Oak\nBo,Elm\n"),
        saved("Club,Day,Seats\nOak,Mon,1\nOak,Tue,2\nElm,Mon,1\n"),
    )
    found = advised([left, "--right", right], ["if they are different places"])
    assert found["left"] == {"Ana": [["Oak Mon", "Oak Tue"]], "Bo": ["Elm Mon"]}


@pytest.mark.parametrize("lists", [[["Project 2"], ["Project 1"]], [["9:00", "10:30"], ["10:30", "9:00"]]])
def test_a_lone_column_s_cells_may_be_its_evidence(saved, converted, lists):
    left = saved("Name,Liste\nAna,{}\nBo,{}\n".format(*map(";".join, lists)))
    assert list(converted(left)["left"].values()) == lists
