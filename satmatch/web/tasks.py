"""What a worker can be asked: to glance at files, read them, solve, and explain. Answers are JSON."""

import json
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from satmatch.api import inputs
from satmatch.api.explain import explain
from satmatch.api.job import Job
from satmatch.errors import InputError, SatmatchWarning
from satmatch.formats.constraints import read_constraints
from satmatch.formats.decoding import assuming_charset
from satmatch.formats.matchings import read_earlier_matching
from satmatch.formats.report import wording
from satmatch.formats.results import write_result
from satmatch.formats.tables.reading.record import Reading
from satmatch.model.instance import Instance
from satmatch.model.matching import Matching
from satmatch.model.result import Result
from satmatch.web import arguments
from satmatch.web.choices import Json
from satmatch.web.parts import Glance, glance_at

_EXPLAINING_SECONDS = 15


class TaskLink(Protocol):
    """A task's line to the server."""

    def report(self, **news: object) -> None: ...

    def stoppable(self) -> AbstractContextManager[None]: ...


def glance(link: TaskLink, names: list[str]) -> list[Glance]:
    with _collected_warnings():  # the reading gives them again
        return list(map(glance_at, names))


def read(link: TaskLink, source: Json, rules_file: str | None) -> Json:
    """The `Reading`, with the names, seats and rules that the page offers once it is ready."""
    with link.stoppable(), _collected_warnings() as notes:
        reading, instance = _inspect(source)
        offered: Json = {"people": [], "places": [], "rules": []}
        if instance is not None:
            offered |= {"people": list(map(str, instance.left)), "places": _places(instance)}
            try:
                with assuming_charset(source.get("charset")):
                    rules = read_constraints(rules_file, instance) if rules_file else []
                offered["rules"] = list(map(str, rules))
            except InputError as error:
                reading.questions.append(error)
    return reading.to_dict() | offered | {"warnings": notes}


def run(link: TaskLink, source: Json, reading: Json, goals: Json, files: Json, stem: str) -> Json:
    """Solves, and writes the results beside the folder. `files` holds the flags that name more files."""
    link.report(stage="reading")
    with _collected_warnings() as notes, assuming_charset(source.get("charset")):
        with link.stoppable():
            source = arguments.with_seats(source, reading, goals["seats"], f"{stem}-seats.xlsx")
            flags = arguments.goal_flags(goals) | files
            if goals["rules"]:
                flags["constraints"] = f"{stem}-rules.json"
            job = arguments.job_of(source, flags)
            with _collected_warnings():  # the reading has shown these
                instance = job.instance
            if goals["rules"]:
                from_file = read_constraints(files["constraints"], instance) if "constraints" in files else []
                arguments.write_rules(from_file, goals["rules"], flags["constraints"])
            outputs = {"output": f"{stem}.xlsx", "report": f"{stem}.html"}
            link.report(stage="solving", command=arguments.command_line(source, flags | outputs))
            result = job.solve(
                time_limit=flags.get("time_limit"), progress=lambda now: link.report(progress=now._asdict())
            )
        outcome = _outcome(result)
        if result.status == "infeasible":
            link.report(stage="explaining")
            with suppress(KeyboardInterrupt), link.stoppable():
                objectives, options = job.objectives(), job.options()
                found = explain(instance, None, objectives, time_limit=_EXPLAINING_SECONDS, **options)
                outcome["why_not"] = found.to_dict()
    link.report(stage="writing")
    _write_results(result)
    return outcome | {"source": source, "flags": flags, "warnings": notes}


def why(link: TaskLink, source: Json, flags: Json, person: str, search: bool) -> Json:
    """Why a person has no better place. Without `search`, only the causes, which take no time."""
    with link.stoppable(), _collected_warnings(), assuming_charset(source.get("charset")):
        job, pairs = _finished_run(Path.cwd(), json.dumps([source, flags]))
        instance, objectives, options = job.instance, job.objectives(), job.options()
        name = next((name for name in instance.left if str(name) == person), person)
        seconds = _EXPLAINING_SECONDS if search else 0
        found = explain(instance, (name, None), objectives, pairs, time_limit=seconds, **options).to_dict()
    for reason in found["reasons"]:  # whole matchings would make the answer large
        del reason["others"]
        if reason["alternative"]:
            del reason["alternative"]["matching"]
    return {key: found[key] for key in ("values", "reasons", "exact")}


