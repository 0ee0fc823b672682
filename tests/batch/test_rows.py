"""What a batch writes, and what it does again."""

import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import satmatch as sm
from satmatch.api.generate import generate
from satmatch.api.job import Job
from satmatch.batch import attempt
from satmatch.batch.ledger import COLUMNS, open_ledger
from satmatch.batch.parcels import pack
from satmatch.batch.runs import Outcome, Run
from tests.batch.watching import SLOW_OPTIONS, rows, statuses, write_quick, write_slow

RESULTS = Path("results.csv")


def test_every_encoding_meets_every_solver(batch):
    write_quick("a.json")
    options = "--encoding order,rotation --solver minisat --solver kissat --objective max-size,egalitarian"
    code, out, _ = batch("a.json", "./a.json", *options.split())
    assert (code, out) == (0, "4 runs in results.csv: 4 optimal\n")
    assert {(row["method"], row["solver"]) for row in rows()} == {
        (encoding, solver) for encoding in ("order", "rotation") for solver in ("minisat", "kissat")
    }
    best = sm.solve(sm.read("a.json"), "max-size,egalitarian").values
    assert all(json.loads(row["values"]) == json.loads(row["bounds"]) == best for row in rows())


def test_a_row_says_when_its_proof_rests_on_floating_point(batch, monkeypatch):
    write_quick("a.json")
    result = sm.solve(sm.read("a.json"), "max-size")
    monkeypatch.setattr(attempt.Job, "solve", lambda *_, **__: replace(result, exact=False))
    Path("parcel").write_bytes(pack(["a.json"]).data)
    assert attempt.attempt(Run("a.json"), Path("parcel")).method == f"{result.method} (floating point)"


def test_a_bad_file_costs_one_row(batch):
    write_quick("in/deep/good.json")
    write_quick("in/.hidden.json")
    sm.write(generate("roommates", 4), "in/flat.json")
    Path("in/broken.json").write_text('{"left":\n')
    assert batch("in", "absent.txt", "--encoding", "boolean")[0] == 0
    errors = {row["file"]: row["error"] for row in rows()}
    assert errors.pop("in/deep/good.json") == ""
    assert "cannot express roommates" in errors.pop("in/flat.json")
    assert errors.pop("in/broken.json").startswith("line 2")
    assert errors == {"absent.txt": "cannot read: No such file or directory"}


def test_a_table_is_read_as_one(batch):
    Path("flat.csv").write_text("Name,Choice 1,Choice 2\nAna,Bo,Cy\nBo,Cy,Ana\nCy,Ana,Bo\n")
    batch("flat.csv")
    assert statuses() == [("flat.csv", "infeasible")]


def test_the_options_of_solve_apply_and_tell_rows_apart(batch):
    team = sm.Instance.two_sided({"Ana": ["Art", "Lab"]}, ["Art", "Lab"], None, 2, {"Art": 2})
    sm.write(team, "a.json")
    for options in ("", "--allow-closing", "--allow-closing --forbid Ana Lab --stability none"):
        assert "done before" not in batch("a.json", *options.split())[1]
    assert "(1 done before)" in batch("a.json", "--allow-closing")[1]
    assert [(row["status"], row["size"], row["options"]) for row in rows()] == [
        ("infeasible", "", ""),
        ("feasible", "1", '{"allow_closing": true}'),
        ("optimal", "0", '{"allow_closing": true, "forbid": [["Ana", "Lab"]]}'),
    ]


def test_a_run_takes_along_the_files_that_its_options_name(batch, tmp_path):
    sm.write(sm.Instance.two_sided({"Ana": ["Art"]}), "a.json")
    rules = tmp_path / "rules.csv"
    for rule in ("force,Ana,Art", "forbid,Ana,Art", "forbid,Zed,Art"):
        rules.write_text(rule)
        batch("a.json", "--constraints", "../rules.csv")
    assert [row["status"] for row in rows()] == ["feasible", "infeasible", "error"]
    assert rows()[-1]["error"].startswith("../rules.csv, row 1")
    assert "this is an input" in batch("a.json", "--constraints", str(rules), "-o", str(rules))[2]


def error_of(file, change=lambda: None):
    """The error of a run in this process. `change` is made after its files are packed."""
    Path("parcel").write_bytes(pack(Job(file, {}).paths()).data)
    change()
    return attempt.attempt(Run.of(file, {}), Path("parcel").absolute()).error


def write_plan(table):
    Path("job").mkdir()
    Path("job/people.csv").write_text("Name,First\nAna,Art\n,Art\n")
    keys = f'file = {json.dumps(table)}\nname = "Name"\nchoices = ["First"]'
    Path("job/plan.toml").write_text(f"version = 1\n[people]\n{keys}\n[places]\nseats = 1")


def test_an_error_names_a_plans_table_from_the_working_folder(batch):
    write_plan("people.csv")
    assert error_of("job/plan.toml").startswith(f"{Path('job/people.csv')}, row 3")


