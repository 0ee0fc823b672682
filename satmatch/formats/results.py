"""Writing a result, in the format that the file's suffix names."""

import csv
import io
import json
from pathlib import Path
from typing import Any

from satmatch.errors import InputError
from satmatch.files import PathLike, atomic_write
from satmatch.formats.report import listings, summary, wording
from satmatch.formats.sheets import guarded
from satmatch.model.provenance import Provenance
from satmatch.model.result import Result

RESULT_SUFFIXES = (".json", ".csv", ".tsv", ".xlsx", ".html")

MAX_SHEET_ROWS = 2**20 - 2  # Excel's limit, less the headings and a closing remark

_COLUMNS = ("left", "right", "left_rank", "right_rank")


def write_result(result: Result, path: PathLike) -> None:
    suffix = Path(path).suffix.lower()
    if suffix not in RESULT_SUFFIXES:
        raise InputError(f"the name of a result file ends in one of {', '.join(RESULT_SUFFIXES)}", str(path))
    if suffix == ".html":
        from satmatch.formats.report.page import write_report

        write_report(result, path)
        return
    with atomic_write(path) as stream:
        if suffix == ".xlsx":
            stream.write(workbook_bytes(result))
        elif suffix == ".json":
            stream.write(f"{json.dumps(result.to_dict())}\n".encode())
        else:
            stream.write(_delimited(result, "," if suffix == ".csv" else "\t"))


def workbook_bytes(result: Result) -> bytes:
    """The xlsx file of a result."""
    from satmatch.formats.workbooks import write_workbook  # openpyxl is slow to import

    stream = io.BytesIO()
    write_workbook(stream, _sheets(result))
    return stream.getvalue()


def _sheets(result: Result) -> dict[str, list[Any]]:
    """Matching and Places have fixed headings, for programs. The others are in the owner's words."""
    columns, matching = _columns(result), result.matching
    sheets: dict[str, list[Any]] = {"Matching": [list(columns), *zip(*columns.values(), strict=True)]}
    if matching is not None:
        sheets["People"] = _sheet(listings.people(matching, with_details=True))
    if matching is not None and matching.instance.is_two_sided:
        sheets["Members"] = _sheet(listings.members(matching))
        sheets["Places"] = [listings.PlaceRow._fields, *listings.place_rows(matching)]
        if matching.instance.lecturers is not None:
            sheets["Lecturers"] = _sheet(listings.lecturers(matching))
        sheets["Waiting lists"] = _sheet(listings.waiting(matching))
    if matching is not None and result.problem.wishes:
        sheets["Missed wishes"] = _sheet(listings.missed_wishes(result))
    if result.make_up:
        sheets["Make-up"] = _sheet(listings.make_up_by_value(result))
    if result.points:
        sheets["Points"] = _sheet(listings.points(result))
    if result.moves() is not None:
        sheets["Moved"] = _sheet(listings.moved(result, with_details=True))
    if result.blocking_pairs:
        sheets["Blocking pairs"] = _sheet(listings.blocking_pairs(result)._replace(headings=["one", "other"]))
    sheets["Summary"] = [
        ("result", summary.headline(result)),
        *summary.asked(result),
        *summary.proved(result),
        *summary.record(result),
    ]
    if (plan := result.provenance.plan_text) is not None:
        sheets["Plan"] = [[result.provenance.plan_file], *([line] for line in plan.splitlines())]
    return sheets


def _sheet(listing: listings.Listing) -> list[Any]:
    """A list that is too long for a sheet ends by saying so, and does not cost the whole workbook."""
    headings, rows = listing
    if len(rows) <= MAX_SHEET_ROWS:
        return [headings, *rows]
    remark = f"and {len(rows) - MAX_SHEET_ROWS:,} more, which a JSON result has"
    return [headings, *rows[:MAX_SHEET_ROWS], [remark, *[None] * (len(headings) - 1)]]


def _columns(result: Result) -> dict[str, list[Any]]:
    """The records a column at a time, with text for names."""
    records = result.records()
    columns = {key: [record[key] for record in records] for key in (records[0] if records else _COLUMNS)}
    for key in columns.keys() - {"left_rank", "right_rank"}:
        columns[key] = [None if name is None else str(name) for name in columns[key]]
    return columns


def _record_cells(provenance: Provenance) -> dict[str, str | int]:
    """What the result came from. Every row repeats it, so that no sorting or filtering loses it."""
    seed, plan, inputs = provenance.seed, provenance.plan_file, provenance.inputs
    listed = " ".join(f"{name}=sha256:{digest}" for name, digest in inputs)
    cells = {"seed": seed, "plan": plan and guarded(plan), "inputs": listed and guarded(listed)}
    return {key: value for key, value in cells.items() if value is not None and value != ""}


def _delimited(result: Result, separator: str) -> bytes:
    columns = _columns(result)
    if result.moves() is not None:
        before = {person: places for person, places, _ in wording.moves(result)}
        columns["moved_from"] = list(map(before.get, columns["left"]))
        if not result.problem.instance.is_two_sided:
            columns["right_moved_from"] = list(map(before.get, columns["right"]))
    padded = False
    for key in columns.keys() - {"left_rank", "right_rank"}:
        columns[key] = [name and guarded(name) for name in columns[key]]
        padded = padded or any(name and (name[0] == " " or ";" in name) for name in columns[key])
    for key, value in _record_cells(result.provenance).items():
        columns[key] = [value] * len(columns["left"])
        padded = padded or ";" in str(value)
    text = io.StringIO()
    # Unquoted, a leading space would be lost, and a semicolon would start a new cell in some locales.
    writer = csv.writer(
        text, delimiter=separator, quoting=csv.QUOTE_NONNUMERIC if padded else csv.QUOTE_MINIMAL
    )
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    # Excel needs the byte-order mark to see UTF-8; other programs are spared it where it makes no difference.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig", "backslashreplace")
