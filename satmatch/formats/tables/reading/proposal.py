"""Reading a market's tables together: first the layouts whose names agree, then each column's role."""

from typing import Any

from satmatch.errors import InputError
from satmatch.formats.decoding import assuming_charset
from satmatch.formats.sheets import Sheet
from satmatch.formats.tables.build.keys import TABLE_KEYS
from satmatch.formats.tables.reading import attributes
from satmatch.formats.tables.reading.addressing import require_known_headings
from satmatch.formats.tables.reading.candidates import name_fields
from satmatch.formats.tables.reading.choosing import candidates, choose_alone, choose_both, choose_one
from satmatch.formats.tables.reading.doubts import raise_doubts
from satmatch.formats.tables.reading.doubts.names import ask_about_bare_numbers
from satmatch.formats.tables.reading.draft import Draft
from satmatch.formats.tables.reading.evidence import MANY_REPEATS
from satmatch.formats.tables.reading.layouts import Layout
from satmatch.formats.tables.reading.lists import read_lists
from satmatch.formats.tables.reading.meanings import read_meaning
from satmatch.formats.tables.reading.scales import repeated_share
from satmatch.formats.tables.reading.sources import views_of
from satmatch.formats.tables.reading.views import Context, View
from satmatch.formats.tables.reading.workbook import ask_about_spare_sheet
from satmatch.model.spelling import folded

_FEW_HEADINGS = 3  # which a table of people and one of places may share by chance


class Proposal:
    """The likeliest reading, as far as it got. `notes` has the questions that it leaves open."""

    def __init__(self, context: Context) -> None:
        self.context, self.request, self.notes = context, context.request, context.notes
        self.drafts: dict[str, Draft] = {}  # by part
        self.roommates = False
        self.is_questionnaire = False  # neither table names anyone in the other
        self.is_worth_building = False  # or else any faults would rest on a guess at an open question
        try:
            self._read()
        except InputError as error:
            self.notes.errors.append(error)

    def plan(self) -> dict[str, Any]:
        """The table sections, and the flags as top-level keys."""
        request, context = self.request, self.context
        plan: dict[str, Any] = {flag: getattr(request, flag, None) for flag in TABLE_KEYS[""]}
        plan["seed"] = int(request.seed or 0)
        plan["scale"] = [*request.scale_words, *context.ratings]
        plan["unacceptable"] = [*request.unacceptable_cells, *context.refusals]
        plan = {key: value for key, value in plan.items() if value}
        plan |= {self.section_of(part): draft.section() for part, draft in self.drafts.items()}
        if self.roommates:
            plan["people"]["roommates"] = True
        for flag, section, key in (("capacities", "places", "seats"), ("left_capacities", "people", "takes")):
            if (each := self.request.number(flag)) is not None:
                plan.setdefault(section, {})[key] = each
        return plan

    def sheets(self) -> dict[str, Sheet]:
        return {self.section_of(part): draft.view.source for part, draft in self.drafts.items()}

    def section_of(self, part: str) -> str:
        is_places = part == "right" or (part == "capacities" and "right" not in self.drafts)
        return "people" if part == "left" else "places" if is_places else part

    def _read(self) -> None:
        with assuming_charset(self.request.charset):
            views, spare = views_of(self.context)
        views, errors = _with_lecturers_moved(views), self.notes.errors
        self.drafts = {part: Draft(Layout("choices", view, (), ())) for part, view in views.items()}
        for view in (views[part] for part in ("left", "right") if part in views):
            ask_about_bare_numbers(view)
        about_layout = len(errors)
        try:
            layouts = self._choose_layouts(views)
            about_layout = about_layout or len(errors)
            if self._name_no_one(layouts):
                del errors[:]
                about_layout = 0
            self._read_roles(views, layouts)
            is_settled = raise_doubts(self.drafts)
            for sheet in spare:
                ask_about_spare_sheet(sheet, self.drafts)
        except InputError:
            if not about_layout:
                raise
        if about_layout:  # all that followed rests on a guess at the answer to these
            del errors[about_layout:]
            return
        require_known_headings([draft.view for draft in self.drafts.values()], self.context)
        for draft in self.drafts.values():
            draft.note_ignored()
        self.is_worth_building = is_settled

    def _choose_layouts(self, views: dict[str, View]) -> dict[str, Layout]:
        request, is_said_roommates = self.request, "roommates" in views["left"].said
        if is_said_roommates and ("right" in views or request.capacities is not None):
            raise views["left"].error("roommates are one table, with no right side and no capacities")
        lefts = candidates(views["left"], "left", request.said("left"))
        of_seats = views.get("capacities")
        seats = [] if of_seats is None else attributes.keyed_layouts(of_seats, "right", "capacity")
        seated = frozenset[str]().union(*(layout.owners for layout in seats))
        if "right" in views:
            left, right = choose_both(
                lefts, candidates(views["right"], "right", request.said("right")), seated
            )
            layouts = {"left": left, "right": right}
            return layouts | {"capacities": attributes.best_named(seats, right.owners)} if seats else layouts
        if seats:
            left = choose_one(lefts, seated)
            return {"left": left, "capacities": attributes.best_named(seats, left.options(seated))}
        left, self.roommates = choose_alone(
            lefts, False if request.capacities is not None else is_said_roommates or None
        )
        return {"left": left}

    def _name_no_one(self, layouts: dict[str, Layout]) -> bool:
        """If both tables only describe their rows, as questionnaires do, their layouts become names."""
        left, right = layouts["left"], layouts.get("right")
        if right is None or left.is_headed_as_lists:
            return False
        if not _is_shared_answer(left, right) and (_lists_any(left, right) or _lists_any(right, left)):
            return False
        self.is_questionnaire = True
        for part in ("left", "right"):
            view = self.drafts[part].view
            named = [Layout("choices", view, name, ()) for name in (*name_fields(view, part), (0,))]
            layouts[part] = max(named, key=lambda layout: len(layout.owners))
        return True

    def _read_roles(self, views: dict[str, View], layouts: dict[str, Layout]) -> None:
        request, drafts, names = self.request, self.drafts, layouts["left"].owners
        tables = [layouts[part].owners for part in ("right", "capacities") if part in layouts]
        places = (tables[-1] if tables[0] <= tables[-1] else tables[0]) if tables else None
        people = drafts["left"] = read_lists(layouts["left"], names if self.roommates else places)
        read_meaning(people, self.roommates)
        if self.roommates and (
            request.left_capacities is not None or "lecturers" in views or request.right_as
        ):
            raise people.view.error(
                "these people rank each other, so there are no capacities, lecturers or right side"
            )
        if "capacities" in layouts:
            drafts["capacities"] = attributes.read_keyed(layouts["capacities"], "capacity")
        if "right" in layouts:
            drafts["right"] = read_lists(layouts["right"], names)
            read_meaning(drafts["right"])
            if request.number("capacities") is None and "capacities" not in layouts:
                attributes.read_seats(drafts["right"])
        self._read_of_places("lower-quota")
        if "lecturers" in views:
            self._read_lecturers(views["lecturers"], names)
        for part, role in (("left_capacities", "capacity"), ("master", "master")):
            if part in views:
                layout = attributes.best_named(attributes.keyed_layouts(views[part], "left", role), names)
                drafts[part] = attributes.read_keyed(layout, role)
        attributes.read_about_people(people, self.roommates)
        if "master" not in views:
            attributes.read_master_column(
                people, places_are_silent=not self.places_rank and not self.roommates
            )
        attributes.read_master_direction(drafts.get("master", people))

    @property
    def places_rank(self) -> bool:
        return any(
            self.drafts[part].shape != "names" for part in ("right", "lecturers") if part in self.drafts
        )

    def _read_of_places(self, role: str) -> Draft | None:
        """The table of places that has such a column. That of capacities comes first."""
        drafts = (self.drafts[part] for part in ("capacities", "right") if part in self.drafts)
        return next((draft for draft in drafts if attributes.read_attribute(draft, role)), None)

    def _read_lecturers(self, view: View, people: frozenset[str]) -> None:
        if (projects := self._read_of_places("lecturer")) is None:
            raise view.error(
                'the projects need a column that names their lecturer: give --column "HEADING=lecturer"'
            )
        layouts = candidates(view, "lecturers", set() if self.places_rank else view.said)
        layout = choose_one(layouts, people, projects.view.keys(projects.fields("lecturer")[0]))
        staff = self.drafts["lecturers"] = read_lists(layout, people)
        read_meaning(staff)
        attributes.read_seats(staff)


