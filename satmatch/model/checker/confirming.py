"""Checking the matchings that the library itself finds."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from satmatch.arrays import Ints
from satmatch.errors import SolverError
from satmatch.model.checker.batches import all_weakly_stable
from satmatch.model.checker.blocking import blockers
from satmatch.model.checker.standing import Standing
from satmatch.model.checker.validity import broken_constraints, overloads, require_checkable
from satmatch.model.matching import Matching
from satmatch.model.problem import Problem


class Checker:
    """Checks the library's own matchings, given as sorted pair numbers."""

    def __init__(self, problem: Problem) -> None:
        require_checkable(problem)
        self._problem = problem
        self._last_stable: Ints | None = None

    def blockers(self, pairs: Ints) -> list[tuple[Any, Any]] | None:
        """Who blocks; None if the pairs are no matching, or break a side constraint."""
        problem = self._problem
        standing = Standing(problem.instance.table, pairs)
        if (pairs[1:] <= pairs[:-1]).any() or any(overloads(problem, standing)):
            return None
        if any(broken_constraints(problem, pairs)):
            return None
        if problem.stability == "none":
            return []
        found = [] if self._follow_from_last([pairs]) else blockers(problem, standing)
        if not found:
            self._last_stable = pairs.copy()
        return found

    def confirm(self, pairs: Ints) -> Matching:
        """The matching, which must solve the problem."""
        found = self.blockers(pairs)
        if found is None or (found and not self._problem.almost_stable):
            raise SolverError("the checker refused a matching that the solver gave; please report this")
        return Matching(self._problem.instance, pairs)

    def confirm_all(self, batch: Sequence[Ints]) -> list[Matching]:
        """As `confirm` for each, but much faster where the matchings differ little."""
        problem, (first, *others) = self._problem, batch
        confirmed = self.confirm(first)
        if self._follow_from_last(others) and not (
            problem.constraints and any(any(broken_constraints(problem, pairs)) for pairs in others)
        ):
            return [confirmed, *(Matching(problem.instance, pairs) for pairs in others)]
        return [confirmed, *map(self.confirm, others)]

    def _follow_from_last(self, batch: Sequence[Ints]) -> bool:
        """Whether the quick proof from the last stable matching applies, and shows all these to be stable."""
        problem, table, last = self._problem, self._problem.instance.table, self._last_stable
        return (
            last is not None
            and problem.ordinary
            and (problem.stability == "weak" or table.strict)
            and {len(pairs) for pairs in batch} == {len(last)}
            and all_weakly_stable(table, last, np.array(batch))
        )
