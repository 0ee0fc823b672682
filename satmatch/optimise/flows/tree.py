"""Branch and bound over a domain of cutoffs, with a minimum-cost flow at each node.

A node's flow is a bound, checked in whole numbers, and a matching to offer once nothing blocks it.
Otherwise the range of a place at fault is split. The split is chosen by reliability branching, as in
SCIP: both halves of several are solved, the likeliest first by their record so far.
That doubles as probing, since a half that holds nothing better is cut off at once.
"""

import heapq
from collections.abc import Generator, Iterator
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from satmatch import cost_model
from satmatch.arrays import Ints, run_starts
from satmatch.model.rows import Rows
from satmatch.optimise.bounds import NO_MATCHING
from satmatch.optimise.flows.relaxation import Aim, FlowRelaxation
from satmatch.optimise.state import SharedState
from satmatch.stages import Cost
from satmatch.theory.cutoffs.branching import Faults, Split, faults_of, splits_for
from satmatch.theory.cutoffs.domain import Domain

_LOOKAHEAD = 2  # splits that prove no better, after which the best is taken
_LEAST_GAIN = 1e-3  # keeps a product of two gains from vanishing
_DIVE_SHARE = 0.5  # a dive goes on while its bound is within this share of the gap
_MAX_OPEN_BYTES = 200_000_000  # past this the search is depth-first, which adds few nodes


class _Node(NamedTuple):
    domain: Domain
    cost: int
    pairs: Ints
    faults: Faults
    size: int  # of the domain, when the flow was solved


