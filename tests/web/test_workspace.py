"""From files to results through the server's addresses, without a browser."""

import io

import openpyxl
import psutil
import pytest

from satmatch.errors import InputError
from satmatch.web import arguments
from tests.processes import eventually
from tests.web.serving import FORM, HARD_GOALS, ROOT, cells, hard_market, repeated

RECIPES = ROOT / "examples/recipes"
CHOICES = "Name,First choice,Second choice\nAna,Art,Lab\nBo,Art,Lab\nCy,Lab,Art\n"
SEATS = "Place,Seats\nArt,2\nLab,2\n"


def parts(state):
    return {file["name"]: file["part"] for file in state["files"]}


def assert_repeats(server, finished, folder):
    assert finished["error"] is None
    workbook, inputs = (
        server.get(f"runs/{finished['number']}/{part}").body for part in ("workbook", "inputs")
    )
    assert repeated(finished["command"], inputs, folder) == cells(workbook)


def workbook_of(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(stream)
    return stream.getvalue()


def test_the_bundled_example_is_the_tutorials():
    bundled = {file.name: file.read_bytes() for file in (ROOT / "satmatch/web/example").glob("*.csv")}
    assert bundled == {file.name: file.read_bytes() for file in FORM.glob("*.csv")}


def test_parts_are_guessed_in_any_order_and_can_be_changed(server):
    assert parts(server.upload({"a.csv": SEATS}).data) == {"a.csv": "left"}
    state = server.upload({"b.csv": CHOICES, "c.csv": "Rule,Who,With\napart,Ana,Bo\n"}).data
    assert parts(state) == {"a.csv": "right", "b.csv": "left", "c.csv": "constraints"}
    assert state["reading"]["rules"] == ["Ana and Bo are apart"]
    state = server.post("files/part", {"source": "a.csv", "part": "left"}).data
    assert parts(state) == {"a.csv": "left", "b.csv": "right", "c.csv": "constraints"}


@pytest.mark.parametrize(
    ("name", "places"), [("tutors.csv", SEATS), ("a.csv", SEATS + "Gym,1\nZoo,1\n")], ids=["named", "longer"]
)
def test_places_are_not_taken_for_supervisors_or_people(server, name, places):
    assert parts(server.upload({name: places, "b.csv": CHOICES}).data) == {name: "right", "b.csv": "left"}


def test_a_corrected_file_keeps_the_answers_and_another_file_does_not(server):
    twice = CHOICES + "Ana,Lab,Art\n"
    assert not server.upload({"people.csv": twice, "places.csv": SEATS}).data["reading"]["ready"]
    assert server.post("runs").status == 400
    assert server.post("answer", {"flags": "--keep-last"}).data["reading"]["ready"]
    assert server.upload({"people.csv": twice + "Di,Art,\n"}).data["reading"]["totals"]["people"] == 4
    assert server.post("files/remove", {"name": "people.csv"}).data["options"] == {}


def test_a_sheet_can_be_chosen(server, tmp_path):
    server.upload({"book.xlsx": workbook_of(Students=CHOICES, People=CHOICES + "Di,Art,\n", Projects=SEATS)})
    server.post("files/part", {"source": "book.xlsx#People", "part": "left"})
    state = server.post("files/part", {"source": "book.xlsx#Projects", "part": "right"}).data
    assert state["reading"]["totals"]["people"] == 4
    assert_repeats(server, server.solve(), tmp_path)


def test_the_command_repeats_a_run_with_awkward_names_rules_seats_and_a_second_round(server, tmp_path):
    people = "-$(touch x) `y` 'people'!.csv"
    choices, seats = (text.replace("Art", "=Art; & $HOME") for text in (CHOICES, SEATS))
    rules = "Rule,Who\nworst rank,*,2\nat most,Lab,2,Ana,Bo,Cy\nforbid,Cy,=Art; & $HOME\n"
    server.upload({people: choices, "run-2 places.csv": seats, "rules.csv": rules})
    server.post(
        "reading", {"columns": {"left:A": "name"}, "unacceptable": ["-1", "$no"], "lottery": True, "seed": 0}
    )
    first = server.solve()
    second = server.solve(
        objectives=["max-size", "min-changes"],
        previous=first["number"],
        stability="none",
        rules=[{"kind": "together", "entry": ["Bo", "Cy"]}],
        seats=[{"name": "=Art; & $HOME", "seats": 1, "minimum": 1}],
    )
    assert server.places(second) == {"Ana": ["=Art; & $HOME"], "Bo": ["Lab"], "Cy": ["Lab"]}
    assert second["outcome"]["moved"] == 1
    assert_repeats(server, second, tmp_path)
    assert not (tmp_path / "x").exists()


@pytest.mark.parametrize(
    "files",
    [
        {"people.csv": CHOICES, "seats.csv": SEATS},
        {"book.xlsx": workbook_of(Students=CHOICES, Seats=SEATS)},
        {"book.xlsx": workbook_of(Students=CHOICES, Projects=SEATS)},
    ],
    ids=["table of seats", "sheet of seats", "sheet of places"],
)
def test_seats_replace_those_of_the_files(server, tmp_path, files):
    server.upload(files)
    finished = server.solve(
        seats=[{"name": "Art", "seats": 0, "minimum": 0}, {"name": "Lab", "seats": 3, "minimum": 0}]
    )
    assert_repeats(server, finished, tmp_path)
    assert server.places(finished) == {name: ["Lab"] for name in ("Ana", "Bo", "Cy")}


def test_changed_seats_keep_the_supervisors(server, tmp_path):
    names = "students.csv", "projects-supervised.csv", "supervisors.csv"
    state = server.upload({name: RECIPES / name for name in names}).data
    assert list(parts(state).values()) == ["left", "right", "lecturers"]
    finished = server.solve(seats=[{"name": "Robots", "seats": 1, "minimum": 0}])
    assert_repeats(server, finished, tmp_path)
    assert "Lecturers" in cells(server.get(f"runs/{finished['number']}/workbook").body)


def test_a_downloaded_workbook_starts_a_second_round(server, tmp_path):
    server.upload({"people.csv": CHOICES, "places.csv": SEATS})
    number = server.solve()["number"]
    name = f"run-{number + 1}.xlsx"  # which the next run's output must not replace
    assert parts(server.upload({name: server.get(f"runs/{number}/workbook").body}).data)[name] == "previous"
    second = server.solve(objectives=["min-changes"], previous="file")
    assert second["outcome"]["moved"] == 0
    assert_repeats(server, second, tmp_path)


@pytest.mark.parametrize("name", ["hospitals.txt", "couples.json", "student-project.json", "roommates.json"])
def test_instance_files_are_solved_and_explained(server, tmp_path, name):
    assert server.upload({f"-{name}": ROOT / "examples" / name}).data["reading"]["ready"]
    finished = server.solve(objectives=["egalitarian" if name == "roommates.json" else "right-optimal"])
    assert_repeats(server, finished, tmp_path)
    people = server.get(f"runs/{finished['number']}/people").data
    worst = max(people, key=lambda person: person["ranks"] or [99])
    answer = server.post(f"runs/{finished['number']}/why", {"person": worst["name"], "search": True}).data
    assert {reason["pair"][0] for reason in answer["reasons"]} == {worst["name"]}


def test_bad_input_is_reported_in_words(server):
    (question,) = server.upload({"photo.png": b"\x89PNG\r\n\x1a\n\0\0\0"}).data["reading"]["questions"]
    assert question["file"] == "photo.png" and not question["answers"]
    server.clear()
    server.upload({"people.csv": CHOICES, "places.csv": SEATS})
    assert "'Zed'" in server.solve(rules=[{"kind": "apart", "entry": ["Ana", "Zed"]}])["error"]
    assert "more than its seats" in server.solve(seats=[{"name": "Art", "seats": 1, "minimum": 2}])["error"]


def test_a_plan_is_refused_since_it_names_paths(server):
    plan = f'version = 1\n[people]\nfile = "{FORM / "responses.csv"}"\nname = "Name"'
    (question,) = server.upload({"plan.toml": plan}).data["reading"]["questions"]
    assert "takes tables, not a plan" in question["text"]


def test_a_heading_that_looks_like_a_path_is_not_opened(tmp_path, monkeypatch):
    (tmp_path / "people.csv").write_text(CHOICES)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="is not one of the files that were added"):
        arguments.job_of({"left": "people.csv", "master": str(FORM / "projects.csv")}, {})