def test_a_plans_absolute_path_must_lead_to_what_was_sent(batch):
    table = Path("job/people.csv").absolute()
    write_plan(str(table))
    table.write_text("Name,First\nAna,Art\n")
    assert error_of("job/plan.toml") == ""
    other = error_of("job/plan.toml", lambda: table.write_text("Name,First\nBo,Art\n"))
    assert "the worker has another file here" in other


def test_an_error_in_one_sheet_of_a_workbook(batch):
    pd.DataFrame({"Name": ["Ana"]}).to_excel("book.xlsx")
    assert "Nowhere" in error_of("book.xlsx#Nowhere")


def test_a_file_of_version_1_gains_the_column_for_options_when_it_needs_it(batch):
    write_quick("a.json")
    RESULTS.write_text(",".join(COLUMNS[:-1]) + "\n")
    batch("a.json")
    (earlier,) = rows()
    assert "options" not in earlier
    batch("a.json", "--size", "4")
    assert rows()[0] == earlier | {"options": ""} and rows()[1]["status"] == "infeasible"
    assert "(1 done before)" in batch("a.json")[1]


def test_the_time_limit_is_for_each_run(batch):
    write_slow("a.json")
    write_quick("b.json")
    batch(".", *SLOW_OPTIONS, "--time-limit", "2", "--workers", "1")
    slow, quick = rows()
    assert slow["status"] in ("feasible", "unknown") and quick["status"] == "optimal"


def test_a_rerun_does_only_what_is_missing(batch):
    for name in "ab":
        write_quick(f"{name}.json")
    batch(".", "--workers", "1")
    whole = RESULTS.read_bytes()
    assert batch(".") == (0, "2 runs in results.csv (2 done before): 2 feasible\n", "")
    assert batch("a.json", "b.json", "results.csv")[0] == 0  # as a shell's * gives it the second time
    assert RESULTS.read_bytes() == whole

    RESULTS.write_bytes(whole[:-9])
    assert "(1 done before)" in batch(".")[1]
    write_quick("a.json", seed=1)
    assert "(1 done before)" in batch(".")[1]
    assert [row["file"] for row in rows()] == ["a.json", "b.json", "a.json"]


def test_a_kill_at_any_byte_loses_only_the_torn_row():
    runs = [Run(name) for name in ("a", '\N{SNOWMAN}",\n')]
    with open_ledger("results.csv", all_ascii=False) as ledger:
        for run in runs:
            ledger.append(run, Outcome("error", error="two\r\nlines"))
    whole = RESULTS.read_bytes()
    for length in range(3, len(whole)):
        RESULTS.write_bytes(whole[:length])
        with open_ledger("results.csv", all_ascii=False) as ledger:
            for run in runs:
                if ledger.status_of(run) is None:
                    ledger.append(run, Outcome("error", error="two\r\nlines"))
        assert RESULTS.read_bytes() == whole


def test_a_row_stands_only_for_its_own_options():
    run = Run("a", time_limit=10.0)
    with open_ledger("results.csv") as ledger:
        ledger.append(run, Outcome("optimal"))
    other = Run("b", "order", "kissat", "max-size", 10.5, "super", False, "smti", "00", '{"size": 1}')
    with open_ledger("results.csv") as ledger:
        assert ledger.status_of(run) == "optimal"
        assert not any(ledger.status_of(run._replace(**{k: v})) for k, v in other._asdict().items())


def test_names_stay_text(batch):
    batch("=1+1", "caf\N{LATIN SMALL LETTER E WITH ACUTE}\udcff\n")
    assert [row["file"] for row in rows()] == ["'=1+1", "caf\N{LATIN SMALL LETTER E WITH ACUTE}\\udcff\\n"]
    assert RESULTS.read_bytes().startswith(b"\xef\xbb\xbf")
    assert "(1 done before)" in batch("=1+1")[1]


@pytest.mark.parametrize(
    ("content", "inputs", "message"),
    [
        ("left,right\nAna,North", "a.json", "not a batch's CSV"),
        ("Name,Choice 1\nAna,Bo\nBo,Ana\n", ".", "this is an input"),
        ("", "results.csv", "this is an input"),
    ],
)
def test_no_other_file_is_overwritten(batch, content, inputs, message):
    RESULTS.write_text(content)
    code, _, err = batch(inputs)
    assert (code, RESULTS.read_text()) == (2, content) and message in err


def test_a_damaged_row_is_named(batch):
    batch("absent")
    RESULTS.write_text(RESULTS.read_text() + "a remark\n")
    assert batch("absent")[::2] == (2, "error: results.csv, line 3: this row is damaged; delete it\n")


def test_two_batches_do_not_share_a_file(batch):
    with open_ledger("results.csv"):
        assert "another batch" in batch("absent")[2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a --encoding order,best", "unknown encoding 'best'"),
        ("a --solver z3", "unknown solver"),
        ("a --objective fair", "unknown objective"),
        ("a --time-limit nan", "the time limit"),
        ("a --workers 0", "--workers"),
        ("a -o .", "Is a directory"),
        ("a -o /dev/null", "ordinary file"),
        (".", "no instance file"),
    ],
)
def test_bad_options_write_nothing(batch, arguments, message):
    code, _, err = batch(*arguments.split())
    assert code == 2 and message in err and not RESULTS.exists()
