"""Large neighbourhood search (LNS): holds most of the best matching in place, and asks SAT for a better one.

The share of pairs set free grows while the solver refutes the neighbourhoods, and shrinks while it runs
out of conflicts. Every other question settles for an equally good matching, so as to cross plateaus.
A refutation that blames none of the held pairs proves the best matching optimal.
"""

from collections.abc import Iterator

import numpy as np

from satmatch import cost_model
from satmatch.optimise.subsolvers.sat.base import SatSubsolver

_CONFLICTS = 500
_FIRST_SHARE, _GROWTH = 0.2, 1.3


class NeighbourhoodSearch(SatSubsolver):
    name = "lns"
    is_local_search = True

    def applies(self) -> bool:
        return self.state.incumbent.pairs is not None and self.state.settings.backend.budgeted

    def set_up(self) -> float:
        return super().set_up() + cost_model.bounding_a_sum(self.state.reduction.table.pair_count)

    def is_at_home(self) -> bool:
        return False

    def questions(self) -> Iterator[None]:
        state, sat = self.state, self.state.models.sat
        random, share, idle = np.random.default_rng(state.settings.seed), _FIRST_SHARE, 0
        current, value = state.incumbent.chosen, state.bounds.upper
        while True:
            if state.bounds.upper < value:
                current, value, idle = state.incumbent.chosen, state.bounds.upper, 0
            pairs = current[current < state.reduction.table.pair_count]
            literals = sat.compilation.literals.pairs[pairs]
            is_free = random.random(len(pairs)) <= share
            held, freed = literals[~is_free].tolist(), literals[is_free]
            is_sideways = idle % 2 == 1 and len(freed) > 0
            goal = sat.at_most(state.stage, value if is_sideways else value - 1)
            sat.prefer(current)
            answer = self.ask(
                [goal, *held, *([-int(random.choice(freed))] if is_sideways else [])], _CONFLICTS
            )
            if answer:
                current = state.reduction.chosen(sat.compilation.decode(sat.oracle.model))
            elif answer is None:
                share /= _GROWTH
            elif set(sat.oracle.core) <= {goal}:
                state.prove(value)
            elif not is_sideways:
                share = min(1.0, share * _GROWTH)
            idle += 1
            yield
