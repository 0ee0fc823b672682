import json
import threading
from pathlib import Path

import pandas as pd
import pytest

import satmatch as sm
from satmatch.api import inputs
from satmatch.cli.main import run

EXAMPLES = Path(__file__).parents[2] / "examples"
MARRIAGE = str(EXAMPLES / "marriage.json")


@pytest.mark.parametrize("command", ["enumerate", "count", "reduce", "explain", "convert"])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".html"])
def test_text_is_never_written_under_a_table_s_name(command, suffix, tmp_path):
    assert run([command, MARRIAGE, "-o", str(tmp_path / f"out{suffix}")]) == 2
    assert not list(tmp_path.iterdir())


def test_an_unwritable_output_is_refused_before_solving(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert run(["solve", MARRIAGE, "-o", str(tmp_path / "file" / "out.json")]) == 2
    printed = capsys.readouterr()
    assert (printed.out, "cannot write" in printed.err) == ("", True)


def test_the_time_limit_covers_reading(monkeypatch, capsys):
    released = threading.Event()
    monkeypatch.setattr(inputs, "read", lambda *_: released.wait())
    assert run(["solve", MARRIAGE, "--time-limit", "0", "--json"]) == 4
    released.set()
    assert json.loads(capsys.readouterr().out)["status"] == "unknown"


def test_a_pair_may_be_named_right_first_where_that_is_clear(capsys):
    assert run(["solve", MARRIAGE, "--force", "Hal", "Ada", "--json", "-o", "-"]) == 0
    assert ["Ada", "Hal"] in json.loads(capsys.readouterr().out)["matching"]


def test_the_first_matching_with_ties_needs_no_formula():
    market = sm.read(EXAMPLES / "hospitals.txt")
    assert list(sm.enumerate_matchings(market, 1, max_clauses=0)) == [sm.solve(market).matching]


def test_natural_ways_to_give_a_matching_or_capacities():
    flat = sm.Instance.roommates({"a": ["b", "c"], "b": ["a"], "c": ["a"]})
    assert sm.check(flat, {"a": "b", "b": "a", "c": None}).stable and sm.check(flat, sm.solve(flat)).stable
    assert sm.explain(flat, "c").reasons[0].cause == "full"
    market = sm.Instance.two_sided(
        {"a": ["x"], "b": ["x"]}, {"x": ["a", "b"]}, right_capacities=pd.Series({"x": 2})
    )
    assert len(sm.solve(market).matching) == 2
