"""Checking the keys of one part of a plan against the kinds of value that they take."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from satmatch.errors import Faults, InputError, suggestion
from satmatch.formats.names import Roster
from satmatch.formats.tables.planned import TABLE_KEYS
from satmatch.model.columns import Columns
from satmatch.model.conditions import Whose
from satmatch.model.decimals import MAX_DECIMALS, exact
from satmatch.model.fits import MAX_POINTS
from satmatch.model.instance import Instance
from satmatch.model.naming import Name
from satmatch.options.option import Kind
from satmatch.options.table import PLAN_OPTIONS

# The people's columns and the places'. None stands for a table that could not be opened.
Headings = Mapping[str, Columns | None]

TOP_LEVEL_KEYS = ("version", "rank_points", *PLAN_OPTIONS, *TABLE_KEYS[""])


def is_number(value: Any) -> bool:
    return type(value) is int or (isinstance(value, float) and math.isfinite(value))


def _is_points(value: Any) -> bool:
    return (
        is_number(value) and abs(value) <= MAX_POINTS and 10**MAX_DECIMALS % points_of(value).denominator == 0
    )


def points_of(value: Any) -> Fraction:
    return exact(value, "points")


_RANGE = f"within {MAX_POINTS:,} of zero, with at most {MAX_DECIMALS} decimals"
POINTS = Kind(f"a number {_RANGE}", _is_points)
POINTS_BY_RANK = Kind(
    f"a list of numbers such as [10, 6, 3], each {_RANGE}",
    lambda value: isinstance(value, list) and all(map(_is_points, value)),
)
HEADING = Kind("the heading of a column, in quotes", lambda value: isinstance(value, str))
LABEL = Kind("text in quotes", lambda value: isinstance(value, str))
TRUE_OR_FALSE = Kind("true or false", lambda value: isinstance(value, bool))


def entries_of(plan: Mapping[str, Any], section: str, faults: Faults) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each [[section]] with its index."""
    entries = plan.get(section, [])
    if isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries):
        yield from enumerate(entries)
    else:
        faults.add(f"each {section} is headed [[{section}]], with two brackets on each side", section)


def sound_keys(
    entry: Mapping[str, Any], kinds: Mapping[str, Kind], what: str, faults: Faults
) -> dict[str, Any]:
    """The keys that are known, and have the right kind of value. Each of the others is a fault."""
    sound = {}
    for key, value in entry.items():
        with faults.at(key):
            if key not in kinds:
                raise InputError(_unknown_key(key, kinds, what))
            require_kind(key, value, kinds[key])
            sound[key] = value
    return sound


def require_kind(key: str, value: Any, kind: Kind) -> None:
    if not kind.fits(value):
        raise InputError(f"{key} must be {kind.wanted}, not {_as_written(value)}")


def require_heading(headings: Headings, whose: str, heading: str) -> None:
    if (columns := headings[whose]) is not None and heading not in columns:
        raise InputError(f"the {whose} have no column {heading!r}{suggestion(heading, columns)}")


def known_names(typed: Sequence[Any], sides: Sequence[Whose], instance: Instance) -> list[Name]:
    """Each name as its side's table spells it. A fault is keyed by its place in the list."""
    faults, names = Faults(), []
    for index, (name, whose) in enumerate(zip(typed, sides, strict=True)):
        with faults.at(index):
            names.append(_roster(instance, whose if instance.is_two_sided else "people").name(str(name)))
    faults.raise_any()
    return names


def _roster(instance: Instance, whose: Whose) -> Roster:
    names = instance.left if whose == "people" else instance.right
    return instance.columns[0].remembered(f"roster of {whose}", lambda: Roster(names, whose))


def misplaced(key: str, what: str) -> str:
    """TOML gives a key to the heading above it, so one that is added at the end is often misplaced."""
    return f"{key} is no key of {what}: move it to the top of the plan, above the first [heading]"


def _unknown_key(key: str, known: Collection[str], what: str) -> str:
    if key in TOP_LEVEL_KEYS:
        return misplaced(key, what)
    return f"{what} has no key {key!r}" + (suggestion(key, known) or f"; its keys are {', '.join(known)}")


def _as_written(value: Any) -> str:
    text = repr(value) if isinstance(value, str | list | dict) else str(value).lower()
    return text if len(text) <= 80 else f"{text[:80]}..."
