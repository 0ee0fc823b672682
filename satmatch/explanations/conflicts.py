"""Why a problem is infeasible: a minimal set of its side constraints, or of its agents.

This is deletion-based extraction of a minimal unsatisfiable subset (MUS). Each member has a selector
literal. Some members are left out, and if the rest still conflict those stay out, along with any that the
solver's core does not use (clause-set refinement). A member whose deletion ends the conflict is needed.
PySAT's `examples.musx` has the plain form, after Marques-Silva (2010). Here halves are deleted first, then
quarters, since a conflict is mostly a small part of the whole.

Each search yields ever smaller conflicts, so whatever stops it, the last one is still true.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from satmatch.explanations.submarkets import SubMarkets, in_core
from satmatch.model.constraints import Constraint
from satmatch.model.naming import Name
from satmatch.model.problem import Problem
from satmatch.optimise.settings import Settings
from satmatch.sat.oracle import Oracle

# From some members to a part of them that conflicts, or to None if they do not conflict.
Blame = Callable[[list[int]], list[int] | None]


@dataclass(frozen=True)
class Conflict:
    """No stable matching meets all of `constraints`. If there are none, the agents alone have none."""

    constraints: tuple[Constraint, ...] = ()
    left: tuple[Name, ...] = ()  # everyone, for roommates
    right: tuple[Name, ...] = ()
    minimal: bool = False  # proved: without any one constraint, agent or couple, the conflict is gone


def conflicts_in(problem: Problem, settings: Settings) -> Iterator[Conflict]:
    """Ever smaller conflicts of an infeasible problem: of its constraints, or failing that of its agents."""
    for conflict in conflicting_constraints(problem, settings):
        if conflict.constraints:
            yield conflict
        elif conflict.minimal:
            yield from _conflicting_agents(problem, settings)


def conflicting_constraints(problem: Problem, settings: Settings, *given: Constraint) -> Iterator[Conflict]:
    """Ever smaller sets of constraints that cannot hold with those `given`, which are never blamed."""
    constraints = problem.constraints
    yield (conflict := Conflict(constraints, minimal=not constraints))
    if not constraints:
        return
    compilation = settings.compile(settings.reduce(replace(problem, constraints=given, objectives=())))
    selectors = compilation.formula.variables("the constraint applies", len(constraints))
    for selector, constraint in zip(selectors.tolist(), constraints, strict=True):
        with compilation.formula.only_if(selector):
            compilation.constrain(constraint)
    with Oracle(compilation.formula, settings.backend) as oracle:

        def blame(members: list[int]) -> list[int] | None:
            return None if oracle.solve(selectors[members].tolist()) else in_core(members, selectors, oracle)

        for kept in _deletion_mus(list(range(len(constraints))), blame, monotone=True):
            yield (conflict := Conflict(tuple(constraints[index] for index in kept)))
    yield replace(conflict, minimal=True)


def _conflicting_agents(problem: Problem, settings: Settings) -> Iterator[Conflict]:
    instance, split = problem.instance, len(problem.instance.left)
    yield (conflict := Conflict((), instance.left, instance.right))
    with closing(SubMarkets(replace(problem, constraints=(), objectives=()), settings)) as markets:
        # An agent who leaves can also spoil a stable matching, so one pass is not enough.
        for kept in _deletion_mus(np.unique(markets.unit).tolist(), markets.blame, monotone=False):
            markets.narrow_to(kept)
            stays = np.isin(markets.unit, kept)
            left, right = compress(instance.left, stays[:split]), compress(instance.right, stays[split:])
            yield (conflict := Conflict((), tuple(left), tuple(right)))
    yield replace(conflict, minimal=True)


def _deletion_mus(members: list[int], blame: Blame, monotone: bool) -> Iterator[list[int]]:
    """Ever smaller conflicts, by deleting halves, then quarters, and at last single members."""
    if (blamed := blame(members)) is not None:
        yield (members := blamed)
    width = len(members)
    while members:
        width, before = max(1, min(width, len(members)) // 2), members
        for start in range(0, len(before), width):
            dropped = set(before[start : start + width])
            rest = [member for member in members if member not in dropped]
            if len(rest) < len(members) and (blamed := blame(rest)) is not None:
                yield (members := blamed)
        if width == 1 and (monotone or len(members) == len(before)):
            return
