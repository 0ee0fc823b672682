"""The rule for periods, repeats and clashes."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass

import numpy as np

from satmatch.arrays import ranges
from satmatch.errors import Faults
from satmatch.model.columns import Column
from satmatch.model.conditions import Wanted
from satmatch.model.constraints.base import Breach
from satmatch.model.constraints.company import some_of
from satmatch.model.instance import Instance
from satmatch.model.matching import Matching
from satmatch.model.rows import Rows
from satmatch.model.rules.rule import Rule


@dataclass(frozen=True, eq=False)
class OnePer(Rule):
    """No one has two places that share a value of `column`. One miss is a place too many for one value."""

    column: str
    _: KW_ONLY
    people: Wanted = None

    def add_faults(self, instance: Instance, faults: Faults) -> None:
        with faults.at("one_per"):
            self._column(instance)

    def doubts(self, instance: Instance) -> Iterator[str]:
        yield from super().doubts(instance)
        if (instance.table.capacity[: len(instance.left)] <= 1).all():
            yield f'the rule "{self}" does nothing, since no one takes more than one place'

    def lowered(self, instance: Instance) -> Iterator[Rows]:
        column, takes = self._column(instance), instance.table.capacity[: len(instance.left)]
        people = np.flatnonzero(self.groups(instance).is_selected & (takes > 1))
        index, place, pairs = self.applications(instance, people)
        offsets, codes = column.codes
        repeats, value = np.diff(offsets)[place], codes[ranges(offsets[place], offsets[place + 1])]
        keys = people[index].repeat(repeats) * len(column.spellings) + value
        part, row, lengths = np.unique(keys, return_inverse=True, return_counts=True)
        rows = Rows.of_terms(part, [(row, pairs.repeat(repeats), 1)], high=1)
        yield rows.taken(np.flatnonzero(lengths > 1))

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        instance = matching.instance
        column, covered, first = self._column(instance), self.covered(instance).tolist(), len(instance.left)
        has_several = matching.loads()[:first] > 1
        for person in np.flatnonzero(self.groups(instance).is_selected & has_several).tolist():
            by_value = defaultdict(list)
            for place in matching.partners(person):
                for value in column.values[place - first] if covered[place - first] else ():
                    by_value[value].append(instance.names[place])
            for value, places in by_value.items():
                if len(places) > 1:
                    name, shared = instance.left[person], f"{column.heading} {column.spellings[value]}"
                    text = f"{name} has {some_of(tuple(places))}, which share {shared}"
                    yield Breach(text, (name,), misses=len(places) - 1)

    def wording(self) -> str:
        return f"no one has two places with the same {self.column}{self._scope()}"

    def part_wording(self, instance: Instance, part: int) -> str:
        column = self._column(instance)
        person, value = divmod(part, len(column.spellings))
        shared = f"{column.heading} {list(column.spellings.values())[value]}"
        return f"{instance.left[person]} has at most one place with {shared}"

    def _column(self, instance: Instance) -> Column:
        return instance.columns[1].find(self.column, "places")
