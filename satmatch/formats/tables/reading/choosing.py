"""Picking the layouts whose names agree with each other, or else asking which is meant."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from itertools import compress, product

import numpy as np

from satmatch.formats.numbers import number
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.frames import key_of
from satmatch.formats.tables.questions import Question, Remedy
from satmatch.formats.tables.reading.attributes import ask_which_column
from satmatch.formats.tables.reading.candidates import layouts_of
from satmatch.formats.tables.reading.evidence import numbers_the_columns
from satmatch.formats.tables.reading.layouts import Layout
from satmatch.formats.tables.reading.views import View

# Agreement runs from 0 to 1 for each pair of name sets. One doubt outweighs a close call.
_DOUBT, _CLOSE = 0.3, 0.25
_PHRASES = {
    "choices": "the cells name options",
    "ranks": "the cells are ranks",
    "scores": "the cells are scores",
    "rows": "each row is one list",
    "columns": "each column is one list",
    "long": "each row is one entry",
    "header": "it begins with headings",
    "no-header": "it has no headings",
}
_WAYS, _CELLS = {"rows", "columns", "long"}, {"choices", "ranks", "scores"}


@dataclass(frozen=True)
class Fit:
    layouts: tuple[Layout, ...]
    agreement: float
    unknown: float  # the share of names that would be errors

    @property
    def score(self) -> float:
        return self.agreement - self.unknown - _DOUBT * sum(layout.doubt for layout in self.layouts)


def candidates(view: View, side: str, said: Set[str]) -> list[Layout]:
    found = [layout for layout in layouts_of(view, side, said) if len(layout.view)]
    if found:
        return found
    if said:
        raise view.error(f"this table cannot be read as {','.join(sorted(said))}")
    if view.sample(0) and not headings.says_choice(view.headings[0]):
        remedy = Remedy("if that column holds the names", view.giving("name", 0))
    else:
        remedy = Remedy("to number the rows instead", view.saying("no-names"))
    can_help = view.width > 1 and len(view) > 0 and (side != "lecturers" or "columns" in remedy.options)
    error = view.error("this table has no rows of names and preferences")
    raise Question(error.cause, error.file, error.place, [remedy] * can_help)


def choose_both(
    lefts: Sequence[Layout], rights: Sequence[Layout], places: frozenset[str]
) -> tuple[Layout, ...]:
    """A layout for each side. `places` are the names in the capacities, if those are given."""
    fits = []
    known = {right: right.owners | places for right in rights}
    for left, right in product(lefts, rights):
        one, other = fit_of(left, known[right]), fit_of(right, left.owners, places)
        fits.append(Fit((left, right), one.agreement + other.agreement, one.unknown + other.unknown))
    return _best(fits)


def choose_one(layouts: Sequence[Layout], options: frozenset[str], owners: Set[str] = frozenset()) -> Layout:
    """The layout that ranks the known `options`."""
    return _best([fit_of(layout, options, owners) for layout in layouts])[0]


def choose_alone(layouts: Sequence[Layout], roommates: bool | None) -> tuple[Layout, bool]:
    """For a lone table: its layout, and whether its people rank each other, unless that is given."""
    (best,) = _best([_fit_alone(layout, roommates) for layout in layouts])
    if roommates is None and (roommates := _ranks_own_side(best)) is None:
        best.view.ask(
            "the numbers in the lists could be people or places",
            Remedy("if people rank each other", best.view.saying("roommates")),
            Remedy("if they rank places; --capacities N gives each N seats", {"capacities": "1"}),
        )
    return best, bool(roommates)


def _fit_alone(layout: Layout, roommates: bool | None) -> Fit:
    """With no other table to agree with, a layout that has lists scores 0 at best."""
    options = layout.options(None)
    if _ranks_own_side(layout) if roommates is None else roommates:
        fit = fit_of(layout, layout.owners)
        many_choose_themselves = 3 * _self_choices(layout) > len(layout.owners)
        return Fit((layout,), fit.agreement - (2 if many_choose_themselves else 1), 2 * fit.unknown)
    fit = Fit((layout,), 0 if options else -1, _misplaced_headings(layout, options))
    on_both_sides = options & layout.owners
    if all(map(str.isdigit, on_both_sides)):
        return fit
    return replace(fit, unknown=fit.unknown + len(on_both_sides) / len(options) + _DOUBT)


def _ranks_own_side(layout: Layout) -> bool | None:
    """Whether a table is of roommates; None if in doubt, since places may be numbered as people are."""
    options = layout.options(layout.owners)
    shared = options & layout.owners
    if not shared or not all(map(str.isdigit, shared)):
        return 3 * len(shared) >= len(options) > 0
    likely, possible = _overlap(options, layout.owners) > 0.7, shared == options and not _self_choices(layout)
    return likely if likely == possible else None


def _self_choices(layout: Layout) -> int:
    owners, columns = list(map(key_of, layout.owner_cells)), layout.view.columns
    if layout.kind == "grid":  # a form has a column for everyone, so only an answer on the diagonal counts
        fields = {key_of(layout.option_of(at)): at for at in layout.fields}
        return sum(
            bool(number(columns[fields[owner]][row])) for row, owner in enumerate(owners) if owner in fields
        )
    return sum(
        key_of(cell) == owner
        for at in layout.fields
        for cell, owner in zip(columns[at], owners, strict=True)
        if cell
    )


def fit_of(layout: Layout, known: frozenset[str], owners: Set[str] = frozenset()) -> Fit:
    """How well the lists hold the `known` names, and belong to the `owners`."""
    options = layout.options(known)
    unknown = len(options - known) / max(len(options), 1)
    # Those who rank are seldom among the ranked, unless they are roommates or both sides are numbered.
    shared = [] if known is layout.owners else [name for name in layout.owners & known if not name.isdigit()]
    agreement = _overlap(options, known) - len(shared) / max(len(layout.owners), 1) / 2
    return Fit(
        (layout,), agreement + _overlap(owners, layout.owners), unknown + _misplaced_headings(layout, known)
    )


def _misplaced_headings(layout: Layout, known: Set[str]) -> float:
    """1 if the header is more likely someone's list, since it names options and has no heading's words."""
    view = layout.view
    is_header = headings.is_header(view.headings) or view.lists_the_places
    if layout.kind == "grid" or not view.has_header or is_header:
        return 0
    heads_ids = view.numeric[layout.name[0]] and not view.headings[layout.name[0]].isdigit()
    if heads_ids and _counts_from(layout, 1):
        return 0
    return float(any(key_of(heading) in known for heading in view.headings[1:]))


def _counts_from(layout: Layout, first: int) -> bool:
    numbers = [headings.choice_number(layout.view.headings[at]) for at in layout.fields]
    return numbers == list(range(first, first + len(numbers)))


def _overlap(one: Set[str], other: Set[str]) -> float:
    shared = len(one & other)
    return shared / max(len(one) + len(other) - shared, 1)


def _best(fits: list[Fit]) -> tuple[Layout, ...]:
    """The likeliest layouts. If others fit about as well, it also asks which is meant."""
    best, *others = sorted(fits, key=lambda fit: -fit.score)
    if best.unknown >= 0.5:  # nothing fits, and the first unknown name will say more than a question
        return best.layouts
    for side, one in enumerate(best.layouts):
        is_close = (fit.score > best.score - _CLOSE and fit.unknown <= best.unknown for fit in others)
        layouts = [fit.layouts[side] for fit in others]
        rivals = [other for other in compress(layouts, is_close) if _differ(one, other)]
        if _header_could_be_a_list(one):
            rivals += [other for other in layouts if other.words ^ one.words == {"header", "no-header"}]
        if _could_be_a_grid(one):
            rivals += [other for other in layouts if other.kind == "grid" and other.view is one.view]
        if rivals:
            _ask_which(one, rivals)
    return best.layouts


def _differ(one: Layout, other: Layout) -> bool:
    return one.words != other.words or one.value != other.value or _are_swapped(one, other)


def _are_swapped(one: Layout, other: Layout) -> bool:
    """Whether two long layouts differ in who ranks whom, and the first has the rankers second."""
    is_reverse = one.kind == "long" and one.name == tuple(other.fields) and other.name == tuple(one.fields)
    return is_reverse and one.name > other.name and one.doubt == other.doubt


def _could_be_a_grid(layout: Layout) -> bool:
    """Whether choices under 1, 2, 3 hold those same numbers, so that they could be the ranks of 1, 2, 3."""
    labels = {layout.view.headings[at] for at in layout.fields}
    is_numbered = layout.kind == "choices" and len(labels) > 1 and all(map(str.isdigit, labels))
    if not is_numbered or layout.options(None) != labels:
        return False
    values = layout.view.numbers(layout.fields)
    return bool((np.nan_to_num(values).max(axis=1) <= np.isfinite(values).sum(axis=1)).all())


def _header_could_be_a_list(layout: Layout) -> bool:
    """Whether nothing tells the header from the rows under it, but that its names are unknown."""
    view = layout.view
    if layout.kind == "grid" or not view.has_header or not layout.fields:
        return False
    if (
        _counts_from(layout, 0)
        or _counts_from(layout, 1)
        or (not view.transposed and numbers_the_columns(view))
    ):
        return False
    labels = [view.headings[at] for at in layout.fields]
    stem = labels[0][:-1]
    is_lettered = len(labels) > 1 and labels == [stem + chr(ord("A") + n) for n in range(len(labels))]
    if is_lettered and not any(cell.startswith(stem) for cell in view.sample(layout.fields[0])):
        return False
    over_numbers = [text for at, text in enumerate(view.headings) if text and view.has_numbers(at)]
    return not any(map(headings.role, view.headings[1:])) and None not in map(number, over_numbers)


def _ask_which(one: Layout, rivals: Sequence[Layout]) -> None:
    """Offers the words that tell each rival from the best layout, or else the columns that do."""
    view, other = one.view, rivals[0]
    differences = [one.words ^ rival.words for rival in rivals]
    words = {word for each in differences for word in each & _WAYS or each & _CELLS or each}
    if words:
        remedies = [
            Remedy(f"if {phrase}", view.saying(word)) for word, phrase in _PHRASES.items() if word in words
        ]
        view.ask("this table can be read in more than one way", *remedies)
    elif _are_swapped(one, other):
        remedies = [Remedy("if those are who rank", view.giving("name", *each.name)) for each in (other, one)]
        view.ask("either column of names could rank the other", *remedies)
    else:
        ask_which_column(
            view, sorted({each.value for each in (one, *rivals) if each.value is not None}), "value"
        )
