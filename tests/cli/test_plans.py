"""A plan as FILE, in every command, and in the place of an instance in Python."""

import csv
import hashlib
import json
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from pysat.formula import CNF

import satmatch as sm

PEOPLE = "Name,Degree,First,Second\nAna,Maths,Art,Lab\nBo,Maths,Art,Lab\nCy,=Law,Art,Lab\nDi,Maths,Art,Lab\n"
PLACES = "Project,Max,Min,Likes\nArt,3,0,Maths\nLab,3,2,\n"
TABLES = """
[people]
file = "people.csv"
name = "Name"
choices = ["First", "Second"]

[places]
file = "places.csv"
name = "Project"
seats = "Max"
minimum = "Min"
"""
TOP = """objective = ["max-size", "wishes", "points"]
stability = "none"
allow_closing = true
rank_points = [1.5]"""
RULES = """
[[rule]]
label = "One <b>mathematician</b>"
people = { Degree = "Maths" }
at_most = 1
weight = 3

[[fit]]
label = "Liked"
people = "Degree"
places = "Likes"
by = "same"
points = 2
"""
PLAN = "job/plan.toml"


def write_plan(top=TOP, rules=RULES, tables=TABLES):
    Path(PLAN).write_text(f"version = 1\n{top}\n{tables}{rules}")


@pytest.fixture(autouse=True)
def job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("job").mkdir()
    Path("job/people.csv").write_text(PEOPLE)
    Path("job/places.csv").write_text(PLACES)
    write_plan()


def test_the_command_and_python_agree(satmatch):
    printed, result = satmatch("solve", PLAN, "--json").data, sm.solve(sm.read_plan(PLAN))
    assert printed["values"] == {"max-size": 4, "wishes": 3, "points": 7}
    assert printed | {"seconds": 0} == result.to_dict() | {"seconds": 0}


def test_the_result_is_in_the_plans_words(satmatch):
    data = satmatch("solve", PLAN, "--json -o out.xlsx --report out.html").data
    at_art = sorted(person for person, place in data["matching"] if place == "Art")
    (missed,) = data["broken"]
    assert (missed["label"], missed["place"], missed["cost"]) == ("One <b>mathematician</b>", "Art", 3)
    assert sorted(missed["people"]) == at_art
    assert data["make_up"] == [
        {"place": "Art", "column": "Degree", "counts": {"Maths": 2}},
        {"place": "Lab", "column": "Degree", "counts": {"=Law": 1, "Maths": 1}},
    ]
    sources = [{"label": "Liked", "points": 2}, {"label": "choice 1", "points": 1.5}]
    assert {"person": at_art[0], "place": "Art", "points": 3.5, "from": sources} in data["points"]

    book = openpyxl.load_workbook("out.xlsx")
    assert list(book["Missed wishes"].values)[1][:2] == ("One <b>mathematician</b>", "Art")
    assert ("Lab", "Degree", "=Law", 1) in book["Make-up"].values
    assert (at_art[0], "Art", 3.5, "Liked: 2; choice 1: 1.5") in book["Points"].values
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    report = Path("out.html").read_text()
    assert "<b>" not in report and "Missed wishes (1)" in report and "=Law: 1, Maths: 1" in report

    text = satmatch("solve", PLAN).out
    assert "One <b>mathematician</b>" in text and "Liked: 4; choice 1: 3" in text and "Maths: 2" in text


@pytest.mark.parametrize("suffix", ["json", "csv", "tsv", "xlsx", "html"])
def test_every_result_file_records_what_it_came_from(satmatch, tmp_path, suffix):
    write_plan(tables=TABLES.replace('"people.csv"', json.dumps(str(tmp_path / "job/people.csv"))))
    Path("rules.csv").write_text("forbid,Ana,Art\n")
    output = f"out.{suffix}"
    satmatch("solve", tmp_path / PLAN, "--seed 90210 --constraints", tmp_path / "rules.csv", "-o", output)
    if suffix == "xlsx":
        text = str([list(sheet.values) for sheet in openpyxl.load_workbook(output)])
    else:
        text = Path(output).read_text()
    for file in (PLAN, "job/people.csv", "job/places.csv", "rules.csv"):
        assert hashlib.sha256(Path(file).read_bytes()).hexdigest() in text
    assert "90210" in text and "plan.toml" in text and tmp_path.name not in text
    assert ("at_most = 1" in text) == (suffix not in ("csv", "tsv"))
    if suffix != "html":
        assert satmatch("check", PLAN, output).code == 0
        again = satmatch("solve", PLAN, "--objective max-size,min-changes --json --previous", output).data
        assert again["moved"] == [] and output in [each["file"] for each in again["inputs"]]


