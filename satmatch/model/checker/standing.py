"""How well off each agent is in a matching, and which single pairs would gain by leaving it."""

from typing import Any

import numpy as np

from satmatch.arrays import NO_INTS, Ints, ranges
from satmatch.model.table import Table

ANYONE = np.iinfo(np.int32).max
# Each end of a pair scores 2 if it would gain, 1 if it is indifferent, 0 if it would lose.
_PRODUCT_TO_BLOCK = {"weak": 4, "strong": 2, "super": 1}

Blocker = tuple[Any, Any]


class Group(tuple[Any, ...]):
    """Several names on one side of a blocker. One agent's name may itself be a plain tuple."""

    __slots__ = ()


class Standing:
    """How well off each agent is in a matching."""

    def __init__(self, table: Table, pairs: Ints) -> None:
        self.table, self.pairs = table, pairs
        self.entries = np.concatenate([table.first[pairs], table.second[pairs]], dtype=np.intp)
        self.agents = table.owner[self.entries].astype(np.intp)
        self.load = np.bincount(self.agents, minlength=table.agent_count)
        self.worst = table.offsets[:-1] - 1  # the last matched entry; before the list, if there is none
        np.maximum.at(self.worst, self.agents, self.entries)
        self.full = self.load >= table.capacity

    def wish(self, entries: Ints) -> Ints:
        """Each entry's owner's score for taking it on."""
        table = self.table
        owner = table.owner[entries]
        worst_rank = np.where(self.load[owner] > 0, table.rank[self.worst[owner]], 0)
        return 1 + np.sign(np.where(self.full[owner], worst_rank, ANYONE) - table.rank[entries])

    def reach(self) -> Ints:
        """For each agent, one past the last entry that it would not lose by."""
        table = self.table
        end = self.worst + 1
        if not table.strict:
            end = np.where(self.load > 0, table.group_end[self.worst], end)
        return np.where(self.full, end, table.offsets[1:])

    def blocking_among(self, entries: Ints, stability: str) -> Ints:
        """The unmatched pairs among `entries` that block."""
        table = self.table
        entries = entries[
            self.wish(entries) * self.wish(table.mirror[entries]) >= _PRODUCT_TO_BLOCK[stability]
        ]
        return np.setdiff1d(table.pair[entries], self.pairs) if len(entries) else NO_INTS

    def blocking_pairs(self, stability: str) -> Ints:
        """All that block, as the lists and capacities alone decide."""
        return self.blocking_among(self.coveted(), stability)

    def coveted(self) -> Ints:
        """The entries of left agents, or of roommates, that their owners would not lose by."""
        count = self.table.left_count
        return ranges(self.table.offsets[:count], self.reach()[:count])


def named_together(pair: Any) -> str:
    return " and ".join(map(str, pair))
