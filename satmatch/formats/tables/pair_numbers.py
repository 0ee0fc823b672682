"""A number for each pair, from a long table or a matrix, for an instance that is already known."""

from satmatch.errors import ManyErrors, warn
from satmatch.files import PathLike
from satmatch.formats.names import Roster
from satmatch.formats.sheets import load_sheets
from satmatch.formats.tables.build.entries import entries_of
from satmatch.formats.tables.build.owners import owners_of
from satmatch.formats.tables.build.table import open_table
from satmatch.formats.tables.notes import Notes
from satmatch.formats.tables.reading.candidates import layouts_of
from satmatch.formats.tables.reading.choosing import fit_of
from satmatch.formats.tables.reading.lists import read_lists
from satmatch.formats.tables.reading.views import Context, View
from satmatch.formats.tables.reading.workbook import one_sheet
from satmatch.formats.tables.request import TableRequest
from satmatch.model.instance import Instance
from satmatch.model.naming import Name


def read_pair_numbers(path: PathLike, instance: Instance) -> dict[tuple[Name, Name], int | float]:
    """Keyed (left, right). Where the names do not tell, the left side is the first column."""
    notes, sheet = Notes(advice=None), one_sheet(load_sheets(path, "costs"), "costs")
    view = View.opened(sheet, "left", Context(TableRequest(path), notes))
    layouts = [*layouts_of(view, "left", {"scores"}), *layouts_of(view, "left", {"scores", "long"})]
    if not layouts:
        raise view.error(
            "expected rows of left, right, number; or a matrix of numbers with names along both edges"
        )
    lefts, rights = (Roster(side.names, side.label) for side in (instance.sides[0], instance.sides[-1]))
    likeliest = max(layouts, key=lambda layout: fit_of(layout, rights.keys, lefts.keys).score)
    draft = read_lists(likeliest, rights.keys)
    draft.cells = "scores"
    owners = owners_of(open_table("people", draft.section(), sheet, notes), lefts.label)
    for owner, text in enumerate(owners.roster.names):
        if lefts.get(text) is None:
            owners.fail(lefts.unknown(text), owner)
    entries = entries_of(owners, rights)
    if notes.errors:
        raise ManyErrors(notes.errors)
    if sheet.guess:
        warn(f"{sheet.label}: {sheet.guess}")
    draft.note_ignored()
    notes.warn_of_ignored()
    names = list(map(lefts.name, owners.roster.names))
    numbers = zip(entries.owner.tolist(), entries.option.tolist(), entries.value.tolist(), strict=True)
    return {
        (names[one], rights.names[other]): value if value % 1 else int(value) for one, other, value in numbers
    }
