"""The one instance type, for every market."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from satmatch.arrays import Bools, Ints, freeze
from satmatch.errors import InputError, ListError, warn
from satmatch.model.columns import Columns, columns_by_name
from satmatch.model.details import Details
from satmatch.model.markets.couples import Couples, JointOptions, couples_by_name, joint_lists, members_of
from satmatch.model.markets.lecturers import Lecturers, lecturers_by_name
from satmatch.model.mirrors import first_repeat, mutual_table
from satmatch.model.naming import (
    Name,
    Preferences,
    Quantities,
    Side,
    has_names,
    lists_of,
    nested_lists,
    places_named,
    places_of,
    quantities_of,
    rows_of,
)
from satmatch.model.table import Lists, Table
from satmatch.model.unlisted import Entries, open_agents, with_unlisted, with_unlisted_lecturers


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Agents, their capacities and their preferences. Build one with a class method, or with `read`."""

    sides: tuple[Side, ...]  # left and right; one side for roommates
    given: Lists  # with the one-sided entries, which ranks count and `convert` keeps
    table: Table
    lower: Ints  # each agent's lower quota
    couples: Couples | None = None
    lecturers: Lecturers | None = None
    details: Details | None = None

    @classmethod
    def two_sided(
        cls,
        left: Preferences,
        right: Preferences | Collection[Name] | None = None,
        left_capacities: Quantities = None,
        right_capacities: Quantities = None,
        right_lower_quotas: Quantities = None,
        *,
        unlisted: str | None = None,
    ) -> "Instance":
        """Marriage, hospitals and residents, or many-to-many. An inner list is a tie.

        A place with no list ties all who apply: give None for its list, or `right` as a list of names,
        or leave `right` out. A place with an empty list takes nobody.
        With `unlisted` "left", "right" or "both", that side accepts whom it did not list, in a last tie.
        """
        lefts, left_rows = rows_of(left, 0, "left agents")
        if right is None:
            right = places_named(left_rows, right_capacities, numbered=not has_names(left))
        rights, right_rows, silent = places_of(right, len(lefts), "right agents")
        given = Lists.joined(lists_of(lefts, left_rows, rights), lists_of(rights, right_rows, lefts))
        quotas = _quotas(lefts, rights, left_capacities, right_capacities, right_lower_quotas)
        return assemble(lefts.names, rights.names, given, *quotas, unlisted=unlisted, silent=silent)

    @classmethod
    def roommates(cls, agents: Preferences, *, unlisted: str | None = None) -> "Instance":
        """One set of agents who rank each other."""
        side, rows = rows_of(agents, 0, "agents")
        return assemble(side.names, None, lists_of(side, rows, side), unlisted=unlisted)

    @classmethod
    def with_couples(
        cls,
        residents: Mapping[Any, Any],
        couples: Mapping[Any, Sequence[Any]],
        hospitals: Preferences,
        capacities: Quantities = None,
        lower_quotas: Quantities = None,
        *,
        unlisted: str | None = None,
    ) -> "Instance":
        """Single residents, and couples `{(a, b): [(place, place), (place, None), ...]}`."""
        singles, single_rows = rows_of(residents, 0, "residents")
        lefts = Side([*singles.names, *members_of(singles, couples)], 0, "residents")
        rights, right_rows, silent = places_of(hospitals, len(lefts), "hospitals")
        joint = Couples(
            np.arange(len(singles), len(lefts)).reshape(-1, 2),
            *joint_lists(couples, rights, len(singles)),
        )
        given = Lists.joined(
            lists_of(singles, single_rows, rights), joint.member_lists(), lists_of(rights, right_rows, lefts)
        )
        quotas = _quotas(lefts, rights, None, capacities, lower_quotas)
        market = joint if couples else None
        return assemble(lefts.names, rights.names, given, *quotas, market, unlisted=unlisted, silent=silent)

    @classmethod
    def student_project(
        cls,
        students: Preferences,
        projects: Mapping[Any, Any],
        lecturers: Preferences,
        project_capacities: Quantities = None,
        lecturer_capacities: Quantities = None,
        lower_quotas: Quantities = None,
        *,
        unlisted: str | None = None,
    ) -> "Instance":
        """Students rank projects, `projects` gives each one's lecturer, and lecturers rank students.

        A lecturer with no capacity given takes as many students as their projects hold.
        """
        lefts, student_rows = rows_of(students, 0, "students")
        rights, offered_by = rows_of(projects, len(lefts), "projects")
        staff, staff_rows, silent = places_of(lecturers, len(lefts) + len(rights), "lecturers")
        of_project = np.array([staff.find(name) - staff.start for name in offered_by], np.int64)
        capacity, lower = _quotas(lefts, rights, None, project_capacities, lower_quotas)
        limits = quantities_of(staff, lecturer_capacities, -1, "capacity")
        seats = np.bincount(of_project, capacity[len(lefts) :], len(staff)).astype(np.int64)
        rankings = lists_of(staff, staff_rows, lefts)
        entries = rankings.owner.astype(np.int64) * len(lefts) + rankings.partner
        if len(np.unique(entries)) < len(entries):
            raise _repeated(rankings, staff.names, lefts.names, staff.start)
        faculty = Lecturers(staff.names, of_project, np.where(limits < 0, seats, limits), rankings)
        wishes = lists_of(lefts, student_rows, rights)
        given = Lists.joined(wishes, faculty.project_lists(wishes))
        return assemble(
            lefts.names,
            rights.names,
            given,
            capacity,
            lower,
            lecturers=faculty,
            unlisted=unlisted,
            silent=silent[of_project],
        )

    @property
    def is_two_sided(self) -> bool:
        return self.table.two_sided

    @property
    def left(self) -> tuple[Name, ...]:
        """The left side's names; everyone's, for roommates."""
        return self.sides[0].names

    @property
    def right(self) -> tuple[Name, ...]:
        return self.sides[1].names if self.is_two_sided else ()

    @cached_property
    def names(self) -> tuple[Name, ...]:
        """Every agent's name, by its number."""
        return self.left + self.right

    @cached_property
    def options(self) -> JointOptions:
        if self.couples is None:
            return JointOptions(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros((0, 2), np.int64))
        return JointOptions.usable(self.couples, self.table)

    @cached_property
    def columns(self) -> tuple[Columns, Columns]:
        """The people's columns and the places'. Roommates are both."""
        details = self.details or Details()
        people = Columns(()) if details.people is None else details.people
        places = Columns(()) if details.places is None else details.places
        return people, places if self.is_two_sided else people

    def with_columns(self, left: Any = None, right: Any = None) -> "Instance":
        """A copy whose people (`left`) and places (`right`) have these columns too, for rules to select by.

        Each is a DataFrame whose index has the names, or `{heading: {name: cell}}`.
        """
        if right is not None and not self.is_two_sided:
            raise InputError("roommates have no right side: give their columns as left")
        people, places = (
            known if given is None else Columns([*known.values(), *columns_by_name(side, given)])
            for side, known, given in zip(
                (self.sides[0], self.sides[-1]), self.columns, (left, right), strict=True
            )
        )
        return replace(self, details=replace(self.details or Details(), people=people, places=places))

    def agents_of(self, pair: Any) -> tuple[int, int]:
        """The numbers of the two agents in `(left, right)`."""
        is_sized = isinstance(pair, Collection) and getattr(pair, "ndim", 1) == 1
        if isinstance(pair, str | bytes) or not is_sized or len(pair) != 2:
            raise InputError(f"a pair holds two names, as in [(left, right), ...], not {pair!r}")
        one, other = pair
        return self.sides[0].find(one), self.sides[-1].find(other)

    def find_pairs(self, pairs: Sequence[Any]) -> Ints:
        """The number of each named pair, or -1 where it is not acceptable."""
        agents = np.array([self.agents_of(pair) for pair in pairs], np.int64).reshape(-1, 2)
        return self.table.find_pairs(agents[:, 0], agents[:, 1])

    def name_pairs(self, pairs: Ints) -> tuple[tuple[Name, Name], ...]:
        table, name = self.table, self.names.__getitem__
        lefts = table.partner[table.second[pairs]].tolist()
        rights = table.partner[table.first[pairs]].tolist()
        return tuple(zip(map(name, lefts), map(name, rights), strict=True))

    def to_dict(self) -> dict[str, Any]:
        """The instance in the shape of its JSON file, with names as they were given."""
        rows, split = nested_lists(self.given, self.names), len(self.left)
        if not self.is_two_sided:
            return {"agents": dict(zip(self.names, rows, strict=True))}
        singles = split - (0 if self.couples is None else self.couples.members.size)
        data: dict[str, Any] = {"left": dict(zip(self.left[:singles], rows[:singles], strict=True))}
        if self.couples is not None:
            data["couples"] = couples_by_name(self.couples, self.names)
        if self.lecturers is None:
            data["right"] = dict(zip(self.right, rows[split:], strict=True))
        else:
            data |= lecturers_by_name(self.lecturers, self.left, self.right)
        for key, names, values, default in (
            ("left_capacities", self.left, self.table.capacity[:split], 1),
            ("right_capacities", self.right, self.table.capacity[split:], 1),
            ("right_lower_quotas", self.right, self.lower[split:], 0),
        ):
            if (values != default).any():
                data[key] = {n: v for n, v in zip(names, values.tolist(), strict=True) if v != default}
        return data

    def __eq__(self, other: object) -> bool:
        """Equal whatever the order of the agents, or of the names within a tie."""
        return isinstance(other, Instance) and _unordered(self.to_dict()) == _unordered(other.to_dict())

    def __hash__(self) -> int:
        return hash((frozenset(self.names), self.table.pair_count))

    def __repr__(self) -> str:
        agents = " by ".join(str(len(side)) for side in self.sides)
        return f"<Instance: {agents} agents, {self.table.pair_count} acceptable pairs>"


