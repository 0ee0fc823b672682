"""Exact search over the cutoffs, by `optimise.flows.tree`.

Once every cutoff is fixed, the stable matchings are the flows of one network, so the search has one small
integer for each place rather than a Boolean for each pair. It is at its best where places have many seats
and few classes of priority.
"""

import numpy as np

from satmatch.model.features import TWO_SIDED_CORE
from satmatch.optimise.flows.suitability import cutoff_handicap, first_flow_cost, has_pairs
from satmatch.optimise.flows.tree import CutoffTree
from satmatch.optimise.subsolver import Subsolver, Turn, Turns

_FIRST_HANDICAP = 0.3
_FEW_FAULTS, _MAX_BREADTH = 8, 10
_PATIENCE = 500  # flows that double the handicap, since a search that ends mostly ends soon


class CutoffBranching(Subsolver):
    name = "cutoff-branching"
    accepts = TWO_SIDED_CORE
    kinds = ("sum", "squares", "absolute", "larger")

    def applies(self) -> bool:
        return has_pairs(self.state) and not self.state.stage.costs[0].blocking

    def entry_cost(self) -> float:
        return first_flow_cost(self.state)

    def handicap(self) -> float:
        return cutoff_handicap(self.state)

    def turns(self) -> Turns:
        state = self.state
        if state.models.domain is None:
            state.prove_infeasible()
            return
        if (cost := state.leading_cost) is None:
            return
        tree, weighs_ranks = CutoffTree(state, state.models.domain, cost), np.ptp(cost.weights) > 0
        for flows, _ in enumerate(tree.explore()):
            state.prove(tree.lower)
            if state.leading_cost is not cost:
                return
            # A dive soon finds a first or a large matching, but a proof on ranks doubles with each fault.
            breadth = np.clip(tree.most_splits / _FEW_FAULTS, 1, _MAX_BREADTH) if weighs_ranks else 1
            yield Turn(tree.flows.spent(), _FIRST_HANDICAP * breadth * (1 + flows / _PATIENCE))
