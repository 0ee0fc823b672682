"""Doing the runs that the results file lacks."""

import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from satmatch.api.job import Job
from satmatch.batch.ledger import Ledger
from satmatch.batch.parcels import pack
from satmatch.batch.pools import Pool
from satmatch.batch.runs import Outcome, Run, failure
from satmatch.errors import InputError

Variants = Sequence[dict[str, Any]]  # the options of each run of a file; all name the same files

_POLL_SECONDS = 0.02


class Finished(NamedTuple):
    run: Run
    outcome: Outcome
    earlier: bool = False  # the row was there already, and only its status is given


def complete(files: Sequence[str], variants: Variants, ledger: Ledger, pool: Pool) -> Iterator[Finished]:
    """Runs every variant on every file, and yields each as soon as its row is on disk."""
    under_way: dict[Run, Any] = {}

    def record(run: Run, outcome: Outcome) -> Finished:
        ledger.append(run, outcome)
        return Finished(run, outcome)

    def wait_while(crowded: Callable[[], bool]) -> Iterator[Finished]:
        while crowded():
            time.sleep(_POLL_SECONDS)
            for run, ticket in list(under_way.items()):
                if (outcome := pool.poll(ticket)) is not None:
                    del under_way[run]
                    yield record(run, outcome)

    for run, content in _with_parcels(files, variants):
        if (status := ledger.status_of(run)) is not None:
            yield Finished(run, Outcome(status), earlier=True)
        elif isinstance(content, Outcome):
            yield record(run, content)
        else:
            under_way[run] = pool.submit(run, content)
            yield from wait_while(lambda: len(under_way) >= pool.capacity())
    # Asking the capacity is also how a cluster notices that it has no worker.
    yield from wait_while(lambda: bool(under_way and pool.capacity()))


def _with_parcels(files: Sequence[str], variants: Variants) -> Iterator[tuple[Run, bytes | Outcome]]:
    """Each run with its files, or with its failure. They are read once, so the digest is of what is run."""
    for file in files:
        content: bytes | Outcome
        try:
            content, digest = pack(Job(file, variants[0]).paths())
        except InputError as error:
            content, digest = failure(error.cause if error.file == file else str(error)), ""
        for variant in variants:
            yield Run.of(file, variant, digest), content
