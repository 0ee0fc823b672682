"""One side of a market in JSON, as a sheet: a list of records, or a dictionary by name."""

from typing import Any

from satmatch.errors import InputError
from satmatch.formats.decoding import as_utf8, read_bytes, reading
from satmatch.formats.json_text import parse_json
from satmatch.formats.names import folded
from satmatch.formats.sheets import Sheet, cell_text, sheet_of

_SHAPES = (
    "as a table, JSON is a list of records, or one dictionary of lists, of capacities or of records; "
    "give an instance as FILE"
)


def json_sheet(path: str) -> Sheet:
    with reading(path):
        records = _records(parse_json(as_utf8(read_bytes(path))))
        columns = [column for key in _keys(records) for column in _columns(key, records)]
        sheet = sheet_of(path, None, map(list, zip(*columns, strict=True)))
        if not sheet.rows:
            raise InputError("the file is empty")
    return sheet


def _records(data: Any) -> list[dict[str, Any]]:
    if isinstance(data, dict) and len(data) == 1 and _all_are(dict, *data.values()):
        (data,) = data.values()  # as in {"students": [...]}
    if _all_are(dict, data):
        return list(data)
    if isinstance(data, dict) and not {"left", "right", "agents"} & set(map(folded, data)):
        values = list(data.values())
        if _all_are(int, values):
            return [{"name": name, "capacity": seats} for name, seats in data.items()]
        if _all_are(list, values):
            width = max(2, *map(len, values))
            return [{"name": name} | _numbered("choice", row, width) for name, row in data.items()]
        if _all_are(dict, values):
            return [{"id" if "name" in record else "name": name} | record for name, record in data.items()]
    raise InputError(_SHAPES)


def _all_are(kind: type, values: Any) -> bool:
    return isinstance(values, list) and bool(values) and all(isinstance(value, kind) for value in values)


def _numbered(key: str, entries: list[Any], width: int) -> dict[str, Any]:
    """Each entry is one cell, so an inner list is a tie."""
    return {f"{key} {at + 1}": _cell(entries[at]) if at < len(entries) else "" for at in range(width)}


def _keys(records: list[dict[str, Any]]) -> list[str]:
    return list(dict.fromkeys(key for record in records for key in record))


def _columns(key: str, records: list[dict[str, Any]]) -> list[list[str]]:
    """A heading and its cells. A dictionary becomes a form's grid, and lists with ties a column a rank."""
    values = [record.get(key) for record in records]
    lists = [value if isinstance(value, list) else [] for value in values]
    if any(isinstance(value, dict) for value in values):
        grids = [value if isinstance(value, dict) else {} for value in values]
        return [[f"{key} [{each}]", *(_cell(grid.get(each)) for grid in grids)] for each in _keys(grids)]
    if any(isinstance(entry, list) for row in lists for entry in row):
        width = max(2, *map(len, lists))
        ranks = [_numbered(key, row, width) for row in lists]
        return [[heading, *(row[heading] for row in ranks)] for heading in ranks[0]]
    return [[key, *map(_cell, values)]]


def _cell(value: Any) -> str:
    if isinstance(value, dict):
        raise InputError("a record may hold names, numbers and lists of them, but no list of records")
    return ";".join(map(_cell, value)) if isinstance(value, list) else cell_text(value)
