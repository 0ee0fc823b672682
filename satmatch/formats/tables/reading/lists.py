"""Giving roles to the columns that hold a table's lists, once its layout is chosen."""

from collections import Counter
from collections.abc import Callable, Sequence, Set
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from satmatch.formats.dates import is_timestamp
from satmatch.formats.numbers import NO_ANSWER
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.frames import key_of
from satmatch.formats.tables.cells.names_in_cells import likeliest_separator
from satmatch.formats.tables.reading.draft import Draft, references
from satmatch.formats.tables.reading.layouts import Layout, without_label
from satmatch.formats.tables.reading.sections import (
    Section,
    ask_which,
    choice_sections,
    grid_sections,
    overlap,
)
from satmatch.formats.tables.reading.views import GLANCE, View
from satmatch.model.spelling import folded


def read_lists(layout: Layout, known: frozenset[str] | None) -> Draft:
    """`known` are the names that the lists may hold; None if the lists alone say what the places are."""
    draft = Draft(layout, known)
    draft.evidence += [f"{'for' if each.weight < 0 else 'against'}: {each.text}" for each in layout.evidence]
    if layout.kind == "grid":
        _read_grid(draft, layout, known)
    elif layout.kind == "long":
        draft.assign("choice", layout.fields, "each row names one option here")
        draft.assign("value", [] if layout.value is None else [layout.value], "each row has its number here")
    else:
        _read_choices(draft, layout, known)
    if known is not None and draft.shape != "names":
        _read_labels(draft, known)
        options = layout.options(known)
        draft.evidence.append(
            f"{len(options & known):,} of the {len(options):,} names in its lists are known"
        )
    return draft


def _read_choices(draft: Draft, layout: Layout, known: frozenset[str] | None) -> None:
    view, fields = layout.view, _possible_choices(layout, known)
    if not fields:
        return
    sections = choice_sections(view, fields) if view.has_header and not view.lists_the_places else [fields]
    if known is not None:
        sections = _relevant(draft, sections, lambda at: view.given_roles[at] or view.keys(at) & known)
    if len(sections) > 1 and not _all_given(view, sections) and not _are_branches(view, sections):
        ask_which(view, sections, "choice", "if they are one list, in this order")
        draft.set_aside(chain(*sections[1:]))
        sections = sections[:1]
    if view.has_header and not layout.tentative and not view.lists_the_places:
        evidence = "its heading numbers it, or says that it is a choice"
    else:
        evidence = "it follows the name" if known is None else "it holds known names"
    fields = [at for section in sections for at in section]
    draft.assign("choice", fields, evidence)
    separator = likeliest_separator(view.columns[fields[0]][:GLANCE]) if known is None else ";"
    if len(fields) == 1 and separator != ";":
        draft.separator = separator
        draft.keys["separators"] = {references(view, fields)[0]: separator}
    if "ticks" in view.said:
        draft.cells = "ticks"
    elif _hold_whole_lists(draft, fields):
        draft.cells = "ranking"


def _possible_choices(layout: Layout, known: frozenset[str] | None) -> list[int]:
    """A column with no values is no evidence, unless its heading numbers it or the user gave it its role."""
    view, fields = layout.view, layout.used_fields(known)
    kept = [
        at
        for at in fields
        if view.keys(at) or view.given_roles[at] or headings.choice_number(view.headings[at])
    ]
    if (
        known is not None
        and view.has_header
        and any(layout.holds(at, known) for at in filter(view.sample, kept))
    ):
        kept = [
            at for at in kept if headings.says_order(view.headings[at]) or not _is_foreign(layout, at, known)
        ]
    if not layout.tentative:
        return kept or fields
    if known is None:
        return [at for at in kept if not _is_own_timestamp(view, at, kept)]
    return kept if view.part == "left" or any(map(view.keys, kept)) else []


def _is_foreign(layout: Layout, at: int, known: frozenset[str]) -> bool:
    """As "Dietary preference" is: headed as a choice, but with no known name in it."""
    view = layout.view
    is_headed = bool(view.headings[at]) and not layout.tentative and not view.given_roles[at]
    return is_headed and len(view.keys(at)) > 1 and not replace(layout, fields=[at]).options(known) & known


def _is_own_timestamp(view: View, at: int, fields: Sequence[int]) -> bool:
    """Dates with times that no other field has. Those that are places recur."""
    is_timed = bool(view.sample(at)) and all(map(is_timestamp, view.sample(at)))
    return is_timed and not any(view.keys(at) & view.keys(other) for other in fields if other != at)


def _are_branches(view: View, sections: Sequence[Section]) -> bool:
    """Whether no one answered two. Questions about the same options must also say that they are choices."""
    options = [frozenset[str]().union(*map(view.keys, section)) - NO_ANSWER for section in sections]
    are_wishes = all(headings.says_wish(view.headings[section[0]]) for section in sections)
    are_disjoint = sum(map(len, options)) == len(frozenset().union(*options))
    return not overlap(view, sections) and (are_wishes or are_disjoint)


def _hold_whole_lists(draft: Draft, fields: Sequence[int]) -> bool:
    """One cell may hold a whole list, as it does in each branch of a form. Among several, it holds a tie."""
    view = draft.view
    if not any(len(draft.names_in(cell)) > 1 for at in fields for cell in set(view.columns[at])):
        return False
    return len(fields) == 1 or (
        sum(bool(view.sample(at)) for at in fields) > 1 and not overlap(view, [[at] for at in fields])
    )


