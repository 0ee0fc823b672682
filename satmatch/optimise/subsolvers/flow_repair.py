"""A quick first matching under rules, where nothing blocks: a flow that is repaired until it keeps to them.

Each round takes pairs out of the flow's matching until no rule is broken, and the largest such matching is
offered. The pairs that broke a rule first are ruled out, and the next flow seats their people elsewhere. A
rule that an empty place does not meet is left to the linear relaxation.
"""

import numpy as np

from satmatch import cost_model
from satmatch.arrays import Bools, Ints, offsets_of, owners_of, positions_in
from satmatch.model.features import CLOSING, LECTURERS, NO_STABILITY, WEAK_TWO_SIDED
from satmatch.model.rows import Rows, Unions
from satmatch.optimise.flows.relaxation import FlowRelaxation
from satmatch.optimise.flows.suitability import has_pairs
from satmatch.optimise.subsolver import Subsolver, Turn, Turns
from satmatch.stages import size_cost

_ROUNDS, _ENOUGH_SECONDS = 6, 0.3
_SECONDS_FOR_RELAXATION = 0.15
_SHARE_CLOSED = 0.5  # of the places below their quota, in one round; the rest may fill with their people


class FlowRepair(Subsolver):
    name = "flow-repair"
    model = "flows"
    accepts = WEAK_TWO_SIDED | {NO_STABILITY, LECTURERS, CLOSING}

    def applies(self) -> bool:
        state = self.state
        is_wanted = state.incumbent.pairs is None and NO_STABILITY in state.models.features
        return is_wanted and has_pairs(state) and state.models.domain is not None

    def is_at_home(self) -> bool:
        return True

    def set_up(self) -> float:
        """The relaxation gives a better matching, so it is first given a moment to do so."""
        return _SECONDS_FOR_RELAXATION

    def turns(self) -> Turns:
        state, table = self.state, self.state.reduction.table
        assert state.models.domain is not None
        flows, rows = FlowRelaxation(state, state.models.domain, []), state.reduction.rows.as_lower_limits()
        ranks = table.rank[table.first].astype(np.int64)
        aim, domain, best = (
            flows.aim(size_cost(state.reduction)[0].negated(), ranks),
            flows.domain.copy(),
            None,
        )
        spent = 0.0
        for _ in range(_ROUNDS):
            matched = np.zeros(table.pair_count, np.bool_)
            matched[flows.solve(aim, domain).pairs] = True
            ruled_out = self._in_excess(rows, matched, ranks) | self._at_short_places(matched, _SHARE_CLOSED)
            domain.allowed &= ~ruled_out | domain.forced
            while (
                dropped := matched
                & (self._in_excess(rows, matched, ranks) | self._at_short_places(matched, 1))
            ).any():
                state.deadline.check()
                matched &= ~dropped
            if not rows.lacking(matched).any() and (best is None or matched.sum() > len(best)):
                best = np.flatnonzero(matched)
            seconds = flows.spent() + 5 * cost_model.checking_a_bound(len(rows.columns))
            if not ruled_out.any() or (best is not None and (spent := spent + seconds) > _ENOUGH_SECONDS):
                break
            yield Turn(seconds)
        if best is not None:
            state.offer_reduced(best)

    def _at_short_places(self, matched: Bools, share: float) -> Bools:
        """The pairs of so many of the places that run below their quota, the emptiest first."""
        table, problem = self.state.reduction.table, self.state.problem
        place = table.partner[table.first]
        load = np.bincount(place[matched], minlength=table.agent_count)
        short = np.flatnonzero((load > 0) & (load < problem.instance.lower) & problem.allow_closing)
        return np.isin(
            place, short[np.argsort(load[short], kind="stable")[: int(np.ceil(share * len(short)))]]
        )

    @staticmethod
    def _in_excess(rows: Rows, matched: Bools, ranks: Ints) -> Bools:
        """For each broken row, enough of the matched pairs that count against it, the worst ranked first."""
        lacking = rows.lacking(matched)
        against = np.flatnonzero((lacking[rows.owner] > 0) & (rows.coefficients < 0))
        is_union = rows.columns[against] < 0
        terms = against[~is_union]
        terms = terms[matched[rows.columns[terms]]]
        terms = terms[np.lexsort((-ranks[rows.columns[terms]], rows.owner[terms]))]
        turn = positions_in(offsets_of(np.bincount(rows.owner[terms], minlength=len(rows))))
        excess = np.zeros(len(matched), np.bool_)
        excess[rows.columns[terms[turn * -rows.coefficients[terms] < lacking[rows.owner[terms]]]]] = True
        must_fail = np.isin(owners_of(rows.unions.offsets), Unions.column(rows.columns[against[is_union]]))
        excess[rows.unions.items[must_fail]] = True
        return excess & matched
