"""The lists as a plan means them.

They are made from points if the people give none. What is vetoed or does not fit is taken out, and what is
assigned is put first. No other rank of a person's changes, so ranks may have gaps.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from satmatch.arrays import Bools, Ints, offsets_of
from satmatch.errors import Faults, counted, warn
from satmatch.formats.tables.planned import BuiltTables
from satmatch.model.details import Details
from satmatch.model.fits import Barred, Scoring
from satmatch.model.instance import Instance, assemble, finished
from satmatch.model.markets import Lecturers
from satmatch.model.table import Lists
from satmatch.model.unlisted import Entries
from satmatch.plans.points import lists_by_points, ranked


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

    check(*_both_ways(assigned), names, instance.table.capacity)
    if (staff := instance.lecturers) is not None:
        check(staff.of_project[places - len(instance.left)], people, staff.names, staff.capacity)
    if instance.couples is not None:
        for member in np.intersect1d(people, instance.couples.members).tolist():
            faults.add(f"{names[member]!r} is in a couple, who are placed jointly: use a rule with force")
    faults.raise_any()


def shaped_instance(tables: BuiltTables, scoring: Scoring, veto_heading: str) -> Instance:
    """The assigned pairs must have passed `require_room`."""
    instance, vetoed, assigned = tables.instance, tables.places_named("veto"), assigned_pairs(tables)
    count, staff = len(instance.names), instance.lecturers
    is_filled = np.bincount(np.concatenate(assigned), minlength=count) >= instance.table.capacity.clip(1)
    is_settled = is_filled & (np.arange(count) < len(instance.left))
    _warn_if_both(instance, vetoed, assigned)

    lists, staff = (instance.given, staff) if tables.has_lists else _from_points(tables, scoring)
    if len(vetoed[0]) or len(assigned[0]):
        lists = _without(lists, _is_among(lists, _both_ways(vetoed, assigned), count))
        lists = _without(lists, is_settled[lists.owner] | is_settled[lists.partner])
    if tables.has_lists and any(fit.required for fit in scoring.fits):
        lists = _without(lists, _is_unfit(instance, lists, scoring))
    if len(assigned[0]):
        ranks_people = np.append(np.zeros(len(instance.left), np.bool_), ~tables.silent)
        must_yield = (ranks_people | is_filled | _has_levels(lists)) & (
            np.arange(count) >= len(instance.left)
        )
        lists = _with_first(lists, _both_ways(assigned), must_yield)
    if staff is not None and len(assigned[0]):
        lists, staff = _with_assigned_students(lists, staff, assigned)

    if lists is instance.given:
        shaped = finished(instance, None)
    else:
        right = instance.right if instance.is_two_sided else None
        parts = instance.table.capacity, instance.lower, instance.couples, staff
        shaped = assemble(instance.left, right, lists, *parts, quiet=not tables.has_lists)
    _warn_of_stranded(tables, shaped)
    barred = _barred(instance, vetoed, veto_heading, assigned, is_settled, scoring)
    has_points = scoring.rank_points or any(fit.points for fit in scoring.fits)
    details = replace(instance.details or Details(), scoring=scoring if has_points else None, barred=barred)
    return replace(shaped, details=details)


def _from_points(tables: BuiltTables, scoring: Scoring) -> tuple[Lists, Lecturers | None]:
    """Places that gave lists keep them. Lecturers who gave none tie all who apply."""
    instance, count, staff = tables.instance, len(tables.instance.left), tables.instance.lecturers
    lists = lists_by_points(instance, scoring, tables.tie_order)
    if staff is None and tables.silent.all():
        return lists, None
    wishes = _lists_of(lists, 0, count)
    if staff is None:
        return Lists.joined(wishes, _lists_of(instance.given, count, lists.agent_count)), None
    if tables.silent.all():
        applications = np.unique(_keys((staff.of_project[wishes.partner - count], wishes.owner), count))
        lecturers, students = np.divmod(applications, max(count, 1))
        equal = np.zeros(len(students), np.int32)
        staff = replace(staff, lists=ranked(lecturers, students, equal, len(staff.names), tables.tie_order))
    return Lists.joined(wishes, staff.project_lists(wishes)), staff


def _with_assigned_students(lists: Lists, staff: Lecturers, assigned: Entries) -> tuple[Lists, Lecturers]:
    """A project's list follows from its lecturer's, so the students go first there."""
    count = lists.agent_count - len(staff.of_project)
    entries = staff.of_project[assigned[1] - count], assigned[0]
    others = _without(staff.lists, _is_among(staff.lists, entries, count))
    staff, wishes = (
        replace(staff, lists=_with_first(others, entries, _has_levels(others))),
        _lists_of(lists, 0, count),
    )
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


def _is_unfit(instance: Instance, lists: Lists, scoring: Scoring) -> Bools:
    people, places = np.minimum(lists.owner, lists.partner), np.maximum(lists.owner, lists.partner)
    return ~scoring.has_required_fits(instance)(people, places - instance.sides[-1].start)


def _barred(
    instance: Instance, vetoed: Entries, heading: str, assigned: Entries, is_settled: Bools, scoring: Scoring
) -> Barred:
    names = instance.names
    settled: dict[Any, tuple[Any, ...]] = {}
    for one, other in np.column_stack(_both_ways(assigned)).tolist():
        if is_settled[one]:
            settled[names[one]] = (*settled.get(names[one], ()), names[other])
    vetoes = {(names[one], names[other]): heading for one, other in np.column_stack(vetoed).tolist()}
    return Barred(vetoes, settled, scoring.fits)


def _warn_if_both(instance: Instance, vetoed: Entries, assigned: Entries) -> None:
    count = len(instance.names)
    both = np.intersect1d(_keys(vetoed, count), _keys(_both_ways(assigned), count))
    if len(both):
        one, other = (instance.names[agent] for agent in divmod(int(both[0]), count))
        vetoes = counted(len(both), "veto", "vetoes")
        warn(f"ignored {vetoes} on what is assigned, such as {one!r} on {other!r}")


def _warn_of_stranded(tables: BuiltTables, shaped: Instance) -> None:
    people = slice(len(shaped.left))
    had_some = tables.instance.table.lengths[people] > 0 if tables.has_lists else True
    if len(stranded := np.flatnonzero(had_some & (shaped.table.lengths[people] == 0))):
        who = counted(len(stranded), "person", "people")
        warn(f"the plan rules out every pair for {who}, such as {shaped.left[stranded[0]]!r}")


def _both_ways(*pairs: Entries) -> Entries:
    ones, others = zip(*pairs, strict=True)
    return np.concatenate([*ones, *others]), np.concatenate([*others, *ones])


def _keys(entries: Entries, width: int) -> Ints:
    return entries[0].astype(np.int64) * width + entries[1]


def _is_among(lists: Lists, entries: Entries, width: int) -> Bools:
    return np.isin(_keys((lists.owner, lists.partner), width), _keys(entries, width))


def _without(lists: Lists, is_dropped: Bools) -> Lists:
    if not is_dropped.any():
        return lists
    kept = np.flatnonzero(~is_dropped)
    return Lists(np.searchsorted(kept, lists.offsets), lists.partner[kept], lists.rank[kept])


def _lists_of(lists: Lists, start: int, stop: int) -> Lists:
    entries = slice(lists.offsets[start], lists.offsets[stop])
    return Lists(lists.offsets[start : stop + 1] - entries.start, lists.partner[entries], lists.rank[entries])


def _has_levels(lists: Lists) -> Bools:
    """By owner: whether its list is more than one tie at the top."""
    return np.bincount(lists.owner[lists.rank > 1], minlength=lists.agent_count) > 0
