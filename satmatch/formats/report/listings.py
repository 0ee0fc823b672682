"""The tables of the report and the workbook, under headings in the owner's words."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from satmatch.arrays import run_starts
from satmatch.formats.report import wording
from satmatch.model.checker.markets.lecturers import lecturer_loads
from satmatch.model.details import Details
from satmatch.model.findings import plain_number
from satmatch.model.instance import Instance
from satmatch.model.matching import Matching
from satmatch.model.places import place_records, waiting_entries
from satmatch.model.result import Result, plain_blockers

_BLANK = "(blank)"
_MAX_NAMES_IN_CELL = 50


class Listing(NamedTuple):
    headings: list[str]
    rows: Sequence[Sequence[Any]]  # of text, numbers and None


class PlaceRow(NamedTuple):
    """The fields are the headings of the workbook's sheet Places."""

    place: str
    filled: int
    capacity: int
    lower_quota: int
    first_choices: int
    applicants: int
    cutoff: int | None
    waiting: int


def places_rank(instance: Instance) -> bool:
    """Whether any place, or roommate, tells its applicants apart."""
    table = instance.table
    return not table.two_sided or bool(table.rank[table.pair_count :].max(initial=1) > 1)


def people(matching: Matching, no_place: str | None = None, with_details: bool = False) -> Listing:
    """Everyone in the order of the input, with a row for each of their places or one for none."""
    instance = matching.instance
    headings = _record_headings(instance)
    records = matching.records()
    if not instance.is_two_sided:
        records += [_mirrored(record) for record in records if record["left_rank"] is not None]
    position = instance.sides[0].index
    records.sort(key=lambda record: position[record["left"]])
    for record in records:
        record["right"] = no_place if record["left_rank"] is None else record["right"]
    listing = Listing(list(headings.values()), [_cells(record, headings) for record in records])
    return (
        _with_details(listing, instance, [record["left"] for record in records]) if with_details else listing
    )


def members(matching: Matching) -> Listing:
    """Each place's people, in its own order."""
    instance = matching.instance
    headings = _record_headings(instance)
    headings = {"right": headings["right"]} | headings
    position = instance.sides[1].index
    records = sorted(
        matching.records()[: len(matching)],
        key=lambda record: (position[record["right"]], record["right_rank"]),
    )
    listing = Listing(list(headings.values()), [_cells(record, headings) for record in records])
    return _with_details(listing, instance, [record["left"] for record in records])


def place_rows(matching: Matching) -> list[PlaceRow]:
    instance, table = matching.instance, matching.instance.table
    asked = table.partner[table.first]
    first_choices = np.bincount(asked[table.rank[table.first] == 1], minlength=table.agent_count)
    waiting = np.bincount(table.owner[waiting_entries(matching)], minlength=table.agent_count)
    return [
        PlaceRow(
            record["place"],
            record["filled"],
            record["seats"],
            int(instance.lower[place]),
            int(first_choices[place]),
            int(table.lengths[place]),
            record["cutoff"],
            int(waiting[place]),
        )
        for place, record in enumerate(place_records(matching, str), table.left_count)
    ]


def places(matching: Matching) -> Listing:
    """Demand beside seats, without the columns that say nothing in this market."""
    instance = matching.instance
    headings = {"place": _words(instance)[1], "capacity": "Seats", "filled": "Filled"}
    if instance.lower.any():
        headings["lower_quota"] = "Minimum"
    headings |= {"first_choices": "First choices", "applicants": "Applicants", "waiting": "Waiting"}
    if places_rank(instance):
        headings["cutoff"] = "Cutoff"
    rows = [
        row._replace(place=f"{row.place} (closed)") if row.filled < row.lower_quota else row
        for row in place_rows(matching)
    ]
    return Listing(list(headings.values()), [[getattr(row, field) for field in headings] for row in rows])


def lecturers(matching: Matching) -> Listing:
    staff = matching.instance.lecturers
    assert staff is not None
    loads = lecturer_loads(matching.instance, matching.pair_numbers)
    rows = zip(map(str, staff.names), staff.capacity.tolist(), loads.tolist(), strict=True)
    return Listing(["Lecturer", "Capacity", "Load"], list(rows))


