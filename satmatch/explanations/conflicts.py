"""Why a problem is infeasible: a minimal set of its side constraints, or of its agents.

This is deletion-based extraction of a minimal unsatisfiable subset (MUS). Some members are left out, and if
the rest still conflict those stay out, along with any that the proof does not use (clause-set refinement).
A member whose deletion ends the conflict is needed. PySAT's `examples.musx` has the plain form, after
Marques-Silva (2010). Here halves are deleted first, then quarters, since a conflict is mostly a small part of
the whole. Whole kinds of rule go first, then rules, and then the parts of each rule that is left.

Each search yields ever smaller conflicts, so whatever stops it, the last one is still true.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain, compress

import numpy as np

from satmatch.explanations.counting_arguments import CountingArgument
from satmatch.explanations.parts import MAX_PARTS_APART, Parts
from satmatch.explanations.submarkets import SubMarkets
from satmatch.explanations.subsets import Subsets
from satmatch.model.constraints import Constraint
from satmatch.model.constraints.company import some_of
from satmatch.model.instance import Instance
from satmatch.model.naming import Name
from satmatch.model.problem import Problem
from satmatch.optimise.settings import Settings

_MAX_EVIDENT_PARTS = 3  # a conflict of so few needs no word on the seats

# From some members to a part of them that conflicts, or to None if they do not conflict.
Blame = Callable[[list[int]], list[int] | None]


@dataclass(frozen=True)
class Conflict:
    """No stable matching meets all of `constraints`. If there are none, the agents alone have none."""

    constraints: tuple[Constraint, ...] = ()
    left: tuple[Name, ...] = ()  # everyone, for roommates
    right: tuple[Name, ...] = ()
    minimal: bool = False  # proved: without any one constraint, agent or couple, the conflict is gone
    causes: tuple[str, ...] = ()  # what is plainly amiss, as clauses, the plainest first
    parts: tuple[Constraint, ...] = ()  # `constraints`, as one for each pair, person or place
    exact: bool = True  # False: it rests on floating point


def conflicts_in(problem: Problem, settings: Settings, exact: bool) -> Iterator[Conflict]:
    """Ever smaller conflicts of an infeasible problem: of its constraints, or failing that of its agents."""
    for conflict in conflicting_constraints(problem, settings, exact=exact):
        if conflict.constraints:
            yield conflict
        elif conflict.minimal:
            yield from (
                replace(each, exact=conflict.exact) for each in _conflicting_agents(problem, settings)
            )


def conflicting_constraints(
    problem: Problem, settings: Settings, *given: Constraint, exact: bool
) -> Iterator[Conflict]:
    """Ever smaller sets of constraints that cannot hold with those `given`, which are never blamed.

    `exact` is that of the solve which showed that they cannot all hold.
    """
    whole = problem.constraints
    yield Conflict(whole, minimal=not whole, parts=whole, exact=exact)
    if not whole:
        return
    parts, always = Parts(problem), replace(problem, constraints=given, objectives=(), wishes=())
    with closing(Subsets(always, parts.members, settings, exact)) as subsets:
        kept = list(range(len(parts.members)))
        for kept in _Deletion(parts, subsets).conflicts():
            yield _conflict_of(parts, kept, subsets.exact)
        conflict = _conflict_of(parts, kept, subsets.exact)
        causes = (*conflict.causes, *_seats_that_run_out(problem.instance, subsets, kept))
        yield replace(conflict, minimal=True, causes=causes)


def _conflict_of(parts: Parts, kept: list[int], exact: bool) -> Conflict:
    members = tuple(parts.members[each] for each in kept)
    return Conflict(parts.constraints(kept), causes=parts.causes(kept), parts=members, exact=exact)


class _Deletion:
    """Shrinks a conflict of parts, until each rule is needed, and each part of a rule that has few left."""

    def __init__(self, parts: Parts, subsets: Subsets) -> None:
        self._rule_of, self._kind_of, self._subsets = parts.rule, parts.kind, subsets
        self._kept = list(range(len(parts.members)))

    def conflicts(self) -> Iterator[list[int]]:
        if (blamed := self._subsets.blame_quickly(self._kept)) is not None:
            self._kept = blamed
            yield blamed
        for unit_of in (self._kind_of, self._rule_of):
            yield from self._deleting(dict(enumerate(unit_of)), self._subsets.blame)
        rules = list(dict.fromkeys(self._rule_of[part] for part in self._kept))
        for rule in rules:
            # With most of a rule's parts, a question is on the very edge of feasible, and can take hours.
            if len(own := self._parts_of(rule)) > MAX_PARTS_APART:
                yield from self._deleting(own, self._subsets.blame_quickly, MAX_PARTS_APART)
        while few := [rule for rule in rules if len(self._parts_of(rule)) <= MAX_PARTS_APART]:
            for rule in few:
                rules.remove(rule)
                if len(own := self._parts_of(rule)) > 1:
                    yield from self._deleting(own, self._subsets.blame)

    def _parts_of(self, rule: int) -> dict[int, int]:
        return {part: part for part in self._kept if self._rule_of[part] == rule}

    def _deleting(
        self, unit_of: dict[int, int], blame: Blame, most_needed: float = math.inf
    ) -> Iterator[list[int]]:
        """Deletes parts by the unit. A part with no unit goes only if a proof does not use it."""

        def units_left() -> list[int]:
            return list(dict.fromkeys(unit_of[part] for part in self._kept if part in unit_of))

        def blame_units(units: list[int]) -> list[int] | None:
            dropped = set(unit_of.values()).difference(units)
            if (blamed := blame([part for part in self._kept if unit_of.get(part) not in dropped])) is None:
                return None
            self._kept = blamed
            return units_left()

        return (self._kept for _ in _deletion_mus(units_left(), blame_units, True, most_needed))


def _seats_that_run_out(instance: Instance, subsets: Subsets, kept: list[int]) -> Iterator[str]:
    """A cause, if counting shows the conflict, and rests on no capacities but those of places."""
    if len(kept) <= _MAX_EVIDENT_PARTS or not isinstance(argument := subsets.count(kept), CountingArgument):
        return
    places = argument.agents
    if len(places) and places.min() >= len(instance.left):
        names, seats = tuple(instance.names[a] for a in places), int(instance.table.capacity[places].sum())
        yield f"the seats run out at {some_of(names)} ({seats:,} in all)"


def _conflicting_agents(problem: Problem, settings: Settings) -> Iterator[Conflict]:
    instance, split = problem.instance, len(problem.instance.left)
    yield (conflict := Conflict((), instance.left, instance.right))
    with closing(SubMarkets(replace(problem, constraints=(), objectives=(), wishes=()), settings)) as markets:
        everyone = np.unique(markets.unit).tolist()
        first = markets.blame(everyone) or everyone
        # An agent who leaves can also spoil a stable matching, so one pass is not enough.
        for kept in chain([first], _deletion_mus(first, markets.blame, monotone=False)):
            markets.narrow_to(kept)
            stays = np.isin(markets.unit, kept)
            left, right = compress(instance.left, stays[:split]), compress(instance.right, stays[split:])
            yield (conflict := Conflict((), tuple(left), tuple(right)))
    yield replace(conflict, minimal=True)


def _deletion_mus(
    members: list[int], blame: Blame, monotone: bool, most_needed: float = math.inf
) -> Iterator[list[int]]:
    """Ever smaller conflicts, by deleting halves, then quarters, and at last single members.

    Stops early once more than `most_needed` are sure to be needed, since each would cost a question.
    """
    width = len(members)
    while members:
        width, before = max(1, min(width, len(members)) // 2), members
        for start in range(0, len(before), width):
            dropped = set(before[start : start + width])
            rest = [member for member in members if member not in dropped]
            if len(rest) < len(members) and (blamed := blame(rest)) is not None:
                yield (members := blamed)
        if len(members) > most_needed * width:  # each stretch that is left holds a needed member
            return
        if width == 1 and (monotone or len(members) == len(before)):
            return
