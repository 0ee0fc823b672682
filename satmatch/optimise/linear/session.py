"""One linear model and one warm relaxation, which all the subsolvers on integer programmes share."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from satmatch.arrays import Ints
from satmatch.optimise.bounds import Settled
from satmatch.optimise.linear.model import LinearModel
from satmatch.optimise.linear.programme import LagrangianBound, Programme
from satmatch.optimise.linear.simplex import WarmSimplex
from satmatch.stages import Stage
from satmatch.theory.cutoffs.domain import Domain
from satmatch.theory.presolve.reduction import Reduction

_GUIDE_STEP = 20  # a unit of one stage outweighs this many of the dearest columns of the next
_MAX_GUIDE_WEIGHT = 1e6
_MAX_STAGES_IN_GUIDE = 3


class Guide(NamedTuple):
    """Costs in which the next few stages break a stage's ties. They steer a search, and prove nothing."""

    costs: Ints
    weights: list[tuple[Stage, int]]  # of the stages' sums in those costs


class _Root(NamedTuple):
    settled: list[Settled]
    least: Ints
    most: Ints
    bound: LagrangianBound


class LinearSession:
    def __init__(self, reduction: Reduction, domain: Domain | None) -> None:
        self.model, self._deadline = LinearModel(reduction, domain), reduction.deadline
        self._simplex: WarmSimplex | None = None
        self.has_basis = False  # whether a relaxation has been solved
        self._roots: dict[Stage, _Root] = {}

    @property
    def simplex(self) -> WarmSimplex:
        if self._simplex is None:
            self._simplex = WarmSimplex(self._deadline)
        return self._simplex

    def programme(self, stage: Stage, settled: Sequence[Settled]) -> Programme:
        """The stage's, without the columns that the settled stages' reduced costs rule out."""
        programme = self.model.programme(stage, settled)
        for position, (earlier, limit) in enumerate(settled):
            least, most = self.limits_within(programme, earlier, settled[:position], limit)
            programme = replace(programme, least=least, most=most)
        return programme

    def guided(self, stages: Sequence[Stage], settled: Sequence[Settled]) -> tuple[Programme, Guide]:
        """The first stage's programme, and its guide."""
        for stage in stages[:_MAX_STAGES_IN_GUIDE]:
            self.model.sum_of(stage)
        programme = self.programme(stages[0], settled)
        guide, weights = programme.costs, [(stages[0], 1)]
        for stage in stages[1:_MAX_STAGES_IN_GUIDE]:
            costs = self.model.costs_of(stage, len(guide))
            step = max(1, _GUIDE_STEP * int(np.abs(costs).max(initial=0)))
            if step * int(np.abs(guide).max(initial=1)) > _MAX_GUIDE_WEIGHT:
                break
            guide, weights = (
                guide * step + costs,
                [*((each, weight * step) for each, weight in weights), (stage, 1)],
            )
        return programme, Guide(guide, weights)

    def keep_root(
        self, bound: LagrangianBound, programme: Programme, stage: Stage, settled: list[Settled]
    ) -> None:
        """Keeps the relaxation's bound on a stage, for fixing columns."""
        self._roots[stage] = _Root(settled, programme.least, programme.most, bound)

    def limits_within(
        self, programme: Programme, stage: Stage, settled: Sequence[Settled], value: int
    ) -> tuple[Ints, Ints]:
        """The columns' limits in the matchings of that value or less."""
        least, most, root = programme.least.copy(), programme.most.copy(), self._roots.get(stage)
        if root is not None and root.settled == list(settled):
            low, high = root.bound.limits_within(
                root.least, root.most, value // self.model.sum_of(stage).unit
            )
            least[: len(low)], most[: len(high)] = (
                np.maximum(least[: len(low)], low),
                np.minimum(most[: len(high)], high),
            )
        return least, most

    def close(self) -> None:
        simplex, self._simplex = self._simplex, None
        if simplex is not None:
            simplex.close()
