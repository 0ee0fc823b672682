"""Finding the columns that --column names: by heading or by letter, in every table or in one."""

import os
import re
from collections.abc import Sequence

from satmatch.errors import InputError, suggestion
from satmatch.formats.sheets import column_index, column_letters
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.reading.views import Context, View
from satmatch.model.spelling import folded

_LETTERS = re.compile(r"(?:column )?([a-z]{1,3})(?:-([a-z]{1,3}))?")
_ROW = re.compile(r"row \d+")


def give_roles(views: Sequence[View], context: Context) -> None:
    """Hands each role in the request to the views that it is meant for."""
    for view in views:
        context.heading_counts.update(map(folded, view.headings))
    for text, role in (context.request.columns or {}).items():
        key = folded(str(text))
        table, _, rest = key.partition(":")
        named = [view for view in views if table in _names_of(view) and key not in context.heading_counts]
        if named and rest:
            for view in named:
                _give(view, rest.strip(), role, by_letter=bool(_letters(view, rest.strip())))
            continue
        lettered = [] if key in context.heading_counts else [f for f in views if _letters(f, key)]
        for view in _meant_by_letter(lettered, key, role) or views:
            _give(view, key, role, by_letter=bool(lettered))


def require_known_headings(views: Sequence[View], context: Context) -> None:
    """Call this once every view of the tables has been tried, since a first column can hold headings too."""
    for view in views:
        view.given_roles  # noqa: B018 (it records the headings as seen)
    seen = context.seen_headings
    for heading in sorted({heading for view in views for heading in view.roles_by_heading} - seen):
        raise InputError(f"--column: no table has the heading {heading!r}{suggestion(heading, seen)}")


def _names_of(view: View) -> set[str]:
    sheet = view.sheet
    return {view.part, view.part.replace("_", "-"), folded(sheet.title or os.path.basename(sheet.file))}


def _letters(view: View, key: str) -> list[str]:
    """The fields that `C`, `C-F` or `row 3` stands for, if the table has them."""
    if _ROW.fullmatch(key):
        return [key] if int(key[4:20]) in view.sheet.numbers else []
    found = _LETTERS.fullmatch(key)
    if found is None:
        return []
    first, last = column_index(found[1]), column_index(found[2] or found[1])
    return list(map(column_letters, range(first, last + 1))) if last <= max(view.fields) else []


def _meant_by_letter(views: list[View], key: str, role: str) -> list[View]:
    """A letter alone is for the one table that has it, or else for those with no headings to go by."""
    if len(views) < 2:
        return views
    if headless := [view for view in views if not headings.is_header(view.headings)]:
        return headless
    ways = " or ".join(f'--column "{view.part}:{key.upper()}={role}"' for view in views)
    raise InputError(f"more than one table has a column {key.upper()}: give {ways} instead")


def _give(view: View, key: str, role: str, by_letter: bool) -> None:
    if by_letter:
        view.roles_by_letter.update(dict.fromkeys(_letters(view, key), role))
    else:
        view.roles_by_heading[key] = role
