"""The people's lists, with those of couples. A column holds the partner's name, or a label that two share."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from satmatch.arrays import Ints, offsets_of
from satmatch.formats.names import folded
from satmatch.formats.numbers import is_blank
from satmatch.formats.tables.build.ordering import ordered_lists, without_repeats
from satmatch.formats.tables.build.owners import Owners
from satmatch.formats.tables.cells.values import Entries
from satmatch.formats.tables.questions import Remedy
from satmatch.model.markets import Couples
from satmatch.model.table import Lists

_NO = frozenset({"no", "n", "false", "single", "nobody", "no one", "no partner", "alone", "tbd", "?"})
_YES = frozenset({"yes", "y", "true"})


class Wishes(NamedTuple):
    order: Ints  # the people in the instance's order, which has the couples last
    lists: Lists
    couples: Couples | None


def wishes_of(people: Owners, entries: Entries) -> Wishes:
    count, at = len(people.roster), people.table.field("couple")
    pairs = [] if at is None else _couples_in(people, at)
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


def _couples_in(people: Owners, at: int) -> list[tuple[int, int]]:
    roster, groups, partners = people.roster, defaultdict(list), {}
    cells = [cell.strip() for cell in people.cells(at)]
    for person, cell in enumerate(cells):
        partner = roster.get(cell)
        if not is_blank(cell) and (partner is not None or folded(cell).rstrip(".") not in _NO):
            partners[person] = partner
            groups[folded(cell).rstrip(".")].append(person)
    are_labels = all(
        label.isdigit() or partners[group[0]] in (None, *group) for label, group in groups.items()
    )
    if are_labels and all(len(group) == 2 for group in groups.values()) and not groups.keys() & _YES:
        return sorted((one, other) for one, other in groups.values())
    names_anyone = any(partner is not None for partner in partners.values())
    faults = {}
    for label, group in groups.items():
        for person in group:
            if (partner := partners[person]) is None and label in _YES:
                faults[group[0]] = f"{cells[person]!r} does not say who the partner is; write their name"
            elif partner is None and (names_anyone or len(group) != 2):
                faults[group[-1]] = roster.unknown(cells[person]) + ", nor a label that exactly two share" * (
                    not names_anyone
                )
            elif partner is not None and (partner == person or partners.get(partner) != person):
                one, other = roster.names[person], roster.names[partner]
                faults[person] = f"{one!r} names {other!r} as a partner, but the two do not name each other"
    _report(people, at, faults)
    return (
        []
        if faults
        else [(one, other) for one, other in partners.items() if other is not None and one < other]
    )


def _report(people: Owners, at: int, faults: dict[int, str]) -> None:
    """The last fault offers the column's other roles."""
    column = f"left:{people.table.frame.letter(at)}"
    remedies = [
        Remedy("if they only want the same place", {"columns": {column: "together"}}),
        Remedy("if there are no couples", {"columns": {column: "ignore"}}),
    ]
    last = max(faults, default=None) if people.table.notes.advice == "flags" else None
    for person, cause in sorted(faults.items()):
        people.fail(cause + ". Otherwise" * (person == last), person, at, *remedies * (person == last))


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
