"""Shares one core among the subsolvers: the next turn goes to whichever has been charged least.

With no time limit a turn is charged at its estimate, so that every run is the same. Under a limit the clock
decides the result anyway, and after a first second, which imports would distort, turns are timed instead.
"""

import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass

from satmatch.errors import TimeLimitError, TooLargeError
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolver import Subsolver, Turns

_SECONDS_BEFORE_TIMING = 1.0


class Peers:
    """The other processes of a solve. As it stands, there are none."""

    @property
    def has_moved_on(self) -> bool:
        """Whether the stage has been given up elsewhere."""
        return False

    def runs_here(self, subsolver: Subsolver) -> bool:
        return True

    def handicap(self, subsolver: Subsolver) -> float:
        return 1.0

    def exchange(self) -> None:
        """Sends and takes any new matching or bound."""

    def wait(self) -> bool:
        """Waits a moment for the others. Returns False if they have no work left either."""
        return False


@dataclass(eq=False)
class _Runner:
    subsolver: Subsolver
    charged: float = 0.0
    handicap: float = 1.0
    turns: Turns | None = None


class Scheduler:
    def __init__(
        self, state: SharedState, methods: Iterable[type[Subsolver]], peers: Peers | None = None
    ) -> None:
        self._state, self._peers = state, peers or Peers()
        formula_only = state.settings.formula_only
        self._subsolvers = [method(state) for method in methods if method.uses_formula or not formula_only]
        self._timed_from = time.perf_counter() + _SECONDS_BEFORE_TIMING

    def run_stage(self, should_pause: Callable[[], bool] = lambda: False) -> bool:
        """Gives out turns until the stage ends or no subsolver has work. True if it paused instead."""
        state, peers, too_large = self._state, self._peers, None
        runners = [_Runner(subsolver) for subsolver in self._subsolvers]
        try:
            while not self._has_ended():
                state.deadline.check()
                if should_pause():
                    return True
                here = [runner for runner in runners if peers.runs_here(runner.subsolver)]
                if not here and not peers.wait():
                    break
                if here:
                    runner = min(here, key=lambda each: each.charged)
                    try:
                        has_more = self._advance(runner)
                    except TooLargeError as error:  # the others may do without a formula
                        has_more, too_large = False, error
                    if not has_more:
                        runners.remove(runner)
                if not state.closed:
                    peers.exchange()
        finally:
            self._end_turns()
        if too_large is not None and not self._has_ended():
            raise too_large
        return False

    def _end_turns(self) -> None:
        with ExitStack() as closing:
            for subsolver in self._subsolvers:
                closing.callback(subsolver.close)

    def _has_ended(self) -> bool:
        return self._state.closed or self._state.bounds.outdated or self._peers.has_moved_on

    def _advance(self, runner: _Runner) -> bool:
        """Admits the subsolver, or gives it a turn. Returns whether it has more to do."""
        state, subsolver = self._state, runner.subsolver
        if runner.turns is None:
            if not (subsolver.is_meant_for_this() and subsolver.applies()):
                return False
            runner.turns = subsolver.turns()
            runner.handicap = subsolver.handicap() * self._peers.handicap(subsolver)
            runner.charged = subsolver.entry_cost() * runner.handicap
            return True
        started = time.perf_counter()
        try:
            with state.scoreboard.credit(subsolver.name):
                turn = next(runner.turns, None)
        except TimeLimitError:  # if time is left, its next step was too long for that
            state.deadline.check()
            return False
        finally:
            seconds = time.perf_counter() - started
            state.scoreboard.count_turns(subsolver.name, 1, seconds)
        if turn is not None:
            is_timed = state.deadline.finite and started > self._timed_from
            runner.charged += (seconds if is_timed else turn.seconds) * turn.handicap * runner.handicap
        return turn is not None
