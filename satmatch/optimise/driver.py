"""The lexicographic driver: finds any matching, then optimises one stage after another.

Each stage is held to its best value while the later ones are optimised. A stage that cannot be proved
within its share of the time is held to the best value found. If a later stage then improves on that
value, it begins again under the tighter limit.
"""

import time
from contextlib import closing
from dataclasses import replace
from itertools import islice

from satmatch.errors import TimeLimitError, TooLargeError, warn
from satmatch.model.frozen import FrozenDict
from satmatch.model.objectives import Objective, Value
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
_SHARE_LEFT_FOR_LATER = 0.45  # of the time that remains, while a stage is not proved


def optimise(problem: Problem, settings: Settings) -> Result:
    """The best matching. At the time limit, or on Ctrl-C, the best so far with its bounds."""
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
        if state.best is None:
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
    if state.best is not None and not problem.objectives:
        return
    from satmatch.optimise.registry import SUBSOLVERS  # a plain solve starts sooner without these
    from satmatch.optimise.workers.team import Team

    state.plan(goals_of(problem.objectives, state.reduction))
    with closing(Team(state, started)) as team:
        scheduler = Scheduler(state, SUBSOLVERS, team)
        scheduler.run_stage()
        if state.best is None:
            return
        if not problem.objectives:
            team.close()  # the workers know of no goal
            if not _lacks_left_optimal(state):
                return
            state.plan(goals_of([_LEFT_OPTIMAL], state.reduction))
        _optimise_goals(state, scheduler)


def _optimise_goals(state: SharedState, scheduler: Scheduler) -> None:
    deadline, position = state.deadline, 0
    while position < len(state.goals):
        deadline.check()
        state.begin(position)
        is_last = position == len(state.goals) - 1
        scheduler.run_stage(
            0 if is_last or not deadline.finite else _SHARE_LEFT_FOR_LATER * deadline.remaining()
        )
        position += not state.outdated


def _lacks_left_optimal(state: SharedState) -> bool:
    """With no objective, strict two-sided lists still give the matching that is best for the left side."""
    problem, instance = state.problem, state.problem.instance
    if not (instance.is_two_sided and instance.table.strict) or instance.couples or problem.allow_closing:
        return False
    if problem.stability == "none":
        return False
    if not state.settings.formula_only:
        return True  # deferred acceptance was tried, and broke a side constraint
    # Asking the formula about this one matching is far quicker than optimising towards it.
    pairs, sat = deferred_acceptance(instance, state.deadline), state.sat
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
    kept = ("method", "seconds", "interrupted", "found_by", "exact", "statistics")
    return checked_result(
        problem,
        status,
        pairs,
        {fewest: 0, **result.bounds},
        proved_by=FrozenDict({fewest: CAPACITIES, **result.proved_by}),
        **{name: getattr(result, name) for name in kept},
    )


def _result(state: SharedState) -> Result:
    problem = state.problem
    details = {"method": state.method, "found_by": state.found_by, "statistics": state.scoreboard.frozen()}
    if state.infeasible:
        proved_by = FrozenDict({"infeasible": state.bound.by})
        return checked_result(
            problem, "infeasible", None, {}, proved_by=proved_by, exact=state.bound.exact, **details
        )
    bounds, provers = _bounds(state)
    status: Status = "unknown" if state.best is None else "feasible"
    if state.best is not None and problem.objectives and state.has_all_goals:
        all_met = all(
            goal.bound.value >= state.value_of_best(index) for index, goal in enumerate(state.goals)
        )
        status = "optimal" if all_met else "feasible"
    exact = not problem.objectives or all(goal.bound.exact for goal in state.goals)
    return checked_result(
        problem, status, state.best, bounds, proved_by=FrozenDict(provers), exact=exact, **details
    )


def _bounds(state: SharedState) -> tuple[dict[str, Value], dict[str, str]]:
    """By objective: its bound, and the subsolver that last raised it."""
    problem, bounds, provers = state.problem, {}, {}
    # If time ran out before presolve ended, the bounds are those of the lists as given.
    reduction = state.reduction if state.is_presolved else Reduction(problem, problem.instance.table)
    for objective in problem.objectives:
        goals = [goal for goal in state.goals if goal.objective is objective]
        goals = goals or list(islice(goals_of([objective], reduction), 1))
        apart, together = [goal.bound.value for goal in goals], state.profile_bounds.get(objective, [])
        lowers = max(apart, together + apart[len(together) :])
        proved = [
            (goal.stage.rank, goal.stage.unit, lower) for goal, lower in zip(goals, lowers, strict=True)
        ]
        bounds[objective.name] = bound_from(objective, reduction, proved)
        raised_by = [goal.bound.by for goal in goals if goal.bound.by != CAPACITIES]
        provers[objective.name] = raised_by[-1] if raised_by else CAPACITIES
    return bounds, provers
