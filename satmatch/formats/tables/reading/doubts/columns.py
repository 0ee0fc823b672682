"""Doubts about which columns hold the lists, and what the others hold."""

import numpy as np

from satmatch.formats.names import Roster
from satmatch.formats.tables.build.couples import partners_in
from satmatch.formats.tables.build.owners import clean_name
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.frames import key_of
from satmatch.formats.tables.questions import Remedy
from satmatch.formats.tables.reading.draft import Draft
from satmatch.formats.tables.reading.scales import repeated_share
from satmatch.formats.tables.reading.sections import answered
from satmatch.formats.tables.reading.views import GLANCE
from satmatch.model.spelling import folded

NO_CHOICES = "no column holds choices"


def no_lists(draft: Draft, people: Draft) -> None:
    if draft.shape != "names":
        return
    view, cause = draft.view, NO_CHOICES
    if draft.known is not None and not any(draft.known & view.keys(at) for at in range(view.width)):
        cause += (
            ", and this table names no place: a plan can score each pair by the columns that both tables have"
        )
    view.ask(
        f'{cause}. If there are choices, head them "Choice 1" and so on, or give --column "HEADING=choice"'
    )


def role_not_taken(draft: Draft, people: Draft) -> None:
    """What the user has said is never overridden."""
    view = draft.view
    for at in draft.unused("choice", "option")[:1]:
        other = "choice" if view.roles[at] == "option" else "option"
        when = "if its cells name options" if other == "choice" else "if its heading names an option"
        cause = f"{view.title(at)} is given the role {view.roles[at]}, which does not fit this table"
        view.ask(cause, Remedy(when, view.giving(other, at)), at=at)


def no_first_choice(draft: Draft, people: Draft) -> None:
    view, used = draft.view, draft.fields("choice")
    if draft.shape != "choices" or view.given_roles[used[0]]:
        return
    ignored = [headings.choice_number(view.headings[at]) for at in view.having("ignore")]
    if headings.choice_number(view.headings[used[0]]) == 2 and 1 not in ignored:
        before = [at for at in draft.unused(None, "name") if at == used[0] - 1]
        remedies = [Remedy("if that is the first", view.giving("choice", at)) for at in before]
        no_first = Remedy("if there is no first", view.giving("choice", used[0]))
        view.ask("the choices begin with the second", *remedies, no_first, at=used[0])
        draft.roles = dict.fromkeys(before, ("choice", "it comes before the second")) | draft.roles


def unread_names(draft: Draft, people: Draft) -> None:
    """A column whose values are options. Numbers may be so by chance, so they need more evidence."""
    view, used = draft.view, draft.fields("choice", "option")
    worded = [at for at in draft.unused("extra") if headings.words(view.headings[at]) & headings.RANK]
    for at in filter(view.sample, (*draft.unused(None), *worded) if used else ()):
        if view.numeric[at]:
            is_beside = headings.says_choice(view.headings[at]) or min(used) < at < max(used)
            columns = [view.columns[each] for each in (*used, at)]
            is_suspect = draft.shape == "choices" and is_beside and repeated_share(columns) <= 0.02
        else:
            is_suspect = draft.shape != "grid" or headings.says_no_wish(view.headings[at])
        if is_suspect and draft.layout.holds(at, draft.option_keys):
            as_choice = Remedy("if it is one", view.giving("choice", *used * draft.layout.tentative, at))
            others = view.offering(["veto", "assigned", "ignore"] if draft is people else ["ignore"], at)
            cause = f"{view.title(at)} holds names, but its heading does not say that it is a choice"
            view.ask(cause, *[as_choice] * (draft.shape != "grid"), *others, at=at)
            if draft is people and (role := headings.role_of_no_wish(view.headings[at])):
                draft.assign(role, [at], "its heading suggests it")


def no_couples(draft: Draft, people: Draft) -> None:
    """Partners who do not all name each other."""
    view = draft.view
    for at in draft.fields("couple"):
        roster = Roster(map(clean_name, draft.layout.owner_cells), "people")
        faults = partners_in(view.columns[at], roster).faults
        if faults and not view.given_roles[at] and not draft.layout.repeats:
            record, cause = next(iter(faults.items()))
            no_matter = Remedy("if there are no couples", view.giving("ignore", at))
            view.ask(f"{cause}. Otherwise", *view.offering(["together"], at), no_matter, record=record, at=at)
            role = "together" if draft.layout.holds(at, roster.keys) else "ignore"
            draft.assign(role, [at], "they are no couples")