def test_stop_works_at_once_and_spares_the_next_run(server):
    server.upload({"market.json": hard_market()})
    number = server.start(**HARD_GOALS)
    assert server.post("runs").status == 400
    server.post(f"runs/{number}/stop")
    stopped = server.finished(number)
    assert stopped["error"] is None and (stopped["outcome"] is None or stopped["outcome"]["interrupted"])
    outcome = server.solve(objectives=[])["outcome"]
    assert (outcome["status"], outcome["interrupted"]) == ("feasible", False)


def test_a_crash_costs_one_run(server):
    server.upload({"market.json": hard_market()})
    number = server.start(**HARD_GOALS)
    eventually(lambda: server.get(f"runs/{number}").data["progress"])
    (solver,) = [
        each for each in psutil.Process(server.process.pid).children() if each.cwd().endswith("inputs")
    ]
    solver.kill()
    assert "ended unexpectedly" in server.finished(number)["error"]
    assert server.solve(objectives=[])["outcome"]["status"] == "feasible"


def test_a_dropped_report_is_not_taken_for_a_table(server):
    state = server.upload(
        {"people.csv": CHOICES, "projects.html": "<!doctype html>", "b.html": "<html>"}
    ).data
    assert sorted(each["part"] for each in state["files"]) == ["left", "unused", "unused"]