class CutoffTree:
    def __init__(self, state: SharedState, domain: Domain, cost: Cost) -> None:
        """The stage must never be below `cost`."""
        self._state, self._market = state, domain.market
        self.flows = FlowRelaxation(state, domain, state.bounds.settled)
        self._aim = self._guided_aim(cost)
        self._open: list[tuple[int, int, _Node]] = []  # a heap, by cost and then the youngest first
        self._deep: list[_Node] = []
        self._max_open = _MAX_OPEN_BYTES // (
            1000 + 4 * self._market.pair_count + 24 * self._market.host_count
        )
        self._ages = count()
        self._lower = self._aim.value(self._aim.least)
        self._unresolved = NO_MATCHING  # the least bound of a node that could be neither closed nor split
        self._scores: dict[Split, list[float]] = {}  # the total over its trials, and their number

    def explore(self) -> Iterator[None]:
        """Searches, and pauses after each flow. Meanwhile `lower` holds for every matching of the domain."""
        node = yield from self._solve(self.flows.domain.copy())
        while node is not None:
            costs = [node.cost, *(each.cost for each in self._deep), *(each[0] for each in self._open[:1])]
            self._lower = max(self._lower, self._aim.value(min(costs)))
            node = self._next((yield from self._children(node)))
        self._lower = NO_MATCHING
        yield

    @property
    def lower(self) -> int:
        return min(self._lower, self._unresolved, self._state.bounds.upper)

    def _guided_aim(self, cost: Cost) -> Aim:
        """Where all pairs weigh the same, people's ranks break the tie, so that few pairs block a flow."""
        ranks = self._market.person_rank.astype(np.int64)
        if cost.nonlinear is not None or np.ptp(cost.weights) or cost.weights[0] > 0:
            return self.flows.aim(cost)
        return self.flows.aim(cost, ranks if cost.weights[0] else ranks - 2 * ranks.max())

    def _is_promising(self, cost: int) -> bool:
        return self._aim.value(cost) < self._state.bounds.upper

    def _next(self, children: list[_Node]) -> _Node | None:
        """Dives while the node is near the best bound, and else turns to that."""
        self._deep += sorted(children, key=lambda child: -child.cost)
        if not self._deep:
            return heapq.heappop(self._open)[-1] if self._open else None
        node = self._deep.pop()
        if len(self._open) >= self._max_open:
            return node
        while self._deep:
            other = self._deep.pop()
            heapq.heappush(self._open, (other.cost, -next(self._ages), other))
        if self._open:
            best, worst = self._open[0][0], self._aim.dearest(self._state.bounds.upper - 1)
            if node.cost - best > _DIVE_SHARE * (worst - best):
                return heapq.heappushpop(self._open, (node.cost, -next(self._ages), node))[-1]
        return node

    def _solve(self, domain: Domain) -> Generator[None, None, _Node | None]:
        """Returns None if the domain holds nothing better than the best matching."""
        state, flows, node = self._state, self.flows, None
        rounds = domain.propagate(deadline=state.deadline)
        flows.seconds += cost_model.propagation(len(self._market.pair), 1 + (rounds or 2))
        if rounds and self._is_promising((relaxed := flows.solve(self._aim, domain)).cost):
            node = _Node(
                domain, relaxed.cost, relaxed.pairs, faults_of(self._market, relaxed.pairs), domain.size()
            )
            if not len(node.faults.blocking) and not len(node.faults.short):
                state.offer_reduced(node.pairs)
            flows.narrow(domain, self._aim, relaxed, state.bounds.upper - 1)
        yield
        return node if node is not None and self._is_promising(node.cost) else None

    def _children(self, node: _Node) -> Generator[None, None, list[_Node]]:
        if not self._is_promising(node.cost):
            return []
        splits = splits_for(node.domain, node.faults) or self._splits_for_rows(node)
        if splits is None:
            return []
        if not splits and node.domain.size() < node.size:  # reduced-cost fixing has since narrowed the domain
            return [again] if (again := (yield from self._solve(node.domain))) is not None else []
        if not splits:  # it breaks an earlier stage's limit, or a rule that the flows know nothing of
            self._unresolved = min(self._unresolved, self._aim.value(node.cost))
            return []
        best, best_score, idle = list[_Node](), -1.0, 0
        for split in sorted(splits, key=self._expected_score, reverse=True):
            idle += 1
            if split not in self._scores or self._expected_score(split) > best_score:
                halves, score = yield from self._try(node, split)
                if len(halves) < 2:
                    return halves
                if score > best_score:
                    best, best_score, idle = halves, score, 0
            if (
                idle >= _LOOKAHEAD or self._state.incumbent.pairs is None
            ):  # any dive will do for a first matching
                break
        return best

    def _try(self, node: _Node, split: Split) -> Generator[None, None, tuple[list[_Node], float]]:
        """The halves that are still promising, and the product of their gains."""
        halves, score = [], 1.0
        for holds in (True, False):
            if (half := (yield from self._solve(split.half(node.domain, holds)))) is not None:
                halves.append(half)
                score *= _LEAST_GAIN + self._gain(node, half)
        record = self._scores.setdefault(split, [0.0, 0])
        record[:] = record[0] + score, record[1] + 1
        return halves, score

    def _gain(self, node: _Node, half: _Node) -> float:
        """The share of the gap that a half closes, and the share of the pairs that it rules out."""
        gap = self._aim.dearest(self._state.bounds.upper - 1) + 1 - node.cost
        before, after = (int(np.count_nonzero(each.domain.allowed)) for each in (node, half))
        return max(half.cost - node.cost, 0) / max(gap, 1) + (before - after) / max(before, 1)

    def _expected_score(self, split: Split) -> float:
        total, trials = self._scores.get(split, (1.0, 1))
        return total / trials

    def _splits_for_rows(self, node: _Node) -> list[Split] | None:
        """For each side constraint that the flow breaks, an open pair that would have to change.

        Returns None if no matching of the domain can keep to them.
        """
        rows, allowed, forced = self._rows, node.domain.allowed, node.domain.forced
        if not len(rows):
            return []
        gains = rows.coefficients > 0
        at_least, at_most = forced[rows.columns], allowed[rows.columns]
        least = rows.sums(rows.coefficients * np.where(gains, at_least, at_most))
        most = rows.sums(rows.coefficients * np.where(gains, at_most, at_least))
        if (least > rows.high).any() or (most < rows.low).any():
            return None
        matched = np.isin(np.arange(len(allowed)), node.pairs)
        lacking = rows.lacking(matched)[rows.owner]
        helps = (lacking != 0) & (matched[rows.columns] == (gains == (lacking < 0))) & at_most & ~at_least
        terms = np.flatnonzero(helps)
        return [Split("pair", pair) for pair in rows.columns[terms[run_starts(rows.owner[terms])]].tolist()]

    @cached_property
    def _rows(self) -> Rows:
        """The side constraints that speak of pairs alone."""
        rows = self._state.reduction.rows
        return rows.taken(np.flatnonzero(rows.within(self._market.pair_count)))