def assemble(
    left: Sequence[Name],
    right: Sequence[Name] | None,
    given: Lists,
    capacity: Ints | None = None,
    lower: Ints | None = None,
    couples: Couples | None = None,
    lecturers: Lecturers | None = None,
    *,
    unlisted: str | None = None,
    silent: Bools | None = None,
    refused: Entries | None = None,
    quiet: bool = False,
) -> Instance:
    """An instance from arrays over all agents, left first. `right` is None for roommates.

    `silent` marks the right agents that have no list, and so accept all who apply. `refused` holds the
    pairs that `unlisted` must not add. Unless `quiet`, a warning tells of the entries that are ignored.
    """
    sides: tuple[Side, ...] = (Side(left, 0, "agents"),)
    if right is not None:
        sides = (Side(left, 0, "left agents"), Side(right, len(left), "right agents"))
    names = (*left, *(right or ()))
    capacity = np.ones(len(names), np.int64) if capacity is None else capacity.astype(np.int64)
    lower = np.zeros(len(names), np.int64) if lower is None else lower.astype(np.int64)
    for agent in np.flatnonzero(lower > capacity)[:1].tolist():
        cause = (
            f"the lower quota of {names[agent]!r}, {lower[agent]}, is above its capacity, {capacity[agent]}"
        )
        raise ListError(cause, agent)
    if right is None:
        for agent in given.owner[given.owner == given.partner][:1].tolist():
            raise ListError(f"{names[agent]!r} lists itself", agent)
    is_open = open_agents(unlisted, len(left), None if right is None else len(right))
    if silent is not None:
        is_open[len(left) :] |= silent
    if is_open.any() and lecturers is not None:
        given, lecturers = with_unlisted_lecturers(given, is_open, lecturers, refused)
    elif is_open.any():
        given = with_unlisted(given, is_open, None if right is None else len(left), couples, refused)
    table = mutual_table(given, capacity, len(left), right is not None)
    if table is None:
        raise _repeated(given, names, names)
    freeze(capacity, lower, table.mirror)
    instance = Instance(sides, given, table, lower, couples, lecturers)
    if not quiet:
        _warn_of_ignored(instance)
    return instance


