"""Exact search over the cutoffs, by `optimise.flows.tree`.

Once every cutoff is fixed, the stable matchings are the flows of one network, so the search has one small
integer for each place rather than a Boolean for each pair. It is at its best where places have many seats
and few classes of priority.
"""

from satmatch.model.features import NO_STABILITY, TWO_SIDED_CORE
from satmatch.optimise.flows.suitability import first_flow_cost, has_pairs, suits_cutoffs
from satmatch.optimise.flows.tree import CutoffTree
from satmatch.optimise.subsolver import OwnBound, Subsolver, Turn, Turns


class CutoffBranching(Subsolver):
    name = "cutoff-branching"
    accepts = TWO_SIDED_CORE - {NO_STABILITY}
    kinds = ("sum", "squares", "absolute", "larger")
    model = "flows"

    def applies(self) -> bool:
        return has_pairs(self.state) and not self.state.stage.costs[0].blocking

    def set_up(self) -> float:
        return first_flow_cost(self.state)

    def is_at_home(self) -> bool:
        return suits_cutoffs(self.state)

    def turns(self) -> Turns:
        state = self.state
        if state.models.domain is None:
            state.prove_infeasible()
            return
        if (cost := state.leading_cost) is None:
            return
        tree, own = CutoffTree(state, state.models.domain, cost), OwnBound(state)
        for _ in tree.explore():
            state.prove(tree.lower)
            if state.leading_cost is not cost:
                return
            yield Turn(tree.flows.spent(), own.gain(tree.lower))
