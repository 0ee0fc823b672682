"""Doubts where there is no table of places, so that any word or number would become one."""

import re
from collections import Counter
from math import comb

import numpy as np

from satmatch.formats.dates import is_date_or_time
from satmatch.formats.numbers import UNCALCULATED, is_blank, number, ordinal
from satmatch.formats.tables.build.owners import near_twins
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.frames import key_of
from satmatch.formats.tables.questions import Remedy
from satmatch.formats.tables.reading.draft import Draft
from satmatch.formats.tables.reading.scales import is_rating, repeated_share
from satmatch.formats.tables.reading.sections import overlap
from satmatch.formats.tables.reading.views import GLANCE, View
from satmatch.model.spelling import folded

_FEW = 4  # records, which cannot tell one column's values from another's
_MANY_TIES = 3  # if so many are expected, scores show none in one table of twenty
_NUMBERED_PLACE = re.compile(r"(?:project|topic|option) ?\d+")
_NO_CHOICE = re.compile(
    r"no[ _-]?(?:pref|answer|choice|other).*|not applicable|any(?:thing)?|tbd|nil|blank"
    r"|[?._()\[\]{}]+|-{3,}|#[\w/]+[!?]|-\d+"
)


def _is_unchecked(draft: Draft) -> bool:
    """Whether cells become places. Numbers among them have a question of their own."""
    return draft.known is None and draft.shape != "grid" and not draft.layout.numbers_among_names(None)


def no_evidence(draft: Draft, people: Draft) -> None:
    """A column needs a heading that says choice or place, or values that it shares with another column."""
    view, used = draft.view, draft.fields("choice")
    if not _is_unchecked(draft) or draft.shape != "choices" or _are_tick_columns(draft):
        return
    lists = {at: list(map(draft.names_in, view.columns[at][:GLANCE])) for at in used}
    counts = {at: Counter(key_of(name) for names in lists[at] for name in names) for at in used}
    recurring = [at for at in used if len(counts[at]) < counts[at].total()]
    with_lists = [at for at in recurring if any(names[1:] for names in lists[at])]
    if not with_lists and "choices" in view.said:  # beside a whole list, another column is still in doubt
        return
    if not with_lists and (draft.layout.tentative or not view.has_header) and _look_like_scores(draft):
        cause = "the cells look like scores and not like places, so each column needs its place as a heading"
        view.ask(cause, Remedy("if the cells do name places", view.saying("choices")), at=used[0])
    elif odd := _without_evidence(draft, counts, with_lists):
        titles = " and ".join(map(view.title, odd[:4])) + " and more" * (len(odd) > 4)
        found = ", ".join(repr(cell.strip()[:30]) for cell in list(dict.fromkeys(view.sample(odd[0])))[:3])
        if odd != used:
            remedies = [Remedy("if it does not", view.giving("ignore", *odd))]
            draft.set_aside(odd)
        else:
            only = {view.title(at): view.giving("ignore", *set(odd) - {at}) for at in odd[:6] if odd[1:]}
            remedies = [Remedy(f"if only {title} does", options) for title, options in only.items()]
        cause = f"nothing shows that a column holds choices: {titles}, with {found}"
        view.ask(cause, *remedies, Remedy("if it does", view.giving("choice", *used)), at=odd[0])


def _without_evidence(draft: Draft, counts: dict[int, Counter[str]], with_lists: list[int]) -> list[int]:
    """`counts` has the names in each choice column."""
    view, used, is_unheaded = draft.view, list(counts), draft.layout.tentative
    columns_with = Counter(name for at in used for name in counts[at])
    sharing = [at for at in used if any(columns_with[name] > 1 for name in counts[at])]
    headed = [at for at in used if headings.says_wish(view.headings[at])]
    timed = [at for at in used if 2 * sum(map(is_date_or_time, counts[at])) > len(counts[at])]
    are_slots = timed == used and (len(used) > 2 or not is_unheaded)  # and no start and end
    is_alone = len(used) == 1 and not any(map(view.sample, draft.unused(None)))
    places_recur = 3 * len(columns_with) <= 2 * sum(count.total() for count in counts.values())

    def has_evidence(at: int) -> bool:
        heading, count = view.headings[at], counts[at].total()
        # Among many places and few people, columns share nothing by chance.
        is_varied = len(view) < _FEW or (not places_recur and 3 * len(counts[at]) > 2 * count)
        if at in headed:  # "Course" or "Dietary preference" may be about something else than its neighbours
            rivals = [other for other in {*headed, *sharing} if other != at]
            is_own_branch = not overlap(view, [[at], rivals])
            return headings.says_order(heading) or at in sharing + with_lists or is_varied or is_own_branch
        if used == [at] and (at in with_lists or all(map(_NUMBERED_PLACE.fullmatch, counts[at]))):
            return True
        if at in timed and not are_slots:
            return False
        if is_alone and view.context.request.capacities is not None:  # nothing else could have the seats
            return not headings.words(heading) & headings.ABOUT_A_PERSON
        is_rare = 2 * count <= min(len(view), GLANCE)  # as the last choices are
        return at in sharing + with_lists or (not is_unheaded and (is_rare or is_varied or len(used) == 1))

    return [at for at in used if counts[at] and not view.given_roles[at] and not has_evidence(at)]


