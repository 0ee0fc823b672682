"""Tables that look unusual but settle their own reading, and the options that say what an owner means."""

import pytest

from satmatch import InputError, Instance, SatmatchWarning
from satmatch.formats.tables import read_tables
from tests.formats.resaving import workbook

PLACES = "Project,Seats\nOak,2\nElm,1\nAsh,1\n"
WISHES = {"Ana": ["Oak", "Elm"], "Bo": ["Ash", "Oak"], "Cy": ["Elm", "Ash"]}
ROWS = "Ana,Oak,Elm\nBo,Ash,Oak\nCy,Elm,Ash\n"
RANKS = "Ana,1,2,\nBo,2,,1\nCy,,1,2\n"
QUALTRICS = "Start Date,Response Type,Progress,Finished,Your name,Order - Oak,Order - Elm,Order - Ash\n"
QUALTRICS_ROWS = "".join(f"May,IP Address,100,True,{row}\n" for row in RANKS.split())
LEFTS = {
    "branches of choices": (
        "Name,Art 1st choice,Art 2nd choice,Lab 2nd choice,Lab 1st choice\n"
        "Ana,Oak,Elm,,\nBo,,,Oak,Ash\nCy,Elm,Ash,,\n"
    ),
    "branches with the same headings": "Name,1st,2nd,1st,2nd\nAna,Oak,Elm,,\nBo,,,Ash,Oak\nCy,Elm,Ash,,\n",
    "branches of grids": ("Name,A [Oak],A [Elm],B [Oak],B [Elm],B [Ash]\nAna,1,2,,,\nBo,,,2,,1\nCy,,,,1,2\n"),
    "yes and no beside choices": (
        "Name,Veg?,Car?,Option 1,Option 2\nAna,Yes,No,Oak,Elm\nBo,No,No,Ash,Oak\nCy,Yes,Yes,Elm,Ash\n"
    ),
    "comments": "# by hand, on Monday, twice\n# name,rank1,rank2\n" + ROWS + "#Di,Oak,Ash\n// the end\n",
    "spaces": "name choice1 choice2\n" + ROWS.replace(",", " "),
    "aligned": "Name   First choice   Second choice\nAna    Oak            Elm\nBo     Ash            Oak\n"
    "Cy     Elm            Ash\n",
    "a count, then spaces": "3\nAna: Oak Elm\nBo: Ash Oak\nCy: Elm Ash\n",
    "a colon, then commas": "Ana:Oak, Elm\nBo:Ash, Oak\nCy:Elm, Ash\n",
    "a space, then commas": "Ana Oak,Elm\nBo Ash,Oak\nCy Elm,Ash\n",
    "commas in one cell": 'Name,Preferences\nAna,"Oak, Elm"\nBo,"Ash, Oak"\nCy,"Elm, Ash"\n',
    "printed lists": "Name,Preferences\n" + "".join(f'{name},"{row}"\n' for name, row in WISHES.items()),
    "two header rows": "Name,Preferences,\n,1st,2nd\n" + ROWS,
    "a grid under two header rows": "Name,Rank the projects,,\n,Oak,Elm,Ash\n" + RANKS,
    "Qualtrics, two header rows": "StartDate,Status,Progress,Finished,Q1,Q2_1,Q2_2,Q2_3\n"
    + QUALTRICS
    + QUALTRICS_ROWS,
    "Qualtrics, with a preview": QUALTRICS + "May,Survey Preview,100,True,test,1,2,3\n" + QUALTRICS_ROWS,
    "the rankers' heading is unknown": (
        "faculty,course,rank\nAna,Oak,1\nAna,Elm,2\nBo,Ash,1\nBo,Oak,2\nCy,Elm,1\nCy,Ash,2\n"
    ),
    "an address, then scores": "Date,Username,Oak,Elm,Ash\nMay,Ana,.9,.2,\nMay,Bo,.1,,.3\nMay,Cy,,.7,.2\n",
}
WITH_PLACES = {
    "labelled headings": "name,rank_Oak,rank_Elm,rank_Ash\n" + RANKS,
    "a grid about something else": (
        "Name,Rank [Oak],Rank [Elm],Rank [Ash],Skill [C],Skill [R]\n" + RANKS.replace("\n", ",1,2\n")
    ),
    "choices of something else": "Name,Project choice 1,Project choice 2,Friend choice 1\n"
    + ROWS.replace("\n", ",Di\n"),
}


def lists(instance, side="left"):
    return instance.to_dict()[side]


