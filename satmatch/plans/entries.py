"""Finding entries in lists, and taking them out with no change to the other ranks."""

import numpy as np

from satmatch.arrays import Bools, Ints
from satmatch.model.table import Lists
from satmatch.model.unlisted import Entries


def both_ways(pairs: Entries) -> Entries:
    return np.concatenate(pairs), np.concatenate(pairs[::-1])


def keys_of(entries: Entries, width: int) -> Ints:
    """One number for each entry. Every partner is below `width`."""
    return entries[0].astype(np.int64) * width + entries[1]


def is_among(lists: Lists, entries: Entries, width: int) -> Bools:
    return np.isin(keys_of((lists.owner, lists.partner), width), keys_of(entries, width))


def without(lists: Lists, is_dropped: Bools) -> Lists:
    if not is_dropped.any():
        return lists
    kept = np.flatnonzero(~is_dropped)
    return Lists(np.searchsorted(kept, lists.offsets), lists.partner[kept], lists.rank[kept])


def some_lists(lists: Lists, start: int, stop: int) -> Lists:
    """Those of the agents from `start` up to `stop`."""
    entries = slice(lists.offsets[start], lists.offsets[stop])
    return Lists(lists.offsets[start : stop + 1] - entries.start, lists.partner[entries], lists.rank[entries])
