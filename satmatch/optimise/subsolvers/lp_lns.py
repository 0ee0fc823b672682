"""Large neighbourhood search on the integer programme, which keeps to every rule and weighs every wish.

A neighbourhood is a few places between which people could move. Everyone else stays where they are, and
branch and bound takes what is left. Neighbourhoods grow while they are solved within a few nodes, and shrink
while they are not. Before there is a matching, it repairs a near miss: those in a broken rule are freed too.
"""

import math
from collections.abc import Generator
from dataclasses import replace

import numpy as np

from satmatch import cost_model
from satmatch.arrays import NO_INTS, Bools, Ints
from satmatch.model.features import NO_STABILITY
from satmatch.optimise.linear.programme import Floats, Programme, Remainder
from satmatch.optimise.linear.simplex import WarmSimplex
from satmatch.optimise.linear.tree import LinearTree
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolver import Turn, Turns
from satmatch.optimise.subsolvers.linear_base import LinearSubsolver
from satmatch.optimise.subsolvers.lp_dive import LpDive

_FIRST_SIZE, _LEAST_SIZE, _GROWTH = 300, 30, 1.3  # in pairs that are set free
_SECONDS_WORTH_WAITING = 1.0
_MAX_NODES = 30


class LpNeighbourhoods(LinearSubsolver):
    name = "lp-lns"
    is_local_search = True

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self._random = np.random.default_rng(state.settings.seed)
        self._size = float(_FIRST_SIZE)

    def applies(self) -> bool:
        state = self.state
        can_repair = state.incumbent.hint is not None and NO_STABILITY in state.models.features
        has_rules = len(state.problem.rows) > 0 or state.stage.costs[0].nonlinear is not None
        is_of_use = has_rules or NO_STABILITY in state.models.features
        return is_of_use and (state.incumbent.pairs is not None or can_repair) and super().applies()

    def follows(self) -> str | None:
        """A dive that is over in a moment gives a far better start."""
        return LpDive.name if self.relaxation_cost() < _SECONDS_WORTH_WAITING else None

    def set_up(self) -> float:
        return 0.01 + 2 * cost_model.building_programme(self.state.reduction.table.pair_count)

    def turns(self) -> Turns:
        state = self.state
        programme, self._guide = self.session.guided(self.stages, state.bounds.settled)
        while True:
            is_repair = state.incumbent.pairs is None
            centre = np.zeros(len(state.reduction.items), np.bool_)
            near = state.incumbent.hint if is_repair else state.incumbent.pairs
            centre[state.reduction.chosen(NO_INTS if near is None else near)] = True
            is_solved = yield from self._search(
                self._around(replace(programme, costs=self._guide.costs), centre, is_repair),
                centre,
                is_repair,
            )
            if is_repair and self._size > 2 * len(centre):
                return
            growth = 2 if is_repair else _GROWTH if is_solved else 1 / _GROWTH
            self._size = min(max(self._size * growth, _LEAST_SIZE), 4.0 * len(centre))

    def _around(self, programme: Programme, centre: Bools, is_repair: bool) -> Remainder:
        count = self.state.reduction.table.pair_count
        least, most = self.limits_of_better(programme, by=0)
        columns, matched = self.session.model.item_columns[:count], centre[:count]
        is_free = np.zeros(len(least), np.bool_)
        is_free[columns[self._neighbourhood(matched, (least < most)[columns])]] = True
        if is_repair:
            is_free[columns[self._at_fault(centre)]] = True
        held = columns[~is_free[columns]]
        least[held] = most[held] = matched[~is_free[columns]]
        return programme.remainder(least, most)

    def _search(self, rest: Remainder, centre: Bools, is_repair: bool) -> Generator[Turn, None, bool]:
        """Returns whether it searched the whole neighbourhood."""
        state, part = self.state, rest.programme
        best = math.inf if is_repair else self._guided_value() - rest.constant

        def offer(values: Floats) -> None:
            nonlocal best
            best = min(best, round(part.costs @ values))
            state.offer_reduced(self.session.model.pairs_of(rest.whole(values)))

        yield Turn(cost_model.building_programme(len(centre)) / 4 + 0.003)
        with WarmSimplex.of(part, state.deadline) as simplex:
            tree = LinearTree(part, simplex, lambda: best - 1, offer)
            for seconds in tree.explore():
                yield Turn(seconds)
                if tree.nodes > _MAX_NODES * (1 + is_repair * len(part.costs)):
                    return False
        return True

    def _guided_value(self) -> int:
        units = (self.session.model.sum_of(stage).unit for stage, _ in self._guide.weights)
        return sum(
            w * self.state.incumbent.value(s) // u
            for (s, w), u in zip(self._guide.weights, units, strict=True)
        )

    def _neighbourhood(self, matched: Bools, is_open: Bools) -> Ints:
        """The open pairs at some places, of the people who are there or have room for more."""
        table, random = self.state.reduction.table, self._random
        if not is_open.any():
            return NO_INTS
        person, place = table.owner[table.first], table.owner[table.second]
        has_room = np.bincount(person[matched], minlength=table.agent_count) < table.capacity
        is_chosen = np.zeros(table.agent_count, np.bool_)
        is_chosen[place[random.choice(np.flatnonzero(is_open))]] = True
        while True:
            pairs = table.pair[table.entries_of(np.flatnonzero(is_chosen))]
            present = person[pairs[matched[pairs]]]
            can_move = has_room.copy()
            can_move[present] = True
            pairs = pairs[is_open[pairs] & can_move[person[pairs]]]
            onward = table.pair[table.entries_of(present)]
            onward = place[onward[is_open[onward] & ~is_chosen[place[onward]]]]
            onward = onward if len(onward) else place[is_open & ~is_chosen[place]]
            chosen_count = np.count_nonzero(is_chosen)
            if not len(onward) or (len(pairs) >= self._size and chosen_count > 2):
                break
            is_chosen[random.choice(onward, 1 + chosen_count // 4)] = True
        is_drawn = random.random(table.agent_count) < self._size / max(len(pairs), 1)
        return pairs[is_drawn[person[pairs]]]

    def _at_fault(self, centre: Bools) -> Ints:
        """All the pairs of the people in a broken row, or at a place that is below its quota."""
        reduction, table, rows = self.state.reduction, self.state.reduction.table, self.state.reduction.rows
        lacking, is_pair = (
            rows.lacking(centre)[rows.owner],
            (rows.columns >= 0) & (rows.columns < table.pair_count),
        )
        pairs = rows.columns[is_pair & (lacking != 0)]
        pairs = pairs[centre[pairs] | ((lacking * rows.coefficients)[is_pair & (lacking != 0)] > 0)]
        matched = np.flatnonzero(centre[: table.pair_count])
        place = table.owner[table.second[matched]]
        is_short = np.bincount(place, minlength=table.agent_count) < reduction.problem.instance.lower
        people = np.unique(table.owner[table.first[np.append(pairs, matched[is_short[place]])]])
        return table.pair[table.entries_of(people)]