@pytest.mark.parametrize("kind", LEFTS | WITH_PLACES)
def test_a_kind_is_read_with_its_places(saved, kind):
    assert lists(read_tables(saved((LEFTS | WITH_PLACES)[kind]), saved(PLACES))) == WISHES


@pytest.mark.parametrize("kind", LEFTS)
def test_a_kind_is_read_alone(saved, kind):
    said = "no-header" if kind.startswith(("a count", "a colon", "a space")) else None
    assert lists(read_tables(saved(LEFTS[kind]), left_as=said)) == WISHES


@pytest.mark.parametrize(
    "right",
    [
        "Oak,2\nElm,1\nAsh,1\n",
        "2,Oak\n1,Elm\n1,Ash\n",
        "Seats,Workshop\n2,Oak\n1,Elm\n1,Ash\n",
        "project seats\nOak 2\nElm 1\nAsh 1\n",
        "Tutor,Project 1,Seats 1,Project 2,Seats 2\nLee,Oak,2,Elm,1\nRay,Ash,1,,\n",
    ],
)
@pytest.mark.parametrize("part", ["right", "capacities"])
def test_kinds_of_capacities(saved, right, part):
    found = read_tables(saved("Name,1st,2nd\n" + ROWS), **{part: saved(right)})
    assert (found.right, lists(found, "right_capacities")) == (("Oak", "Elm", "Ash"), {"Oak": 2})


def test_an_error_in_a_later_block_names_its_own_column(saved):
    right = saved("Tutor,Project 1,Seats,Project 2,Seats\nLee,Oak,2,Elm,1.5\nRay,Ash,1,,\n")
    with pytest.raises(InputError, match="row 2, column E: a capacity"):
        read_tables(saved("Name,1st,2nd\n" + ROWS), right)


def test_spaces_and_marks_inside_names_stay(saved):
    left = saved('Name,Choice 1\n"Lee, Ana",Old Oak\n#2,"Elm, north side"\n')
    found = read_tables(left, saved('Old Oak\n"Elm, north side"\nTall Ash\n'))
    assert lists(found) == lists(read_tables(left)) == {"Lee, Ana": ["Old Oak"], "#2": ["Elm, north side"]}
    dashed = saved("Name,Lab - Monday,Lab - Friday\nAna,0.5,0.7\n")
    assert lists(read_tables(dashed)) == {"Ana": ["Lab - Friday", "Lab - Monday"]}


def test_rows_that_order_the_same_words_have_no_names(saved):
    found = read_tables(saved("Oak,Elm,Ash\nElm,Oak,Ash\nOak,Ash,Elm\n"))
    assert lists(found) == {
        "1": ["Oak", "Elm", "Ash"],
        "2": ["Elm", "Oak", "Ash"],
        "3": ["Oak", "Ash", "Elm"],
    }


def test_first_and_last_are_a_name(saved):
    assert lists(read_tables(saved("First,Last,1st,2nd\nAna,Lee,Oak,Elm\n"))) == {"Ana Lee": ["Oak", "Elm"]}


def test_a_scale_needs_every_word_but_a_plain_refusal(saved):
    left = saved("Name,Oak,Elm,Ash\nAna,fine,Keen,Conflict\nBo,Keen,Meh,Keen\n")
    with pytest.raises(InputError, match="'Meh'"):
        read_tables(left, scale="Keen,Fine")
    expected = {"Ana": ["Elm", "Oak"], "Bo": [["Oak", "Ash"]]}
    assert lists(read_tables(left, scale=["Keen", "Fine"], unacceptable="meh")) == expected


@pytest.mark.parametrize(
    ("table", "scale", "message"),
    [
        (
            "Name,Oak,Elm,Ash\nAna,Keen.,Fine,No\nBo,Keen.,Keen,Fine\nCy,No,Fine,Keen\n",
            "Keen,Fine",
            "'Keen.'",
        ),
        ("Name,Available\nAna,Yes\nBo,No\nCy,Yes\n", None, "'no' would become a place"),
        ("Name,Choice 1\nAna,Oak.\nBo,Oak\n", None, "would be two places"),
        ("Name,1st,2nd,3rd\nAna,Oak,Elm,Ash\nBo,Fir,Yew,Bay\nOak:2,Ana,Bo,\n", None, "a person and a place"),
    ],
)
def test_with_no_table_of_places_a_stray_word_stops_the_reading(saved, table, scale, message):
    with pytest.raises(InputError, match=message):
        read_tables(saved(table), scale=scale, left_as="rows")


