"""Objectives as soft clauses and as decision bounds, for solvers outside satmatch."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import merge
from itertools import groupby
from math import ceil, floor
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from satmatch.arrays import run_starts
from satmatch.cnf import adder
from satmatch.cnf.bounds import BoundedSum
from satmatch.cnf.gates import running_any
from satmatch.cnf.sums import LinearSum
from satmatch.encoders.compiler import Compilation
from satmatch.errors import InputError
from satmatch.model.decimals import exact
from satmatch.model.objectives import Objective
from satmatch.stages import Cost, Stage, stages_of

# Core-guided solvers do best on a value in unary; past this range it is written in binary.
_MAX_UNARY_RANGE = 20_000
_BEYOND_ANY_SUM = Fraction(2**62)


class Penalties(NamedTuple):
    terms: list[tuple[int, int]]  # a weight, and the literal that costs it
    meaning: str  # how a solver's cost relates to the objectives


def penalties_of(compilation: Compilation) -> Penalties:
    """One sum whose minimum is the lexicographic optimum: a stage outweighs all that follow it."""
    objectives = compilation.reduction.problem.objectives
    sums = []
    for objective in objectives:
        # One at a time, since a profile has a stage for each rank, with a weight for every item.
        for stage in stages_of(objective, compilation.reduction):
            sums.append(_as_sum(compilation, stage))
            compilation.forget_sums()
    terms: list[tuple[int, int]] = []
    factor = 1
    for total in reversed(sums):
        compilation.formula.deadline.check()
        weights = total.weights.tolist()
        terms += [
            (weight * factor, literal)
            for weight, literal in zip(weights, total.literals.tolist(), strict=True)
        ]
        factor *= sum(weights) + 1
    true = compilation.formula.true_literal()
    if len(sums) != 1 or objectives[0].is_profile:
        return Penalties(terms, f"the least cost is best for {', '.join(each.name for each in objectives)}")
    constant, unit = sums[0].constant + stage.offset, stage.unit * objectives[0].scale
    if constant > 0:  # so that the solver's cost is the value itself
        terms.append((constant, true))
    cost = "cost" if constant >= 0 else f"cost - {-constant}" if unit > 0 else f"{-constant} - cost"
    return Penalties(terms, f"{objectives[0].name} = {cost if abs(unit) == 1 else f'({cost}) / {abs(unit)}'}")


def require_value(compilation: Compilation, objective: Objective, limit: Any, at_most: bool) -> None:
    """The objective's value is at most, or at least, `limit`.

    A profile is compared in its objective's own order. For rank-maximal, only as many ranks count
    as the limit gives; for generous, the limit has 0 for every later rank.
    """
    stages = stages_of(objective, compilation.reduction)
    counts = limit if isinstance(limit, Sequence) and not isinstance(limit, str) else [limit]
    numbers = [exact(count, f"a bound on {objective.name}") for count in counts]
    if not objective.is_profile:
        if len(numbers) != 1:
            raise InputError(f"a bound on {objective.name} is one number, not {limit!r}")
        (stage,) = stages
        _require(compilation, stage, numbers[0] * objective.scale - stage.offset, at_most)
        return
    formula = compilation.formula
    undecided = formula.true_literal()  # no rank so far is strictly within the bound
    for stage in _compared_stages(compilation, stages, len(numbers), objective.is_generous):
        compilation.forget_sums()
        count = numbers[stage.rank - 1] if stage.rank <= len(numbers) else Fraction(0)
        with formula.only_if(undecided):
            _require(compilation, stage, count, at_most)
            undecided = formula.variable("the profile equals the bound so far")
            with formula.only_if(-undecided):
                _require(
                    compilation, stage, Fraction(ceil(count) - 1 if at_most else floor(count) + 1), at_most
                )


def _compared_stages(
    compilation: Compilation, stages: Iterator[Stage], given: int, generous: bool
) -> Iterator[Stage]:
    """The stages that a bound on `given` ranks compares, with an empty one for a rank that no pair has."""
    none = np.zeros_like(compilation.reduction.items)
    ranks = sorted(range(1, given + 1), reverse=generous)
    empty = (Stage("sum", (Cost(none, none),), rank=rank) for rank in ranks)
    by_rank = attrgetter("rank")
    for rank, same_rank in groupby(merge(stages, empty, key=by_rank, reverse=generous), by_rank):
        if rank > given and not generous:
            return
        yield next(same_rank)


def _require(compilation: Compilation, stage: Stage, value: Fraction, at_most: bool) -> None:
    formula, limit = compilation.formula, max(min(value * stage.unit, _BEYOND_ANY_SUM), -_BEYOND_ANY_SUM)
    if at_most == (stage.unit > 0):
        compilation.require_at_most(stage, floor(limit))
    elif stage.is_one_sum:
        compilation.sum_of(stage.costs[0]).require_at_least(ceil(limit))
    elif limit <= 0:
        return
    elif stage.kind == "worst":
        bad_enough = compilation.item_literals[stage.costs[0].weights >= ceil(limit)]
        formula.add_ragged("some rank is this bad", bad_enough, np.array([0, len(bad_enough)]))
    else:
        first = formula.variable("the first of two sums reaches the bound")
        for guard, cost in zip((first, -first), stage.branches, strict=True):
            with formula.only_if(guard):
                compilation.sum_of(cost).require_at_least(ceil(limit))


def _as_sum(compilation: Compilation, stage: Stage) -> LinearSum:
    """Positive weights whose least total, given the matching, is the stage's value."""
    formula = compilation.formula
    if stage.is_one_sum:
        return compilation.sum_of(stage.costs[0]).ladder
    if stage.kind == "worst":
        weights = stage.costs[0].weights
        order = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)]
        steps = np.flatnonzero(run_starts(weights[order]))
        literals, offsets = compilation.item_literals[order], np.append(steps, len(order))
        rungs = running_any(formula, "some rank is this bad", literals, offsets, steps == 0)
        return LinearSum.of(rungs, -np.diff(weights[order][steps], append=0))
    branches = [compilation.sum_of(cost) for cost in stage.branches]
    low, high = max(0, *(total.lowest for total in branches)), max(0, *(total.highest for total in branches))
    if high - low <= _MAX_UNARY_RANGE:
        above = formula.variables("the objective is above this value", high - low)
        formula.add("above v + 1 -> above v", -above[1:], above[:-1])
        for total in branches if len(above) else ():
            limits = np.arange(low, high) - total.lowest
            adder.require_at_most(formula, "the sum is at most v, or above v", total.bits, limits, above)
        return LinearSum.of(above, np.ones(len(above), np.int64), low)
    powers = 1 << np.arange((high - low).bit_length())
    bits = formula.variables("the objective, in binary", len(powers))
    for total in branches:
        terms, fresh = total.terms, total.terms.groups.max(initial=0) + 1 + np.arange(len(bits))
        parts = (terms.literals, bits), (terms.weights, -powers), (terms.groups, fresh)
        literals, weights, groups = map(np.concatenate, parts)
        BoundedSum(
            formula, LinearSum(literals, weights, groups, terms.constant), compilation.counting
        ).require_at_most(low)
    return LinearSum.of(bits, powers, low)
