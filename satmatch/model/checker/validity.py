"""Whether some pairs are a matching at all, and meet the side constraints."""

from collections.abc import Iterator

import numpy as np

from satmatch.arrays import Ints
from satmatch.model.checker.markets import definitions_for
from satmatch.model.checker.standing import Standing
from satmatch.model.constraints import Miss
from satmatch.model.features import CORE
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


def overloads(problem: Problem, standing: Standing) -> Iterator[str]:
    """A sentence for each capacity, quota of a place that runs, or couple's list that is not kept to."""
    instance, load = problem.instance, standing.load
    names, capacity = instance.names, instance.table.capacity
    for agent in np.flatnonzero(load > capacity):
        yield f"{names[agent]} has {load[agent]} partners but a capacity of {capacity[agent]}"
    for market in definitions_for(problem):
        yield from market.faults(instance, standing)
