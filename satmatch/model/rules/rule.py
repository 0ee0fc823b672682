"""What the rules by columns have in common: whom and where they cover, and a label."""

from abc import abstractmethod
from collections.abc import Iterator, MappingView
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from satmatch.arrays import Bools, Ints
from satmatch.errors import Faults, InputError
from satmatch.model.conditions import Groups, Selection, Wanted
from satmatch.model.constraints.base import Breach, Constraint
from satmatch.model.instance import Instance
from satmatch.model.rows import Rows

MAX_TERMS = 50_000_000


@dataclass(frozen=True, eq=False)
class Rule(Constraint):
    """A subclass has a field `people`. Places are numbered from 0 here, and not as agents."""

    suits_roommates: ClassVar[bool] = False

    _: KW_ONLY
    places: Wanted = None
    label: str = ""

    def __post_init__(self) -> None:
        for side in ("people", "places"):
            if isinstance(wanted := getattr(self, side), MappingView):  # which could not be pickled
                object.__setattr__(self, side, tuple(wanted))  # type: ignore[arg-type]

    @abstractmethod
    def lowered(self, instance: Instance) -> Iterator[Rows]:
        """The rows, once the rule is known to be valid."""

    @abstractmethod
    def wording(self) -> str:
        """The rule as a clause, for where it has no label."""

    @abstractmethod
    def part_wording(self, instance: Instance, part: int) -> str:
        """What one part of its rows asks, as a clause."""

    def add_faults(self, instance: Instance, faults: Faults) -> None:
        """Checks the subclass's own fields, under their keys in a plan."""

    @cached_property
    def who(self) -> Selection:
        return Selection.of(getattr(self, "people"), "people")  # noqa: B009

    @cached_property
    def where(self) -> Selection:
        return Selection.of(self.places, "places")

    def groups(self, instance: Instance) -> Groups:
        return self.who.groups(instance)

    def covered(self, instance: Instance) -> Bools:
        """By place."""
        return self.where.groups(instance).is_selected

    def applications(self, instance: Instance, people: Ints) -> tuple[Ints, Ints, Ints]:
        """The people's pairs at covered places: for each, its index in `people`, its place and itself."""
        table = instance.table
        require_few(int(table.lengths[people].sum()), self)
        pairs, index = table.entries_of(people), np.arange(len(people)).repeat(table.lengths[people])
        place = table.partner[pairs].astype(np.int64) - table.left_count
        kept = self.covered(instance)[place]
        return index[kept], place[kept], pairs[kept]

    def rows(self, instance: Instance) -> Iterator[Rows]:
        self.require_valid(instance)
        return self.lowered(instance)

    def require_valid(self, instance: Instance) -> None:
        faults = Faults()
        if not instance.is_two_sided and (self.places is not None or not self.suits_roommates):
            faults.add("this rule is about places, and roommates have none")
            faults.raise_any()
        if not isinstance(self.label, str):
            faults.add(f"a label is text, not {self.label!r}", "label")
        with faults.at():
            self.groups(instance)
        with faults.at():
            self.covered(instance)
        self.add_faults(instance, faults)
        faults.raise_any()

    def doubts(self, instance: Instance) -> Iterator[str]:
        for doubt in (*self.who.doubts(instance), *self.where.doubts(instance)):
            yield f'in the rule "{self}", {doubt}'

    def denial(self, breach: Breach) -> str:
        return f'the rule "{self}" is broken: {breach.text}'

    def parts(self, instance: Instance) -> list[Constraint]:
        return self._split(instance)

    def part_text(self, instance: Instance, part: int) -> str:
        text = self.part_wording(instance, part)
        return f"{self.label}: {text}" if self.label else text

    def __str__(self) -> str:
        return self.label or self.wording()

    def _scope(self) -> str:
        """The end of a wording, where the rule covers only some people or places."""
        return "".join(f", among {each}" for each in (self.who, self.where) if not each.is_everyone)


def require_few(terms: int, rule: Rule) -> None:
    if terms > MAX_TERMS:
        raise InputError(
            f'too large: the rule "{rule}" takes {terms:,} terms, and the limit is {MAX_TERMS:,}'
        )
