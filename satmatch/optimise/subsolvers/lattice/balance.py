"""Sex-equal and balanced on strict two-sided lists, by branch and bound on the rotation poset.

Each objective is the larger of two sums, and eliminating a rotation changes each sum by a fixed amount. So
the best stable matching is the best closed set, which `theory.rotations.balance` finds. Side constraints
beyond forced and forbidden pairs are ignored, which leaves a bound.

A sum that comes after such an objective is the same problem, by an exact penalty: add to it a large multiple
of each earlier sum's excess over its limit. Within the limit the penalty is never positive, so a bound on
the larger of the two results is a bound on the sum.
"""

import numpy as np

from satmatch import cost_model
from satmatch.optimise.bounds import Settled
from satmatch.optimise.subsolver import Turn, Turns
from satmatch.optimise.subsolvers.lattice.base import LatticeSubsolver
from satmatch.theory.rotations.balance import along_chain, search_balance
from satmatch.theory.rotations.two_sums import Form

_KINDS = ("absolute", "larger")
_STEPS_PER_TURN = 20_000
_MAX_PENALTY = 2**59  # with the sum itself, this stays within 64 bits


class Balance(LatticeSubsolver):
    name = "balance"
    kinds = ("sum", "absolute", "larger")

    def applies(self) -> bool:
        is_balance = self.state.stage.kind in _KINDS or self._earlier_balance() is not None
        return is_balance and super().applies()

    def is_at_home(self) -> bool:
        return True

    def turns(self) -> Turns:
        state, closure = self.state, self.closure_within_limits()
        forms = self.forms_of(state.stage) if state.stage.kind in _KINDS else self._penalised_forms()
        start = closure.inside.copy()
        start[np.flatnonzero(closure.free)[: along_chain(closure, forms).argmin()]] = True
        self.offer(start)
        if state.closed or state.bounds.outdated:
            return
        steps = 0
        for finding in search_balance(closure, forms, state.bounds.upper, state.deadline):
            if finding.found is not None:
                self.offer(finding.found)
            if finding.bound is not None:
                state.prove(finding.bound)
            if state.closed or state.bounds.outdated:
                return
            if (steps := steps + finding.steps) >= _STEPS_PER_TURN:
                yield Turn(cost_model.poset_steps(steps))
                steps = 0

    def _earlier_balance(self) -> Settled | None:
        return next((each for each in self.state.bounds.settled if each.stage.kind in _KINDS), None)

    def _penalised_forms(self) -> list[Form]:
        state, earlier = self.state, self._earlier_balance()
        assert earlier is not None
        ((constant, changes),) = self.forms_of(state.stage)
        excesses = [(start - earlier.limit, moves) for start, moves in self.forms_of(earlier.stage)]
        magnitude = 1 + max(abs(start) + int(np.abs(moves).sum()) for start, moves in excesses)
        # One unit of excess must outweigh all that the sum could gain by it.
        price = min(
            state.bounds.upper - constant - int(np.minimum(changes, 0).sum()), _MAX_PENALTY // magnitude
        )
        return [(constant + price * start, changes + price * moves) for start, moves in excesses]
