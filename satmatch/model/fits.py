"""Fits compare a column of the people with one of the places, to give a pair points or to rule it out.

Each comparison is here twice. `Fit.times` counts it for whole arrays of pairs, which lists and objectives
are made from. `Fit.times_for` follows the definition for one pair, which the checker and results use.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from satmatch.arrays import Bools, Ints, owners_of
from satmatch.errors import Faults, InputError
from satmatch.model.columns import Column
from satmatch.model.decimals import SCALES
from satmatch.model.instance import Instance
from satmatch.model.naming import Name
from satmatch.model.spelling import folded

COMPARISONS = ("same", "different", "shared", "at-least")
MAX_POINTS = 1_000_000
_MAX_TOTAL = 2.0**60

# From people and places, each counted from its side's start, to a number for each pair. The two arrays
# may be of one length, or a column and a row that stand for every pair.
ByPair = Callable[[Ints, Ints], NDArray[Any]]


@dataclass(frozen=True)
class Fit:
    """Among roommates, `places` is a column of the other person."""

    people: str
    places: str
    by: str
    points: Fraction = Fraction()
    required: bool = False
    label: str = ""

    def __str__(self) -> str:
        if self.label:
            return self.label
        if self.by == "at-least":
            return f"{self.people} at least {self.places}"
        return f"{self.by} {self.people}" + ("" if self._is_one_heading else f" and {self.places}")

    def require_valid(self, instance: Instance) -> None:
        """Its errors are keyed as in a plan."""
        faults, kinds = Faults(), set()
        for side, (key, heading) in enumerate((("people", self.people), ("places", self.places))):
            with faults.at(key):
                column = instance.columns[side].find(heading, key if instance.is_two_sided else "people")
                if self.by == "at-least" and column.magnitudes:
                    _require_single(column, instance.sides[-side].names)
                    kinds.add(column.kind)
        if len(kinds) > 1:
            faults.add(f"of {self.people!r} and {self.places!r}, one holds numbers and the other dates", "by")
        faults.raise_any()

    def columns_in(self, instance: Instance) -> tuple[Column, Column]:
        return instance.columns[0][self.people], instance.columns[1][self.places]

    def times(self, instance: Instance) -> list[ByPair]:
        """How often the fit holds, for each way round that it is judged."""
        ours, theirs = self.columns_in(instance)
        forwards = _reaching(ours, theirs) if self.by == "at-least" else _sharing(ours, theirs, self.by)
        if self._is_judged_both_ways(instance):
            return [forwards, lambda one, other: forwards(other, one)]
        return [forwards]

    def times_for(self, instance: Instance, person: int, place: int) -> list[int]:
        """The same for one pair of agents."""
        ours, theirs = self.columns_in(instance)
        ways = [(person, place - instance.sides[-1].start)]
        if self._is_judged_both_ways(instance):
            ways.append((place, person))
        return [self._by_definition(ours, one, theirs, other) for one, other in ways]

    @property
    def _is_one_heading(self) -> bool:
        return folded(self.people) == folded(self.places)

    def _is_judged_both_ways(self, instance: Instance) -> bool:
        """Of two roommates, each is the other's place. That matters unless the comparison is symmetric."""
        return not instance.is_two_sided and (self.by == "at-least" or not self._is_one_heading)

    def _by_definition(self, ours: Column, person: int, theirs: Column, place: int) -> int:
        if self.by == "at-least":
            has: Any = [ours.magnitudes[key] for key in ours.values[person]]
            needs: Any = [theirs.magnitudes[key] for key in theirs.values[place]]
            return int(not needs or (bool(has) and has[0] >= needs[0]))
        key = common_key(ours, theirs)
        one, other = set(map(key, ours.values[person])), set(map(key, theirs.values[place]))
        if self.by == "different":
            return int(bool(one and other) and one.isdisjoint(other))
        return len(one & other) if self.by == "shared" else int(not one.isdisjoint(other))


@dataclass(frozen=True)
class Scoring:
    """What the objective `points` counts: each matched pair's fits, and each person's rank."""

    fits: tuple[Fit, ...] = ()
    rank_points: tuple[Fraction, ...] = ()  # for rank 1, 2, 3...; a later rank has none

    @property
    def scale(self) -> int:
        """The least power of ten that makes all points whole."""
        points = [*(fit.points for fit in self.fits), *self.rank_points]
        return next(scale for scale in SCALES if all(scale % each.denominator == 0 for each in points))

    def has_required_fits(self, instance: Instance) -> ByPair:
        required = [times for fit in self.fits if fit.required for times in fit.times(instance)]

        def judge(people: Ints, places: Ints) -> Bools:
            passes = np.ones(np.broadcast_shapes(people.shape, places.shape), np.bool_)
            for times in required:
                passes &= times(people, places) > 0
            return passes

        return judge

    def fit_points(self, instance: Instance, people: Ints, places: Ints) -> Ints:
        """Each pair's points from its fits, times `scale`. Places are counted from their side's start."""
        total = np.zeros(len(people), np.int64)
        for fit in self.fits:
            for times in fit.times(instance) if fit.points else ():
                total += times(people, places) * np.int64(int(fit.points * self.scale))
        return total

    def pair_weights(self, instance: Instance) -> tuple[Ints, int]:
        """Each acceptable pair's points times a scale that makes them whole, and that scale."""
        table, scale = instance.table, self.scale
        people, places = table.partner[table.second], table.partner[table.first] - instance.sides[-1].start
        weights = self.fit_points(instance, people, places)
        by_rank = np.array([0, *(int(points * scale) for points in self.rank_points), 0], np.int64)
        for entries in [table.first] if instance.is_two_sided else [table.first, table.second]:
            weights += by_rank.take(table.rank[entries], mode="clip")
        if np.abs(weights).sum(dtype=np.float64) >= _MAX_TOTAL:
            raise InputError("the points are too large to add up: scale them down, or use fewer decimals")
        return weights, scale

    def sources(self, instance: Instance, person: int, place: int, rank: int) -> list[tuple[str, Fraction]]:
        """Where a pair's points come from. Among roommates, the other's rank of `person` counts too."""
        found = [(str(fit), fit.points * sum(fit.times_for(instance, person, place))) for fit in self.fits]
        ranks, table = [rank], instance.table
        if self.rank_points and not instance.is_two_sided:
            entries = slice(table.offsets[place], table.offsets[place + 1])
            ranks += table.rank[entries][table.partner[entries] == person].tolist()
        found += [(f"choice {k}", self.rank_points[k - 1]) for k in ranks if k <= len(self.rank_points)]
        return [(label, points) for label, points in found if points]


