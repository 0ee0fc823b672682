"""Runs on a Dask cluster. A task carries its files' bytes, so the workers need no shared disk."""

import logging
import warnings
from collections.abc import Callable
from typing import Any

from satmatch.batch.isolation import run_isolated
from satmatch.batch.runs import Outcome, Run, failure
from satmatch.deadline import Deadline
from satmatch.errors import InputError, SolverError, missing_extra

CONNECT_SECONDS = 10.0

_SECONDS_BETWEEN_COUNTS = 2
_RUNS_PER_THREAD = 2  # one waits at the scheduler, so that no thread waits for this process


class ClusterPool:
    """Does runs on a cluster's workers. Dask gives a lost worker's runs to the others."""

    def __init__(self, address: str, workers: int | None, tell: Callable[[str], None]) -> None:
        try:
            import distributed
        except ImportError:
            raise missing_extra("a batch on a Dask cluster", "cluster") from None
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # or each error is told twice
        if not address.strip():  # Dask would start a cluster of its own
            raise InputError("the scheduler's address is empty")
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError, TypeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._address, self._workers, self._tell = address, workers, tell
        self._killed_worker = distributed.KilledWorker
        self._threads: int | None = None
        self._next_count = Deadline(0)

    def capacity(self) -> int:
        if not self._next_count.remaining():
            threads = self._ask(self._count_threads)
            if threads == 0 and self._threads != 0:
                self._tell(f"waiting for a worker to join {self._address}")
            self._threads, self._next_count = threads, Deadline(_SECONDS_BETWEEN_COUNTS)
        return self._workers or _RUNS_PER_THREAD * (self._threads or 1)

    def submit(self, run: Run, data: bytes) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # scattered data dies with its worker
            return self._ask(lambda: self._client.submit(_on_worker, run._asdict(), data, pure=False))

    def poll(self, ticket: Any) -> Outcome | None:
        if not ticket.done():
            return None
        if ticket.status == "error" and isinstance(self._ask(ticket.exception), self._killed_worker):
            return failure("every worker that tried this run died")
        return self._ask(ticket.result)

    def close(self) -> None:
        self._client.close()

    def _count_threads(self) -> int | None:
        """The workers' threads. A slow scheduler may only be busy: if it is lost, the futures tell."""
        try:
            return sum(self._client.nthreads(callback_timeout=1).values())
        except TimeoutError:
            return self._threads

    def _ask(self, question: Callable[[], Any]) -> Any:
        """Calls Dask, and makes any failure a SolverError: it has no one class for a lost scheduler."""
        try:
            return question()
        except Exception as error:
            cause = str(error).partition("\n")[0].rstrip(".") or type(error).__name__
            raise SolverError(
                f"the cluster at {self._address} failed ({cause}); check that it is up, with satmatch on "
                "every machine, and give the same command to resume"
            ) from None


def _on_worker(run: dict[str, Any], data: bytes) -> Outcome:
    from distributed import Reschedule, Status, get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def closing() -> bool:
        return worker.status in (Status.closing, Status.closed)

    # Dask cannot stop a task. It only marks one whose client has gone, and a worker that closes waits.
    outcome = run_isolated(Run(**run), data, lambda: task.state == "cancelled" or closing())
    if closing():  # the run was cut short through no fault of its own, so it must not become a row
        raise Reschedule
    return outcome
