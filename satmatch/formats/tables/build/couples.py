"""The people's lists, with those of couples. A column holds the partner's name, or a label that two share."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from satmatch.arrays import Ints, offsets_of
from satmatch.formats.names import Roster, folded
from satmatch.formats.numbers import is_blank
from satmatch.formats.tables.build.ordering import ordered_lists, without_repeats
from satmatch.formats.tables.build.owners import Owners
from satmatch.formats.tables.cells.values import Entries
from satmatch.model.markets import Couples
from satmatch.model.table import Lists

_NO = frozenset({"no", "n", "false", "single", "nobody", "no one", "no partner", "alone", "tbd", "?"})
_YES = frozenset({"yes", "y", "true"})
_MAX_UNKNOWN = 20  # since finding the nearest name is slow


class Wishes(NamedTuple):
    order: Ints  # the people in the instance's order, which has the couples last
    lists: Lists
    couples: Couples | None


def wishes_of(people: Owners, entries: Entries) -> Wishes:
    count, at = len(people.roster), people.table.field("couple")
    pairs, faults = partners_in([] if at is None else people.cells(at), people.roster)
    for person, cause in faults.items():
        people.fail(cause, person, at)
    if pairs and people.table.shape != "choices":
        people.table.fail("couples need choice columns, since a place recurs in a joint list", at=at)
    if not pairs or people.table.shape != "choices":
        return Wishes(np.arange(count), ordered_lists(count, without_repeats(people, entries), count), None)
    members = np.array(pairs, np.int64).ravel()
    singles = np.setdiff1d(np.arange(count), members, assume_unique=True)
    own = without_repeats(people, entries.only(~np.isin(entries.owner, members)))
    lists = ordered_lists(len(singles), replace(own, owner=np.searchsorted(singles, own.owner)), count)
    couples = Couples(
        np.arange(len(singles), count).reshape(-1, 2), *_joint_choices(people, entries, pairs, count)
    )
    return Wishes(np.concatenate([singles, members]), Lists.joined(lists, couples.member_lists()), couples)


class Partners(NamedTuple):
    pairs: list[tuple[int, int]]  # none, if there is any fault
    faults: dict[int, str]  # by person


def partners_in(cells: Sequence[str], people: Roster) -> Partners:
    groups, partners = defaultdict(list), {}
    for person, cell in enumerate(cells):
        answer = folded(cell).rstrip(".")
        if not is_blank(cell) and (people.get(cell) is not None or answer not in _NO):
            partners[person] = people.get(cell)
            groups[answer].append(person)
    are_labels = all(
        label.isdigit() or partners[group[0]] in (None, *group) for label, group in groups.items()
    )
    if are_labels and all(len(group) == 2 for group in groups.values()) and not groups.keys() & _YES:
        return Partners(sorted((one, other) for one, other in groups.values()), {})
    names_anyone, faults = any(partner is not None for partner in partners.values()), {}
    for label, group in groups.items():
        partner, cell = partners[group[0]], cells[group[0]].strip()
        if partner is None and label in _YES:
            faults[group[0]] = f"{cell!r} does not say who the partner is; write their name"
        elif partner is None and (names_anyone or len(group) != 2) and len(faults) < _MAX_UNKNOWN:
            faults[group[-1]] = f"{people.unknown(cell)}, nor a label that exactly two share"
    for person, partner in partners.items():
        if partner is not None and (partner == person or partners.get(partner) != person):
            one, other = people.names[person], people.names[partner]
            faults[person] = f"{one!r} names {other!r} as a partner, but the two do not name each other"
    pairs = [(one, other) for one, other in partners.items() if other is not None and one < other]
    return Partners([] if faults else pairs, dict(sorted(faults.items())))


def _joint_choices(
    people: Owners, entries: Entries, couples: list[tuple[int, int]], start: int
) -> tuple[Ints, Ints]:
    """The two members' k-th choices are the couple's k-th; a blank beside a place is no place."""
    chosen: dict[int, dict[float, int]] = {person: {} for couple in couples for person in couple}
    own = entries.only(np.isin(entries.owner, list(chosen)))
    for person, place, position in zip(
        own.owner.tolist(), own.option.tolist(), own.value.tolist(), strict=True
    ):
        if chosen[person].setdefault(position, start + place) != start + place:
            people.fail("a member of a couple cannot tie two places", person)
    lists = [
        [
            [chosen[one].get(k, -1), chosen[other].get(k, -1)]
            for k in sorted(chosen[one].keys() | chosen[other].keys())
        ]
        for one, other in couples
    ]
    places = np.array([option for options in lists for option in options], np.int64).reshape(-1, 2)
    return offsets_of(list(map(len, lists))), places
