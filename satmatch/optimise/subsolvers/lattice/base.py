"""What the subsolvers that work on the rotation poset have in common."""

import numpy as np

from satmatch.arrays import NO_INTS, Bools
from satmatch.model.features import STRICT_TWO_SIDED
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolver import Subsolver
from satmatch.stages import Stage
from satmatch.theory.rotations.balance import sets_within
from satmatch.theory.rotations.closure import Closure
from satmatch.theory.rotations.lattice import with_pairs
from satmatch.theory.rotations.two_sums import Form


class LatticeSubsolver(Subsolver):
    """It works on the closed sets that the earlier stages leave, whichever method settled those."""

    accepts = STRICT_TWO_SIDED

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self._narrowed: Closure | None = None
        self._stages_kept = 0  # how many of the first stages `_narrowed` already answers for

    def applies(self) -> bool:
        return self.state.models.closure is not None

    def forms_of(self, stage: Stage) -> list[Form]:
        return [self.state.reduction.rotations.linear_form(cost.weights) for cost in stage.branches]

    def offer(self, eliminated: Bools) -> None:
        self.state.offer_reduced(self.state.reduction.rotations.pairs_after(eliminated))

    def narrow(self, closure: Closure, stages_kept: int) -> None:
        """Shares a closure that holds every set within the limits of so many stages."""
        self._narrowed, self._stages_kept = closure, stages_kept
        self.state.models.narrow(closure)

    def closure_within_limits(self) -> Closure:
        """Closed sets that include all those within the settled limits, and as few others as is cheap."""
        state, closure = self.state, self.state.models.closure
        assert closure is not None
        forbidden = np.zeros(len(state.reduction.items), np.bool_)  # gathered, since a profile has many
        for stage, limit in state.bounds.settled[self._stages_kept if closure is self._narrowed else 0 :]:
            state.deadline.check()
            weights = stage.costs[0].weights
            if stage.kind == "worst" or (stage.kind == "sum" and limit == 0 <= weights.min(initial=0)):
                forbidden |= weights > limit
            elif stage.kind in ("sum", "absolute", "larger"):
                closure = self._within(self._without(closure, forbidden), stage, limit)
                forbidden[:] = False
        closure = self._without(closure, forbidden)
        self.narrow(closure, len(state.bounds.settled))
        return closure

    def _without(self, closure: Closure, forbidden: Bools) -> Closure:
        if not forbidden.any():
            return closure
        narrower = with_pairs(closure, self.state.reduction.rotations, NO_INTS, np.flatnonzero(forbidden))
        assert narrower is not None  # the best matching is within the limits
        return narrower

    def _within(self, closure: Closure, stage: Stage, limit: int) -> Closure:
        forms, deadline = self.forms_of(stage), self.state.deadline
        if stage.kind != "sum":
            return sets_within(closure, forms, limit, deadline)
        constant, changes = forms[0]
        lightest = closure.lightest(changes, deadline)
        return lightest if constant + int(changes[lightest.inside].sum()) == limit else closure
