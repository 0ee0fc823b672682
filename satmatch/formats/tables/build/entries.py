"""The entries of a table's lists, whatever its shape."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from satmatch.arrays import Bools
from satmatch.errors import suggestion
from satmatch.formats.names import Roster, folded
from satmatch.formats.numbers import is_blank, unclear_cause, unclear_mark
from satmatch.formats.sheets import unguarded
from satmatch.formats.tables.build.keys import as_list
from satmatch.formats.tables.build.owners import Owners, clean_name, warn_of_near_twins
from satmatch.formats.tables.build.repeats import last_of_each_pair
from satmatch.formats.tables.build.strangers import Stranger, skip_or_report
from satmatch.formats.tables.build.table import Table
from satmatch.formats.tables.cells.names_in_cells import names_in, positions_in_ranking, split_at
from satmatch.formats.tables.cells.values import NOT_A_NUMBER, REFUSED, Entries, Floats, Legend, numbers_of
from satmatch.formats.tables.questions import Remedy

_BLANK, _UNKNOWN = -1, -2
_NAMING_KEYS = ("choices", "ranking", "ticks", "option")
_NAMES_IN_A_CELL = 2**20  # at most


@dataclass(frozen=True, eq=False)
class Answers:
    """A table's lists."""

    owners: Owners
    entries: Entries  # the lower value is the better
    refused: Entries  # those marked "not this one", which `unlisted` does not add

    @property
    def has_lists(self) -> bool:
        return self.owners.table.shape != "names"


class _Lookup(dict[str, int]):
    """The option that each cell names."""

    def __init__(self, table: Table, roster: Roster) -> None:
        self.roster, self.legend, self.aliases = roster, table.frame.legend, _aliases(table)

    def __missing__(self, cell: str) -> int:
        name = self.aliases.get(folded(cell), cell) if self.aliases else cell
        index = self.roster.get(unguarded(name)) if name.strip() else None
        if index is None:
            index = _BLANK if is_blank(cell) or self.legend.refuses(cell) else _UNKNOWN
        self[cell] = index
        return index


def _aliases(table: Table) -> dict[str, str]:
    return {folded(label): name for label, name in table.keys.get("aliases", {}).items()}


def answers_of(owners: Owners, options: Roster) -> Answers:
    table, entries = owners.table, entries_of(owners, options)
    if options is owners.roster:
        own = entries.owner == entries.option
        counted = own & np.isfinite(entries.value) & (entries.value != 0) if table.shape == "grid" else own
        table.note_ignored(int(counted.sum()), "choice of oneself", "choices of oneself")
        entries = entries.only(~own)
    codes = [each for each in as_list(table.keys.get("unacceptable")) if not isinstance(each, str)]
    refused = np.isin(entries.value, [REFUSED, *(codes if table.fields("ranks", "scores") else ())])
    kept = entries.only(~refused) if refused.any() else entries
    return Answers(
        owners, replace(kept, value=-kept.value) if "scores" in table.keys else kept, entries.only(refused)
    )


def named_options(table: Table) -> list[str]:
    """The options of a table whose other side is named nowhere else, each as it is first spelt."""
    frame, aliases = table.frame, _aliases(table)
    fields = table.fields(*_NAMING_KEYS, "assigned")
    records = zip(*(frame.columns[at] for at in fields), strict=True)
    distinct = dict.fromkeys(each for cells in records for each in zip(fields, cells, strict=True))
    parts = [part for at, cell in distinct for part in split_at(cell, table.separators.get(at, ";"))]
    headings = list(_grid_options(table).values()) if table.shape == "grid" else []
    names: dict[str, str] = {}
    for cell in (*headings, *(part for part in parts if not frame.legend.refuses(part))):
        if not is_blank(cell):
            name = clean_name(aliases.get(folded(cell), cell))
            names.setdefault(folded(name), name)
    warn_of_near_twins(table, list(names.values()))
    return list(names.values())


def entries_of(owners: Owners, options: Roster) -> Entries:
    """With the numbers as they are in the cells."""
    table = owners.table
    if table.shape == "grid":
        return _grid_entries(owners, options)
    named = names_by_record(owners, options, table.fields(*_NAMING_KEYS))
    position, order = np.divmod(named.value, _NAMES_IN_A_CELL)
    if order.any() and "ticks" not in table.keys:
        table.remark(
            f"several names in one cell are {'ranked in their order' if 'ranking' in table.keys else 'tied'}"
        )
    record, owner = named.owner, owners.of_record[named.owner]
    if table.shape != "long":
        value = named.value if "ranking" in table.keys else position * ("ticks" not in table.keys)
        return Entries(owner, named.option, value)
    numbers = table.fields("ranks", "scores")  # with none, the first row is best
    value = (
        checked_numbers(table, numbers, owners.of_record >= 0)[record, 0] if numbers else record.astype(float)
    )
    rated = ~np.isnan(value)
    table.note_ignored(int((~rated).sum()), "row with no number", "rows with no number")
    return last_of_each_pair(owners, options, Entries(owner, named.option, value).only(rated), record[rated])


