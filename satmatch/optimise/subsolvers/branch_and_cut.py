"""Branch and cut on the linear relaxation of stability, which for rank sums is within a few percent.

Stability rows are added only as they are broken. A node asks whether an agent is matched within a prefix
of its list. Every bound is recomputed in whole numbers, so the proofs do not rest on floating point.
"""

import heapq
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from satmatch import cost_model
from satmatch.arrays import Bools, Ints
from satmatch.model.features import CORE, COUPLES, NO_STABILITY
from satmatch.model.table import Table
from satmatch.optimise.flows.suitability import suits_pair_relaxation
from satmatch.optimise.linear.polytope import (
    StabilityRows,
    capacity_rows,
    lecturer_rows,
    one_row,
    shares_up_to,
)
from satmatch.optimise.linear.programme import Floats
from satmatch.optimise.linear.relaxation import TOLERANCE, LinearRows, SimplexRelaxation, Solution
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolver import Subsolver, Turn, Turns
from satmatch.stages import Kind

_LINEAR: tuple[Kind, ...] = ("sum", "absolute", "larger")
_DIVE_SHARE = 0.3  # go on down while the bound is within this share of the gap; else take the best node


class _Subproblem(NamedTuple):
    bound: int
    age: int
    allowed: Any  # the pairs that may be matched, as packed bits
    matched: Bools  # the agents who must be


class BranchAndCut(Subsolver):
    name = "branch-and-cut"
    accepts = CORE - {COUPLES, NO_STABILITY}
    kinds = _LINEAR

    def applies(self) -> bool:
        state = self.state
        has_pairs = state.reduction.table.pair_count > 0
        return state.incumbent.pairs is not None and has_pairs and not state.stage.costs[0].blocking

    def set_up(self) -> float:
        return cost_model.building_relaxation(self.state.reduction.table.pair_count)

    def is_at_home(self) -> bool:
        return suits_pair_relaxation(self.state)

    def turns(self) -> Turns:
        state = self.state
        state.deadline.check(needs=self.set_up())
        with closing(SimplexRelaxation(_larger_first(state)[0], state.deadline)) as relaxation:
            yield from map(Turn, _LinearTree(state, relaxation).explore())


