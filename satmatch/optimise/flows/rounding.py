"""Matchings from a fractional solution of the disjunctive programme, in two ways.

The solution gives each place a chance of each cutoff, and most chances are 0 or 1. *Randomised rounding*
starts from the likeliest cutoffs, and draws moves by those chances. A *relaxation-enforced neighbourhood*
(Berthold's RENS) is the domain of the pairs that the solution uses, which is small enough to search.
"""

from collections.abc import Iterator

import numpy as np

from satmatch.arrays import offsets_of
from satmatch.optimise.flows.tree import CutoffTree
from satmatch.optimise.flows.walker import Walker
from satmatch.optimise.linear.disjunctive import States
from satmatch.optimise.linear.programme import Floats
from satmatch.optimise.state import SharedState
from satmatch.theory.cutoffs.domain import Domain

_LEAST_CHANCE = 1e-3
_LEAST_USE = 0.02


class RandomisedRounding:
    def __init__(self, state: SharedState, states: States) -> None:
        self._state, self._states, self._walker = state, states, Walker(state)
        self._random = np.random.default_rng(state.settings.seed)
        self._places, counts = np.unique(states.place, return_counts=True)
        self._last_states = offsets_of(counts)[1:] - 1
        self._walker.start_from(state.incumbent.chosen)

    def moves(self, chances: Floats) -> Iterator[float]:
        """Yields each move's estimated seconds."""
        walker, states, random = self._walker, self._states, self._random
        likeliest, cutoffs = np.lexsort((chances, states.place))[self._last_states], walker.cutoffs.copy()
        cutoffs[self._places] = (states.low[likeliest].astype(np.int64) + states.high[likeliest]) // 2
        walker.jump(cutoffs, 0)
        while True:
            yield walker.flows.spent()
            here = walker.cutoffs[states.place]
            pull = np.maximum(chances, _LEAST_CHANCE) * ((here < states.low) | (here > states.high))
            if not pull.any():
                return
            drawn = random.choice(len(pull), p=pull / pull.sum())
            walker.move(
                {int(states.place[drawn]): int(random.integers(states.low[drawn], states.high[drawn] + 1))}, 0
            )


def neighbourhood_search(state: SharedState, domain: Domain, values: Floats) -> Iterator[float]:
    """Yields each flow's estimated seconds."""
    used = domain.copy()
    used.allowed &= (values[: len(used.allowed)] > _LEAST_USE) | used.forced
    if used.propagate(deadline=state.deadline):
        tree = CutoffTree(state, used, state.stage.costs[0])
        for _ in tree.explore():
            yield tree.flows.spent()
