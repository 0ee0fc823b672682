"""The lexicographic driver: finds any matching, then optimises one stage after another.

Each stage is held to its best value while the later ones are optimised. A stage that cannot be proved
within its share of the time is held to the best value found, and gets whatever time the later ones leave.
Whenever it improves, they begin again under the tighter limit.
"""

import time
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from satmatch.arrays import Ints
from satmatch.errors import InputError, SolverError, TimeLimitError, TooLargeError, warn
from satmatch.model.features import LECTURERS, STRICT_TWO_SIDED, in_order
from satmatch.model.frozen import FrozenDict
from satmatch.model.objectives import WISHES, Objective, Value
from satmatch.model.problem import Problem
from satmatch.model.result import Result, Status, checked_result
from satmatch.optimise.goals import CAPACITIES, goals_of
from satmatch.optimise.scheduler import Scheduler
from satmatch.optimise.settings import Settings
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolvers.deferred_acceptance import DeferredAcceptance
from satmatch.stages import bound_from
from satmatch.theory.deferred_acceptance import deferred_acceptance
from satmatch.theory.presolve.reduction import Reduction

_LEFT_OPTIMAL = Objective("left-optimal")
_HAS_LEFT_OPTIMAL = STRICT_TWO_SIDED | {LECTURERS}
_SHARE_LEFT_FOR_LATER = 0.45  # of the time that remains, while a stage is not proved


def optimise(problem: Problem, settings: Settings) -> Result:
    """The best matching. At the time limit, or on Ctrl-C, the best so far with its bounds."""
    return in_drawn_order(problem, settings, _optimise_as_given)


def _optimise_as_given(problem: Problem, settings: Settings) -> Result:
    started = time.monotonic()
    if (result := _if_stable_exists(problem, settings)) is not None:
        return result
    state, interrupted = SharedState(problem, settings), False
    try:
        with closing(state):
            _search(state, started)
    except (TimeLimitError, KeyboardInterrupt) as stop:
        interrupted = isinstance(stop, KeyboardInterrupt)
    except TooLargeError as error:
        if state.incumbent.pairs is None:
            raise
        warn(f"the matching is not proved best, since {error}")
    try:
        result = _result(state)
    except KeyboardInterrupt:  # the first, which came too late to save any time
        if interrupted:
            raise
        result, interrupted = _result(state), True
    return replace(result, interrupted=interrupted, seconds=time.monotonic() - started)


def solved(problem: Problem, settings: Settings) -> Result:
    """Like `optimise`, but raises KeyboardInterrupt where that would return early."""
    result = optimise(problem, settings)
    if result.interrupted:
        raise KeyboardInterrupt
    return result


def _search(state: SharedState, started: float) -> None:
    problem = state.problem
    Scheduler(state, [DeferredAcceptance]).run_stage()
    if state.incumbent.pairs is not None and not problem.objectives:
        return
    from satmatch.optimise.registry import SUBSOLVERS  # a plain solve starts sooner without these
    from satmatch.optimise.workers.team import Team

    state.plan(goals_of(problem.objectives, state.reduction))
    if not any(state.models.features <= method.accepts for method in SUBSOLVERS):
        raise InputError(
            f"no method can solve a problem with {' and '.join(in_order(state.models.features))}"
        )
    with closing(Team(state, started)) as team:
        scheduler = Scheduler(state, SUBSOLVERS, team)
        scheduler.run_stage()
        if state.incumbent.pairs is None:
            return
        if not problem.objectives:
            team.close()  # the workers know of no goal
            if not _lacks_left_optimal(state):
                return
            state.plan(goals_of([_LEFT_OPTIMAL], state.reduction))
        _optimise_goals(state, scheduler)


def _optimise_goals(state: SharedState, scheduler: Scheduler) -> None:
    deadline, position = state.deadline, 0
    put_off: dict[int, int] = {}  # by position: the stages that used up their share, with their values then
    while position < len(state.bounds.goals):
        deadline.check()
        state.begin(position)
        is_last = position == len(state.bounds.goals) - 1
        reserve = 0 if is_last or not deadline.finite else _SHARE_LEFT_FOR_LATER * deadline.remaining()
        if scheduler.run_stage(partial(_is_owed_to_later, state, reserve, put_off.pop(position, None))):
            put_off[position] = state.bounds.upper
        position += not state.bounds.outdated
        if position == len(state.bounds.goals) and (waiting := {*put_off, *state.bounds.reopened}):
            position = min(waiting)


def _is_owed_to_later(state: SharedState, reserve: float, value_before: int | None) -> bool:
    """The later stages get their reserve, unless they have had a turn under this very value already."""
    return state.bounds.upper != value_before and state.deadline.remaining() < reserve


