"""Which rows of a sheet are the table: not its title, comments, repeated headers or footer."""

import re
from collections.abc import Sequence, Set

from satmatch.formats.names import folded
from satmatch.formats.numbers import number
from satmatch.formats.sheets import Sheet
from satmatch.formats.tables.cells import headings

_MAX_TITLE_ROWS = 10
_SAMPLE = 20
_GLANCE = 200  # rows
_TOTALS = ("total", "totals", "sum", "grand total", "average", "avg", "mean", "median", "count", "demand")
_COMMENT = re.compile(r"\s*(?:#+|//)(?!\s*\d+\s*$|N/A|[A-Z/0]+[!?])")  # not an id, or a spreadsheet's error
_ASIDE = re.compile(r"\s*(?:(?:;+|%+|--+) +\w|e\.g\. |example: )", re.IGNORECASE)
_RULE = re.compile(r"\s*:?(?:-{3,}|={3,}):?\s*")
# Qualtrics's types of response that are no answers, as labels and as numbers.
_TRIALS = frozenset(
    {"survey preview", "survey test", "survey preview spam", "offline survey preview", "1", "2", "9", "17"}
)
_SPAM = frozenset({"spam", "imported spam", "8", "12"})


def table_rows(sheet: Sheet, known_headings: Set[str] = frozenset()) -> tuple[Sheet, list[int]]:
    """The sheet, with a header of two rows joined into one, and the rows of its table."""
    rows, kept = sheet.rows, _without_comments(sheet.rows)
    kept = [at for at in kept if rows[at][0][:1].isdigit() or not _is_aside(rows[at])] or kept
    top = _top(sheet.only(kept[:_GLANCE]))
    found, records = _with_one_header(sheet, _without_qualtrics_headers(rows, kept[top:]))

    def known_in(row: list[str]) -> int:
        questions = [each.question for each in headings.form_headings(row) if each]
        return len(known_headings & set(map(folded, (*row, *questions))))

    if (count := known_in(found.rows[records[0]])) < len(known_headings):
        best = max(range(min(len(rows), _GLANCE)), key=lambda at: known_in(rows[at]))
        if known_in(rows[best]) > count:
            found, records = sheet, [best, *(at for at in kept if at > best and not _is_json(rows[at]))]
    header = found.rows[records[0]]
    if (status := _status_column(header)) is not None:
        records = [at for at in records if folded(found.rows[at][status]) not in _TRIALS | _SPAM]
    if headings.is_header(header):
        records = [records[0], *(at for at in records[1:] if found.rows[at] != header)]
    while len(records) > 2 and _is_footer(found, records[-1]):
        records.pop()
    return found, records


def spam_rows(rows: Sequence[list[str]], header: int, among: Sequence[int]) -> list[int]:
    """The rows that Qualtrics marked as spam, which may yet be real people's."""
    status = _status_column(rows[header])
    return [] if status is None else [at for at in among if folded(rows[at][status]) in _SPAM]


def _status_column(header: list[str]) -> int | None:
    names = list(map(folded, header)) if headings.is_qualtrics(header) else []
    return next((names.index(name) for name in ("response type", "status") if name in names), None)


def _filled(row: Sequence[str]) -> list[str]:
    return [cell for cell in row if cell.strip()]


def _is_aside(row: Sequence[str]) -> bool:
    """A note in another program's comment marks, a template's example, or a line of dashes."""
    if row[0][:1].isalpha() and row[0][0] not in "eE":
        return False
    cells = _filled(row)
    return bool(_ASIDE.match(row[0])) or all(map(_RULE.fullmatch, cells))


def _without_comments(rows: Sequence[list[str]]) -> list[int]:
    """A comment begins with # or //, unless the names do too. A header may begin so as well."""
    marked = {
        at for at, row in enumerate(rows) if ("#" in row[0] or "//" in row[0]) and _COMMENT.match(row[0])
    }
    first = next((at for at in range(len(rows)) if at not in marked), None)
    wide = [at for at in marked if len(_filled(rows[at])) > 1]
    if first is None or len(wide) > len(rows) - len(marked):
        return list(range(len(rows)))
    if first and len(_filled(rows[first - 1])) >= max(2, len(_filled(rows[first]))):
        above = rows[first - 1]
        is_terse = all(len(cell.lstrip("#/").split()) <= 1 for cell in above)
        if (is_terse or headings.is_header(above)) and not headings.is_header(rows[first]):
            marked.remove(first - 1)
    return [at for at in range(len(rows)) if at not in marked]


def _is_json(row: Sequence[str]) -> bool:
    return row[0].startswith(('{"ImportId"', "{'ImportId'"))