def test_unlisted_left_places_everyone_but_keeps_refusals(saved):
    left = saved("Name,Oak,Elm,Ash\nAna,0.5,-9.0,\nBo,,,\n")
    found = read_tables(left, saved(PLACES), unacceptable=-9, unlisted="left")
    assert lists(found) == {"Ana": ["Oak", "Ash"], "Bo": [["Oak", "Elm", "Ash"]]}
    assert lists(found, "right") == {"Oak": [["Ana", "Bo"]], "Elm": ["Bo"], "Ash": [["Ana", "Bo"]]}


def test_a_master_list_breaks_the_tie_of_the_unlisted(saved):
    left = saved("Name,Rank,Choice 1\nAna,3,Oak\nBo,2,Oak\nCy,1,Oak\nDi,4,Oak\n")
    right = saved("Club,Rank [Ana],Rank [Bo],Rank [Cy],Rank [Di]\nOak,1,,,no\n")
    found = read_tables(left, right, unlisted="right", master="Rank", unacceptable="no")
    assert lists(found, "right") == {"Oak": ["Ana", "Cy", "Bo"]}


def test_unlisted_with_lecturers_and_roommates(saved):
    left, projects = saved("Name,Choice 1\nAna,Oak\nBo,\n"), saved("Project,Supervisor\nOak,Lee\nElm,Lee\n")
    found = read_tables(left, projects, lecturers=saved("Name,Capacity,1st\nLee,2,Bo\n"), unlisted="both")
    wishes = {"Ana": ["Oak", "Elm"], "Bo": [["Oak", "Elm"]]}
    assert found == Instance.student_project(wishes, {"Oak": "Lee", "Elm": "Lee"}, {"Lee": ["Bo", "Ana"]})
    rooms = read_tables(saved("Name,Choice 1\nAna,Bo\nBo,Cy\nCy,\n"), unlisted="both")
    assert lists(rooms, "agents") == {"Ana": ["Bo", "Cy"], "Bo": ["Cy", "Ana"], "Cy": [["Ana", "Bo"]]}


def test_a_place_that_lists_no_applicant_is_a_warning(saved):
    with pytest.warns(SatmatchWarning) as caught:
        read_tables(saved("Name,1st,2nd\nAna,Oak,Elm\n"), saved("Club,Choice 1\nOak,Ana\nElm,\n"))
    assert any("'Elm', listed none" in str(each.message) for each in caught)


@pytest.mark.parametrize("key", ["B", "right:B", "right:b-b", "clubs.csv:B"])
def test_a_column_by_its_letter(saved, key):
    left, right = (
        saved("Name,1st,2nd\n" + ROWS),
        saved("Oak,2,Bo,Ana\nElm,1,Ana,Cy\nAsh,1,Cy,Bo\n", "clubs.csv"),
    )
    assert lists(read_tables(left, right, columns={key: "capacity"}), "right_capacities") == {"Oak": 2}


def test_a_letter_that_two_headed_tables_have_must_name_its_table(saved):
    with pytest.raises(InputError, match='"left:B=ignore" or --column "right:B=ignore"'):
        read_tables(saved("Name,1st,2nd\n" + ROWS), saved(PLACES), columns={"B": "ignore"})


def test_a_sheet_of_places_beside_one_of_their_lists(saved):
    ranking = "Project,1st,2nd\nOak,Bo,Ana\nElm,Ana,Cy\nAsh,Cy,Bo\n"
    sheets = {"Projects": PLACES, "Project preferences": ranking, "Students": "Name,1st,2nd\n" + ROWS}
    found = read_tables(saved(workbook(sheets), "book.xlsx"))
    assert (lists(found, "right")["Oak"], lists(found, "right_capacities")) == (["Bo", "Ana"], {"Oak": 2})


def test_details_follow_the_people_into_the_instance_s_order(saved):
    left = "Pupil name,Email,Partner,1st,2nd\nAna,a@example.org,Cy,Oak,Elm\nBo,b@example.org,,Ash,\n"
    left += "Cy,,Ana,Oak,Ash\n"
    found = read_tables(saved(left), saved(PLACES))
    assert found.left == ("Bo", "Ana", "Cy")
    emails, details = ("b@example.org", "a@example.org", ""), found.details
    assert (details.left_heading, details.right_heading) == ("Pupil", "Project")
    assert details.columns == {"Email": emails} and details.people["email"].cells == emails


def test_details_of_a_long_table_are_about_people(saved):
    left = "Name,Year,Club,Rank,Note\nAna,7,Oak,1,near\nAna,7,Elm,2,far\nBo,8,Oak,1,\nBo,8,Ash,2,\n"
    details = read_tables(saved(left), saved(PLACES)).details
    assert details.columns == {"Year": ("7", "8")} and list(details.people) == ["Name", "Year"]
