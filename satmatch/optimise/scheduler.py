"""Runs the subsolvers of one process in turns, in the order that `policy` gives.

With no time limit a turn's work is its estimate, so that every run is the same. Under a limit the clock
decides the result anyway, and after a first second, which imports would distort, turns are timed instead.
"""

import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass

from satmatch.errors import TimeLimitError, TooLargeError
from satmatch.optimise.policy import Account
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolver import Subsolver, Turn, Turns

_SECONDS_BEFORE_TIMING = 1.0


class Peers:
    """The other processes of a solve. As it stands, there are none."""

    @property
    def has_moved_on(self) -> bool:
        """Whether the stage has been given up elsewhere."""
        return False

    def begin_stage(self) -> None:
        pass

    def share_out(self, subsolvers: Callable[[], list[Subsolver]]) -> None:
        """May hand some of them over. They are those with work on this stage, the busiest first."""

    def runs_here(self, subsolver: Subsolver) -> bool:
        return True

    def exchange(self) -> None:
        """Sends and takes any new matching or bound."""

    def wait(self) -> bool:
        """Waits a moment for the others. Returns False if they have no work left either."""
        return False


@dataclass(eq=False)
class _Runner:
    subsolver: Subsolver
    account: Account
    turns: Turns | None = None  # once it is admitted to the stage
    follows: str | None = None


class Scheduler:
    def __init__(
        self, state: SharedState, methods: Iterable[type[Subsolver]], peers: Peers | None = None
    ) -> None:
        self._state, self._peers = state, peers or Peers()
        formula_only = state.settings.formula_only
        self._accounts = {
            method(state): Account() for method in methods if method.uses_formula or not formula_only
        }
        self._runners: list[_Runner] = []
        self._position = state.bounds.position
        self._timed_from = time.perf_counter() + _SECONDS_BEFORE_TIMING

    def run_stage(self, should_pause: Callable[[], bool] = lambda: False) -> bool:
        """Gives out turns until the stage ends or no subsolver has work. True if it paused instead."""
        state, peers, too_large = self._state, self._peers, None
        if state.bounds.position < self._position:  # what they have learnt may rest on limits that are gone
            self._accounts = {type(each)(state): account for each, account in self._accounts.items()}
        self._position = state.bounds.position
        self._runners = [
            _Runner(each, account) for each, account in self._accounts.items() if each.is_meant_for_this()
        ]
        peers.begin_stage()
        try:
            while not self._has_ended():
                state.deadline.check()
                if should_pause():
                    return True
                peers.share_out(self._busiest_first)
                if (runner := self._next()) is None:
                    if not peers.wait():
                        break
                else:
                    try:
                        has_more = self._advance(runner)
                    except TooLargeError as error:  # the others may do without a formula
                        has_more, too_large = False, error
                    if not has_more:
                        self._runners.remove(runner)
                if not state.closed:
                    peers.exchange()
        finally:
            self._end_turns()
        if too_large is not None and not self._has_ended():
            raise too_large
        return False

    def _next(self) -> _Runner | None:
        """A subsolver is asked whether it applies only when its turn could come, since asking takes time."""
        while here := [runner for runner in self._runners if self._peers.runs_here(runner.subsolver)]:
            at_work = {each.subsolver.name for each in here}
            here = [each for each in here if each.follows not in at_work]
            runner = min(here, key=lambda each: 0.0 if each.turns is None else each.account.charged)
            if runner.turns is not None:
                return runner
            self._admit(runner)
        return None

    def _admit(self, runner: _Runner) -> None:
        if runner.subsolver.applies():
            runner.turns, runner.follows = runner.subsolver.turns(), runner.subsolver.follows()
            runner.account.begin_stage(runner.subsolver.set_up(), runner.subsolver.is_at_home())
        else:
            self._runners.remove(runner)

    def _busiest_first(self) -> list[Subsolver]:
        for runner in [each for each in self._runners if each.turns is None]:
            self._admit(runner)
        work = dict.fromkeys((each.family for each in self._accounts), 0.0)
        for subsolver, account in self._accounts.items():
            work[subsolver.family] += account.total_work
        return sorted((runner.subsolver for runner in self._runners), key=lambda each: -work[each.family])

    def _end_turns(self) -> None:
        with ExitStack() as closing:
            for runner in self._runners:
                if runner.turns is not None:
                    closing.callback(runner.turns.close)

    def _has_ended(self) -> bool:
        return self._state.closed or self._state.bounds.outdated or self._peers.has_moved_on

    def _advance(self, runner: _Runner) -> bool:
        """Gives the subsolver a turn. Returns whether it has more to do."""
        state, name, bounds = self._state, runner.subsolver.name, self._state.bounds
        assert runner.turns is not None
        started, gap = time.perf_counter(), bounds.upper - bounds.lower
        try:
            with state.scoreboard.credit(name):
                turn = next(runner.turns, None)
        except TimeLimitError:  # if time is left, its next step was too long for that
            state.deadline.check()
            return False
        finally:
            seconds = time.perf_counter() - started
            state.scoreboard.count_turns(name, 1, seconds)
        work, own_gain = turn or Turn(0.0)
        is_timed = state.deadline.finite and started > self._timed_from
        gain = 1.0 if bounds.outdated else 1 - (bounds.upper - bounds.lower) / gap
        runner.account.record(seconds if is_timed else work, max(gain, own_gain))
        return turn is not None
