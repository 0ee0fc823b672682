"""What every side constraint provides. It selects among the stable matchings, and never changes them.

Each states its meaning twice. `rows` is for the solvers and the encoders. `breaches` is for the checker, and
reads the matching itself, so that a fault in the rows cannot pass.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from satmatch.arrays import Ints, run_starts
from satmatch.model.constraints.company import some_of
from satmatch.model.instance import Instance
from satmatch.model.items import items_held
from satmatch.model.matching import Matching
from satmatch.model.naming import Name
from satmatch.model.rows import Row, Rows


class Breach(NamedTuple):
    """One way in which a matching breaks a constraint."""

    text: str  # what is so instead, as a clause; empty if the constraint's own text says it all
    people: tuple[Name, ...] = ()
    place: Name = None
    misses: int = 1


class Constraint(ABC):
    """Its `str` is a clause that is true of the matchings that meet it."""

    @abstractmethod
    def rows(self, instance: Instance) -> Iterator[Row | Rows]:
        """The constraint as linear rows over the instance's items."""

    @abstractmethod
    def breaches(self, matching: Matching) -> Iterator[Breach]:
        """By the constraint's own definition, and never by its rows."""

    @property
    def features(self) -> frozenset[str]:
        """Whatever it needs of a method, beyond keeping to its rows."""
        return frozenset()

    @property
    def goes_by_name(self) -> bool:
        """False if it knows only the numbers of one instance's pairs."""
        return True

    @property
    def columns_used(self) -> tuple[str, ...]:
        """The headings of the people's columns by which it counts them."""
        return ()

    def wish_rows(self, instance: Instance) -> Iterator[Row | Rows]:
        """Rows whose parts are missed exactly as `breaches` counts."""
        return self.rows(instance)

    def require_valid(self, instance: Instance) -> None:
        """Raises InputError if it makes no sense for this instance."""
        list(self.rows(instance))

    def doubts(self, instance: Instance) -> Iterator[str]:
        """What is allowed, but probably not meant."""
        return iter(())

    def where_places_close(self) -> "Constraint":
        """What it means if a place need not run."""
        return self

    def denial(self, breach: Breach) -> str:
        """The checker's sentence for a matching that breaks it."""
        return f"it is not true that {self}"

    def part_text(self, instance: Instance, part: int) -> str:
        return str(self)

    def part_doubts(self, instance: Instance, part: int) -> tuple[str, ...]:
        return ()

    def parts(self, instance: Instance) -> list["Constraint"]:
        """The same demand as one constraint for each pair, person or place that it is about."""
        return [self]

    def _split(self, instance: Instance) -> list["Constraint"]:
        rows = Rows.joined(self.rows(instance))
        starts = np.flatnonzero(run_starts(rows.part)).tolist()
        return [
            GivenRows(
                self.part_text(instance, part), rows.taken(np.arange(*span)), self.part_doubts(instance, part)
            )
            for part, span in zip(rows.part[starts].tolist(), pairwise([*starts, len(rows)]), strict=True)
        ]


@dataclass(frozen=True, eq=False)
class GivenRows(Constraint):
    """A constraint of which only the rows are left, as in an exported formula. They are its definition."""

    text: str
    given: Rows
    given_doubts: tuple[str, ...] = ()

    @property
    def goes_by_name(self) -> bool:
        return False

    def doubts(self, instance: Instance) -> Iterator[str]:
        return iter(self.given_doubts)

    def rows(self, instance: Instance) -> Iterator[Rows]:
        yield self.given

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        instance, rows = matching.instance, self.given
        holds = items_held(instance, matching.pair_numbers)
        misses, starts = -(-np.abs(rows.lacking(holds)) // rows.step), np.flatnonzero(run_starts(rows.part))
        by_part, ends = np.maximum.reduceat(misses, starts), rows.offsets[np.append(starts, len(rows))]
        for part in np.flatnonzero(by_part).tolist():
            columns = rows.columns[ends[part] : ends[part + 1]]
            pairs = columns[(columns >= 0) & (columns < instance.table.pair_count)]
            yield _breach_about(instance, pairs)._replace(misses=int(by_part[part]))

    def __str__(self) -> str:
        return self.text


def _breach_about(instance: Instance, pairs: Ints) -> Breach:
    """Rows keep no words, but their pairs show the one place, or else the people, that they are about."""
    named = instance.name_pairs(pairs) if instance.is_two_sided else ()
    people, places = (tuple(dict.fromkeys(pair[end] for pair in named)) for end in (0, 1))
    if len(places) == 1 and len(people) > 1:
        return Breach(f"it is missed at {places[0]}", place=places[0])
    return Breach(f"it is missed for {some_of(people)}" if people else "", people)


def unsaid_doubts(constraint: Constraint, instance: Instance, remember: bool = False) -> list[str]:
    """Its doubts, but for those that were remembered as given when the instance was read."""
    said = instance.columns[0].remembered("doubts given", set[str])
    doubts = [doubt for doubt in constraint.doubts(instance) if doubt not in said]
    if remember:
        said.update(doubts)
    return doubts
