"""What the tables said beside the preferences: for rules to select by, and for sending results out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Protocol

from satmatch.arrays import Ints
from satmatch.model.columns import Columns

if TYPE_CHECKING:
    from satmatch.model.instance import Instance


class Points(Protocol):
    """What the objective `points` counts."""

    def pair_weights(self, instance: "Instance") -> tuple[Ints, int]:
        """Each pair's points times a scale that makes them whole, and that scale."""

    def sources(self, instance: "Instance", person: int, place: int, rank: int) -> list[tuple[str, Fraction]]:
        """Where one pair's points come from, by their definition. The checker adds these up."""


@dataclass(frozen=True)
class Details:
    """No solver reads these, and they do not count towards two instances being equal."""

    left_heading: str = ""  # the owner's word for a person, such as "Student"
    right_heading: str = ""  # and for a place
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by heading: a cell for each person
    people: Columns | None = None  # in the order of the agents
    places: Columns | None = None
    scoring: Points | None = None
    barred: Mapping[tuple[int, int], str] = field(default_factory=dict)  # why a listed pair is ruled out
