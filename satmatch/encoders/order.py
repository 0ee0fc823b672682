"""The order encoding: linear in size, for every market and stability. See encodings/order.md."""

import numpy as np

from satmatch.arrays import NO_INTS, Ints
from satmatch.cnf.counters import RunningCounts
from satmatch.cnf.formula import FALSE, Formula, Size
from satmatch.cnf.gates import all_of, any_of
from satmatch.encoders.literals import Literals
from satmatch.encoders.markets import additions_for
from satmatch.encoders.markets.excuses import NO_BLOCKING_PAIR
from satmatch.encoders.occupancy import Occupancy
from satmatch.theory.presolve.reduction import Reduction


def build(formula: Formula, reduction: Reduction, absent: Ints | None = None) -> Literals:
    """`absent` has a literal for each agent. Where it is true, the agent neither matches nor blocks."""
    problem, table, instance = reduction.problem, reduction.table, reduction.problem.instance
    matched = formula.variables("x: the pair is matched", table.pair_count)
    occupancy = Occupancy(formula, table, matched, _spare(reduction))
    if absent is not None:
        formula.add("an absent agent is unmatched", -absent[table.owner], -matched[table.pair])
    markets = additions_for(problem)
    if problem.stability == "none":
        return Literals(
            matched, _joined([each.require_valid(formula, occupancy, instance) for each in markets])
        )
    excuses = {NO_BLOCKING_PAIR: _pair_excuses(formula, occupancy, problem.stability)}
    if absent is not None:
        excuses[NO_BLOCKING_PAIR] += [absent[table.owner[ends]] for ends in (table.first, table.second)]
    options = _joined([each.add_excuses(formula, occupancy, instance, absent, excuses) for each in markets])
    if problem.almost_stable:
        blockers = [-any_of(formula, name, *columns) for name, columns in excuses.items()]
        return Literals(matched, options, np.concatenate(blockers))
    for name, columns in excuses.items():
        formula.add(name, *columns)
    return Literals(matched, options)


def predict(reduction: Reduction) -> Size:
    problem, table = reduction.problem, reduction.table
    pairs = table.pair_count
    size = RunningCounts.predict(table.offsets, table.capacity, True, _spare(reduction)).plus(
        Size(pairs, pairs)
    )
    if problem.stability == "strong":
        size = size.plus(Size(pairs, 3 * pairs))
    if problem.almost_stable:
        size = size.plus(Size(pairs, 4 * pairs))
    for market in additions_for(problem):
        size = size.plus(market.predict(reduction))
    return size


def _joined(literals: list[Ints]) -> Ints:
    return np.concatenate([NO_INTS, *literals])


def _spare(reduction: Reduction) -> int:
    """A couple that applies to one hospital needs to know if it is one short of full."""
    return int(reduction.problem.instance.couples is not None)


def _pair_excuses(formula: Formula, occupancy: Occupancy, stability: str) -> list[Ints]:
    table, matched = occupancy.table, occupancy.matched
    ends = table.first, table.second
    if stability == "weak":  # either would not gain
        # An agent with one place is full once the pair itself is matched.
        both_larger = (table.capacity[table.partner[ends[0]]] > 1) & (
            table.capacity[table.partner[ends[1]]] > 1
        )
        return [*map(occupancy.full_of_as_good, ends), np.where(both_larger, matched, FALSE)]
    either_loses = [matched, *map(occupancy.full_of_better, ends)]
    if stability == "super":
        return either_loses
    return [*either_loses, all_of(formula, "neither would gain", *map(occupancy.full_of_as_good, ends))]
