"""Helpers for ragged data held as one flat array with offsets."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]

NO_INTS: Ints = np.zeros(0, np.int64)


def offsets_of(lengths: Any) -> Ints:
    """Where each run starts, then where the last one ends."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def owners_of(offsets: Ints) -> Ints:
    """The run that each element belongs to."""
    return np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets))


def positions_in(offsets: Ints, start: int = 0) -> Ints:
    """Each element's place in its run, counted from `start`."""
    positions = np.arange(start, offsets[-1] + start, dtype=np.int32)
    positions -= np.repeat(offsets[:-1].astype(np.int32), np.diff(offsets))
    return positions


def ranges(starts: Ints, stops: Ints) -> Ints:
    """All of range(start, stop), one range after another."""
    lengths = np.maximum(stops - starts, 0)
    ends = np.cumsum(lengths)
    flat = np.repeat(starts - ends + lengths, lengths)
    return flat + np.arange(len(flat))


def run_starts(*keys: Ints) -> Bools:
    """True where any key differs from the element before."""
    starts = np.zeros(len(keys[0]), np.bool_)
    starts[:1] = True
    for key in keys:
        starts[1:] |= key[1:] != key[:-1]
    return starts


def locate(ordered: Ints, wanted: Ints) -> Ints:
    """The index of each wanted value in a sorted array, or -1."""
    if not len(ordered):
        return np.full(np.shape(wanted), -1)
    found = np.minimum(np.searchsorted(ordered, wanted), len(ordered) - 1)
    return np.where(ordered[found] == wanted, found, -1)


def sum_by(index: Ints, values: Ints, size: int) -> Ints:
    """Like a weighted bincount, but exact."""
    totals = np.zeros(size, np.int64)
    np.add.at(totals, index, values.astype(np.int64, copy=False))
    return totals


def spread(values: Any, count: int) -> Ints:
    """A read-only array of so many, from one number or from as many."""
    return np.broadcast_to(np.asarray(values, np.int64), count)


def freeze(*arrays: NDArray[Any]) -> None:
    for array in arrays:
        array.flags.writeable = False


def products(starts: Ints, stops: Ints, other_starts: Ints, other_stops: Ints) -> tuple[Ints, Ints]:
    """Every combination from range(start, stop) and range(other_start, other_stop), row by row."""
    row = np.repeat(np.arange(len(starts)), np.maximum(stops - starts, 0))
    widths = np.maximum(other_stops - other_starts, 0)[row]
    return np.repeat(ranges(starts, stops), widths), ranges(other_starts[row], other_stops[row])
