"""A point in the space of cutoffs, with its best flow, and moves to other points.

With every cutoff fixed, nobody below a place's cutoff is admitted there, everybody above it does at least
as well, and a place with a cutoff is full. That is a flow with lower bounds, whose matchings are stable.
A broken bound is paid for and not refused, so that every point has a value.

For the size alone, the lower bounds are left out. The flow is then only envy-free, and deferred acceptance
makes it stable without making it smaller.
"""

from bisect import bisect_left
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from satmatch import cost_model
from satmatch.arrays import Ints
from satmatch.optimise.flows.relaxation import FlowRelaxation
from satmatch.optimise.flows.suitability import fits_flow, has_one_place_each, has_pairs
from satmatch.optimise.state import SharedState
from satmatch.theory.cutoffs.fixed import cutoff_choices, envy_cutoffs, pairs_under, people_between
from satmatch.theory.cutoffs.market import OPEN
from satmatch.theory.flows.min_cost import FULL, Flow
from satmatch.theory.ties.tie_breaking import favouring

_FINE_UNIT = 100


def can_walk(state: SharedState) -> bool:
    problem = state.problem
    is_weak = problem.stability == "weak" and not problem.allow_closing
    return is_weak and has_pairs(state) and fits_flow(state.stage) and has_one_place_each(state)


