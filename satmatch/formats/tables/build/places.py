"""The places: their names, what people call them, their seats and their lecturers."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from satmatch.arrays import Ints, offsets_of, ranges, sum_by
from satmatch.errors import KeyFault
from satmatch.formats.names import Roster, folded
from satmatch.formats.tables.build.entries import Answers, answers_of, named_options
from satmatch.formats.tables.build.keys import Keys
from satmatch.formats.tables.build.owners import Owners, clean_name
from satmatch.formats.tables.build.sides import NO_LIMIT, Side
from satmatch.formats.tables.cells.values import Entries


class Staff(NamedTuple):
    answers: Answers
    of_project: Ints
    capacity: Ints


def places_of(tables: Mapping[str, Owners], keys: Keys) -> Side:
    """A place may be in the capacities alone, unless it could be a misspelling of a missing one."""
    own, seats = tables.get("places"), tables.get("capacities")
    first = own or seats
    roster = first.roster if first else Roster(named_options(tables["people"].table), "places")
    if own and seats and all(seats.roster.get(name) is not None for name in roster.names):
        others = [name for name in seats.roster.names if roster.get(name) is None]
        roster = Roster([*roster.names, *others], "places")
    return Side(roster, keys, own, seats)


class Menu:
    """The names by which people list places. With `listed_as`, one may stand for several places."""

    def __init__(self, places: Side) -> None:
        self.roster, self._members = places.roster, None
        if found := places.column("listed_as"):
            groups: dict[str, tuple[str, list[int]]] = {}
            for place, cell in enumerate(found[0].cells(found[1])):
                groups.setdefault(folded(clean_name(cell)), (clean_name(cell), []))[1].append(place)
            groups.pop("", None)
            for place, name in enumerate(places.roster.names):  # a place's whole name stands for it alone
                groups.setdefault(folded(name), (name, [place]))
            self.roster = Roster((name for name, _ in groups.values()), "places")
            self._offsets = offsets_of([len(members) for _, members in groups.values()])
            self._members = np.array([place for _, members in groups.values() for place in members], np.int64)

    def spread(self, entries: Entries) -> Entries:
        """An entry for each place that a name stands for, all in a tie."""
        if self._members is None:
            return entries
        starts, stops = self._offsets[entries.option], self._offsets[entries.option + 1]
        repeated = entries.only(np.repeat(np.arange(len(entries)), stops - starts))
        return replace(repeated, option=self._members[ranges(starts, stops)])


def quotas_of(side: Side, section: Owners, key: str, blank: int, unlimited: int) -> tuple[Ints, Ints]:
    """The most and the fewest for each agent. No limit is `unlimited`, or the minimum if that is more."""
    most, fewest = side.counts(key, "capacity", 1, blank), side.counts("minimum", "lower quota", 0, 0).clip(0)
    most = np.where(most == NO_LIMIT, np.maximum(unlimited, fewest), most)
    column = side.column("minimum") or side.column(key)
    for agent in np.flatnonzero(fewest > most)[: None if column else 1].tolist():
        low, high = ("the lower quota", "the capacity") if key == "seats" else ("the minimum", "takes")
        cause = f"{low}, {fewest[agent]}, is above {high}, {most[agent]}"
        if column:
            column[0].fail(cause, agent, column[1])
        else:
            section.table.notes.report(KeyFault(cause, [side.roster.label, "minimum"]))
    return most, fewest


def staff_of(lecturers: Owners, places: Side, seats: Ints, people: Roster) -> Staff | None:
    """A lecturer with no capacity takes as many as their projects' `seats`."""
    if (found := places.column("lecturer")) is None:
        lecturers.table.fail_at_key("[places] needs lecturer, the column that names each project's lecturer")
        return None
    (table, at), roster, of_project = found, lecturers.roster, np.zeros(len(places), np.int64)
    for project, cell in enumerate(table.cells(at)):
        if table.owner[project] < 0:
            table.owners.table.fail(f"no lecturer is given for {places.roster.names[project]!r}")
        elif (lecturer := roster.get(cell)) is None:
            table.fail(
                roster.unknown(cell.strip()) if cell.strip() else "the lecturer is missing", project, at
            )
        else:
            of_project[project] = lecturer
    loads = Side(roster, {}, lecturers).counts("seats", "capacity", NO_LIMIT, NO_LIMIT)
    offered = sum_by(of_project, seats, len(roster)) if len(roster) else loads
    return Staff(answers_of(lecturers, people), of_project, np.where(loads == NO_LIMIT, offered, loads))
