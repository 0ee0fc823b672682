"""The table of options, and those whom it serves."""

import dataclasses

import pytest

import satmatch as sm
from satmatch.cli.main import run, satmatch
from satmatch.formats.tables.request import TableRequest
from satmatch.options.reading import READING
from satmatch.options.table import OPTIONS, PLAN_OPTIONS


def test_the_reading_options_are_the_readers():
    assert READING.keys() - {"format"} == {field.name for field in dataclasses.fields(TableRequest)}


def test_solve_has_a_flag_for_every_option():
    flags = {flag for parameter in satmatch.get_command(None, "solve").params for flag in parameter.opts}
    assert {option.flag for option in OPTIONS.values()} <= flags


def test_a_plan_starts_no_program():
    assert "solver_command" in OPTIONS.keys() - PLAN_OPTIONS.keys()


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("stability", "firm", "unknown stability 'firm'"),
        ("size", -1, "size must be a whole number, 0 or more"),
        ("seed", True, "seed must be a whole number"),
        ("time_limit", float("nan"), "the time limit must be a number of seconds"),
        ("exact", "yes", "exact is True or False"),
        ("force", ["Ana", "North"], "force must be a list of pairs"),
        ("objective", [1], "objective must be text"),
        ("scores", ["one.csv"], "the paths of two files"),
    ],
)
def test_a_value_that_does_not_fit(name, value, cause):
    with pytest.raises(sm.InputError, match=cause):
        OPTIONS[name].checked(value)


def test_a_column_needs_its_role(capsys):
    assert run(["solve", "a.csv", "--column", "x"]) == 2
    assert "--column takes HEADING=ROLE" in capsys.readouterr().err
