"""The side constraints that name their people and places."""

from collections.abc import Collection, Iterator, Set
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from satmatch.arrays import Ints
from satmatch.errors import InputError, counted, require_choice
from satmatch.model.constraints.base import Breach, Constraint
from satmatch.model.constraints.company import no_shared_choice, share_a_choice
from satmatch.model.instance import Instance
from satmatch.model.items import item_ranks
from satmatch.model.matching import Matching
from satmatch.model.naming import Name, NameSet, whole_number
from satmatch.model.rows import Row


@dataclass(frozen=True)
class Force(Constraint):
    """The pair is matched."""

    left: Name
    right: Name

    def rows(self, instance: Instance) -> Iterator[Row]:
        yield Row(_pair(instance, self.left, self.right), 1, None)

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        if not _are_matched(matching, self.left, self.right):
            yield Breach(f"{self.left} is not matched with {self.right}", (self.left,), self.right)

    def doubts(self, instance: Instance) -> Iterator[str]:
        if not len(_pair(instance, self.left, self.right)):
            yield f"{self.left!r} and {self.right!r} are forced together, but do not both list each other"

    def __str__(self) -> str:
        return f"{self.left} is matched with {self.right}"


@dataclass(frozen=True)
class Forbid(Constraint):
    """The pair is not matched. It can still block."""

    left: Name
    right: Name

    def rows(self, instance: Instance) -> Iterator[Row]:
        yield Row(_pair(instance, self.left, self.right), 0, 0)

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        if _are_matched(matching, self.left, self.right):
            yield Breach(f"{self.left} is matched with {self.right}", (self.left,), self.right)

    def __str__(self) -> str:
        return f"{self.left} is not matched with {self.right}"


@dataclass(frozen=True)
class Together(Constraint):
    """Two left agents have the same places, which may be none. Two roommates share a room."""

    one: Name
    other: Name

    def rows(self, instance: Instance) -> Iterator[Row]:
        ones, others = _places_of_two(instance, self.one, self.other)
        if not instance.is_two_sided:
            yield from Force(self.one, self.other).rows(instance)
            return
        for place in sorted(ones.keys() | others.keys()):
            held = [np.array([pairs[place]]) for pairs in (ones, others) if place in pairs]
            yield Row(held[0], 0, 0, *held[1:])

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        one, other = map(matching.instance.sides[0].find, (self.one, self.other))
        if matching.instance.is_two_sided:
            are_together = set(matching.partners(one)) == set(matching.partners(other))
        else:
            are_together = other in matching.partners(one)
        if not are_together:
            yield Breach(f"{self.one} and {self.other} are not together", (self.one, self.other))

    def doubts(self, instance: Instance) -> Iterator[str]:
        if not share_a_choice(instance, both := tuple(map(instance.sides[0].find, (self.one, self.other)))):
            yield no_shared_choice(instance, both)

    def __str__(self) -> str:
        return f"{self.one} and {self.other} are together"


@dataclass(frozen=True)
class Apart(Constraint):
    """Two left agents share no place. Two roommates do not share a room."""

    one: Name
    other: Name

    def rows(self, instance: Instance) -> Iterator[Row]:
        ones, others = _places_of_two(instance, self.one, self.other)
        if not instance.is_two_sided:
            yield from Forbid(self.one, self.other).rows(instance)
            return
        for place in sorted(ones.keys() & others.keys()):
            yield Row(np.array([ones[place], others[place]]), 0, 1)

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        instance, text = matching.instance, f"{self.one} and {self.other} are not apart"
        one, other = map(instance.sides[0].find, (self.one, self.other))
        if shared := set(matching.partners(one)).intersection(matching.partners(other)):
            yield Breach(text, (self.one, self.other), instance.names[min(shared)])
        elif other in matching.partners(one):
            yield Breach(text, (self.one, self.other))

    def __str__(self) -> str:
        return f"{self.one} and {self.other} are apart"


@dataclass(frozen=True)
class WorstRank(Constraint):
    """`agent`, or else everyone on `side`, gets nothing worse than `rank`. Being unmatched has no rank."""

    rank: int
    agent: Name = None
    side: str = "left"

    def rows(self, instance: Instance) -> Iterator[Row]:
        require_choice("side", self.side, ("left", "right"))
        limit, table, options = whole_number(self.rank, "a worst rank"), instance.table, instance.options
        side = instance.sides[0 if self.side == "left" else -1]
        agents = (
            np.arange(len(side)) + side.start if self.agent is None else np.array([side.find(self.agent)])
        )
        entries = table.entries_of(agents)
        too_low = [table.pair[entries[table.rank[entries] > limit]]]
        if instance.couples is not None and self.side == "left":
            placed = np.isin(instance.couples.members[options.couple], agents) & (options.pairs >= 0)
            items = table.pair_count + np.flatnonzero(placed.any(axis=1))
            too_low.append(items[item_ranks(instance, items).left > limit])
        yield Row(np.unique(np.concatenate(too_low)), 0, 0)

    def wish_rows(self, instance: Instance) -> Iterator[Row]:
        if instance.couples is not None and self.side == "left":
            raise InputError("a worst rank for the people cannot be a wish in a market with couples")
        return self.rows(instance)

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        """One for each pair."""
        instance, table, pairs = matching.instance, matching.instance.table, matching.pair_numbers
        side, worst = instance.sides[0 if self.side == "left" else -1], np.zeros(len(pairs), np.int64)
        for end, ranks, entries in zip((0, -1), matching.ranks(), (table.first, table.second), strict=True):
            if instance.sides[end] is side:
                is_bound = (
                    True if self.agent is None else table.owner[entries[pairs]] == side.find(self.agent)
                )
                worst = np.maximum(worst, ranks * is_bound)
        too_low = worst > self.rank
        for (one, other), rank in zip(
            instance.name_pairs(pairs[too_low]), worst[too_low].tolist(), strict=True
        ):
            yield Breach(f"{one} is matched with {other}, at rank {rank}", (one,), other)

    def __str__(self) -> str:
        who = f"each {self.side} agent" if self.agent is None else self.agent
        return f"{who} gets nothing worse than rank {self.rank}"


