"""What a request may choose. Nothing else reaches the readers or the solver: no path, and no command."""

from collections.abc import Callable, Mapping
from typing import Any

from satmatch.errors import InputError
from satmatch.model.objectives import BUILT_IN, MIN_CHANGES
from satmatch.model.problem import STABILITIES
from satmatch.options.option import FILE_OR_COUNT, INTEGER, SWITCH, TEXT
from satmatch.options.reading import READING

Json = dict[str, Any]
Test = Callable[[Any], bool]

TABLE_PARTS = tuple(name for name, option in READING.items() if option.kind.names_files)
PARTS = (*TABLE_PARTS, "constraints", "previous", "unused")
ALMOST_STABLE = "almost"

DEFAULT_GOALS: Json = {
    "objectives": ["max-size", "left-optimal"],
    "stability": "weak",
    "allow_closing": False,
    "seats": [],  # changes to what the files say
    "rules": [],  # each a key of the JSON form of constraints, and one entry
    "time_limit": 60,
    "previous": None,  # the number of an earlier run, or "file"
}


def _count(value: Any) -> bool:
    return type(value) is int and 0 <= value < 2**53


def _list_of(test: Test) -> Test:
    return lambda value: isinstance(value, list) and all(map(test, value))


def _record(**tests: Test) -> Test:
    return lambda value: (
        isinstance(value, dict)
        and value.keys() == tests.keys()
        and all(test(value[key]) for key, test in tests.items())
    )


# Files come only by upload, so an option that takes a table or a number takes only the number here.
_READING: dict[str, Test] = {
    name: _count if option.kind in (FILE_OR_COUNT, INTEGER) else option.kind.fits
    for name, option in READING.items()
    if name != "format" and (option.kind is FILE_OR_COUNT or not option.kind.names_files)
}
# From this the page draws a plain control for any setting that has no words of its own there.
SETTINGS = {
    name: {"help": READING[name].help, "type": {SWITCH.fits: "box", _count: "count"}.get(test, "words")}
    for name, test in _READING.items()
}
_GOALS: dict[str, Test] = {
    "objectives": _list_of(lambda name: name in (*BUILT_IN, MIN_CHANGES)),
    "stability": lambda name: name in (*STABILITIES, ALMOST_STABLE),
    "allow_closing": SWITCH.fits,
    "seats": _list_of(_record(name=TEXT.fits, seats=_count, minimum=_count)),
    "rules": _list_of(_record(kind=TEXT.fits, entry=lambda entry: isinstance(entry, list | dict))),
    "time_limit": lambda seconds: seconds is None or _count(seconds),
    "previous": lambda source: source in (None, "file") or _count(source),
}


def reading_edits(given: Json) -> Json:
    """Arguments of `read_tables` that name no file. None takes back any earlier choice."""
    _checked({name: value for name, value in given.items() if value is not None}, _READING)
    return given


def goal_edits(given: Json) -> Json:
    return _checked(given, _GOALS)


def _checked(given: Json, tests: Mapping[str, Test]) -> Json:
    for name, value in given.items():
        if name not in tests:
            raise InputError(f"the page has no setting {name!r}")
        if not tests[name](value):
            raise InputError(f"that is not a value for {name.replace('_', ' ')}")
    return given
