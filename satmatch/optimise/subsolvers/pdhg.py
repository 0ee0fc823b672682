"""Bounds and matchings from a linear relaxation, solved by a first-order method so that size is no bar.

Every so often the dual values are rounded and turned into a bound in whole numbers, and the primal values
are rounded to matchings by `optimise.flows.rounding`.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from satmatch import cost_model
from satmatch.arrays import Ints
from satmatch.model.features import TWO_SIDED_CORE
from satmatch.optimise.flows.rounding import RandomisedRounding, neighbourhood_search
from satmatch.optimise.flows.suitability import cutoff_handicap, fits_flow, has_pairs
from satmatch.optimise.flows.walker import can_walk
from satmatch.optimise.linear.disjunctive import States, states_of
from satmatch.optimise.linear.programme import Floats, Programme, lagrangian_bound, scale_for
from satmatch.optimise.linear.stage_programme import has_disjunctive_model, stage_programme
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolver import Subsolver, Turn, Turns
from satmatch.theory.cutoffs.domain import Domain

_MAX_CUTOFFS = 4  # states for a place; each adds a copy of its pairs
_STEPS_PER_BOUND = 100
_HANDICAP_IF_TIGHT = 0.25  # on the disjunctive model
_WEIGHT_UNDER_LIMITS = 4  # keeping an earlier stage at its best has a high price
_ROUNDS_UNDER_LIMITS = 6  # before that, rounded cutoffs break an earlier stage's limit
_PROGRESS = 0.97  # of the gap
_SHARE_WHILE_CONVERGING = 0.3  # for rounding, beside the method's own time
_PATIENCE = 5  # rounds with no progress that double the handicap


class FirstOrder(Subsolver):
    name = "pdhg"
    core = 3
    accepts = TWO_SIDED_CORE
    kinds = ("sum", "squares")

    def applies(self) -> bool:
        state = self.state
        return state.incumbent.pairs is not None and has_pairs(state) and fits_flow(state.stage)

    def entry_cost(self) -> float:
        return cost_model.starting_first_order(self.state.reduction.table.pair_count)

    def handicap(self) -> float:
        return cutoff_handicap(self.state)

    def turns(self) -> Turns:
        from satmatch.optimise.linear.first_order import Pdhg

        state, domain = self.state, self.state.models.domain
        assert domain is not None
        states = states_of(domain, _MAX_CUTOFFS) if has_disjunctive_model(state) else None
        programme, unit, state_columns = stage_programme(state, domain, states)
        solver = Pdhg(programme, _WEIGHT_UNDER_LIMITS if state.bounds.settled else 1)
        rounding = _Rounding(state, domain, states, state_columns)
        seconds = cost_model.first_order(_STEPS_PER_BOUND, solver.coefficient_count)
        gap, idle = math.inf, 0
        while True:
            solver.run(_STEPS_PER_BOUND, state.deadline)
            bound = unit * _bound_of(programme, solver.duals)
            state.prove(unit * math.ceil(bound / unit))
            # Progress is that of its own bound, which may be rising while another's is still better.
            own_gap = float(state.bounds.upper - bound)
            gap, idle = (own_gap, 0) if own_gap < _PROGRESS * gap else (gap, idle + 1)
            handicap = (1 if states is None else _HANDICAP_IF_TIGHT) * (1 + idle / _PATIENCE)
            yield Turn(seconds, handicap)
            for spent in rounding.work(solver.values, seconds, is_converging=not idle):
                yield Turn(spent, handicap)


def _bound_of(programme: Programme, duals: Floats) -> Fraction:
    scale, limits = scale_for(programme.costs), (programme.least, programme.most)
    return Fraction(lagrangian_bound(programme.matrix, programme.costs, *limits, duals, scale).value, scale)


class _Rounding:
    """Randomised rounding of the cutoffs where they decide everything, and else a neighbourhood search."""

    def __init__(self, state: SharedState, domain: Domain, states: States | None, columns: Ints) -> None:
        self._state, self._domain, self._columns = state, domain, columns
        self._states = states if can_walk(state) else None
        self._randomised: RandomisedRounding | None = None
        self._steps: Iterator[float] = iter(())
        self._rounds = 0

    def work(self, values: Floats, seconds: float, is_converging: bool) -> Iterator[float]:
        """Yields each step's estimated seconds, up to about so many in all."""
        state = self._state
        self._rounds += 1
        if self._states is None:
            if self._rounds.bit_count() == 1:  # the values have had twice the steps since it last began
                self._steps = neighbourhood_search(state, self._domain, values)
        elif self._rounds >= _ROUNDS_UNDER_LIMITS or not state.bounds.settled:
            self._randomised = self._randomised or RandomisedRounding(state, self._states)
            self._steps = self._randomised.moves(values[self._columns])
            seconds *= _SHARE_WHILE_CONVERGING if is_converging else 1
        while seconds > 0 and (spent := next(self._steps, None)) is not None:
            seconds -= spent
            yield spent
