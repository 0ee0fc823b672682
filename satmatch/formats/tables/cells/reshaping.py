"""Sheets whose cells are not yet one value each, or whose rows are not yet one record each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from satmatch.errors import InputError
from satmatch.formats.sheets import Sheet, sheet_of
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.frames import Frame

MARKS = {"colon": ":", "arrow": "->", "first-space": " "}  # between a name and its list
SPLITS = (*MARKS, "spaces", "gaps")
_TOKEN = re.compile(r'"([^"]*)"|\(([^()]*)\)|([^\s:]+(?::\S+)*)')  # a quoted name, a tie, or a word


def split_lines(sheet: Sheet, how: str) -> Sheet:
    """With each row's first cell split at one of `MARKS`, at all spaces, or at gaps of several spaces."""
    if how in MARKS:
        rows = [[*row[0].strip().partition(MARKS[how])[::2], *row[1:]] for row in sheet.rows]
    else:
        rows = [[*_split(row[0], how == "gaps"), *filter(None, row[1:])] for row in sheet.rows]
    split = sheet_of(sheet.file, sheet.title, rows)
    numbers = [sheet.numbers[at - 1] for at in split.numbers]
    return replace(sheet, rows=split.rows, numbers=numbers) if numbers else sheet


def _split(line: str, aligned: bool) -> list[str]:
    if line.startswith("#"):
        return [line]
    if aligned:
        return [cell.removesuffix(":") for cell in re.split(r"\s{2,}", line.strip())]
    tokens = (token for token in _TOKEN.findall(line) if token[-1] not in (">", "->"))
    return [quoted or ";".join(tie.split()) or word for quoted, tie, word in tokens]


@dataclass(frozen=True)
class _Unstacked(Sheet):
    """A row for each block of columns, whose errors name the cell that it came from."""

    shared: int = 0  # the columns before the first block
    shifts: Sequence[int] = ()  # how far left each row's block was moved

    def error(self, cause: str, row: int | None = None, column: int | None = None) -> InputError:
        if row is not None and column is not None and column >= self.shared:
            column += self.shifts[row]
        return super().error(cause, row, column)


def unstacked(frame: Frame) -> Sheet | None:
    """A row for each place, if a row has several: `Project 1, Seats, Project 2, Seats`."""
    sheet, header = frame.sheet, frame.sheet.rows[frame.records[0]]
    header = [re.sub(r"(?<= )[A-H]$", lambda letter: str(ord(letter[0]) - 64), text) for text in header]
    places = [
        (at, headings.choice_number(text))
        for at, (text, following) in enumerate(pairwise([*header, ""]))
        if (words := headings.row_words(text) - {"name", "title"} - headings.ORDINALS)
        and (
            words <= headings.PLACES or (_role_in_block(following) == "capacity" and not _role_in_block(text))
        )
        and headings.choice_number(text)
    ]
    if len(places) < 2 or [count for _, count in places] != list(range(1, len(places) + 1)):
        return None
    starts = [at for at, _ in places]
    shared, size = starts[0], starts[1] - starts[0]
    end = starts[-1] + size
    blocks = [
        [re.sub(r"[\d\W_]+", "", text) for text in header[start + 1 : start + size]] for start in starts
    ]
    if size < 2 or starts != list(range(shared, end, size)) or any(block != blocks[0] for block in blocks):
        return None
    first = [
        re.sub(r"[\s#]*\d+", "", text) if _is_about_block(text) else text
        for text in header[shared : shared + size]
    ]
    rows = [[*header[:shared], "Project", *first[1:], *header[end:]]]
    numbers, shifts = [sheet.numbers[frame.records[0]]], [0]
    for at in frame.records[1:]:
        row = sheet.rows[at]
        for start in starts:
            if any(map(str.strip, block := row[start : start + size])):
                rows.append([*row[:shared], *block, *row[end:]])
                numbers.append(sheet.numbers[at])
                shifts.append(start - shared)
    return _Unstacked(sheet.file, sheet.title, rows, numbers, sheet.guess, shared, shifts)


def _is_about_block(heading: str) -> bool:
    """As `Seats 1` is, whose number is the block's. In `Student 1` it is a rank."""
    return _role_in_block(heading) in ("capacity", "lower-quota", "lecturer")


def _role_in_block(heading: str) -> str | None:
    return headings.role(re.sub(r"\d+", "", heading))
