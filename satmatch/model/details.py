"""What the tables said beside the preferences: for rules to select by, and for sending results out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from satmatch.model.columns import Columns

if TYPE_CHECKING:
    from satmatch.model.fits import Barred, Scoring


@dataclass(frozen=True)
class Details:
    """These do not count towards two instances being equal."""

    left_heading: str = ""  # the owner's word for a person, such as "Student"
    right_heading: str = ""  # and for a place
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by heading: a cell for each person
    people: Columns | None = None  # in the order of the agents
    places: Columns | None = None
    scoring: "Scoring | None" = None  # what the objective `points` counts
    barred: "Barred | None" = None  # why a plan rules pairs out
