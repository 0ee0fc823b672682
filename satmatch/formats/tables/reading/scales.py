"""Grids that are answered in words, such as Keen and Cannot, which must never be taken for places."""

import csv
import io
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from satmatch.formats.numbers import UNCALCULATED, is_blank, ordinal
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.values import NOT_A_NUMBER
from satmatch.formats.tables.questions import Remedy
from satmatch.formats.tables.reading.draft import Draft
from satmatch.formats.tables.reading.sections import choice_sections
from satmatch.formats.tables.reading.views import GLANCE, View
from satmatch.model.spelling import folded, tidy

_MAX_WORDS = 8
_MAX_FIELDS = 500
_REFUSAL = re.compile(
    r"no|nope|n|false|never|can ?not|can't|conflict|busy|impossible|unavailable|unacceptable|unable|veto"
    r"|not (?:available|possible|interested|acceptable|willing)|(?:i )?(?:can ?not|can't) .*|non|nein|nee"
)
# Best first. This orders only the suggestion in a question: the user's own --scale decides.
_WARMTH = tuple(
    re.compile(words)
    for words in (
        r"(?:very|strongly|highly|extremely) (?:keen|interested|high|good|agree|prefer\w*)"
        r"|love(?: it)?|must|ideal|best",
        r"keen|prefer(?:red)?|yes|y|true|x|high|interested|like(?: it)?|good|great|eager|agree|want|oui|ja",
        r"available|willing|ok(?:ay)?|fine|medium|neutral|possible|can|(?:somewhat|moderately) \w+",
        r"maybe|if need(?:ed| be)|if necessary|.*not preferred|low|slightly \w+|dislike|rather not|disagree",
        r"very low|strongly (?:disagree|dislike)|hate|last resort",
    )
)


class WordGrid(NamedTuple):
    fields: list[int]
    is_evident: bool  # or else these could as well be a few places


def word_grid(view: View, name: Sequence[int]) -> WordGrid | None:
    """The fields that the same few words fill, if there are any."""
    if view.width > _MAX_FIELDS:
        return None
    labels = list(map(view.label, range(view.width)))
    free = [at for at in view.having(None, "option") if at not in name and not view.numeric[at]]
    free = [at for at in free if not headings.says_choice(labels[at])]
    free = [at for at in free if view.asked[at]] or free
    cells = {at: [_answer(cell) for cell in view.columns[at][:GLANCE]] for at in free}
    few = {at: found for at in free if 0 < len(found := set(cells[at]) - {""}) <= _MAX_WORDS}
    fields = _largest_group(few)
    words = set().union(*(few[at] for at in fields))
    if len(fields) < 2 or len(words) > _MAX_WORDS:
        return None
    if all(map(words.issuperset, ({_answer(cell) for cell in view.sample(at)} for at in name))):
        return None  # the names would be such words too, as in a table with a column for each person
    is_numbered = not view.has_header or all(headings.choice_number(labels[at]) is not None for at in fields)
    rounds = choice_sections(view, fields) if is_numbered and view.has_header else []
    if len(rounds) > 1 and min(map(len, rounds)) > 1:  # a place may recur from round to round, but not in one
        is_grid = any(repeated_share([cells[at] for at in each]) >= 0.2 for each in rounds)
    else:
        is_grid = repeated_share([cells[at] for at in fields]) >= (0.45 if is_numbered else 0.2)
    if not is_numbered and len(words) < len(fields):
        is_grid = is_grid or _have_gaps([cells[at] for at in fields])
    return WordGrid(fields, is_grid or 2 * sum(map(is_rating, words)) > len(words))


def _have_gaps(columns: Sequence[Sequence[str]]) -> bool:
    """Whether many records have a blank before an answer, as a grid has and a list has not."""
    records = [list(map(bool, cells)) for cells in zip(*columns, strict=True)]
    return 3 * sum(filled != sorted(filled, reverse=True) for filled in records) > len(records)


