"""CSV files, workbooks and DataFrames as one thing: rows of text that know where they came from."""

import csv
import io
import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from satmatch.errors import InputError
from satmatch.formats import limits
from satmatch.formats.decoding import STANDARD_INPUT, is_workbook, read_bytes, reading, transcoded
from satmatch.formats.names import Roster

_SEPARATORS = "\t;,|"  # of two that fit, the first: a comma may be a decimal point
_ROWS_PER_CHECK = 64
_MAX_SHARED_TEXTS = 2**17
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
_ONE_SHEET = re.compile(r"(.+\.xls[xm])#(.+)", re.IGNORECASE)
_NOT_A_TABLE = re.compile(rb'\s*(?:\{\s*"|\d+(?: \d+){0,2} *[\r\n])')
_RECORDS = re.compile(rb"(?:\xef\xbb\xbf)?\s*\[\s*\{")  # a JSON list of them
# A line with a separator that is no comment, JSON, row of numbers, `name: list`, assignment or fact.
_TABLE_LINE = re.compile(rb"(?![\[{#%]|[\d\s]*$|[^,;\t]*:\s|\w+ *=.*;|\w+\(.*\)\.).*[,;\t|]")
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r\n])")


@dataclass(frozen=True)
class Sheet:
    """The rows that hold something, all of one width, with their numbers in the file."""

    file: str
    title: str | None  # of a workbook's sheet
    rows: list[list[str]]
    numbers: list[int]
    guess: str | None = None  # the sentence that states a guessed code page

    @property
    def label(self) -> str:
        if self.title is None and self.file == STANDARD_INPUT:
            return "standard input"
        return os.path.basename(self.file) if self.title is None else f"sheet {self.title!r}"

    def only(self, rows: Sequence[int]) -> "Sheet":
        return replace(self, rows=[self.rows[at] for at in rows], numbers=[self.numbers[at] for at in rows])

    def prose_rows(self) -> int:
        """How many rows at the top are a title: short, set apart, and wordier than any name below."""
        firsts = [next(filter(str.strip, row)) for row in self.rows[:200]]
        for count in range(1, min(len(firsts), 6)):
            if sum(bool(cell.strip()) for cell in self.rows[count - 1]) > 2:
                break
            if self.numbers[count] > self.numbers[count - 1] + 1:
                names = firsts[count + 1 :] or firsts[count:]
                return count if len(firsts[0].split()) > max(len(name.split()) for name in names) else 0
        return 0

    def error(self, cause: str, row: int | None = None, column: int | None = None) -> InputError:
        parts = [
            None if self.title is None else f"sheet {self.title!r}",
            None if row is None else f"row {self.numbers[row]}",
            None if column is None else f"column {column_letters(column)}",
        ]
        return InputError(cause, self.file, ", ".join(filter(None, parts)) or None)


def column_index(letters: str) -> int:
    """The inverse of `column_letters`."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def column_letters(column: int) -> str:
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return letters


def guarded(name: str) -> str:
    """With an apostrophe in front, where a spreadsheet would run the name as a formula."""
    return f"'{name}" if _FORMULA.match(name) else name


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def load_sheets(source: Any, label: str = "table") -> list[Sheet]:
    """The sheets of a file that hold something, the one in `book.xlsx#Sheet`, or a DataFrame's."""
    if hasattr(source, "to_frame"):  # a Series, whose index holds the names
        source = source.rename_axis(source.index.name or "name").to_frame(source.name or "")
    if hasattr(source, "columns") and hasattr(source, "itertuples"):
        sheet = sheet_of(f"the {label} DataFrame", None, _frame_rows(source))
        if not sheet.rows:
            raise sheet.error("the table is empty")
        return [sheet]
    workbook = _ONE_SHEET.fullmatch(str(source))
    if workbook is None or os.path.exists(source):
        return parse_sheets(read_bytes(source), str(source))
    sheets = parse_sheets(read_bytes(workbook[1]), workbook[1])
    with reading(workbook[1]):
        return [
            sheets[Roster((sheet.title for sheet in sheets), "sheets that hold something").find(workbook[2])]
        ]


def file_of(source: str) -> str:
    """The path in `book.xlsx#Sheet`."""
    workbook = _ONE_SHEET.fullmatch(source)
    return workbook[1] if workbook and not os.path.exists(source) else source


def is_table(path: object) -> bool:
    """By its suffix, unless the file begins as JSON or with the counts of a text format. Records are one."""
    if path == STANDARD_INPUT:
        return _begins_as_table(read_bytes(STANDARD_INPUT))
    file = file_of(str(path))
    if file.lower().endswith(".json") and os.path.isfile(file):
        with suppress(OSError), open(file, "rb") as stream:
            return bool(_RECORDS.match(stream.read(100)))
    if not file.lower().endswith((".csv", ".tsv", ".xlsx", ".xlsm", ".ods", ".xls")):
        return False
    try:
        if not os.path.isfile(file):  # a pipe can be read only once
            return True
        with open(file, "rb") as stream:
            return not _NOT_A_TABLE.match(stream.read(100))
    except OSError:
        return True  # reading it will say why not


