"""Places that run with their lower quota or not at all."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from satmatch.arrays import Ints
from satmatch.model.checker.standing import Blocker, Group, Standing
from satmatch.model.instance import Instance


def faults(instance: Instance, standing: Standing) -> Iterator[str]:
    names, load, lower = instance.names, standing.load, instance.lower
    for agent in np.flatnonzero((load > 0) & (load < lower)):
        yield f"{names[agent]} runs with {load[agent]}, below its lower quota of {lower[agent]}"


def blockers(instance: Instance, standing: Standing, stability: str) -> list[Blocker]:
    pairs, closed = standing.blocking_pairs(stability), (standing.load == 0) & (instance.lower > 1)
    at_closed = closed[instance.table.partner[pairs]]
    return [*instance.name_pairs(pairs[~at_closed]), *_coalitions(instance, pairs[at_closed])]


def _coalitions(instance: Instance, wanted: Ints) -> list[Blocker]:
    """A closed place blocks with the applicants who want it, if they would reach its quota."""
    table, names = instance.table, instance.names
    applicants: dict[int, list[Any]] = {}
    for applicant, place in zip(table.owner[wanted].tolist(), table.partner[wanted].tolist(), strict=True):
        applicants.setdefault(place, []).append(names[applicant])
    return [
        (Group(who), names[place]) for place, who in applicants.items() if len(who) >= instance.lower[place]
    ]