def _without_qualtrics_headers(rows: Sequence[list[str]], records: list[int]) -> list[int]:
    """Qualtrics heads a table with codes, then the questions, then JSON. Only the questions are kept."""
    first, second, third = [*(_filled(rows[at]) for at in records[:3]), [""], [""]][:3]
    if _is_json(third):
        return [records[1], *records[3:]]
    if _is_json(second):
        return [records[0], *records[2:]]
    has_codes = headings.is_qualtrics(second) and second != first and len(first) >= len(second)
    return records[has_codes:]


def _with_one_header(sheet: Sheet, records: list[int]) -> tuple[Sheet, list[int]]:
    if (joined := _joined_header([sheet.rows[at] for at in records[:_SAMPLE]])) is None:
        return sheet, records
    sheet = sheet.only([at for at in range(len(sheet.rows)) if at != records[1]])
    sheet.rows[records[0]] = joined
    return sheet, [records[0], *(at - 1 for at in records[2:])]


def _joined_header(rows: Sequence[list[str]]) -> list[str] | None:
    """One header from two rows, if the first has a heading that spans several of the second's."""
    if len(rows) < 3 or not headings.is_header(rows[0]):
        return None
    upper, lower = ([cell.strip() for cell in row] for row in rows[:2])
    name = next(at for at, cell in enumerate(upper) if cell)
    spanned = [at for at in range(name + 1, len(upper)) if lower[at] and upper[at] in ("", upper[at - 1])]
    if not spanned or lower[name] not in ("", upper[name]) or not all(row[name].strip() for row in rows[2:]):
        return None
    below = {cell.strip() for row in rows[2:] for cell in row}
    if not lower[name] and any(lower[at] in below and not lower[at].isdigit() for at in spanned):
        return None  # the answers of someone who gave no name
    joined, question = [], ""
    for at, (above, under) in enumerate(zip(upper, lower, strict=True)):
        question = above or question
        if at not in spanned and at + 1 not in spanned:
            joined.append(above or under)
        elif headings.role(under) in ("name", "first-name", "last-name", "capacity", "lower-quota"):
            joined.append(under)
        else:
            joined.append(f"{question} [{under}]" if under and under != question else question)
    return joined


def _top(sheet: Sheet) -> int:
    """The first row under the title."""
    rows = sheet.rows[: _MAX_TITLE_ROWS + 1]
    widths = [len(_filled(row)) for row in rows]
    start = sheet.prose_rows()
    if start and widths[start - 1] > 1 and headings.is_header(rows[start - 1]):
        start -= not headings.is_header(rows[start])  # a header with a blank row under it
    top = next((at for at in range(start, len(rows)) if widths[at] > 1), None)
    if top is None:
        return next((at for at, row in enumerate(rows) if headings.role(_filled(row)[0])), start)
    if _holds_counts(rows[top], rows[top + 1 :]):
        return top + 1
    for at in range(top, len(rows)):
        fuller = widths[at] > max(widths[:at], default=1)
        set_apart = at > 0 and sheet.numbers[at] > sheet.numbers[at - 1] + 1
        is_header = headings.is_header(rows[at]) or (at == top and not rows[at][0].strip())
        under_notes = max(widths[:at], default=0) <= 2  # lines such as "Exported, 3 May"
        if widths[at] > 1 and is_header and (at == top or ((fuller or set_apart) and under_notes)):
            return at
    # With no header, a short lone cell directly above the rows is someone with an empty list, or a count.
    longest = max(len(row[0].split()) for row in rows[top:])
    while top > start and sheet.numbers[top - 1] + 1 == sheet.numbers[top]:
        above = rows[top - 1][0].strip()
        if not 0 < len(above.split()) <= longest or (above.isdigit() and not rows[top][0].strip().isdigit()):
            break
        top -= 1
    return top


def _holds_counts(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """As `100, 20` does above longer rows of names."""
    cells = _filled(row)
    if len(below) < 2 or not row[0].strip() or not all(cell.strip().isdigit() for cell in cells):
        return False
    is_short = len(cells) <= 3 and all(len(_filled(each)) > len(cells) for each in below[:2])
    return is_short and not any(cell.strip().isdigit() for each in below for cell in each)


def _is_footer(sheet: Sheet, at: int) -> bool:
    cells = _filled(sheet.rows[at])
    if folded(cells[0]).rstrip(":") in _TOTALS and all(number(cell) is not None for cell in cells[1:]):
        return True
    if len(cells) > 1 or sheet.numbers[at] == sheet.numbers[at - 1] + 1:
        return False
    above = (cell for row in sheet.rows[max(0, at - _SAMPLE) : at] for cell in row[:1])
    return len(cells[0].split()) > max(3, *(len(cell.split()) for cell in above))  # a sentence, not a name
