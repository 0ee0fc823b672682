"""A problem and its settings as one message. The lists go as arrays, which is far quicker than by name."""

from typing import Any

from satmatch.cnf.bounds import Counting
from satmatch.deadline import Deadline
from satmatch.formats.stored_problem import demands_from_data, demands_to_data
from satmatch.model.instance import Instance, assemble
from satmatch.model.markets import Couples, Lecturers
from satmatch.model.problem import Problem
from satmatch.model.table import Lists
from satmatch.optimise.settings import Settings
from satmatch.processes import Message
from satmatch.sat.backends import backend_named


def packed(problem: Problem, settings: Settings) -> Message:
    return _packed_instance(problem.instance) | {
        "demands": demands_to_data(problem),
        "presolve": settings.presolve,
        "solver": "auto" if settings.backend.successor else settings.backend.name,
        "counting": [settings.counting.cardinality, settings.counting.pseudo_boolean],
        "max clauses": settings.max_clauses,
        "seconds": settings.deadline.remaining() if settings.deadline.finite else None,
        "exact": settings.exact,
    }


def unpacked(message: Message, seed: int) -> tuple[Problem, Settings]:
    return demands_from_data(message["demands"], _unpacked_instance(message)), Settings(
        presolve=message["presolve"],
        backend=backend_named(message["solver"]),
        counting=Counting(*message["counting"]),
        max_clauses=message["max clauses"],
        deadline=Deadline(message["seconds"]),
        exact=message["exact"],
        seed=seed,
    )


def _packed_instance(instance: Instance) -> Message:
    message: Message = {
        "sides": [len(side) for side in instance.sides],
        "capacity": instance.table.capacity,
        "lower": instance.lower,
        **_packed_lists("lists", instance.table),
    }
    if (couples := instance.couples) is not None:
        message |= {"members": couples.members, "option offsets": couples.offsets, "options": couples.places}
    if (staff := instance.lecturers) is not None:
        message |= {
            "lecturer": staff.of_project,
            "load": staff.capacity,
            **_packed_lists("staff", staff.lists),
        }
    return message


def _unpacked_instance(message: Message) -> Instance:
    left, *right = (list(range(count)) for count in message["sides"])
    couples = lecturers = None
    if "members" in message:
        couples = Couples(message["members"], message["option offsets"], message["options"])
    if "lecturer" in message:
        names = tuple(range(len(message["load"])))
        lecturers = Lecturers(names, message["lecturer"], message["load"], _unpacked_lists("staff", message))
    parts: Any = _unpacked_lists("lists", message), message["capacity"], message["lower"], couples, lecturers
    return assemble(left, right[0] if right else None, *parts, quiet=True)


def _packed_lists(name: str, lists: Lists) -> Message:
    return {f"{name} offsets": lists.offsets, f"{name} partner": lists.partner, f"{name} rank": lists.rank}


def _unpacked_lists(name: str, message: Message) -> Lists:
    return Lists(*(message[f"{name} {part}"] for part in ("offsets", "partner", "rank")))
