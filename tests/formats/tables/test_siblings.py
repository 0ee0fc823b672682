"""One small market, written down in the many ways that its owners might."""

import io
import json
from pathlib import Path

import openpyxl
import pytest

from satmatch import InputError
from satmatch.formats.tables import read_tables

WISHES = {"Ana": ["Oak", "Elm"], "Bo": ["Ash", "Oak"], "Cy": ["Elm", "Ash"], "Di": ["Oak", "Ash"]}
RANKINGS = {"Oak": ["Di", "Bo", "Ana"], "Elm": ["Cy", "Ana"], "Ash": ["Bo", "Di", "Cy"]}
SEATS = {"Oak": 2, "Ash": 3}  # and Elm's one, which an instance leaves out
PLACES = "Project,Capacity\nOak,2\nElm,1\nAsh,3\n"
RANKERS = "Oak,2,Di,Bo,Ana\nElm,1,Cy,Ana\nAsh,3,Bo,Di,Cy\n"
GRID = "Ana,1st,2nd,\nBo,2nd,,1st\nCy,,1st,2nd\nDi,1st,,2nd\n"


def rows(pattern):
    return "".join(
        pattern.format(*row, name=name, n=n) + "\n" for n, (name, row) in enumerate(WISHES.items())
    )


ROWS = rows("{name},{0},{1}")
PEOPLE = "Name,Choice 1,Choice 2\n" + ROWS


@pytest.fixture
def saved(tmp_path):
    """Saves each text as a CSV file, or a dictionary of texts as a workbook, and gives the flags for them."""

    def save(*tables):
        flags = []
        for side, table in zip(("left", "right"), tables, strict=False):
            path = tmp_path / f"{side}.{'csv' if isinstance(table, str) else 'xlsx'}"
            if isinstance(table, str):
                path.write_text(table, encoding="utf-8")
            else:
                book = openpyxl.Workbook(write_only=True)
                for title, text in table.items():
                    sheet = book.create_sheet(title)
                    for line in text.splitlines():
                        sheet.append(line.split(","))
                book.save(path)
            flags += [f"--{side}", path]
        return flags

    return save


@pytest.mark.parametrize(
    "table",
    [
        "Vorname,1. Wahl,2. Wahl\n" + ROWS,
        "Étudiant,Premier choix,Deuxième choix\n" + ROWS,
        "Nom,Vœu 1,Vœu 2\n" + ROWS,
        "Nome,1ª opção,2ª opção\n" + ROWS,
        "ФИО,Первый выбор,Второй выбор\n" + ROWS,
        "姓名,第一志愿,第二志愿\n" + ROWS,
        "Öğrenci,1. Tercih,2. Tercih\n" + ROWS,
        "Name,Zweitwunsch,Erstwunsch\n" + rows("{name},{1},{0}"),
        "Aikaleima,Nimi,Toive 1,Toive 2\n" + rows("1.2.2025 10:0{n},{name},{0},{1}"),
        "Name,Wähle [Oak],Wähle [Elm],Wähle [Ash]\n"
        + GRID.replace("1st", "1. Wahl").replace("2nd", "2. Wahl"),
        "ID,Start time,Completion time,Email,Name,Name2,Order these\n"
        + rows("{n},,,anonymous,,{name},{0};{1};"),
        "Name,Junior clubs,Senior clubs\nAna,Oak;Elm,\nBo,,Ash;Oak\nCy,Elm;Ash,\nDi,,Oak;Ash\n",
        "Name,Oak,Elm,Ash\n" + GRID + "Average,1.3,1.5,1.7\n",
        "Name,Oak,Elm,Ash\n" + GRID.replace(",,", ",Conflict,"),
        PEOPLE.replace("Ana", "e.g. Jane Doe,Oak,Ash\nAna").replace("Cy", "; late\n-- later\nCy"),
        "| Name | 1st | 2nd |\n|---|---|---|\n" + rows("| {name} | {0} | {1} |"),
        "Name,Choice 1,Choice 2,,Team,Size\n" + rows("{name},{0},{1},,Red,4"),
        rows("{name}: {0} > {1}"),
        rows("{name} -> {0}, {1}"),
    ],
)
def test_a_lone_table(converted, saved, table):
    assert converted(*saved(table))["left"] == WISHES


