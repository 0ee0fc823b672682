"""Keeping people together or apart, as a column says.

The column's cells name other people, or else hold labels that several share. Either way it gives *circles*:
sets of people of whom every two are a pair. A pair counts once, however many circles it is in.
"""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from itertools import chain, combinations, pairwise
from typing import NamedTuple

import numpy as np

from satmatch.arrays import Ints
from satmatch.errors import Faults, InputError, suggestion
from satmatch.model.columns import Column
from satmatch.model.conditions import Wanted
from satmatch.model.constraints.base import Breach
from satmatch.model.constraints.company import Circle, no_shared_choice, share_a_choice, some_of
from satmatch.model.instance import Instance
from satmatch.model.matching import Matching
from satmatch.model.rows import Rows
from satmatch.model.rules.rule import Rule, require_few
from satmatch.model.spelling import name_key

_NO_ONE = frozenset({"no", "none", "no one", "nobody", "false"})
_NO_LABEL = frozenset({"yes", "true"})
_MAX_UNKNOWN_NAMES = 10
_TERMS_OF_A_PAIR = 10  # typically, for the limit on size


class _Reading(NamedTuple):
    """What a column says, before a rule selects among its people."""

    circles: list[Circle]
    could_be_labels: bool = False  # read as names, but they are numbers, and most are in several cells


