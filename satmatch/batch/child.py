"""The process that does one run: `python -m satmatch.batch.child RUN PARCEL` sends back its outcome."""

import json
import os
import shutil
import sys
import threading
import warnings
from contextlib import suppress
from pathlib import Path

from satmatch.batch.attempt import attempt
from satmatch.batch.runs import Run
from satmatch.errors import SatmatchWarning
from satmatch.processes import Parent


def _end_with_parent(parent: Parent, parcel: Path) -> None:
    """Exits when the parent does. It sends nothing, so the wait lasts until then."""
    with suppress(EOFError):
        parent.receive(None)
    shutil.rmtree(parcel.parent, ignore_errors=True)
    os._exit(1)


def _main(run: Run, parcel: Path) -> None:
    parent = Parent(tidies_up=True)
    watcher = threading.Thread(target=_end_with_parent, args=(parent, parcel), daemon=True)
    watcher.start()
    with suppress(OSError):  # when memory runs out, Linux is to kill a run and not the batch
        Path("/proc/self/oom_score_adj").write_text("1000")
    warnings.simplefilter("ignore", SatmatchWarning)
    parent.send(outcome=attempt(run, parcel))
    watcher.join()  # the parent ends this process once it has the answer


if __name__ == "__main__":
    _main(Run(*json.loads(sys.argv[1])), Path(sys.argv[2]))
