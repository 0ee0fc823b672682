"""The worker processes of one solve, as the caller's process sees them."""

import time
from contextlib import suppress
from dataclasses import dataclass

from satmatch.deadline import POLL_SECONDS
from satmatch.errors import warn
from satmatch.optimise.scheduler import Peers
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolver import Subsolver
from satmatch.optimise.workers.link import Link
from satmatch.optimise.workers.shipping import packed
from satmatch.processes import Child, Message, core_count

_SECONDS_ALONE = 1.0  # by default, since a quicker solve would not repay starting a process


@dataclass(eq=False)
class _Worker:
    child: Child
    link: Link
    is_ready: bool = False
    idle_at: object = None  # the stage at which it ran out of work


class Team(Peers):
    """Core 0 is this process. Until a worker is ready, and if it dies, its subsolvers run here."""

    def __init__(self, state: SharedState, started: float) -> None:
        self._state, settings = state, state.settings
        by_default = core_count() if state.deadline.finite else 1
        self._cores = 1 if settings.formula_only else settings.workers or by_default
        self._start_at = started + (0 if settings.workers else _SECONDS_ALONE)
        self._workers: dict[int, _Worker] | None = None

    def runs_here(self, subsolver: Subsolver) -> bool:
        worker = (self._workers or {}).get(subsolver.core % self._cores)
        return subsolver.is_local_search or worker is None or not worker.is_ready

    def exchange(self) -> None:
        if self._workers is None and self._cores > 1 and time.monotonic() >= self._start_at:
            self._start()
        for core, worker in list((self._workers or {}).items()):
            try:
                while (message := worker.child.receive()) is not None:
                    self._take(worker, message)
                worker.link.tell()
            except EOFError:
                warn("a worker process ended early, perhaps out of memory; its work goes on in this one")
                self._stop(core)

    def wait(self) -> bool:
        stage = [self._state.bounds.position, [limit for _, limit in self._state.bounds.settled]]
        if all(worker.idle_at == stage for worker in (self._workers or {}).values()):
            return False
        time.sleep(POLL_SECONDS / 10)
        return True

    def close(self) -> None:
        for core in list(self._workers or {}):
            self._stop(core)
        self._cores = 1

    def _start(self) -> None:
        self._workers = {}
        if self._state.deadline.remaining() < _SECONDS_ALONE:
            return
        problem = packed(self._state.problem, self._state.settings)
        with suppress(OSError):  # the subsolvers of a worker that cannot start stay here
            for core in range(1, self._cores):
                child = Child("satmatch.optimise.workers.main", str(core), str(self._cores))
                self._workers[core] = _Worker(child, Link(self._state, child))
                child.send(**problem)

    def _take(self, worker: _Worker, message: Message) -> None:
        worker.is_ready = True
        worker.link.take_matching(message)
        worker.link.take_bound(message)
        for name, (turns, seconds) in message.get("work", {}).items():
            self._state.scoreboard.count_turns(name, turns, seconds)
        if message.get("encoding"):
            self._state.models.note_encoding(message["encoding"])
        if message.get("idle"):
            worker.idle_at = [message["position"], message["limits"]]

    def _stop(self, core: int) -> None:
        assert self._workers is not None
        self._workers.pop(core).child.close()
