"""Ticked boxes, which a form writes in its own order, and so could pass for a ranking."""

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.frames import key_of
from satmatch.formats.tables.questions import Remedy
from satmatch.formats.tables.reading.draft import Draft
from satmatch.formats.tables.reading.views import GLANCE

_AGREEMENTS_AGAINST_HEADING = 10  # which rankings would seldom show by chance


def in_one_cell(draft: Draft, people: Draft) -> None:
    """No two cells disagree on the order of their names, or the heading asks only what is possible."""
    view, used = draft.view, draft.fields("choice")
    if draft.cells != "ranking" or "choices" in view.said:
        return
    cells = [cell for at in used for cell in view.columns[at][:GLANCE]]
    if any(">" in cell for cell in cells):
        return
    agreements = _agreements([list(map(key_of, draft.names_in(cell))) for cell in cells])
    words = headings.words(view.headings[used[0]])
    says_ticks = bool(words & headings.TICKS) and not words & {"rank", "order"}
    says_ranking = not says_ticks and (bool(words & headings.RANK) or not view.has_header)
    if agreements is None:
        if words & headings.UNORDERED and not words & headings.RANK:
            _ask(draft, f"the heading {view.title(used[0])} asks for no order")
            draft.cells = "ticks"
    elif says_ticks or agreements >= (_AGREEMENTS_AGAINST_HEADING if says_ranking else 1):
        _ask(draft, f"the names in {view.title(used[0])} always come in one order")
        draft.cells = "ranking" if says_ranking else "ticks"


def _agreements(lists: list[list[str]]) -> int | None:
    """At least how often the lists could have contradicted each other; None if they do."""
    order, steps = TopologicalSorter[str](), [step for names in lists for step in pairwise(names)]
    for earlier, later in steps:
        order.add(later, earlier)
    try:
        return len(steps) + 1 - len(list(order.static_order()))
    except CycleError:
        return None


def in_columns(draft: Draft, people: Draft) -> None:
    """Each column holds one name or nothing, and some lists begin after the first column."""
    view, used = draft.view, draft.fields("choice")
    if draft.shape != "choices" or "choices" in view.said or any(len(view.keys(at)) > 1 for at in used):
        return
    rows = zip(*(view.columns[at][:GLANCE] for at in used), strict=True)
    has_gap = any(not first.strip() and "".join(others).strip() for first, *others in rows)
    if has_gap and any(len(view.sample(at)) > 1 for at in used):
        _ask(draft, f"{view.title(used[0])} and the columns after it each hold one name or nothing")
        draft.cells = "ticks"


def _ask(draft: Draft, finding: str) -> None:
    view = draft.view
    view.ask(
        f"{finding}, as with ticked boxes",
        Remedy("if they are ticks, which all tie", view.saying("ticks")),
        Remedy("if they are ranked, best first", view.saying("choices")),
        at=draft.fields("choice")[0],
    )
