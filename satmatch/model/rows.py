"""Linear rows over items: the form to which every side constraint and wish is lowered."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from satmatch.arrays import NO_INTS, Bools, Ints, locate, offsets_of, owners_of, ranges, run_starts, spread

UNLIMITED = 2**61  # a row with no limit on that side


class Row(NamedTuple):
    """low <= (how many of `items` hold) - (how many of `minus` hold) <= high; None is no upper limit."""

    items: Ints
    low: int
    high: int | None
    minus: Ints = NO_INTS


class Unions(NamedTuple):
    """Union k holds if any of items[offsets[k]:offsets[k + 1]] does, as "the place has anyone"."""

    offsets: Ints = offsets_of([])
    items: Ints = NO_INTS

    @property
    def total(self) -> int:
        return len(self.offsets) - 1

    @staticmethod
    def column(union: Any) -> Any:
        """As columns, unions are numbered -1, -2..., whatever the number of items."""
        return -1 - union


@dataclass(frozen=True, eq=False)
class Rows:
    """Row r says low[r] <= the sum of its coefficients times its columns <= high[r], all in whole numbers.

    A column is an item or a union. Neighbouring rows of one `part` are about the same pair, person or
    place. As a wish, a part is missed once for each `step` by which its worst row is out, rounded up.
    """

    offsets: Ints
    columns: Ints
    coefficients: Ints
    low: Ints
    high: Ints
    part: Ints
    step: Ints
    unions: Unions = field(default_factory=Unions)

    @staticmethod
    def of_terms(
        part: Ints,
        terms: Iterable[tuple[Ints, Ints, Any]],
        low: Any = -UNLIMITED,
        high: Any = UNLIMITED,
        step: Any = 1,
        unions: Unions | None = None,
    ) -> "Rows":
        """A row for each of `part`. Each of `terms` has rows, a column for each, and their coefficients."""
        blocks = [(row, columns, spread(coefficients, len(row))) for row, columns, coefficients in terms]
        row, columns, coefficients = map(np.concatenate, zip(*blocks, strict=True))
        order = np.flatnonzero(coefficients)
        order = order[np.argsort(row[order], kind="stable")]
        offsets = offsets_of(np.bincount(row[order], minlength=len(part)))
        low, high, part, step = (spread(each, len(part)) for each in (low, high, part, step))
        columns = columns[order].astype(np.int64)
        return Rows(offsets, columns, coefficients[order], low, high, part, step, unions or Unions())

    @staticmethod
    def joined(blocks: Iterable["Row | Rows"]) -> "Rows":
        """One after another. A single `Row` is of part 0."""
        parts = [Rows._listed([])]
        for is_single, alike in groupby(blocks, lambda block: isinstance(block, Row)):
            same: list[Any] = list(alike)
            parts += [Rows._listed(same)] if is_single else same
        if len(parts) <= 2:
            return parts[-1]
        shifts = offsets_of([each.unions.total for each in parts])
        columns = [
            each.columns - shift * (each.columns < 0) for each, shift in zip(parts, shifts, strict=False)
        ]
        by_row = ("coefficients", "low", "high", "part", "step")
        return Rows(
            offsets_of(np.concatenate([each.lengths for each in parts])),
            np.concatenate(columns),
            **{name: np.concatenate([getattr(each, name) for each in parts]) for name in by_row},
            unions=Unions(
                offsets_of(np.concatenate([np.diff(each.unions.offsets) for each in parts])),
                np.concatenate([each.unions.items for each in parts]),
            ),
        )

    def __len__(self) -> int:
        return len(self.low)

    def __iter__(self) -> Iterator[tuple[Ints, Ints, int | None, int | None]]:
        """Each row's columns, coefficients and limits, with None for no limit."""
        offsets = self.offsets.tolist()
        for row, (low, high) in enumerate(zip(self.low.tolist(), self.high.tolist(), strict=True)):
            span = slice(offsets[row], offsets[row + 1])
            limits = None if low == -UNLIMITED else low, None if high == UNLIMITED else high
            yield self.columns[span], self.coefficients[span], *limits

    @cached_property
    def lengths(self) -> Ints:
        return np.diff(self.offsets)

    @cached_property
    def owner(self) -> Ints:
        """The row of each term."""
        return owners_of(self.offsets)

    @cached_property
    def is_count(self) -> Bools:
        """By row: whether it only counts items."""
        return self.sums((self.coefficients != 1) | (self.columns < 0)) == 0

    def within(self, item_count: int) -> Bools:
        """By row: whether it has no union, and no item but the first so many."""
        return self.sums((self.columns < 0) | (self.columns >= item_count)) == 0

    def sums(self, by_term: Ints | Bools) -> Ints:
        return np.diff(offsets_of(by_term)[self.offsets])

    def totals(self, holds: Bools) -> Ints:
        """Each row's sum, given which items hold."""
        unions = np.diff(offsets_of(holds[self.unions.items])[self.unions.offsets]) > 0
        return self.sums(self.coefficients * by_column(holds, unions)[self.columns])

    def lacking(self, holds: Bools) -> Ints:
        """What each row's sum would have to gain, or to lose if negative."""
        totals = self.totals(holds)
        return np.clip(totals, self.low, self.high) - totals

    def taken(self, rows: Ints) -> "Rows":
        """These rows, with only the unions that they use."""
        terms = ranges(self.offsets[rows], self.offsets[rows + 1])
        columns, (starts, items) = self.columns[terms], self.unions
        used, renumbered = np.unique(Unions.column(columns[columns < 0]), return_inverse=True)
        columns[columns < 0] = Unions.column(renumbered)
        return Rows(
            offsets_of(self.lengths[rows]),
            columns,
            self.coefficients[terms],
            **{name: getattr(self, name)[rows] for name in ("low", "high", "part", "step")},
            unions=Unions(
                offsets_of(starts[used + 1] - starts[used]), items[ranges(starts[used], starts[used + 1])]
            ),
        )

    def over(self, items: Ints) -> "Rows":
        """The same rows over positions in the sorted `items`. No other item can hold."""
        columns = np.where(self.columns < 0, self.columns, locate(items, self.columns))
        kept, members = (self.columns < 0) | (columns >= 0), locate(items, self.unions.items)
        return replace(
            self,
            offsets=offsets_of(kept)[self.offsets],
            columns=columns[kept],
            coefficients=self.coefficients[kept],
            unions=Unions(offsets_of(members >= 0)[self.unions.offsets], members[members >= 0]),
        )

    def renumbered(self, items: Ints) -> "Rows":
        """With item i as item items[i]."""
        columns = by_column(items, Unions.column(np.arange(self.unions.total)))[self.columns]
        return replace(self, columns=columns, unions=self.unions._replace(items=items[self.unions.items]))

    def as_lower_limits(self) -> "Rows":
        """The same conditions with no upper limit: each becomes a lower limit on the negated sum."""
        row, is_upper = np.nonzero(np.column_stack([self.low > -UNLIMITED, self.high < UNLIMITED]))
        each = self.taken(row)
        return replace(
            each,
            coefficients=each.coefficients * (1 - 2 * is_upper)[each.owner],
            low=np.where(is_upper, -each.high, each.low),
            high=np.full(len(row), UNLIMITED),
        )

    @staticmethod
    def _listed(rows: list[Row]) -> "Rows":
        spans = [items for row in rows for items in (row.items, row.minus)]
        lengths = np.array(list(map(len, spans)), np.int64)
        return Rows(
            offsets_of(lengths)[::2],
            np.concatenate([NO_INTS, *spans]),
            np.tile([1, -1], len(rows)).repeat(lengths),
            np.array([row.low for row in rows], np.int64),
            np.array([UNLIMITED if row.high is None else row.high for row in rows], np.int64),
            np.zeros(len(rows), np.int64),
            np.ones(len(rows), np.int64),
        )


class Lowered(NamedTuple):
    """The rows of several constraints. Their parts are numbered from 0 throughout."""

    rows: Rows
    source: Ints  # by row: the position of its constraint

    @staticmethod
    def of(by_constraint: Iterable[Iterable[Row | Rows]]) -> "Lowered":
        blocks = [(index, block) for index, own in enumerate(by_constraint) for block in own]
        rows = Rows.joined(block for _, block in blocks)
        counts = np.array([1 if isinstance(block, Row) else len(block) for _, block in blocks], np.int64)
        source = np.array([index for index, _ in blocks], np.int64).repeat(counts)
        return Lowered(replace(rows, part=np.cumsum(run_starts(source, rows.part)) - 1), source)


def by_column(of_items: Any, of_unions: Any) -> Any:
    """An array that any column can index, from one for the items and one for the unions."""
    return np.concatenate([of_items, of_unions[::-1]])
