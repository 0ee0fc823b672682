"""The people or the places, with the columns of every table that is about them."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from satmatch.arrays import Ints
from satmatch.errors import InputError
from satmatch.formats.dates import iso_dates
from satmatch.formats.names import Roster, folded
from satmatch.formats.numbers import is_blank, unclear_mark, whole, without_thousands_marks
from satmatch.formats.tables.build.keys import Keys
from satmatch.formats.tables.build.owners import Owners
from satmatch.formats.tables.build.strangers import Stranger, skip_or_report
from satmatch.formats.tables.build.table import UNLIMITED
from satmatch.model.columns import Column, Columns

NO_LIMIT = -1
_THOUSANDS = re.compile(r"\d[^\w\n]\d{3}")
_DECIMAL_COMMA = re.compile(r"\d,\d")


class LinedUp(NamedTuple):
    owners: Owners
    owner: Ints  # the table's owner for each agent, or -1

    def cells(self, at: int) -> list[str]:
        cells = [*self.owners.cells(at), ""]
        return list(map(cells.__getitem__, self.owner.tolist()))

    def fail(self, cause: str, agent: int, at: int) -> None:
        self.owners.fail(cause, int(self.owner[agent]), at)

    def columns(self) -> Iterator[Column]:
        table = self.owners.table
        numbers = set(table.fields("ranks", "scores"))
        for at, heading in enumerate(table.frame.headings):
            if heading and at not in numbers and not self.owners.varies(at):
                yield _typed(heading, self.cells(at), table.separators.get(at))


class Side:
    """`keys` are those of the side's own section. The first table is its own, and later ones add to it."""

    def __init__(self, roster: Roster, keys: Keys, *tables: Owners | None) -> None:
        self.roster, self.keys = roster, keys
        self.tables = [LinedUp(table, _owners_by_agent(table, roster)) for table in tables if table]

    def __len__(self) -> int:
        return len(self.roster)

    def column(self, key: str) -> tuple[LinedUp, int] | None:
        """The table and the field that a key names."""
        for table in reversed(self.tables):
            if (at := table.owners.table.field(key)) is not None:
                return table, at
        return None

    def counts(self, key: str, what: str, default: int, blank: int | None) -> Ints:
        """The key's number, or its column's, with `NO_LIMIT` for "unlimited". An empty cell is `blank`."""
        if (found := self.column(key)) is None:
            sections = [self.keys, *(table.owners.table.keys for table in self.tables)]
            given = next((keys[key] for keys in reversed(sections) if key in keys), default)
            if isinstance(given, str):  # any other text names a missing column, which is reported
                given = NO_LIMIT if folded(given) == UNLIMITED else default
            return np.full(len(self), given)
        table, at = found
        counts = np.full(len(self), default)
        for agent, cell in enumerate(table.cells(at)):
            try:
                if table.owner[agent] < 0:
                    table.owners.table.fail(f"no {what} is given for {self.roster.names[agent]!r}")
                elif blank is not None and is_blank(cell):
                    counts[agent] = blank
                else:
                    counts[agent] = NO_LIMIT if folded(cell) == UNLIMITED else whole(cell, f"a {what}")
            except InputError as error:
                table.fail(error.cause, agent, at)
        return counts

    def columns(self) -> Columns:
        """Every column that is about the agents, and so none of a grid's."""
        return Columns(column for table in reversed(self.tables) for column in table.columns())


def _owners_by_agent(owners: Owners, agents: Roster) -> Ints:
    if owners.roster is agents:
        return np.arange(len(agents))
    found, strangers = np.full(len(agents), -1), []
    for owner, name in enumerate(owners.roster.names):
        if (agent := agents.get(name)) is not None:
            found[agent] = owner
        else:
            strangers.append(Stranger(name, owners.record[owner], owners.table.field("name")))
    if strangers:
        skip_or_report(owners.table, strangers, agents, loses_little=2 * len(strangers) <= len(owners.roster))
    return found


def _typed(heading: str, cells: Sequence[str], separator: str | None) -> Column:
    """A comma in a number is a decimal mark, unless it separates values or could mark thousands."""
    text = "\n".join(cells)
    if separator != "," and _THOUSANDS.search(text):
        cells = list(map(without_thousands_marks, cells))
    has_comma = separator != "," and bool(_DECIMAL_COMMA.search(text))
    decimal_comma = has_comma and unclear_mark(set(cells)) is None
    return Column.of(heading, iso_dates(cells) or cells, f";{separator or ''}", decimal_comma)
