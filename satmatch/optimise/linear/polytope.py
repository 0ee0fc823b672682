"""The rows of the linear relaxation of weak stability."""

import numpy as np

from satmatch.arrays import Ints, offsets_of, owners_of, ranges
from satmatch.model.markets import Lecturers
from satmatch.model.rows import UNLIMITED
from satmatch.model.table import Table
from satmatch.optimise.linear.programme import Floats
from satmatch.optimise.linear.relaxation import TOLERANCE, LinearRows


def capacity_rows(table: Table) -> LinearRows:
    """Row a is agent a's number of partners."""
    ones = np.ones(len(table.pair), np.int64)
    return LinearRows(table.offsets, table.pair, ones, np.zeros_like(table.capacity), table.capacity)


def lecturer_rows(table: Table, staff: Lecturers) -> LinearRows:
    lecturer = staff.of_pairs(table)
    offsets, pairs = (
        offsets_of(np.bincount(lecturer, minlength=len(staff.names))),
        np.argsort(lecturer, kind="stable"),
    )
    return LinearRows(offsets, pairs, np.ones_like(pairs), np.zeros_like(staff.capacity), staff.capacity)


def one_row(weights: Ints, low: int = -UNLIMITED, high: int = UNLIMITED) -> LinearRows:
    columns = np.flatnonzero(weights)
    return LinearRows(
        np.array([0, len(columns)]), columns, weights[columns], np.array([low]), np.array([high])
    )


def shares_up_to(table: Table, values: Floats) -> Floats:
    """By entry: how much its owner holds of that entry and the ones before it."""
    running = np.cumsum(values[table.pair])
    return running - np.append(0, running)[table.offsets[table.owner]]


class StabilityRows:
    """For a pair of a, with one place, and b, with c places:

        c * (a's share as good as b) + (b's share of others as good as a) >= c

    Few of them ever bind, so they are handed out as they are broken. A pair whose agents both have
    several places has no such row.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        room = table.capacity[table.owner]
        small = np.where(room[table.first] == 1, table.first, table.second)
        self._small = small[room[small] == 1]
        self._large = table.mirror[self._small]
        self._seats = room[self._large]
        reach = table.group_end - table.offsets[table.owner]
        self._length = reach[self._small] + reach[self._large]

    def broken_by(self, values: Floats) -> LinearRows | None:
        """Each agent's most broken row, and of those the shortest."""
        table = self._table
        as_good = shares_up_to(table, values)[table.group_end - 1]
        others = as_good[self._large] - values[table.pair[self._large]]
        shortfall = 1 - as_good[self._small] - others / self._seats
        broken = np.flatnonzero(shortfall > TOLERANCE)
        if not len(broken):
            return None
        broken = broken[np.argsort(self._length[broken] / 1000 - shortfall[broken], kind="stable")]
        firsts = (
            np.unique(table.owner[end[broken]], return_index=True)[1] for end in (self._small, self._large)
        )
        chosen = broken[np.union1d(*firsts)]
        small, large, seats = self._small[chosen], self._large[chosen], self._seats[chosen]
        starts = np.column_stack(
            [table.offsets[table.owner[small]], table.offsets[table.owner[large]], large + 1]
        )
        stops = np.column_stack([table.group_end[small], large, table.group_end[large]])
        span = owners_of(offsets_of((stops - starts).ravel()))
        return LinearRows(
            offsets_of((stops - starts).sum(axis=1)),
            table.pair[ranges(starts.ravel(), stops.ravel())],
            np.where(span % 3 == 0, seats[span // 3], 1),
            seats,
            np.full(len(chosen), UNLIMITED),
        )
