"""Judging a user's own pairs, for `check`."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from satmatch.errors import InputError
from satmatch.model.checker.blocking import blockers
from satmatch.model.checker.standing import Standing, named_together
from satmatch.model.checker.validity import broken_constraints, overloads, require_checkable
from satmatch.model.checker.values import value_of
from satmatch.model.frozen import FrozenDict
from satmatch.model.instance import Instance
from satmatch.model.matching import Matching
from satmatch.model.objectives import Value, applicable_objectives
from satmatch.model.problem import Problem


@dataclass(frozen=True)
class Verdict:
    """What `check` found. Blocking pairs and values are given only for a valid matching."""

    faults: tuple[str, ...]  # why the pairs are no matching, or break a side constraint
    blocking_pairs: tuple[tuple[Any, Any], ...]
    values: Mapping[str, Value]
    _needs_stability: bool = field(default=True, repr=False, compare=False)

    @property
    def valid(self) -> bool:
        return not self.faults

    @property
    def stable(self) -> bool:
        return self.valid and not self.blocking_pairs

    def __bool__(self) -> bool:
        """Whether the matching is all that was asked for."""
        return self.stable if self._needs_stability else self.valid


def judge(problem: Problem, named_pairs: Any) -> Verdict:
    """The verdict on a user's pairs, with the value of every objective that applies."""
    require_checkable(problem)
    instance = problem.instance
    named = listed_pairs(instance, named_pairs)
    found = instance.find_pairs(named)
    pairs, counts = np.unique(found[found >= 0], return_counts=True)
    faults = [f"{named_together(named[i])} do not both list each other" for i in np.flatnonzero(found < 0)]
    faults += [f"{named_together(pair)} are paired twice" for pair in instance.name_pairs(pairs[counts > 1])]
    standing = Standing(instance.table, pairs)
    faults += overloads(problem, standing)
    if faults:
        return Verdict(tuple(faults), (), FrozenDict())
    blocking, matching = blockers(problem, standing), Matching(instance, pairs)
    built_in = applicable_objectives(instance, problem.wishes)
    values = {each.name: value_of(each, matching, len(blocking)) for each in (*built_in, *problem.objectives)}
    broken = tuple(broken_constraints(problem, pairs))
    return Verdict(broken, tuple(blocking), FrozenDict(values), problem.stability != "none")


def listed_pairs(instance: Instance, given: Any) -> list[Any]:
    """The pairs in a list, a result, its records or `to_dict()`, or a dictionary or Series of partners.

    Among partners, None is no one, and roommates may repeat.
    """
    given = _as_plain_data(given)
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"a matching is a list of pairs, not {given!r}")
    if not isinstance(given, Mapping):
        rows = list(given)
        if all(isinstance(row, Mapping) and {"left", "right"} <= row.keys() for row in rows):
            return [(row["left"], row["right"]) for row in rows if not _is_no_one(row["right"])]
        return rows
    pairs: dict[Any, Any] = {}
    for one, other in given.items():
        mirrored = not instance.is_two_sided and isinstance(other, Hashable) and pairs.get(other) == one
        if not _is_no_one(other) and not mirrored:
            pairs[one] = other
    return list(pairs.items())


def _as_plain_data(given: Any) -> Any:
    """Unwraps a result or a pandas object, which is known by its methods so that pandas stays optional."""
    if hasattr(given, "iloc"):
        return given.to_dict("records") if hasattr(given, "columns") else given.to_dict()
    if isinstance(given, Mapping) and {"version", "status", "matching", "values"} <= given.keys():
        return given["matching"]
    return getattr(given, "matching", given)


def _is_no_one(partner: Any) -> bool:
    return partner is None or (isinstance(partner, float) and math.isnan(partner))  # pandas has NaN for None