class _LinearTree:
    """Minimises the branch of the stage that is now the larger, holding any other below the best value."""

    def __init__(self, state: SharedState, relaxation: SimplexRelaxation) -> None:
        self._state, self._table, branches = state, state.reduction.table, _larger_first(state)
        self._costs, self._others = branches[0], branches[1:]
        self._step = max(1, int(np.gcd.reduce(np.concatenate(branches))))
        self._lp, self._stability = relaxation, StabilityRows(self._table)
        self._usable = np.ones(self._table.pair_count, np.bool_)
        self._lp.add(capacity_rows(self._table))
        self._add_side_rows()
        self._root: Solution | None = None
        self._open: list[_Subproblem] = []
        self._ages = count()

    @property
    def _worth(self) -> int:
        """The highest bound, scaled, at which a node can still hold something better."""
        return (self._state.bounds.upper - self._step) * self._lp.scale

    def explore(self) -> Iterator[float]:
        """Ends early, with its bound still valid, where the relaxation misses a condition."""
        state, table = self._state, self._table
        self._separate(np.zeros(table.pair_count))
        node: _Subproblem | None = _Subproblem(
            state.bounds.exact_lower * self._lp.scale,
            0,
            np.packbits(self._usable),
            np.zeros(table.agent_count, np.bool_),
        )
        start = state.bounds.upper
        while node is not None or self._open:
            node = node or heapq.heappop(self._open)
            solution = (yield from self._solve(node)) if node.bound <= self._worth else None
            if solution is None:
                node = None
                continue
            if solution.values is None or (children := self._children(node, solution)) is None:
                return
            node, other = children
            heapq.heappush(self._open, other)
            best = self._open[0].bound
            if state.bounds.upper < start and node.bound > best + _DIVE_SHARE * (self._worth - best):
                node = heapq.heappushpop(self._open, node)
        state.prove(state.bounds.upper)

    def _solve(self, node: _Subproblem) -> Generator[float, None, Solution | None]:
        """The node's relaxation with every broken row added; None if the node holds nothing better."""
        state, lp = self._state, self._lp
        if self._root is not None and self._root.bound is not None:
            self._usable &= self._root.bound + self._root.reduced_costs <= self._worth
        lp.allow(self._usable & (np.unpackbits(node.allowed, count=len(self._usable)) > 0))
        lp.set_low(node.matched.astype(np.int64))
        while True:
            solution = lp.solve(self._worth / self._lp.scale + 0.01)
            bound, values = solution.bound, solution.values
            if bound is not None:
                least = min([max(bound, node.bound), *(other.bound for other in self._open[:1])])
                state.prove(min(state.bounds.upper, -(-least // (self._lp.scale * self._step)) * self._step))
                if values is not None and np.abs(values - np.rint(values)).max() < TOLERANCE:
                    state.offer_reduced(np.flatnonzero(values > 0.5))
            yield cost_model.simplex(solution.iterations, lp.coefficient_count)
            if bound is None or bound > self._worth:
                return None
            if not solution.paused and (values is None or not self._separate(values)):
                self._root = self._root or solution
                return solution

    def _separate(self, values: Floats) -> bool:
        limit = self._state.bounds.upper - self._step
        rows = [one_row(weights, high=limit) for weights in self._others if weights @ values > limit + 0.01]
        if self._state.problem.ordinary:  # elsewhere a pair that breaks its row need not block
            rows += filter(None, [self._stability.broken_by(values)])
        for row in rows:
            self._lp.add(row)
        return bool(rows)

    def _children(self, node: _Subproblem, solution: Solution) -> tuple[_Subproblem, _Subproblem] | None:
        """Some agent is matched within a prefix of its list, or is not. The likelier comes first."""
        table = self._table
        if (split := _split(table, solution.values)) is None or solution.bound is None:
            return None
        agent, cut, share = split
        inside = self._lp.allowed & (solution.bound + solution.reduced_costs <= self._worth)
        outside, matched = inside.copy(), node.matched.copy()
        inside[table.pair[cut : table.offsets[agent + 1]]] = False
        outside[table.pair[table.offsets[agent] : cut]] = False
        matched[agent] = True
        bound = max(solution.bound, node.bound)
        within = _Subproblem(bound, -next(self._ages), np.packbits(inside), matched)
        beyond = _Subproblem(bound, -next(self._ages), np.packbits(outside), node.matched)
        return (within, beyond) if share >= 0.5 else (beyond, within)

    def _add_side_rows(self) -> None:
        state = self._state
        if (staff := state.problem.instance.lecturers) is not None:
            self._lp.add(lecturer_rows(self._table, staff))
        rows = state.reduction.rows
        if len(rows := rows.taken(np.flatnonzero(rows.within(len(self._costs))))):
            self._lp.add(LinearRows(rows.offsets, rows.columns, rows.coefficients, rows.low, rows.high))
        for stage, optimum in state.bounds.settled:
            if stage.kind == "worst":
                self._usable &= stage.costs[0].weights <= optimum
            elif stage.kind in _LINEAR:
                for cost in stage.branches:
                    self._lp.add(one_row(cost.weights, high=optimum))


def _larger_first(state: SharedState) -> list[Ints]:
    """The weights of the stage's branches, by their totals in the best matching."""
    return sorted(
        (cost.weights for cost in state.stage.branches), key=lambda each: -each[state.incumbent.chosen].sum()
    )


def _split(table: Table, values: Floats) -> tuple[int, int, float] | None:
    """An agent with one place, the entry at which to cut its list, and its share before the cut.

    Prefers an even share, and partners far apart, since a cut there moves the most stability rows.
    """
    shares = shares_up_to(table, values)
    used = np.flatnonzero(values[table.pair] > TOLERANCE)
    owner, following = table.owner[used], np.roll(used, -1)
    has_next = (following > used) & (table.owner[following] == owner)
    distance = (
        np.where(has_next, table.group_end[following], table.offsets[owner + 1] + 1) - table.group_end[used]
    )
    open_share = np.where((table.capacity[owner] == 1) & (shares[used] < 1 - TOLERANCE), 1 - shares[used], 0)
    score = shares[used] * open_share * np.sqrt(distance + 0.1)
    if score.max(initial=0) <= 0:
        return None
    best = score.argmax()
    cut = table.group_end[used[best]] if distance[best] else used[best] + 1
    if distance[best] and has_next[best]:
        cut = table.group_start[(cut + table.group_start[following[best]]) // 2]
    return int(owner[best]), int(cut), float(shares[used[best]])
