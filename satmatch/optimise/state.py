"""What the subsolvers share: the stage being optimised, the best matching, and the proved bound."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satmatch.arrays import Ints
from satmatch.errors import SolverError
from satmatch.model.checker import Checker
from satmatch.model.objectives import Objective
from satmatch.model.problem import Problem
from satmatch.optimise.goals import CAPACITIES, Bound, Goal, rounded_up
from satmatch.optimise.sat_session import SatSession
from satmatch.optimise.settings import Progress, Settings
from satmatch.optimise.statistics import Scoreboard
from satmatch.stages import Cost, Stage
from satmatch.theory.cutoffs.domain import Domain, domain_of
from satmatch.theory.presolve.forced_pairs import decisions_of
from satmatch.theory.presolve.reduction import Reduction
from satmatch.theory.rotations.closure import Closure
from satmatch.theory.rotations.lattice import closed_sets

NO_MATCHING = 2**62  # the upper bound while there is no matching, and the lower bound if there can be none
_LEAD = 0.15  # of both sides' totals
_MAX_GOALS_AHEAD, _MAX_WEIGHTS_AHEAD = 32, 8_000_000


class Settled(NamedTuple):
    """An earlier stage, and the value that every later matching must keep to."""

    stage: Stage
    limit: int


class SharedState:
    """Subsolvers read the attributes, and write only through the methods under "For subsolvers".

    Until there is a matching, the stage is a sum of zeros, which any matching closes.
    """

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem, self.settings, self.deadline = problem, settings, settings.deadline
        self.scoreboard = Scoreboard()
        self.best: Ints | None = None  # the instance's pairs
        self.found_by: str | None = None
        self.hint: Ints | None = None  # pairs that are nearly an answer, while there is none
        self.goals: list[Goal] = []  # up to some way past the current one
        self.has_all_goals = False
        self.position = -1  # in `goals`; -1 while any matching is sought
        self.profile_bounds: dict[Objective, list[int]] = {}
        self.settled: list[Settled] = []
        self.bound, self.upper = Bound(0, True, CAPACITIES), NO_MATCHING
        self.outdated = False  # the best matching has beaten a settled stage, so this one must begin again
        self._trusted = 0
        self._goals_to_come: Iterator[Goal] = iter(())
        self._checker = Checker(problem)
        self._best_blocking = 0
        self._chosen: Ints | None = None
        self._values: dict[int, int] = {}
        self._narrowed: Closure | None = None
        self._reduction: Reduction | None = None
        self._sat: SatSession | None = None
        self._encoding: str | None = None

    @property
    def reduction(self) -> Reduction:
        """The presolved problem, made when first needed. Stages weigh its items."""
        if self._reduction is None:
            reduction = self.settings.reduce(self.problem)
            by_rotations = reduction.has_rotations and not self.settings.formula_only
            self._reduction = reduction.stable_pairs_only() if by_rotations else reduction
        return self._reduction

    @property
    def is_presolved(self) -> bool:
        return self._reduction is not None

    @property
    def closure(self) -> Closure | None:
        """Where there are rotations: closed sets that include every matching still in the running."""
        return self._narrowed or self._every_closed_set

    @cached_property
    def domain(self) -> Domain | None:
        """For two sides: ranges of cutoffs that include every matching. None if there is no matching."""
        return domain_of(self.reduction)

    @property
    def sat(self) -> SatSession:
        """The formula and its solver, which are built when first asked a question."""
        if self._sat is None:
            self._sat = SatSession(self.reduction, self.settings)
        return self._sat

    @property
    def method(self) -> str:
        """The encoding that was built, or "theory" if none was."""
        built = self._encoding or (self._sat and self._sat.encoding)
        return built or ("theory" if self.settings.encoding == "auto" else self.settings.encoding)

    @property
    def stage(self) -> Stage:
        return self.goals[self.position].stage if self.position >= 0 else self._any_matching

    @property
    def objective(self) -> Objective | None:
        return self.goals[self.position].objective if self.position >= 0 else None

    @property
    def later(self) -> list[Stage]:
        return [goal.stage for goal in self.goals[self.position + 1 :]]

    @property
    def trusted(self) -> list[Settled]:
        """The settled stages whose limits the true optimum keeps to: up to the first that is not proved."""
        return self.settled[: self._trusted]

    @property
    def lower(self) -> int:
        return self.bound.value

    @property
    def closed(self) -> bool:
        return self.lower >= self.upper

    @property
    def infeasible(self) -> bool:
        return self.lower == NO_MATCHING

    @property
    def chosen(self) -> Ints:
        """The positions of the best matching's items in the reduction."""
        assert self.best is not None
        if self._chosen is None:
            self._chosen = self.reduction.chosen(self.best)
        return self._chosen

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
        totals = [cost.total(self.chosen, 0) for cost in stage.branches]
        both_sides = sum(float((abs(cost.left) + abs(cost.right))[self.chosen].sum()) for cost in stage.costs)
        return (
            stage.branches[int(np.argmax(totals))]
            if abs(totals[0] - totals[1]) > _LEAD * both_sides
            else None
        )

    def value_of_best(self, position: int) -> int:
        """The best matching's value for one of the goals."""
        if position not in self._values:
            self._values[position] = self.goals[position].stage.value(self.chosen, self._best_blocking)
        return self._values[position]

    # For subsolvers

    def offer(self, pairs: Ints) -> bool:
        """Keeps the matching if it is the best yet. Returns whether it is still in the running.

        Matchings are compared as the user compares them: on the first goal where they differ.
        """
        blockers = self._checker.blockers(pairs)
        if blockers is None or (blockers and not self.problem.almost_stable):
            return False
        if self.best is None:
            self._keep(pairs, len(blockers))
            return True
        chosen = self.reduction.chosen(pairs)
        for position, goal in enumerate(self.goals):
            change = goal.stage.value(chosen, len(blockers)) - self.value_of_best(position)
            if change < 0:
                self.outdated |= position < self.position
                self._keep(pairs, len(blockers))
            if change:
                return change < 0 or position >= self.position
        return True

    def offer_reduced(self, pairs: Ints) -> bool:
        """Like `offer`, for pairs numbered as in the reduced table."""
        return self.offer(self.reduction.table.origin[pairs])

    def suggest(self, pairs: Ints) -> None:
        """Leaves a near miss for the others to start from."""
        self.hint = pairs

    def prove(self, lower: int, exact: bool = True) -> None:
        """Records that no matching within the settled limits has a lower value of this stage."""
        if self.outdated or (not exact and (self.settings.exact or lower > self.upper)):
            return
        bound = Bound(rounded_up(lower, self.stage), exact, self.scoreboard.working)
        if self._trusted == len(self.settled):
            self._record(bound)
        if bound[:2] > self.bound[:2]:
            self.bound = bound
            self.scoreboard.count_bound()
            self._report()

    def prove_for_trusted(self, lower: int) -> None:
        """Like `prove`, for a bound that assumes only the `trusted` limits, and so can be reported."""
        if not self.outdated:
            self._record(Bound(rounded_up(lower, self.stage), True, self.scoreboard.working))
            self.prove(lower)

    def prove_profile(self, lowers: list[int]) -> None:
        """Bounds the current objective's stages as one lexicographic tuple, under the `trusted` limits."""
        assert self.objective is not None
        self.profile_bounds[self.objective] = max(lowers, self.profile_bounds.get(self.objective, lowers))

    def prove_infeasible(self, exact: bool = True) -> None:
        self.prove(NO_MATCHING, exact)

    def narrow(self, closure: Closure) -> None:
        """Rules out the matchings outside `closure`, of which none is as good as the best."""
        self._narrowed = closure

    # For the driver and the workers

    def plan(self, goals: Iterator[Goal]) -> None:
        self.goals, self._goals_to_come, self._values, self.has_all_goals = [], goals, {}, False
        self._look_ahead(0)

    def begin(self, position: int) -> None:
        """Turns to a goal, holding those before it to the best matching's values."""
        if self.outdated or position < self.position:
            self._forget_limits()
        self._look_ahead(position)
        self.position, self.outdated = position, False
        earlier = self.goals[:position]
        self.settled = [Settled(goal.stage, self.value_of_best(index)) for index, goal in enumerate(earlier)]
        is_open = [goal.bound.value < limit for goal, (_, limit) in zip(earlier, self.settled, strict=True)]
        self._trusted = is_open.index(True) + 1 if any(is_open) else position
        self.bound, self.upper = self.goals[position].bound, self.value_of_best(position)
        self._report()

    def note_encoding(self, encoding: str) -> None:
        """Records that another process built a formula."""
        self._encoding = encoding

    def close(self) -> None:
        if self._sat is not None:
            self._encoding = self._encoding or self._sat.encoding
            self._sat.close()

    @cached_property
    def _every_closed_set(self) -> Closure | None:
        reduction = self.reduction
        return closed_sets(reduction.rotations, decisions_of(reduction)) if reduction.has_rotations else None

    @cached_property
    def _any_matching(self) -> Stage:
        zeros = np.zeros(len(self.reduction.items), np.int64)
        return Stage("sum", (Cost(zeros, zeros),))

    def _look_ahead(self, position: int) -> None:
        wanted = position + max(
            2, min(_MAX_WEIGHTS_AHEAD // max(len(self.reduction.items), 1), _MAX_GOALS_AHEAD)
        )
        while len(self.goals) < wanted and not self.has_all_goals:
            self.deadline.check()
            if (goal := next(self._goals_to_come, None)) is None:
                self.has_all_goals = True
            else:
                self.goals.append(goal)

    def _keep(self, pairs: Ints, blocking_count: int) -> None:
        self.best, self._best_blocking, self.found_by = pairs, blocking_count, self.scoreboard.working
        self._chosen, self._values = None, {}
        self.scoreboard.count_matching()
        self._drop_refuted_bounds()
        if not self.outdated:
            self.upper = self.value_of_best(self.position) if self.position >= 0 else 0
            self._report()

    def _drop_refuted_bounds(self) -> None:
        """A checked matching outweighs a floating-point solver's word."""
        for position, goal in enumerate(self.goals[: self.position + 1]):
            if not goal.bound.exact and goal.bound.value > self.value_of_best(position):
                goal.bound = goal.exact_bound
        if self.position >= 0 and not self.bound.exact and self.lower > self.value_of_best(self.position):
            self.bound = self.goals[self.position].exact_bound

    def _forget_limits(self) -> None:
        """Drops what was derived from limits that no longer hold."""
        self.close()
        self._sat = self._narrowed = None

    def _record(self, bound: Bound) -> None:
        if self.position >= 0:
            goal = self.goals[self.position]
            goal.bound = max(goal.bound, bound, key=lambda each: each[:2])
            if bound.exact:
                goal.exact_bound = max(goal.exact_bound, bound)

    def _report(self) -> None:
        if self.lower > self.upper:
            raise SolverError("a bound passed a checked matching's value; please report this")
        objective = self.objective
        if self.settings.progress is not None and objective is not None and self.problem.objectives:
            stage, bound = self.stage, self.goals[self.position].bound.value
            name = objective.name + (f", rank {stage.rank}" if stage.rank else "")
            value, shown = (objective.unscaled(stage.reported(each)) for each in (self.upper, bound))
            self.settings.progress(Progress(name, value, shown))