class Walker:
    def __init__(self, state: SharedState) -> None:
        assert state.models.domain is not None
        self._state, self.flows = state, FlowRelaxation(state, state.models.domain, state.bounds.settled)
        self._root, self._market, self._network = (
            self.flows.domain,
            self.flows.domain.market,
            self.flows.network,
        )
        self._aim = self.flows.aim(state.stage.costs[0])
        self._random = np.random.default_rng(state.settings.seed)
        is_max_size = state.objective is not None and state.objective.name == "max-size"
        self.is_lenient = (
            is_max_size
            and state.reduction.has_weak_ties
            and not (state.bounds.settled or len(state.problem.rows))
        )
        self.choices = cutoff_choices(self._root)
        self._people = np.flatnonzero(self._market.lists.lengths[self._market.people])
        self._arc_of_pair = np.full(self._market.pair_count, -1)
        self._arc_of_pair[self._network.pairs] = np.arange(len(self._network.pairs))
        # A typical weight of a pair. For the size it is many, so that `bump` can add a fraction of it.
        self.unit = _FINE_UNIT if self.is_lenient else max(1.0, 2 * float(state.stage.costs[0].weights.std()))
        self._penalty = _FINE_UNIT**3 if self.is_lenient else self._aim.penalty
        self._root_pins = self.flows.pins(self._root) * (not self.is_lenient)
        self._base = self._aim.costs * (_FINE_UNIT if self.is_lenient else 1)

        self.cutoffs: Ints = self._root.high.copy()
        self._pins = self._root_pins.copy()
        self._costs = self._base + self._penalty * self._pins.astype(np.int64)
        self._flow: Flow | None = None
        self._missed: Ints | None = None
        self.cost: float = np.inf

    @property
    def pairs(self) -> Ints:
        assert self._flow is not None
        return self._network.matched(self._flow.amounts)

    def missed_pairs(self) -> Ints:
        """The pairs that the cutoffs rule out, although the potentials price them as a gain."""
        if self._missed is None:
            assert self._flow is not None
            network, potentials = self._network, self._flow.potentials
            arcs = np.flatnonzero(self._pins[network.pair_arcs] > self._root_pins[network.pair_arcs])
            worth = potentials[network.flows.heads[arcs]] - potentials[network.flows.tails[arcs]]
            self._missed = network.pairs[arcs[self._base[arcs] < worth]]
        return self._missed

    def start_from(self, pairs: Ints) -> None:
        """Reads the cutoffs off a matching and solves the flow, again and again while that gains.

        This contains Erdil and Ergin's (2008) stable improvement cycles.
        """
        self.jump(envy_cutoffs(self._root, pairs), np.inf)
        while self.jump(envy_cutoffs(self._root, self._stable_pairs()), -1):
            pass

    def stepped(self, host: int, steps: int) -> int:
        """The cutoff so many choices away, turning back at either end."""
        choices = self.choices[host]
        here = min(bisect_left(choices, self.cutoffs[host]), len(choices) - 1)
        there = min(max(here + steps, 0), len(choices) - 1)
        return choices[there if there != here else here - int(np.sign(steps))]

    def move(self, changes: Mapping[int, int], tolerance: float) -> bool:
        """Changes a few cutoffs, unless that costs over `tolerance` more."""
        cutoffs, root = self.cutoffs.copy(), self._root
        changes = {host: min(max(new, root.low[host]), root.high[host]) for host, new in changes.items()}
        people = [people_between(self._market, host, cutoffs[host], new) for host, new in changes.items()]
        cutoffs[list(changes)] = list(changes.values())
        return self._try(cutoffs, np.unique(np.concatenate(people)), tolerance)

    def jump(self, cutoffs: Ints, tolerance: float) -> bool:
        """Like `move`, for all the cutoffs at once."""
        return self._try(cutoffs, self._people, tolerance)

    def bump(self, weight: int) -> None:
        """Makes those who have no place dearer to leave out, so that others take their turn at it."""
        assert self._flow is not None
        idle_arcs = self._network.idle_arcs
        bonus = weight * self._flow.amounts[idle_arcs]
        self._base[idle_arcs] += bonus
        self._costs[idle_arcs] += bonus
        self._flow = None
        self.jump(self.cutoffs, np.inf)

    def _try(self, cutoffs: Ints, people: Ints, tolerance: float) -> bool:
        arcs, pins = self._pins_under(cutoffs, people)
        capacity, before = self._network.flows.capacity[arcs], self._pins[arcs]
        rise = self._penalty * (pins.astype(np.int64) - before)
        # An arc pinned as full is paid for in advance, and gives the penalty back as it fills.
        advance = self._penalty * int(capacity[pins == FULL].sum() - capacity[before == FULL].sum())
        self.flows.seconds += cost_model.cutoff_move(len(arcs))
        least, most = self._change_range(arcs, rise)
        if least + advance > tolerance:
            return False
        self._costs[arcs] += rise
        self._pins[arcs] = pins
        flow, cost = self._flow, self.cost + most + advance
        if least < most:
            flow = self.flows.cheapest(self._costs)
            paid = int(self._network.flows.capacity[self._pins == FULL].sum())
            cost = int(flow.amounts @ self._costs) + self._penalty * paid
        if cost > self.cost + tolerance:
            self._costs[arcs] -= rise
            self._pins[arcs] = before
            return False
        self.cutoffs, self._flow, self.cost, self._missed = cutoffs, flow, cost, None
        self._offer_if_best()
        return True

    def _pins_under(self, cutoffs: Ints, people: Ints) -> tuple[Ints, Ints]:
        """The arcs whose pins change, and their new pins."""
        network, own = self._network, pairs_under(self._market, cutoffs, people)
        arcs = self._arc_of_pair[own.pairs]
        arcs, pins = arcs[arcs >= 0], (~own.allowed[arcs >= 0]).view(np.int8)
        if not self.is_lenient:
            seats = np.arange(network.seat_arcs.start, network.seat_arcs.stop)
            arcs = np.concatenate([arcs, network.idle_arcs.start + people, seats])
            pins = np.concatenate(
                [pins, own.are_sure, FULL * (cutoffs[network.seat_host] < OPEN)], dtype=np.int8
            )
        pins = np.where(pins, pins, self._root_pins[arcs])
        is_new = pins != self._pins[arcs]
        return arcs[is_new], pins[is_new]

    def _change_range(self, arcs: Ints, rise: Ints) -> tuple[float, float]:
        """The least and the most that the optimum can change: by the old potentials, and by the old flow.

        Where they agree the flow is still the best, and most moves are settled with no solve at all.
        """
        if self._flow is None:
            return -np.inf, np.inf
        network, (amounts, potentials) = self._network.flows, self._flow
        reduced = self._costs[arcs] + potentials[network.tails[arcs]] - potentials[network.heads[arcs]]
        least = (np.minimum(reduced + rise, 0) - np.minimum(reduced, 0)) @ network.capacity[arcs]
        return int(least), int(rise @ amounts[arcs])

    def _offer_if_best(self) -> None:
        assert self._flow is not None
        if self.is_lenient:
            value = int(self._flow.amounts[self._network.size_arcs].sum()) - self._most_pairs
        else:
            value = self._aim.value(int(self.cost))
        if value < self._state.bounds.upper:
            self._state.offer_reduced(self._stable_pairs())

    @cached_property
    def _most_pairs(self) -> int:
        return int(self._network.room[self._market.people].sum())

    def _stable_pairs(self) -> Ints:
        state = self._state
        if not self.is_lenient:
            return self.pairs
        return favouring(state.reduction.table, self.pairs, self._random).left_optimal(state.deadline)