def names_by_record(owners: Owners, options: Roster, fields: Sequence[int]) -> Entries:
    """Each name in these fields, by record. Its value orders it by field, and then within its cell."""
    table, frame, lookup = owners.table, owners.table.frame, _Lookup(owners.table, options)
    codes = np.empty((len(frame), len(fields)), np.int32)
    for position, at in enumerate(fields):
        codes[:, position] = np.fromiter(map(lookup.__getitem__, frame.columns[at]), np.int32, len(frame))
    codes[owners.of_record < 0] = _BLANK
    several: list[int] = []  # a record, an option and a value for each name
    strangers = []
    for record, position in np.argwhere(codes == _UNKNOWN).tolist():
        at = fields[position]
        cell, separator = frame.columns[at][record], table.separators.get(at)
        parts = split_at(cell, separator or ";")
        if not separator and _UNKNOWN in map(lookup.__getitem__, parts):
            parts = names_in(cell, lambda part: lookup[part] >= 0)
        for order, part in zip(positions_in_ranking(cell, parts), parts, strict=True):
            if (option := lookup[part]) >= 0:
                several += record, option, position * _NAMES_IN_A_CELL + order
            elif option == _UNKNOWN:
                strangers.append(Stranger(part.strip(), record, at))
    records, positions = np.nonzero(codes >= 0)
    lone = np.column_stack([records, codes[records, positions], positions * _NAMES_IN_A_CELL])
    records, named, values = np.concatenate([lone, np.array(several, np.int64).reshape(-1, 3)]).T
    if strangers:
        keeps_some = np.isin(owners.of_record[[each.record for each in strangers]], owners.of_record[records])
        skip_or_report(table, strangers, options, bool(keeps_some.all()) and len(strangers) <= len(records))
    return Entries(records, named, values.astype(np.float64))


def checked_numbers(
    table: Table, fields: Sequence[int], wanted: Bools, legend: Legend | None = None
) -> Floats:
    """A row for each record and a column for each field: NaN where blank or faulty, or not `wanted`."""
    frame, is_list = table.frame, legend is None
    columns, legend = [frame.columns[at] for at in fields], frame.legend if legend is None else legend
    values = numbers_of(columns, len(frame), legend)
    values[~wanted] = np.nan
    faulty = np.argwhere(values == NOT_A_NUMBER)
    first_places = {
        columns[position][record].strip(): (record, position) for record, position in faulty[::-1].tolist()
    }
    for cell, (record, position) in sorted(first_places.items(), key=lambda item: item[1]):
        is_code = is_list and len(cell) <= 30 and not any(map(str.isdigit, cell))
        remedies = [Remedy("if it means not this one", {"unacceptable": [cell]})] * is_code
        expected = "a word of the scale" if legend.scale else "a number"
        cause = (
            f"expected {expected} or an empty cell, not {cell[:80]!r}{suggestion(cell[:80], legend.scale)}"
        )
        table.fail(cause, *remedies, record=record, at=fields[position])
    values[tuple(faulty.T)] = np.nan
    has_commas = any("," in cell for cell in legend)  # which has seen every cell
    if has_commas and (unclear := unclear_mark(dict.fromkeys(chain(*columns)))) is not None:
        at = next(at for at in fields if unclear in frame.columns[at])
        table.fail(unclear_cause(unclear), record=frame.columns[at].index(unclear), at=at)
    return values


def _grid_options(table: Table) -> dict[int, str]:
    """By field: the option in a form's heading, or else the heading. With no header, they count from 1."""
    frame, aliases, fields = table.frame, _aliases(table), table.fields("ranks", "scores")
    if not frame.has_header:
        return {at: str(count) for count, at in enumerate(fields, 1)}
    return {
        at: frame.headings[at] if folded(frame.headings[at]) in aliases else frame.label(at) for at in fields
    }


def _grid_entries(owners: Owners, options: Roster) -> Entries:
    table, lookup, names = owners.table, _Lookup(owners.table, options), _grid_options(owners.table)
    header = -1 if table.frame.has_header else 0
    strangers = [Stranger(name, header, at) for at, name in names.items() if lookup[name] == _UNKNOWN]
    fields = [at for at, name in names.items() if lookup[name] >= 0]
    if strangers:
        skip_or_report(table, strangers, options, loses_little=len(strangers) <= len(fields))
    nameless = [table.frame.letter(at) for at, name in names.items() if lookup[name] == _BLANK]
    table.note_ignored(len(nameless), "column that names no option", "columns that name no option", nameless)
    values = checked_numbers(table, fields, owners.of_record >= 0)
    record, column = np.nonzero(~np.isnan(values))
    option = np.array([lookup[names[at]] for at in fields], np.int32)
    return Entries(owners.of_record[record], option[column], values[record, column])