def test_a_result_can_be_repeated_from_what_it_records(satmatch, monkeypatch):
    Path("job/later.csv").write_text(PEOPLE + "Ed Lee,Law,Lab,Art\nEd Lee,Law,Art,Lab\n")
    flags = "--left job/later.csv --keep-last --no-allow-closing --no-presolve --objective points --seed 4"
    outputs = "--json -o out.xlsx --report out.html"
    first = satmatch("solve", PLAN, flags, outputs, "--forbid Ana Art --forbid Bo Art").data
    words = (
        "--left later.csv --seed 4 --keep-last --objective points --forbid Ana Art --forbid Bo Art "
        "--no-allow-closing --no-presolve"
    )
    assert first["plan"]["flags"] == words.split() and words in Path("out.html").read_text()
    assert ("Flags", words) in openpyxl.load_workbook("out.xlsx")["Summary"].values
    monkeypatch.chdir("job")
    Path(first["plan"]["file"]).write_text(first["plan"]["text"])
    assert satmatch("solve plan.toml --json", words).data | {"seconds": 0} == first | {"seconds": 0}


def test_a_csv_stays_one_plain_table(satmatch):
    satmatch("solve", PLAN, "-o out.csv")
    table = pd.read_csv("out.csv")
    assert list(table) == ["left", "right", "left_rank", "right_rank", "seed", "plan", "inputs"]
    assert len(table.dropna()) == len(Path("out.csv").read_text().splitlines()) - 1 == 4


def test_flags_and_keywords_override_keys_and_add_rules(satmatch):
    write_plan(
        'objective = "left-optimal"\nstability = "none"\nallow_closing = true\nforbid = [["Ana", "Lab"]]', ""
    )
    plan = sm.read_plan(PLAN)
    for flags, options, expected in [
        ("", {}, {"left-optimal": 0}),
        ("--no-allow-closing", {"allow_closing": False}, {"left-optimal": 4}),
        ("--objective max-size", {"objective": "max-size"}, {"max-size": 4}),
        ("--force Ana Art", {"force": [("Ana", "Art")]}, {"left-optimal": 1}),
        ("--forbid Ana Art --size 4", {"forbid": [("Ana", "Art")], "size": 4}, {}),
    ]:
        assert satmatch("solve", PLAN, "--json", flags).data["values"] == expected
        assert sm.solve(plan, **options).values == expected


def test_a_file_that_a_plan_names_serves_its_objective(satmatch):
    Path("job/first.csv").write_text("left,right\nAna,Lab\nBo,Lab\n")
    write_plan('previous = "first.csv"\nstability = "none"', "")
    plan = sm.read_plan(PLAN)
    assert satmatch("solve", PLAN, "--json").data["values"] == {"max-size": 4, "min-changes": 0}
    assert sm.solve(plan).values == {"max-size": 4, "min-changes": 0}
    assert sm.solve(plan, "min-changes").values == {"min-changes": 0}
    assert satmatch("solve", PLAN, "--json --objective max-size").data["values"] == {"max-size": 4}


def test_reading_flags_override_the_plans_tables(satmatch):
    Path("later.csv").write_text(PEOPLE + "Ed,Law,Lab,Art\nEd,Law,Art,Lab\n")
    data = satmatch("solve", PLAN, "--json --left later.csv --keep-last --capacities 2").data
    assert (len(data["matching"]), len(data["unmatched"])) == (4, 1)
    assert [each["file"] for each in data["inputs"]] == ["later.csv", "places.csv", "plan.toml"]
    assert "a plan names its own columns" in satmatch("solve", PLAN, "--left-as ranks").err


