"""A linear programme over 0..1 variables, solved by HiGHS's dual simplex method, whose bounds are proofs.

HiGHS works in floating point, so only its dual values are taken from it. Any dual values give a valid
bound, which `programme.lagrangian_bound` works out in whole numbers.
"""

from typing import NamedTuple

import numpy as np

from satmatch.arrays import NO_INTS, Bools, Ints, owners_of
from satmatch.deadline import Deadline, SideThread
from satmatch.optimise.linear.programme import (
    Floats,
    LagrangianBound,
    Matrix,
    as_floats,
    lagrangian_bound,
    scale_for,
)

TOLERANCE = 1e-6

_LARGEST_COST = 1000  # that HiGHS is shown, since its tolerances are absolute
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_iteration_limit": 1000,
}


class Solution(NamedTuple):
    bound: int | None  # times the scale; None if the rows are proved to contradict each other
    reduced_costs: Ints  # times the scale: what taking each variable adds to the bound, where positive
    values: Floats  # None unless an optimum was reached
    paused: bool  # solving again carries on from here
    iterations: int


class LinearRows(NamedTuple):
    offsets: Ints
    columns: Ints
    coefficients: Ints
    low: Ints
    high: Ints


class SimplexRelaxation:
    """Minimises `costs`, with every variable from 0 to 1, or held at 0."""

    def __init__(self, costs: Ints, deadline: Deadline) -> None:
        import highspy

        self._statuses, self._deadline, self.costs = highspy.HighsModelStatus, deadline, costs
        self.scale = scale_for(costs)
        self._cost_unit = max(1.0, float(np.abs(costs).max(initial=0)) / _LARGEST_COST)
        # The first run on a thread fixes how many threads every later run on it may ask for.
        self._thread = SideThread()
        self._highs = highspy.Highs()
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        count, none = len(costs), np.zeros(0, np.int32)
        limits, starts = (np.zeros(count), np.ones(count)), np.zeros(count, np.int32)
        self._highs.addCols(count, costs / self._cost_unit, *limits, 0, starts, none, none)
        self.allowed: Bools = np.ones(count, np.bool_)
        self._matrix = Matrix(NO_INTS, NO_INTS, NO_INTS, NO_INTS, NO_INTS)
        self._row_units = np.zeros(0)

    @property
    def coefficient_count(self) -> int:
        return len(self._matrix.column)

    def add(self, rows: LinearRows) -> None:
        offsets, columns, coefficients, low, high = rows
        unit = max(1.0, float(np.abs(coefficients).max(initial=0)) / _LARGEST_COST)
        sparse = offsets[:-1].astype(np.int32), columns.astype(np.int32), coefficients / unit
        self._highs.addRows(len(low), as_floats(low) / unit, as_floats(high) / unit, len(columns), *sparse)
        added = Matrix(owners_of(offsets) + len(self._matrix.low), columns, coefficients, low, high)
        self._matrix = Matrix(*map(np.concatenate, zip(self._matrix, added, strict=True)))
        self._row_units = np.append(self._row_units, np.full(len(low), unit))

    def allow(self, allowed: Bools) -> None:
        changed = np.flatnonzero(allowed != self.allowed).astype(np.int32)
        self._highs.changeColsBounds(
            len(changed), changed, np.zeros(len(changed)), allowed[changed].astype(float)
        )
        self.allowed = allowed

    def set_low(self, low: Ints) -> None:
        """New lower limits for the first rows."""
        matrix = self._matrix
        for row in np.flatnonzero(low != matrix.low[: len(low)]).tolist():
            self._highs.changeRowBounds(row, float(low[row]), float(matrix.high[row]))
        matrix.low[: len(low)] = low

    def solve(self, cutoff: float) -> Solution:
        """May stop early once the bound passes `cutoff`."""
        highs, statuses = self._highs, self._statuses
        highs.setOptionValue("time_limit", highs.getRunTime() + self._deadline.remaining())
        highs.setOptionValue("objective_bound", cutoff / self._cost_unit)
        self._thread.submit(highs.run).result()
        self._deadline.check()
        status, iterations = highs.getModelStatus(), max(0, highs.getInfoValue("simplex_iteration_count")[1])
        if status == statuses.kInfeasible and self._is_contradiction():
            return Solution(None, 0 * self.costs, None, False, iterations)
        solution = highs.getSolution()
        duals = np.array(solution.row_dual) if solution.dual_valid else 0 * self._row_units
        values = np.array(solution.col_value) if status == statuses.kOptimal else None
        bound, reduced, _ = self.bound(duals * self._cost_unit / self._row_units, self.costs, self.scale)
        return Solution(bound, reduced, values, status == statuses.kIterationLimit, iterations)

    def bound(self, duals: Floats, costs: Ints, scale: int) -> LagrangianBound:
        return lagrangian_bound(self._matrix, costs, 0, self.allowed.view(np.int8), duals, scale)

    def close(self) -> None:
        self._thread.submit(int).result()  # a run that Ctrl-C left behind ends within its iterations
        self._thread.close()

    def _is_contradiction(self) -> bool:
        """Farkas's lemma: the duals bound an objective of 0 above 0."""
        ray = np.asarray(self._thread.submit(self._highs.getDualRay).result()[2])
        if len(ray) != len(self._row_units):
            return False
        zeros = 0 * self.costs
        return (
            self.bound(ray / self._row_units / np.abs(ray).max(initial=1e-9), zeros, scale_for(zeros)).value
            > 0
        )