def waiting(matching: Matching) -> Listing:
    """A row for each person on each waiting list. Those who are tied share a position, as in 1, 2, 2, 4."""
    instance, table = matching.instance, matching.instance.table
    entries = waiting_entries(matching)
    place, index = table.owner[entries], np.arange(len(entries))
    opens_tie = run_starts(place, table.rank[entries])
    list_start, tie_start = (np.maximum.accumulate(index * opens) for opens in (run_starts(place), opens_tie))
    is_tied = np.bincount(tie_start)[tie_start] > 1
    names = [instance.names[person] for person in table.partner[entries].tolist()]
    rows = zip(
        (str(instance.names[each]) for each in place.tolist()),
        (tie_start - list_start + 1).tolist(),
        ("tied" if tied else None for tied in is_tied.tolist()),
        map(str, names),
        strict=True,
    )
    person_word, place_word = _words(instance)
    return _with_details(Listing([place_word, "Position", "Tie", person_word], list(rows)), instance, names)


def moved(result: Result, with_details: bool = False) -> Listing:
    instance = result.problem.instance
    listing = Listing([_words(instance)[0], "From", "To"], wording.moves(result))
    movers = [move.person for move in result.moves() or ()]
    return _with_details(listing, instance, movers) if with_details else listing


def blocking_pairs(result: Result) -> Listing:
    def text(part: Any) -> str:
        return part if isinstance(part, str) else " and ".join(name or "no place" for name in part)

    rows = [(text(one), text(other)) for one, other in plain_blockers(result.blocking_pairs)]
    return Listing(["Who", "Would rather have"], rows)


def missed_wishes(result: Result) -> Listing:
    rows = [
        [
            miss["label"],
            None if miss["place"] is None else str(miss["place"]),
            wording.some_names(miss["people"], _MAX_NAMES_IN_CELL) or None,
            miss["text"],
            miss["cost"],
        ]
        for miss in result.broken()
    ]
    return Listing(["Wish", _words(result.problem.instance)[1], "Who", "What happened", "Cost"], rows)


def make_up(result: Result) -> Listing:
    """A row for each place, and a column for each column of the people that rules count them by."""
    cells: dict[Any, list[str]] = {}
    for place, _, counts in result.make_up:
        told = (f"{value or _BLANK}: {count}" for value, count in counts.items())
        cells.setdefault(place, []).append(", ".join(told))
    headings = [_words(result.problem.instance)[1], *dict.fromkeys(each.column for each in result.make_up)]
    return Listing(headings, [[str(place), *row] for place, row in cells.items()])


def make_up_by_value(result: Result) -> Listing:
    """The same with a row for each count, which a spreadsheet can add up."""
    rows = [
        [str(place), column, value or _BLANK, count]
        for place, column, counts in result.make_up
        for value, count in counts.items()
    ]
    return Listing([_words(result.problem.instance)[1], "Column", "Value", "People"], rows)


def points(result: Result) -> Listing:
    rows = [
        [str(person), str(place), plain_number(total), wording.point_sources(sources) or None]
        for person, place, total, sources in result.points
    ]
    return Listing([*_words(result.problem.instance), "Points", "From"], rows)


def _words(instance: Instance) -> tuple[str, str]:
    """What the owner calls a person, and a place."""
    details = instance.details or Details()
    place = details.right_heading or "Place" if instance.is_two_sided else "Roommate"
    return details.left_heading or "Person", place


def _record_headings(instance: Instance) -> dict[str, str]:
    """The heading for each key of `Matching.records` that says something in this market."""
    person, place = _words(instance)
    headings = {"left": person, "right": place, "left_rank": "Choice"}
    if places_rank(instance):
        headings["right_rank"] = f"{place}'s rank of them"
    if instance.lecturers is not None:
        headings["lecturer"] = "Lecturer"
    if instance.couples is not None:
        headings["coupled_with"] = "In a couple with"
    return headings


def _cells(record: dict[str, Any], headings: dict[str, str]) -> list[Any]:
    return [
        record[key] if record[key] is None or key.endswith("_rank") else str(record[key]) for key in headings
    ]


def _mirrored(record: dict[str, Any]) -> dict[str, Any]:
    """A pair of roommates from the second one's side."""
    return {
        "left": record["right"],
        "right": record["left"],
        "left_rank": record["right_rank"],
        "right_rank": record["left_rank"],
    }


def _with_details(listing: Listing, instance: Instance, names: Sequence[Any]) -> Listing:
    """Adds the other columns of the person that each row is about."""
    if instance.details is None:
        return listing
    columns, position = instance.details.columns, instance.sides[0].index
    rows = [
        [*row, *(cells[position[name]] or None for cells in columns.values())]
        for row, name in zip(listing.rows, names, strict=True)
    ]
    return Listing([*listing.headings, *columns], rows)
