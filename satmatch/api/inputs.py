"""The one way to load an input: an instance file, tables or a plan. `reading` holds the reading options."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from satmatch.errors import InputError, ManyErrors
from satmatch.formats.decoding import assuming_charset, read_bytes
from satmatch.formats.instances import detected_format, read
from satmatch.formats.sheets import is_table
from satmatch.model.instance import Instance
from satmatch.options.reading import READING

if TYPE_CHECKING:
    from satmatch.formats.tables.build.market import BuiltMarket
    from satmatch.formats.tables.reading.record import Reading
    from satmatch.plans.plan import Plan

# Those that `read` takes, for some or all instance files.
_INSTANCE_OPTIONS = ("format", "unlisted", "unacceptable", "lecturers", "capacities", "left_capacities")
_ONE_SOURCE = "give either an instance FILE, or tables with --left"


class Loaded(NamedTuple):
    instance: Instance
    statement: Sequence[str] = ()  # how the tables were read
    market: "BuiltMarket | None" = None  # from tables, which may hold scores
    plan: "Plan | None" = None


def load(file: str | None, reading: Mapping[str, Any]) -> Loaded:
    if file is not None and is_plan_file(file, reading):
        from satmatch.api.plan_overrides import plan_overrides
        from satmatch.plans.plan import load_plan

        plan = load_plan(file, plan_overrides(file, reading))
        return Loaded(plan.instance, plan.statement, plan=plan)
    if file is not None and not is_tables(file, reading):
        return Loaded(_read_instance_file(file, reading))
    from satmatch.formats.tables.market import read_market  # most runs never need it
    from satmatch.formats.tables.request import TableRequest

    market = read_market(TableRequest(**table_arguments(file, reading)))
    return Loaded(market.instance, market.statement, market)


def inspect(file: str | None, reading: Mapping[str, Any]) -> "tuple[Reading, Instance | None]":
    """How the input is read. What `load` would raise of its content is among the reading's questions."""
    from satmatch.formats.tables.market import inspect_tables
    from satmatch.formats.tables.reading.record import Reading
    from satmatch.formats.tables.summary import summarise

    is_plan = is_plan_file(file, reading)
    if file is None or (not is_plan and is_tables(file, reading)):
        found = inspect_tables(**table_arguments(file, reading))
        return found.reading, found.instance
    record = Reading(format="plan" if is_plan else reading.get("format", "unknown"))
    try:
        loaded = load(file, reading)
    except InputError as error:
        record.questions += error.errors if isinstance(error, ManyErrors) else [error]
        return record, None
    record.statement = list(loaded.statement)
    summarise(loaded.instance, record)
    if record.format == "unknown":
        with assuming_charset(reading.get("charset")), suppress(InputError):  # it may be a workbook
            record.format = detected_format(file)
    return record, loaded.instance


def is_plan_file(file: str | None, reading: Mapping[str, Any]) -> bool:
    return file is not None and file.lower().endswith(".toml") and "format" not in reading


def is_tables(file: str, reading: Mapping[str, Any]) -> bool:
    """Whether FILE is the people's table. A file of any name is one if --left-as or --right says so."""
    if "left" in reading:
        raise InputError(_ONE_SOURCE)
    is_called_table = reading.keys() & {"left_as", "right"} and not file.lower().endswith(".json")
    return "format" not in reading and bool(is_called_table or is_table(file))


def table_arguments(file: str | None, reading: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `read_tables`, to which a seed matters only for a lottery."""
    if file is None and "left" not in reading:
        raise InputError(_ONE_SOURCE)
    if is_plan_file(reading.get("left"), reading):
        raise InputError("this is a plan, not a table: give it as FILE, without --left", reading["left"])
    if "format" in reading:
        raise InputError("--format applies only to an instance FILE; for a table, see --left-as")
    return {"left": file, **reading, "seed": reading.get("seed") if reading.get("lottery") else None}


def _read_instance_file(file: str, reading: Mapping[str, Any]) -> Instance:
    for name, value in reading.items():
        if name not in (*_INSTANCE_OPTIONS, "charset", "seed") and value is not False:
            cause = f"this file holds both sides, and {READING[name].flag} applies only to tables"
            raise InputError(f"{cause}: CSV, TSV or xlsx", file)
    try:
        with assuming_charset(reading.get("charset")):
            return read(file, **{name: reading[name] for name in _INSTANCE_OPTIONS if name in reading})
    except InputError:
        if _looks_like_plan(file):  # Notepad adds .txt to a name
            raise InputError("this looks like a plan: rename it to end in .toml", file) from None
        raise


def _looks_like_plan(file: str) -> bool:
    if not os.path.isfile(file) or file.lower().endswith(".toml"):  # a pipe can be read only once
        return False
    return re.search(rb"(?m)^\[people\]", read_bytes(file)) is not None
