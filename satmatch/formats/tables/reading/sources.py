"""Finding the table for each part of a market, and the plan's keys that open it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from satmatch.formats.numbers import number
from satmatch.formats.sheets import Sheet
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.reshaping import MARKS, unstacked
from satmatch.formats.tables.cells.splitting import split_off_places
from satmatch.formats.tables.reading.addressing import give_roles
from satmatch.formats.tables.reading.views import GLANCE, Context, NumberedView, View
from satmatch.formats.tables.reading.workbook import sheets_by_part
from satmatch.model.spelling import folded

_SPLIT_REMARKS = {
    "colon": "a colon follows each name",
    "arrow": "an arrow follows each name",
    "first-space": "a space follows each name",
    "spaces": "spaces separate the columns",
    "gaps": "spaces separate the columns",
}


def views_of(context: Context) -> tuple[dict[str, View], list[Sheet]]:
    """The view for each part, and a lone workbook's spare sheets."""
    sheets, spare = sheets_by_part(context)
    views = {
        part: _view(sheet, part, [sheets[other] for other in sheets if other != part], context)
        for part, sheet in sheets.items()
    }
    _split_left(views, context)
    give_roles(list(views.values()), context)
    return views, spare


def _view(sheet: Sheet, part: str, others: Sequence[Sheet], context: Context) -> View:
    split = _line_split(sheet, others if part != "left" else [])
    view = View.opened(sheet, part, context, **({"split": split} if split else {}))
    if split:
        view.remark(_SPLIT_REMARKS[split])
    if part in ("right", "capacities") and unstacked(view):
        view = View.opened(sheet, part, context, **view.opening, blocks=True)
        view.remark("a row holds several places, each in a block of columns")
    said = view.said if part in ("left", "right") else {"names"}
    if "no-names" in said or (not said & {"names", "columns", "header"} and _lacks_names(view)):
        view = _numbered(view)
        view.remark(f"the rows have no names, and are numbered from {view.opening['numbered_from']}")
    return view


def _split_left(views: dict[str, View], context: Context) -> None:
    """Moves capacities out of the people's sheet. Those that are given some other way come first."""
    left = views["left"]
    is_plain = not left.is_numbered and not left.said & {"columns", "long", "no-header"}
    if not is_plain or not (both := split_off_places(left)):
        return
    views["left"] = View.opened(left.source, "left", context, **left.opening, table=1)
    if context.request.capacities is not None or "capacities" in views:
        context.notes.ignore(left.sheet.label, 1, "table of capacities", "tables of capacities")
        return
    part = "capacities" if "right" in views else "right"
    views[part] = View.opened(left.source, part, context, **left.opening, table=2)
    left.remark(both.remark)


def _line_split(sheet: Sheet, others: Iterable[Sheet]) -> str | None:
    """How to split the lines, where spaces or a mark such as a colon separate columns."""
    lines = [row[0].strip() for row in sheet.rows[:GLANCE] if not row[0].startswith("#")]
    if len(sheet.rows[0]) > 1:
        return next((how for how, mark in MARKS.items() if _follows_names(mark, sheet, lines)), None)
    if 2 * sum(len(line.split()) > 1 for line in lines) > len(lines) and not _named_in(others, lines):
        return "gaps" if _is_aligned(lines) else "spaces"
    return None


def _follows_names(mark: str, sheet: Sheet, firsts: Sequence[str]) -> bool:
    """As in `Ana: North, South`, where what follows the mark is in other rows' lists but not its own."""
    rows = [row for row in sheet.rows[:GLANCE] if mark in row[0].strip()]
    if 5 * len(rows) < 4 * len(firsts):
        return False
    names, tails = ([folded(row[0].strip().partition(mark)[part]) for row in rows] for part in (0, 2))
    lists = [set(map(folded, row[1:])) for row in rows]
    if len(set(names)) < len(names) or any(
        tail and tail in own for tail, own in zip(tails, lists, strict=True)
    ):
        return False
    distinct = set(tails) - {""}
    return 2 * len(distinct & set().union(*lists)) >= len(distinct) > 0


def _named_in(others: Iterable[Sheet], lines: Sequence[str]) -> bool:
    """Whether whole lines occur in another table, which makes them names with spaces in them."""
    text = " ".join(folded(cell) for sheet in others for row in sheet.rows[: 10 * GLANCE] for cell in row)
    return any(folded(line) in text for line in lines if len(line.split()) > 1)


def _is_aligned(lines: Sequence[str]) -> bool:
    """Whether wide gaps separate every line's columns, so that a single space is part of a name."""
    cells = [re.split(r"\s{2,}", line) for line in lines]
    starts = [[found.start() for found in re.finditer(r"(?<=\s\s)\S", line)] for line in lines]
    longest = max(starts, key=len)
    return all(len(row) > 1 for row in cells) and all(own == longest[: len(own)] for own in starts)


def _lacks_names(view: View) -> bool:
    """Whether every row orders the same words, and two rows begin alike, so that the first is no name."""
    rows = [list(filter(None, map(folded, view.record(at)))) for at in range(min(len(view.records), GLANCE))]
    are_orders = all(len(row) == len(set(row)) > 1 and set(row) == set(rows[0]) for row in rows)
    return are_orders and len({row[0] for row in rows}) < len(rows) and not any(view.numeric)


def _numbered(view: View) -> View:
    said, first, transposed = view.said, view.first_record, "columns" in view.said
    if "long" in said:
        raise view.error("a table with no names must have a row or a column for each list")
    over_numbers = all(view.numeric) and all(number(cell) is None for cell in first)
    looks_headed = not transposed and (headings.is_header(first) or over_numbers)
    has_header = "header" in said or (looks_headed and "no-header" not in said)
    lists_rows = "choices" in said and view.context.request.right is not None
    start = 0 if lists_rows and any("0" in view.keys(at) for at in range(view.width)) else 1
    numbered = NumberedView.opened(view.source, view.part, view.context, **view.opening, numbered_from=start)
    numbered = numbered.variant(transposed=transposed, has_header=has_header)
    return replace(numbered, fields=[numbered.fields[0], *numbered.fields])
