"""Presolve: a smaller table with exactly the same stable matchings."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satmatch.arrays import Ints, locate
from satmatch.deadline import NEVER, Deadline
from satmatch.model.features import CORE, COUPLES, ORDINARY, STRICT_TWO_SIDED, TIES, WEAK_TWO_SIDED, Features
from satmatch.model.items import items_of
from satmatch.model.problem import Problem
from satmatch.model.rows import Rows
from satmatch.model.table import Table
from satmatch.theory.couples.shortening import shorten_with_couples
from satmatch.theory.deferred_acceptance import surviving_pairs
from satmatch.theory.presolve import tie_reductions
from satmatch.theory.rotations.finding import Rotations, find_rotations


@dataclass(eq=False)
class Reduction:
    """A problem, and the table that stands in for its instance's."""

    problem: Problem
    table: Table
    deadline: Deadline = NEVER

    @cached_property
    def items(self) -> Ints:
        """The instance's items that are left: this table's pairs, then the couples' options."""
        instance = self.problem.instance
        return np.concatenate(
            [self.table.origin, instance.table.pair_count + np.arange(len(instance.options))]
        )

    def positions(self, items: Ints) -> Ints:
        """Where the instance's `items` stand in `self.items`; those that were removed are left out."""
        found = locate(self.items, items)
        return found[found >= 0]

    def chosen(self, pairs: Ints) -> Ints:
        """The positions of the items that hold in a matching of the instance."""
        return self.positions(items_of(self.problem.instance, pairs))

    @cached_property
    def rows(self) -> Rows:
        """The side constraints' rows, over positions in `self.items`."""
        return self.problem.rows.over(self.items)

    @cached_property
    def features(self) -> Features:
        return self.problem.features_on(self.table)

    @property
    def has_rotations(self) -> bool:
        return self.features <= STRICT_TWO_SIDED

    @property
    def has_weak_ties(self) -> bool:
        """Whether the matchings wanted are those that are stable for some way to break the ties."""
        return TIES in self.features and self.features <= WEAK_TWO_SIDED

    @cached_property
    def rotations(self) -> Rotations:
        return find_rotations(self.table, self.deadline)

    def stable_pairs_only(self) -> "Reduction":
        """Only for work that goes through `rotations`: read alone, the table left has more matchings."""
        smaller = Reduction(self.problem, self.table.restrict(self.rotations.stable), self.deadline)
        smaller.rotations = self.rotations.of_pairs(np.flatnonzero(self.rotations.stable))
        return smaller


class _Step(NamedTuple):
    """It runs where the problem, on the table so far, has all that it `needs` and only what it `accepts`."""

    needs: Features
    accepts: Features
    shorten: Callable[[Problem, Table, Deadline], Table]


def _with_couples(problem: Problem, table: Table, deadline: Deadline) -> Table:
    return shorten_with_couples(problem.instance, table, deadline)


def _with_ties(problem: Problem, table: Table, deadline: Deadline) -> Table:
    return tie_reductions.shorten(table, problem.stability, deadline)


def _by_proposals(problem: Problem, table: Table, deadline: Deadline) -> Table:
    return table.restrict(surviving_pairs(table, deadline))


# Their deletions rest on every unmatched pair being able to block, which most other features deny.
_STEPS = (
    _Step(frozenset({COUPLES}), WEAK_TWO_SIDED | {COUPLES}, _with_couples),
    _Step(frozenset({TIES}), ORDINARY, _with_ties),
    _Step(frozenset(), ORDINARY - {TIES}, _by_proposals),
)


def presolve(problem: Problem, enabled: bool = True, deadline: Deadline = NEVER) -> Reduction:
    table = problem.instance.table
    if (table.capacity == 0).any() and problem.features <= CORE:
        # These pairs can neither match nor block, and not every encoder can say so.
        has_room = table.capacity[table.partner] > 0
        table = table.restrict(has_room[table.first] & has_room[table.second])
    for step in _STEPS if enabled else ():
        if step.needs <= problem.features_on(table) <= step.accepts:
            table = step.shorten(problem, table, deadline)
    return Reduction(problem, table, deadline)
