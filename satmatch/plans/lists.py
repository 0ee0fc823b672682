"""The lists as a plan means them.

They are made from points if the people give none. What is vetoed or does not fit is taken out, and what is
assigned is put first. No other rank of a person's changes, so ranks may have gaps.
"""

from dataclasses import replace

import numpy as np

from satmatch.arrays import Bools
from satmatch.errors import counted, warn
from satmatch.formats.tables.planned import BuiltTables
from satmatch.model.details import Details
from satmatch.model.fits import Barred, Scoring
from satmatch.model.instance import Instance, assemble, finished
from satmatch.model.markets import Lecturers
from satmatch.model.table import Lists
from satmatch.model.unlisted import Entries
from satmatch.plans.assigned import assigned_pairs, settled_people, with_assigned
from satmatch.plans.entries import both_ways, is_among, keys_of, some_lists, without
from satmatch.plans.points import lists_by_points, ranked


def shaped_instance(tables: BuiltTables, scoring: Scoring, veto_heading: str) -> Instance:
    """The assigned pairs must have passed `require_room`."""
    instance, vetoed, assigned = tables.instance, tables.places_named("veto"), assigned_pairs(tables)
    _warn_if_both(instance, vetoed, assigned)
    lists, staff = (instance.given, instance.lecturers) if tables.has_lists else _from_points(tables, scoring)
    if len(vetoed[0]):
        lists = without(lists, is_among(lists, both_ways(vetoed), lists.agent_count))
    if tables.has_lists and any(fit.required for fit in scoring.fits):
        lists = without(lists, _is_unfit(instance, lists, scoring))
    if len(assigned[0]):
        lists, staff = with_assigned(tables, lists, staff)

    if lists is instance.given:
        shaped = finished(instance, None)
    else:
        right = instance.right if instance.is_two_sided else None
        parts = instance.table.capacity, instance.lower, instance.couples, staff
        # Lists from points name every place that fits, which is no sign of a mistake if it does not reply.
        shaped = assemble(instance.left, right, lists, *parts, quiet=not tables.has_lists)
    _warn_of_stranded(tables, shaped)
    if not (tables.has_lists or tables.silent.all() or staff):
        _warn_of_empty_lists(instance)

    names = instance.names
    vetoes = {(names[one], names[other]): veto_heading for one, other in np.column_stack(vetoed).tolist()}
    barred = Barred(vetoes, settled_people(tables), scoring.fits)
    has_points = scoring.rank_points or any(fit.points for fit in scoring.fits)
    details = replace(instance.details or Details(), scoring=scoring if has_points else None, barred=barred)
    return replace(shaped, details=details)


def _from_points(tables: BuiltTables, scoring: Scoring) -> tuple[Lists, Lecturers | None]:
    """Places that gave lists keep them. Lecturers who gave none tie all who apply."""
    instance, count, staff = tables.instance, len(tables.instance.left), tables.instance.lecturers
    lists = lists_by_points(instance, scoring, tables.tie_order)
    if staff is None and tables.silent.all():
        return lists, None
    wishes = some_lists(lists, 0, count)
    if staff is None:
        return Lists.joined(wishes, some_lists(instance.given, count, lists.agent_count)), None
    if tables.silent.all():
        applications = np.unique(keys_of((staff.of_project[wishes.partner - count], wishes.owner), count))
        lecturers, students = np.divmod(applications, max(count, 1))
        equal = np.zeros(len(students), np.int32)
        staff = replace(staff, lists=ranked(lecturers, students, equal, len(staff.names), tables.tie_order))
    return Lists.joined(wishes, staff.project_lists(wishes)), staff


def _is_unfit(instance: Instance, lists: Lists, scoring: Scoring) -> Bools:
    people, places = np.minimum(lists.owner, lists.partner), np.maximum(lists.owner, lists.partner)
    return ~scoring.has_required_fits(instance)(people, places - instance.sides[-1].start)


def _warn_if_both(instance: Instance, vetoed: Entries, assigned: Entries) -> None:
    count = len(instance.names)
    both = np.intersect1d(keys_of(vetoed, count), keys_of(both_ways(assigned), count))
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


def _warn_of_empty_lists(instance: Instance) -> None:
    """Where the places give lists, one that gives none does not rank by points."""
    if len(empty := np.flatnonzero(instance.given.lengths[len(instance.left) :] == 0)):
        warn(
            f"{counted(len(empty), 'place')}, such as {instance.right[empty[0]]!r}, listed no one and will "
            'take no one; write unlisted = "right" to let them'
        )
