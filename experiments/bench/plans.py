"""Seeded jobs of five kinds, each a plan with its two tables, and the rows about building from a plan.

python -m experiments.bench.plans KIND PEOPLE FOLDER [--seed N] [--places N]
"""

import argparse
import csv
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from experiments.bench.harness import timed
from experiments.bench.tables import Line, duration
from satmatch.api.options import prepare
from satmatch.plans.plan import read_plan

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")


class Job(NamedTuple):
    people: dict  # each column's cells, by heading
    places: dict
    plan: str


def teams(rng, count, place_count=None):
    """Project teams that may close, with partners, vetoes, a few placed already, and five rules."""
    place_count = place_count or max(5, count // 4)
    students, projects = _names("Student", count), _names("Project", place_count)
    choices = _choices(rng, count, projects, 5)
    partner, rival, veto, assigned = ([""] * count for _ in range(4))
    draw = iter(rng.permutation(count).tolist())
    for _ in range(count // 10):
        one, other = next(draw), next(draw)
        partner[one], choices[one] = students[other], choices[other]
    for _ in range(count // 25):
        rival[next(draw)] = students[next(draw)]
    for _ in range(count // 12):
        student = next(draw)
        veto[student] = rng.choice(choices[student])
    for project in rng.permutation(projects)[: count // 40]:
        assigned[next(draw)] = project
    mean = max(4, count // place_count)
    people = {
        "Name": students,
        "Degree": rng.choice(["Biology", "Computing", "Maths", "Physics"], count, p=[0.3, 0.3, 0.2, 0.2]),
        "Sex": rng.choice(["F", "M"], count, p=[0.4, 0.6]),
        **_choice_columns(choices),
        "Partner": partner,
        "Keep from": rival,
        "Cannot do": veto,
        "Placed already": assigned,
    }
    places = {
        "Project": projects,
        "Min": [3] * place_count,
        "Max": rng.integers(mean, mean * 3 // 2 + 1, place_count),
    }
    plan = f"""
        objective = ["max-size", "wishes", "left-rank-maximal"]
        allow_closing = true

        [people]
        file = "people.csv"
        name = "Name"
        choices = {_choice_headings(choices)}
        veto = "Cannot do"
        assigned = "Placed already"

        [places]
        file = "places.csv"
        name = "Project"
        seats = "Max"
        minimum = "Min"

        [[rule]]
        together = "Partner"

        [[rule]]
        apart = "Keep from"

        [[rule]]
        people = {{ Degree = "*" }}
        at_most = "50%"

        [[rule]]
        people = {{ Sex = "F" }}
        not_alone = true
        weight = 1

        [[rule]]
        people = {{ Degree = "Maths" }}
        at_least = 2
        weight = 2
    """
    return Job(people, places, plan)


def mentoring(rng, count, place_count=None):
    """No one gives a list: five fits, two of them required, score every pair."""

    def answers(size):
        return {
            "Interests": _several(rng, size, _names("Topic", 12), 3, 3),
            "Languages": _several(rng, size, ["English", "Hindi", "Spanish"], 1, 3),
            "Office": rng.choice(list("ABC"), size),
            "Team": rng.integers(1, 7, size),
        }

    place_count = place_count or max(2, count // 2)
    people = {"Mentee": _names("Mentee", count), **answers(count), "Years": rng.integers(0, 9, count)}
    places = {
        "Mentor": _names("Mentor", place_count),
        **answers(place_count),
        "Least years": rng.choice(["", "", "1", "2", "4"], place_count),
        "Mentees": rng.integers(1, 4, place_count),
    }
    plan = """
        objective = ["max-size", "points"]

        [people]
        file = "people.csv"
        name = "Mentee"

        [places]
        file = "places.csv"
        name = "Mentor"
        seats = "Mentees"
    """
    for ours, theirs, by, effect in (
        ("Languages", "Languages", "same", "required = true"),
        ("Years", "Least years", "at-least", "required = true"),
        ("Interests", "Interests", "shared", "points = 3"),
        ("Office", "Office", "same", "points = 2"),
        ("Team", "Team", "different", "points = 1"),
    ):
        plan += f'\n[[fit]]\npeople = "{ours}"\nplaces = "{theirs}"\nby = "{by}"\n{effect}\n'
    return Job(people, places, plan)


def activity_days(rng, count, place_count=None):
    """Each activity runs on two or three days. A pupil takes one a day, and none twice."""
    activities = _names("Activity", max(5, place_count * 2 // 5 if place_count else count // 8))
    sessions = [(name, day) for name in activities for day in rng.permutation(DAYS[:3])[: rng.integers(2, 4)]]
    choices, mean = _choices(rng, count, activities, 5), max(2, 5 * count // (2 * len(sessions)))
    people = {"Pupil": _names("Pupil", count), **_choice_columns(choices)}
    places = {
        "Activity": [name for name, _ in sessions],
        "Day": [day for _, day in sessions],
        "Seats": rng.integers(mean * 2 // 3, mean + 2, len(sessions)),
    }
    plan = f"""
        objective = ["max-size", "even-share", "points"]
        rank_points = [10, 6, 4, 2, 1]

        [people]
        file = "people.csv"
        name = "Pupil"
        choices = {_choice_headings(choices)}
        takes = 3

        [places]
        file = "places.csv"
        name = ["Activity", "Day"]
        listed_as = "Activity"
        seats = "Seats"

        [[rule]]
        one_per = "Day"

        [[rule]]
        one_per = "Activity"
    """
    return Job(people, places, plan)


def tutors(rng, count, place_count=None):
    """Tutors tick the labs that they are free for, and labs that share an hour clash."""
    place_count = place_count or max(8, count)
    labs = _names("Lab", place_count)
    hours = [f"{day} {hour}" for day in DAYS[:3] for hour in (9, 10, 11, 14)]
    people = {
        "Tutor": _names("Tutor", count),
        "Year": rng.integers(1, 6, count),
        "Free for": _several(rng, count, labs, 8, 8),
        "Least": rng.integers(0, 2, count),
        "Most": rng.integers(2, 4, count),
    }
    places = {
        "Lab": labs,
        "Hours": _several(rng, place_count, hours, 2, 2),
        "Tutors": rng.integers(1, 4, place_count) * max(1, count // place_count),
        "Level": rng.integers(1, 3, place_count),
    }
    plan = """
        objective = ["max-size", "wishes", "even-share"]

        [people]
        file = "people.csv"
        name = "Tutor"
        ticks = "Free for"
        takes = "Most"
        minimum = "Least"

        [places]
        file = "places.csv"
        name = "Lab"
        seats = "Tutors"

        [[rule]]
        one_per = "Hours"

        [[rule]]
        people = { Year = { from = 4 } }
        places = { Level = 2 }
        at_least = 1
        weight = 5
    """
    return Job(people, places, plan)


def classes(rng, count, place_count=None):
    """Classes of about 15, balanced by sex and by need of support, with friends and rivals."""
    place_count = place_count or max(3, count // 15)
    pupils, rooms = _names("Pupil", count), _names("Class", place_count)
    choices = _choices(rng, count, rooms, 3)

    def others(pupil, most):
        steps = rng.choice(count - 1, min(most, count - 1), replace=False) + 1
        return "; ".join(pupils[(pupil + step) % count] for step in steps)

    people = {
        "Pupil": pupils,
        "Sex": rng.choice(["F", "M"], count),
        "Support": rng.choice(["yes", ""], count, p=[0.15, 0.85]),
        **_choice_columns(choices),
        "Friend": [others(pupil, rng.integers(3)) for pupil in range(count)],
        "Keep from": [others(pupil, int(rng.random() < 0.1)) for pupil in range(count)],
    }
    plan = f"""
        objective = ["max-size", "wishes", "left-generous"]

        [people]
        file = "people.csv"
        name = "Pupil"
        choices = {_choice_headings(choices)}

        [places]
        file = "places.csv"
        name = "Class"
        seats = {count // place_count + 1}

        [[rule]]
        apart = "Keep from"

        [[rule]]
        people = {{ Sex = "*" }}
        at_most = "60%"

        [[rule]]
        people = {{ Support = "yes" }}
        at_most = 2
        weight = 4

        [[rule]]
        together = "Friend"
        weight = 1
    """
    return Job(people, {"Class": rooms}, plan)


KINDS = {kind.__name__.replace("_", "-"): kind for kind in (teams, mentoring, activity_days, tutors, classes)}


def write_job(kind, count, folder, seed=1, place_count=None):
    """Writes a job for `count` people into `folder`, and returns the path of its plan."""
    job, folder = KINDS[kind](np.random.default_rng(seed), count, place_count), Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in (("people.csv", job.people), ("places.csv", job.places)):
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([table, *zip(*table.values(), strict=True)])
    lines = ["version = 1", 'stability = "none"', *map(str.strip, job.plan.strip().splitlines())]
    (folder / "plan.toml").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder / "plan.toml"


def plan_rules(bench):
    small, cost = _cost_of_posing(bench, "teams", 5_000, 200)
    work = "5,000 people, 200 places and five rules, from plan to problem"
    yield Line(work, cost)
    if bench.full:
        large, cost = _cost_of_posing(bench, "teams", 50_000, 2_000)
        ratio = large["seconds"] / small["seconds"]
        yield Line("ten times that plan", cost, outcome=f"{ratio:.1f} times the time")


def plan_fits(bench):
    count = bench.pick(2_000, 500)
    _, cost = _cost_of_posing(bench, "mentoring", count, count)
    work = f"{count:,} by {count:,} with five fits, from plan to problem"
    yield Line(work, cost)


def _cost_of_posing(bench, kind, count, place_count):
    def measure():
        # A fork server is small, and a child's peak memory starts from its parent's.
        context = multiprocessing.get_context("forkserver")
        with TemporaryDirectory() as folder, ProcessPoolExecutor(1, context) as child:
            return child.submit(_pose, write_job(kind, count, folder, place_count=place_count)).result()

    run = bench.ours(f"posing {kind}, {count} by {place_count}", measure)
    return run, f"{duration(run['seconds'])}, {run['megabytes']:.0f} MB"


def _pose(path):
    import resource  # which Windows lacks, where the generators still work

    _, seconds = timed(lambda: prepare(read_plan(path), None, {})[0].rows)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return {"seconds": seconds, "megabytes": peak / 1e6}


def _names(noun, count):
    return [f"{noun} {number:0{len(str(count))}}" for number in range(1, count + 1)]


def _choices(rng, count, places, length):
    """Each person's list. The most popular place is chosen about five times as often as the least."""
    appeal = np.log(np.linspace(5, 1, len(places)))
    orders = (np.argsort(-(appeal + rng.gumbel(size=len(places))))[:length] for _ in range(count))
    return [[places[place] for place in order] for order in orders]


def _choice_headings(choices):
    return [f"Choice {rank}" for rank in range(1, len(choices[0]) + 1)]


def _choice_columns(choices):
    return dict(zip(_choice_headings(choices), zip(*choices, strict=True), strict=True))


def _several(rng, count, values, fewest, most):
    """Cells that each hold some of `values`."""
    sizes = np.minimum(rng.integers(fewest, most + 1, count), len(values))
    return ["; ".join(values[at] for at in rng.choice(len(values), size, replace=False)) for size in sizes]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m experiments.bench.plans", description="Writes a job.")
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("people", type=int)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--places", type=int, help="by default, as many as suit the people")
    given = parser.parse_args()
    print(write_job(given.kind, given.people, given.folder, given.seed, given.places))
