"""The linear relaxation of the stage with cuts, for a bound; and a dive in it, for a matching.

With rules and little stability the relaxation is nearly whole, and this often settles the stage alone. The
dive rounds a few columns, solves again from the same basis, and goes on until the solution is whole. While it
looks for a matching, the later stages break the ties, so that one dive may settle them too.
"""

import math
from collections.abc import Generator, Iterator
from contextlib import closing

import numpy as np

from satmatch import cost_model
from satmatch.arrays import Ints
from satmatch.optimise.linear.cuts import zero_half_cuts
from satmatch.optimise.linear.programme import Term
from satmatch.optimise.linear.simplex import Vertex
from satmatch.optimise.subsolver import Turn, Turns
from satmatch.optimise.subsolvers.linear_base import LinearSubsolver

_MAX_CUTS_A_ROUND = 500
_LEAST_RISE, _MAX_IDLE_ROUNDS = 0.05, 4
_SHARE_ROUNDED = 0.1  # of the fractional columns, in one step of a dive
_MAX_BACKTRACKS = 20


class LpDive(LinearSubsolver):
    name = "lp-dive"

    def set_up(self) -> float:
        return self.relaxation_cost()

    def turns(self) -> Turns:
        with closing(self._work()) as work:
            yield from map(Turn, work)

    def _work(self) -> Generator[float, None, None]:
        state, simplex = self.state, self.session.simplex
        self._programme, (guide, _) = self.session.guided(self.stages, state.bounds.settled)
        simplex.load(self._programme)
        simplex.set_costs(guide)
        if (vertex := (yield from self._with_cuts())) is None:
            if simplex.proved_bound(self._programme, self._programme.least, self._programme.most) is None:
                state.prove(state.bounds.upper)
            return
        self.session.values = vertex.values
        yield 0.0
        if state.goal is not None:
            yield from self._prove(guide)
        yield from self._dive(vertex)

    def _with_cuts(self) -> Generator[float, None, Vertex | None]:
        """Each round of cuts that raises the cost earns one more that need not, and may make it whole."""
        before, rounds_left = -math.inf, 0
        while (vertex := (yield from self.session.simplex.solve())) is not None:
            if not len(self._programme.fractional(vertex.values)):
                self.state.offer_reduced(self.session.model.pairs_of(vertex.values))
                break
            rounds_left += 1 if vertex.cost > before + _LEAST_RISE else -1
            if rounds_left < 0 or not self._add_cuts(vertex):
                break
            before, rounds_left = vertex.cost, min(rounds_left, _MAX_IDLE_ROUNDS)
            yield 3 * cost_model.checking_a_bound(len(self._programme.matrix.column))
        return vertex

    def _add_cuts(self, vertex: Vertex) -> bool:
        model = self.session.model
        cuts = zero_half_cuts(self._programme, vertex.values, model.limit_rows, _MAX_CUTS_A_ROUND)
        if len(cuts.high):
            model.builder.rows(len(cuts.high), Term(cuts.coefficient, cuts.column, cuts.row), high=cuts.high)
            self._programme = self.session.programme(self.stages[0], self.state.bounds.settled)
            self.session.simplex.load(self._programme)
        return len(cuts.high) > 0

    def _prove(self, guide: Ints) -> Iterator[float]:
        """By the stage's own costs, for which the guide's basis is optimal or nearly so."""
        state, simplex, programme = self.state, self.session.simplex, self._programme
        is_guided = (guide != programme.costs).any()
        if is_guided:
            basis = simplex.basis()
            simplex.set_costs(programme.costs)
            yield from simplex.solve()
        if (bound := simplex.proved_bound(programme, programme.least, programme.most)) is not None:
            self.session.keep_root(bound, programme, state.stage, state.bounds.settled)
            state.prove(bound.whole * self.session.model.sum_of(state.stage).unit)
        if is_guided:
            simplex.set_costs(guide)
            simplex.return_to(basis)
        yield 0.0

    def _dive(self, vertex: Vertex) -> Iterator[float]:
        state, simplex, programme = self.state, self.session.simplex, self._programme
        basis, (least, most) = simplex.basis(), self.limits_of_better(programme)
        share, backtracks = _SHARE_ROUNDED, 0
        try:
            while (
                len(fractional := self._programme.fractional(vertex.values)) and backtracks <= _MAX_BACKTRACKS
            ):
                state.deadline.check()
                values = vertex.values[fractional]
                chosen = fractional[
                    np.argsort(np.ceil(values) - values, kind="stable")[: 1 + int(share * len(values))]
                ]
                raised = least.copy()
                raised[chosen] = np.minimum(np.ceil(vertex.values[chosen]), most[chosen])
                if (found := (yield from self._solve_within(raised, most))) is not None:
                    vertex, least, share = found, raised, min(2 * share, _SHARE_ROUNDED)
                    continue
                backtracks, share = backtracks + 1, share / 2
                if len(chosen) == 1:
                    most[chosen] = np.maximum(np.floor(vertex.values[chosen]), least[chosen])
                    if (found := (yield from self._solve_within(least, most))) is None:
                        return
                    vertex = found
            if not len(fractional):
                state.offer_reduced(self.session.model.pairs_of(vertex.values))
        finally:
            simplex.return_to(basis)

    def _solve_within(self, least: Ints, most: Ints) -> Generator[float, None, Vertex | None]:
        """None unless a better matching may lie there."""
        self.session.simplex.limit_columns(least, most)
        vertex = yield from self.session.simplex.solve()
        if vertex is None or self.state.goal is None:
            return vertex
        better = self.state.bounds.upper // self.session.model.sum_of(self.state.stage).unit - 1
        return vertex if self._programme.costs @ vertex.values <= better + 0.01 else None
