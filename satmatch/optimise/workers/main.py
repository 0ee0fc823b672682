"""A worker process. It runs its share of the subsolvers on whichever stage the caller's process is at."""

import sys
import time
from contextlib import suppress

from satmatch.errors import TimeLimitError, TooLargeError
from satmatch.optimise.goals import goals_of
from satmatch.optimise.registry import SUBSOLVERS
from satmatch.optimise.scheduler import Peers, Scheduler
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolver import Subsolver
from satmatch.optimise.workers.link import Link
from satmatch.optimise.workers.shipping import unpacked
from satmatch.processes import Message, Parent

_SECONDS_BETWEEN_REPORTS = 0.2
_HANDICAP_OF_A_COPY = 4


class _Caller(Peers):
    def __init__(self, state: SharedState, parent: Parent, core: int, cores: int) -> None:
        self._state, self._parent, self._link = state, parent, Link(state, parent)
        self._core, self._cores = core, cores
        self._latest: Message | None = None
        self._reported_at = 0.0

    @property
    def has_moved_on(self) -> bool:
        return self._latest is not None and self._latest["position"] != self._state.bounds.position

    def runs_here(self, subsolver: Subsolver) -> bool:
        return subsolver.is_local_search or subsolver.core % self._cores == self._core

    def handicap(self, subsolver: Subsolver) -> float:
        """Local search runs on every core, so here it yields to what runs nowhere else."""
        return _HANDICAP_OF_A_COPY if subsolver.is_local_search else 1.0

    def exchange(self, seconds: float | None = 0) -> None:
        while (message := self._parent.receive(seconds)) is not None:
            self._latest, seconds = message, 0
            self._link.take_matching(message)
            self._link.take_bound(message)
        if time.monotonic() > self._reported_at + _SECONDS_BETWEEN_REPORTS or self._state.closed:
            self.report()
        self._link.tell()

    def report(self, idle: bool = False) -> None:
        state, self._reported_at = self._state, time.monotonic()
        encoding = None if state.models.method == "theory" else state.models.method
        self._link.tell(work=state.scoreboard.take_work(), encoding=encoding, idle=idle)

    def await_stage(self) -> None:
        """Returns once there is a stage to begin, or to begin again."""
        while not (self.has_moved_on or self._state.bounds.outdated):
            self.exchange(None)
        assert self._latest is not None
        self._state.begin(self._latest["position"])
        self._link.take_bound(self._latest)


def main(core: int, cores: int) -> None:
    parent = Parent()
    task = parent.receive(None)
    assert task is not None
    state = SharedState(*unpacked(task, seed=core))
    state.plan(goals_of(state.problem.objectives, state.reduction))
    caller = _Caller(state, parent, core, cores)
    caller.exchange(None)
    scheduler = Scheduler(state, SUBSOLVERS, caller)
    with suppress(TimeLimitError):
        while True:
            with suppress(TooLargeError):
                scheduler.run_stage()
            caller.report(idle=not state.bounds.outdated)
            caller.await_stage()
    while True:  # the caller decides when the time is up
        parent.receive(None)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
