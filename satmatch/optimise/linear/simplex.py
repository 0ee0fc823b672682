"""A programme's linear relaxation in HiGHS's simplex method, which starts each solve from the last basis.

HiGHS works in floating point, so only its dual values are taken as a proof. Any dual values give a valid
bound, which `programme.lagrangian_bound` works out in whole numbers.
"""

from collections.abc import Generator
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np

from satmatch import cost_model
from satmatch.arrays import Ints
from satmatch.deadline import Deadline, SideThread
from satmatch.optimise.linear.programme import (
    Floats,
    LagrangianBound,
    Programme,
    as_floats,
    compressed_rows,
    lagrangian_bound,
    scale_for,
)

_OPTIONS = {"output_flag": False, "threads": 1, "presolve": "off", "simplex_scale_strategy": 0}
_LARGEST_NUMBER = 1e6  # that HiGHS is shown, since its tolerances are absolute
_DUAL, _PRIMAL = 1, 4  # HiGHS's strategies
_PRIMAL_ITERATIONS = 200
_SECONDS_PER_TURN = 0.2
_MIN_ITERATIONS = 500  # of a turn, each of which begins by factorising the basis


class Vertex(NamedTuple):
    cost: float
    values: Floats


class WarmSimplex:
    def __init__(self, deadline: Deadline) -> None:
        import highspy

        self._statuses, self._deadline = highspy.HighsModelStatus, deadline
        # The first run on a thread fixes how many threads every later run on it may ask for.
        self._thread = SideThread()
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        self._least = self._most = self._low = self._high = np.zeros(0, np.int64)
        self._row_units, self._cost_unit, self._coefficient_count = np.zeros(0), 1.0, 0
        self._has_new_costs = self._is_solved = False
        self.seconds = 0.0  # estimated, of all its solves

    @staticmethod
    def of(programme: Programme, deadline: Deadline) -> "closing[WarmSimplex]":
        simplex = WarmSimplex(deadline)
        simplex.load(programme)
        simplex.set_costs(programme.costs)
        return closing(simplex)

    def load(self, programme: Programme) -> None:
        """It has the columns and rows of the one before, and perhaps more. Costs are set apart."""
        highs, rows, known = self._highs, programme.matrix, len(self._low)
        count, none = len(programme.costs) - len(self._least), np.zeros(0, np.int32)
        zeros = np.zeros(count)
        highs.addCols(count, zeros, zeros, zeros, 0, np.zeros(count, np.int32), none, none)
        self._least, self._most = (
            np.append(each, np.zeros(count, np.int64)) for each in (self._least, self._most)
        )
        self.limit_columns(programme.least, programme.most)
        for row in np.flatnonzero(
            (rows.low[:known] != self._low) | (rows.high[:known] != self._high)
        ).tolist():
            limits = as_floats(np.array([rows.low[row], rows.high[row]])) / self._row_units[row]
            highs.changeRowBounds(row, *limits.tolist())
        offsets, columns, coefficients = compressed_rows(rows, known)
        units, owner = np.ones(len(offsets) - 1), np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
        if np.abs(coefficients).max(initial=0) > _LARGEST_NUMBER:
            np.maximum.at(units, owner, np.abs(coefficients) / _LARGEST_NUMBER)
        low, high = (as_floats(limits[known:]) / units for limits in (rows.low, rows.high))
        highs.addRows(len(low), low, high, len(columns), offsets[:-1], columns, coefficients / units[owner])
        self._low, self._high, self._row_units = rows.low, rows.high, np.append(self._row_units, units)
        self._coefficient_count = len(rows.column)

    def set_costs(self, costs: Floats) -> None:
        self._cost_unit = max(1.0, float(np.abs(costs).max(initial=0)) / _LARGEST_NUMBER)
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs / self._cost_unit)
        self._has_new_costs = self._is_solved  # the primal method needs a basis that is feasible

    def limit_columns(self, least: Ints, most: Ints) -> None:
        changed = np.flatnonzero((least != self._least) | (most != self._most)).astype(np.int32)
        limits = least[changed].astype(float), most[changed].astype(float)
        self._highs.changeColsBounds(len(changed), changed, *limits)
        self._least, self._most = least.copy(), most.copy()

    def solve(self, cutoff: float = np.inf) -> Generator[float, None, Vertex | None]:
        """Yields estimated seconds now and then. Returns None if there is no solution within the cutoff."""
        highs, statuses = self._highs, self._statuses
        if not len(self._least) or (self._least > self._most).any():  # which HiGHS would not take
            return Vertex(0.0, np.zeros(0)) if not len(self._least) and not len(self._low) else None
        limit = int(_SECONDS_PER_TURN / cost_model.sparse_iteration(self._coefficient_count))
        limit, cost = max(limit, _MIN_ITERATIONS), -np.inf
        highs.setOptionValue("objective_bound", cutoff / self._cost_unit)
        # New costs often need only a few primal steps. Where they need many, the dual method is quicker.
        is_primal, self._has_new_costs, self._is_solved = self._has_new_costs, False, False
        while True:
            highs.setOptionValue("simplex_strategy", _PRIMAL if is_primal else _DUAL)
            highs.setOptionValue("simplex_iteration_limit", _PRIMAL_ITERATIONS if is_primal else limit)
            is_primal = False
            highs.setOptionValue("time_limit", highs.getRunTime() + self._deadline.remaining())
            self._thread.submit(highs.run).result()
            self._deadline.check()
            status, iterations = highs.getModelStatus(), highs.getInfoValue("simplex_iteration_count")[1]
            seconds = cost_model.sparse_simplex(max(0, iterations), self._coefficient_count)
            self.seconds += seconds
            yield seconds
            before, cost = cost, highs.getObjectiveValue() * self._cost_unit
            if status != statuses.kIterationLimit:
                break
            if abs(cost - before) < 1:  # a fresh start perturbs the costs anew, and may never end a stall
                limit *= 2
        if status != statuses.kOptimal or cost > cutoff:
            return None
        self._is_solved = True
        return Vertex(cost, np.array(highs.getSolution().col_value))

    def basis(self) -> Any:
        return self._highs.getBasis()

    def return_to(self, basis: Any) -> None:
        self._highs.setBasis(basis)
        self._is_solved = True

    def proved_bound(self, programme: Programme, least: Ints, most: Ints) -> LagrangianBound | None:
        """What the last solve proves within these limits. None if it proves that there is no solution."""
        highs, matrix, costs = self._highs, programme.matrix, programme.costs
        if (least > most).any() or (not len(costs) and ((matrix.low > 0) | (matrix.high < 0)).any()):
            return None
        if highs.getModelStatus() == self._statuses.kInfeasible:
            ray, zeros = np.asarray(self._thread.submit(highs.getDualRay).result()[2]), 0 * costs
            if len(ray) == len(self._row_units):  # Farkas's lemma: the duals bound a cost of 0 above 0
                ray = ray / self._row_units / np.abs(ray).max(initial=1e-9)
                if lagrangian_bound(matrix, zeros, least, most, ray, scale_for(zeros)).value > 0:
                    return None
        solution = highs.getSolution()
        duals = np.array(solution.row_dual) * self._cost_unit if solution.dual_valid else 0
        return lagrangian_bound(
            matrix, costs, least, most, duals / self._row_units, scale_for(costs * np.maximum(most, 1))
        )

    def close(self) -> None:
        self._thread.submit(int).result()  # a run that Ctrl-C left behind ends within its iterations
        self._thread.close()
