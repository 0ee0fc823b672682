"""The fewest people that a place must have, and the fewest places for each person."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from satmatch.arrays import Ints
from satmatch.errors import InputError, counted
from satmatch.model.constraints.base import Breach, Constraint
from satmatch.model.instance import Instance
from satmatch.model.matching import Matching
from satmatch.model.naming import Name, has_names, keyed_once, quantities_of, whole_number
from satmatch.model.rows import Row, Rows


@dataclass(frozen=True)
class LowerQuota(Constraint):
    """A place's own lower quota, where places may not close."""

    place: Name
    quota: int

    def rows(self, instance: Instance) -> Iterator[Row]:
        entries = instance.table.entries_of(np.array([instance.sides[-1].find(self.place)]))
        yield Row(instance.table.pair[entries], self.quota, None)

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        if (has := len(matching.partners(matching.instance.sides[-1].find(self.place)))) < self.quota:
            yield Breach(f"{self.place} has {has}", (), self.place, self.quota - has)

    def __str__(self) -> str:
        return f"{self.place} reaches its lower quota of {self.quota}"


@dataclass(frozen=True, eq=False)
class PersonMinimum(Constraint):
    """Each of these people has at least so many places."""

    fewest: Mapping[Name, int]

    def __post_init__(self) -> None:
        if not has_names(self.fewest):
            raise InputError(f"minimums are a dictionary from a person to a number, not {self.fewest!r}")
        given = keyed_once(list(self.fewest.items()), "given a minimum twice")
        whole = {name: whole_number(number, f"the minimum of {name!r}") for name, number in given.items()}
        object.__setattr__(self, "fewest", whole)

    def rows(self, instance: Instance) -> Iterator[Rows]:
        table, fewest = instance.table, self._by_person(instance)
        people = np.flatnonzero(fewest)
        terms = np.arange(len(people)).repeat(table.lengths[people]), table.pair[table.entries_of(people)], 1
        yield Rows.of_terms(people, [terms], low=fewest[people])

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        for name, fewest in self.fewest.items():
            has = len(matching.partners(matching.instance.sides[0].find(name)))
            if has < fewest:
                yield Breach(
                    f"{name} has {counted(has, 'place')}, below the minimum of {fewest}",
                    (name,),
                    misses=fewest - has,
                )

    def denial(self, breach: Breach) -> str:
        return breach.text

    def parts(self, instance: Instance) -> list[Constraint]:
        return self._split(instance)

    def part_text(self, instance: Instance, part: int) -> str:
        name = instance.left[part]
        return f"{name} has at least {counted(self.fewest[name], 'place')}"

    def __str__(self) -> str:
        return "each person has their minimum of places"

    def _by_person(self, instance: Instance) -> Ints:
        return quantities_of(instance.sides[0], self.fewest, 0, "minimum")