def finished(instance: Instance, unlisted: str | None) -> Instance:
    """An instance that was assembled quietly, with `unlisted` applied and its warning given."""
    if unlisted is None:
        _warn_of_ignored(instance)
        return instance
    right = instance.right if instance.is_two_sided else None
    parts = instance.table.capacity, instance.lower, instance.couples, instance.lecturers
    return assemble(instance.left, right, instance.given, *parts, unlisted=unlisted)


def _repeated(lists: Lists, owners: Sequence[Name], names: Sequence[Name], start: int = 0) -> ListError:
    entry = first_repeat(lists)
    owner = int(lists.owner[entry])
    return ListError(f"{owners[owner]!r} lists {names[lists.partner[entry]]!r} twice", start + owner)


def _warn_of_ignored(instance: Instance) -> None:
    given, table, notes = instance.given, instance.table, []
    if count := len(given.partner) - len(table.partner):
        agent = int(np.argmax(given.lengths > table.lengths))
        listed, kept = (t.partner[t.offsets[agent] : t.offsets[agent + 1]] for t in (given, table))
        one, other = instance.names[agent], instance.names[np.setdiff1d(listed, kept)[0]]
        entries = "1 one-sided entry" if count == 1 else f"{count:,} one-sided entries"
        side = f" on the {'left' if agent < table.left_count else 'right'}" * table.two_sided
        notes.append(f"{entries} (for example, {one!r}{side} lists {other!r}, who does not list it)")
    if instance.couples is not None:
        listed_options = np.count_nonzero((instance.couples.places >= 0).any(axis=1))
        if count := int(listed_options) - len(instance.options):
            notes.append(f"{count:,} joint choices that are repeats or that the couple cannot take")
    if notes:
        warn(f"ignored {' and '.join(notes)}")


def _quotas(
    lefts: Side, rights: Side, left_capacities: Quantities, right_capacities: Quantities, lower: Quantities
) -> tuple[Ints, Ints]:
    capacities = (
        quantities_of(lefts, left_capacities, 1, "capacity"),
        quantities_of(rights, right_capacities, 1, "capacity"),
    )
    quotas = np.zeros(len(lefts), np.int64), quantities_of(rights, lower, 0, "lower quota")
    return np.concatenate(capacities), np.concatenate(quotas)


def _unordered(data: dict[str, Any]) -> dict[str, Any]:
    for key in data.keys() & {"agents", "left", "right", "lecturers"}:
        data[key] = {
            name: [set(item) if isinstance(item, list) else item for item in row]
            for name, row in data[key].items()
        }
    data["couples"] = {tuple(couple["members"]): couple["choices"] for couple in data.get("couples", ())}
    return data
