"""The sheets in whatever is given as a table."""

import os
import re
from collections.abc import Mapping
from typing import Any

from satmatch.formats.json_sheets import json_sheet
from satmatch.formats.sheets import Sheet, cell_text, load_sheets, sheet_of

_PREFLIB = re.compile(r"# (?:FILE NAME|DATA TYPE|NUMBER (?:ALTERNATIVES|VOTERS)):")


class Loader:
    """Reads each file once."""

    def __init__(self) -> None:
        self.files: dict[str, list[Sheet]] = {}

    def sheets(self, source: Any, label: str) -> list[Sheet]:
        """`source` is a path, a DataFrame, a dictionary of capacities, or a sheet that was read before."""
        if isinstance(source, Sheet):
            return [source]
        if isinstance(source, Mapping) and label.endswith("capacities"):
            rows = ([cell_text(name), cell_text(seats)] for name, seats in source.items())
            return [sheet_of(f"the {label}", None, [["name", "capacity"], *rows])]
        if not isinstance(source, str | os.PathLike):
            return load_sheets(source, label)
        path = str(source)
        if path not in self.files:
            self.files[path] = [json_sheet(path)] if path.lower().endswith(".json") else load_sheets(source)
        first = self.files[path][0]
        if any(_PREFLIB.match(row[0]) for row in first.rows[:5]):
            raise first.error(
                "this is a PrefLib file and not a table: give it as FILE, with --format preflib"
            )
        return self.files[path]
