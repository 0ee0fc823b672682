"""The two costs that are no sum over items: squared loads, and what rows fall short by."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from satmatch.arrays import Ints, offsets_of
from satmatch.model.rows import Rows
from satmatch.model.table import Table


@dataclass(frozen=True, eq=False)
class SquaredLoads:
    """Pair p loads `groups[p]`. No matching loads group g past `capacity[g]`."""

    groups: Ints
    capacity: Ints

    @cached_property
    def most(self) -> Ints:
        """By group: the greatest load that it can have."""
        return np.minimum(self.capacity, np.bincount(self.groups, minlength=len(self.capacity)))

    def value(self, chosen: Ints) -> int:
        pairs = chosen[chosen < len(self.groups)]  # the couples' options come after
        return int((np.bincount(self.groups[pairs]) ** 2).sum())


@dataclass(frozen=True, eq=False)
class Shortfalls:
    """Each part of the rows has a slack, and each unit of it adds a step to all the part's rows, at a price.

    Missed wishes are such a cost, and so are people whose places change.
    """

    rows: Rows  # with lower limits only, and parts in order
    prices: Ints  # by part
    table: Table
    item_count: int
    constant: int = 0

    @cached_property
    def most_by_row(self) -> Ints:
        """No matching leaves the row more steps short than this."""
        rows = self.rows
        return np.maximum(-((_least_totals(rows, self.table) - rows.low) // rows.step), 0)

    @cached_property
    def most(self) -> Ints:
        """The same by part."""
        return self._by_part(self.most_by_row)

    def slacks(self, chosen: Ints) -> Ints:
        holds = np.zeros(self.item_count, np.bool_)
        holds[chosen] = True
        return self._by_part(-(-self.rows.lacking(holds) // self.rows.step))

    def value(self, chosen: Ints) -> int:
        return self.constant + int(self.slacks(chosen) @ self.prices)

    def _by_part(self, by_row: Ints) -> Ints:
        worst = np.zeros(len(self.prices), np.int64)
        np.maximum.at(worst, self.rows.part, by_row)
        return worst


def _least_totals(rows: Rows, table: Table) -> Ints:
    """A row whose terms are all pairs of one agent can have only as many as that agent has seats."""
    losses = np.minimum(rows.coefficients, 0)
    least, worst = rows.sums(losses), np.zeros(len(rows), np.int64)
    np.minimum.at(worst, rows.owner, losses)
    of_pairs = np.flatnonzero(rows.within(table.pair_count) & (rows.lengths > 0))
    simple = rows.taken(of_pairs)
    starts = offsets_of(simple.lengths)[:-1]
    for ends in (table.first, table.second):
        agents = table.owner[ends[simple.columns]]
        is_shared = simple.sums(agents != agents[starts][simple.owner]) == 0
        capped = np.maximum(least[of_pairs], worst[of_pairs] * table.capacity[agents[starts]])
        least[of_pairs[is_shared]] = capped[is_shared]
    return least
