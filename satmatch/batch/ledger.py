"""The results file. A row is one line, appended whole, so a kill can tear only the last."""

import codecs
import csv
import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from satmatch.batch.runs import Outcome, Run
from satmatch.errors import InputError
from satmatch.files import atomic_write
from satmatch.formats.sheets import guarded

# The header identifies the format. Version 1 lacks the last column, `options`, and is still resumed.
COLUMNS = (*Run._fields[:4], *Outcome._fields, *Run._fields[4:])
_VERSION_1 = COLUMNS[:-1]


class Ledger:
    def __init__(
        self, stream: BinaryIO, path: str, columns: Sequence[str], rows: list[dict[str, str]]
    ) -> None:
        self._stream, self._path, self._columns = stream, path, columns
        self._statuses = {tuple(row.get(name, "") for name in Run._fields): row["status"] for row in rows}

    def status_of(self, run: Run) -> str | None:
        """The status in the run's row, or None if it had no row when the file was opened."""
        return self._statuses.get(tuple(str(_cell(value)) for value in run))

    def append(self, run: Run, outcome: Outcome) -> None:
        row, line = run._asdict() | outcome._asdict(), io.StringIO()
        # Unquoted, a leading space would be lost, and a semicolon would start a new cell in some locales.
        writer = csv.writer(line, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
        writer.writerow(_cell(row[name]) for name in self._columns)
        with _writing(self._path):
            _append(self._stream, line.getvalue().encode())


@contextmanager
def open_ledger(path: str, all_ascii: bool = True, needs_options: bool = False) -> Iterator[Ledger]:
    """Starts the file or resumes it. Excel needs a byte-order mark unless the names are `all_ascii`.

    A file of version 1 stays as it is, unless the runs to come need the column `options`.
    """
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError("the results must go to an ordinary file", path)
    with _writing(path):
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        stream = open(path, "a+b", buffering=0)  # noqa: SIM115
    with stream:
        with _writing(path):
            _lock(stream, path)
            stream.seek(0)
            data = stream.read()
            whole = data[: data.rfind(b"\n") + 1]
            if not (_columns_of(data) or _header(COLUMNS).startswith(data.removeprefix(codecs.BOM_UTF8))):
                raise InputError(
                    "this is not a batch's CSV, and will not be overwritten; choose another name", path
                )
            columns = _columns_of(data) or COLUMNS
            rows = _rows(whole, columns, path)
            stream.truncate(len(whole))
            if not whole:
                _append(stream, (b"" if all_ascii else codecs.BOM_UTF8) + _header(COLUMNS) + b"\n")
        if columns == COLUMNS or not needs_options:
            yield Ledger(stream, path, columns, rows)
            return
    _add_options_column(whole, path)  # after closing the file, or Windows would not replace it
    with open_ledger(path) as ledger:
        yield ledger


def is_ledger(path: str) -> bool:
    if os.path.isfile(path):  # a pipe can be read only once
        with suppress(OSError), open(path, "rb") as stream:
            return _columns_of(stream.read(2 * len(_header(COLUMNS)))) is not None
    return False


def _header(columns: Sequence[str]) -> bytes:
    return ",".join(columns).encode()


def _columns_of(data: bytes) -> Sequence[str] | None:
    """Those of the version whose header the data begins with."""
    for columns in (COLUMNS, _VERSION_1):
        header = _header(columns)
        if data.removeprefix(codecs.BOM_UTF8).startswith((header + b"\n", header + b"\r\n")):
            return columns
    return None


def _add_options_column(data: bytes, path: str) -> None:
    header, *rows = filter(None, data.splitlines())
    with atomic_write(path) as stream:
        stream.writelines([header + b",options\n", *(row + b',""\n' for row in rows)])


def _rows(data: bytes, columns: Sequence[str], path: str) -> list[dict[str, str]]:
    reader = csv.reader(io.StringIO(data.decode(errors="replace"), newline=""), strict=True)
    try:
        return [dict(zip(columns, cells, strict=True)) for cells in reader if cells][1:]
    except (csv.Error, ValueError):
        raise InputError("this row is damaged; delete it", path, f"line {reader.line_num}") from None


def _cell(value: Any) -> str | float:
    """A value as a spreadsheet would save it again, so that the rows are still known after that."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return int(value) if float(value).is_integer() else value
    text = (value or "").encode(errors="backslashreplace").decode()
    return guarded(text.replace("\r", "\\r").replace("\n", "\\n"))


def _append(stream: BinaryIO, data: bytes) -> None:
    while data:
        data = data[stream.write(data) :]
    os.fsync(stream.fileno())


def _lock(stream: BinaryIO, path: str) -> None:
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):  # some network file systems have no locks
            try:
                fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError("another batch is writing to this file", path) from None


@contextmanager
def _writing(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write: {error.strerror or error}", path) from error
