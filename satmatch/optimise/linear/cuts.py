"""Zero-half cuts: add up some tight rows so that every coefficient is even and the limit is odd, and halve.

The limit can then be rounded down, which cuts off the fractional point by a half. Such a sum solves linear
equations modulo 2, one for each column that is not at a limit of its own, so Gaussian elimination finds
it. Two friends who share a column at a place with an odd number of seats are the simplest case.
A cut is worked out in whole numbers, so it is valid however the rows were chosen.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from satmatch.arrays import Ints, offsets_of, ranges, sum_by
from satmatch.model.rows import UNLIMITED
from satmatch.optimise.linear.programme import Floats, Matrix, Programme, compressed_rows, merged_terms

_TOLERANCE = 1e-6
_MAX_COEFFICIENT = 1000
_MAX_ROWS_IN_CUT = 60


def zero_half_cuts(programme: Programme, values: Floats, unusable: Sequence[int], most: int) -> Matrix:
    """At most so many rows that every whole solution keeps, and that `values` break."""
    rows, count = programme.matrix, len(programme.matrix.low)
    activity = np.bincount(rows.row, rows.coefficient * values[rows.column], count)
    sign = np.where(
        np.abs(activity - rows.high) < _TOLERANCE, 1, -1 * (np.abs(activity - rows.low) < _TOLERANCE)
    )
    sign[list(unusable)] = 0
    sign[rows.row[np.abs(rows.coefficient) > _MAX_COEFFICIENT]] = 0
    limit = np.where(sign > 0, rows.high, np.where(sign < 0, -rows.low, 0))

    # A column at one of its limits is made even for nothing, by adding that limit as a row.
    at_most, at_least = (np.abs(values - each) < _TOLERANCE for each in (programme.most, programme.least))
    is_inside, resting = ~(at_most | at_least), np.where(at_most, programme.most, programme.least)
    is_odd = (rows.coefficient & 1 == 1) & (sign[rows.row] != 0)
    inside = is_odd & is_inside[rows.column]
    outside = is_odd & ~inside & (resting[rows.column] & 1 == 1)
    parity = (limit + np.bincount(rows.row[outside], minlength=count)) & 1
    sums = list(islice(_odd_sums(rows.row[inside], rows.column[inside], parity * (sign != 0)), most))

    offsets, columns, coefficients = compressed_rows(rows)
    used, cut_of_row = (
        np.array([row for each in sums for row in each], np.int64),
        np.repeat(np.arange(len(sums)), list(map(len, sums))),
    )
    terms, lengths = ranges(offsets[used], offsets[used + 1]), np.diff(offsets)[used]
    weights = coefficients[terms] * sign[used].repeat(lengths)
    cut, column, weight = merged_terms(cut_of_row.repeat(lengths), columns[terms], weights)
    step = (weight & 1) * np.where(at_most[column], 1, -1)
    column_limits = step * np.where(step > 0, programme.most[column], programme.least[column])
    high = sum_by(cut_of_row, limit[used], len(sums)) + sum_by(cut, column_limits, len(sums))
    kept = weight + step != 0
    return Matrix(
        cut[kept], column[kept], (weight + step)[kept] // 2, np.full(len(sums), -UNLIMITED), high // 2
    )


def _odd_sums(row: Ints, column: Ints, parity: Ints) -> Iterator[list[int]]:
    """Sets of rows in which each column occurs an even number of times, and whose parities add up to odd."""
    lengths = np.bincount(row, minlength=len(parity))
    starts, columns = offsets_of(lengths).tolist(), column.tolist()
    candidates = np.flatnonzero((lengths > 0) | (parity == 1))
    pivots: dict[int, tuple[set[int], set[int], int]] = {}  # by column: a sum's columns, rows and parity
    for first in candidates[np.argsort(lengths[candidates], kind="stable")].tolist():
        odd, rows, is_odd = set(columns[starts[first] : starts[first + 1]]), {first}, int(parity[first])
        while odd and len(rows) <= _MAX_ROWS_IN_CUT:
            if (pivot := max(odd)) not in pivots:
                pivots[pivot] = odd, rows, is_odd
                break
            other = pivots[pivot]
            odd, rows, is_odd = odd ^ other[0], rows ^ other[1], is_odd ^ other[2]
        if is_odd and not odd:
            yield sorted(rows)
