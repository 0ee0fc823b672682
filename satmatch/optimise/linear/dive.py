"""Diving: round some columns up, solve again from the same basis, and go on until the solution is whole.

A careful dive moves few columns at a time, and may take hundreds of steps. So the longer it has lasted, the
more it rounds at once, and the more of the columns that are whole already it holds in place.
"""

from collections.abc import Callable, Generator

import numpy as np

from satmatch.arrays import Bools, Ints, run_starts, sum_by
from satmatch.optimise.linear.programme import Programme
from satmatch.optimise.linear.simplex import Vertex, WarmSimplex

_FIRST_SHARE = 0.1  # of the fractional columns, that one step rounds
_MAX_FAILURES = 20


def dive(
    programme: Programme,
    simplex: WarmSimplex,
    vertex: Vertex,
    is_wanted: Callable[[Vertex], bool],
    is_ruled: Bools,
    patience: float,
) -> Generator[float, None, Vertex | None]:
    """Yields estimated seconds, and returns a whole solution if it finds one.

    Only the columns that `is_ruled` marks are held, since the rest come out whole once those do. After
    `patience` seconds it is in full haste.
    """
    least, most, random = programme.least, programme.most, np.random.default_rng(0)
    spent, caution, failures = 0.0, 1.0, 0
    while len(fractional := programme.fractional(vertex.values)):
        started, haste = simplex.seconds, (spent / patience) ** 2 if spent < patience else 1.0
        fractional = fractional[is_ruled[fractional]] if is_ruled[fractional].any() else fractional
        count = 1 + int(caution * (_FIRST_SHARE + haste / 2) * len(fractional))
        nearest = fractional[np.argsort(-(vertex.values[fractional] % 1), kind="stable")[:count]]
        held = is_ruled & (vertex.values > most - 1e-6) & (random.random(len(most)) < caution * haste / 2)
        low, high = np.where(held, most, least), most
        if held.any():
            low, high = tightened(programme, low, high)
        chosen = _compatible(programme, low, high, nearest[vertex.values[nearest] < high[nearest]])
        low[chosen] = np.maximum(np.ceil(vertex.values[chosen]), low[chosen])
        for is_second_try in (False, True):
            limits = tightened(programme, low, high)
            simplex.limit_columns(*limits)
            found = yield from simplex.solve()
            if found is not None and is_wanted(found):
                vertex, (least, most), caution = found, limits, min(2 * caution, 1.0)
                break
            if (failures := failures + 1) > _MAX_FAILURES or is_second_try:
                return None
            if count > 1:
                caution /= 4
                break
            low, high = least, most.copy()
            high[nearest] = np.floor(vertex.values[nearest])
        spent += simplex.seconds - started
    return vertex


def tightened(programme: Programme, least: Ints, most: Ints) -> tuple[Ints, Ints]:
    """The limits, after each row has ruled out the whole values that it has no room for."""
    rows, least, most = programme.matrix, least.copy(), most.copy()
    above, below = _room(programme, least, most)
    size, gains = np.abs(rows.coefficient), rows.coefficient > 0
    span = size * ((most - least) * programme.is_integer)[rows.column]
    terms = np.flatnonzero(span > np.minimum(above, below).clip(0)[rows.row])
    row, column, size, gains = rows.row[terms], rows.column[terms], size[terms], gains[terms]
    highest = least[column] + np.where(gains, above[row], below[row]) // size
    lowest = most[column] - np.where(gains, below[row], above[row]) // size
    np.minimum.at(most, column, highest)
    np.maximum.at(least, column, lowest)
    return least, most


def _room(programme: Programme, least: Ints, most: Ints) -> tuple[Ints, Ints]:
    """By row: how far its least sum is from its upper limit, and its greatest from its lower."""
    rows = programme.matrix
    ends = rows.coefficient * least[rows.column], rows.coefficient * most[rows.column]
    smallest, largest = (sum_by(rows.row, end(*ends), len(rows.low)) for end in (np.minimum, np.maximum))
    return rows.high - smallest, largest - rows.low


def _compatible(programme: Programme, least: Ints, most: Ints, columns: Ints) -> Ints:
    """Of columns that would break a row if all were raised by 1, keeps the first."""
    rows, turn = programme.matrix, np.full(len(least), -1)
    turn[columns] = np.arange(len(columns))
    above, below = _room(programme, least + (turn >= 0), most)
    terms = np.flatnonzero(turn[rows.column] >= 0)
    terms = terms[np.where(rows.coefficient[terms] > 0, above[rows.row[terms]], below[rows.row[terms]]) < 0]
    terms = terms[np.lexsort((turn[rows.column[terms]], rows.row[terms]))]
    return columns[~np.isin(columns, rows.column[terms[~run_starts(rows.row[terms])]])]
