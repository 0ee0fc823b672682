"""One section of a plan beside its cells: the table is found, and then the columns that its keys name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from satmatch.errors import InputError, KeyFault, suggestion
from satmatch.formats.names import folded
from satmatch.formats.numbers import UNCALCULATED
from satmatch.formats.sheets import Sheet, cell_text, column_index
from satmatch.formats.tables.build.keys import COLUMN, COLUMNS, COUNT, LIST_KEYS, TABLE_KEYS, Keys, as_list
from satmatch.formats.tables.cells.frames import Frame
from satmatch.formats.tables.cells.opening import opened
from satmatch.formats.tables.cells.trimming import spam_rows
from satmatch.formats.tables.cells.values import Legend
from satmatch.formats.tables.notes import Notes
from satmatch.formats.tables.questions import Remedy

UNLIMITED = "unlimited"
_COLUMNS = re.compile(r"(columns? )?([a-z]{1,3})(-)?([a-z]{1,3})?")
_ROWS = re.compile(r"(rows? )(\d{1,9})(-)?(\d{1,9})?")


@dataclass(eq=False)
class Table:
    section: str
    keys: Keys  # the section's, and the plan's top-level ones
    frame: Frame
    notes: Notes
    found: dict[str, list[int]] = field(default_factory=dict)  # the fields that each key names
    separators: dict[int, str] = field(default_factory=dict)  # by field

    def fields(self, *keys: str) -> list[int]:
        return [at for key in keys for at in self.found.get(key, ())]

    def field(self, key: str) -> int | None:
        return next(iter(self.fields(key)), None)

    @property
    def shape(self) -> str:
        return shape_of(self.keys)

    @property
    def is_usable(self) -> bool:
        """False if a fault would make nonsense of every cell."""
        has_names = "numbered_from" in self.keys or self.fields("name")
        return bool(has_names) and all(
            self.fields(key) for key in ("option", "listed_as") if key in self.keys
        )

    def fail(self, cause: str, *remedies: Remedy, record: int | None = None, at: int | None = None) -> None:
        self.notes.report(self.frame.error(cause, record, at), *remedies)

    def fail_at_key(self, cause: str, *keys: str | int) -> None:
        self.notes.report(KeyFault(cause, [self.section, *keys]))

    def note_ignored(self, count: int, one: str, many: str, examples: Sequence[str] = ()) -> None:
        self.notes.ignore(self.frame.sheet.label, count, one, many, examples)

    def remark(self, text: str) -> None:
        self.notes.remarks.append(f"{self.frame.sheet.label}: {text}")


def shape_of(keys: Keys) -> str:
    """How a section holds its lists: long, grid or choices; or names, if it holds none."""
    if "option" in keys:
        return "long"
    if keys.keys() & {"ranks", "scores"}:
        return "grid"
    return "choices" if keys.keys() & LIST_KEYS else "names"


def open_table(section: str, keys: Keys, sheet: Sheet, notes: Notes) -> Table:
    naming = {
        key: keys[key]
        for key, kind in TABLE_KEYS[section].items()
        if key in keys and kind in (COLUMN, COLUMNS, COUNT) and not _is_number(kind is COUNT, keys[key])
    }
    headings = {folded(text) for given in naming.values() for text in as_list(given)}
    is_headed = keys.get("header", True) and not keys.get("transposed")
    legend = Legend(as_list(keys.get("scale")), list(map(cell_text, as_list(keys.get("unacceptable")))))
    table = Table(section, keys, opened(sheet, keys, legend, headings if is_headed else set()), notes)
    if sheet.guess:
        table.remark(sheet.guess)
    if keys.get("transposed"):
        table.frame = _by_columns(table)
        naming = naming if "numbered_from" in keys else {"name": "row 1", **naming}
    elif not is_headed:
        table.frame = table.frame.variant(has_header=False)
    for key, given in naming.items():
        table.found[key] = _fields(table, key, given)
        takes_several = TABLE_KEYS[section][key] is COLUMNS and not (key in LIST_KEYS and "option" in keys)
        if len(table.found[key]) > 1 and not takes_several:
            table.fail_at_key(f"{key} takes one column here, not {len(table.found[key])}", key)
    for column, separator in keys.get("separators", {}).items():
        table.separators |= dict.fromkeys(_fields(table, "separators", column), separator)
    if not len(table.frame) and section == "people":
        table.fail("the table has no rows under its headings")
    _check_combination(table)
    _check_formulas(table)
    _note_rows_outside(table)
    return table


def _is_number(may_be: bool, value: object) -> bool:
    return may_be and (isinstance(value, int) or folded(str(value)) == UNLIMITED)


def _by_columns(table: Table) -> Frame:
    """Each column is a record, but for those to skip. `header` may name the one that labels the rows."""
    frame, header = table.frame, table.keys.get("header", True)
    first = _fields(table, "header", header) if isinstance(header, str) else []
    left_out = {*first, *_fields(table, "skip", table.keys.get("skip"))}
    kept = [frame.fields[at] for at in (*first, *(at for at in range(frame.width) if at not in left_out))]
    if not kept:
        raise frame.error("the plan skips every column")
    return replace(frame, fields=kept).variant(transposed=True, has_header=bool(header))


def _fields(table: Table, key: str, given: str | list[str] | None) -> list[int]:
    found = []
    for position, text in enumerate(as_list(given)):
        try:
            found += _named(table.frame, text)
        except InputError as error:
            table.fail_at_key(error.cause, key, *([position] if isinstance(given, list) else []))
    return list(dict.fromkeys(found))


def _named(frame: Frame, text: str) -> list[int]:
    """A heading, a form's question, or a position such as `column C`, `columns C-F` or `columns C-`."""
    headed = frame.fields_by_heading.get(folded(text), [])
    if len(headed) > 1:
        ways = " or ".join(f'"column {frame.letter(at)}"' for at in headed[:2])
        raise InputError(f"{frame.sheet.label} has {len(headed)} columns headed {text!r}: write {ways}")
    if found := headed or frame.answering(folded(text)) or _by_position(frame, folded(text)):
        return found
    if not frame.has_header or frame.transposed:
        example = "row 2" if frame.transposed else "column B"
        raise InputError(
            f'{frame.sheet.label} has no {text!r}: give a position within it, such as "{example}"'
        )
    known = [*filter(None, frame.headings), *(each.question for each in frame.asked if each)]
    advice = suggestion(text, known) or f"; it has {', '.join(repr(each[:40]) for each in known[:12])}"
    raise InputError(f"{frame.sheet.label} has no column {text!r}{advice}")


