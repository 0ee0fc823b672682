"""Large neighbourhood search on the integer programme, which keeps to every rule and weighs every wish.

A neighbourhood is a few places between which people could move. Everyone else stays where they are, and
branch and bound takes what is left. Neighbourhoods grow while they are solved within a few nodes, and shrink
while they are not.
"""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from satmatch import cost_model
from satmatch.arrays import NO_INTS, Bools, Ints
from satmatch.model.features import NO_STABILITY
from satmatch.optimise.linear.programme import Floats, Programme, Remainder
from satmatch.optimise.linear.session import Guide
from satmatch.optimise.linear.simplex import WarmSimplex
from satmatch.optimise.linear.tree import LinearTree
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolver import Turn, Turns
from satmatch.optimise.subsolvers.linear_base import LinearSubsolver

_FIRST_SIZE, _LEAST_SIZE, _GROWTH = 300, 30, 1.3  # in pairs that are set free
_MAX_SECONDS_FOR_DIVE = 0.4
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
        has_rules = len(state.problem.rows) > 0 or state.stage.costs[0].nonlinear is not None
        is_of_use = has_rules or NO_STABILITY in state.models.features
        return is_of_use and state.incumbent.pairs is not None and super().applies()

    def set_up(self) -> float:
        """A dive that is over in a moment gives a far better start, so it is waited for."""
        building = cost_model.building_programme(self.state.reduction.table.pair_count)
        return building + min(0.05 + 3 * self.relaxation_cost(), _MAX_SECONDS_FOR_DIVE)

    def turns(self) -> Turns:
        state, count = self.state, self.state.reduction.table.pair_count
        programme, guide = self.session.guided(self.stages, state.bounds.settled)
        programme = replace(programme, costs=guide.costs)
        while True:
            rest = self._around_incumbent(programme)
            yield Turn(cost_model.building_programme(count) / 4 + cost_model.STARTING_SIMPLEX)
            is_solved = yield from self._search(rest, self._guided_value(guide) - rest.constant)
            self._size = min(
                max(self._size * (_GROWTH if is_solved else 1 / _GROWTH), _LEAST_SIZE), 4.0 * count
            )

    def _around_incumbent(self, programme: Programme) -> Remainder:
        count, chosen = self.state.reduction.table.pair_count, self.state.incumbent.chosen
        least, most = self.limits_of_better(programme, by=0)
        columns, matched = self.session.model.item_columns[:count], np.zeros(count, np.bool_)
        matched[chosen[chosen < count]] = True
        is_free = np.zeros(len(least), np.bool_)
        is_free[columns[self._neighbourhood(matched, (least < most)[columns])]] = True
        held = columns[~is_free[columns]]
        least[held] = most[held] = matched[~is_free[columns]]
        return programme.remainder(least, most)

    def _search(self, rest: Remainder, best: int) -> Generator[Turn, None, bool]:
        """Looks for a lower cost than `best`. Returns whether it searched the whole neighbourhood."""
        state, part = self.state, rest.programme

        def offer(values: Floats) -> None:
            nonlocal best
            best = min(best, round(part.costs @ values))
            state.offer_reduced(self.session.model.pairs_of(rest.whole(values)))

        with WarmSimplex.of(part, state.deadline) as simplex:
            tree = LinearTree(part, simplex, lambda: best - 1, offer)
            for seconds in tree.explore():
                yield Turn(seconds)
                if tree.nodes > _MAX_NODES:
                    return False
        return True

    def _guided_value(self, guide: Guide) -> int:
        value, sum_of = self.state.incumbent.value, self.session.model.sum_of
        return sum(weight * (value(stage) // sum_of(stage).unit) for stage, weight in guide.weights)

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
