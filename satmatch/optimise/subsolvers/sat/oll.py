"""Core-guided MaxSAT for a sum: each unsatisfiable core raises the bound. `sat.oll` has the algorithm."""

import math
from collections.abc import Iterator, Sequence

from satmatch.optimise.subsolvers.sat.base import FIRST_BUDGET, SatSubsolver, next_budget
from satmatch.sat.oll import Cores


class CoreGuided(SatSubsolver):
    name = "oll"

    def applies(self) -> bool:
        state = self.state
        if state.incumbent.pairs is None or not state.settings.backend.incremental:
            return False
        # An explicit encoding is there to be measured, so it gets no shortcut.
        return state.stage.is_one_sum if state.settings.formula_only else state.leading_cost is not None

    def questions(self) -> Iterator[None]:
        state, sat, cost = self.state, self.state.models.sat, self.state.leading_cost
        if cost is None:
            return
        total = sat.compilation.sum_of(cost)
        least_seen = math.inf  # once the cores reach this the sum is solved, even if the stage is not

        def ask(assumptions: Sequence[int], conflicts: int | None) -> bool | None:
            nonlocal least_seen
            answer = self.ask(assumptions, conflicts)
            if answer and not state.stage.is_one_sum:
                chosen = state.reduction.chosen(sat.compilation.decode(sat.oracle.model))
                least_seen = min(least_seen, cost.total(chosen, 0))
            return answer

        cores, budget = Cores(sat.oracle, ask, total.ladder), FIRST_BUDGET
        state.prove(total.lowest)
        yield
        while state.leading_cost is cost and cores.lower < least_seen:
            if not cores.step(state.bounds.upper, budget):
                budget = next_budget(budget)
            state.prove(cores.lower)
            if cores.lower == state.bounds.upper and state.stage.is_one_sum and not state.bounds.outdated:
                # The relaxed cores now hold the optimum in place, with no counter over the whole sum.
                cores.exclude_above(state.bounds.upper)
                sat.note_enforced(state.stage, state.bounds.upper)
            yield