def _by_position(frame: Frame, text: str) -> list[int]:
    """Rows count from the top of the table. Where there are headings, a bare letter may be a missing one."""
    found = (_ROWS if frame.transposed else _COLUMNS).fullmatch(text)
    if found is None or (frame.has_header and not found[1]):
        return []
    number = int if frame.transposed else column_index
    positions = range(1, frame.width + 1) if frame.transposed else frame.fields
    first = number(found[2])
    last = number(found[4]) if found[4] else positions[-1] if found[3] else first
    return [at for at, position in enumerate(positions) if first <= position <= last]


def _check_combination(table: Table) -> None:
    keys = table.keys
    lists = [key for key in LIST_KEYS if key in keys]
    if len(lists) > 1 or ("option" in keys and set(lists) - {"ranks", "scores"}):
        other = lists[1] if len(lists) > 1 else "option"
        table.fail_at_key(f"{lists[0]} and {other} both give the lists: keep one", lists[-1])
    if "name" not in keys and "numbered_from" not in keys and not keys.get("transposed"):
        table.fail_at_key(f"[{table.section}] needs name, the column of names; or else numbered_from = 1")
    if "name" in keys and "numbered_from" in keys:
        table.fail_at_key("name and numbered_from both give the names: keep one", "numbered_from")
    if ("master" in keys) != ("master_as" in keys):
        table.fail_at_key('master, a column, goes with master_as = "ranks" or "scores"')
    if not keys.get("transposed") and ("skip" in keys or isinstance(keys.get("header"), str)):
        table.fail_at_key("skip, and a column as the header, go with transposed = true")


def _check_formulas(table: Table) -> None:
    if table.frame.sheet.title is None:
        return
    for key, fields in table.found.items():
        for at in [at for at in fields if UNCALCULATED in table.frame.columns[at]][:1]:
            cause = (
                "this formula was never calculated: open the workbook in a spreadsheet program and save it"
            )
            if key in ("seats", "takes") and table.notes.advice == "flags" and table.section != "lecturers":
                flag = "--left-capacities" if key == "takes" else "--capacities"
                cause += f", or give the numbers in a table of their own, by {flag}"
            raise table.frame.error(cause, table.frame.columns[at].index(UNCALCULATED), at)


def _note_rows_outside(table: Table) -> None:
    """Each is shown by its name, if it has one."""
    frame, rows = table.frame, table.frame.sheet.rows
    own = frame.fields if frame.transposed else frame.records
    names = [] if frame.transposed else [frame.fields[at] for at in table.fields("name")]
    outside = sorted(set(range(len(rows))).difference(own))
    labels = {
        at: " ".join(rows[at][name] for name in names).strip() or next(filter(str.strip, rows[at])).strip()
        for at in outside
    }
    spam = [labels.pop(at) for at in spam_rows(rows, own[0], outside)]
    table.notes.ignore(
        frame.sheet.label, len(spam), "row marked as spam", "rows marked as spam", spam, len(spam)
    )
    table.note_ignored(len(labels), "row outside the table", "rows outside the table", list(labels.values()))
