"""A worker process. It runs the subsolvers that it is dealt, on the stage that they are dealt for."""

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


class _Caller(Peers):
    def __init__(self, state: SharedState, parent: Parent) -> None:
        self._state, self._parent, self._link = state, parent, Link(state, parent)
        self._deal: Message = {}  # the stage and the subsolvers that are being run
        self._latest_deal = self._deal
        self._reported_at = 0.0

    @property
    def has_moved_on(self) -> bool:
        return self._latest_deal is not self._deal

    def runs_here(self, subsolver: Subsolver) -> bool:
        return subsolver.name in self._deal["subsolvers"]

    def exchange(self, seconds: float | None = 0) -> None:
        while (message := self._parent.receive(seconds)) is not None:
            self._latest_deal, seconds = message if "deal" in message else self._latest_deal, 0
            self._link.take_matching(message)
            self._link.take_bound(message)
        if time.monotonic() > self._reported_at + _SECONDS_BETWEEN_REPORTS or self._state.closed:
            self.report()
        self._link.tell()

    def report(self, idle: bool = False) -> None:
        state, self._reported_at = self._state, time.monotonic()
        encoding = None if state.models.method == "theory" else state.models.method
        idle_after = {"idle after": self._deal.get("deal")} if idle else {}
        self._link.tell(work=state.scoreboard.take_work(), encoding=encoding, **idle_after)

    def await_stage(self) -> None:
        """Returns once there is a stage to begin, or to begin again."""
        while not (self.has_moved_on or self._state.bounds.outdated):
            self.exchange(None)
        self._deal = self._latest_deal
        if self._deal["position"] >= 0:
            self._state.begin(self._deal["position"])
        self._link.take_bound(self._deal)


def main(core: int) -> None:
    parent = Parent()
    task = parent.receive(None)
    assert task is not None
    state = SharedState(*unpacked(task, seed=core))
    state.plan(goals_of(state.problem.objectives, state.reduction))
    caller = _Caller(state, parent)
    scheduler = Scheduler(state, SUBSOLVERS, caller)
    with suppress(TimeLimitError):
        while True:
            caller.report(idle=not state.bounds.outdated)
            caller.await_stage()
            with suppress(TooLargeError):
                scheduler.run_stage()
    while True:  # the caller decides when the time is up
        parent.receive(None)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
