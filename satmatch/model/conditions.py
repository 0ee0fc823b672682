"""Selecting people or places: by a condition on their columns, or by a list of their names."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property
from itertools import product
from typing import Any, Literal, NamedTuple

import numpy as np

from satmatch.arrays import Bools, Ints, owners_of, ranges
from satmatch.errors import Faults, InputError, suggestion
from satmatch.model.columns import Column, Columns, Magnitude, is_several, listed, magnitude_of, text_of
from satmatch.model.instance import Instance
from satmatch.model.naming import Name

EACH = "*"  # in a rule's people: the rule is repeated for each value of the column
MAX_GROUPS = 1_000_000

Whose = Literal["people", "places"]
Wanted = Mapping[str, Any] | Collection[Name] | None  # a condition, names, or everyone


class Range(NamedTuple):
    """Both ends count. None is no limit."""

    low: Any
    high: Any

    def __str__(self) -> str:
        ends = (("from", self.low), ("to" if self.low is not None else "up to", self.high))
        return " ".join(f"{word} {text_of(end)}" for word, end in ends if end is not None)


@dataclass(frozen=True, eq=False)
class Groups:
    """Agent `member[i]`, counted from its side's start, is in group `group[i]`. They may overlap."""

    labels: tuple[str, ...]
    group: Ints
    member: Ints  # ascending
    side_size: int

    @cached_property
    def is_selected(self) -> Bools:
        """By agent of the side: whether it is in any group."""
        return np.bincount(self.member, minlength=self.side_size) > 0

    @cached_property
    def of_member(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in range(self.side_size)]
        for member, group in zip(self.member.tolist(), self.group.tolist(), strict=True):
            found[member].append(group)
        return found


@dataclass(frozen=True, eq=False)
class Selection:
    """All of `tests` must be met. Each is a heading with EACH, a Range, or a tuple of values."""

    whose: Whose
    tests: tuple[tuple[str, Any], ...] = ()
    names: tuple[Name, ...] | None = None

    @staticmethod
    def of(wanted: Wanted, whose: Whose) -> "Selection":
        """Its errors are keyed as in a plan, from `whose` down."""
        faults, tests = Faults(), []
        if isinstance(wanted, Mapping):
            for heading, test in wanted.items():
                with faults.at(whose, heading):
                    tests.append((heading, _test_of(heading, test, whose)))
        elif is_several(wanted) and getattr(wanted, "ndim", 1) == 1:
            names = listed(wanted)
            if not any(isinstance(name, bool | np.bool_) for name in names):  # they would pass for 1 and 0
                return Selection(whose, names=names)
            faults.add(f"{whose} takes names, and not True and False: try frame.index[mask]", whose)
        elif wanted is not None:
            example = "a condition, such as { Year = 4 }, or a list of names"
            faults.add(f"{whose} takes {example}, not {wanted!r}", whose)
        faults.raise_any()
        return Selection(whose, tuple(tests))

    @property
    def headings(self) -> tuple[str, ...]:
        return tuple(str(heading) for heading, _ in self.tests)

    @property
    def is_everyone(self) -> bool:
        return self.names is None and not self.tests

    def groups(self, instance: Instance) -> Groups:
        """One group; with EACH, one for each value, or each combination of values."""
        return self._columns(instance).remembered("groups", lambda: self._resolved(instance), owner=self)

    def doubts(self, instance: Instance) -> list[str]:
        """Each value that nobody holds; or else that nobody meets the whole condition."""
        nobody, found = "no one" if self.whose == "people" else "no place", []
        for heading, test in self.tests:
            column = self._columns(instance).find(heading, self.whose)
            for value in test if type(test) is tuple else ():
                if (key := column.key(value)) and key not in column.spellings:
                    nearest = suggestion(value, column.spellings.values())
                    found.append(f"{nobody} has {text_of(value)!r} under {heading}{nearest}")
        if not (found or self.is_everyone or len(self.groups(instance).member)):
            found.append(f"{nobody} is among {self}")
        return found

    def __str__(self) -> str:
        return self._described({})

    def _described(self, chosen: Mapping[str, str]) -> str:
        if self.names is not None:
            return ", ".join(map(str, self.names)) or f"no {self.whose}"
        parts = []
        for heading, test in self.tests:
            if test == EACH:
                parts.append(f"{heading} {chosen[heading]}" if chosen else f"any one {heading}")
            else:
                wanted = test if isinstance(test, Range) else " or ".join(text_of(v) or "empty" for v in test)
                parts.append(f"{heading} {wanted}")
        return f"the {self.whose}" + (f" with {' and '.join(parts)}" if parts else "")

    def _columns(self, instance: Instance) -> Columns:
        return instance.columns[self.whose == "places"]

    def _resolved(self, instance: Instance) -> Groups:
        side, faults = instance.sides[0 if self.whose == "people" else -1], Faults()
        meets, starred = np.full(len(side), self.names is None), {}
        for index, name in enumerate(self.names or ()):
            with faults.at(self.whose, index):
                meets[side.find(name) - side.start] = True
        for heading, test in self.tests:
            with faults.at(self.whose, heading):
                column = self._columns(instance).find(heading, self.whose)
                if test == EACH:
                    starred[heading] = column
                else:
                    meets &= _passes(column, test)
        if (count := math.prod(len(column.spellings) for column in starred.values())) > MAX_GROUPS:
            faults.add(f'too large: "*" makes {count:,} groups, and the limit is {MAX_GROUPS:,}', self.whose)
        faults.raise_any()
        member = np.flatnonzero(meets)
        group = np.zeros_like(member)
        for column in starred.values():
            offsets, codes = column.codes
            repeats = np.diff(offsets)[member]
            held = codes[ranges(offsets[member], offsets[member + 1])]
            member, group = member.repeat(repeats), group.repeat(repeats) * len(column.spellings) + held
        combinations = product(*(column.spellings.values() for column in starred.values()))
        labels = tuple(self._described(dict(zip(starred, each, strict=True))) for each in combinations)
        return Groups(labels, group, member, len(side))