@dataclass(frozen=True, eq=False)
class _PairRule(Rule):
    suits_roommates = True

    column: str
    _: KW_ONLY
    people: Wanted = None

    @property
    @abstractmethod
    def key(self) -> str:
        """Its key in a plan, which is also its word in a sentence."""

    @abstractmethod
    def _rows_for(self, instance: Instance, circles: list[Circle], part: Ints) -> Rows:
        """In a market of two sides."""

    @abstractmethod
    def _broken_pairs(self, places: dict[int, frozenset[int]]) -> Iterable[Circle]:
        """Of one circle, given the covered places of each of its people."""

    def add_faults(self, instance: Instance, faults: Faults) -> None:
        with faults.at(self.key):
            self._reading(instance)

    def doubts(self, instance: Instance) -> Iterator[str]:
        yield from super().doubts(instance)
        if not self.circles(instance):
            yield f'the rule "{self}" does nothing, since the column {self.column} pairs no one'
        elif self._reading(instance).could_be_labels:
            yield (
                f'in the rule "{self}", the numbers under {self.column} are read as the names of people; '
                "if they are labels, put a letter before each"
            )

    def circles(self, instance: Instance) -> list[Circle]:
        return instance.columns[0].remembered("circles", lambda: self._selected_circles(instance), owner=self)

    def lowered(self, instance: Instance) -> Iterator[Rows]:
        if instance.is_two_sided:
            circles = self.circles(instance)
            yield self._rows_for(instance, circles, np.arange(len(circles)))
        else:
            yield from self.wish_rows(instance)

    def wish_rows(self, instance: Instance) -> Iterator[Rows]:
        self.require_valid(instance)
        pairs = self._pairs(instance)
        if instance.is_two_sided:
            yield self._rows_for(instance, pairs, np.arange(len(pairs)))
            return
        found = instance.table.find_pairs(*np.array(pairs, np.int64).reshape(-1, 2).T)
        row, matched = np.flatnonzero(found >= 0), int(self.key == "together")
        yield Rows.of_terms(np.arange(len(pairs)), [(row, found[row], 1)], low=matched, high=matched)

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        instance, broken, covered = matching.instance, set[Circle](), frozenset[int]()
        if instance.is_two_sided:
            covered = frozenset((np.flatnonzero(self.covered(instance)) + len(instance.left)).tolist())
            for circle in self.circles(instance):
                broken.update(
                    self._broken_pairs({a: covered.intersection(matching.partners(a)) for a in circle})
                )
        else:
            is_wanted = self.key == "together"
            broken = {(a, b) for a, b in self._pairs(instance) if (b in matching.partners(a)) != is_wanted}
        for one, other in sorted(broken):
            shared = covered.intersection(matching.partners(one), matching.partners(other))
            place = instance.names[min(shared)] if shared and self.key == "apart" else None
            names = instance.names[one], instance.names[other]
            yield Breach(f"{some_of(names)} are not {self.key}", names, place)

    def wording(self) -> str:
        return f"people are {self.key} as the column {self.column} says{self._scope()}"

    def part_wording(self, instance: Instance, part: int) -> str:
        circle = self._part_circles(instance)[part]
        return f"{some_of(tuple(instance.names[person] for person in circle))} are {self.key}"

    def _reading(self, instance: Instance) -> _Reading:
        column = instance.columns[0].find(self.column, "people")
        return instance.columns[0].remembered("reading", lambda: _read(column, instance), owner=column)

    def _selected_circles(self, instance: Instance) -> list[Circle]:
        is_selected, circles = self.groups(instance).is_selected.tolist(), self._reading(instance).circles
        within = (tuple(person for person in circle if is_selected[person]) for circle in circles)
        return sorted({circle for circle in within if len(circle) > 1})

    def _part_circles(self, instance: Instance) -> list[Circle]:
        return self.circles(instance) if instance.is_two_sided else self._pairs(instance)

    def _pairs(self, instance: Instance) -> list[Circle]:
        def every_pair() -> list[Circle]:
            circles = self.circles(instance)
            require_few(sum(len(circle) ** 2 // 2 for circle in circles) * _TERMS_OF_A_PAIR, self)
            return sorted({pair for circle in circles for pair in combinations(circle, 2)})

        return instance.columns[0].remembered("pairs", every_pair, owner=self)

    def _terms(self, instance: Instance, circles: list[Circle]) -> tuple[Ints, Ints, Ints, Ints]:
        """With a row for each circle and place: each row's circle; each term's row, pair and position."""
        people = np.fromiter(chain.from_iterable(circles), np.int64)
        sizes = np.array(list(map(len, circles)), np.int64)
        index, place, pairs = self.applications(instance, people)
        circle, width = np.arange(len(circles)).repeat(sizes)[index], max(len(instance.right), 1)
        keys, row = np.unique(circle * width + place, return_inverse=True)
        return keys // width, row, pairs, index - (np.cumsum(sizes) - sizes)[circle]


@dataclass(frozen=True, eq=False)
class TogetherBy(_PairRule):
    """Each pair that `column` gives has the same places, which may be none. Roommates share a room."""

    key = "together"

    def doubts(self, instance: Instance) -> Iterator[str]:
        yield from super().doubts(instance)
        for part in range(len(self._part_circles(instance))):
            yield from self.part_doubts(instance, part)

    def part_doubts(self, instance: Instance, part: int) -> tuple[str, ...]:
        circle = self._part_circles(instance)[part]
        is_plain = self.where.is_everyone and not share_a_choice(instance, circle)
        return (no_shared_choice(instance, circle, self.label),) if is_plain else ()

    def _rows_for(self, instance: Instance, circles: list[Circle], part: Ints) -> Rows:
        """Each person has what the next has."""
        links: list[Circle] = [link for circle in circles for link in pairwise(circle)]
        link, row, pairs, position = self._terms(instance, links)
        of_link = part.repeat(np.array([len(circle) - 1 for circle in circles], np.int64))
        is_alone = np.bincount(row)[row] == 1
        signs = np.where(is_alone, 1, 1 - 2 * position)
        return Rows.of_terms(of_link[link], [(row, pairs, signs)], low=0, high=0)

    def _broken_pairs(self, places: dict[int, frozenset[int]]) -> Iterable[Circle]:
        if len(set(places.values())) == 1:
            return ()
        return (pair for pair in combinations(places, 2) if places[pair[0]] != places[pair[1]])


@dataclass(frozen=True, eq=False)
class ApartBy(_PairRule):
    """No pair that `column` gives shares a place, or a room."""

    key = "apart"

    def _rows_for(self, instance: Instance, circles: list[Circle], part: Ints) -> Rows:
        circle, row, pairs, _ = self._terms(instance, circles)
        rows = Rows.of_terms(part[circle], [(row, pairs, 1)], high=1)
        return rows.taken(np.flatnonzero(rows.lengths > 1))

    def _broken_pairs(self, places: dict[int, frozenset[int]]) -> Iterable[Circle]:
        at_place = defaultdict(list)
        for person, own in places.items():
            for place in own:
                at_place[place].append(person)
        return (pair for people in at_place.values() for pair in combinations(people, 2))


def _read(column: Column, instance: Instance) -> _Reading:
    named = defaultdict(list)
    for person, name in enumerate(instance.left):
        named[name_key(str(name))].append(person)
    holders = defaultdict(list)
    for person, texts in enumerate(column.texts):
        for text in texts:
            if name_key(text) in named or name_key(text) not in _NO_ONE:
                holders[text].append(person)
    if not any(name_key(text) in named for text in holders):
        return _Reading(list(_by_label(column, holders)))
    faults, circles = Faults(), list[Circle]()
    for text, people in holders.items():
        found = named.get(name_key(text), [])
        found = [other for other in found if str(instance.left[other]) == text] or found
        if len(found) == 1:
            circles += [tuple(sorted({person, found[0]})) for person in people]
        elif len(faults.errors) < _MAX_UNKNOWN_NAMES:
            why = (
                "could be several people"
                if found
                else f"is not among the people{suggestion(text, instance.left)}"
            )
            faults.add(f"under {column.heading}, {instance.left[people[0]]!r} names {text!r}, who {why}")
    faults.raise_any()
    shared = sum(len(people) > 1 for people in holders.values())
    return _Reading(circles, could_be_labels=column.kind == "numbers" and 2 * shared > len(holders))


def _by_label(column: Column, holders: dict[str, list[int]]) -> Iterable[Circle]:
    sharing: dict[str, set[int]] = defaultdict(set)
    for text, people in holders.items():
        if name_key(text) in _NO_LABEL:
            raise InputError(
                f"under {column.heading}, {text!r} does not say with whom: give a name or a label"
            )
        sharing[column.key(text)].update(people)
    return (tuple(sorted(people)) for people in sharing.values())
