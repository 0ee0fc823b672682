"""The keys of a plan that say how its tables are read, and what each may hold."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from satmatch.errors import KeyFault, suggestion
from satmatch.formats.tables.cells.reshaping import SPLITS
from satmatch.formats.tables.notes import Notes
from satmatch.model.naming import MAX_CAPACITY
from satmatch.model.unlisted import SIDES

Keys = Mapping[str, Any]


class Kind(NamedTuple):
    description: str
    fits: Callable[[Any], bool]


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and bool(value.strip())


def _is_count(value: Any) -> bool:
    return type(value) is int and 0 <= value <= MAX_CAPACITY


def _one_or_more(description: str, fits: Callable[[Any], bool]) -> Kind:
    def all_fit(value: Any) -> bool:
        return bool(value) and all(map(fits, as_list(value))) if isinstance(value, list) else fits(value)

    return Kind(f"{description}, or a list of them", all_fit)


def _one_of(*values: str | int) -> Kind:
    return Kind(" or ".join(map(repr, values)), lambda value: type(value) in (str, int) and value in values)


_TEXT = Kind("text in quotes", _is_text)
_WHOLE = Kind("a whole number, 0 or more", _is_count)
_SWITCH = Kind("true or false", lambda value: isinstance(value, bool))
_TEXT_BY_TEXT = Kind(
    'a table such as { "one" = "other" }',
    lambda value: (
        isinstance(value, Mapping) and all(isinstance(each, str) and each for each in value.values())
    ),
)
COLUMN = Kind("a column's heading, in quotes", _is_text)
COLUMNS = _one_or_more(COLUMN.description, _is_text)
COUNT = Kind(
    "a whole number, 0 or more, or a column's heading", lambda each: _is_count(each) or _is_text(each)
)

_LEGEND = {
    "scale": _one_or_more("a word", _is_text),
    "unacceptable": _one_or_more("a word or a number", lambda each: type(each) in (str, int, float)),
}
_TABLE = {
    "file": _TEXT,
    "sheet": _TEXT,
    "split": _one_of(*SPLITS),
    "table": _one_of(1, 2),
    "blocks": _SWITCH,
    "header": Kind("true, false or a column", lambda value: isinstance(value, bool) or _is_text(value)),
    "transposed": _SWITCH,
    "skip": _one_or_more("a column's heading", _is_text),
    "name": COLUMNS,
    "numbered_from": _WHOLE,
    "separators": _TEXT_BY_TEXT,
}
LIST_KEYS = ("choices", "ranking", "ticks", "ranks", "scores")
_LISTS = {**dict.fromkeys(LIST_KEYS, COLUMNS), "option": COLUMN, "aliases": _TEXT_BY_TEXT, **_LEGEND}
_MASTER = {"master": COLUMN, "master_as": _one_of("ranks", "scores")}
_SEATS = {"seats": COUNT, "minimum": COUNT, "lecturer": COLUMN}
_PERSON = {"takes": COUNT, "minimum": COUNT, "veto": COLUMNS, "assigned": COLUMNS, "couple": COLUMN}
_TOP = {"keep_last": _SWITCH, "ignore_unknown": _SWITCH, "lottery": _SWITCH, "unlisted": _one_of(*SIDES)}

TABLE_KEYS: dict[str, dict[str, Kind]] = {
    "": {**_TOP, "charset": _TEXT, **_LEGEND, "open_questions": _WHOLE},
    "people": {**_TABLE, **_LISTS, **_PERSON, **_MASTER, "roommates": _SWITCH},
    "places": {**_TABLE, **_LISTS, **_SEATS, "listed_as": COLUMN},
    "lecturers": {**_TABLE, **_LISTS, "seats": COUNT},
    "capacities": {**_TABLE, **_SEATS},
    "left_capacities": {**_TABLE, "takes": COUNT},
    "master": {**_TABLE, **_MASTER},
}


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def valid_keys(plan: Keys, notes: Notes) -> dict[str, dict[str, Any]]:
    """The table sections, and the top level under "", without the keys that are reported as faulty."""
    given = {name: plan[name] for name in TABLE_KEYS if name and name in plan}
    given[""] = {key: plan[key] for key in TABLE_KEYS[""] if key in plan}
    valid: dict[str, dict[str, Any]] = {}
    for name, keys in given.items():
        if not isinstance(keys, Mapping):
            notes.report(KeyFault(f"{name} must be a section, headed [{name}]", [name]))
            continue
        kinds, valid[name] = TABLE_KEYS[name], {}
        for key, value in keys.items():
            if key in kinds and kinds[key].fits(value):
                valid[name][key] = value
                continue
            if key in kinds:
                cause = f"{key} must be {kinds[key].description}, not {value!r}"
            elif key in TABLE_KEYS[""]:
                cause = f"{key} belongs at the top of the plan, before [{name}]"
            else:
                cause = f"unknown key {key!r} in [{name}]"
                cause += suggestion(key, kinds) or f"; it takes {', '.join(kinds)}"
            notes.report(KeyFault(cause, [name, key] if name else [key]))
    return valid