def _begins_as_table(data: bytes) -> bool:
    """For input with no suffix: whether an early line is a table's, and the first is no count or fact."""
    if is_workbook(data):
        return True
    start = data[:10_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n")
    if re.match(rb"[\[{%]|# [A-Z ]+:", start):
        return False
    start = re.sub(rb"\A(?:(?:#|//)[^\r\n]*\s*)+", b"", start)  # a comment may have commas
    if re.match(rb"[\d \t]+(?:[\r\n]|#|//)|\w+ ?\([^()\r\n]*\) ?\.|\w+ *= *\d+;", start):
        return False
    return any(_TABLE_LINE.match(line) for line in start.splitlines()[:3])


def parse_sheets(data: bytes, file: str) -> list[Sheet]:
    with reading(file):
        if is_workbook(data):
            from satmatch.formats.workbooks import worksheets  # openpyxl is slow to import

            sheets = [
                sheet_of(file, title, (list(map(cell_text, row)) for row in rows))
                for title, rows in worksheets(data, file)
            ]
        else:
            data, guess = transcoded(data)
            sheets = [replace(sheet_of(file, None, _delimited_rows(data.decode())), guess=guess)]
        if not any(sheet.rows for sheet in sheets):
            raise InputError("the file is empty")
    return [sheet for sheet in sheets if sheet.rows]


def sheet_of(file: str, title: str | None, cells: Iterable[list[str]]) -> Sheet:
    rows, numbers, width = [], [], 0
    texts: dict[str, str] = {}  # one object for each distinct cell saves most of the memory
    for number, row in enumerate(cells, 1):
        if "".join(row).strip():
            while not row[-1]:
                row.pop()
            rows.append(list(map(texts.setdefault, row, row)))
            numbers.append(number)
            if len(row) > width or number % _ROWS_PER_CHECK == 0:
                width = max(width, len(row))
                limits.require_within(width * len(rows), limits.MAX_CELLS, "cells in a table", file)
                if len(texts) > _MAX_SHARED_TEXTS:  # mostly names that never recur, which only slow it down
                    texts.clear()
    limits.require_within(width * len(rows), limits.MAX_CELLS, "cells in a table", file)
    for row in rows:
        if len(row) < width:
            row += [""] * (width - len(row))
    return Sheet(file, title, rows, numbers)


def cell_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    if isinstance(value, list | set) or getattr(value, "ndim", 0) == 1:
        return "; ".join(map(cell_text, sorted(value, key=str) if isinstance(value, set) else value))
    return "" if value is None else str(value)


def _delimited_rows(text: str) -> Iterable[list[str]]:
    declared = _DECLARED_SEPARATOR.match(text)
    separator = declared[1] if declared and declared[1] in _SEPARATORS else _separator(text[:200_000])
    stream = io.StringIO(text[declared.end() :] if declared else text, newline="")
    reader, line = csv.reader(stream, delimiter=separator, skipinitialspace=True), 1
    try:
        for row in reader:
            if reader.line_num > line and _swallows_rows(row, text, stream, separator):
                raise csv.Error("a quotation mark is never closed")
            yield row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"not a valid table: {error}", place=f"line {line}") from None


def _swallows_rows(row: Sequence[str], text: str, stream: io.StringIO, separator: str) -> bool:
    """Whether the last cell ran on to the end of the file, which the csv module lets pass."""
    return (
        stream.tell() == len(text) and "\n" in row[-1] and not text.rstrip(f"\r\n {separator}").endswith('"')
    )


def _separator(sample: str) -> str:
    lines = re.sub(r'"[^"]*"', "x", sample).splitlines()[:200]
    filled = [line for line in lines if line.strip(f"{_SEPARATORS} ")]

    def fit(separator: str) -> int:
        return sum(separator in line.strip(" \t" if separator != "\t" else " ") for line in filled)

    return max(_SEPARATORS, key=fit)


def _frame_rows(frame: Any) -> Iterable[list[str]]:
    """The header, then the rows. An index that is more than the row numbers is the first column."""
    if frame.index.name is not None or frame.index.dtype.kind not in "iu":
        frame = frame.rename_axis([name or "" for name in frame.index.names]).reset_index(
            allow_duplicates=True
        )
    if list(frame.columns) != list(range(len(frame.columns))):  # those of a frame that was given none
        yield [cell_text(column) for column in frame.columns]
    for row in frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None):
        yield list(map(cell_text, row))
