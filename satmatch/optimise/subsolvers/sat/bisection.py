"""Binary search on a stage's value, with one SAT question for each limit. It finishes on any stage."""

from collections.abc import Iterator

from satmatch.optimise.subsolvers.sat.base import FIRST_BUDGET, SatSubsolver, next_budget

_HEAD_START, _HANDICAP_BESIDE_CORES = 0.1, 4


class Bisection(SatSubsolver):
    name = "bisection"

    def applies(self) -> bool:
        state = self.state
        left_to_cores = state.stage.is_one_sum and state.settings.backend.incremental
        return state.incumbent.pairs is not None and not left_to_cores

    def entry_cost(self) -> float:
        return super().entry_cost() + _HEAD_START * self._cores_lead()

    def handicap(self) -> float:
        return super().handicap() * (_HANDICAP_BESIDE_CORES if self._cores_lead() else 1)

    def _cores_lead(self) -> bool:
        """Whether core-guided search has a sum to work on, which this one's adders would only slow."""
        settings = self.state.settings
        return (
            settings.backend.incremental and not settings.formula_only and self.state.leading_cost is not None
        )

    def questions(self) -> Iterator[float]:
        state = self.state
        if state.stage.kind != "worst":
            state.prove(max(state.models.sat.compilation.sum_of(cost).lowest for cost in state.stage.costs))
            yield 1.0
        budget = FIRST_BUDGET
        while True:
            yield from self._sweep(budget)
            budget = next_budget(budget)

    def _sweep(self, budget: int) -> Iterator[float]:
        """Tries the bound itself, which is often reached, and then halves what is left."""
        state = self.state
        limit = floor = state.bounds.lower
        while floor < state.bounds.upper:
            answer = self.ask([state.models.sat.at_most(state.stage, limit)], budget)
            if answer is False:
                state.prove(limit + 1)
            yield 1.0
            floor = max(floor if answer else limit + 1, state.bounds.lower)
            limit = (floor + state.bounds.upper - 1) // 2
