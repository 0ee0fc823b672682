"""One run, watched from outside, so that whatever befalls it costs one row."""

import json
import signal
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO

from satmatch.batch.runs import Outcome, Run, failure
from satmatch.deadline import POLL_SECONDS, Deadline
from satmatch.errors import SolverError
from satmatch.processes import Child

# A run keeps its own time limit. It is killed only this long after, and a tenth of the limit more.
GRACE_SECONDS = 5.0

_MAX_MESSAGE = 1000


def run_isolated(run: Run, data: bytes, abandoned: Callable[[], bool]) -> Outcome:
    """Does a run in a child process, on `data`, its packed files. Ends early once it is `abandoned`."""
    try:
        with TemporaryDirectory(prefix="satmatch-") as folder, TemporaryFile() as log:
            parcel = Path(folder, "parcel")
            parcel.write_bytes(data)
            started = time.monotonic()
            with closing(Child("satmatch.batch.child", json.dumps(run), str(parcel), errors=log)) as child:
                outcome, code = _watch(child, run.time_limit, abandoned), child.exit_code()
            outcome = outcome or failure(_mishap(code, log), round(time.monotonic() - started, 3))
            return outcome._replace(error=outcome.error[:_MAX_MESSAGE])
    except OSError as error:  # no fault of the run's, so it gets no row, and is tried again on resuming
        raise SolverError(f"cannot start a run: {error.strerror or error}") from None


def _watch(child: Child, time_limit: float | None, abandoned: Callable[[], bool]) -> Outcome | None:
    """The run's answer, or None if its process ends without one or has to be killed."""
    deadline = Deadline(None if time_limit is None else 1.1 * time_limit + GRACE_SECONDS)
    while deadline.remaining() and not abandoned():
        try:
            if (message := child.receive(POLL_SECONDS)) is not None:
                return Outcome(*message["outcome"])
        except EOFError:
            if child.exit_code(POLL_SECONDS) is not None:
                break
    return None


def _mishap(code: int | None, log: IO[bytes]) -> str:
    """Why there is no answer. `code` is None if the process had to be killed."""
    if code is None:
        return "killed: the run did not stop at the time limit"
    if code < 0:
        hint = "; it may have run out of memory" if -code == signal.SIGKILL else ""
        return f"the run was ended by signal {-code}{hint}"
    log.seek(0)
    last_line = log.read().decode(errors="replace").strip().rpartition("\n")[2]
    return f"the run crashed: {last_line or f'exit code {code}'}"