def _are_tick_columns(draft: Draft) -> bool:
    return draft.cells == "ticks" and all(len(draft.view.keys(at)) <= 1 for at in draft.fields("choice"))


def _look_like_scores(draft: Draft) -> bool:
    """Whether values recur within a row, or are fractions."""
    view = draft.view
    columns = [
        ["" if is_blank(cell) else folded(cell) for cell in view.columns[at][:GLANCE]]
        for at in draft.fields("choice")
    ]
    numbers = [number(cell) for cell in set().union(*columns) if cell]
    return repeated_share(columns) >= 0.3 or (
        None not in numbers and any((each or 0) % 1 for each in numbers)
    )


def odd_grid_column(draft: Draft, people: Draft) -> None:
    """A column such as Age among a grid's options, or one at either end whose numbers stand apart."""
    view, fields = draft.view, list(filter(draft.view.sample, draft.fields("option")))
    for at in draft.fields("option") if draft.known is None else ():
        is_attribute = headings.is_about_a_person(view.headings[at])
        if view.given_roles[at] or view.asked[at]:
            continue
        if is_attribute or (at in fields[:1] + fields[-1:] and _stands_apart(view, at, fields)):
            view.ask(
                f"{view.title(at)} is unlike the other columns, and would become a place",
                Remedy("if it is none", view.giving("ignore", at)),
                *view.offering(["option"], at),
                *[Remedy("if its numbers name places", view.giving("choice", at))] * (fields == [at]),
                at=at,
            )
            if is_attribute and draft.fields("option")[1:]:
                draft.set_aside([at])
                del draft.options[at]


def _stands_apart(view: View, at: int, fields: list[int]) -> bool:
    others = [other for other in fields if other != at]
    if len(others) < 2:
        return not others and not view.said and all(map(str.isdigit, view.sample(at)))  # as places may be
    if all(ordinal(cell) for other in others for cell in view.sample(other)):
        return not any(map(ordinal, view.sample(at)))  # a 2 beside 1st and 2nd
    values = np.ma.masked_invalid(view.numbers(fields)[:GLANCE])
    own, rest = values[:, fields.index(at)], np.delete(values.filled(0), fields.index(at), axis=1)
    return len(view) > 2 and bool(own.count()) and bool(own.min() > 2 * rest.max() > 0)


def numbered_places_as_scores(draft: Draft, people: Draft) -> None:
    """Whole numbers that never recur in a row, where scores would, may be the numbers of places."""
    view, fields = draft.view, draft.fields("option")
    is_guessed = draft.known is None and draft.cells == "scores" and "scores" not in view.said
    if not is_guessed or len(fields) < 2 or view.asked[fields[0]]:
        return
    rows = [row[np.isfinite(row)].tolist() for row in view.numbers(fields)[:GLANCE]]
    values = {value for row in rows for value in row}
    if any(len(set(row)) < len(row) for row in rows) or any(value % 1 or value < 1 for value in values):
        return
    ties_by_chance = sum(comb(len(row), 2) for row in rows) / max(len(values), 1)
    if ties_by_chance >= _MANY_TIES or all("option" in headings.words(view.headings[at]) for at in fields):
        view.ask(
            "these numbers could be scores, or could name places",
            Remedy("if each heading is a place, and higher is better", view.saying("scores")),
            Remedy("if they name places, best first", view.giving("choice", *fields)),
        )


def odd_places(draft: Draft, people: Draft) -> None:
    """Places named like no answer, a rating, a date, another place or a person."""
    if not _is_unchecked(draft) or "choices" in draft.view.said:
        return
    view, names = draft.view, sorted(draft.option_keys - {folded(UNCALCULATED)})
    as_places = Remedy("if the cells do name places", view.saying("choices"))
    words, dates = [name for name in names if not name.isdigit()], list(filter(is_date_or_time, names))
    codes = [
        name for name in names if _NO_CHOICE.fullmatch(name) or (name == "0" and 2 * len(words) > len(names))
    ]
    if codes := (codes + dates * (4 * len(dates) <= len(names)))[:5]:
        as_blanks = Remedy("if it stands for no choice", {"unacceptable": codes})
        view.ask(f"{codes[0]!r} would become a place", as_blanks, as_places)
    ratings = [name for name in names if name in view.legend.scale or is_rating(name)]
    if 2 * len(ratings) > len(names):
        view.ask(f"{ratings[0]!r} would become a place", as_places)
    for name in near_twins(draft.option_keys):
        view.ask(f"{name!r} and {name[:-1]!r} would be two places; correct the name. Otherwise", as_places)
    commas = {name.count(",") for name in names}
    if len(draft.fields("choice")) == 1 and len(commas) > 1 and len(names) == len(view) > 2:
        longest = max(names, key=lambda name: name.count(","))
        cause = f"{longest!r} would be one place; if it is a list, a plan can say so. Otherwise"
        view.ask(cause, as_places)
    both = [name for name in words if name in draft.layout.owners]
    if (
        len(both) > 1
        and 5 * len(both) >= len(draft.layout.owners)
        and view.context.request.capacities is None
    ):
        cause = f"{both[0]!r} would be a person and a place; give each side a table of its own. Otherwise"
        view.ask(cause, Remedy("if the places are named like the people", {"capacities": "1"}))
