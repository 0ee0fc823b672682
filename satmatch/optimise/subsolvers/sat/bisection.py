"""Binary search on a stage's value, with one SAT question for each limit. It finishes on any stage."""

from collections.abc import Iterator

from satmatch import cost_model
from satmatch.optimise.subsolvers.sat.base import FIRST_BUDGET, SatSubsolver, next_budget
from satmatch.optimise.subsolvers.sat.oll import CoreGuided


class Bisection(SatSubsolver):
    name = "bisection"

    def applies(self) -> bool:
        state = self.state
        left_to_cores = state.stage.is_one_sum and state.settings.backend.incremental
        return state.incumbent.pairs is not None and not left_to_cores

    def set_up(self) -> float:
        return super().set_up() + cost_model.bounding_a_sum(self.state.reduction.table.pair_count)

    def is_at_home(self) -> bool:
        return super().is_at_home() and not self.state.stage.is_one_sum

    def follows(self) -> str | None:
        """Cores do better for as long as one sum leads."""
        return None if self.state.stage.is_one_sum else CoreGuided.name

    def questions(self) -> Iterator[None]:
        state = self.state
        if state.stage.kind != "worst":
            state.prove(max(state.models.sat.compilation.sum_of(cost).lowest for cost in state.stage.costs))
            yield
        budget = FIRST_BUDGET
        while True:
            yield from self._sweep(budget)
            budget = next_budget(budget)

    def _sweep(self, budget: int) -> Iterator[None]:
        """Tries the bound itself, which is often reached, and then halves what is left."""
        state = self.state
        limit = floor = state.bounds.lower
        while floor < state.bounds.upper:
            answer = self.ask([state.models.sat.at_most(state.stage, limit)], budget)
            if answer is False:
                state.prove(limit + 1)
            yield
            floor = max(floor if answer else limit + 1, state.bounds.lower)
            limit = (floor + state.bounds.upper - 1) // 2
