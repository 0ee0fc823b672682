"""The worker processes of one solve, as the caller's process sees them."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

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
    subsolvers: list[str] = field(default_factory=list)  # that it alone has on this stage
    is_idle: bool = True


class Team(Peers):
    """Core 0 is this process. Until the workers are ready, and if one dies, its subsolvers run here."""

    def __init__(self, state: SharedState, started: float) -> None:
        self._state, settings = state, state.settings
        by_default = core_count() if state.deadline.finite else 1
        self._cores = 1 if settings.formula_only else settings.workers or by_default
        self._start_at = started + (0 if settings.workers else _SECONDS_ALONE)
        self._workers: dict[int, _Worker] | None = None
        self._deal, self._is_dealt = 0, False

    def begin_stage(self) -> None:
        self._deal, self._is_dealt = self._deal + 1, False
        for worker in (self._workers or {}).values():
            worker.subsolvers, worker.is_idle = [], True

    def share_out(self, subsolvers: Callable[[], list[Subsolver]]) -> None:
        """Families are dealt round the cores, so the busiest stays here with all that it has built.

        Local search runs on every core, each with a seed of its own.
        """
        workers = list((self._workers or {}).values())
        if self._is_dealt or not (workers and all(worker.is_ready for worker in workers)):
            return
        self._is_dealt, ranked = True, subsolvers()
        families = list(dict.fromkeys(each.family for each in ranked if not each.is_local_search))
        copied = [each for each in ranked if each.is_local_search]
        for core, worker in enumerate(workers, 1):
            own = families[core :: len(workers) + 1]
            dealt = [each for each in ranked if not each.is_local_search and each.family in own]
            needed = filter(None, (each.follows() for each in dealt))
            worker.subsolvers, worker.is_idle = [each.name for each in dealt], False
            worker.link.tell(deal=self._deal, subsolvers=[*needed, *(each.name for each in dealt + copied)])

    def runs_here(self, subsolver: Subsolver) -> bool:
        return not any(subsolver.name in each.subsolvers for each in (self._workers or {}).values())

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
        if all(worker.is_idle for worker in (self._workers or {}).values()):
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
                child = Child("satmatch.optimise.workers.main", str(core))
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
        worker.is_idle |= message.get("idle after") == self._deal

    def _stop(self, core: int) -> None:
        assert self._workers is not None
        self._workers.pop(core).child.close()