def test_every_command_keeps_the_plans_rules(satmatch):
    write_plan(TOP.replace('"wishes", ', "") + "\nsize = 4\nworkers = 1", RULES.replace("1\nweight = 3", "2"))
    plan = sm.read_plan(PLAN)
    listed = satmatch("enumerate", PLAN, "--json").out.splitlines()
    assert len(listed) == satmatch("count", PLAN, "--json").data["count"] == sm.count(plan) == 9
    assert len(list(sm.enumerate_matchings(plan))) == sm.count(sm.encode(plan)) == 9
    assert len(sm.possible_pairs(plan).some) == 8

    assert satmatch("solve", PLAN, "-o best.json --proof proof").code == 0
    assert satmatch("verify", PLAN, "proof").code == 0 and sm.verify(plan, "proof")
    assert satmatch("check", PLAN, "best.json").code == 0
    assert not sm.check(plan, [(name, "Lab") for name in ("Ana", "Bo", "Di")] + [("Cy", "Art")]).valid
    assert "Art" in satmatch("explain", PLAN, "Cy").out and sm.explain(plan, "Cy").complete
    assert satmatch("export", PLAN, "--json").data["file"] == str(Path("cnf_out/plan.wcnf"))
    assert satmatch("inspect", PLAN, "--json").data["format"] == "plan"
    assert "only with --level stable-pairs" in satmatch("reduce", PLAN).err


def test_plain_cnf_of_an_almost_stable_plan_needs_a_bound(satmatch):
    write_plan('objective = "min-blocking-pairs"')
    assert "--at-most min-blocking-pairs" in satmatch("export", PLAN, "-o job.cnf").err
    assert satmatch("export", PLAN, "-o job.cnf --at-most min-blocking-pairs 2").code == 0


@pytest.mark.parametrize(("bound", "count"), [("", 10), ("--at-most wishes 3", 9), ("--at-most wishes 0", 0)])
def test_plain_cnf_has_the_plans_rules_and_no_objective(satmatch, bound, count):
    write_plan(TOP + "\nsize = 4")
    outcome = satmatch("export", PLAN, "-o job.cnf", bound)
    assert outcome.code == 0 and "the plan's objectives are left out" in outcome.err
    at_most = {"wishes": int(bound[-1])} if bound else None
    compiled = sm.encode(sm.read_plan(PLAN), [], at_most=at_most)
    assert sm.count(compiled) == count
    assert CNF(from_file="job.cnf").clauses == compiled.to_pysat().clauses
    assert "holds no objective" in satmatch("export", PLAN, "-o job.cnf --objective points").err


def test_rotations_say_that_they_leave_the_rules_out(satmatch):
    write_plan(
        "lottery = true",
        '[[rule]]\npeople = { Degree = "Maths" }\nat_most = 2',
        TABLES.replace('minimum = "Min"', ""),
    )
    outcome = satmatch("rotations", PLAN)
    assert outcome.code == 0 and "the plan's rules and options play no part" in outcome.err


def test_convert_says_what_it_leaves_out(satmatch):
    outcome = satmatch("convert", PLAN)
    assert list(outcome.data["left"]) == ["Ana", "Bo", "Cy", "Di"]
    assert all(word in outcome.err for word in ("leaves out", "rules", "points", "stability"))
    with pytest.warns(sm.SatmatchWarning, match="leaves out"):
        sm.write(sm.read_plan(PLAN), "market.json")
    assert json.loads(Path("market.json").read_text()) == outcome.data


@pytest.mark.parametrize(
    "command",
    [
        f"solve {PLAN} -o job/people.csv",
        f"solve {PLAN} --report job/places.csv",
        f"batch {PLAN} -o job/people.csv",
        f"convert {PLAN} {PLAN} --left job/people.csv",
    ],
)
def test_neither_a_plan_nor_its_tables_are_overwritten(satmatch, command):
    before = {file: file.read_bytes() for file in Path("job").iterdir()}
    outcome = satmatch(command)
    assert outcome.code == 2 and "this is an input" in outcome.err
    assert before == {file: file.read_bytes() for file in Path("job").iterdir()}


def test_a_bad_plans_errors_come_one_a_line(satmatch):
    write_plan('stabilty = "none"\nsolver_command = "touch ran"\noutput = "out.csv"', "")
    outcome = satmatch("solve", PLAN)
    starts = [line.split(": ")[:2] for line in outcome.err.splitlines()]
    assert (outcome.code, starts) == (2, [["error", f"{PLAN}, line {line}"] for line in (2, 3, 4)])
    assert len(satmatch("inspect", PLAN, "--json").data["questions"]) == 3
    assert [path.name for path in Path().iterdir()] == ["job"]


def test_a_plan_under_another_suffix_is_recognised(satmatch):
    Path(PLAN).rename(f"{PLAN}.txt")
    assert "rename it to end in .toml" in satmatch(f"solve {PLAN}.txt").err