def unread_partners(draft: Draft, people: Draft) -> None:
    """A column that names other people, in a market of people and places."""
    view, layout = draft.view, draft.layout
    if draft.known is layout.owners or draft.shape == "long":
        return
    for at in draft.unused(None):
        if view.headings[at] and not view.numeric[at] and layout.holds(at, layout.owners):
            cells = zip(view.columns[at][:GLANCE], layout.owner_cells, strict=False)
            if not any(cell and key_of(cell) == key_of(owner) for cell, owner in cells):
                remedies = view.offering(["together", "apart", "couple", "ignore"], at)
                view.ask(f"{view.title(at)} names other people", *remedies, at=at)


def unread_grid_column(draft: Draft, people: Draft) -> None:
    """A column next to a grid, with the grid's own answers. Plain numbers tell only in a lone table."""
    view, used = draft.view, draft.fields("option")
    if not used or view.asked[used[0]]:
        return
    vocabulary = _vocabulary(draft)
    for at in sorted(set(draft.unused(None, "extra")) & {min(used) - 1, max(used) + 1}):
        cells = set(map(folded, view.sample(at)))
        is_telling = draft.known is None or not any(
            cell[-1].isdigit() and cell[0].isdigit() for cell in cells
        )
        if cells and cells <= vocabulary and is_telling and view.headings[at] and view.numeric[at]:
            cause = f"{view.title(at)} holds answers like its neighbours, but would not be read"
            view.ask(cause, *view.offering(["option", "ignore"], at), at=at)


def answers_left_behind(draft: Draft, people: Draft) -> None:
    """A form's branch is filled in by those who left the other branches empty, and by hardly anyone else."""
    view, used = draft.view, draft.fields("choice", "option")
    spare = [at for at in draft.unused(None) if view.sample(at)]
    if draft.shape in ("names", "long") or not spare or (has_list := answered(view, used)).all():
        return
    vocabulary, branch, unfamiliar = _vocabulary(draft), [], []
    for at in spare:
        cells, filled = view.sample(at), answered(view, [at])
        is_alike = 2 * sum(folded(cell) in vocabulary for cell in cells) >= len(cells)
        if is_alike and draft.shape == "choices" and not view.numeric[at]:
            continue  # `unread_names` asks about it
        is_answer = is_alike or view.asked[at] or headings.says_choice(view.headings[at])
        if is_answer and 10 * (filled & has_list).sum() <= filled.sum():
            branch.append(at)
        elif not (filled & has_list).any() and not view.numeric[at]:
            unfamiliar.append(at)
    fields = branch or (unfamiliar if unfamiliar[1:] else [])  # a single one may say why there is no list
    if not fields:
        return
    first, *others = np.flatnonzero(answered(view, fields) & ~has_list).tolist()
    who = repr(draft.layout.owner_cells[first].strip()) + (f" and {len(others):,} more" if others else "")
    cause = f"{who} answered only in columns such as {view.title(fields[0])}, so their lists would be empty"
    remedies = [] if branch else [Remedy("if those are no preferences", view.giving("ignore", *fields))]
    if draft.known is None and draft.shape == "choices":
        remedies.insert(0, Remedy("if those are choices", view.giving("choice", *used, *fields)))
    else:
        cause += ": correct the names, or add them to --right or --capacities" + ". Otherwise" * len(remedies)
    view.ask(cause, *remedies, at=fields[0])


def _vocabulary(draft: Draft) -> set[str]:
    return {folded(cell) for at in draft.fields("choice", "option")[:50] for cell in draft.view.sample(at)}


def names_as_lists(draft: Draft, people: Draft) -> None:
    """Most places would take no one, and no heading says that these are their choices."""
    view, used = draft.view, draft.fields("choice")
    is_told = "choices" in view.said or view.context.request.unlisted in ("right", "both")
    if draft.shape != "choices" or not view.has_header or draft.layout.is_headed_as_lists or is_told:
        return
    if 2 * answered(view, used).sum() <= len(view):
        view.ask(
            f"{view.title(used[0])} names people for few of the places, and the others would take no one",
            Remedy("if these are not the places' choices", view.giving("ignore", *used)),
            Remedy("if places prefer these people, and accept others", {"unlisted": "right"}),
            Remedy("if places accept only these", view.giving("choice", *used)),
            at=used[0],
        )
        draft.set_aside(used)