def _lacks_left_optimal(state: SharedState) -> bool:
    """With no objective, strict two-sided lists still give the matching that is best for the left side."""
    instance = state.problem.instance
    if not state.problem.features <= _HAS_LEFT_OPTIMAL:
        return False
    if not state.settings.formula_only:
        return True  # deferred acceptance was tried, and broke a side constraint
    # Asking the formula about this one matching is far quicker than optimising towards it.
    pairs, sat = deferred_acceptance(instance, state.deadline), state.models.sat
    if pairs is None or not sat.oracle.solve(sat.compilation.literals_of(pairs).tolist()):
        return True
    state.plan(goals_of([_LEFT_OPTIMAL], state.reduction))
    with state.scoreboard.credit("first-model"):
        state.offer(sat.compilation.decode(sat.oracle.model))
    return False


def _if_stable_exists(problem: Problem, settings: Settings) -> Result | None:
    """Where fewest blocking pairs comes first and can be none, the stable problem is far easier."""
    fewest = "min-blocking-pairs"
    if settings.formula_only or not problem.objectives or problem.objectives[0].name != fewest:
        return None
    result = optimise(replace(problem, objectives=problem.objectives[1:], almost_stable=False), settings)
    if result.status == "infeasible":
        return None
    status = "optimal" if result.status == "feasible" and len(problem.objectives) == 1 else result.status
    pairs = None if result.matching is None else result.matching.pair_numbers
    proved_by = FrozenDict({fewest: CAPACITIES, **result.proved_by})
    return _restated(
        replace(result, status=status, proved_by=proved_by), problem, pairs, {fewest: 0, **result.bounds}
    )


def in_drawn_order(
    problem: Problem, settings: Settings, search: Callable[[Problem, Settings], Result]
) -> Result:
    """Searches with the agents in the order that `settings.draw` gives, if it gives one."""
    if settings.draw is None or settings.compiled is not None:
        return search(problem, settings)
    from satmatch.model.lottery import drawn

    started, (shuffled, origin) = time.monotonic(), drawn(problem, settings.draw)
    result = search(shuffled, replace(settings, draw=None))
    pairs = None if result.matching is None else np.sort(origin[result.matching.pair_numbers])
    return _restated(replace(result, seconds=time.monotonic() - started), problem, pairs, result.bounds)


def _restated(result: Result, problem: Problem, pairs: Ints | None, bounds: Mapping[str, Value]) -> Result:
    """The result of an equivalent problem, checked again as one of this."""
    kept = ("method", "seconds", "interrupted", "found_by", "proved_by", "exact", "statistics")
    return checked_result(
        problem, result.status, pairs, bounds, **{name: getattr(result, name) for name in kept}
    )


def _result(state: SharedState) -> Result:
    problem = state.problem
    details: dict[str, Any] = {
        "method": state.models.method,
        "found_by": state.incumbent.found_by,
        "statistics": state.scoreboard.frozen(),
    }
    if state.bounds.infeasible:
        proved_by = FrozenDict({"infeasible": state.bounds.current.by})
        return checked_result(
            problem, "infeasible", None, {}, proved_by=proved_by, exact=state.bounds.current.exact, **details
        )
    bounds, provers = _bounds(state)
    status: Status = "unknown" if state.incumbent.pairs is None else "feasible"
    if state.incumbent.pairs is not None and problem.objectives and state.bounds.has_all_goals:
        all_met = all(goal.bound.value >= state.incumbent.value(goal.stage) for goal in state.bounds.goals)
        status = "optimal" if all_met else "feasible"
    exact = not problem.objectives or all(goal.bound.exact for goal in state.bounds.goals)
    details |= {"proved_by": FrozenDict(provers), "exact": exact}
    result = checked_result(problem, status, state.incumbent.pairs, bounds, **details)
    if status == "optimal" and WISHES in bounds and result.values[WISHES] != bounds[WISHES]:
        raise SolverError(
            "the checker counts the missed wishes otherwise than the solver; please report this"
        )
    return result


def _bounds(state: SharedState) -> tuple[dict[str, Value], dict[str, str]]:
    """By objective: its bound, and the subsolver that last raised it."""
    problem, bounds, provers = state.problem, {}, {}
    # If time ran out before presolve ended, the bounds are those of the lists as given.
    reduction = state.reduction if state.models.is_presolved else Reduction(problem, problem.instance.table)
    for objective in problem.objectives:
        goals = [goal for goal in state.bounds.goals if goal.objective is objective]
        goals = goals or list(islice(goals_of([objective], reduction), 1))
        apart, together = [goal.bound.value for goal in goals], state.bounds.profile_bounds.get(objective, [])
        lowers = max(apart, together + apart[len(together) :])
        proved = [
            (goal.stage.rank, goal.stage.unit, lower) for goal, lower in zip(goals, lowers, strict=True)
        ]
        bounds[objective.name] = bound_from(objective, reduction, proved)
        raised_by = [goal.bound.by for goal in goals if goal.bound.by != CAPACITIES]
        provers[objective.name] = raised_by[-1] if raised_by else CAPACITIES
    return bounds, provers