def _test_of(heading: str, test: Any, whose: Whose) -> Any:
    if isinstance(test, Mapping):
        if unknown := [key for key in test if key not in ("from", "to")]:
            raise InputError(f"a range has the keys from and to, not {unknown[0]!r}")
        if all(end is None for end in test.values()):
            raise InputError(f"the range for {heading} needs from, to or both")
        return Range(test.get("from"), test.get("to"))
    if isinstance(test, str) and test == EACH:
        if whose == "places":
            raise InputError('"*" is for a rule\'s people; a rule covers each of its places already')
        return EACH
    values = listed(test) if is_several(test) else (test,)
    if not values or any(map(_is_no_single_value, values)):
        raise InputError(f"{heading} takes a value, a list of values or a range, not {test!r}")
    return values


def _is_no_single_value(value: Any) -> bool:
    return is_several(value) or isinstance(value, bytes | Mapping | Iterator) or callable(value)


def _passes(column: Column, test: Any) -> Bools:
    """By agent: whether one of its values does. An empty value asks for an empty cell."""
    offsets, codes = column.codes
    if isinstance(test, Range):
        low, high = (_end(column, end, is_high) for is_high, end in enumerate(test))
        magnitudes: Any = column.magnitudes
        keys = {k for k, m in magnitudes.items() if (low is None or low <= m) and (high is None or m <= high)}
    else:
        keys = set(map(column.key, test))
    is_wanted = np.array([key in keys for key in column.spellings], np.bool_)
    passes = np.bincount(owners_of(offsets)[is_wanted[codes]], minlength=len(column.cells)) > 0
    return passes | (np.diff(offsets) == 0) if "" in keys else passes


def _end(column: Column, end: Any, is_high: int) -> Magnitude | None:
    if end is None or not column.magnitudes:
        return None
    magnitude = magnitude_of(text_of(end))
    if magnitude is None or isinstance(magnitude, datetime) != (column.kind == "dates"):
        raise InputError(
            f"the column {column.heading!r} holds {column.kind}, and {text_of(end)!r} is not one"
        )
    if is_high and isinstance(magnitude, datetime) and magnitude.time() == time():
        return magnitude + (timedelta(days=1) - timedelta.resolution)  # the whole of that day
    return magnitude
