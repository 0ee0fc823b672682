"""Whether some pairs are a matching at all, and meet the side constraints."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from satmatch.arrays import Ints
from satmatch.model.checker.blocking import Standing, lecturer_loads
from satmatch.model.constraints import Miss
from satmatch.model.features import CORE
from satmatch.model.instance import Instance
from satmatch.model.items import items_of
from satmatch.model.matching import Matching
from satmatch.model.problem import Problem

_ACCEPTS = CORE


def require_checkable(problem: Problem) -> None:
    problem.require_accepted(_ACCEPTS, "satmatch cannot check a matching, or give one, for a problem with")


def broken_constraints(problem: Problem, pairs: Ints) -> Iterator[str]:
    """A sentence for each side constraint that the matching breaks."""
    matching = Matching(problem.instance, pairs.copy())
    for constraint in problem.constraints:
        for breach in constraint.breaches(matching):
            yield constraint.denial(breach)
            break


def broken_wishes(problem: Problem, pairs: Ints) -> list[Miss]:
    matching = Matching(problem.instance, pairs.copy())
    return [miss for wish in problem.wishes for miss in wish.misses(matching)]


def named_together(pair: Any) -> str:
    return " and ".join(map(str, pair))


def overloads(problem: Problem, standing: Standing) -> Iterator[str]:
    """A sentence for each capacity, quota of a place that runs, or couple's list that is not kept to."""
    instance, load = problem.instance, standing.load
    names, capacity = instance.names, instance.table.capacity
    for agent in np.flatnonzero(load > capacity):
        yield f"{names[agent]} has {load[agent]} partners but a capacity of {capacity[agent]}"
    if problem.allow_closing:
        for agent in np.flatnonzero((load > 0) & (load < instance.lower)):
            yield f"{names[agent]} runs with {load[agent]}, below its lower quota of {instance.lower[agent]}"
    if (staff := instance.lecturers) is not None:
        students = lecturer_loads(instance, standing.pairs)
        for i in np.flatnonzero(students > staff.capacity):
            yield f"{staff.names[i]} has {students[i]} students but a capacity of {staff.capacity[i]}"
    if instance.couples is not None:
        yield from _unlisted_options(instance, standing)


def _unlisted_options(instance: Instance, standing: Standing) -> Iterator[str]:
    assert instance.couples is not None
    members = instance.couples.members
    placed = standing.load[members].sum(axis=1) > 0
    taken = items_of(instance, standing.pairs)[len(standing.pairs) :] - instance.table.pair_count
    placed[instance.options.couple[taken]] = False
    for couple in members[placed]:
        both = named_together(instance.names[member] for member in couple)
        yield f"{both} did not list their two places together"