@dataclass(frozen=True)
class Quota(Constraint):
    """`place` takes between `at_least` and `at_most` of the left agents in `group`."""

    place: Name
    group: Collection[Name]
    at_least: int = 0
    at_most: int | None = None
    label: str = ""

    def __post_init__(self) -> None:
        if isinstance(self.group, str) or not isinstance(self.group, Collection):
            raise InputError(f"a quota's group is a collection of names, not {self.group!r}")
        # A set's order changes from run to run, and would change the bytes of an export.
        ordered = sorted(self.group, key=str) if isinstance(self.group, Set) else self.group
        object.__setattr__(self, "group", tuple(ordered))

    @cached_property
    def _names(self) -> NameSet:
        return NameSet(tuple(self.group))

    def rows(self, instance: Instance) -> Iterator[Row]:
        low = whole_number(self.at_least, "a quota")
        high = None if self.at_most is None else whole_number(self.at_most, "a quota")
        if high is not None and low > high:
            raise InputError(f"the quota at {self.place!r} asks for at least {low} but at most {high}")
        table = instance.table
        entries = table.entries_of(np.array([instance.sides[-1].find(self.place)]))
        members = self._members(instance)
        is_member = np.array([each in members for each in table.partner[entries].tolist()], np.bool_)
        yield Row(table.pair[entries[is_member]], low, high)

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        instance, members = matching.instance, self._members(matching.instance)
        present = [each for each in matching.partners(instance.sides[-1].find(self.place)) if each in members]
        surplus = 0 if self.at_most is None else len(present) - self.at_most
        if (misses := int(max(surplus, self.at_least - len(present)))) > 0:
            out = "many" if surplus > 0 else "few"
            text = f"{self.place} has {len(present)} of them, which is {misses} too {out}"
            yield Breach(text, tuple(instance.names[each] for each in present), self.place, misses)

    def _members(self, instance: Instance) -> frozenset[int]:
        return instance.sides[0].find_all(self._names)

    def __str__(self) -> str:
        limits = [f"at least {self.at_least}"] * (self.at_least > 0 or self.at_most is None)
        limits += [f"at most {self.at_most}"] * (self.at_most is not None)
        return f"{self.place} takes {' and '.join(limits)} of {self.label or ', '.join(map(str, self.group))}"


@dataclass(frozen=True)
class ExactSize(Constraint):
    """The matching has exactly this many pairs."""

    pairs: int

    def rows(self, instance: Instance) -> Iterator[Row]:
        size = whole_number(self.pairs, "the size")
        yield Row(np.arange(instance.table.pair_count), size, size)

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        if len(matching) != self.pairs:
            yield Breach(
                f"there are {counted(len(matching), 'pair')}", misses=abs(len(matching) - self.pairs)
            )

    def __str__(self) -> str:
        return f"the matching has {self.pairs} pairs"


@dataclass(frozen=True)
class InFormulaOnly(Constraint):
    """A record that a formula holds more than its rows: a bound on an objective, or the user's clauses."""

    text: str

    def rows(self, instance: Instance) -> Iterator[Row]:
        return iter(())

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        return iter(())

    def __str__(self) -> str:
        return self.text


def _are_matched(matching: Matching, left: Name, right: Name) -> bool:
    sides = matching.instance.sides
    return sides[-1].find(right) in matching.partners(sides[0].find(left))


def _pair(instance: Instance, left: Name, right: Name) -> Ints:
    """The pair's item, or no item if it is not acceptable."""
    found = instance.find_pairs([(left, right)])
    return found[found >= 0]


def _places_of_two(instance: Instance, one: Name, other: Name) -> list[dict[int, int]]:
    table, agents = instance.table, [instance.sides[0].find(name) for name in (one, other)]
    if agents[0] == agents[1]:
        raise InputError(f"keeping together or apart takes two agents, but {one!r} is named twice")
    entries = [table.entries_of(np.array([agent])) for agent in agents]
    return [dict(zip(table.partner[own].tolist(), table.pair[own].tolist(), strict=True)) for own in entries]
