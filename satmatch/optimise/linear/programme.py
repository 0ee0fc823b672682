"""An integer programme as sparse whole-number data, and the bound that any dual values prove for it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from satmatch.arrays import NO_INTS, Bools, Ints, run_starts, spread, sum_by
from satmatch.model.rows import UNLIMITED

ABSENT = -1  # in place of a column: a term that a row does not have

Floats = Any

_WHOLE = 1e-6
_MAX_SAFE_TOTAL = 2.0**61
_FINEST_SCALE = 2**20


class Matrix(NamedTuple):
    """The nonzero coefficients, and each row's limits."""

    row: Ints
    column: Ints
    coefficient: Ints
    low: Ints
    high: Ints


class Term(NamedTuple):
    """A coefficient times a column, in each of some rows; by default in one row after another."""

    coefficient: Any
    columns: Ints
    rows: Ints | None = None


@dataclass(frozen=True, eq=False)
class Programme:
    """Minimises `costs`. The terms are in order of row and column, and each matching has a whole solution."""

    matrix: Matrix
    costs: Ints
    least: Ints  # by column
    most: Ints
    is_integer: Bools  # the others need no branching

    def fractional(self, values: Floats) -> Ints:
        """The columns that should be whole, and are not."""
        return np.flatnonzero((np.abs(values - np.rint(values)) > _WHOLE) & self.is_integer)

    def with_equal_columns(self, first: Ints) -> "Programme":
        """Column c, of the first so many, gives way to column first[c], and is held at 0."""
        moved = np.flatnonzero(first != np.arange(len(first)))
        if not len(moved):
            return self
        column = np.append(first, np.arange(len(first), len(self.costs)))
        least, most, rows = self.least.copy(), self.most.copy(), self.matrix
        np.maximum.at(least, first[moved], least[moved])
        np.minimum.at(most, first[moved], most[moved])
        least[moved] = most[moved] = 0
        matrix = Matrix(*merged_terms(rows.row, column[rows.column], rows.coefficient), rows.low, rows.high)
        return Programme(matrix, sum_by(column, self.costs, len(column)), least, most, self.is_integer)

    def remainder(self, least: Ints, most: Ints) -> "Remainder":
        """Within these limits: without the columns that they fix, or the rows that they already keep."""
        rows, is_free = self.matrix, least != most
        fixed, columns = np.where(is_free, 0, least), np.flatnonzero(is_free)
        shift = sum_by(rows.row, rows.coefficient * fixed[rows.column], len(rows.low))
        low, high = (np.where(np.abs(each) < UNLIMITED, each - shift, each) for each in (rows.low, rows.high))
        row, column, coefficient = (each[is_free[rows.column]] for each in rows[:3])
        ends = coefficient * least[column].astype(float), coefficient * most[column].astype(float)
        smallest, largest = (np.bincount(row, end(*ends), len(low)) for end in (np.minimum, np.maximum))
        binds = (smallest < low) | (largest > high)
        row, column, coefficient = (each[binds[row]] for each in (row, column, coefficient))
        row, column = (np.cumsum(binds) - 1)[row], (np.cumsum(is_free) - 1)[column]
        matrix = Matrix(row, column, coefficient, low[binds], high[binds])
        rest = Programme(matrix, self.costs[columns], least[columns], most[columns], self.is_integer[columns])
        return Remainder(rest, columns, fixed, int(self.costs @ fixed))


class Remainder(NamedTuple):
    programme: Programme
    columns: Ints  # in the whole programme
    fixed: Ints  # by column of the whole: its value, or 0 if it is free
    constant: int  # what the fixed columns cost

    def whole(self, values: Floats) -> Floats:
        every = self.fixed.astype(float)
        every[self.columns] = values
        return every


def merged_terms(row: Ints, column: Ints, coefficient: Ints) -> tuple[Ints, Ints, Ints]:
    """In order of row and column, with one term for each, and none that is 0."""
    keys = row.astype(np.int64) * (int(column.max(initial=0)) + 1) + column
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(run_starts(keys[order]))
    totals = np.add.reduceat(coefficient[order], starts)
    kept = order[starts[totals != 0]]
    return row[kept], column[kept], totals[totals != 0]


def compressed_rows(matrix: Matrix, first: int = 0) -> tuple[Ints, Ints, Ints]:
    """The offsets, columns and coefficients of the rows from `first` on, as HiGHS takes them."""
    offsets = np.searchsorted(matrix.row, np.arange(first, len(matrix.low) + 1))
    start = offsets[0]
    return (
        (offsets - start).astype(np.int32),
        matrix.column[start:].astype(np.int32),
        matrix.coefficient[start:],
    )


