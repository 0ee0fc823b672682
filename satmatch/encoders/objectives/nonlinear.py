"""Squared loads and shortfalls as sums over literals of their own, each defined in both directions.

A load is counted in unary, and the literal "j or more" weighs 2j - 1, since the first n odd numbers add up to
n squared. A slack is in unary too: it is j or more if one of its rows is more than j - 1 steps short.
"""

import numpy as np

from satmatch.arrays import Ints, offsets_of, owners_of, positions_in
from satmatch.cnf.counters import RunningCounts
from satmatch.cnf.formula import Formula
from satmatch.cnf.gates import any_in
from satmatch.cnf.sums import LinearSum
from satmatch.cnf.thresholds import reach_thresholds
from satmatch.model.rows import Rows, by_column
from satmatch.stages.nonlinear import Shortfalls, SquaredLoads


def nonlinear_terms(formula: Formula, cost: SquaredLoads | Shortfalls, items: Ints) -> LinearSum:
    """`items` has the literal of each item."""
    with formula.defining():
        return (
            _squares(formula, cost, items)
            if isinstance(cost, SquaredLoads)
            else _slacks(formula, cost, items)
        )


def term_literals(formula: Formula, rows: Rows, items: Ints) -> Ints:
    """The literal of each of the rows' terms. Their unions get new ones."""
    unions = any_in(formula, "any of these pairs is matched", items[rows.unions.items], rows.unions.offsets)
    return by_column(items, unions)[rows.columns]


def _squares(formula: Formula, loads: SquaredLoads, items: Ints) -> LinearSum:
    offsets, most = offsets_of(np.bincount(loads.groups, minlength=len(loads.capacity))), loads.most
    by_group = items[np.argsort(loads.groups, kind="stable")]
    spare = int(most.max(initial=0))  # so that every load can be asked about, and not only the most
    counts = RunningCounts(formula, "a load, in unary", by_group, offsets, most, False, spare)
    group, load = owners_of(offsets_of(most)), positions_in(offsets_of(most), start=1).astype(np.int64)
    return LinearSum.of(counts.reached(group, offsets[group + 1], most[group] - load), 2 * load - 1)


def _slacks(formula: Formula, cost: Shortfalls, items: Ints) -> LinearSum:
    rows, levels = cost.rows, offsets_of(cost.most_by_row)
    formula.reserve(int(levels[-1]), "the misses of the wishes")
    row, level = owners_of(levels), positions_in(levels).astype(np.int64)
    literals, thresholds = term_literals(formula, rows, items), rows.low[row] - level * rows.step[row]
    is_short = -reach_thresholds(formula, literals, rows.coefficients, rows.offsets, row, thresholds)
    first_units = offsets_of(cost.most)
    unit = first_units[rows.part[row]] + level
    by_unit = offsets_of(np.bincount(unit, minlength=first_units[-1]))
    missed = any_in(formula, "it is missed this often", is_short[np.argsort(unit, kind="stable")], by_unit)
    return LinearSum.of(missed, cost.prices.repeat(cost.most), cost.constant)
