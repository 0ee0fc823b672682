"""The rules and fits that a proposed plan has beside its tables."""

import difflib
from typing import Any

from satmatch.formats.tables.cells.frames import key_of
from satmatch.formats.tables.cells.names_in_cells import likeliest_separator, split_at
from satmatch.formats.tables.reading.draft import Draft
from satmatch.formats.tables.reading.proposal import Proposal
from satmatch.formats.tables.reading.views import GLANCE
from satmatch.model.spelling import folded

Entry = dict[str, Any]

_MAX_MISSPELT = 20  # since finding the nearest name is slow


def rules_from_roles(people: Draft) -> list[Entry]:
    return [{role: people.view.headings[at]} for role in ("together", "apart") for at in people.fields(role)]


def fits_between(proposal: Proposal, data: dict[str, Any]) -> list[Entry]:
    """A point for each answer that a pair shares. Adds any separators that this needs to the sections."""
    sides = {"people": proposal.drafts["left"], "places": proposal.drafts["right"]}
    ours, theirs = ({at: _values(draft, at) for at in _spare(draft)} for draft in sides.values())
    fits = []
    for one, other in _alike(sides["people"], sides["places"], ours, theirs):
        fit: Entry = {}
        has_lists = False
        for (section, draft), at in zip(sides.items(), (one, other), strict=True):
            fit[section], separator = draft.view.headings[at], _separator(draft, at)
            has_lists |= any(separator in cell for cell in draft.view.columns[at])
            if separator != ";":
                data[section].setdefault("separators", {})[fit[section]] = separator
        fits.append(fit | {"by": "shared" if has_lists else "same", "points": 1})
    return fits


def _alike(
    people: Draft, places: Draft, ours: dict[int, set[str]], theirs: dict[int, set[str]]
) -> list[tuple[int, int]]:
    """Columns that share values, and either their heading or most of their words."""
    pairs = []
    for one, values in ours.items():
        sharing = [other for other in theirs if values & theirs[other]]
        headed = [
            at for at in sharing if folded(places.view.headings[at]) == folded(people.view.headings[one])
        ]
        worded = [
            at
            for at in sharing
            if 2 * len(values & theirs[at]) > len(values) and not people.view.numeric[one]
        ]
        pairs += [(one, other) for other in headed or worded * (len(worded) == 1)]
    return pairs


def _spare(draft: Draft) -> list[int]:
    """The columns with no role that a rule or a fit could name."""
    view = draft.view
    is_unique = {heading: len(fields) == 1 for heading, fields in view.fields_by_heading.items() if heading}
    return [
        at
        for at in draft.unused(None, "name", "value")
        if is_unique.get(folded(view.headings[at])) and view.sample(at)
    ]


def _separator(draft: Draft, at: int) -> str:
    return ";" if draft.view.numeric[at] else likeliest_separator(draft.view.columns[at][:GLANCE], ",|")


def _values(draft: Draft, at: int) -> set[str]:
    separator = _separator(draft, at)
    return {key_of(part) for cell in draft.view.keys(at) for part in split_at(cell, separator)} - {""}


def misspellings(proposal: Proposal) -> dict[str, str]:
    """The nearest place to each unknown name in the people's choices."""
    people, places = (
        proposal.drafts["left"],
        proposal.drafts.get("right") or proposal.drafts.get("capacities"),
    )
    if places is None or people.known is None or not proposal.notes.errors:
        return {}
    cells = dict.fromkeys(cell for at in people.fields("choice") for cell in people.view.columns[at])
    unknown = [name for cell in cells for name in people.names_in(cell) if key_of(name) not in people.known]
    spelt = {key_of(name): name.strip() for name in places.layout.owner_cells}
    return {
        name: spelt[near]
        for name in unknown[:_MAX_MISSPELT]
        for near in difflib.get_close_matches(key_of(name)[:200], spelt, n=1)
    }


def example_rule(proposal: Proposal) -> Entry:
    """A wish about a column that sorts people into a few groups, or else about the first two people."""
    people = proposal.drafts["left"]
    view, count = people.view, len(people.layout.owners) if people.layout.name else 0
    groups = [at for at in _spare(people) if 1 < len(view.keys(at)) <= count / 2 and people.shape != "long"]
    if groups and not proposal.roommates:
        heading = view.headings[min(groups, key=lambda at: view.numeric[at])]
        label = f"At most half of a place have the same {heading}"
        return {"label": label, "people": {heading: "*"}, "at_most": "50%", "weight": 1}
    if groups:
        return {"apart": view.headings[groups[0]], "weight": 1}
    names = (
        [name for name in dict.fromkeys(map(str.strip, people.layout.owner_cells)) if name][:2]
        if count
        else []
    )
    return {"label": "These two are kept apart", "apart": names, "weight": 1} if len(names) == 2 else {}
