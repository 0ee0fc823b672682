"""What a run is asked, and what it answers."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from satmatch.api.inputs import is_plan_file

_OPTIONS_WITH_COLUMNS = ("encoding", "solver", "objective", "time_limit", "stability", "presolve", "format")


class Run(NamedTuple):
    """All that decides an answer. Two runs that are equal need be done only once."""

    file: str
    encoding: str | None = "auto"
    solver: str | None = "auto"
    objective: str = ""  # names, with commas between
    time_limit: float | None = None
    stability: str | None = "weak"
    presolve: bool | None = True
    format: str | None = None
    sha256: str = ""  # of what is read; empty if it cannot be
    options: str = ""  # all the others, as JSON

    @staticmethod
    def of(file: str, given: Mapping[str, Any], sha256: str = "") -> "Run":
        in_columns = {name: given[name] for name in _OPTIONS_WITH_COLUMNS if name in given}
        others = {name: value for name, value in given.items() if name not in in_columns}
        text = json.dumps(others, sort_keys=True) if others else ""
        if is_plan_file(file, given):  # a blank leaves the choice to the plan, which a default would override
            in_columns = dict.fromkeys(("encoding", "solver", "stability", "presolve")) | in_columns
        return Run(file, sha256=sha256, options=text, **in_columns)

    def given(self) -> dict[str, Any]:
        """The options, as a `Job` takes them."""
        in_columns = {name: getattr(self, name) for name in _OPTIONS_WITH_COLUMNS}
        given = {name: value for name, value in in_columns.items() if value not in (None, "")}
        return given | json.loads(self.options or "{}")


class Outcome(NamedTuple):
    status: str  # a Result's, or "error"
    values: str = ""  # as JSON
    bounds: str = ""
    size: int | None = None
    seconds: float | None = None
    method: str = ""
    error: str = ""


def failure(error: str, seconds: float | None = None) -> Outcome:
    return Outcome("error", seconds=seconds, error=error)