def _largest_group(words: dict[int, set[str]]) -> list[int]:
    """The most fields that are linked by shared words. Words for ratings all count as one."""
    groups: list[tuple[set[str], list[int]]] = []
    for at, own in words.items():
        links, fields = {"" if is_rating(word) else word for word in own}, [at]
        for group in [group for group in groups if group[0] & links]:
            groups.remove(group)
            links, fields = links | group[0], group[1] + fields
        groups.append((links, fields))
    largest: list[int] = max((fields for _, fields in groups), key=len, default=[])
    return sorted(largest)


def repeated_share(columns: Sequence[Sequence[str]]) -> float:
    """The share of the first records' answers that repeat an earlier one of the same record."""
    records = [list(filter(None, cells)) for cells in zip(*(c[:GLANCE] for c in columns), strict=True)]
    count = sum(map(len, records))
    return (count - sum(len(set(cells)) for cells in records)) / max(count, 1)


def settle_words(draft: Draft, fields: Sequence[int]) -> bool:
    """Whether a grid's words all have a meaning. If they do not, asks for it."""
    view, legend = draft.view, draft.view.legend
    values = view.numbers(fields)
    unknown = np.flatnonzero((values == NOT_A_NUMBER).any(axis=0)).tolist()
    cells = dict.fromkeys(cell for position in unknown for cell in view.columns[fields[position]])
    words = {
        folded(cell): tidy(cell) for cell in cells if legend[cell] == NOT_A_NUMBER and cell != UNCALCULATED
    }
    refusals = [word for key, word in words.items() if _REFUSAL.fullmatch(key)]
    is_ranked = any(ordinal(cell) for cell in cells)
    if (legend.scale or is_ranked) and refusals and len(refusals) == len(words):
        view.refuse(refusals)
        view.remark(f"{_listed(refusals)}, off the scale, is unacceptable")
        return True
    if not words or len(words) > _MAX_WORDS or (np.isfinite(values).any() and not legend.scale):
        return True  # a stray word among numbers is an error in one cell
    given = view.context.request.scale_words
    rated = sorted(
        (word for word in words.values() if word not in refusals), key=lambda word: (_warmth(word), word)
    )
    remedies = [_scale_remedy(given, rated, refusals)]
    could_be_places = not any(map(is_rating, words)) and words.keys() <= (draft.known or words.keys())
    if not given and draft.shape == "grid" and could_be_places:
        remedies.append(Remedy("if the words are places", view.saying("choices")))
    cause = f"the cells hold words ({_listed([*rated, *refusals])}) whose order is not given"
    view.ask(cause, *remedies, at=fields[unknown[0]])
    view.context.ratings += [word for word in rated if word not in view.context.ratings]
    view.context.refusals += [word for word in refusals if word not in view.context.refusals]
    return False


def _scale_remedy(given: Sequence[str], rated: Sequence[str], refusals: list[str]) -> Remedy:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow([*given, *rated])
    options = {"scale": line.getvalue(), "unacceptable": refusals}
    if len(given) + len(rated) == 1:
        when = "if that marks what is acceptable"
    elif not given and all(is_rating(folded(word)) for word in rated):
        when = "if that is their order, best first"
    else:
        when = (
            "with the words put in order, best first, and any that mean not this one moved to --unacceptable"
        )
    return Remedy(when, {name: value for name, value in options.items() if value})


def _answer(cell: str) -> str:
    return "" if is_blank(cell) else folded(cell)


def is_rating(word: str) -> bool:
    return any(pattern.fullmatch(word) for pattern in (_REFUSAL, *_WARMTH)) and (len(word) > 1 or word == "x")


def _warmth(word: str) -> float:
    middle = len(_WARMTH) / 2
    return next((level for level, pattern in enumerate(_WARMTH) if pattern.fullmatch(folded(word))), middle)


def _listed(words: Sequence[str]) -> str:
    return ", ".join(repr(word[:60]) for word in words)
