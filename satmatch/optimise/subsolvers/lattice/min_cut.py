"""A sum on strict two-sided lists, by a minimum cut.

Eliminating a rotation changes the sum by a fixed amount, so the best stable matching is a closed set of
least weight in the rotation poset (Irving, Leather and Gusfield, 1987). Side constraints beyond forced
and forbidden pairs are ignored, which leaves a bound. The first matching is the case of a sum of zeros.
"""

from satmatch.optimise.subsolver import Turns
from satmatch.optimise.subsolvers.lattice.base import LatticeSubsolver

_MIN_ROTATIONS_TO_CUT = 20  # fewer are settled otherwise before the flow library would have been imported


class MinCut(LatticeSubsolver):
    name = "min-cut"

    def turns(self) -> Turns:
        state, closure = self.state, self.closure_within_limits()
        ((constant, changes),) = self.forms_of(state.stage)
        if closure.is_mixed(changes) and len(changes) < _MIN_ROTATIONS_TO_CUT:
            return
        lightest = closure.lightest(changes, state.deadline)
        least = constant + int(changes[lightest.inside].sum())
        state.prove(least)
        if not state.closed:
            self.offer(lightest.inside)
        if least == state.bounds.upper and not state.bounds.outdated:
            self.narrow(lightest, state.bounds.position + 1)
        yield from ()
