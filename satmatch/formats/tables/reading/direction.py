"""Whether a table's numbers are ranks or scores, by its words and by the numbers themselves."""

import re
from typing import NamedTuple

import numpy as np

from satmatch.arrays import offsets_of, positions_in
from satmatch.formats.numbers import ordinal
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.values import Entries
from satmatch.formats.tables.reading.draft import Draft

_GOOD = r"(?:best|better|most|highest|top|first|1st|favou?rite)"
_BAD = r"(?:worst|worse|least|lowest|last)"
_ONE, _MORE = r"(?<![\d.])\b1", r"\b(?:[2-9]|[1-9]\d\d?)"
_IS = r"\s*(?:=|\b(?:is|are|being|means|for)\b)\W*(?:(?:the|your)\W+)?"
_LOW, _HIGH = (rf"\b{size}(?:er|est)?(?: \w+)?" for size in ("(?:low|small)", "(?:high|larg|bigg)"))
_LEGENDS = {
    "ranks": re.compile(rf"(?:{_ONE}|{_LOW}){_IS}{_GOOD}|(?:{_MORE}|{_HIGH}){_IS}{_BAD}", re.IGNORECASE),
    "scores": re.compile(rf"(?:{_MORE}|{_HIGH}){_IS}{_GOOD}|(?:{_ONE}|{_LOW}){_IS}{_BAD}", re.IGNORECASE),
}
# Looser forms, such as "5 best".
_HINTS = {
    "ranks": re.compile(rf"{_ONE}\W+(?:\w+\W+){{0,2}}(?:best|most|top)", re.IGNORECASE),
    "scores": re.compile(
        rf"{_MORE}\W+(?:(?:is|being|for|the|your)\W+)*(?:best|most|highest|top|favou?rite)", re.IGNORECASE
    ),
}
_MAX_TEXT = 1000


class Direction(NamedTuple):
    cells: str  # ranks or scores
    evidence: str


def direction_of(draft: Draft, entries: Entries, options: int) -> Direction | None:
    """None if nothing settles it, or if two signs disagree."""
    view, fields = draft.view, draft.fields("option", "value")
    if view.uses_scale(fields):
        return Direction("ranks", "the cells are the words of --scale")
    for cells in view.said & {"ranks", "scores"}:
        return Direction(cells, f"given by --{view.side}-as")
    if any(ordinal(cell) for at in fields[:20] for cell in view.sample(at)):
        return Direction("ranks", 'the cells are ordinals, such as "1st"')
    is_long = draft.shape == "long"
    asked = None if is_long else view.asked[fields[0]]
    label = asked.question if asked else view.first_record[fields[0] if is_long else 0]
    if not asked and not is_long and len(fields) > 1:  # as in rank_North, rank_South
        shared = frozenset.intersection(*(headings.words(view.headings[at]) for at in fields))
        label = " ".join([label, *sorted(shared & (headings.RANK | headings.SCORE))])
    rows, own = view.sheet.rows, view.fields if view.transposed else view.records
    outside = (*rows[: own[0]], *rows[own[-1] + 1 :])
    notes = " / ".join(" ".join(filter(str.strip, row)) for row in outside)[:_MAX_TEXT]
    text = f"{label[:_MAX_TEXT]} / {notes}"
    legends = {cells for cells, legend in _LEGENDS.items() if legend.search(text)}
    if cells_by_label := _by_label(label, is_long, entries, options):
        found = Direction(cells_by_label, f"the heading {label[:60]!r} says so")
    elif legends:
        found = Direction(min(legends), "a legend says which end is best")
    elif cells_by_numbers := _by_numbers(label, asked is not None, entries, options):
        why = "the lists count up from 1" if cells_by_numbers == "ranks" else "the numbers cannot be ranks"
        found = Direction(cells_by_numbers, why)
    else:
        return None
    return found if (legends or _weak_signs(text, notes)) <= {found.cells} else None


def _weak_signs(text: str, notes: str) -> set[str]:
    """The directions that some wording hints at, which can cast doubt but settle nothing."""
    signs = {cells for cells, hint in _HINTS.items() if hint.search(text)}
    if headings.words(notes) & (headings.SCORE - headings.WEAK_SCORE):
        signs.add("scores")
    if headings.words(notes) & {"rank", "ranking", "ranked"} or headings.words(text) & headings.COST:
        signs.add("ranks")
    return signs


def unranked_code(entries: Entries, options: int) -> float | None:
    """The one number, such as 99 or -1, that stands apart from what are otherwise ranks."""
    values = entries.value
    if not len(values):
        return None
    code = float(values.min() if values.min() < 0 else values.max())
    rest = entries.only((values != code) & (values != 0))
    if not len(rest) or code % 1 or 0 <= code <= rest.value.max() + 1:
        return None
    in_range = ((rest.value % 1 == 0) & (rest.value >= 1) & (rest.value <= options)).all()
    is_usual = code < 0 or (code > options and set(f"{code:.0f}") == {"9"})
    return code if in_range and (is_usual or is_ranking(rest)) else None


def _by_label(label: str, is_long: bool, entries: Entries, options: int) -> str | None:
    words = headings.words(label)
    if not words & headings.WEAK_SCORE or words & (headings.SCORE - headings.WEAK_SCORE):
        return headings.meaning(label)
    if words & (headings.RANK - {"preference", "choice"}):
        return "ranks" if is_ranking(entries) else None
    answered = entries.only(entries.value != 0)
    if is_ranking(answered) or unranked_code(entries, options) is not None:
        return None
    return headings.meaning(label) if is_long or _has_many_ties(answered) else None


def _by_numbers(label: str, is_form: bool, entries: Entries, options: int) -> str | None:
    """Scores, if the numbers cannot be ranks. Outside a form, those that can be ranks can also be points."""
    values, words = entries.value, headings.words(label)
    if is_form and not words & headings.SCORE and is_ranking(entries):
        return "ranks"
    if "priority" in words or unranked_code(entries, options) is not None:
        return None
    if ((values % 0.5 != 0) | (values < 0) | (values == 0.5)).any() or not len(values):
        return "scores"
    return "scores" if 4 * np.count_nonzero(values > options) >= len(values) else None


def is_ranking(entries: Entries) -> bool:
    """Whether nearly every list counts up from 1. After a tie, both 1 1 2 and 1 1 3 do."""
    ordered = entries.only(np.lexsort((entries.value, entries.owner)))
    lengths, value = np.bincount(ordered.owner), ordered.value
    position = positions_in(offsets_of(lengths), start=1)
    follows = (value == position) | ((position > 1) & np.isin(np.diff(value, prepend=0), (0, 1)))
    faulty = len(np.unique(ordered.owner[~follows]))
    return bool(4 * faulty <= np.count_nonzero(lengths) and (value >= 1).all())


def _has_many_ties(entries: Entries) -> bool:
    """Whether most lists repeat a number, as ratings do."""
    ordered = entries.only(np.lexsort((entries.value, entries.owner)))
    tied = (np.diff(ordered.owner) == 0) & (np.diff(ordered.value) == 0)
    return 2 * len(np.unique(ordered.owner[1:][tied])) >= len(np.unique(ordered.owner))
