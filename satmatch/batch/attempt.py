"""Doing one run, on copies of its files."""

import filecmp
import json
import os
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from satmatch.api.job import Job
from satmatch.batch.parcels import unpack
from satmatch.batch.runs import Outcome, Run, failure
from satmatch.errors import InputError, SatmatchError, TimeLimitError
from satmatch.model.result import plain_values
from satmatch.options.table import OPTIONS


def attempt(run: Run, parcel: Path) -> Outcome:
    copies, started = unpack(parcel), time.monotonic()
    try:
        given = {name: _on_copies(name, value, copies) for name, value in run.given().items()}
        job = Job(_copy_of(run.file, copies), given | {"workers": 1}, records_inputs=False)  # a core a run
        if job.names_plan:
            _require_sent(job.paths(), copies)
        outcome = _solve(job)
    except SatmatchError as error:
        outcome = failure(_about_originals(str(error), run.file, copies))
    except MemoryError:
        outcome = failure("out of memory")
    return outcome._replace(seconds=round(time.monotonic() - started, 3))


def _require_sent(paths: Iterable[str], copies: Mapping[str, str]) -> None:
    """A plan's absolute path leads past the copies, to what a worker's own disk has there."""
    for path in paths:
        if not any(filecmp.cmp(path, copy, shallow=False) for copy in copies.values()):
            raise InputError("the worker has another file here: name it by its path from the plan", path)


def _solve(job: Job) -> Outcome:
    try:
        result = job.solve()
    except TimeLimitError:  # while the files were being read
        return Outcome("unknown", "{}", "{}")
    values, bounds = (json.dumps(plain_values(each)) for each in (result.values, result.bounds))
    size = None if result.matching is None else len(result.matching)
    method = result.method if result.exact else f"{result.method} (floating point)"
    return Outcome(result.status, values, bounds, size, method=method)


def _on_copies(name: str, value: Any, copies: Mapping[str, str]) -> Any:
    if not OPTIONS[name].kind.names_files:
        return value
    return [_copy_of(each, copies) for each in value] if isinstance(value, list) else _copy_of(value, copies)


def _copy_of(source: str, copies: Mapping[str, str]) -> str:
    """`book.xlsx#Sheet` keeps its sheet. What is no file, such as a number of seats, stays as it is."""
    file = (
        source if source in copies else next((each for each in copies if source.startswith(f"{each}#")), "")
    )
    return copies.get(file, "") + source[len(file) :]


def _about_originals(message: str, file: str, copies: Mapping[str, str]) -> str:
    """An error names no copy. Nor does it begin with the run's own file, which the row names already."""
    for path, copy in copies.items():
        message = message.replace(copy, path)
    message = message.replace(os.path.dirname(_copy_of(file, copies)), os.path.dirname(file) or os.curdir)
    return message.removeprefix(f"{file}, ").removeprefix(f"{file}: ")
