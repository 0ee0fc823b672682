"""Each folder in `cases` holds small files of a kind that people bring, and parts of the right instance."""

import json
import re
import tomllib
from pathlib import Path

import pytest

from satmatch.cli.main import run

CASES = Path(__file__).parent / "cases"
# What the owner would answer, where the files do not settle the reading.
ANSWERS = {
    "bare-matrix-columns": ["if it holds first choices", "if it holds first choices"],
    "extra-name-columns-as-lists": ["if these are not"],
    "forms-other-question-is-first-choice": ["if it does not"],
    "misspelt-choice-heading": ["if it is one"],
    "tick-boxes-ranked": ["if they are ticks"],
    "headless-capacity-column": ["if they are how many", "if they are capacities"],
    "word-grid": ["if that is their order"],
    "workbook-preference-sheet": ["if it ranks the people", "if lower is better"],
}
UNREADABLE = {
    "formula-not-calculated",
    "several-rounds-joined",
    "dislikes-read-as-choices",
    "namesakes-in-different-classes",
}
READABLE = sorted({folder.name for folder in CASES.iterdir()} - UNREADABLE)


def case(name, monkeypatch):
    monkeypatch.chdir(CASES / name)
    return json.loads(Path("case.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", READABLE)
def test_a_case_gives_its_instance(name, monkeypatch, advised):
    given = case(name, monkeypatch)
    found = advised(given["arguments"], ANSWERS.get(name, []))
    for key, rows in given["instance"].items():
        assert found[key] == rows


@pytest.mark.parametrize("name", READABLE)
def test_the_proposed_plan_gives_the_same_instance_as_the_flags(
    name, monkeypatch, answered, converted, tmp_path
):
    arguments = answered(case(name, monkeypatch)["arguments"], ANSWERS.get(name, []))
    assert run(["plan", *arguments, "-o", str(plan := tmp_path / "plan.toml")]) == 0
    assert "QUESTION" not in plan.read_text(encoding="utf-8")
    assert converted(plan) == converted(*arguments)


@pytest.mark.parametrize("name", sorted(UNREADABLE | ANSWERS.keys()))
def test_a_plan_is_proposed_while_questions_are_open(name, monkeypatch, capsys):
    assert run(["plan", *case(name, monkeypatch)["arguments"]]) == 0
    text = capsys.readouterr().out
    assert (
        re.search("^# (QUESTION|PROBLEM): ", text, re.MULTILINE) and "name" in tomllib.loads(text)["people"]
    )


def test_namesakes_are_told_apart_by_another_column(monkeypatch, advised):
    arguments = case("namesakes-in-different-classes", monkeypatch)["arguments"]
    assert list(advised(arguments, ["if they are different"])["left"])[:2] == ["Ila Fern 4A", "Ila Fern 5B"]


def test_an_uncalculated_capacity_is_never_zero(monkeypatch, converted, saved):
    arguments = case("formula-not-calculated", monkeypatch)["arguments"]
    assert "row 2, column B: this formula was never calculated" in converted(*arguments)
    seats = saved("Project,Seats\nNorth,2\nSouth,1\n")
    assert converted(*arguments, "--capacities", seats)["right_capacities"] == {"North": 2}


@pytest.mark.parametrize(
    ("question", "expected"), [("Morning", ["Kayak", "Clay"]), ("Evening", ["Chess", "Kayak"])]
)
def test_rounds_are_allocated_one_at_a_time(monkeypatch, advised, question, expected):
    arguments = case("several-rounds-joined", monkeypatch)["arguments"]
    assert advised(arguments, [f"to allocate by '{question}"])["left"]["Ila"] == expected
