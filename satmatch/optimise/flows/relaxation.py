"""A stage as a minimum-cost flow, which leaves out whatever of stability a domain does not capture.

The settled stages are kept in three ways. A limit on the size or on the worst rank is part of the network.
If another sum's limit is the flow's own optimum, complementary slackness pins the arcs of nonzero reduced
cost, which keeps it exactly and lets no weight grow. A looser limit goes into the costs, with a Lagrange
multiplier. Weights too large for 64 bits are rounded down, which weakens the bound a little.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from satmatch import cost_model
from satmatch.arrays import Ints
from satmatch.model.constraints import ExactSize
from satmatch.optimise.bounds import NO_MATCHING, Settled
from satmatch.optimise.flows.suitability import fits_flow
from satmatch.optimise.state import SharedState
from satmatch.stages import Cost, Stage
from satmatch.theory.cutoffs.domain import Domain
from satmatch.theory.flows.market_network import MarketNetwork, SizeRange
from satmatch.theory.flows.min_cost import EMPTY, FULL, Flow

_PENALTY_HEADROOM = 64  # a pin's penalty can always outweigh a path of this many of the dearest arcs


@dataclass(frozen=True)
class Aim:
    """Costs for the arcs. A matching whose flow costs c has a value of at least `value(c)`."""

    costs: Ints
    least: int  # the range of a flow's cost
    most: int
    penalty: int  # for each unit that breaks a pin
    scale: int = 1  # the weights were divided by this
    constant: int = 0
    step: int = 1  # the costs were multiplied by this, to make room for a tie-break below it
    floor: int = 0  # the least that the tie-break adds

    def value(self, cost: int) -> int:
        return (
            NO_MATCHING if cost > self.most else (cost - self.floor) // self.step * self.scale + self.constant
        )

    def dearest(self, value: int) -> int:
        """The highest cost that a matching of at most this value can have."""
        return min(self.most, ((value - self.constant) // self.scale + 1) * self.step - 1 + self.floor)


class Relaxed(NamedTuple):
    """A cheapest flow."""

    pairs: Ints  # of the reduced table
    cost: int  # proved to be the least
    reduced_costs: Ints


class FlowRelaxation:
    def __init__(self, state: SharedState, domain: Domain, settled: Sequence[Settled]) -> None:
        self._state, self.domain = state, domain.copy()
        self.seconds = 0.0  # estimated work, which the owner collects with `spent`
        seat_by_seat = any(goal.stage.kind == "squares" for goal in state.bounds.goals)
        self._loose: list[Settled] = []
        for stage, limit in settled:
            if stage.kind == "worst":
                self.domain.allowed &= stage.costs[0].weights[: len(domain.allowed)] <= limit
        self.network = MarketNetwork(self.domain, _size_range(state, settled), seat_by_seat)
        self._held = np.zeros(self.network.arc_count, np.int8)
        for stage, limit in settled:
            if fits_flow(stage) and _size_weight(state, stage) == 0:
                aim = self.aim(stage.costs[0])
                self.hold(stage, limit, aim, self.solve(aim, self.domain, once=True))

    def aim(self, cost: Cost, tie_break: Ints | None = None) -> Aim:
        """Minimises `cost`, and then the `tie_break` weights."""
        network, limit = self.network, self.network.flows.cost_limit
        costs, constant = self._arc_costs(cost)
        scale = 1 + int(np.abs(costs).max()) // (limit // _PENALTY_HEADROOM)
        costs //= scale

        def multiplier(wanted: int, others: Ints) -> int:
            room = limit // _PENALTY_HEADROOM - int(np.abs(costs).max())
            return min(wanted, room // max(1, int(np.abs(others).max())))

        for stage, optimum in reversed(self._loose):
            earlier, its_constant = self._arc_costs(stage.costs[0])
            least, most = network.cost_range(costs)
            weight = multiplier(most - least + 1, earlier)
            costs += weight * earlier
            constant -= scale * weight * (optimum - its_constant)
        step, floor = 1, 0
        if tie_break is not None:
            minor = network.pair_costs(tie_break)
            least, most = network.cost_range(minor)
            wanted = most - least + 1
            if multiplier(wanted, costs) == wanted:
                costs, step, floor = costs * wanted + minor, wanted, least
        least, most = network.cost_range(costs)
        return Aim(costs, least, most, min(most - least + 1, limit), scale, constant, step, floor)

    def solve(self, aim: Aim, domain: Domain, once: bool = False) -> Relaxed:
        flows, pins = self.network.flows, self.pins(domain)
        self._charge()
        amounts, potentials = flows.solve(aim.costs, pins, aim.penalty, self._state.deadline, once)
        cost, reduced = flows.bound(aim.costs, pins, potentials)
        if not self.network.can_reach_size:
            cost = aim.most + 1
        return Relaxed(self.network.matched(amounts), cost, reduced)

    def cheapest(self, costs: Ints) -> Flow:
        """For costs with any penalties already in them. It gives no bound."""
        self._charge()
        return self.network.flows.by_simplex(costs, self._state.deadline)

    def pins(self, domain: Domain) -> Ints:
        pins = self.network.pins(domain)
        return np.where(pins, pins, self._held)

    def narrow(self, domain: Domain, aim: Aim, relaxed: Relaxed, value: int) -> None:
        """Reduced-cost fixing: leaves in the domain only what can have that value or less."""
        slack = aim.dearest(value) - relaxed.cost
        self.network.fix(domain, relaxed.reduced_costs > slack, relaxed.reduced_costs < -slack)

    def hold(self, stage: Stage, limit: int, aim: Aim, relaxed: Relaxed) -> None:
        """Keeps a stage to its limit from now on, given its cheapest flow on `self.domain`."""
        slack = max(0, aim.dearest(limit) - relaxed.cost)
        self.narrow(self.domain, aim, relaxed, max(limit, min(aim.value(relaxed.cost), NO_MATCHING - 1)))
        self._held[relaxed.reduced_costs > slack] = EMPTY
        self._held[relaxed.reduced_costs < -slack] = FULL
        if slack:
            self._loose.append(Settled(stage, limit))

    def spent(self) -> float:
        """The estimated seconds of work since the last call."""
        seconds, self.seconds = self.seconds, 0.0
        return seconds

    def _charge(self) -> None:
        self._state.deadline.check()
        self.seconds += cost_model.flow(self.network.arc_count, self.network.flows.is_warm)

    def _arc_costs(self, cost: Cost) -> tuple[Ints, int]:
        """And the least that the couples' options, which have no arcs, can add."""
        if cost.nonlinear is not None:
            return self.network.squared_load_costs(), 0
        options = cost.weights[self.network.market.pair_count :]
        return self.network.pair_costs(cost.weights), int(np.minimum(options, 0).sum())


def _size_weight(state: SharedState, stage: Stage) -> int:
    """The weight of each pair, if the stage only counts pairs; else 0."""
    weights, count = stage.costs[0].weights, state.reduction.table.pair_count
    counts_pairs = stage.kind == "sum" and fits_flow(stage) and not weights[count:].any()
    return int(weights[0]) if counts_pairs and (weights[:count] == weights[0]).all() else 0


def _size_range(state: SharedState, settled: Sequence[Settled]) -> SizeRange:
    least, most = SizeRange()
    for rule in state.problem.constraints:
        if isinstance(rule, ExactSize):
            least = most = int(rule.pairs)
    for stage, limit in settled:
        if (weight := _size_weight(state, stage)) > 0:
            most = min(most, limit // weight)
        elif weight < 0:
            least = max(least, -(limit // -weight))
    return SizeRange(least, most)
