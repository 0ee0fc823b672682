"""Conflicts that are a matter of counting, such as more minimums than seats, found by a linear programme.

A SAT solver needs exponential time for these. The programme has the capacities and the constraints' rows, and
not stability. It minimises one amount by which every row may fall short. If dual values, checked in whole
numbers, show that it is above 0, the rows that they use conflict. At a vertex, few others are among them.
"""

import math
from typing import NamedTuple

import numpy as np

from satmatch.arrays import NO_INTS, Ints
from satmatch.deadline import Deadline
from satmatch.model.rows import Lowered, Rows, Unions
from satmatch.optimise.linear.programme import ProgrammeBuilder, Term, sparse_matrix
from satmatch.optimise.linear.relaxation import TOLERANCE, LinearRows, SimplexRelaxation
from satmatch.optimise.linear.rules import terms_of
from satmatch.theory.presolve.reduction import Reduction

_COST_OF_FALLING_SHORT = 10**6  # the amount can be tiny, and must outlast the rounding of the duals


class CountingArgument(NamedTuple):
    constraints: list[int]  # by position: those that cannot all hold
    agents: Ints  # whose capacities it rests on


class NearMatching(NamedTuple):
    """Where counting rules nothing out: the start of a matching that may meet the constraints."""

    items: Ints  # by position in the reduction: those that the programme takes whole


class CountingArguments:
    """Each constraint and each capacity has a column that eases it, whose reduced cost shows its use."""

    def __init__(self, reduction: Reduction, lowered: Lowered, count: int, deadline: Deadline) -> None:
        builder, table = ProgrammeBuilder(), reduction.table
        self._item_count = len(builder.columns(len(reduction.items)))
        self._waivers, self._extra_seats = builder.columns(count), builder.columns(table.agent_count)
        shortfall = builder.columns(1)
        loads = Term(1, table.pair, table.owner), Term(-1, self._extra_seats)
        builder.rows(table.agent_count, *loads, high=np.minimum(table.capacity, table.lengths + 1))
        _add_market_rows(builder, reduction)
        rows, source = lower_limits(lowered)
        rows = rows.over(reduction.items)
        most_lacking = np.maximum(rows.low - rows.sums(np.minimum(rows.coefficients, 0)), 0)
        excuses = (Term(most_lacking, each) for each in (self._waivers[source], shortfall.repeat(len(rows))))
        builder.rows(len(rows), terms_of(builder, rows), *excuses, low=rows.low)
        # A waiver earns 1, or its rows might still bind, and make the solution fractional for nothing.
        costs = np.append(np.full(count, -1), _COST_OF_FALLING_SHORT)
        programme = builder.minimising(Term(costs, np.append(self._waivers, shortfall)))
        matrix, limits = sparse_matrix(programme), (programme.matrix.low, programme.matrix.high)
        self._simplex = SimplexRelaxation(programme.costs, deadline)
        self._simplex.add(LinearRows(matrix.indptr, matrix.indices, matrix.data.astype(np.int64), *limits))

    def against(self, constraints: list[int]) -> CountingArgument | NearMatching:
        allowed = np.ones(len(self._simplex.costs), np.bool_)
        allowed[self._waivers[constraints]] = allowed[self._extra_seats] = False
        self._simplex.allow(allowed)
        while (solution := self._simplex.solve(math.inf)).paused:
            pass
        scale, waived = self._simplex.scale, len(self._waivers) - len(constraints)
        if solution.bound is None or solution.bound <= -waived * scale:
            values = NO_INTS if solution.values is None else solution.values[: self._item_count]
            return NearMatching(np.flatnonzero(values > 1 - TOLERANCE))
        is_used = ~allowed & (solution.reduced_costs < self._simplex.costs * scale)
        return CountingArgument(
            np.flatnonzero(is_used[self._waivers]).tolist(), np.flatnonzero(is_used[self._extra_seats])
        )

    def close(self) -> None:
        self._simplex.close()


def lower_limits(lowered: Lowered) -> Lowered:
    """The same rows, each with only a lower limit."""
    rows = lowered.rows.as_lower_limits()
    return Lowered(rows, lowered.source[np.searchsorted(lowered.rows.part, rows.part)])


def _add_market_rows(builder: ProgrammeBuilder, reduction: Reduction) -> None:
    """The lecturers' capacities, and the lower quotas of places that run."""
    table, instance = reduction.table, reduction.problem.instance
    if (staff := instance.lecturers) is not None:
        students = Term(1, np.arange(table.pair_count), staff.of_pairs(table))
        builder.rows(len(staff.names), students, high=staff.capacity)
    if reduction.problem.allow_closing:
        agents = np.arange(table.agent_count)
        places = np.flatnonzero(instance.lower > 1)
        terms = [(table.owner, table.pair, 1), (agents, Unions.column(agents), -instance.lower)]
        rows = Rows.of_terms(agents, terms, low=0, unions=Unions(table.offsets, table.pair)).taken(places)
        builder.rows(len(rows), terms_of(builder, rows), low=0)
