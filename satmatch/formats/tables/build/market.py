"""Putting the tables together as an instance."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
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


class BuiltMarket:
    """Reads every cell, and reports the faults in them. With none, `assemble` makes the instance.

    `places` are the people themselves, if `of_places`, their section, is None. The rankers are the places,
    or their lecturers. No warning of one-sided entries is given.
    """

    instance: Instance
    statement: list[str]  # how the tables were read, a line for each side

    def __init__(self, tables: Mapping[str, Owners], of_places: Keys | None, seed: int) -> None:
        own = tables["people"]
        self.keys, self.is_two_sided = own.table.keys, of_places is not None
        self.people = Side(own.roster, self.keys, own, tables.get("left_capacities"), tables.get("master"))
        self.places = self.people if of_places is None else places_of(tables, of_places)
        self.count, menu = len(self.people), Menu(self.places)
        left = answers_of(own, menu.roster)
        self.left = Answers(own, menu.spread(left.entries), menu.spread(left.refused))
        self.named = {
            key: menu.spread(names_by_record(own, menu.roster, own.table.fields(key)))
            for key in ("veto", "assigned")
        }
        self.wanted, self._fewest = quotas_of(self.people, own, "takes", 0, len(self.places))
        if idle := [own.roster.names[person] for person in np.flatnonzero(self.wanted == 0).tolist()]:
            why = "whose number of places is blank or 0"
            own.table.note_ignored(len(idle), f"person {why}", f"people {why}", idle)
        self.steps = tie_breaks(self.people, seed)
        self.wishes = wishes_of(own, self.left.entries)
        self.position = np.argsort(self.wishes.order)  # of each person of the table, in the instance
        self.rankers: Answers | None = None
        self._ranked = _NO_ENTRIES  # the rankers' own entries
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
        if "lecturers" not in tables:
            return
        staff = staff_of(tables["lecturers"], self.places, self.seats, people)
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

    def assemble(self) -> None:
        instance = self._two_sided() if self.is_two_sided else self._roommates()
        details = details_of(self.people, self.places if self.is_two_sided else None, self.wishes.order)
        self.instance = replace(instance, details=details)
        self.statement = [statement.of_people(self.left, instance)]
        if self.is_two_sided:
            self.statement += statement.of_places(self.places, self.rankers, self.left, instance)
        if self.steps:
            self.statement[-1] += f"; ties are broken by {', then '.join(each.text for each in self.steps)}"

    def _roommates(self) -> Instance:
        names, lists = self.people.roster.names, self.wishes.lists
        lists = Lists(lists.offsets, lists.partner - self.count, lists.rank)
        refused = self.left.refused.owner, self.left.refused.option
        opened = assemble(names, None, lists, unlisted=self.keys.get("unlisted"), refused=refused, quiet=True)
        if not self.steps:
            return opened
        entries, keys = entries_in(opened.given, 0, self.count), (step.keys for step in self.steps)
        return assemble(names, None, ordered_lists(self.count, entries, 0, *keys), quiet=True)

    def _two_sided(self) -> Instance:
        rankers = self.rankers if self.rankers and self.rankers.has_lists else None
        if rankers:
            own = without_repeats(rankers.owners, rankers.entries)
            self._ranked = replace(own, option=self.position[own.option])
        if "unlisted" in self.keys:
            return self._instance(*self._with_unlisted(self._ranked, rankers), self._tie_keys())
        return self._instance(self.wishes, self._ranked if rankers else self._applicants(), self._tie_keys())

    def _tie_keys(self) -> list[Floats | Ints]:
        return [step.keys[self.wishes.order] for step in self.steps]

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
                barred = self.position[refused.option[refused.owner == ranker]]
                own = np.flatnonzero(of_ranker == ranker)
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

    # What else the tables say, in the instance's order

    @property
    def has_lists(self) -> bool:
        """Whether the people give lists."""
        return self.left.has_lists

    @property
    def silent(self) -> Bools:
        """By place: whether it has no list, so that its applicants tie."""
        return np.full(len(self.instance.right), self.rankers is None or not self.rankers.has_lists)

    @property
    def tie_order(self) -> Ints | None:
        """Each person's position by the master list and then the lottery, if there is either."""
        keys = self._tie_keys()
        return np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel() if keys else None

    @cached_property
    def minimums(self) -> Ints:
        """The fewest places for each person."""
        return self._fewest[self.wishes.order]

    def places_named(self, key: str) -> tuple[Ints, Ints]:
        """The agent numbers of each person and place that `veto` or `assigned` pairs."""
        named, count = self.named[key], max(len(self.instance.names), 1)
        people = self.position[self.left.owners.of_record[named.owner]]
        return np.divmod(np.unique(people * count + named.option + self.count * self.is_two_sided), count)

    def scores(self) -> tuple[Scores, Scores] | None:
        """Both sides' scores, keyed (left, right), if both came as scores."""
        of_rankers = self.rankers.owners.table.keys if self.rankers and not self.staff else {}
        if "scores" not in self.keys or "scores" not in of_rankers:
            return None
        ranked = self._ranked
        return self._keyed(self.left.entries), self._keyed(Entries(ranked.option, ranked.owner, ranked.value))

    def _keyed(self, negated: Entries) -> Scores:
        entries = zip(
            negated.owner.tolist(), negated.option.tolist(), (0 - negated.value).tolist(), strict=True
        )
        return {(self.instance.left[one], self.instance.right[other]): score for one, other, score in entries}