TASKS: dict[str, Callable[..., Any]] = {"glance": glance, "read": read, "run": run, "why": why}


@contextmanager
def _collected_warnings() -> Iterator[list[str]]:
    """The list is filled when the block ends."""
    texts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SatmatchWarning)
        yield texts
    texts += dict.fromkeys(str(each.message) for each in caught if each.category is SatmatchWarning)


def _inspect(source: Json) -> tuple[Reading, Instance | None]:
    try:
        job = arguments.job_of(source, {})
    except InputError as error:
        return Reading(questions=[error]), None
    return inputs.inspect(job.file, job.reading)


def _places(instance: Instance) -> list[Json]:
    if not instance.is_two_sided:
        return []
    first = len(instance.left)
    quotas = zip(instance.table.capacity[first:].tolist(), instance.lower[first:].tolist(), strict=True)
    places = [
        {"name": str(name), "seats": seats, "minimum": minimum}
        for name, (seats, minimum) in zip(instance.right, quotas, strict=True)
    ]
    if (staff := instance.lecturers) is not None:
        for place, lecturer in zip(places, staff.of_project, strict=True):
            place["lecturer"] = str(staff.names[lecturer])
    return places


def _outcome(result: Result) -> Json:
    """The figures by which runs are compared."""
    instance, matching = result.problem.instance, result.matching
    outcome = {
        "status": result.status,
        "interrupted": result.interrupted,
        "exact": result.exact,
        "roommates": not instance.is_two_sided,
        "has_minimums": bool(instance.lower.any()),
        "people": len(instance.left),
        "goals": [each._asdict() for each in wording.outcomes(result)],
    }
    if matching is None:
        return outcome
    left_ranks, right_ranks = matching.ranks()
    ranks = left_ranks if instance.is_two_sided else np.concatenate([left_ranks, right_ranks])
    moves = result.moves()
    return outcome | {
        "placed": len(instance.left) - len(matching.unmatched),
        "at_rank": np.bincount(ranks)[1:].tolist(),
        "blocking_pairs": len(result.blocking_pairs),
        "moved": None if moves is None else len(moves),
    }


def _write_results(result: Result) -> None:
    write_result(result, "../report.html")
    if result.matching is not None:
        write_result(result, "../workbook.xlsx")
        write_result(result, "../result.json")
        Path("../people.json").write_text(json.dumps(_people(result.matching)))


def _people(matching: Matching) -> list[Json]:
    """Everyone in the order of the input, with their places and their ranks of them."""
    instance = matching.instance
    people: dict[Any, Json] = {name: {"name": str(name), "places": [], "ranks": []} for name in instance.left}
    left_ranks, right_ranks = (ranks.tolist() for ranks in matching.ranks())
    held = list(zip(matching.pairs, left_ranks, strict=True))
    if not instance.is_two_sided:
        held += [((other, one), rank) for (one, other), rank in zip(matching.pairs, right_ranks, strict=True)]
    for (person, place), rank in held:
        people[person]["places"].append(str(place))
        people[person]["ranks"].append(rank)
    return list(people.values())


@lru_cache(maxsize=1)
def _finished_run(folder: Path, source_and_flags: str) -> tuple[Job, list[Any]]:
    """A run's job and its matching, kept for the next question about it."""
    job = arguments.job_of(*json.loads(source_and_flags))
    instance = job.instance
    pairs = read_earlier_matching(folder.parent / "result.json", instance)
    people, places = (
        {str(name): name for name in side.names} for side in (instance.sides[0], instance.sides[-1])
    )
    named = [(people[str(one)], places[str(other)]) for one, other in pairs]
    return job, named
