"""Which sheet is for which part of a market. A lone workbook may supply the parts that are not given."""

from satmatch.errors import InputError
from satmatch.formats.sheets import Sheet
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.frames import key_of
from satmatch.formats.tables.questions import Question, Remedy
from satmatch.formats.tables.reading.draft import Draft
from satmatch.formats.tables.reading.views import GLANCE, Context, View
from satmatch.model.spelling import folded

_TITLES = {
    "capacities": headings.CAPACITY,
    "lecturers": headings.LECTURERS,
    "master": {"master", "merit"},
    "left": headings.PEOPLE | {"people", "responses", "roommate"},
    "right": headings.PLACES,
    "notes": {"note", "readme", "instructions", "about", "info", "cover", "help", "rules", "constraints"},
    "costs": {"cost", "costs"},
}
_RESULT_TITLES = {"result", "results", "allocation", "assignment", "assignments", "matching", "output"}
_LIST_TITLES = headings.RANK | headings.SCORE | {"pref", "responses", "wishes"}


def sheets_by_part(context: Context) -> tuple[dict[str, Sheet], list[Sheet]]:
    """The people's sheet comes first. The list has the spare sheets, but for notes and costs."""
    loaded = {part: context.loader.sheets(source, part) for part, source in context.request.sources.items()}
    book = loaded.pop("left")
    sheets = {part: one_sheet(found, part) for part, found in loaded.items()}
    dismissed = _dismissed(book, context)
    if len(book) == 1 or ("right" in sheets and sheets["right"].file != book[0].file):
        return {"left": one_sheet(book, "left"), **sheets}, []
    taken = {sheet.title for sheet in sheets.values() if sheet.file == book[0].file}
    free = [sheet for sheet in book if sheet.title not in taken | dismissed] or book
    sheets |= _workbook_parts(free, set(sheets), context)
    spare = [sheet for sheet in free if all(sheet is not used for used in sheets.values())]
    context.notes.ignore(book[0].file, len(spare), "sheet", "sheets", [str(sheet.title) for sheet in spare])
    suspects = [sheet for sheet in spare if _part(sheet) not in ("notes", "costs")]
    return {"left": sheets["left"], **sheets}, suspects


def one_sheet(sheets: list[Sheet], part: str) -> Sheet:
    fitting = _fitting(sheets, part)
    if len(fitting) > 1:
        first, titles = fitting[0], ", ".join(repr(sheet.title) for sheet in fitting)
        cause = f"the {part} could be on any of {titles}: name one, as in {first.file}#{first.title}"
        raise InputError(cause, first.file)
    return fitting[0]


def _dismissed(book: list[Sheet], context: Context) -> set[str | None]:
    """The titles of the sheets that --column "TITLE=ignore" leaves out."""
    ignored = {folded(str(key)) for key, role in (context.request.columns or {}).items() if role == "ignore"}
    titles = {sheet.title for sheet in book if len(book) > 1 and folded(sheet.title or "") in ignored}
    context.seen_headings.update(folded(title or "") for title in titles)
    return titles


def _part(sheet: Sheet) -> str | None:
    words = headings.words(sheet.title or "")
    parts = [part for part, telling in _TITLES.items() if words & telling]
    if parts[:2] == ["left", "right"]:  # "Project ranking of students" is the projects' own
        return "left" if headings.words((sheet.title or "").split()[0]) & _TITLES["left"] else "right"
    return parts[0] if parts else None


def _fitting(sheets: list[Sheet], part: str) -> list[Sheet]:
    """The sheets whose titles suit a part. Of "Students" and "Student preferences", it is the second."""
    titled = [sheet for sheet in sheets if _part(sheet) == part]
    wants_lists = part in ("left", "right")
    closer = [
        sheet for sheet in titled if bool(headings.words(sheet.title or "") & _LIST_TITLES) == wants_lists
    ]
    return closer or titled or [sheet for sheet in sheets if _part(sheet) != "notes"] or sheets


