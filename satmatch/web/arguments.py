"""A run as the arguments of `satmatch solve`. Both the run and its command line are made from them.

They are a dictionary, by the names that the flags have in Python. Files are named as the user knows them,
and lie in the working directory. What was typed into the page becomes a file too.
"""

import json
import os
import shlex
from typing import Any

from satmatch.api import inputs
from satmatch.api.job import Job
from satmatch.errors import InputError
from satmatch.files import atomic_write
from satmatch.formats import constraints
from satmatch.formats.sheets import file_of
from satmatch.formats.tables.questions import Remedy, with_edits
from satmatch.formats.tables.request import TableRequest
from satmatch.formats.workbooks import write_workbook
from satmatch.model.constraints import Apart, Constraint, Forbid, Force, Quota, Together, WorstRank
from satmatch.web.choices import ALMOST_STABLE, Json


def job_of(source: Json, flags: Json) -> Job:
    """`source` holds the reading options, with the people's table or the instance file as `left`.

    The time limit is left out, since the page has one for solving and another for explaining.
    """
    # An answer to a question may repeat a heading, and a heading may look like a path.
    for name in TableRequest(**source).sources.values():
        if file_of(name) not in os.listdir():
            raise InputError(f"{name!r} is not one of the files that were added")
    if inputs.is_plan_file(source["left"], source):  # its paths could lead anywhere
        raise InputError("the page takes tables, not a plan: run it with `satmatch solve`", source["left"])
    given = {name: value for name, value in (source | flags).items() if name not in ("left", "time_limit")}
    return Job(source["left"], given)


def is_tables(source: Json) -> bool:
    return inputs.is_tables(source["left"], {name: source[name] for name in source.keys() - {"left"}})


def goal_flags(goals: Json) -> Json:
    """The flags that need no file. Those at their defaults are left out."""
    stability = goals["stability"]
    flags = {
        "objective": goals["objectives"],
        "stability": stability not in ("weak", ALMOST_STABLE) and stability,
        "almost_stable": stability == ALMOST_STABLE,
        "allow_closing": goals["allow_closing"],
        "time_limit": goals["time_limit"],
    }
    return {name: value for name, value in flags.items() if value}


def command_line(source: Json, flags: Json) -> str:
    words, options = ["satmatch", "solve"], source | flags
    if not is_tables(source):
        file = options.pop("left")
        words.append(shlex.quote(f"./{file}" if file.startswith("-") else file))
    if "objective" in options:
        options["objective"] = ",".join(options["objective"])
    texts = {name: str(value) if type(value) is int else value for name, value in options.items()}
    return " ".join([*words, Remedy("", texts).flags])


def with_seats(source: Json, reading: Json, changes: list[Json], file: str) -> Json:
    """Writes every place's seats to `file`, which replaces any other table of them."""
    changed = {change["name"]: change for change in changes}
    places = [place | changed.get(place["name"], {}) for place in reading["places"]]
    if places == reading["places"] or not is_tables(source):
        return source
    for place in places:
        if place["minimum"] > place["seats"]:
            raise InputError(
                f"{place['name']} has a minimum of {place['minimum']}, which is more than its seats"
            )
    headings = {"name": "Place", "seats": "Seats", "minimum": "Minimum", "lecturer": "Lecturer"}
    rows = [[headings[key] for key in places[0]], *(list(place.values()) for place in places)]
    with atomic_write(file) as stream:
        write_workbook(stream, {"Seats": rows})
    roles = source.get("columns", {})
    kept = {key: role for key, role in roles.items() if not key.startswith("capacities:")}
    source = source | {"capacities": file, "columns": kept}
    for sheet in reading["sheets"]:
        if sheet["part"] == "capacities" and sheet["title"] and sheet["file"] == source["left"]:
            # The second role is for a sheet called Seats, whose name also fits the new table's heading.
            source = with_edits(source, {"columns": {sheet["title"]: "ignore", "capacities:B": "capacity"}})
    return {name: value for name, value in source.items() if value != {}}


def write_rules(from_file: list[Constraint], typed: list[Json], file: str) -> None:
    """Writes a file's rules and the page's as one, since `--constraints` takes one file."""
    rules: Json = {"version": constraints.VERSION}
    for kind, entry in [*map(_rule_entry, from_file), *((rule["kind"], rule["entry"]) for rule in typed)]:
        if kind == "version":
            raise InputError("there is no rule 'version'")
        rules.setdefault(kind, []).append(entry)
    with atomic_write(file) as stream:
        stream.write(f"{json.dumps(rules, indent=1)}\n".encode())


def _rule_entry(rule: Constraint) -> tuple[str, Any]:
    """A rule's key and entry in the JSON form of constraints."""
    if isinstance(rule, Force | Forbid):
        return type(rule).__name__.lower(), [str(rule.left), str(rule.right)]
    if isinstance(rule, Together | Apart):
        return type(rule).__name__.lower(), [str(rule.one), str(rule.other)]
    if isinstance(rule, WorstRank):
        agent = None if rule.agent is None else str(rule.agent)
        return "worst_rank", {"rank": rule.rank, "agent": agent, "side": rule.side}
    assert isinstance(rule, Quota)
    limits = {"at_least": rule.at_least, "at_most": rule.at_most, "label": rule.label}
    return "quota", {"place": str(rule.place), "group": list(map(str, rule.group)), **limits}
