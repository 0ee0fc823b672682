"""What the subsolvers share: the best matching, the proved bounds, and the models of the problem."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from satmatch.arrays import Ints
from satmatch.errors import SolverError
from satmatch.model.checker import Checker
from satmatch.model.objectives import Objective
from satmatch.model.problem import Problem
from satmatch.optimise.bounds import NO_MATCHING, Bounds
from satmatch.optimise.goals import Bound, Goal, rounded_up
from satmatch.optimise.incumbent import Incumbent
from satmatch.optimise.models import Models
from satmatch.optimise.settings import Progress, Settings
from satmatch.optimise.statistics import Scoreboard
from satmatch.stages import Cost, Stage
from satmatch.theory.presolve.reduction import Reduction

_LEAD = 0.15  # of both sides' totals
_MAX_GOALS_AHEAD, _MAX_WEIGHTS_AHEAD = 32, 8_000_000


class SharedState:
    """Subsolvers read its three parts, and change `incumbent` and `bounds` only by offering and proving.

    Until there is a matching, the stage is a sum of zeros, which any matching closes.
    """

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem, self.settings, self.deadline = problem, settings, settings.deadline
        self.scoreboard = Scoreboard()
        self.models = Models(problem, settings)
        self.incumbent = Incumbent(self.models)
        self.bounds = Bounds()
        self._checker = Checker(problem)

    @property
    def reduction(self) -> Reduction:
        return self.models.reduction

    @property
    def goal(self) -> Goal | None:
        """None while any matching is sought."""
        return self.bounds.goals[self.bounds.position] if self.bounds.position >= 0 else None

    @property
    def stage(self) -> Stage:
        return self._any_matching if self.goal is None else self.goal.stage

    @property
    def objective(self) -> Objective | None:
        return None if self.goal is None else self.goal.objective

    @property
    def closed(self) -> bool:
        return self.bounds.lower >= self.bounds.upper

    @property
    def leading_cost(self) -> Cost | None:
        """A sum that the stage is never below, and that it equals near the best matching; else None.

        Where one side's ranks far outweigh the other's, `sex-equal` and `balanced` are such sums.
        """
        stage = self.stage
        if stage.is_one_sum:
            return stage.costs[0]
        if stage.kind == "worst":
            return None
        chosen = self.incumbent.chosen
        totals = [cost.total(chosen, 0) for cost in stage.branches]
        both_sides = sum(float((abs(cost.left) + abs(cost.right))[chosen].sum()) for cost in stage.costs)
        is_far_ahead = abs(totals[0] - totals[1]) > _LEAD * both_sides
        return stage.branches[int(np.argmax(totals))] if is_far_ahead else None

    # For subsolvers

    def offer(self, pairs: Ints) -> bool:
        """Keeps the matching if it is the best yet. Returns whether it is still in the running.

        Matchings are compared as the user compares them: on the first goal where they differ.
        """
        blockers = self._checker.blockers(pairs)
        if blockers is None or (blockers and not self.problem.almost_stable):
            return False
        if self.incumbent.pairs is None:
            self._keep(pairs, len(blockers))
            return True
        chosen = self.reduction.chosen(pairs)
        for position, goal in enumerate(self.bounds.goals):
            change = goal.stage.value(chosen, len(blockers)) - self.incumbent.value(goal.stage)
            if change < 0:
                self._keep(pairs, len(blockers))
            if change:
                return change < 0 or position >= self.bounds.position
        return True

    def offer_reduced(self, pairs: Ints) -> bool:
        """Like `offer`, for pairs numbered as in the reduced table."""
        return self.offer(self.reduction.table.origin[pairs])

    def suggest(self, pairs: Ints) -> None:
        """Leaves a near miss for the others to start from."""
        self.incumbent.hint = pairs

    def prove(self, lower: int, exact: bool = True) -> None:
        """Records that no matching within the settled limits has a lower value of this stage."""
        if self.bounds.outdated or (not exact and (self.settings.exact or lower > self.bounds.upper)):
            return
        if self.bounds.raise_to(Bound(rounded_up(lower, self.stage), exact, self.scoreboard.working)):
            self.scoreboard.count_bound()
            self._report()

    def prove_for_trusted(self, lower: int) -> None:
        """Like `prove`, for a bound that assumes only the trusted limits, and so can be reported."""
        if not self.bounds.outdated:
            self.bounds.record(Bound(rounded_up(lower, self.stage), True, self.scoreboard.working))
            self.prove(lower)

    def prove_profile(self, lowers: list[int]) -> None:
        """Bounds the current objective's stages as one lexicographic tuple, under the trusted limits."""
        assert self.objective is not None
        self.bounds.record_profile(self.objective, lowers)

    def prove_infeasible(self, exact: bool = True) -> None:
        self.prove(NO_MATCHING, exact)

    # For the driver and the workers

    def plan(self, goals: Iterator[Goal]) -> None:
        self.bounds.plan(goals)
        self._look_ahead(0)

    def begin(self, position: int) -> None:
        """Turns to a goal, holding those before it to the best matching's values."""
        if self.bounds.outdated or position < self.bounds.position:
            self.models.forget_limits()
        self._look_ahead(position)
        self.bounds.begin(position, self.incumbent.value)
        self._report()

    def close(self) -> None:
        self.models.close()

    @cached_property
    def _any_matching(self) -> Stage:
        zeros = np.zeros(len(self.reduction.items), np.int64)
        return Stage("sum", (Cost(zeros, zeros),))

    def _look_ahead(self, position: int) -> None:
        affordable = _MAX_WEIGHTS_AHEAD // max(len(self.reduction.items), 1)
        self.bounds.look_ahead(position + max(2, min(affordable, _MAX_GOALS_AHEAD)), self.deadline)

    def _keep(self, pairs: Ints, blocking_count: int) -> None:
        self.incumbent.replace(pairs, blocking_count, self.scoreboard.working)
        self.scoreboard.count_matching()
        self.bounds.follow(self.incumbent.value)
        if not self.bounds.outdated:
            self._report()

    def _report(self) -> None:
        if self.bounds.lower > self.bounds.upper:
            raise SolverError("a bound passed a checked matching's value; please report this")
        if self.settings.progress is not None and (goal := self.goal) is not None and self.problem.objectives:
            name = goal.objective.name + (f", rank {goal.stage.rank}" if goal.stage.rank else "")
            ends = self.bounds.upper, goal.bound.value
            value, bound = (goal.objective.unscaled(goal.stage.reported(each)) for each in ends)
            self.settings.progress(Progress(name, value, bound))
