"""An integer programme as sparse whole-number data, and the bound that any dual values prove for it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from satmatch.arrays import NO_INTS, Bools, Ints, sum_by
from satmatch.model.rows import UNLIMITED

ABSENT = -1  # in place of a column: a term that a row does not have

Floats = Any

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
    """Minimises `costs`. The first columns are the items of the reduction."""

    matrix: Matrix
    costs: Ints
    least: Ints  # by column
    most: Ints
    is_integer: Bools


def sparse_matrix(programme: Programme) -> Any:
    """The coefficients as scipy's compressed rows, in floating point."""
    from scipy.sparse import csr_array

    rows = programme.matrix
    places = rows.row.astype(np.int32), rows.column.astype(np.int32)
    matrix = csr_array((rows.coefficient.astype(float), places), (len(rows.low), len(programme.costs)))
    matrix.sum_duplicates()  # scipy 1.13.0 leaves them, and HiGHS refuses them
    matrix.eliminate_zeros()
    return matrix


class ProgrammeBuilder:
    def __init__(self) -> None:
        self.column_count = self._row_count = 0
        self._columns: list[tuple[Ints, Ints, Bools]] = []
        self._blocks = [Matrix(NO_INTS, NO_INTS, NO_INTS, NO_INTS, NO_INTS)]

    def columns(self, count: Any, least: Any = 0, most: Any = 1, is_integer: bool = True) -> Ints:
        self._columns.append((_spread(least, count), _spread(most, count), np.full(count, is_integer)))
        self.column_count += int(count)
        return np.arange(self.column_count - count, self.column_count)

    def rows(self, count: Any, *terms: Term, low: Any = -UNLIMITED, high: Any = UNLIMITED) -> None:
        """Adds `low <= the sum of the terms <= high`, so many times."""
        row = np.concatenate([np.arange(count) if term.rows is None else term.rows for term in terms])
        column = np.concatenate([term.columns for term in terms])
        coefficient = np.concatenate([_spread(term.coefficient, len(term.columns)) for term in terms])
        kept = (column != ABSENT) & (row != ABSENT) & (coefficient != 0)
        limits = _spread(low, count), _spread(high, count)
        self._blocks.append(Matrix(row[kept] + self._row_count, column[kept], coefficient[kept], *limits))
        self._row_count += int(count)

    def row(self, coefficients: Any, columns: Ints, low: int = -UNLIMITED, high: int = UNLIMITED) -> None:
        self.rows(1, Term(coefficients, columns, np.zeros(len(columns), np.int64)), low=low, high=high)

    def minimising(self, objective: Term) -> Programme:
        costs = sum_by(
            objective.columns, _spread(objective.coefficient, len(objective.columns)), self.column_count
        )
        matrix = Matrix(*map(np.concatenate, zip(*self._blocks, strict=True)))
        return Programme(matrix, costs, *map(np.concatenate, zip(*self._columns, strict=True)))


class LagrangianBound(NamedTuple):
    """Both are times the scale."""

    value: int
    reduced_costs: Ints  # what raising each column by 1 adds to the bound, where positive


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
    return LagrangianBound(int(whole @ limit) + int(reduced @ np.where(reduced > 0, least, most)), reduced)


def as_floats(limits: Ints) -> Floats:
    return np.where(np.abs(limits) >= UNLIMITED, np.copysign(np.inf, limits), limits)


def _spread(values: Any, count: int) -> Ints:
    return np.broadcast_to(np.asarray(values, np.int64), count)