def test_a_plan_is_neither_a_table_nor_an_instance_file(satmatch):
    assert "give it as FILE" in satmatch("solve --left", PLAN).err
    assert "`satmatch plan` writes a plan" in satmatch("convert", PLAN, "copy.toml").err
    assert not Path("copy.toml").exists()


def test_a_batch_takes_a_plan_with_its_tables(satmatch):
    satmatch("batch job -o runs.csv")
    satmatch("batch job -o runs.csv --objective max-size --no-allow-closing --size 1")
    assert "(1 done before)" in satmatch("batch job -o runs.csv").out
    Path("job/people.csv").write_text(PEOPLE.replace("Di,Maths,Art,Lab\n", ""))
    satmatch("batch job -o runs.csv")
    with open("runs.csv", newline="") as stream:
        rows = [(row["file"], row["status"], row["size"]) for row in csv.DictReader(stream)]
    assert rows == [(PLAN, "optimal", "4"), (PLAN, "infeasible", ""), (PLAN, "optimal", "3")]


@pytest.mark.parametrize("source", [PLAN, "--left job/people.csv --capacities 2 --seed 0"])
def test_the_seed_decides_and_the_order_of_rows_does_not(satmatch, source):
    write_plan(
        "", "", '[people]\nfile = "people.csv"\nname = "Name"\nchoices = ["Choice 1"]\n[places]\nseats = 2'
    )
    names = [f"Person {letter}" for letter in "ABCDEF"]

    def winners(order, flags=""):
        Path("job/people.csv").write_text("Name,Choice 1\n" + "".join(f"{name},Art\n" for name in order))
        return frozenset(person for person, _ in satmatch("solve --json", source, flags).data["matching"])

    assert winners(names) == winners(names[::-1])
    assert len({winners(names, f"--seed {seed}") for seed in range(6)}) > 2


def test_the_seed_also_decides_for_an_installed_solver():
    def winners(names, seed):
        market = sm.Instance.two_sided({name: ["Art"] for name in names}, right_capacities=3)
        rc2 = [sys.executable, "-m", "pysat.examples.rc2", "-vv"]
        return sm.solve(market, "max-size", seed=seed, solver_command=rc2).matching

    assert winners("ABCDEFGH", 1) == winners("HGFEDCBA", 1) != winners("ABCDEFGH", 2)


def test_a_lottery_records_its_seed_and_is_drawn_again_for_another(satmatch):
    assert satmatch("solve --json --left job/people.csv --capacities 2 --lottery").data["seed"] == 0
    write_plan("lottery = true", "", TABLES.replace('"Max"', "2").replace('minimum = "Min"', ""))
    plan = sm.read_plan(PLAN)
    results = {seed: sm.solve(plan, seed=seed) for seed in range(4)}
    assert all(sm.check(plan, result, seed=seed) for seed, result in results.items())
    assert not all(sm.check(plan, result) for result in results.values())
    assert satmatch("solve --json --seed 3", PLAN).data["matching"] == results[3].to_dict()["matching"]


def test_decode_records_the_formula_and_the_output(satmatch):
    satmatch("export", PLAN, "-o job.wcnf")
    Path("answer.txt").write_text("s UNKNOWN\n")
    assert satmatch("decode job.wcnf answer.txt --json").data["inputs"] == [
        {"file": name, "sha256": hashlib.sha256(Path(name).read_bytes()).hexdigest()}
        for name in ("answer.txt", "job.wcnf")
    ]


def test_solve_says_what_stability_costs(satmatch):
    Path("job/people.csv").write_text("Name,First,Second\nAna,Art,Lab\nBo,Art,\n")
    Path("job/places.csv").write_text("Project,Max,Min,Wants,Then\nArt,1,0,Ana,Bo\nLab,1,0,Ana,\n")
    write_plan('objective = "max-size"', 'choices = ["Wants", "Then"]')
    note = "Stability costs 1 place: with --stability none, a matching has 2 places filled instead of 1."
    assert satmatch("solve", PLAN, "-o out.xlsx --report out.html").err.count(note) == 1
    assert ("Note", note) in openpyxl.load_workbook("out.xlsx")["Summary"].values
    assert note in Path("out.html").read_text()
    assert "Stability costs" not in satmatch("solve", PLAN, "--stability none").err


def test_the_readme_shows_the_plan_that_it_solves():
    root = Path(__file__).parents[2]
    assert (root / "examples/plans/projects/plan.toml").read_text() in (root / "README.md").read_text()
