"""Bounds and matchings from a linear relaxation, solved by a first-order method so that size is no bar.

Every so often the dual values are rounded and turned into a bound in whole numbers, and the primal values
are rounded to matchings by `optimise.flows.rounding`.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from satmatch import cost_model
from satmatch.model.features import TWO_SIDED_CORE
from satmatch.optimise.flows.rounding import RandomisedRounding, neighbourhood_search
from satmatch.optimise.flows.suitability import fits_flow, has_disjunctive_model, has_pairs, suits_cutoffs
from satmatch.optimise.flows.walker import can_walk
from satmatch.optimise.linear.disjunctive import States, states_of
from satmatch.optimise.linear.model import LinearModel
from satmatch.optimise.linear.programme import Floats, Programme, lagrangian_bound, scale_for
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolver import OwnBound, Subsolver, Turn, Turns
from satmatch.theory.cutoffs.domain import Domain

_MAX_CUTOFFS = 4  # states for a place; each adds a copy of its pairs
_STEPS_PER_BOUND = 100
_WEIGHT_UNDER_LIMITS = 4  # keeping an earlier stage at its best has a high price
_ROUNDS_UNDER_LIMITS = 6  # before that, rounded cutoffs break an earlier stage's limit
_PROGRESS = 0.03  # of its gap in one round, while it is still converging
_SHARE_WHILE_CONVERGING = 0.3  # for rounding, beside the method's own time


class FirstOrder(Subsolver):
    name = "pdhg"
    accepts = TWO_SIDED_CORE
    kinds = ("sum", "squares")

    def applies(self) -> bool:
        state = self.state
        return state.incumbent.pairs is not None and has_pairs(state) and fits_flow(state.stage)

    def set_up(self) -> float:
        return cost_model.starting_first_order(self.state.reduction.table.pair_count)

    def is_at_home(self) -> bool:
        return suits_cutoffs(self.state) and has_disjunctive_model(self.state)

    def turns(self) -> Turns:
        from satmatch.optimise.linear.first_order import Pdhg

        state, domain = self.state, self.state.models.domain
        assert domain is not None
        states = states_of(domain, _MAX_CUTOFFS) if has_disjunctive_model(state) else None
        model = LinearModel(state.reduction, domain, states)
        programme, unit = model.programme(state.stage, state.bounds.settled), model.sum_of(state.stage).unit
        solver = Pdhg(programme, _WEIGHT_UNDER_LIMITS if state.bounds.settled else 1)
        rounding = _Rounding(state, domain, states, model)
        seconds = cost_model.first_order(_STEPS_PER_BOUND, solver.coefficient_count)
        own = OwnBound(state)
        while True:
            solver.run(_STEPS_PER_BOUND, state.deadline)
            bound = unit * _bound_of(programme, solver.duals)
            state.prove(unit * math.ceil(bound / unit))
            yield Turn(seconds, gain := own.gain(float(bound)))
            yield from map(Turn, rounding.work(solver.values, seconds, is_converging=gain > _PROGRESS))


def _bound_of(programme: Programme, duals: Floats) -> Fraction:
    scale, limits = scale_for(programme.costs), (programme.least, programme.most)
    return Fraction(lagrangian_bound(programme.matrix, programme.costs, *limits, duals, scale).value, scale)


class _Rounding:
    """Randomised rounding of the cutoffs where they decide everything, and else a neighbourhood search."""

    def __init__(self, state: SharedState, domain: Domain, states: States | None, model: LinearModel) -> None:
        self._state, self._domain, self._model = state, domain, model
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
                self._steps = neighbourhood_search(state, self._domain, values[self._model.item_columns])
        elif self._rounds >= _ROUNDS_UNDER_LIMITS or not state.bounds.settled:
            self._randomised = self._randomised or RandomisedRounding(state, self._states)
            self._steps = self._randomised.moves(values[self._model.state_columns])
            seconds *= _SHARE_WHILE_CONVERGING if is_converging else 1
        while seconds > 0 and (spent := next(self._steps, None)) is not None:
            seconds -= spent
            yield spent
