"""Forms with several questions, whose answers may be joined only if each person answered one of them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from satmatch.arrays import Bools
from satmatch.formats.numbers import is_blank, ordinal, without_ordinal
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.questions import Remedy
from satmatch.formats.tables.reading.views import View
from satmatch.model.spelling import folded

Section = list[int]  # the fields of one question

_PERIOD = re.compile(
    r"\b(?:period|session|round|block|day|week|term|semester|quarter|rotation|slot|hour) ?#?(?:\d+|[a-h]\b)"
    r"|\b(?:morning|afternoon|evening|am|pm|spring|summer|autumn|fall|winter"
    r"|mon(?:day)?|tue(?:sday)?|wed(?:nesday)?|thu(?:rsday)?|fri(?:day)?|sat(?:urday)?|sun(?:day)?)\b"
)


def choice_sections(view: View, fields: Sequence[int]) -> list[Section]:
    """Choice columns are of different questions if they name different periods, or their numbers restart."""
    texts = {at: folded(view.headings[at]).replace("_", " ") for at in fields}
    numbers = {at: None if headings.says_backup(texts[at]) else _number(texts[at]) for at in fields}
    numbered = [at for at in fields if numbers[at] is not None]
    periods = {at: tuple(_PERIOD.findall(texts[at])) for at in fields}
    if all(periods.values()) and len(set(periods.values())) > 1:
        sections = _grouped(fields, periods.__getitem__)
    elif not numbered and all(texts.values()) and 1 < len(set(texts.values())) < len(fields):
        sections = _grouped(fields, texts.__getitem__)  # as in "Yes, Yes, Yes, No"
    elif len({numbers[at] for at in numbered}) == len(numbered):
        return [list(fields)]
    else:
        sections = _grouped(numbered, lambda at: _stem(texts[at]))
        if len(sections) == len(numbered):  # each heading is worded in its own way
            sections = [numbered]
        sections = [part for section in sections for part in _by_occurrence(section, numbers.__getitem__)]
        for at in fields:  # a backup belongs to the question before it
            if at not in numbered:
                min(sections, key=lambda section: (section[0] > at, abs(at - section[0]))).append(at)
    return [
        sorted(section, key=lambda at: np.inf if numbers[at] is None else numbers[at] or 0)
        for section in sections
    ]


def grid_sections(view: View, fields: Sequence[int]) -> list[Section]:
    """A grid's columns are of different questions if the questions' words differ, or the options recur."""
    questions = _grouped(fields, lambda at: folded(asked.question) if (asked := view.asked[at]) else "")
    return [part for each in questions for part in _by_occurrence(each, lambda at: folded(view.headings[at]))]


def answered(view: View, fields: Sequence[int]) -> Bools:
    """Which records have an answer in any of these fields."""
    found = np.zeros(len(view), np.bool_)
    for at in fields:
        found |= ~np.fromiter(map(is_blank, view.columns[at]), np.bool_, len(view))
    return found


def overlap(view: View, sections: Sequence[Section]) -> float:
    """The share of records that answer more than one question."""
    return float(np.mean(sum(answered(view, section).astype(int) for section in sections) > 1))


def ask_which(view: View, sections: Sequence[Section], role: str, joined: str | None) -> None:
    """`joined` says when all the columns are to be read together; None if they cannot be."""
    titles = [_title(view, section) for section in sections]
    everything = [at for section in sections for at in section]
    remedies = [
        Remedy(f"to allocate by {title!r}", view.giving("ignore", *set(everything) - set(section)))
        for title, section in list(zip(titles, sections, strict=True))[:6]
    ]
    if role == "choice" and len(sections) == 2 and view.part == "left":
        remedies.append(
            Remedy(f"if {titles[1]!r} names what someone cannot have", view.giving("veto", *sections[1]))
        )
    if joined:
        remedies.append(Remedy(joined, view.giving(role, *everything)))
    cause = f"{titles[0]!r} and {titles[1]!r} are separate questions, which would be joined in one list"
    view.ask(f"{cause}; allocate by one at a time", *remedies, at=sections[1][0])


def _title(view: View, section: Section) -> str:
    asked = view.asked[section[0]]
    return ((asked and asked.question) or view.headings[section[0]])[:60]


def _number(text: str) -> int | None:
    last = re.search(r"(\d{1,4})\W*$", text)
    return ordinal(text) or (int(last[1]) if last else None)


def _stem(text: str) -> str:
    return re.sub(r"\W+", "", without_ordinal(text) if ordinal(text) else re.sub(r"\d+\W*$", "", text))


def _grouped(fields: Sequence[int], key: Callable[[int], Hashable]) -> list[Section]:
    groups: dict[Hashable, Section] = defaultdict(list)
    for at in fields:
        groups[key(at)].append(at)
    return list(groups.values())


def _by_occurrence(fields: Sequence[int], key: Callable[[int], Hashable]) -> list[Section]:
    """The first field with each key, then the second with each, and so on."""
    seen: Counter[Hashable] = Counter()

    def occurrence(at: int) -> int:
        seen[key(at)] += 1
        return seen[key(at)]

    return _grouped(fields, occurrence)
