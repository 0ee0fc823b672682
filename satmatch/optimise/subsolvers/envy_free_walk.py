"""Local search for `max-size` with ties. `theory.ties.envy_free_walk` has the moves."""

import numpy as np

from satmatch import cost_model
from satmatch.model.features import WEAK_TWO_SIDED
from satmatch.optimise.flows.suitability import pair_handicap
from satmatch.optimise.subsolver import Subsolver, Turn, Turns
from satmatch.theory.ties.envy_free_walk import EnvyFreeWalk
from satmatch.theory.ties.tie_breaking import favouring

_MIN_STEPS, _MAX_STEPS = 2000, 30_000  # in one turn
_HANDICAP_WHILE_GAINING = 0.3
_PATIENCE_PER_AGENT = 1000  # steps with no gain that add 1 to the handicap


class EnvyFreeSearch(Subsolver):
    name = "envy-free-walk"
    is_local_search = True
    accepts = WEAK_TWO_SIDED

    def applies(self) -> bool:
        objective, reduction = self.state.objective, self.state.reduction
        if objective is None or objective.name != "max-size" or not reduction.has_weak_ties:
            return False
        return bool((reduction.table.capacity[: reduction.table.left_count] <= 1).all())

    def entry_cost(self) -> float:
        return cost_model.FLOW_SET_UP * (self.handicap() > 1)

    def handicap(self) -> float:
        return pair_handicap(self.state)

    def turns(self) -> Turns:
        state, table = self.state, self.state.reduction.table
        walk, random = self._walk_from_best(), np.random.default_rng(state.settings.seed)
        steps, idle = max(_MIN_STEPS, min(table.pair_count // 4, _MAX_STEPS)), 0
        while True:
            size = -state.bounds.upper
            if (pairs := walk.run(steps, size)) is not None:
                state.offer_reduced(favouring(table, pairs, random).left_optimal(state.deadline))
            idle = 0 if -state.bounds.upper > size else idle + steps
            handicap = _HANDICAP_WHILE_GAINING + idle / (_PATIENCE_PER_AGENT * table.left_count)
            yield Turn(cost_model.envy_free_steps(steps), handicap)

    def _walk_from_best(self) -> EnvyFreeWalk:
        """It keeps to the simple side constraints, and leaves the rest to the checker."""
        state, table = self.state, self.state.reduction.table
        walk = EnvyFreeWalk(table, state.incumbent.chosen, state.settings.seed)
        rows = state.reduction.rows
        is_pair, forbids = rows.columns >= 0, (rows.is_count & (rows.high == 0))[rows.owner]
        walk.avoid(rows.columns[forbids])
        walk.pin(table.owner[rows.columns[is_pair & ~forbids & (rows.lengths <= 2)[rows.owner]]])
        return walk
