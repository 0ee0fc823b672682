"""`inspect`, and the reading as data."""

import json
from pathlib import Path

from satmatch import write
from satmatch.cli.main import run
from satmatch.formats.tables import read_tables
from satmatch.formats.tables.market import inspect_tables
from satmatch.formats.tables.questions import with_edits

HERE = Path(__file__).parent
MATRIX = "Name,Email,Oak,Elm\nAna,a@example.org,1,2\nBo,b@example.org,2,1\n"


def roles(reading):
    return [column["role"] for column in reading["sheets"][0]["columns"]]


def test_version_1(monkeypatch, capsys):
    monkeypatch.chdir(HERE / "cases/comment-rows-are-people")
    assert run(["inspect", "wishes.csv", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == json.loads((HERE / "inspect-1.json").read_text())


def test_an_open_question_has_a_reading_and_answers_that_settle_it(saved):
    options = {"left": saved(MATRIX)}
    found = inspect_tables(**options)
    reading = json.loads(json.dumps(found.reading.to_dict()))
    assert found.instance is None and not reading["ready"]
    assert roles(reading) == ["name", "ignore", "option", "option"]
    ((ranks, scores),) = [question["answers"] for question in reading["questions"]]
    for answer, first in ((ranks, "Oak"), (scores, "Elm")):
        settled = inspect_tables(**with_edits(options, answer["options"]))
        assert settled.instance == read_tables(**with_edits(options, answer["options"]))
        assert settled.reading.first_lists["left"][0]["list"][0] == [first]


def test_a_role_is_changed_by_its_column_s_key(saved):
    options = {"left": saved(MATRIX), "left_as": "ranks"}
    email = inspect_tables(**options).reading.sheets[0]["columns"][1]
    found = inspect_tables(**with_edits(options, {"columns": {email["key"]: "name"}}))
    assert roles(found.reading.to_dict()) == ["ignore", "name", "option", "option"]
    assert found.instance.left == ("a@example.org", "b@example.org")


def test_a_fault_is_a_question_with_no_answers(saved, tmp_path):
    reading = inspect_tables(
        left=saved("Name,1st\nAna,Oak\n"), right=saved("Club,Seats\nOak,1.5\n")
    ).reading.to_dict()
    assert [(each["place"], each["answers"]) for each in reading["questions"]] == [("row 2, column B", [])]
    assert roles(reading) == ["name", "choice"]
    assert (
        "cannot read" in inspect_tables(left=tmp_path / "none.csv").reading.to_dict()["questions"][0]["text"]
    )


def test_every_ignored_column_is_shown_with_the_question(saved, capsys):
    extras = [f"Note {letter}" for letter in "abcdefghijkl"]
    left = saved(f"Name,Oak,Elm,{','.join(extras)}\nAna,1,2{',hi' * 12}\n")
    assert run(["inspect", str(left)]) == 2
    shown = capsys.readouterr().out
    assert all(text in shown for text in (*extras, "Open question", "--left-as ranks  if lower is better"))


def test_an_instance_file(saved, tmp_path, capsys):
    write(read_tables(saved(MATRIX), left_as="scores"), path := tmp_path / "market.json")
    assert run(["inspect", str(path)]) == 0
    shown = capsys.readouterr().out
    assert all(text in shown for text in ("Format: json", "Ana: Elm > Oak", "Oak: Ana = Bo", "pairs: 4"))
