"""A set of pairs, and the views of it that people ask for."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from satmatch.arrays import Ints, freeze
from satmatch.model.instance import Instance
from satmatch.model.items import items_of
from satmatch.model.naming import Name


@dataclass(frozen=True, eq=False, repr=False)
class Matching:
    """Iterates over its `(left, right)` pairs."""

    instance: Instance
    pair_numbers: Ints  # ascending

    def __post_init__(self) -> None:
        freeze(self.pair_numbers)

    @cached_property
    def pairs(self) -> tuple[tuple[Name, Name], ...]:
        return self.instance.name_pairs(self.pair_numbers)

    @property
    def unmatched(self) -> tuple[Name, ...]:
        """The left agents, or the roommates, who have no partner."""
        load = self.loads()[: len(self.instance.left)]
        return tuple(self.instance.left[agent] for agent in np.flatnonzero(load == 0).tolist())

    def loads(self) -> Ints:
        """How many partners each agent has, in the order of `instance.names`."""
        table = self.instance.table
        entries = np.concatenate([table.first[self.pair_numbers], table.second[self.pair_numbers]])
        return np.bincount(table.partner[entries], minlength=table.agent_count)

    def partners(self, agent: int) -> list[int]:
        """By number, best first."""
        offsets, partners = self._partners
        return partners[offsets[agent] : offsets[agent + 1]]

    @cached_property
    def _partners(self) -> tuple[list[int], list[int]]:
        table = self.instance.table
        entries = np.sort(np.concatenate([table.first[self.pair_numbers], table.second[self.pair_numbers]]))
        return np.searchsorted(entries, table.offsets).tolist(), table.partner[entries].tolist()

    def ranks(self) -> tuple[Ints, Ints]:
        """For each pair, the left agent's rank of the right one, and the reverse."""
        table, options, pairs = self.instance.table, self.instance.options, self.pair_numbers
        left = table.rank[table.first[pairs]]
        taken = items_of(self.instance, pairs)[len(pairs) :] - table.pair_count
        for member_pairs in options.pairs[taken].T:
            placed = member_pairs >= 0
            left[np.searchsorted(pairs, member_pairs[placed])] = options.rank[taken][placed]
        return left, table.rank[table.second[pairs]]

    def records(self) -> list[dict[str, Any]]:
        """A row for each pair, then one for each unmatched left agent: ready for a DataFrame."""
        instance = self.instance
        left_ranks, right_ranks = (ranks.tolist() for ranks in self.ranks())
        rows = [
            {"left": one, "right": other, "left_rank": left_rank, "right_rank": right_rank}
            for (one, other), left_rank, right_rank in zip(self.pairs, left_ranks, right_ranks, strict=True)
        ]
        rows += [
            {"left": name, "right": None, "left_rank": None, "right_rank": None} for name in self.unmatched
        ]
        if (staff := instance.lecturers) is not None:
            offered_by = dict(zip(instance.right, (staff.names[i] for i in staff.of_project), strict=True))
            rows = [row | {"lecturer": offered_by.get(row["right"])} for row in rows]
        if instance.couples is not None:
            couples = [[instance.names[member] for member in couple] for couple in instance.couples.members]
            spouse = dict(couples) | {other: one for one, other in couples}
            rows = [row | {"coupled_with": spouse.get(row["left"])} for row in rows]
        return rows

    @cached_property
    def _pair_set(self) -> frozenset[Any]:
        return frozenset(self.pairs if self.instance.is_two_sided else map(frozenset, self.pairs))

    def __contains__(self, pair: Any) -> bool:
        if hasattr(pair, "tolist"):  # a row of an array or of a DataFrame
            pair = pair.tolist()
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            return False
        try:
            return (tuple(pair) if self.instance.is_two_sided else frozenset(pair)) in self._pair_set
        except TypeError:  # not hashable, so not names
            return False

    def __iter__(self) -> Iterator[tuple[Name, Name]]:
        return iter(self.pairs)

    def __len__(self) -> int:
        return len(self.pair_numbers)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Matching) and self._pair_set == other._pair_set

    def __hash__(self) -> int:
        return hash(self._pair_set)

    def __repr__(self) -> str:
        shown = ", ".join(map(repr, self.pairs[:10]))
        return f"Matching({shown}{f', ... {len(self)} pairs' if len(self) > 10 else ''})"
