"""Doubts about whose lists these are."""

from itertools import pairwise

from satmatch.formats.numbers import number
from satmatch.formats.tables.build.owners import KEEP_LAST, repeated_names
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.frames import key_of
from satmatch.formats.tables.questions import Remedy
from satmatch.formats.tables.reading.draft import Draft, references
from satmatch.formats.tables.reading.scales import repeated_share
from satmatch.formats.tables.reading.views import GLANCE, View
from satmatch.model.spelling import folded

_BARE_CELLS = {"choices": "a list of options", "ranks": "each option's rank", "scores": "each option's score"}
_IDENTIFIERS = frozenset({"id", "identifier", "number", "email", "mail", "username"})


def ask_about_bare_numbers(view: View) -> None:
    """A full block of numbers, in which neither the first row nor the first column can be ids."""
    is_told = view.said & {"names", "header", "columns", "long"} or view.context.request.keep_last
    if is_told or view.width < 4 or None in (first := list(map(number, view.first_record))):
        return
    rows = [view.record(index) for index in range(min(len(view.records), GLANCE))]
    if any(view.given_roles) or not all(view.numeric) or not all(map(all, rows)):
        return
    is_rising = all((one or 0) < (other or 0) for one, other in pairwise(first))
    ids_in_row = is_rising and any(sorted(row) != sorted(rows[0]) for row in rows)  # or it is a ranking too
    firsts, *others = zip(*rows, strict=True)
    if not ids_in_row and not (len(set(firsts)) > 0.8 * len(rows) and repeated_share(others) < 0.3):
        remedies = [
            Remedy(f"if a row has no name, and holds {meaning}", view.saying("no-names", cells))
            for cells, meaning in _BARE_CELLS.items()
        ]
        names = Remedy("if its first row or column does hold names", view.saying("names"))
        view.ask("this table is all numbers, and seems to have no names", *remedies, names)


def first_choices_as_names(draft: Draft, people: Draft) -> None:
    """The names complete the lists that follow them, or are options themselves."""
    layout, view = draft.layout, draft.view
    if draft.shape != "choices" or view.has_header or view.is_numbered or "names" in view.said:
        return
    rows = [list(filter(None, map(key_of, view.record(index)))) for index in range(min(len(view), GLANCE))]
    are_complete = len(set(map(frozenset, rows))) == 1 and all(len(set(row)) == len(row) for row in rows)
    words = {name for name in layout.owners if not name.isdigit()}
    are_options = bool(words) and layout.repeats > 0 and words <= draft.option_keys
    are_roommates = draft.known is layout.owners  # who do list all but themselves
    if len(rows) > 1 and (are_complete or are_options) and not are_roommates:
        view.ask(
            f"the first {'row' if view.transposed else 'column'} could hold names, or first choices",
            Remedy("if it holds first choices", view.saying("no-names")),
            Remedy("if it holds names", view.saying("names")),
            at=layout.name[0],
        )


def namesakes(draft: Draft, people: Draft) -> None:
    """The answers that lose nothing come first, and --keep-last only if few rows would go."""
    view, layout = draft.view, draft.layout
    if draft.shape == "long" or view.context.request.keep_last or not layout.repeats:
        return
    given = [at for at in view.having("name") if view.given_roles[at]]
    if draft is not people and len(given) > len(layout.name):  # as in Club and Day, where people list clubs
        draft.assign("name", given, "")
        (draft.keys["listed_as"],) = references(view, layout.name)
        return
    if (found := repeated_names(view, layout.owner_cells)) is None:
        return
    different = f"if they are different {'people' if draft is people else 'places'}"
    remedies = [
        Remedy(f"{different}, told apart by {view.title(fields[-1])}", view.giving("name", *fields))
        for fields in _fuller_names(draft)[:3]
    ]
    if not remedies and draft is people and view.has_header and view.numeric[layout.name[0]]:
        numbering = {**view.saying("no-names", "header"), **view.giving("ignore", *layout.name)}
        remedies.append(Remedy(f"{different}, to number them afresh", numbering))
    if draft.shape == "choices" and len(draft.fields("choice")) == 1 and not view.transposed:
        remedies.append(Remedy("if each row is one choice, best first", view.saying("choices", "long")))
    remedies += [KEEP_LAST] * found.are_few
    rounds = "" if found.are_few else "; if the rows are for several rounds, give each round a table"
    view.ask(
        found.cause + rounds + ". Otherwise" * bool(rounds and remedies), *remedies, record=found.records[1]
    )


def _fuller_names(draft: Draft) -> list[tuple[int, ...]]:
    """An id or an address alone, or else the name with another column, whichever leave the most names."""
    view, name, counts = draft.view, draft.layout.name, {}
    for at in draft.unused("name", "extra", None):
        words = headings.words(view.headings[at])
        is_id = bool(view.roles[at] and words & _IDENTIFIERS)
        if (is_id or view.roles[at] != "extra") and not (view.part == "left" and words & headings.PLACES):
            fields = (at,) if is_id else (*name, at)
            counts[fields] = len(set(map(folded, view.joined(fields))) - {""})
    better = [
        fields for fields, count in counts.items() if len(draft.layout.owners) < count == max(counts.values())
    ]
    return sorted(better, key=lambda fields: (len(fields), len(view.keys(fields[-1]))))
