"""Whose records a table holds."""

import re
from collections import defaultdict
from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from satmatch.arrays import Ints
from satmatch.errors import warn
from satmatch.formats import limits
from satmatch.formats.names import Roster, folded, tidy
from satmatch.formats.numbers import is_blank
from satmatch.formats.sheets import unguarded
from satmatch.formats.tables.build.keys import LIST_KEYS
from satmatch.formats.tables.build.table import Table
from satmatch.formats.tables.cells.frames import Frame
from satmatch.formats.tables.questions import Remedy

KEEP_LAST = Remedy("if the later one replaces the earlier", {"keep_last": True})
_MAX_NAMED = 10


@dataclass(frozen=True, eq=False)
class Owners:
    table: Table
    roster: Roster
    of_record: Ints  # -1 for a record that is left out
    record: list[int]  # each owner's last

    def cells(self, at: int) -> list[str]:
        """Each owner's cell in a field. In a long table, the one value on all of the owner's rows."""
        column = self.table.frame.columns[at]
        cells = [column[record] for record in self.record]
        if self.table.shape == "long":
            for record, (owner, cell) in enumerate(zip(self.of_record.tolist(), column, strict=True)):
                if owner >= 0 and cell.strip():
                    if cells[owner].strip() and folded(cell) != folded(cells[owner]):
                        cause = f"{self.roster.names[owner]!r} has both {cell!r} and {cells[owner]!r}"
                        self.table.fail(cause, record=record, at=at)
                    cells[owner] = cell
        return cells

    def varies(self, at: int) -> bool:
        """Whether someone's rows differ in this field, which is then about the entry and not its owner."""
        if self.table.shape != "long":
            return False
        cells = zip(self.of_record.tolist(), self.table.frame.columns[at], strict=True)
        pairs = {(owner, folded(cell)) for owner, cell in set(cells) if owner >= 0 and cell.strip()}
        return len(pairs) > len({owner for owner, _ in pairs})

    def fail(self, cause: str, owner: int, at: int | None = None) -> None:
        at = self.table.field("name") if at is None else at
        self.table.fail(cause, record=self.record[owner], at=at)


def clean_name(cell: str) -> str:
    name = tidy(unguarded(cell))
    return re.sub("[ \u00a0]+", " ", name) if "  " in name or not name.isascii() else name


def owners_of(table: Table, label: str) -> Owners:
    frame, start = table.frame, table.keys.get("numbered_from")
    if start is None:
        cells = list(map(clean_name, frame.joined(table.fields("name"))))
    else:
        cells = [str(start + record) for record in range(len(frame))]
    answers = table.fields(*LIST_KEYS, "option", "seats", "takes", "assigned")
    index: dict[str, int] = {}
    names: list[str] = []
    last: list[int] = []
    of_record, replaced, nameless = [-1] * len(frame), [], 0
    for record, name in enumerate(cells):
        if not name:
            if not all(is_blank(frame.columns[at][record]) for at in answers):
                table.fail("there are answers here, but no name", record=record, at=table.field("name"))
            nameless += 1
            continue
        owner = of_record[record] = index.setdefault(folded(name), len(names))
        if owner == len(names):
            names.append(name)
            last.append(record)
        elif table.shape != "long":
            of_record[last[owner]] = -1
            replaced.append(name)
        last[owner] = record
    limits.require_within(len(names), limits.MAX_AGENTS, "agents", frame.sheet.file)
    if replaced and not table.keys.get("keep_last") and (found := repeated_names(frame, cells)):
        cause = f"{found.cause}; if they are different {label}, add a column to name that tells them apart"
        remedies = [KEEP_LAST] * found.are_few
        table.fail(cause + ". Otherwise" * found.are_few, *remedies, record=found.records[1])
    if table.shape == "long":
        warn_of_near_twins(table, names)
    table.note_ignored(len(replaced), "earlier answer", "earlier answers", replaced)
    table.note_ignored(nameless, "row with no name or answer", "rows with no name or answer")
    return Owners(table, Roster(names, label), np.array(of_record, np.int64), last)


def near_twins(keys: Set[str]) -> list[str]:
    """The names that are another name and a stray mark."""
    return sorted(key for key in keys if key.endswith((".", ",")) and key[:-1] in keys)


def warn_of_near_twins(table: Table, names: Sequence[str]) -> None:
    """For names that no other table checks."""
    spellings = {folded(name): name for name in names}
    for key in near_twins(spellings.keys())[:_MAX_NAMED]:
        warn(
            f"{table.frame.sheet.label}: {spellings[key]!r} and {spellings[key[:-1]]!r} are read as two names"
        )


class RepeatedNames(NamedTuple):
    cause: str
    records: list[int]  # those of the first such name
    are_few: bool  # so that keeping the last of each would lose little


def repeated_names(frame: Frame, names: Sequence[str]) -> RepeatedNames | None:
    records = defaultdict(list)
    for record, name in enumerate(names):
        if name.strip():
            records[folded(name)].append(record)
    groups = sorted((group for group in records.values() if len(group) > 1), key=lambda group: group[1])
    if not groups:
        return None
    first, *others = (repr(clean_name(names[group[0]])) for group in groups[: _MAX_NAMED + 1])
    cause = f"{first} is in both {frame.where(groups[0][0])} and {frame.where(groups[0][1])}"
    if others:
        more = f" and {len(groups) - _MAX_NAMED - 1:,} more" * (len(groups) > _MAX_NAMED + 1)
        cause += f", and likewise {', '.join(others)}{more}"
    count = sum(map(len, records.values()))
    return RepeatedNames(cause, groups[0], 3 * len(records) >= 2 * count or count - len(records) == 1)
