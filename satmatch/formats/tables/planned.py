"""The instance that a plan's table sections describe. Flags reach the same builder, as a proposed plan."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from satmatch.errors import InputError, KeyFault, ManyErrors, counted, warn
from satmatch.formats.decoding import STANDARD_INPUT, assuming_charset, reading
from satmatch.formats.names import Roster
from satmatch.formats.sheets import Sheet, file_of
from satmatch.formats.tables.build.keys import TABLE_KEYS, Keys, as_list, valid_keys
from satmatch.formats.tables.build.market import BuiltMarket
from satmatch.formats.tables.build.owners import owners_of
from satmatch.formats.tables.build.table import Table, open_table, shape_of
from satmatch.formats.tables.cells.loading import Loader
from satmatch.formats.tables.notes import Notes
from satmatch.formats.tables.questions import Remedy
from satmatch.model.columns import Column, Columns

__all__ = ["TABLE_KEYS", "BadTables", "BuiltTables", "build_tables", "files_in"]

BuiltTables = BuiltMarket

_OWNERS = {"places": "places", "capacities": "places", "lecturers": "lecturers"}  # the others are of people
_NOT_FOR_ROOMMATES = ("places", "capacities", "lecturers", "left_capacities", "takes", "couple")


class BadTables(ManyErrors):
    """`people` and `places` have the headings of the tables that could be opened, but no cells."""

    people: Columns | None = None
    places: Columns | None = None


def build_tables(plan: Keys, folder: Path, frames: Mapping[str, Any] | None = None) -> BuiltTables:
    """`frames` stand in for the files of some sections. Raises BadTables, and warns of what was ignored."""
    builder = Builder(plan, Notes("keys"), folder, frames or {})
    if (built := builder.built()) is None:
        error = BadTables(builder.notes.errors)
        error.people, error.places = builder.headings("people"), builder.headings("places")
        raise error
    if count := plan.get("open_questions"):
        warn(
            f"the plan has {counted(count, 'open question')}: settle what it asks, then remove open_questions"
        )
    builder.notes.warn_of_ignored()
    return built


def files_in(plan: Keys, folder: Path) -> list[Path]:
    """The files that the table sections name."""
    sections = valid_keys(plan, Notes()).values()
    paths = (Path(file_of(str(folder / keys["file"]))) for keys in sections if "file" in keys)
    return list(dict.fromkeys(paths))


class Builder:
    """Opens every table, then reads every cell, and assembles an instance only if `notes` has no errors."""

    def __init__(self, plan: Keys, notes: Notes, folder: Path, standing_in: Mapping[str, Any]) -> None:
        self.notes, self.folder, self.loader = notes, folder, Loader()
        self.seed = plan["seed"] if type(plan.get("seed")) is int else 0
        self.sections = valid_keys(plan, notes)
        top = self.sections.pop("")
        self.tables: dict[str, Table | None] = {}
        for name in {"people": 0, **self.sections, **standing_in}:
            keys = self.sections.setdefault(name, {})
            if name == "places" and name not in standing_in and _has_only_numbers(keys, plan.get(name)):
                continue
            self.tables[name] = None
            unacceptable = [*as_list(keys.get("unacceptable")), *as_list(top.get("unacceptable"))]
            merged = {**top, **keys, "unacceptable": unacceptable}
            try:
                with assuming_charset(top.get("charset")):
                    sheet = self._sheet(name, keys, standing_in.get(name))
                self.tables[name] = open_table(name, merged, sheet, notes)
            except InputError as error:
                is_located = error.file or isinstance(error, KeyFault)
                notes.report(error if is_located else KeyFault(error.cause, [name]))

    def _sheet(self, name: str, keys: Keys, source: Any) -> Sheet:
        if source is None and "file" not in keys:
            raise KeyFault(f"[{name}] needs file, the path of its table", [name])
        if source is None:
            source = STANDARD_INPUT if keys["file"] == STANDARD_INPUT else self.folder / keys["file"]
        sheets = self.loader.sheets(source, name)
        titles = Roster((sheet.title for sheet in sheets), "sheets that hold something")
        if "sheet" in keys and sheets[0].title is not None:
            if (index := titles.get(keys["sheet"])) is None:
                raise KeyFault(titles.unknown(keys["sheet"]), [name, "sheet"])
            return sheets[index]
        if len(sheets) > 1:
            raise KeyFault(
                f"[{name}] needs sheet, one of {', '.join(map(repr, titles.names))}", [name, "file"]
            )
        return sheets[0]

    def headings(self, section: str) -> Columns | None:
        if (table := self.tables.get(section)) is None:
            return None
        return Columns(Column.of(heading, ()) for heading in table.frame.headings if heading)

    def built(self) -> BuiltMarket | None:
        tables = {name: table for name, table in self.tables.items() if table and table.is_usable}
        if len(tables) < len(self.tables):
            return None
        try:
            of_places = self._of_places()
            owners = {name: owners_of(table, _OWNERS.get(name, "people")) for name, table in tables.items()}
            built = BuiltMarket(owners, of_places, self.seed)
            if self.notes.errors:
                return None
            with reading(tables["people"].frame.sheet.file):
                built.assemble()
        except InputError as error:
            self.notes.report(error)
            return None
        if built.has_lists and not tables["people"].fields("assigned"):
            _judge(built, tables["people"])
        built.statement.extend(dict.fromkeys(self.notes.remarks))
        return None if self.notes.errors else built

    def _of_places(self) -> Keys | None:
        """None for roommates, which people with no lists and no places are too."""
        people = self.sections["people"]
        given = [key for key in _NOT_FOR_ROOMMATES if key in self.sections or key in people]
        if not people.get("roommates", shape_of(people) == "names" and not given):
            return self.sections.get("places", {})
        if given:
            raise KeyFault(f"roommates rank each other, so they have no {given[0]}", ["people", "roommates"])
        return None


def _has_only_numbers(keys: Keys, given: Any) -> bool:
    """Whether [places] needs no table, since it only gives every place in the lists the same numbers."""
    are_numbers = all(
        key in ("seats", "minimum") and (type(value) is int or value == "unlimited")
        for key, value in keys.items()
    )
    return are_numbers and keys == given


def _judge(built: BuiltMarket, people: Table) -> None:
    """Reports it if nobody could be matched, and warns of places that are wanted but take no one."""
    instance = built.instance
    count, given = len(instance.left), instance.given
    if count and not instance.table.pair_count:
        if not given.lengths[:count].any():
            cause, when = "every list is empty", "if everyone accepts anything"
            sides = "left" if given.lengths.any() else "both"
        else:
            cause, when = "no two list each other", "if those not listed are acceptable"
            sides = "right" if instance.is_two_sided else "both"
        people.fail(f"{cause}, so nobody could be matched", Remedy(when, {"unlisted": sides}))
    elif instance.is_two_sided and people.keys.get("unlisted") in (None, "left"):
        applicants = np.bincount(given.partner[: given.offsets[count]], minlength=given.agent_count)
        if closed := np.flatnonzero((applicants > 0) & (given.lengths == 0)).tolist():
            advice = "give --unlisted right" if people.notes.advice == "flags" else 'write unlisted = "right"'
            warn(
                f"{counted(len(closed), 'place')} with applicants, such as {instance.names[closed[0]]!r}, "
                f"listed none and will take no one; {advice} to let them"
            )
