"""The roles of the columns beside the lists: capacities, quotas, lecturers, couples, a master list."""

from collections.abc import Callable, Sequence, Set

from satmatch.errors import suggestion
from satmatch.formats.numbers import number
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.questions import Remedy
from satmatch.formats.tables.reading.candidates import name_fields
from satmatch.formats.tables.reading.draft import Draft
from satmatch.formats.tables.reading.layouts import Layout
from satmatch.formats.tables.reading.views import View
from satmatch.formats.tables.request import PLAN_ROLES
from satmatch.model.spelling import folded


def read_attribute(draft: Draft, role: str, fits: Callable[[int], object] | None = None) -> bool:
    """Gives the role to the one free column that is headed so, and `fits`, if there is any."""
    found = [at for at in draft.unused(role) if fits is None or fits(at)]
    if len(found) > 1:
        ask_which_column(draft.view, found, role)
    draft.assign(role, found[:1], "its heading says so")
    return bool(found)


def ask_which_column(view: View, fields: Sequence[int], role: str) -> None:
    names = list(map(view.title, fields))
    if all(view.given_roles[at] for at in fields):
        raise view.error(f"--column gives both {names[0]} and {names[1]} the role {role}")
    remedies = [
        Remedy(f"if it is {name}", view.giving(role, at)) for name, at in zip(names, fields, strict=True)
    ]
    view.ask(f"{names[0]} and {names[1]} could both be the {role} column", *remedies[:6])


def keyed_layouts(view: View, side: str, role: str) -> list[Layout]:
    """For names with a number each: a layout for each likely name column, with the numbers as its value."""
    roles = ("value", "master") if role == "master" else (role,)
    if len(view) == 1 and view.width > 2 and all(view.numeric[1:]) and not view.having(*roles):
        view = view.variant(transposed=True, has_header=not view.numeric[0])  # the names run along a row
    elif _is_headless(view):
        view = view.variant(has_header=False)
    names = name_fields(view, side) or [(0,)]
    if view.width == 2 and not any(view.roles) and view.has_numbers(0) and not view.numeric[1]:
        names = [(1,)]  # the number comes before the name
    found = view.having(*roles) or [
        at for at in view.having(None, "name") if at not in names[0] and view.has_numbers(at)
    ]
    if len(found) > 1:
        ask_which_column(view, found, role)
    at = found[0] if found else None
    names = [name for name in names if at not in name]
    if not names or (at is None and role == "capacity"):
        raise view.error(f'expected names and a number for each; or give --column "HEADING={role}"')
    return [Layout("choices", view, name, (), at) for name in names]


def _is_headless(view: View) -> bool:
    if headings.is_header(view.headings) or any(view.roles_given_by_heading):
        return False
    return view.width == 1 or any(number(view.headings[at]) is not None for at in (0, -1))


def best_named(layouts: Sequence[Layout], known: Set[str]) -> Layout:
    """The layout whose name column has most of these names."""
    return max(layouts, key=lambda layout: len(layout.owners & known))


def read_keyed(layout: Layout, role: str) -> Draft:
    draft = Draft(layout)
    if layout.value is not None:
        is_headed = layout.view.roles[layout.value] not in (None, "name")
        draft.assign(role, [layout.value], "its heading says so" if is_headed else "it alone holds numbers")
    return draft


def read_seats(draft: Draft) -> None:
    view = draft.view
    if not read_attribute(draft, "capacity") and not view.has_header and view.width == 2:
        draft.assign("capacity", filter(view.has_numbers, draft.unused(None)), "it alone holds numbers")
    draft.lacks_seats = not draft.fields("capacity")


def read_about_people(people: Draft, are_roommates: bool) -> None:
    """A group's "size" or "seats" is not how many places it takes."""
    view = people.view
    for role in (*PLAN_ROLES, "lower-quota"):
        people.assign(role, [at for at in people.unused(role) if view.given_roles[at]], "")
    if are_roommates:
        return
    read_attribute(people, "couple")
    if view.context.request.left_capacities is None:
        read_attribute(
            people, "capacity", lambda at: view.given_roles[at] or "capacity" in folded(view.headings[at])
        )


def read_master_column(people: Draft, places_are_silent: bool) -> None:
    """The column that --master names; or, if the places have no lists, the one that is a rank or a score."""
    view, heading = people.view, people.view.context.request.master_heading
    if given := view.having("master"):
        people.assign("master", given[:1], "")
    elif heading is not None:
        named = [at for at, text in enumerate(view.headings) if folded(text) == folded(heading)]
        if not named and heading.casefold() != "none":
            nearest = suggestion(heading, view.headings)
            raise view.error(f"--master {heading!r} is neither a file nor a heading here{nearest}")
        people.assign("master", named[:1], "given by --master")
    elif places_are_silent and (found := [at for at in people.unused("value") if view.has_numbers(at)]):
        people.assign("master", found[:1], "it is a rank or a score, and the places have no lists")
        if not _is_master_beyond_doubt(view, found):
            people.set_aside(found)


def _is_master_beyond_doubt(view: View, fields: Sequence[int]) -> bool:
    """A "Grade" may be a school year, so it orders no one unasked."""
    texts = [view.headings[at] for at in fields]
    none = Remedy("if there is no master list", {"master": "none"})
    if len(fields) > 1:
        remedies = [Remedy("if it is that one", {"master": text}) for text in texts[:6]]
        view.ask(f"{texts[0]!r} and {texts[1]!r} could both be the master list", *remedies, none)
        return False
    words = headings.words(texts[0]) - headings.PEOPLE - {"class", "school"}
    is_weak = bool(words) and words <= headings.WEAK_SCORE - {"mark"}
    if is_weak and not view.given_roles[fields[0]] and not view.context.request.said("master"):
        remedy = Remedy("if higher comes first", {"master": texts[0]})
        view.ask(f"{texts[0]!r} may or may not be the master list", remedy, none, at=fields[0])
        return False
    return True


def read_master_direction(draft: Draft) -> None:
    view = draft.view
    for at in draft.fields("master"):
        said = view.context.request.said("master") & {"ranks", "scores"}
        meaning = next(iter(said), None) or headings.meaning(view.headings[at])
        draft.keys["master_as"] = meaning or "ranks"
        if meaning:
            return
        remedies = [
            Remedy("if 1 is best", {"master_as": "ranks"}),
            Remedy("if higher is better", {"master_as": "scores"}),
        ]
        if view.part == "left" and not view.given_roles[at] and view.context.request.master is None:
            remedies.append(Remedy("if there is no master list", {"master": "none"}))
        view.ask("the master list could be ranks or scores", *remedies, at=at)