@pytest.mark.parametrize(
    "tables",
    [
        [PEOPLE, PLACES.replace("Project,Capacity", "Kurs,Plätze")],
        [PEOPLE, PLACES.replace("Capacity", "Num_students")],
        [PEOPLE, "Project,How many students can you take?,1st,2nd,3rd\n" + RANKERS],
        [PEOPLE, "Teacher,Workshop A,Seats A,Workshop B,Seats B\nX,Oak,2,Elm,1\nY,Ash,3,,\n"],
        ["Name,1st,2nd\n" + rows("{name},{0} - the {0} trees,{1} - the {1} trees"), PLACES],
        ["Name,Oak,Elm,Ash\nCapacity,2,1,3\n" + GRID],
        ["Name,Oak,Elm,Ash\n" + GRID + "Max places,2,1,3\n"],
        ["Name,Oak,Elm,Ash,Remarks\nCapacity,2,1,3,ask first\n" + GRID],
        [PEOPLE + "\n" + PLACES],
        [
            "Name,1st,2nd,,Project,Seats\nAna,Oak,Elm,,Oak,2\nBo,Ash,Oak,,Elm,1\nCy,Elm,Ash,,Ash,3\nDi,Oak,Ash\n"
        ],
        [{"Sheet1": PLACES, "Sheet2": PEOPLE}],
        [{"Students": "Name,Email\n" + rows("{name},{n}@example.org"), "Projects": PLACES, "Wishes": PEOPLE}],
        [{"Read me": "Fill it in", "Pupils": PEOPLE, "Tutors": PLACES.replace("Project", "Tutor")}],
    ],
)
def test_where_the_capacities_are(converted, saved, tables):
    data = converted(*saved(*tables))
    assert (data["left"], data["right_capacities"]) == (WISHES, SEATS)


@pytest.mark.parametrize(
    ("tables", "answer"),
    [
        (["Name,Favourite,Runner-up,Don't want\n" + rows("{name},{0},{1},Elm"), PLACES], "if it is not"),
        (
            [
                "Name,Class,Oak,Elm,Ash\n"
                + "".join(row.replace(",", ",2,", 1) for row in GRID.splitlines(True))
            ],
            "if it is none",
        ),
        (["Name,Oak,Elm,Ash\n" + GRID.replace("1st", "Gold").replace("2nd", "Silver")], "with the words"),
        (
            ["Name,Lundi 1,Lundi 2,Mardi 1,Mardi 2\n" + rows("{name},{0},{1},{1},{0}")],
            "to allocate by 'Lundi",
        ),
    ],
)
def test_a_question_leads_to_the_lists(advised, saved, tables, answer):
    assert advised(saved(*tables), [answer])["left"] == WISHES


def test_a_branch_with_places_of_its_own_is_not_dropped(advised, saved):
    table = "Name,1st choice,2nd choice,Best lab,Other lab\nAna,Oak,Elm,,\nBo,,,Zinc,Neon\n"
    data = advised(saved(table), ["if those are choices"])
    assert data["left"] == {"Ana": ["Oak", "Elm"], "Bo": ["Zinc", "Neon"]}


def test_numbers_that_would_seat_everyone_are_asked_about(advised, converted, saved):
    data = advised(saved(PEOPLE, "Project,n,1st,2nd,3rd\n" + RANKERS), ["if they are capacities"])
    assert (data["right"], data["right_capacities"]) == (RANKINGS, SEATS)
    assert "right_capacities" not in converted(*saved(PEOPLE, "Project,Floor,1st,2nd,3rd\n" + RANKERS))


def test_a_capacity_does_not_pass_for_a_numbered_person(advised, converted, saved):
    people, lists = (
        "1,2,1\n2,3,2\n3,1,3\n4,2,3\n",
        {"1": ["3", "1"], "2": ["4", "2", "1"], "3": ["2", "4", "3"]},
    )
    data = advised(saved(people, "1,2,3,1\n2,1,4,2,1\n3,3,2,4,3\n"), ["if they are capacities"])
    assert (data["right"], data["right_capacities"]) == (lists, {"1": 2, "3": 3})
    assert converted(*saved(people, "1,3,1\n2,4,2,1\n3,2,4,3\n"))["right"] == lists


def test_two_labels_for_one_name_are_not_merged(converted, saved):
    message = converted(*saved("Name,1st,2nd\nAna,Oak (Mon),Elm\nBo,Oak (Tue),Ash\n", PLACES))
    assert "'Oak (Mon)' is not among the places" in message