def sparse_matrix(programme: Programme) -> Any:
    """The coefficients as scipy's compressed rows, in floating point."""
    from scipy.sparse import csr_array

    offsets, columns, coefficients = compressed_rows(programme.matrix)
    return csr_array((coefficients.astype(float), columns, offsets), (len(offsets) - 1, len(programme.costs)))


class ProgrammeBuilder:
    def __init__(self) -> None:
        self.column_count = self.row_count = 0
        self._columns: list[tuple[Ints, Ints, Bools]] = []
        self._blocks = [Matrix(NO_INTS, NO_INTS, NO_INTS, NO_INTS, NO_INTS)]

    def columns(self, count: Any, least: Any = 0, most: Any = 1, is_integer: bool = True) -> Ints:
        self._columns.append((spread(least, count), spread(most, count), np.full(count, is_integer)))
        self.column_count += int(count)
        return np.arange(self.column_count - count, self.column_count)

    def rows(self, count: Any, *terms: Term, low: Any = -UNLIMITED, high: Any = UNLIMITED) -> None:
        """Adds `low <= the sum of the terms <= high`, so many times."""
        row = np.concatenate([np.arange(count) if term.rows is None else term.rows for term in terms])
        column = np.concatenate([term.columns for term in terms])
        coefficient = np.concatenate([spread(term.coefficient, len(term.columns)) for term in terms])
        kept = (column != ABSENT) & (row != ABSENT) & (coefficient != 0)
        limits = spread(low, count), spread(high, count)
        self._blocks.append(
            Matrix(*merged_terms(row[kept] + self.row_count, column[kept], coefficient[kept]), *limits)
        )
        self.row_count += int(count)

    def row(self, coefficients: Any, columns: Ints, low: int = -UNLIMITED, high: int = UNLIMITED) -> None:
        self.rows(1, Term(coefficients, columns, np.zeros(len(columns), np.int64)), low=low, high=high)

    def minimising(self, objective: Term) -> Programme:
        costs = sum_by(
            objective.columns, spread(objective.coefficient, len(objective.columns)), self.column_count
        )
        matrix = Matrix(*map(np.concatenate, zip(*self._blocks, strict=True)))
        self._blocks = [matrix]
        return Programme(
            matrix._replace(high=matrix.high.copy()),
            costs,
            *map(np.concatenate, zip(*self._columns, strict=True)),
        )


class LagrangianBound(NamedTuple):
    """The value and the reduced costs are times the scale."""

    value: int
    reduced_costs: Ints  # what raising each column by 1 adds to the bound, where positive
    scale: int

    @property
    def whole(self) -> int:
        """The least whole cost that it leaves."""
        return -(-self.value // self.scale)

    def limits_within(self, least: Ints, most: Ints, cost: int) -> tuple[Ints, Ints]:
        """Reduced-cost fixing: the limits that it was proved on, narrowed for this cost or less."""
        room, reduced = min(max(cost * self.scale - self.value, 0), UNLIMITED), self.reduced_costs
        steps = np.minimum(room // np.maximum(np.abs(reduced), 1), most - least)
        return np.where(reduced < 0, most - steps, least), np.where(reduced > 0, least + steps, most)


def scale_for(costs: Ints) -> int:
    """The duals are rounded to multiples of 1 / scale: as finely as 64 bits leave room for."""
    return max(1, min(_FINEST_SCALE, 2**56 // (1 + int(np.abs(costs).sum(dtype=float)))))


def lagrangian_bound(
    matrix: Matrix, costs: Ints, least: Any, most: Any, duals: Floats, scale: int
) -> LagrangianBound:
    """A proved bound from any dual values at all, in whole numbers (after Neumaier and Shcherbina, 2004).

    costs . x = duals . (the rows of x) + reduced costs . x, and each part has an obvious least value.
    """
    limit = np.where(duals > 0, matrix.low, matrix.high)
    duals = np.where(np.isfinite(duals) & (np.abs(limit) < UNLIMITED), duals, 0).astype(float) * scale
    used = np.flatnonzero(duals[matrix.row])
    row, column, coefficient = matrix.row[used], matrix.column[used], matrix.coefficient[used]
    widest = np.broadcast_to(np.maximum(np.abs(least), np.abs(most)), len(costs))
    magnitude = np.abs(duals[row] * coefficient) @ np.maximum(widest[column], 1) + np.abs(duals * limit).sum()
    if not magnitude < _MAX_SAFE_TOTAL:
        duals = np.zeros_like(duals)
    whole = np.rint(duals).astype(np.int64)
    reduced = costs * scale - sum_by(column, whole[row] * coefficient, len(costs))
    return LagrangianBound(
        int(whole @ limit) + int(reduced @ np.where(reduced > 0, least, most)), reduced, scale
    )


def as_floats(limits: Ints) -> Floats:
    return np.where(np.abs(limits) >= UNLIMITED, np.copysign(np.inf, limits), limits)
