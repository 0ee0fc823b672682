"""A plan's top-level keys: its version, and the options of `solve`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from satmatch.errors import Faults, InputError, KeyFault, suggestion
from satmatch.formats.tables.planned import TABLE_KEYS
from satmatch.model.objectives import listed_names
from satmatch.options.option import SWITCH, Option
from satmatch.options.solving import OBJECTIVE_NAMES
from satmatch.options.table import PLAN_OPTIONS, PROGRAM
from satmatch.plans.files import existing_file, paths_in
from satmatch.plans.keys import POINTS_BY_RANK, TRUE_OR_FALSE, require_kind

VERSION = 1

SECTIONS = tuple(filter(None, TABLE_KEYS))
_CHECKED_ELSEWHERE = ("version", "rule", "fit", *SECTIONS, *TABLE_KEYS[""])
_NOT_SUPPORTED = ("priority", "reserve")


def check_version(plan: Mapping[str, Any], faults: Faults) -> None:
    """A newer version is raised alone, since its keys may mean anything."""
    version = plan.get("version")
    if version is None:
        faults.add(f"a plan states its version: put version = {VERSION} on its first line")
    elif type(version) is not int or version < 1:
        faults.add(f"version must be a whole number, as in version = {VERSION}, not {version!r}", "version")
    elif version > VERSION:
        cause = f"this plan has version {version}, and this satmatch reads up to {VERSION}: upgrade it"
        raise KeyFault(cause, ["version"])


def settings_of(plan: Mapping[str, Any], folder: Path, faults: Faults) -> dict[str, Any]:
    """The options of `solve` that are sound. Any other key that nothing reads is a fault."""
    settings = {}
    for key, value in plan.items():
        with faults.at(key):
            if key in PLAN_OPTIONS:
                settings[key] = _setting(PLAN_OPTIONS[key], value, folder)
            elif key == "rank_points":
                require_kind(key, value, POINTS_BY_RANK)
            elif key not in _CHECKED_ELSEWHERE:
                raise InputError(_unknown_key(key))
    return settings


def _setting(option: Option, value: Any, folder: Path) -> Any:
    if option.kind is SWITCH:
        require_kind(option.name, value, TRUE_OR_FALSE)
    if option.choices and isinstance(value, str) and value not in option.choices:
        raise InputError(_not_among(option.name, value, option.choices))
    value = option.checked(value)
    if option.name == "objective":
        _check_objectives(listed_names(value))
    if not option.kind.names_files:
        return value
    paths = [str(existing_file(path, folder)) for path in paths_in(option, value)]
    return paths if option.kind.words > 1 else paths[0]


def _check_objectives(names: list[str]) -> None:
    faults = Faults()
    for index, name in enumerate(names):
        if name not in OBJECTIVE_NAMES:
            faults.add(_not_among("objective", name, OBJECTIVE_NAMES), index)
        elif name in names[:index]:
            faults.add(f"the objective {name!r} is given twice", index)
    faults.raise_any()


def _not_among(what: str, value: str, choices: Any) -> str:
    return f"unknown {what} {value!r}" + (suggestion(value, choices) or f"; choose from {', '.join(choices)}")


def _unknown_key(key: str) -> str:
    if key in _NOT_SUPPORTED:
        return f"[[{key}]] is not supported by this version of satmatch"
    if key in PROGRAM:
        return (
            f"a plan runs no program, so it cannot hold {key}: give {PROGRAM[key].flag} on the command line"
        )
    if homes := [f"[{section}]" for section in ("people", "places") if key in TABLE_KEYS[section]]:
        return f"{key} belongs under {' or '.join(homes)}"
    return f"a plan has no key {key!r}{suggestion(key, [*PLAN_OPTIONS, 'rank_points', *_CHECKED_ELSEWHERE])}"
