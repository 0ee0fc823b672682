"""Putting the tables together as an instance."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from satmatch.arrays import NO_INTS, Bools, Ints, run_starts, sum_by
from satmatch.formats.tables.build import statement
from satmatch.formats.tables.build.couples import Wishes, wishes_of
from satmatch.formats.tables.build.details import details_of
from satmatch.formats.tables.build.entries import Answers, answers_of, names_by_record
from satmatch.formats.tables.build.keys import Keys
from satmatch.formats.tables.build.ordering import entries_in, ordered_lists, without_repeats
from satmatch.formats.tables.build.owners import Owners
from satmatch.formats.tables.build.places import Menu, Staff, places_of, quotas_of, staff_of
from satmatch.formats.tables.build.priorities import tie_breaks
from satmatch.formats.tables.build.sides import NO_LIMIT, Side
from satmatch.formats.tables.cells.values import Entries, Floats
from satmatch.model.instance import Instance, assemble
from satmatch.model.markets import Lecturers
from satmatch.model.table import Lists

Scores = dict[tuple[Any, Any], float]

_NO_ENTRIES = Entries(NO_INTS, NO_INTS, np.zeros(0))


class Market:
    """Reads every cell, and reports the faults in them. With none, `assembled` gives the instance.

    `places` are the people themselves, if `of_places`, their section, is None. The rankers are the places,
    or their lecturers.
    """

    def __init__(self, tables: Mapping[str, Owners], of_places: Keys | None, seed: int) -> None:
        own, self.keys, self.is_two_sided = (
            tables["people"],
            tables["people"].table.keys,
            of_places is not None,
        )
        self.people = Side(own.roster, self.keys, own, tables.get("left_capacities"), tables.get("master"))
        self.places = self.people if of_places is None else places_of(tables, of_places)
        self.count, menu = len(self.people), Menu(self.places)
        left = answers_of(own, menu.roster)
        self.left = Answers(own, menu.spread(left.entries), menu.spread(left.refused))
        self.named = {
            key: menu.spread(names_by_record(own, menu.roster, own.table.fields(key)))
            for key in ("veto", "assigned")
        }
        self.wanted, self.minimums = quotas_of(self.people, own, "takes", 0, len(self.places))
        if idle := [own.roster.names[person] for person in np.flatnonzero(self.wanted == 0).tolist()]:
            own.table.note_ignored(len(idle), "person who takes no place", "people who take no place", idle)
        self.steps = tie_breaks(self.people, seed)
        self.wishes = wishes_of(own, self.left.entries)
        self.position = np.argsort(self.wishes.order)  # of each person of the table, in the instance
        self.rankers: Answers | None = None
        self.staff: Staff | None = None
        if self.is_two_sided:
            self.seats, self.lower = quotas_of(self.places, own, "seats", NO_LIMIT, self.count)
            self._read_rankers(tables)
        if (self.wishes.couples is not None) + (self.staff is not None) + bool((self.wanted != 1).any()) > 1:
            own.table.fail("a market can have only one of couples, lecturers and capacities on the left")

    def _read_rankers(self, tables: Mapping[str, Owners]) -> None:
        """Projects may rank students themselves only if no lecturer's capacity can ever be reached first."""
        people = self.people.roster
        right = self.rankers = answers_of(tables["places"], people) if "places" in tables else None
        staff = (
            staff_of(tables["lecturers"], self.places, self.seats, people) if "lecturers" in tables else None
        )
        if staff is None:
            return
        if right is None or not right.has_lists:
            self.staff, self.rankers = staff, staff.answers
        elif (
            staff.answers.has_lists
            or (staff.capacity < sum_by(staff.of_project, self.seats, len(staff.capacity))).any()
        ):
            right.owners.table.fail("with lecturers, it is they who rank students, and not the projects")
        else:
            staff.answers.owners.table.remark("no lecturer's capacity is below their projects' seats")

    def assembled(self) -> "BuiltMarket":
        instance, own = self._two_sided() if self.is_two_sided else (self._roommates(), _NO_ENTRIES)
        details = details_of(self.people, self.places if self.is_two_sided else None, self.wishes.order)
        lines = [statement.of_people(self.left, instance)]
        if self.is_two_sided:
            lines += statement.of_places(self.places, self.rankers, self.left, instance)
        lines[-1] += statement.of_tie_breaks(self.steps)
        are_scored = self.rankers and not self.staff and "scores" in self.rankers.owners.table.keys
        scored = (self.left.entries, own) if are_scored and "scores" in self.keys else None
        return BuiltMarket(replace(instance, details=details), lines, self, scored)

    def _roommates(self) -> Instance:
        names, lists = self.people.roster.names, self.wishes.lists
        lists = Lists(lists.offsets, lists.partner - self.count, lists.rank)
        refused = self.left.refused.owner, self.left.refused.option
        opened = assemble(names, None, lists, unlisted=self.keys.get("unlisted"), refused=refused, quiet=True)
        if not self.steps:
            return opened
        entries, keys = entries_in(opened.given, 0, self.count), (step.keys for step in self.steps)
        return assemble(names, None, ordered_lists(self.count, entries, 0, *keys), quiet=True)

    def _two_sided(self) -> tuple[Instance, Entries]:
        """The instance, and the rankers' own entries."""
        rankers, unlisted = (
            self.rankers if self.rankers and self.rankers.has_lists else None,
            "unlisted" in self.keys,
        )
        if rankers:
            own = without_repeats(rankers.owners, rankers.entries)
            own = replace(own, option=self.position[own.option])
        else:
            own = _NO_ENTRIES if unlisted else self._applicants()
        wishes, entries = self._with_unlisted(own, rankers) if unlisted else (self.wishes, own)
        return self._instance(wishes, entries, [step.keys[wishes.order] for step in self.steps]), own

    def _applicants(self) -> Entries:
        """A silent side's lists: everyone who applied, tied."""
        lists = self.wishes.lists
        chosen = lists.partner - self.count
        rankers = self.staff.of_project[chosen] if self.staff else chosen
        pairs = np.sort(rankers.astype(np.int64) * self.count + lists.owner)
        owner, option = np.divmod(pairs[run_starts(pairs)], max(self.count, 1))
        return Entries(owner, option, np.zeros(len(owner)))

    def _with_unlisted(self, entries: Entries, rankers: Answers | None) -> tuple[Wishes, Entries]:
        """Adds the last ties first, so that a master list or a lottery breaks them too."""
        people, places = [self.position[self.left.refused.owner]], [self.left.refused.option]
        if rankers:
            refused = rankers.refused
            of_ranker = self.staff.of_project if self.staff else np.arange(len(self.seats))
            for ranker in np.unique(refused.owner).tolist():
                barred, own = (
                    self.position[refused.option[refused.owner == ranker]],
                    np.flatnonzero(of_ranker == ranker),
                )
                people.append(np.repeat(barred, len(own)))
                places.append(np.tile(own, len(barred)))
        sides = self.keys["unlisted"]
        opened = self._instance(
            self.wishes,
            entries,
            [],
            unlisted="both" if sides == "right" and not self.left.has_lists else sides,  # all may apply
            silent=np.full(len(self.seats), rankers is None),
            refused=(np.concatenate(people), np.concatenate(places) + self.count),
        )
        given, end = opened.given, opened.given.offsets[self.count]
        wishes = self.wishes._replace(
            lists=Lists(given.offsets[: self.count + 1], given.partner[:end], given.rank[:end])
        )
        if opened.lecturers is not None:
            return wishes, entries_in(opened.lecturers.lists, 0, len(opened.lecturers.names))
        return wishes, entries_in(given, self.count, given.agent_count)

    def _instance(
        self, wishes: Wishes, entries: Entries, keys: list[Floats | Ints], **options: Any
    ) -> Instance:
        staff, faculty = self.staff, None
        lists = ordered_lists(len(staff.capacity if staff else self.seats), entries, 0, *keys)
        if staff:
            faculty = Lecturers(
                tuple(staff.answers.owners.roster.names), staff.of_project, staff.capacity, lists
            )
            lists = faculty.project_lists(wishes.lists)
        return assemble(
            [self.people.roster.names[person] for person in wishes.order.tolist()],
            self.places.roster.names,
            Lists.joined(wishes.lists, lists),
            np.concatenate([self.wanted, self.seats]),
            np.pad(self.lower, (self.count, 0)),
            wishes.couples,
            faculty,
            quiet=True,
            **options,
        )


