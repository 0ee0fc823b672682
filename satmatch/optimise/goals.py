"""A list of objectives as goals: its stages in order, each with the best bound that is known for it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from satmatch.arrays import Ints, sum_by
from satmatch.model.objectives import Objective
from satmatch.model.table import Table
from satmatch.stages import Cost, Stage, stages_of
from satmatch.theory.presolve.reduction import Reduction

CAPACITIES = "capacities"  # stands for a subsolver, where the bound needed none


class Bound(NamedTuple):
    """A proved lower bound on a stage. Of two, the greater is the better."""

    value: int
    exact: bool  # False: it rests on a floating-point solver's word
    by: str


@dataclass
class Goal:
    """One stage of an objective, with its bound on the matchings that are best for the goals before it."""

    objective: Objective
    stage: Stage
    bound: Bound
    exact_bound: Bound  # to fall back on, should a matching refute one that is not exact
    first_bound: Bound  # which rests on no other goal's


def goals_of(objectives: Iterable[Objective], reduction: Reduction) -> Iterator[Goal]:
    """One at a time, since a profile of long lists has a stage for each of hundreds of ranks."""
    for objective in objectives:
        for stage in stages_of(objective, reduction):
            yield _goal(objective, stage, reduction.table)


def rounded_up(lower: int, stage: Stage) -> int:
    """To a value that the stage can take."""
    return -(-int(lower) // abs(stage.unit)) * abs(stage.unit)


def _goal(objective: Objective, stage: Stage, table: Table) -> Goal:
    lower = _least_total(stage.costs[0], table) if stage.kind == "sum" else 0
    bound = Bound(rounded_up(lower, stage), True, CAPACITIES)
    return Goal(objective, stage, bound, bound, bound)


def _least_total(cost: Cost, table: Table) -> int:
    """Lets every agent take its most negative weights, under three ways to split a pair's weight."""
    if cost.left.min(initial=0) >= 0 and cost.right.min(initial=0) >= 0:
        return 0
    count = table.pair_count
    agents = table.partner[np.concatenate([table.second, table.first])].astype(np.intp)

    def least(left: Ints, right: Ints) -> int:
        gains = np.minimum(np.concatenate([left[:count], right[:count]]), 0)
        best = np.zeros(table.agent_count, np.int64)
        np.minimum.at(best, agents, gains)
        every = sum_by(agents, gains, table.agent_count)
        seats = np.minimum(table.capacity, every // np.minimum(best, -1) + 1)  # so that none overflows
        return int(np.maximum(best * seats, every).sum())

    none = np.zeros_like(cost.weights)
    splits = (cost.left, cost.right), (cost.weights, none), (none, cost.weights)
    return max(least(*split) for split in splits) + int(np.minimum(cost.weights[count:], 0).sum())
