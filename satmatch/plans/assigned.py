"""The places that people have already. They go first in both lists, so that no one can displace them."""

from dataclasses import replace
from typing import Any

import numpy as np

from satmatch.arrays import Bools, Ints, offsets_of
from satmatch.errors import Faults
from satmatch.formats.tables.planned import BuiltTables
from satmatch.model.instance import Instance
from satmatch.model.markets import Lecturers
from satmatch.model.naming import Name
from satmatch.model.table import Lists
from satmatch.model.unlisted import Entries
from satmatch.plans.entries import both_ways, is_among, some_lists, without


def assigned_pairs(tables: BuiltTables) -> Entries:
    """Two roommates are one pair, even if each names the other."""
    people, places = tables.places_named("assigned")
    if tables.instance.is_two_sided:
        return people, places
    pairs = np.unique(np.sort(np.column_stack([people, places])), axis=0)
    return pairs[:, 0], pairs[:, 1]


def require_room(instance: Instance, assigned: Entries) -> None:
    """No one is assigned more than they take, and no place or lecturer more than it holds."""
    faults, names, (people, places) = Faults(), instance.names, assigned

    def check(owner: Ints, partner: Ints, owners: tuple[Any, ...], capacity: Ints) -> None:
        for full in np.flatnonzero(np.bincount(owner, minlength=len(capacity)) > capacity).tolist():
            held = [repr(names[agent]) for agent in partner[owner == full].tolist()]
            shown = ", ".join(held[:5]) + ", ..." * (len(held) > 5)
            faults.add(
                f"{owners[full]!r} takes at most {capacity[full]}, but is assigned {len(held)}: {shown}"
            )

    for person in people[people == places].tolist():
        faults.add(f"{names[person]!r} is assigned to themselves: name their roommate, or no one")
    people, places = people[people != places], places[people != places]
    check(*both_ways((people, places)), names, instance.table.capacity)
    if (staff := instance.lecturers) is not None:
        check(staff.of_project[places - len(instance.left)], people, staff.names, staff.capacity)
    if instance.couples is not None:
        for member in np.intersect1d(people, instance.couples.members).tolist():
            faults.add(f"{names[member]!r} is in a couple, who are placed jointly: use a rule with force")
    faults.raise_any()


def with_assigned(
    tables: BuiltTables, lists: Lists, staff: Lecturers | None
) -> tuple[Lists, Lecturers | None]:
    """Each assigned pair is first in both its lists. Whoever has all that they take lists nothing else."""
    assigned, count = assigned_pairs(tables), lists.agent_count
    is_place, is_filled = np.arange(count) >= len(tables.instance.left), _is_filled(tables)
    is_settled, entries = is_filled & ~is_place, both_ways(assigned)
    lists = without(
        lists, is_among(lists, entries, count) | is_settled[lists.owner] | is_settled[lists.partner]
    )
    ranks_people = _has_levels(lists) | (not tables.silent.all())
    lists = _with_first(lists, entries, must_yield=is_place & (ranks_people | is_filled))
    return (lists, None) if staff is None else _with_assigned_students(lists, staff, assigned)


def settled_people(tables: BuiltTables) -> dict[Name, tuple[Name, ...]]:
    """The places of each person who is assigned all that they take."""
    instance, is_filled = tables.instance, _is_filled(tables)
    settled: dict[Name, tuple[Name, ...]] = {}
    for one, other in np.column_stack(both_ways(assigned_pairs(tables))).tolist():
        if is_filled[one] and one < len(instance.left):
            name = instance.names[one]
            settled[name] = (*settled.get(name, ()), instance.names[other])
    return settled


def _is_filled(tables: BuiltTables) -> Bools:
    """By agent: whether what is assigned takes all its room."""
    capacity = tables.instance.table.capacity
    load = np.bincount(np.concatenate(assigned_pairs(tables)), minlength=len(capacity))
    return (load > 0) & (load >= capacity)


def _with_assigned_students(lists: Lists, staff: Lecturers, assigned: Entries) -> tuple[Lists, Lecturers]:
    """A project's list follows from its lecturer's, so the students go first there."""
    count = lists.agent_count - len(staff.of_project)
    entries = staff.of_project[assigned[1] - count], assigned[0]
    others = without(staff.lists, is_among(staff.lists, entries, count))
    staff = replace(staff, lists=_with_first(others, entries, _has_levels(others)))
    wishes = some_lists(lists, 0, count)
    return Lists.joined(wishes, staff.project_lists(wishes)), staff


def _with_first(lists: Lists, entries: Entries, must_yield: Bools) -> Lists:
    """Adds the entries at rank 1. Where `must_yield`, others of that rank are moved down, with all below.

    They need not yield at a place that ranks no one and has a seat to spare: whoever takes that seat is
    already as easy to displace. Moving them would make the place look worse to objectives on ranks.
    """
    order = np.argsort(entries[0], kind="stable")
    owner, partner = entries[0][order], entries[1][order]
    added = np.bincount(owner, minlength=lists.agent_count)
    has_first = np.bincount(lists.owner[lists.rank == 1], minlength=lists.agent_count) > 0
    rank = lists.rank + (must_yield & has_first & (added > 0))[lists.owner]
    fronts = lists.offsets[owner]
    return Lists(
        offsets_of(lists.lengths + added),
        np.insert(lists.partner, fronts, partner),
        np.insert(rank, fronts, 1),
    )


def _has_levels(lists: Lists) -> Bools:
    """By owner: whether its list is more than one tie at the top."""
    return np.bincount(lists.owner[lists.rank > 1], minlength=lists.agent_count) > 0