@dataclass(frozen=True)
class Barred:
    """Why a plan rules pairs out. It holds names, so it stays true if the agents are numbered afresh."""

    vetoes: Mapping[tuple[Name, Name], str]  # by who has the veto and on what: the column that says so
    settled: Mapping[Name, tuple[Name, ...]]  # those who are assigned all the places that they take
    fits: tuple[Fit, ...]

    def reason(self, instance: Instance, person: int, place: int) -> str | None:
        """For two agents who are not an acceptable pair: a clause, or None if the plan is not the cause."""
        pair = instance.names[person], instance.names[place]
        for one, other in [pair] if instance.is_two_sided else [pair, pair[::-1]]:
            if (one, other) in self.vetoes:
                return f"{one} has a veto on {other}, in the column {self.vetoes[one, other]!r}"
            if one in self.settled:
                return f"{one} is already assigned to {' and '.join(map(str, self.settled[one]))}"
        for fit in self.fits:
            if fit.required and not all(fit.times_for(instance, person, place)):
                return f"{pair[0]} and {pair[1]} lack the required fit {str(fit)!r}"
        return None


class _Holdings(NamedTuple):
    """Of the values that both columns have: `agent[i]`, which ascends, holds the one numbered `value[i]`."""

    agent: Ints
    value: Ints
    agent_count: int


def _require_single(column: Column, names: tuple[Name, ...]) -> None:
    for agent, values in enumerate(column.values):
        if len(values) > 1:
            raise InputError(
                f"at-least compares one value with one, "
                f"but {names[agent]!r} has {column.text(agent)!r} under {column.heading}"
            )


def common_key(ours: Column, theirs: Column) -> Callable[[str], str]:
    """2.50 in a column that also holds words is the 2.5 of a column of numbers."""
    return (theirs if ours.kind == "words" else ours).key


def _sharing(ours: Column, theirs: Column, by: str) -> ByPair:
    key = common_key(ours, theirs)
    our_keys, their_keys = ([key(each) for each in column.spellings] for column in (ours, theirs))
    number_of = {each: number for number, each in enumerate(sorted(set(our_keys) & set(their_keys)))}

    def holdings(column: Column, keys: list[str]) -> _Holdings:
        offsets, codes = column.codes
        values = np.array([number_of.get(each, -1) for each in keys], np.int64)[codes]
        return _Holdings(owners_of(offsets)[values >= 0], values[values >= 0], len(column.cells))

    sides = holdings(ours, our_keys), holdings(theirs, their_keys)
    hold_one_each = all(np.diff(side.agent).all() for side in sides)
    count_shared = _equal_values(*sides) if hold_one_each else _common_bits(*sides, len(number_of))
    we_answered, they_answered = (np.diff(column.codes[0]) > 0 for column in (ours, theirs))

    def times(people: Ints, places: Ints) -> NDArray[Any]:
        shared = count_shared(people, places)
        if by == "different":
            return (shared == 0) & we_answered[people] & they_answered[places]
        return shared if by == "shared" else shared > 0

    return times


def _equal_values(ours: _Holdings, theirs: _Holdings) -> ByPair:
    """Where no one holds two. It takes no longer for thousands of values, such as postcodes."""
    our_value, their_value = np.full(ours.agent_count, -1), np.full(theirs.agent_count, -2)
    our_value[ours.agent], their_value[theirs.agent] = ours.value, theirs.value
    return lambda people, places: our_value[people] == their_value[places]


def _common_bits(ours: _Holdings, theirs: _Holdings, value_count: int) -> ByPair:
    """Each value is a bit, and a pair shares the bits that both have set."""

    def words_of(side: _Holdings) -> NDArray[np.uint64]:
        words = np.zeros((-(-value_count // 64), side.agent_count), np.uint64)
        bits = np.uint64(1) << (side.value % 64).astype(np.uint64)
        np.bitwise_or.at(words, (side.value // 64, side.agent), bits)
        return words

    our_words, their_words = words_of(ours), words_of(theirs)

    def count_shared(people: Ints, places: Ints) -> Ints:
        shared = np.zeros(np.broadcast_shapes(people.shape, places.shape), np.int32)
        for our_word, their_word in zip(our_words, their_words, strict=True):
            shared += np.bitwise_count(our_word[people] & their_word[places])
        return shared

    return count_shared


def _reaching(ours: Column, theirs: Column) -> ByPair:
    """Numbers and dates are compared by their order, which is exact. An empty cell is below them all."""
    magnitudes: Any = {*ours.magnitudes.values(), *theirs.magnitudes.values()}
    level = {magnitude: index for index, magnitude in enumerate(sorted(magnitudes))}
    has, needs = (
        np.array([level[column.magnitudes[keys[0]]] if keys else -1 for keys in column.values], np.int32)
        for column in (ours, theirs)
    )
    return lambda people, places: has[people] >= needs[places]
