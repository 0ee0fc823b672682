"""The rows of side constraints and wishes in a programme, in forms that make its relaxation tight."""

import numpy as np

from satmatch.arrays import Ints, offsets_of, owners_of
from satmatch.model.rows import Rows, Unions
from satmatch.model.table import Table
from satmatch.optimise.linear.programme import ABSENT, ProgrammeBuilder, Term, merged_terms


def terms_of(builder: ProgrammeBuilder, rows: Rows, known: Ints | None = None) -> Term:
    """The rows' own terms. A union gets a new column, unless it has one in `known`."""
    offsets, items = rows.unions
    unions = np.full(rows.unions.total, ABSENT) if known is None else known.copy()
    is_new, union = unions == ABSENT, owners_of(offsets)
    unions[is_new] = builder.columns(np.count_nonzero(is_new))
    items, union = items[is_new[union]], union[is_new[union]]
    builder.rows(len(items), Term(1, unions[union]), Term(-1, items), low=0)
    row = np.cumsum(is_new) - 1
    builder.rows(np.count_nonzero(is_new), Term(1, unions[is_new]), Term(-1, items, row[union]), high=0)
    columns = rows.columns.copy()
    columns[columns < 0] = unions[Unions.column(columns[columns < 0])]
    return Term(rows.coefficients, columns, rows.owner)


def twins_in(rows: Rows, item_count: int) -> tuple[Ints, Rows]:
    """For each item, the first of those that the rows make equal to it; and the other rows."""
    says_equal = (rows.lengths == 2) & (rows.low == 0) & (rows.high == 0) & rows.within(item_count)
    says_equal &= rows.sums(rows.coefficients) == 0
    first, (one, other) = np.arange(item_count), rows.columns[says_equal[rows.owner]].reshape(-1, 2).T
    while (first[one] != first[other]).any():
        least = np.minimum(first[one], first[other])
        np.minimum.at(first, np.append(first[one], first[other]), np.tile(least, 2))
        while (first[first] != first).any():
            first = first[first]
    return first, rows.taken(np.flatnonzero(~says_equal)) if len(one) else rows


class RuleWriter:
    """`runs` has, by agent, the column that says that a place has anyone, or ABSENT."""

    def __init__(self, builder: ProgrammeBuilder, table: Table, runs: Ints) -> None:
        self._builder, self._table, self._runs = builder, table, runs.copy()

    def require(self, rows: Rows) -> None:
        self._add_runs(rows)
        is_at_closable = np.append(self._runs, ABSENT)[self._place_of(rows.offsets, rows.columns)] != ABSENT
        for some in (
            rows.taken(np.flatnonzero(is_at_closable)).as_lower_limits(),
            self._seats_of_shares(rows),
        ):
            can_bind = some.sums(np.minimum(some.coefficients, 0)) < some.low
            self.add_lower_limits(some.taken(np.flatnonzero(can_bind)))
        others = rows.taken(np.flatnonzero(~is_at_closable))
        self._builder.rows(len(others), self._terms(others), low=others.low, high=others.high)

    def add_lower_limits(self, rows: Rows, *slacks: Term) -> None:
        """A limit that an empty place keeps to anyway is multiplied by whether the place runs."""
        self._add_runs(rows)
        runs = np.append(self._runs, ABSENT)[self._place_of(rows.offsets, rows.columns)]
        runs[rows.low >= 0] = ABSENT
        low = np.where(runs == ABSENT, rows.low, 0)
        self._builder.rows(len(rows), self._terms(rows), Term(-rows.low, runs), *slacks, low=low)

    def _terms(self, rows: Rows) -> Term:
        return terms_of(self._builder, rows, np.append(self._runs, ABSENT)[self._whole_places(rows.unions)])

    def _add_runs(self, rows: Rows) -> None:
        """One column for each place of which the rows ask whether it has anyone."""
        table, places = self._table, np.unique(self._whole_places(rows.unions))
        places = places[(places >= 0) & (self._runs[places] == ABSENT)]
        if len(places):
            each = np.arange(len(places))
            anyone = Unions(offsets_of(table.lengths[places]), table.pair[table.entries_of(places)])
            asked = Rows.of_terms(each, [(each, Unions.column(each), 1)], unions=anyone)
            self._runs[places] = terms_of(self._builder, asked).columns
            seats = np.minimum(table.capacity, table.lengths)[places]
            load = Term(1, anyone.items, owners_of(anyone.offsets))
            self._builder.rows(len(places), load, Term(-seats, self._runs[places]), high=0)

    def _whole_places(self, unions: Unions) -> Ints:
        """By union: the place whose pairs it consists of, or -1."""
        place = self._place_of(*unions)
        return np.where(np.diff(unions.offsets) == self._table.lengths[place], place, -1)

    def _place_of(self, offsets: Ints, columns: Ints) -> Ints:
        """By run of columns: the place that all of them are pairs of, or -1."""
        table, lengths = self._table, np.diff(offsets)
        is_pair = (columns >= 0) & (columns < table.pair_count) & table.two_sided
        by_term = np.where(is_pair, np.append(table.partner, -1)[columns * is_pair], -1)
        first = np.append(by_term, -1)[offsets[:-1]]
        differs = np.diff(offsets_of(by_term != first.repeat(lengths))[offsets]) > 0
        return np.where(differs | (lengths == 0), -1, first)

    def _seats_of_shares(self, rows: Rows) -> Rows:
        """A limit on a share of a place is also a limit on a number of its seats, which can be rounded down.

        If a * (some) >= b * (others), then (a + b) * (others) <= a * seats.
        """
        place = self._place_of(rows.offsets, rows.columns)
        shares = rows.taken(np.flatnonzero((place >= 0) & ~rows.is_count)).as_lower_limits()
        terms = merged_terms(shares.owner, shares.columns, shares.coefficients)
        shares = Rows.of_terms(shares.part, [terms], low=shares.low)
        shares = shares.taken(np.flatnonzero((shares.low == 0) & (shares.sums(shares.coefficients < 0) > 1)))
        is_other, starts = shares.coefficients < 0, shares.offsets[:-1]
        if not len(shares):
            return shares
        a = np.maximum(np.maximum.reduceat(shares.coefficients, starts), 0)
        b = np.minimum.reduceat(np.where(is_other, -shares.coefficients, np.iinfo(np.int64).max), starts)
        seats = self._table.capacity[self._table.partner[shares.columns[starts]]]
        others = shares.owner[is_other], shares.columns[is_other], -1
        return Rows.of_terms(shares.part, [others], low=-(a * seats // (a + b)))