def _workbook_parts(sheets: list[Sheet], given: set[str], context: Context) -> dict[str, Sheet]:
    """By their titles; then by a capacity column; then the left side and the right side in order."""
    titled = {_part(sheet) for sheet in sheets} - {"notes", "costs", *given}
    parts = {part: _only(_fitting(sheets, part), part) for part in _TITLES if part in titled}
    views = {sheet.title: View.opened(sheet, "", context) for sheet in sheets}
    untitled = [sheet for sheet in sheets if _part(sheet) is None]
    if "left" in parts and not views[parts["left"].title].having(None):  # a register, which has no lists
        parts["left"] = next((each for each in untitled if _has_choices(views[each.title])), parts["left"])
    has_projects = given or "right" in parts or any("lecturer" in each.roles[1:] for each in views.values())
    if "lecturers" in parts and not has_projects:  # the tutors themselves are chosen
        parts["right"] = parts.pop("lecturers")
    for sheet in sorted(sheets, key=lambda sheet: _has_only_seats(views[sheet.title])):
        if any(sheet is used for used in parts.values()):
            continue
        is_places = _part(sheet) == "right"
        if _part(sheet) is not None and not is_places:
            continue
        view = views[sheet.title]
        if view.having("capacity") and "left" in parts and (is_places or len(view.having(None)) < 2):
            wanted = ["capacities", "right"]
        else:
            wanted = ["left", "right"] if view.width > 1 and not is_places else []
        if part := next((part for part in wanted if part not in parts and part not in given), None):
            parts[part] = sheet
    if "left" not in parts:
        file = sheets[0].file
        raise InputError(
            f"no sheet holds the people's preferences: name one, as in --left {file}#SHEET", file
        )
    return parts


def _has_choices(view: View) -> bool:
    return any(view.asked) or any(map(headings.says_choice, view.headings))


def _has_only_seats(view: View) -> bool:
    return bool(view.having("capacity")) and len(view.having(None)) < 2 and not _has_choices(view)


def _only(sheets: list[Sheet], part: str) -> Sheet:
    if len(sheets) == 1:
        return sheets[0]
    titles = [str(sheet.title) for sheet in sheets]
    remedies = [
        Remedy(f"if it is {title!r}", {"columns": {other: "ignore" for other in titles if other != title}})
        for title in titles
    ]
    raise Question(
        f"the {part} could be on any of {', '.join(map(repr, titles))}", sheets[0].file, None, remedies
    )


def ask_about_spare_sheet(sheet: Sheet, drafts: dict[str, Draft]) -> None:
    """An unused sheet that names both sides, or is laid out as the people's is."""
    left, right = drafts["left"], drafts.get("right")
    view = View.opened(sheet, "", left.view.context)
    names = {key_of(cell) for row in sheet.rows[:GLANCE] for cell in row}
    names |= {key_of(asked.option) for asked in view.asked if asked}
    names = {name for name in names if not name.isdigit()} or names
    is_twin, sides = view.headings == left.view.headings, (left.layout.owners, left.option_keys)
    names_both = view.width > 2 and all(len(names & side) >= min(2, len(side)) > 0 for side in sides)
    if headings.words(sheet.title or "") & _RESULT_TITLES or not (is_twin or names_both):
        return
    remedies = [Remedy("if it is not needed", {"columns": {str(sheet.title): "ignore"}})]
    cause = "this sheet looks like preferences, but would not be read"
    if is_twin and left.shape != "grid":
        cause += f"; copy its rows to {left.view.sheet.label} if they belong there"
    elif right is None or right.shape == "names":
        options = {"right": f"{sheet.file}#{sheet.title}"}
        if right and "capacities" not in drafts and right.fields("capacity", "lecturer"):
            options["capacities"] = f"{right.view.sheet.file}#{right.view.sheet.title}"
        remedies.insert(0, Remedy("if it ranks the people for each place", options))
    view.ask(cause, *remedies)