def _read_labels(draft: Draft, known: Set[str]) -> None:
    """Takes `P3 - Moss` for P3, unless P3 is also written in another way, which could be another option."""
    view, fields = draft.view, draft.fields("choice")
    if view.context.request.ignore_unknown or all(view.keys(at) <= known for at in fields):
        return
    distinct = dict.fromkeys(chain.from_iterable(view.columns[at] for at in fields))
    cells = {key_of(cell): cell.strip() for cell in distinct}
    unknown = [cell for key, cell in cells.items() if key not in known and len(draft.names_in(cell)) == 1]
    meant = {
        cell: name for cell in unknown if (name := without_label(cell, lambda text: key_of(text) in known))
    }
    spellings = Counter([*map(key_of, meant.values()), *cells])
    _take_for(draft, {cell: name for cell, name in meant.items() if spellings[key_of(name)] == 1})


def _take_for(draft: Draft, aliases: dict[str, str]) -> None:
    for label, name in islice(aliases.items(), 1):
        draft.keys["aliases"] = aliases
        more = f", and {len(aliases) - 1:,} more likewise" if len(aliases) > 1 else ""
        draft.view.remark(f"{label[:60]!r} is taken for {name!r}{more}")


def _read_grid(draft: Draft, layout: Layout, known: frozenset[str] | None) -> None:
    view = layout.view
    fields = _grid_fields(layout, known)
    options = {at: layout.option_of(at, known) for at in fields}
    sections = grid_sections(view, fields)
    if known is not None:
        sections = _relevant(draft, sections, lambda at: key_of(options[at]) in known)
    fields = [at for section in sections for at in section]
    recur = len({key_of(options[at]) for at in fields}) < len(fields)
    shared = overlap(view, sections) if len(sections) > 1 else 0
    are_slots = recur and shared > 0.5  # as "Monday [9:00]" and "Tuesday [9:00]" are
    is_in_doubt = shared and not _all_given(view, sections)
    if is_in_doubt and (recur or known is None or _ranks_restart(view, sections)):
        joined = "if each column is a place of its own" if are_slots else "if they are one list"
        ask_which(view, sections, "option", None if are_slots and known is not None else joined)
        draft.set_aside(chain(*sections[1:]))
        fields = sections[0]
    elif are_slots and known is None:
        options = {at: view.headings[at] for at in fields}
    else:
        _ask_about_two_headings(view, sections, options)
    draft.assign("option", fields, "its heading names an option")
    draft.options = {at: options[at] for at in fields}
    _take_for(draft, {view.headings[at]: options[at] for at in fields if options[at] != view.label(at)})


def _grid_fields(layout: Layout, known: frozenset[str] | None) -> list[int]:
    """The layout's own fields, and those beside them that a few words or a misleading heading hid."""
    view, own = layout.view, set(layout.fields)
    questions = {asked.question for at in own if (asked := view.asked[at])}
    headed = (at for at, heading in enumerate(view.headings) if heading and at not in layout.name)
    free = [at for at in headed if view.given_roles[at] in (None, "option")]
    same_question = {at for at in free if (asked := view.asked[at]) and asked.question in questions}
    if known is None:
        inside = {at for at in free if min(own) < at < max(own) and view.roles[at] in (None, "extra", "name")}
        mixed = {at for at in free if view.roles[at] is None and _has_some_answers(view, at)}
        return sorted(
            own | (same_question if questions else {at for at in inside if view.numeric[at]} | mixed)
        )
    eligible = [at for at in free if view.asked[at] or view.given_roles[at] or not questions]
    exact = {at: key for at in eligible if (key := key_of(layout.option_of(at))) in known}
    covered = set() if questions else set(exact.values())
    loose = {at: key_of(layout.option_of(at, known)) for at in eligible}
    named = {at for at, key in loose.items() if at in exact or (key in known and key not in covered)}
    if len({loose[at] for at in named}) < len(known):
        return sorted(named | own)  # a spare heading could be the missing option, misspelt
    first, last = min(named, default=0), max(named, default=0)
    return sorted(
        named | {at for at in own if view.sample(at) and (at in same_question or first < at < last)}
    )


def _has_some_answers(view: View, at: int) -> bool:
    """Whether a field holds words of the scale, or numbers and one word, though too few to be numeric."""
    legend, cells = view.context.legend, set(view.sample(at))
    if any(folded(cell).strip(".,!?") in legend.scale for cell in cells):
        return True
    return len([cell for cell in cells if not legend.has_number(cell)]) == 1 < len(cells)


def _ranks_restart(view: View, sections: Sequence[Section]) -> bool:
    """Whether people give a 1 in each question, where one long question would have a single 1."""
    if all(headings.meaning(view.headings[section[0]]) == "scores" for section in sections):
        return False
    firsts = sum((view.numbers(section) == 1).any(axis=1).astype(int) for section in sections)
    return bool(np.mean(firsts > 1) > 0.1)


def _ask_about_two_headings(view: View, sections: Sequence[Section], options: dict[int, str]) -> None:
    for section in sections:
        seen: dict[str, int] = {}
        for at in section:
            if (earlier := seen.setdefault(key_of(options[at]), at)) != at:
                ask_which(view, [[earlier], [at]], "option", None)
                return


def _all_given(view: View, sections: Sequence[Section]) -> bool:
    return all(view.given_roles[at] for section in sections for at in section)


def _relevant(draft: Draft, sections: list[Section], is_known: Callable[[int], object]) -> list[Section]:
    """Leaves out the questions that are about something else, unless all are."""
    kept = [section for section in sections if any(map(is_known, section))] or sections
    for section in (section for section in sections if section not in kept):
        draft.assign("ignore", section, "its question names nothing that the other tables have")
    return kept
