"""Gale and Shapley's deferred acceptance, with ties broken as listed: the first matching of most markets."""

from satmatch.model.features import TWO_SIDED_CORE
from satmatch.optimise.subsolver import Subsolver, Turns
from satmatch.theory.deferred_acceptance import deferred_acceptance


class DeferredAcceptance(Subsolver):
    name = "deferred-acceptance"
    accepts = TWO_SIDED_CORE

    def applies(self) -> bool:
        return self.state.incumbent.pairs is None

    def turns(self) -> Turns:
        pairs = deferred_acceptance(self.state.problem.instance, self.state.deadline)
        if pairs is not None and not self.state.offer(pairs):
            self.state.suggest(pairs)
        yield from ()