def _is_shared_answer(left: Layout, right: Layout) -> bool:
    """Whether the places' names would be a recurring answer to one of many questions that both sides had."""
    shared = left.view.fields_by_heading.keys() & right.view.fields_by_heading.keys()
    recur = right.kind != "long" and right.repeats > MANY_REPEATS and not right.view.context.request.keep_last
    return recur and len(shared) > _FEW_HEADINGS and folded(right.view.headings[right.name[0]]) in shared


def _lists_any(layout: Layout, other: Layout) -> bool:
    """Numbers are no names if they recur within rows, as ratings do, or among the other table's rows."""
    named = layout.options(other.owners) & other.owners
    if layout.is_headed_as_lists or layout.kind != "choices" or not all(map(str.isdigit, named)):
        return bool(named)
    repeats = repeated_share([layout.view.columns[at] for at in layout.fields])
    return bool(named) and repeats < 0.2 and (other.kind == "long" or other.repeats <= MANY_REPEATS)


def _with_lecturers_moved(views: dict[str, View]) -> dict[str, View]:
    """Capacities whose names are those in the projects' lecturer column are the lecturers' table."""
    right, seats = views.get("right"), views.get("capacities")
    if right is None or seats is None or "lecturers" in views or not right.having("lecturer"):
        return views
    names = seats.variant(has_header=False).keys(0)
    as_lecturers = names & right.keys(right.having("lecturer")[0])
    if len(as_lecturers) <= len((names - {folded(seats.headings[0])}) & right.keys(0)):
        return views
    return {"lecturers" if part == "capacities" else part: view for part, view in views.items()}
