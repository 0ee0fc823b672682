"""From entries in any order to preference lists."""

import numpy as np

from satmatch.arrays import Ints, offsets_of, run_starts
from satmatch.formats.tables.build.owners import Owners
from satmatch.formats.tables.cells.values import Entries, Floats
from satmatch.model.table import Lists


def without_repeats(owners: Owners, entries: Entries) -> Entries:
    """Keeps an option where a list first has it."""
    pairs = _joined(entries.owner, entries.option)
    if run_starts(np.sort(pairs)).all():
        return entries
    order = np.lexsort((entries.value, pairs))
    kept = order[run_starts(pairs[order])]
    owners.table.note_ignored(len(entries) - len(kept), "repeated choice", "repeated choices")
    return entries.only(kept)


def ordered_lists(count: int, entries: Entries, start: int, *tie_breaks: Floats | Ints) -> Lists:
    """`count` lists of options numbered from `start`. A tie-break has a key for each option."""
    group = _dense(_joined(entries.owner, _dense(entries.value)))
    for by_option in tie_breaks:
        group = _dense(_joined(group, _dense(by_option)[entries.option]))
    order = np.argsort(_joined(group, entries.option))
    offsets, group = offsets_of(np.bincount(entries.owner, minlength=count)), group[order]
    ranks = group - group[offsets[entries.owner[order]]] + 1
    return Lists(offsets, (entries.option[order] + start).astype(np.int32), ranks.astype(np.int32))


def entries_in(lists: Lists, first: int, stop: int) -> Entries:
    """The inverse of `ordered_lists`, for the lists from `first` up to `stop`."""
    own = slice(lists.offsets[first], lists.offsets[stop])
    return Entries(lists.owner[own] - first, lists.partner[own], lists.rank[own].astype(np.float64))


def _joined(major: Ints, minor: Ints) -> Ints:
    """One key that sorts as the two do: numpy sorts one key several times faster than two."""
    return major.astype(np.int64) * (int(minor.max(initial=0)) + 1) + minor


def _dense(keys: Floats | Ints) -> Ints:
    return np.unique(keys, return_inverse=True)[1]
