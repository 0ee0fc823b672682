"""A first matching under side constraints, by breaking ties so that deferred acceptance obeys them."""

from satmatch.model.features import WEAK_TWO_SIDED
from satmatch.optimise.subsolver import Subsolver, Turns
from satmatch.theory.ties.steering import steered_matchings

_MAX_IDLE_ROUNDS = 60
_PAIRS_PER_IDLE_ROUND = 100  # SAT settles a small table at once, and can also say that there is no matching


class Steering(Subsolver):
    name = "steering"
    accepts = WEAK_TWO_SIDED

    def applies(self) -> bool:
        state = self.state
        return state.incumbent.pairs is None and len(state.problem.rows) > 0 and state.reduction.has_weak_ties

    def turns(self) -> Turns:
        state, table = self.state, self.state.reduction.table
        patience = min(table.pair_count // _PAIRS_PER_IDLE_ROUND, _MAX_IDLE_ROUNDS)
        least, idle = None, 0
        for distance, pairs in steered_matchings(state.reduction):
            state.deadline.check()
            if least is None or distance < least:
                least, idle = distance, 0
                state.suggest(table.origin[pairs])
            idle += 1
            if (distance == 0 and state.offer_reduced(pairs)) or idle > patience:
                break
        yield from ()
