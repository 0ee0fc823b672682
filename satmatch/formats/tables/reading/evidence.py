"""What in a sheet itself speaks against a layout, before any names are compared with another table's."""

import re
from collections.abc import Iterator

import numpy as np

from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.values import Floats
from satmatch.formats.tables.reading.layouts import Evidence, Layout
from satmatch.formats.tables.reading.scales import WordGrid
from satmatch.formats.tables.reading.views import View

MANY_REPEATS = 0.3  # the share of records whose name came before
_MAX_CELLS = 10**5  # of a grid that is sorted to see which way it runs
SIDE_WORDS = {"left": headings.PEOPLE, "right": headings.PLACES, "lecturers": headings.LECTURERS}


def evidence_against(layout: Layout, side: str, words: WordGrid | None) -> Iterator[Evidence]:
    view = layout.view
    corner = view.first_record[0 if view.transposed else layout.name[0]]
    corner_words = headings.row_words(corner) if view.has_header else frozenset()
    names_own_side = bool(corner_words & SIDE_WORDS[side])
    names_other_side = any(corner_words & SIDE_WORDS[other] for other in SIDE_WORDS if other != side)

    if layout.kind == "choices" and words and words.is_evident and set(words.fields) & set(layout.fields):
        yield Evidence("the same few words fill the columns", 4)
    if not view.transposed and names_other_side and not names_own_side:
        yield Evidence(f"the heading {corner!r} is a word for the other side")
    if layout.kind == "long":
        return
    if not view.has_header and numbers_the_columns(view):
        yield Evidence("the first row numbers the columns, in words that no other row has")
    if layout.kind == "grid" and _only_fields_are_rankings(layout):
        yield Evidence("the numbers count up from 1 in the other direction only")
    if not view.transposed:
        if layout.repeats > MANY_REPEATS:
            yield Evidence("many names are blank or recur")
        if all(map(headings.says_choice, layout.owner_cells)):
            yield Evidence('the names are labels, such as "1st choice"')
        if view.has_header and not corner and layout.tentative:
            yield Evidence("the corner is empty, as a matrix's is")
    elif layout.kind == "grid":
        # A plain heading such as "name" says that the left side's rows are people.
        if names_own_side or (side == "left" and corner and not names_other_side):
            yield Evidence(f"the corner, {corner!r}, says that each row is a list")
    else:
        labels = view.headings[1:] if view.has_header else []
        if any(headings.choice_number(label) is None and not headings.role(label) for label in labels):
            yield Evidence("the first column does not number the choices", 2)
        if layout.repeats:
            yield Evidence("a name in the first row is blank or recurs")
        if corner_words and not corner_words & headings.RANK:
            yield Evidence(f"the corner, {corner!r}, is no word for a rank")


def numbers_the_columns(view: View) -> bool:
    """Whether the sheet's first row ends like `Val 1, Val 2`, in words that none of its other cells has."""

    def stem(cell: str) -> str:
        return re.sub(r"\d+", "", cell.strip())

    view = view.variant(has_header=True)
    first = view.first_record
    start = next(at for at, cell in enumerate(first) if stem(cell) == stem(first[-1]))
    expected = [[str(count)] for count in range(1, len(first) - start + 1)]
    if not 0 < start < len(first) - 1 or [re.findall(r"\d+", cell) for cell in first[start:]] != expected:
        return False
    below = {stem(cell) for at in range(view.width) for cell in view.sample(at)}
    return bool(stem(first[-1])) and not below & set(map(stem, first[start:]))


def _only_fields_are_rankings(layout: Layout) -> bool:
    def are_rankings(values: Floats) -> bool:
        return bool((np.sort(values, axis=1) == np.arange(1, values.shape[1] + 1)).all())

    if not 4 < len(layout.view) * len(layout.fields) <= _MAX_CELLS:
        return False
    values = layout.view.numbers(layout.fields)
    return are_rankings(values.T) and not are_rankings(values)
