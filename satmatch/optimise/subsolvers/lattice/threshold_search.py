"""The least regret on strict two-sided lists, by binary search on the worst rank allowed.

A pair is matched from the rotation that produces it until the one that eliminates it. So forbidding every
pair beyond a rank only adds implications to the rotation poset, and the least regret is the least rank that
leaves a closed set. Side constraints beyond forced and forbidden pairs are ignored, which leaves a bound.
"""

import numpy as np

from satmatch.arrays import NO_INTS
from satmatch.optimise.subsolver import Turns
from satmatch.optimise.subsolvers.lattice.base import LatticeSubsolver
from satmatch.theory.rotations.lattice import with_pairs


class ThresholdSearch(LatticeSubsolver):
    name = "threshold-search"
    kinds = ("worst",)

    def turns(self) -> Turns:
        state, closure, rotations = self.state, self.closure_within_limits(), self.state.reduction.rotations
        ranks, low, high, within = state.stage.costs[0].weights, state.bounds.lower, state.bounds.upper, None
        while low <= high:
            state.deadline.check()
            middle = (low + high) // 2
            narrowed = with_pairs(closure, rotations, NO_INTS, np.flatnonzero(ranks > middle))
            if narrowed is None:
                low = middle + 1
                state.prove(low)
            else:
                high, within = middle - 1, narrowed
        assert within is not None  # the best matching so far is within its own regret
        self.offer(within.inside)
        yield from ()