@dataclass(frozen=True, eq=False)
class BuiltMarket:
    """The instance, and what else the tables say. No warning of one-sided entries was given yet."""

    instance: Instance
    statement: list[str]  # how the tables were read, a line for each side
    _market: Market
    _scored: tuple[Entries, Entries] | None  # with negated scores
    inputs: tuple[Path, ...] = ()

    @property
    def has_lists(self) -> bool:
        """Whether the people give lists."""
        return self._market.left.has_lists

    @property
    def silent(self) -> Bools:
        """By place: whether it has no list, so that its applicants tie."""
        rankers = self._market.rankers
        return np.full(len(self.instance.right), rankers is None or not rankers.has_lists)

    @property
    def tie_order(self) -> Ints | None:
        """Each person's position by the master list and then the lottery, if there is either."""
        keys = [step.keys[self._market.wishes.order] for step in self._market.steps]
        return np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel() if keys else None

    @property
    def minimums(self) -> Ints:
        """The fewest places for each person."""
        return self._market.minimums[self._market.wishes.order]

    def places_named(self, key: str) -> tuple[Ints, Ints]:
        """The agent numbers of each person and place that `veto` or `assigned` pairs."""
        market, count = self._market, max(len(self.instance.names), 1)
        named = market.named[key]
        people = market.position[market.left.owners.of_record[named.owner]]
        return np.divmod(np.unique(people * count + named.option + market.count * market.is_two_sided), count)

    def where(self, side: str, agent: int, heading: str) -> tuple[str | None, str | None]:
        """The file and the cell of one of the "people" or the "places", which counts from 0 in its side."""
        market = self._market
        people = side == "people" or not market.is_two_sided
        found = (
            market.people.where(market.wishes.order[agent], heading)
            if people
            else market.places.where(agent, heading)
        )
        return found.file, found.place

    def scores(self) -> tuple[Scores, Scores] | None:
        """Both sides' scores, keyed (left, right), if both came as scores."""
        if self._scored is None:
            return None
        left, right = self._scored
        return self._keyed(left.owner, left.option, left.value), self._keyed(
            right.option, right.owner, right.value
        )

    def _keyed(self, lefts: Ints, rights: Ints, values: Floats) -> Scores:
        entries = zip(lefts.tolist(), rights.tolist(), (0 - values).tolist(), strict=True)
        return {(self.instance.left[one], self.instance.right[other]): score for one, other, score in entries}
