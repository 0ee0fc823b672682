"""Doubts about columns of numbers: capacities, minimums and master lists."""

import numpy as np

from satmatch.formats.numbers import is_blank
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.frames import key_of
from satmatch.formats.tables.questions import Remedy
from satmatch.formats.tables.reading.draft import Draft
from satmatch.formats.tables.reading.views import GLANCE, View

_MAX_ASKED = 4  # columns of one table
_NO_COUNT = headings.ABOUT_A_PERSON | headings.ABOUT_A_PLACE


def unexplained_among_choices(draft: Draft, people: Draft) -> None:
    """Numbers among the people's choices, which no heading explains."""
    view, layout, is_unchecked = draft.view, draft.layout, draft.known is None
    fields = layout.numbers_among_names(draft.known) if is_unchecked or not view.has_header else []
    for at in [at for at in fields if view.roles[at] is None][:_MAX_ASKED]:
        master = view.giving("master", at)
        remedies = [
            Remedy("if they are how many places each takes", view.giving("capacity", at)),
            Remedy("if places prefer a higher number", {**master, "master_as": "scores"}),
            Remedy("if they prefer a lower one", {**master, "master_as": "ranks"}),
            *[Remedy("if they are places", view.giving("choice", *layout.fields))] * is_unchecked,
        ]
        _ask_what(view, at, remedies)


def unread_seats(draft: Draft, people: Draft) -> None:
    """Numbers that could be the capacities that a table lacks."""
    view = draft.view
    if not draft.lacks_seats:
        return
    plurals = [at for at in draft.unused("name", "lecturer") if view.headings[at].lower().endswith("s")]
    numbers = filter(view.has_numbers, sorted([*draft.unused(None), *plurals]))  # as under Students
    fields = [at for at in numbers if _could_be_seats(draft, at, people)]
    if not fields and draft.shape == "names" and view.part != "right":
        view.ask('expected the lecturers\' capacities or their lists; or give --column "HEADING=capacity"')
    roles = ["capacity", "lower-quota"] if view.part == "right" else ["capacity"]
    for at in fields[:_MAX_ASKED]:
        _ask_what(view, at, view.offering(roles, at))


def _ask_what(view: View, at: int, remedies: list[Remedy]) -> None:
    no_matter = Remedy("if they do not matter", view.giving("ignore", at))
    view.ask(f"nothing says what the numbers in {view.title(at)} are", *remedies, no_matter, at=at)


def _could_be_seats(draft: Draft, at: int, people: Draft) -> bool:
    """Beside headed lists, only numbers that would make room for people whom one seat each leaves out."""
    view, count = draft.view, len(people.layout.owners)
    if draft.shape == "names" or not view.has_header:
        return True
    if draft.shape != "choices":
        return False
    if not view.headings[at] and not draft.layout.holds(at, people.layout.owners):
        return True
    if view.part != "right" or headings.words(view.headings[at]) & _NO_COUNT or count <= len(view):
        return False
    seats = view.numbers([at])[:, 0]
    are_counts = ((seats >= 0) & (seats <= count) & (seats == seats.round())).all()
    numbers_the_rows = seats[0] <= 1 and (np.diff(seats) == 1).all()
    return bool(are_counts and not numbers_the_rows and seats.sum() >= count)


def unread_minimum(draft: Draft, people: Draft) -> None:
    """Numbers that the capacities all reach: under a word for the fewest, or where no heading was known."""
    view, most = draft.view, draft.fields("capacity")
    if not most or draft.fields("lower-quota"):
        return
    is_unknown = (
        draft is not people and view.given_roles[most[0]] and not headings.role(view.headings[most[0]])
    )
    for at in filter(view.has_numbers, draft.unused(None, "lower-quota")):
        words = headings.words(view.headings[at])
        if (words & headings.FEWEST or is_unknown) and not words & (_NO_COUNT | headings.SCORE):
            fewest, seats = np.nan_to_num(view.numbers([at, most[0]])).T
            if ((fewest == fewest.round()) & (fewest <= seats)).all():
                remedies = view.offering(["lower-quota", "ignore"], at)
                view.ask(f"{view.title(at)} looks like a minimum", *remedies, at=at)


def capacity_among_ids(draft: Draft, people: Draft) -> None:
    """Where people are numbered, a capacity with no heading passes for one of them, but is no applicant."""
    view, fields = draft.view, draft.fields("choice")
    if view.has_header or not draft.lacks_seats or len(fields) < 2 or people.shape != "choices":
        return
    if view.given_roles[fields[0]] or not view.has_numbers(fields[0]):
        return
    records = {key_of(name): record for record, name in enumerate(people.layout.owner_cells)}
    wishes = [people.view.columns[at] for at in people.fields("choice")]

    def applied(name: str, place: str) -> bool:
        return name in records and any(key_of(column[records[name]]) == place for column in wishes)

    first_misfits, later_misfits = [], []
    for record, place in enumerate(map(key_of, draft.layout.owner_cells[:GLANCE])):
        first, *later = (key_of(view.columns[at][record]) for at in fields[:GLANCE])
        first_misfits.append(bool(first) and (first in later or not applied(first, place)))
        later_misfits += [later.count(name) > 1 or not applied(name, place) for name in later if name]
    later_ones_fit = sum(later_misfits) < 0.05 * len(later_misfits)
    if later_ones_fit and sum(first_misfits) >= max(2, len(first_misfits) / 2):
        view.ask(
            "unlike the later numbers, these recur in their row or are not the place's applicants",
            *view.offering(["capacity"], fields[0]),
            Remedy("if they are first choices", view.giving("choice", *fields)),
            at=fields[0],
        )


def blank_capacity(draft: Draft, people: Draft) -> None:
    """Only a plan says what a blank means."""
    view = draft.view
    for at in draft.fields("capacity") if draft.shape != "long" else ():
        names, cells = draft.layout.owner_cells, view.columns[at]
        last_records = {key_of(name): record for record, name in enumerate(names) if name.strip()}
        for record in (record for record in last_records.values() if is_blank(cells[record])):
            view.ask('the cell is empty: write a capacity, or "unlimited"', record=record, at=at)
