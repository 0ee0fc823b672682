"""Where the search stands among the goals: the limits on the earlier ones, and what is proved of each."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from satmatch.deadline import Deadline
from satmatch.model.objectives import Objective
from satmatch.optimise.goals import CAPACITIES, Bound, Goal
from satmatch.stages import Stage

NO_MATCHING = 2**62  # the upper bound while there is no matching, and the lower bound if there can be none

Valuation = Callable[[Stage], int]  # the best matching's value of a stage


class Settled(NamedTuple):
    """An earlier stage, and the value that every later matching must keep to."""

    stage: Stage
    limit: int


class Bounds:
    def __init__(self) -> None:
        self.goals: list[Goal] = []  # up to some way past the current one
        self.has_all_goals = False
        self.position = -1  # in `goals`; -1 while any matching is sought
        self.profile_bounds: dict[Objective, list[int]] = {}
        self.settled: list[Settled] = []
        self.current, self.upper = Bound(0, True, CAPACITIES), NO_MATCHING  # within the settled limits
        self.outdated = False  # the best matching has beaten a settled stage, so this one must begin again
        self.reopened: set[int] = set()  # the positions of earlier goals whose proof has been refuted
        self._trusted = 0
        self._goals_to_come: Iterator[Goal] = iter(())

    @property
    def lower(self) -> int:
        return self.current.value

    @property
    def exact_lower(self) -> int:
        """For a search that builds on the bound, and calls its own result exact."""
        return self.lower if self.current.exact else self.goals[self.position].exact_bound.value

    @property
    def infeasible(self) -> bool:
        return self.lower == NO_MATCHING

    @property
    def later(self) -> list[Stage]:
        return [goal.stage for goal in self.goals[self.position + 1 :]]

    @property
    def trusted(self) -> list[Settled]:
        """The settled stages whose limits the true optimum keeps to: up to the first that is not proved."""
        return self.settled[: self._trusted]

    def plan(self, goals: Iterator[Goal]) -> None:
        self.goals, self._goals_to_come, self.has_all_goals = [], goals, False

    def look_ahead(self, count: int, deadline: Deadline) -> None:
        """Makes so many of the goals, if there are as many."""
        while len(self.goals) < count and not self.has_all_goals:
            deadline.check()
            if (goal := next(self._goals_to_come, None)) is None:
                self.has_all_goals = True
            else:
                self.goals.append(goal)

    def begin(self, position: int, value: Valuation) -> None:
        """Turns to a goal, holding those before it to the best matching's values."""
        self.position, self.outdated = position, False
        self.reopened.discard(position)
        earlier, goal = self.goals[:position], self.goals[position]
        self.settled = [Settled(each.stage, value(each.stage)) for each in earlier]
        is_open = [each.bound.value < value(each.stage) for each in earlier]
        self._trusted = is_open.index(True) + 1 if any(is_open) else position
        self.current, self.upper = goal.bound, value(goal.stage)

    def raise_to(self, bound: Bound) -> bool:
        """Takes a bound that assumes the settled limits. Returns whether it is the best so far."""
        if self._trusted == len(self.settled):
            self.record(bound)
        is_better = bound[:2] > self.current[:2]
        if is_better:
            self.current = bound
        return is_better

    def record(self, bound: Bound) -> None:
        """Keeps a bound that assumes only the trusted limits, and so can be reported."""
        if self.position >= 0:
            goal = self.goals[self.position]
            goal.bound = max(goal.bound, bound, key=lambda each: each[:2])
            if bound.exact:
                goal.exact_bound = max(goal.exact_bound, bound)

    def record_profile(self, objective: Objective, lowers: list[int]) -> None:
        self.profile_bounds[objective] = max(lowers, self.profile_bounds.get(objective, lowers))

    def follow(self, value: Valuation) -> None:
        """Takes in a new best matching, which outweighs any floating-point solver's word against it."""
        for position, goal in enumerate(self.goals):
            if not goal.bound.exact and goal.bound.value > value(goal.stage):
                goal.bound, self.profile_bounds = goal.exact_bound, {}
                if position < self.position:
                    self.reopened.add(position)
                for later in self.goals[position + 1 :]:  # their limits were trusted on that word
                    later.bound = later.exact_bound = later.first_bound
        self.outdated |= any(value(stage) < limit for stage, limit in self.settled)
        upper = value(self.goals[self.position].stage) if self.position >= 0 else 0
        if self.position >= 0 and not self.current.exact and self.lower > upper:
            self.current = self.goals[self.position].exact_bound
        if not self.outdated:
            self.upper = upper
