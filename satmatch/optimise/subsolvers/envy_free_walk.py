"""Local search for `max-size` with ties. `theory.ties.envy_free_walk` has the moves."""

from functools import cached_property

import numpy as np

from satmatch import cost_model
from satmatch.model.features import WEAK_TWO_SIDED
from satmatch.optimise.flows.suitability import suits_cutoffs, typical_seats
from satmatch.optimise.subsolver import Subsolver, Turn, Turns
from satmatch.theory.ties.envy_free_walk import EnvyFreeWalk
from satmatch.theory.ties.tie_breaking import favouring

_MIN_STEPS, _MAX_SECONDS = 2000, 0.15  # of one turn


class EnvyFreeSearch(Subsolver):
    name = "envy-free-walk"
    is_local_search = True
    accepts = WEAK_TWO_SIDED

    def applies(self) -> bool:
        objective, reduction = self.state.objective, self.state.reduction
        if objective is None or objective.name != "max-size" or not reduction.has_weak_ties:
            return False
        return bool((reduction.table.capacity[: reduction.table.left_count] <= 1).all())

    def set_up(self) -> float:
        return self._seconds_for(self._steps_per_turn()) * suits_cutoffs(self.state)

    def is_at_home(self) -> bool:
        return not suits_cutoffs(self.state)

    def turns(self) -> Turns:
        state, table = self.state, self.state.reduction.table
        walk, random = self._walk_from_best(), np.random.default_rng(state.settings.seed)
        steps = self._steps_per_turn()
        while True:
            if (pairs := walk.run(steps, -state.bounds.upper, state.deadline)) is not None:
                state.offer_reduced(favouring(table, pairs, random).left_optimal(state.deadline))
            yield Turn(self._seconds_for(steps))

    def _steps_per_turn(self) -> int:
        affordable = int(_MAX_SECONDS / self._seconds_for(1))
        return max(_MIN_STEPS, min(self.state.reduction.table.pair_count // 4, affordable))

    def _seconds_for(self, steps: int) -> float:
        return cost_model.envy_free_steps(steps, *self._seats_and_tie)

    @cached_property
    def _seats_and_tie(self) -> tuple[float, float]:
        """Of a typical place, and in a typical person's list: a step looks through a whole tie."""
        table = self.state.reduction.table
        ties = np.count_nonzero(table.opens_group[: table.pair_count])
        return typical_seats(table), table.pair_count / ties

    def _walk_from_best(self) -> EnvyFreeWalk:
        """It keeps to the simple side constraints, and leaves the rest to the checker."""
        state, table = self.state, self.state.reduction.table
        walk = EnvyFreeWalk(table, state.incumbent.chosen, state.settings.seed)
        rows = state.reduction.rows
        is_pair, forbids = rows.columns >= 0, (rows.is_count & (rows.high == 0))[rows.owner]
        walk.avoid(rows.columns[forbids])
        walk.pin(table.owner[rows.columns[is_pair & ~forbids & (rows.lengths <= 2)[rows.owner]]])
        return walk
