"""A sheet of people that also holds the places' capacities: in a row of its grid, beside it or below it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from satmatch.formats.numbers import number
from satmatch.formats.sheets import Sheet
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.frames import Frame, key_of

_EDGE = 3  # a grid's row of capacities is among its first or last rows


class TwoTables(NamedTuple):
    people: Sheet
    places: Sheet
    remark: str


def split_off_places(frame: Frame) -> TwoTables | None:
    """The two tables, if headings show that the sheet holds both."""
    return _beside(frame) or _below(frame) or _in_a_row(frame)


def _heads_places(cells: Sequence[str]) -> bool:
    filled = [cell.strip() for cell in cells if cell.strip()]
    return len(filled) > 1 and any(map(_says_capacity, filled[1:])) and not _says_capacity(filled[0])


def _says_capacity(cell: str) -> bool:
    return headings.role(cell) == "capacity" and cell.casefold() != "max"  # Max is also a person


def _with_columns(sheet: Sheet, kept: range) -> Sheet:
    """The other columns are emptied, so that these keep their letters."""
    rows = [[cell if at in kept else "" for at, cell in enumerate(row)] for row in sheet.rows]
    filled = [at for at, row in enumerate(rows) if any(map(str.strip, row))]
    return replace(sheet, rows=rows).only(filled)


def _beside(frame: Frame) -> TwoTables | None:
    sheet, fields = frame.sheet, frame.fields
    after_gap = next((at for at in range(2, frame.width) if fields[at] > fields[at - 1] + 1), None)
    if after_gap is None or not _heads_places(frame.headings[after_gap:]):
        return None
    listed = set(map(key_of, frame.headings)).union(*map(frame.keys, range(1, after_gap)))
    listed.update(key_of(asked.option) for asked in frame.asked if asked)
    if not any(listed & frame.keys(at) for at in range(after_gap, frame.width) if not frame.numeric[at]):
        return None  # more about the people, such as a team and its size
    start = fields[after_gap]
    people, places = (_with_columns(sheet, kept) for kept in (range(start), range(start, fields[-1] + 1)))
    return TwoTables(people, places, f"the places are a second table, from column {frame.letter(after_gap)}")


def _below(frame: Frame) -> TwoTables | None:
    sheet, numbers = frame.sheet, frame.sheet.numbers
    after_gaps = (at for at in frame.records[2:-1] if numbers[at] > numbers[at - 1] + 1)
    start = next((at for at in after_gaps if _heads_places(sheet.rows[at])), None)
    if start is None:
        return None
    people, places = (sheet.only(kept) for kept in (range(start), range(start, len(numbers))))
    return TwoTables(people, places, f"the places are a second table, from row {numbers[start]}")


def _in_a_row(frame: Frame) -> TwoTables | None:
    sheet, body = frame.sheet, frame.records[1:]
    if len(body) < 2 or (any(map(headings.says_choice, frame.headings[1:])) and not any(frame.asked)):
        return None
    roles = [
        None if asked else headings.role(text)
        for asked, text in zip(frame.asked, frame.headings, strict=True)
    ]
    labels = [at for at, role in enumerate(roles) if at == 0 or role == "name"]
    for row in (*body[:_EDGE], *body[-_EDGE:]):
        cells = [sheet.rows[row][at].strip() for at in frame.fields]
        seats = [at for at, cell in enumerate(cells) if number(cell) is not None]
        if len(seats) < 2 or not any(_says_capacity(cells[at]) for at in labels):
            continue
        plain = [at for at, role in enumerate(roles) if role is None and frame.has_numbers(at)]
        options = [at for at in sorted({*seats, *plain}) if roles[at] not in ("extra", "name")]
        rows = [["Place", "Capacity"], *([frame.label(at), cells[at]] for at in options)]
        places = replace(sheet, rows=rows, numbers=[sheet.numbers[row]] * len(rows))
        people = sheet.only([at for at in range(len(sheet.rows)) if at != row])
        return TwoTables(people, places, f"row {sheet.numbers[row]} holds the places' capacities")
    return None
