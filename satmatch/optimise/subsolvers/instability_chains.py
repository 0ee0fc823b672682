"""Stable matchings with couples, by Roth and Peranson's instability chains with restarts.

Each run lets the couples enter in another order, and all but the first break the ties at random. A run
that has not ended within its steps is taken to cycle: its matching is left as a hint for SAT, which alone
can prove that there is none. Runs may end in different matchings, so they also serve any objective.
"""

from collections.abc import Generator
from itertools import count
from random import Random

import numpy as np

from satmatch import cost_model
from satmatch.arrays import NO_INTS, Ints
from satmatch.model.features import ALMOST_STABLE, COUPLES, WEAK_TWO_SIDED
from satmatch.optimise.subsolver import CORE_KINDS, Subsolver, Turn, Turns
from satmatch.theory.couples.chains import InstabilityChains
from satmatch.theory.couples.options import options_within, single_count
from satmatch.theory.ties.tie_breaking import TieBreaking, favouring

_STEPS_PER_TURN = 2000
_STEPS_PER_OPEN_PAIR = 5  # a run that ends seldom takes more
_MIN_STEPS = 100
_MAX_IDLE_RUNS = 200
_FAVOURED_SHARE = 0.9  # of the best matching's pairs, which come first in their ties


class ChainSearch(Subsolver):
    name = "instability-chains"
    is_local_search = True
    accepts = WEAK_TWO_SIDED | {COUPLES, ALMOST_STABLE}
    kinds = CORE_KINDS

    def applies(self) -> bool:
        return COUPLES in self.state.models.features

    def is_at_home(self) -> bool:
        return self.state.incumbent.pairs is None

    def turns(self) -> Turns:
        state = self.state
        random, idle = np.random.default_rng(state.settings.seed), 0
        for run in count():
            before = state.bounds.upper
            pairs = yield from self._run(run, random)
            if not state.offer(pairs) and state.incumbent.pairs is None:
                state.suggest(pairs)
            idle = 0 if state.bounds.upper < before else idle + 1
            if idle > _MAX_IDLE_RUNS:
                return
            yield Turn(cost_model.chain_steps(len(pairs)))

    def _run(self, run: int, random: np.random.Generator) -> Generator[Turn, None, Ints]:
        """Returns the instance's pairs where the run ended, or was given up."""
        state, instance = self.state, self.state.problem.instance
        table, order = self._ties_broken(random) if run else self._as_given()
        origin = state.reduction.table.origin[order]
        options = options_within(instance.options, origin)
        chains = InstabilityChains(
            table, options, single_count(instance), Random(int(random.integers(2**62)))
        )
        open_pairs = max(table.pair_count - table.left_count, 0)
        allowed = (_MIN_STEPS + 2 * table.left_count + _STEPS_PER_OPEN_PAIR * open_pairs) * (1 + run // 10)
        steps = min(allowed, _STEPS_PER_TURN)
        for _ in range(allowed // steps):
            if chains.advance(steps):
                break
            yield Turn(cost_model.chain_steps(steps))
        return np.sort(origin[chains.pairs])

    def _as_given(self) -> TieBreaking:
        table = self.state.reduction.table
        return TieBreaking(table, np.arange(table.pair_count))

    def _ties_broken(self, random: np.random.Generator) -> TieBreaking:
        state, table = self.state, self.state.reduction.table
        if table.strict:
            return self._as_given()
        held = (
            NO_INTS if state.incumbent.pairs is None else state.incumbent.chosen[: len(state.incumbent.pairs)]
        )
        return favouring(table, held[random.random(len(held)) < _FAVOURED_SHARE], random)
