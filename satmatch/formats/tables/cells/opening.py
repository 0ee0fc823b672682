"""From a sheet as it was loaded to its table, by a plan's keys."""

from collections.abc import Mapping, Set
from typing import Any

from satmatch.formats.sheets import Sheet
from satmatch.formats.tables.cells.frames import Frame
from satmatch.formats.tables.cells.reshaping import split_lines, unstacked
from satmatch.formats.tables.cells.splitting import split_off_places
from satmatch.formats.tables.cells.values import Legend


def opened(sheet: Sheet, keys: Mapping[str, Any], legend: Legend, headings: Set[str] = frozenset()) -> Frame:
    if "split" in keys:
        sheet = split_lines(sheet, keys["split"])
    if "table" in keys:
        if (both := split_off_places(Frame.of(sheet, legend))) is None:
            raise sheet.error("the plan expects two tables here, the second with a heading such as Capacity")
        sheet = both.people if keys["table"] == 1 else both.places
    if keys.get("blocks"):
        if (tall := unstacked(Frame.of(sheet, legend))) is None:
            raise sheet.error(
                "the plan expects blocks of columns here, as in Project 1, Seats, Project 2, Seats"
            )
        sheet = tall
    return Frame.of(sheet, legend, headings)