def test_two_parts_of_a_name_and_a_surname_that_is_a_word(converted, saved):
    table = "Horodateur,Nom,Prénom,Choix 1,Choix 2\n" + rows("1/2/2025 10:0{n},Roy,{name},{0},{1}")
    assert converted(*saved(table))["left"] == {f"{name} Roy": row for name, row in WISHES.items()}
    data = converted(*saved("Eva Wahl,Oak,Elm\nBo,Elm,Oak\n", "Oak,Eva Wahl,Bo\nElm,Bo,Eva Wahl\n"))
    assert data["right"] == {"Oak": ["Eva Wahl", "Bo"], "Elm": ["Bo", "Eva Wahl"]}


def test_nameless_lists_that_count_from_zero(converted, saved):
    words = ["--left-as", "choices,no-names", "--right-as", "choices,no-names"]
    data = converted(*saved("1,0,2\n1,2,0\n0,1,2\n", "0,1,2\n2,1,0\n0,2,1\n"), *words)
    assert (data["left"]["0"], data["right"]["2"]) == (["1", "0", "2"], ["0", "2", "1"])


def test_rankings_show_which_way_a_matrix_runs(advised, saved):
    data = advised(saved(",Oak,Elm,Ash\nAna,1,2,3\nBo,1,3,2\n"), ["if lower is better"])
    assert data["left"] == {"Ana": ["Oak", "Elm", "Ash"], "Bo": ["Oak", "Ash", "Elm"]}


def test_a_json_dictionary_for_each_table(tmp_path):
    paths = [Path(tmp_path, f"{name}.json") for name in "abc"]
    for path, data in zip(paths, (WISHES, RANKINGS, {**SEATS, "Elm": 1}), strict=True):
        path.write_text(json.dumps(data))
    assert read_tables(*paths).to_dict() == {"left": WISHES, "right": RANKINGS, "right_capacities": SEATS}
    paths[0].write_text(json.dumps({"left": WISHES}))
    with pytest.raises(InputError, match="give an instance as FILE"):
        read_tables(*paths)


@pytest.mark.parametrize(
    "pattern",
    [
        "2\nA B\nX Y\n{}{}",
        "A\nB\nX\nY\n{}{}",
        "Men:\n{}Women:\n{}",
        "What the men want\n{}What the women want\n{}",
        "[one]\n{}\n[two]\n{}",
        "== Side A ==\n{}== Side B ==\n{}",
    ],
)
def test_named_rows_under_a_roster_or_headings(converted, tmp_path, pattern):
    (tmp_path / "market.txt").write_text(pattern.format("A X Y\nB Y X\n", "X B A\nY A B\n"))
    data = converted(tmp_path / "market.txt")
    assert data["left"] == {"A": ["X", "Y"], "B": ["Y", "X"]}
    assert data["right"] == {"X": ["B", "A"], "Y": ["A", "B"]}


def test_json_places_that_hold_their_capacity(converted, tmp_path):
    schools = {name: {"prefs": row, "seats": SEATS.get(name, 1)} for name, row in RANKINGS.items()}
    (tmp_path / "market.json").write_text(json.dumps({"students": WISHES, "schools": schools}))
    data = converted(tmp_path / "market.json")
    assert (data["left"], data["right"], data["right_capacities"]) == (WISHES, RANKINGS, SEATS)


@pytest.mark.parametrize(
    "pattern", ["{}\n{}", "3\n{}3\n{}", "3\nMen\n{}Women\n{}", "Group 1:\n{}Group 2:\n{}"]
)
def test_lists_with_no_ids(converted, tmp_path, pattern):
    (tmp_path / "market.txt").write_text(pattern.format("1 2 3\n2 3 1\n2 1 3\n", "3 2 1\n1 2 3\n1 3 2\n"))
    data = converted(tmp_path / "market.txt")
    assert (data["left"]["3"], data["right"]["1"]) == (["2", "1", "3"], ["3", "2", "1"])


@pytest.mark.parametrize("switch", ["lottery", "keep_last", "ignore_unknown"])
def test_text_is_no_switch(saved, switch):
    with pytest.raises(InputError, match=f"{switch} is True or False"):
        read_tables(saved(PEOPLE)[1], **{switch: "False"})


@pytest.mark.parametrize("comment", ["// one, and one", "# one, and one\n# more"])
def test_a_comment_does_not_make_a_table_of_standard_input(converted, monkeypatch, comment):
    text = f"{comment}\n1 1\nAna: Oak\nOak: Ana\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    data = converted("-")
    assert (data["left"], data["right"]) == ({"Ana": ["Oak"]}, {"Oak": ["Ana"]})
