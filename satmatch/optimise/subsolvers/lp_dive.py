"""The linear relaxation of the stage with cuts, for a bound; and a dive in it, for a matching.

With rules and little stability the relaxation is nearly whole, and this often settles the stage alone. While
it looks for a matching the later stages break the ties, so that one dive may settle them too.
"""

import math
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any

from satmatch import cost_model
from satmatch.optimise.linear.cuts import zero_half_cuts
from satmatch.optimise.linear.dive import dive
from satmatch.optimise.linear.simplex import Vertex
from satmatch.optimise.subsolver import Turn, Turns
from satmatch.optimise.subsolvers.linear_base import LinearSubsolver

_CUTS_A_ROUND = 500  # or, in a large programme, a tenth of its rows
_LEAST_RISE, _MAX_IDLE_ROUNDS = 0.05, 4
_SLOW_RELAXATION = 0.5  # seconds, from which a matching should not wait for the cuts
_LEAST_PATIENCE = 0.3  # seconds of diving, beside those that the relaxation took


class LpDive(LinearSubsolver):
    name = "lp-dive"

    def set_up(self) -> float:
        return self.relaxation_cost()

    def turns(self) -> Turns:
        with closing(self._work()) as work:
            yield from map(Turn, work)

    def _work(self) -> Generator[float, None, None]:
        state, simplex = self.state, self.session.simplex
        self._programme, (self._guide, _) = self.session.guided(self.stages, state.bounds.settled)
        simplex.load(self._programme)
        simplex.set_costs(self._guide)
        if (vertex := (yield from self._with_cuts())) is None:
            if simplex.proved_bound(self._programme, self._programme.least, self._programme.most) is None:
                state.prove(state.bounds.upper)
            return
        yield from self._use(vertex, _LEAST_PATIENCE + self.relaxation_cost(warm=False))

    def _use(self, vertex: Vertex, patience: float) -> Iterator[float]:
        self.session.has_basis = True
        yield 0.0
        if self.state.goal is not None:
            yield from self._prove()
        yield from self._dive(vertex, patience)

    def _with_cuts(self) -> Generator[float, None, Vertex | None]:
        """Each round of cuts that raises the cost earns one more that need not, and may make it whole."""
        before, rounds_left = -math.inf, 0
        while (vertex := (yield from self.session.simplex.solve())) is not None:
            if not len(self._programme.fractional(vertex.values)):
                self.state.offer_reduced(self.session.model.pairs_of(vertex.values))
                break
            if before == -math.inf and self.relaxation_cost(warm=False) > _SLOW_RELAXATION:
                yield from self._use(vertex, patience=0)
                yield from self.session.simplex.solve()  # for the duals, which the dive has replaced
            rounds_left += 1 if vertex.cost > before + _LEAST_RISE else -1
            yield 3 * cost_model.checking_a_bound(len(self._programme.matrix.column))
            if rounds_left < 0 or not self._add_cuts(vertex):
                break
            before, rounds_left = vertex.cost, min(rounds_left, _MAX_IDLE_ROUNDS)
        return vertex

    def _add_cuts(self, vertex: Vertex) -> bool:
        model, most = self.session.model, max(_CUTS_A_ROUND, len(self._programme.matrix.low) // 10)
        cuts = zero_half_cuts(self._programme, vertex.values, model.limit_rows, most)
        if len(cuts.high):
            model.add_cuts(cuts, self.state.bounds.settled)
            self._programme = self.session.programme(self.stages[0], self.state.bounds.settled)
            self.session.simplex.load(self._programme)
        return len(cuts.high) > 0

    def _prove(self) -> Iterator[float]:
        """By the stage's own costs, for which the guide's basis is optimal or nearly so."""
        state, simplex, programme = self.state, self.session.simplex, self._programme
        is_guided = (self._guide != programme.costs).any()
        if is_guided:
            basis = simplex.basis()
            simplex.set_costs(programme.costs)
            yield from simplex.solve()
        if (bound := simplex.proved_bound(programme, programme.least, programme.most)) is not None:
            self.session.keep_root(bound, programme, state.stage, state.bounds.settled)
            state.prove(bound.whole * self.session.model.sum_of(state.stage).unit)
        if is_guided:
            simplex.set_costs(self._guide)
            simplex.return_to(basis)
        yield 0.0

    def _dive(self, vertex: Vertex, patience: float) -> Iterator[float]:
        state, model, simplex = self.state, self.session.model, self.session.simplex
        basis, (least, most) = simplex.basis(), self.limits_of_better(self._programme)
        programme, unit = replace(self._programme, least=least, most=most), model.sum_of(self.stages[0]).unit

        def could_be_better(found: Vertex) -> bool:
            return state.goal is None or programme.costs @ found.values <= state.bounds.upper // unit - 0.99

        is_ruled = model.is_ruled(len(least))
        try:
            whole = yield from dive(programme, simplex, vertex, could_be_better, is_ruled, patience)
        except GeneratorExit:  # and not after Ctrl-C, when HiGHS may still be running
            self._return_to(basis)
            raise
        self._return_to(basis)
        if whole is not None:
            state.offer_reduced(model.pairs_of(whole.values))

    def _return_to(self, basis: Any) -> None:
        self.session.simplex.limit_columns(self._programme.least, self._programme.most)
        self.session.simplex.return_to(basis)
