"""Branch and bound on a programme's warm relaxation. Every node is closed by a bound in whole numbers.

The search plunges until a node is closed, and then turns to the open node with the least bound. It branches
on the column whose two halves have raised the cost most so far (pseudocosts), and solves both halves of a few
columns that have no record yet. Each node also fixes columns by their reduced costs.
"""

import heapq
import math
from collections.abc import Callable, Generator, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from satmatch import cost_model
from satmatch.arrays import NO_INTS, Ints
from satmatch.optimise.linear.programme import Floats, Programme
from satmatch.optimise.linear.simplex import Vertex, WarmSimplex

_TRIALS_A_NODE = 3
_LEAST_GAIN = 1e-4  # keeps a product of two gains from vanishing
_MARGIN = 0.01  # beyond the target, so that the rounded duals still close the node
_MAX_OPEN_BYTES = 200_000_000


class _Node(NamedTuple):
    estimate: float  # its parent's cost
    age: int
    bound: int
    columns: Ints  # whose limits differ from the root's
    least: Ints
    most: Ints


class LinearTree:
    """The simplex holds the programme and its costs. `target` gives the highest cost still wanted."""

    def __init__(
        self,
        programme: Programme,
        simplex: WarmSimplex,
        target: Callable[[], float],
        offer: Callable[[Floats], object],
    ) -> None:
        self._programme, self._simplex, self._target, self._offer = programme, simplex, target, offer
        self.lower: float = -math.inf  # of the solutions that are still wanted
        self.nodes = 0
        self._unresolved: float = math.inf  # the least bound of a node that could be neither closed nor split
        self._open: list[_Node] = []
        self._open_bytes = 0
        self._ages = count()
        # A column in many rows, such as "the place runs", settles much even if it raises no cost.
        self._reach = np.bincount(programme.matrix.column, minlength=len(programme.costs)) ** 2
        self._gains = np.zeros((2, len(programme.costs)))  # down and up, for each unit that a column moved
        self._trials = np.zeros((2, len(programme.costs)))

    def explore(self) -> Iterator[float]:
        """Yields estimated seconds, until no node is open, or the open ones fill their memory."""
        least, most, bound = self._programme.least, self._programme.most, -math.inf
        vertex = yield from self._solve(least, most)
        while self._open_bytes < _MAX_OPEN_BYTES:
            self.nodes += 1
            if (plunge := (yield from self._branch(vertex, least, most, bound))) is not None:
                vertex, least, most, bound = plunge
                continue
            while self._open and self._open[0].bound > self._target():
                self._pop()
            if not self._open:
                self.lower = self._unresolved
                return
            self.lower = min(self._unresolved, *(node.bound for node in self._open))
            least, most, bound = self._pop()
            vertex = yield from self._solve(least, most)

    def _solve(self, least: Ints, most: Ints) -> Generator[float, None, Vertex | None]:
        self._simplex.limit_columns(least, most)
        return self._simplex.solve(self._target() + _MARGIN)

    def _branch(
        self, vertex: Vertex | None, least: Ints, most: Ints, bound: float
    ) -> Generator[float, None, tuple[Vertex | None, Ints, Ints, float] | None]:
        """Closes or splits the node that was just solved. Returns the half to go on with, solved."""
        programme, proved = self._programme, self._simplex.proved_bound(self._programme, least, most)
        yield cost_model.checking_a_bound(len(programme.matrix.column))
        if proved is None:
            return None
        bound = max(bound, proved.whole)
        fractional = NO_INTS if vertex is None else programme.fractional(vertex.values)
        if vertex is not None and not len(fractional):
            self._offer(vertex.values)
        if bound > self._target():
            return None
        if vertex is None or not len(fractional):
            self._unresolved = min(self._unresolved, bound)
            return None
        if self._target() < math.inf:
            least, most = proved.limits_within(least, most, int(self._target()))
        column = yield from self._best_column(vertex, fractional, least, most)
        is_up = bool(vertex.values[column] % 1 >= 0.5)
        self._push(vertex.cost, bound, *_half(least, most, column, vertex.values[column], not is_up))
        least, most = _half(least, most, column, vertex.values[column], is_up)
        return (yield from self._measure(vertex, column, is_up, least, most)), least, most, bound

    def _best_column(
        self, vertex: Vertex, fractional: Ints, least: Ints, most: Ints
    ) -> Generator[float, None, int]:
        untried = [c for c in self._ranked(vertex, fractional).tolist() if not self._trials[:, c].all()]
        for column in untried[:_TRIALS_A_NODE]:
            for is_up in (False, True):
                half = _half(least, most, column, vertex.values[column], is_up)
                if (yield from self._measure(vertex, column, is_up, *half)) is None:
                    return column
        return int(self._ranked(vertex, fractional)[0])

    def _ranked(self, vertex: Vertex, fractional: Ints) -> Ints:
        trials, part = self._trials[:, fractional], vertex.values[fractional] % 1
        typical = self._gains.sum() / max(self._trials.sum(), 1)
        gains = np.where(trials > 0, self._gains[:, fractional] / np.maximum(trials, 1), typical)
        scores = ((gains + _LEAST_GAIN) * [part, 1 - part]).prod(axis=0) * self._reach[fractional]
        return fractional[np.argsort(-scores, kind="stable")]

    def _measure(
        self, vertex: Vertex, column: int, is_up: bool, least: Ints, most: Ints
    ) -> Generator[float, None, Vertex | None]:
        """Solves a half, and notes how far it raised the cost."""
        half, part = (yield from self._solve(least, most)), vertex.values[column] % 1
        reached = min(self._target() + 1, vertex.cost + abs(vertex.cost) + 1) if half is None else half.cost
        self._gains[int(is_up), column] += max(reached - vertex.cost, 0) / max(
            1 - part if is_up else part, 0.1
        )
        self._trials[int(is_up), column] += 1
        return half

    def _push(self, estimate: float, bound: float, least: Ints, most: Ints) -> None:
        columns = np.flatnonzero((least != self._programme.least) | (most != self._programme.most))
        heapq.heappush(
            self._open, _Node(estimate, -next(self._ages), int(bound), columns, least[columns], most[columns])
        )
        self._open_bytes += 3 * columns.nbytes

    def _pop(self) -> tuple[Ints, Ints, float]:
        node, least, most = (
            heapq.heappop(self._open),
            self._programme.least.copy(),
            self._programme.most.copy(),
        )
        least[node.columns], most[node.columns] = node.least, node.most
        self._open_bytes -= 3 * node.columns.nbytes
        return least, most, node.bound


def _half(least: Ints, most: Ints, column: int, value: float, is_up: bool) -> tuple[Ints, Ints]:
    """The limits may cross, where fixing has narrowed the column since. Such a half is empty."""
    least, most = least.copy(), most.copy()
    if is_up:
        least[column] = max(least[column], math.ceil(value))
    else:
        most[column] = min(most[column], math.floor(value))
    return least, most
