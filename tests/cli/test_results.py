"""What the commands print about a result, and what they advise."""

import csv
import json
import threading
from dataclasses import replace

import pytest

import satmatch as sm
from satmatch.cli import results
from satmatch.deadline import Deadline
from satmatch.formats.report import summary
from tests.formats.made_results import result_of

# Stability gives a the seat at x, and leaves b out.
TIGHT = {"left": {"a": ["x", "y"], "b": ["x"]}, "right": {"x": ["a", "b"], "y": ["a"]}}


@pytest.fixture
def market(tmp_path):
    def save(data):
        (tmp_path / "market.json").write_text(json.dumps(data))
        return tmp_path / "market.json"

    return save


def test_no_stability_places_people_and_is_not_called_stable(satmatch, market, tmp_path):
    path, saved = market(TIGHT), tmp_path / "result.json"
    outcome = satmatch("solve", path, "--stability none -o", saved)
    assert outcome.out.startswith("optimal: 2 pairs, not stable (1 blocking pair, which --stability none")
    assert json.loads(saved.read_text())["stable"] is False
    checked = satmatch("check", path, saved, "--stability none --json")
    assert (checked.code, checked.data["valid"], checked.data["stable"]) == (0, True, False)
    assert satmatch("check", path, saved).code == 3
    assert satmatch("explain", path, "a --stability none --matching", saved).code == 0
    assert satmatch("count", path, "--stability none").out == "5\n"


def test_rotations_need_a_stability(satmatch, market):
    assert satmatch("rotations", market(TIGHT), "--stability none").code == 2


def test_ranks_alone_place_no_one_and_the_advice_says_why(satmatch, market):
    outcome = satmatch("solve", market(TIGHT), "--stability none --objective left-optimal --json")
    assert outcome.data["matching"] == [] and "put max-size first" in outcome.err


def test_no_stability_is_offered_only_where_it_helps(satmatch, market):
    helps, does_not = (satmatch("solve", market(TIGHT), f"--size {size}").err for size in (2, 3))
    assert "with --stability none there is a matching" in helps
    assert "even with --stability none" in does_not and "--almost-stable" not in does_not


def test_the_search_for_advice_keeps_to_the_deadline(capsys):
    result = sm.solve(sm.Instance.two_sided(**TIGHT), size=2)
    assert results.deliver(result, False, None, None, Deadline(0)) == 3
    advice = capsys.readouterr().err
    assert "says what conflicts" in advice and "--stability none" not in advice


def test_solve_gives_that_search_only_what_is_left_of_the_limit(satmatch, market, monkeypatch):
    left = []
    monkeypatch.setattr(results, "_ways_out", lambda _, deadline: left.append(deadline.remaining()) or ())
    assert satmatch("solve", market(TIGHT), "--size 2 --time-limit 600").code == 3
    assert len(left) == 1 and left[0] < 600


def test_max_size_is_offered_only_where_it_may_help(satmatch, market):
    tied = {"left": {"a": [["x", "y"]], "b": ["x"]}, "right": {"x": [["a", "b"]], "y": ["a"]}}
    assert "max-size may place more" in satmatch("solve", market(tied)).err
    assert satmatch("solve", market(tied), "--objective max-size").err == ""
    assert satmatch("solve", market(TIGHT)).err == ""


def test_a_second_round_lists_who_moved(satmatch, market, tmp_path):
    first, second = tmp_path / "first.xlsx", tmp_path / "second.csv"
    satmatch("solve", market(TIGHT), "-o", first)
    path = market({"left": {**TIGHT["left"], "c": ["x"]}, "right": {"x": ["c", "a", "b"], "y": ["a"]}})
    outcome = satmatch("solve", path, "--previous", first, "-o", second)
    assert "min-changes: 1 (proved best)\nmoved: a, from x to y\n" in outcome.out
    moved_from = {row["left"]: row["moved_from"] for row in csv.DictReader(second.read_text().splitlines())}
    assert moved_from == {"a": "x", "b": "", "c": ""}
    assert satmatch("check", path, second, "--json --previous", first).data["values"]["min-changes"] == 1
    assert "will not be overwritten" in satmatch("solve", path, "--previous", first, "-o", first).err
    assert "put min-changes in" in satmatch("solve", path, "--objective max-size --previous", first).err
    assert "needs --previous" in satmatch("solve", path, "--objective min-changes").err


def test_a_file_that_is_no_earlier_result_is_noticed(satmatch, market, tmp_path):
    path, report, emails = market(TIGHT), tmp_path / "report.html", tmp_path / "emails.csv"
    satmatch("solve", path, "--report", report)
    for words in ("solve", path, "--previous", report), ("check", path, report):
        outcome = satmatch(*words)
        assert outcome.code == 2 and "a report cannot be read back" in outcome.err
    emails.write_text("Student,Email\na,a@example.org\nb,b@example.org\n")
    assert "no place in the previous result, such as 'a@" in satmatch("solve", path, "--previous", emails).err


def told(result, capsys):
    """The printed summary, and that of the report and the workbook."""
    results.deliver(result, False, None, None)
    return capsys.readouterr().out, str(summary.proved(result))


@pytest.mark.parametrize("options", [{"objective": "max-size"}, {"size": 2}])
def test_a_proof_in_floating_point_says_so(options, capsys):
    result = sm.solve(sm.Instance.two_sided(**TIGHT), **options)
    assert all("HiGHS" in text and "--exact" in text for text in told(replace(result, exact=False), capsys))
    assert not any("HiGHS" in text for text in told(replace(result, exact=True), capsys))


def test_a_bound_after_an_unproved_objective_names_its_condition(capsys):
    bounds = {"max-size": 2, "left-optimal": 1}
    result = result_of(sm.Instance.two_sided(**TIGHT), [("a", "x")], list(bounds), bounds=bounds)
    for text in told(result, capsys):
        assert "1 among the matchings that are best for the objectives before it" in text
        assert "(proved best)" not in text and "the best possible" not in text


def test_a_long_run_with_no_limit_says_how_to_stop(monkeypatch):
    notes, noted = [], threading.Event()
    monkeypatch.setattr(results, "_SECONDS_BEFORE_REMINDER", 0)
    monkeypatch.setattr(results, "note", lambda text: (notes.append(text), noted.set()))
    with results.live_progress(has_limit=True):
        pass
    with results.live_progress():
        assert noted.wait(60)
    assert len(notes) == 1 and "Ctrl-C stops and keeps the best" in notes[0]


def test_the_report_is_written_although_the_output_cannot_be(tmp_path, monkeypatch):
    def refuse(result, path):
        raise sm.InputError("it is open in another program", path)

    monkeypatch.setattr(results, "write_result", refuse)
    with pytest.raises(sm.InputError, match="another program"):
        results.deliver(sm.solve(sm.Instance.two_sided(**TIGHT)), True, "r.xlsx", str(tmp_path / "r.html"))
    assert (tmp_path / "r.html").exists()


def test_a_blocker_whose_name_is_a_tuple_is_shown_as_that_name():
    market = sm.Instance.two_sided({("Ann", 1): ["x"]})
    assert results.blocker_lines(sm.check(market, []).blocking_pairs) == ["  ('Ann', 1) and x"]
