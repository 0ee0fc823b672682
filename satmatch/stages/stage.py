"""A stage: one whole number to minimise, as a function of the items that hold."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from satmatch.arrays import Ints
from satmatch.stages.nonlinear import Shortfalls, SquaredLoads

Kind = Literal["sum", "absolute", "larger", "worst", "squares", "shares", "misses"]


@dataclass(frozen=True, eq=False)
class Cost:
    """A weight for each item of a reduction, split by which of its two agents bears it."""

    left: Ints
    right: Ints
    blocking: int = 0  # the weight of each blocking pair
    nonlinear: SquaredLoads | Shortfalls | None = None  # where given, the weights are all zero

    @cached_property
    def weights(self) -> Ints:
        return self.left + self.right

    def negated(self) -> "Cost":
        return Cost(-self.left, -self.right, -self.blocking)

    def total(self, chosen: Ints, blocking_count: int) -> int:
        if self.nonlinear is not None:
            return self.nonlinear.value(chosen)
        return int(self.weights[chosen].sum()) + self.blocking * blocking_count


@dataclass(frozen=True, eq=False)
class Stage:
    """One whole number to minimise.

    It is a `sum`; the `absolute` value of one; the `larger` of two; the `worst` weight of a chosen item;
    the sum of the `squares` of the places' or lecturers' loads; the same of the people's `shares`; or the
    price of the `misses` of some rows.
    """

    kind: Kind
    costs: tuple[Cost, ...]
    unit: int = 1  # the stage's value is this times the objective's, or times the count of `rank`
    rank: int = 0  # in a profile, the rank that is counted
    offset: int = 0  # the part of the objective's value that no matching affects, left out of the stage's

    @property
    def is_one_sum(self) -> bool:
        """Whether the value is `Compilation.sum_of(costs[0])`, over the items or over other literals."""
        return self.kind in ("sum", "squares", "shares", "misses")

    def reported(self, value: int) -> int:
        """The objective's value, before `Objective.unscaled`, for a value or a lower bound of this stage."""
        units = -(-value // abs(self.unit))
        return (units if self.unit > 0 else -units) + self.offset

    @cached_property
    def branches(self) -> tuple[Cost, ...]:
        """The costs whose maximum is the stage's value."""
        return (self.costs[0], self.costs[0].negated()) if self.kind == "absolute" else self.costs

    @cached_property
    def both(self) -> Cost:
        """The costs added together."""
        return Cost(
            np.sum([cost.left for cost in self.costs], axis=0),
            np.sum([cost.right for cost in self.costs], axis=0),
        )

    def value(self, chosen: Ints, blocking_count: int) -> int:
        if self.kind == "worst":
            return int(self.costs[0].weights[chosen].max(initial=0))
        totals = [cost.total(chosen, blocking_count) for cost in self.costs]
        return abs(totals[0]) if self.kind == "absolute" else max(totals)
