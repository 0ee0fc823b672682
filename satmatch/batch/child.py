"""The process that does one run: `python -m satmatch.batch.child RUN COPY` sends back its outcome."""

import json
import os
import shutil
import sys
import threading
import time
import warnings
from contextlib import suppress
from pathlib import Path

from satmatch.api.solve import solve
from satmatch.batch.runs import Outcome, Run, failure
from satmatch.errors import InputError, SatmatchError, SatmatchWarning
from satmatch.formats.instances import read
from satmatch.model.result import plain_values
from satmatch.processes import Parent


def _attempt(run: Run, copy: Path) -> Outcome:
    started = time.monotonic()
    try:
        outcome = _solve(run, copy, started)
    except SatmatchError as error:
        if isinstance(error, InputError):
            error.file = None  # the row names the file, and this is only its copy
        outcome = failure(str(error))
    except MemoryError:
        outcome = failure("out of memory")
    return outcome._replace(seconds=round(time.monotonic() - started, 3))


def _solve(run: Run, copy: Path, started: float) -> Outcome:
    instance = read(copy, run.format)
    spent = time.monotonic() - started
    result = solve(
        instance,
        run.objective or None,
        encoding=run.encoding,
        solver=run.solver,
        stability=run.stability,
        presolve=run.presolve,
        workers=1,  # the batch gives each core a run
        time_limit=None if run.time_limit is None else max(0.0, run.time_limit - spent),
    )
    values, bounds = (json.dumps(plain_values(each)) for each in (result.values, result.bounds))
    size = None if result.matching is None else len(result.matching)
    method = result.method if result.exact else f"{result.method} (floating point)"
    return Outcome(result.status, values, bounds, size, method=method)


def _end_with_parent(parent: Parent, copy: Path) -> None:
    """Exits when the parent does. It sends nothing, so the wait lasts until then."""
    with suppress(EOFError):
        parent.receive(None)
    shutil.rmtree(copy.parent, ignore_errors=True)
    os._exit(1)


def _main(run: Run, copy: Path) -> None:
    parent = Parent(tidies_up=True)
    watcher = threading.Thread(target=_end_with_parent, args=(parent, copy), daemon=True)
    watcher.start()
    with suppress(OSError):  # when memory runs out, Linux is to kill a run and not the batch
        Path("/proc/self/oom_score_adj").write_text("1000")
    warnings.simplefilter("ignore", SatmatchWarning)
    parent.send(outcome=_attempt(run, copy))
    watcher.join()  # the parent ends this process once it has the answer


if __name__ == "__main__":
    _main(Run(*json.loads(sys.argv[1])), Path(sys.argv[2]))
