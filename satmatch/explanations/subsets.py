"""Whether some of a problem's constraints can hold together, and if not, which of them are to blame.

Three methods are tried in turn, the one with the plainest causes first:

1. A SAT solver, on a small budget, finds what a short chain of reasoning shows, and most matchings.
2. A linear programme finds what counting shows, or else most of a matching, for the SAT solver to finish.
3. A whole solve settles the rest, but cannot say which constraints it used.
"""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import cached_property

import numpy as np

from satmatch.cnf.formula import TRUE
from satmatch.errors import TimeLimitError
from satmatch.explanations.counting_arguments import CountingArgument, CountingArguments, NearMatching
from satmatch.explanations.submarkets import in_core
from satmatch.explanations.without_stability import for_any_matching
from satmatch.model.checker import Checker
from satmatch.model.constraints import Constraint
from satmatch.model.items import items_held
from satmatch.model.problem import Problem
from satmatch.model.rows import Lowered
from satmatch.optimise.driver import solved
from satmatch.optimise.settings import Settings
from satmatch.sat.oracle import Oracle

_SAT_CONFLICTS = 1000
_REPAIRS = 30


class Subsets:
    """`members` go by their positions. The constraints of `problem` always apply, and are never blamed."""

    def __init__(
        self, problem: Problem, members: Sequence[Constraint], settings: Settings, exact: bool
    ) -> None:
        self._problem, self._members = problem, members
        self._settings = replace(
            settings, progress=None, draw=None
        )  # any matching will do, so luck has no part
        self.exact = exact  # False: the latest conflict rests on floating point
        self._blamed: list[int] = []
        self._needed_counting = False  # once it has been, the SAT solver's budget is mostly spent in vain
        self._reduction, self._open = settings.reduce(problem), ExitStack()
        compilation = settings.compile(self._reduction)
        self._item_literals = compilation.item_literals
        self._selectors = compilation.formula.variables("the constraint applies", len(members))
        for selector, member in zip(self._selectors.tolist(), members, strict=True):
            with compilation.formula.only_if(selector):
                compilation.constrain(member)
        self._oracle = self._open.enter_context(Oracle(compilation.formula, settings.backend))

    def blame(self, chosen: list[int]) -> list[int] | None:
        """Some of the chosen members that cannot all hold, or None if a matching meets them all."""
        if (answer := self._quick_answer(chosen)) is None:
            answer = self._solved(chosen)
        return None if answer else self._blamed

    def blame_quickly(self, chosen: list[int]) -> list[int] | None:
        """Like `blame`, but also None where only a whole solve could tell."""
        return self._blamed if self._quick_answer(chosen) is False else None

    def count(self, chosen: list[int]) -> CountingArgument | NearMatching:
        members, always = len(self._members), len(self._problem.constraints)
        found = self._counting.against([*chosen, *range(members, members + always)])
        if isinstance(found, NearMatching):
            return found
        return found._replace(constraints=[each for each in found.constraints if each < members])

    def close(self) -> None:
        self._open.close()

    def _quick_answer(self, chosen: list[int]) -> bool | None:
        """Whether a matching meets these members; None if the first two methods cannot tell."""
        if not self._needed_counting and (answer := self._by_sat(chosen)) is not None:
            return answer
        was_asked, self._needed_counting = not self._needed_counting, True
        if isinstance(counted := self.count(chosen), CountingArgument):
            return self._refuted(counted.constraints)
        if self._is_enough(counted, chosen) or self._completes(counted, self._selectors[chosen].tolist()):
            return True
        return None if was_asked else self._by_sat(chosen)

    def _by_sat(self, chosen: list[int]) -> bool | None:
        answer = self._oracle.solve(self._selectors[chosen].tolist(), _SAT_CONFLICTS)
        return self._refuted(in_core(chosen, self._selectors, self._oracle)) if answer is False else answer

    def _solved(self, chosen: list[int]) -> bool:
        constraints = (*self._problem.constraints, *(self._members[each] for each in chosen))
        result = solved(for_any_matching(replace(self._problem, constraints=constraints)), self._settings)
        if result.status == "unknown":
            raise TimeLimitError
        return result.matching is not None or self._refuted(chosen, result.exact)

    def _refuted(self, members: list[int], exact: bool = True) -> bool:
        self._blamed, self.exact = members, exact
        return False

    def _is_enough(self, near: NearMatching, chosen: list[int]) -> bool:
        """Whether these items alone are a matching that meets the members, as they are on a plain flow."""
        problem, table, (rows, source) = self._problem, self._reduction.table, self._lowered
        pairs = table.origin[near.items[near.items < table.pair_count]]
        blockers = Checker(problem).blockers(pairs)
        if blockers is None or (blockers and problem.demands_stability):
            return False
        holds = items_held(problem.instance, pairs)
        return not rows.lacking(holds)[np.isin(source, chosen)].any()

    def _completes(self, near: NearMatching, selected: list[int]) -> bool:
        """Whether the SAT solver finds a model with these items, less any that it objects to."""
        literals = self._item_literals[near.items]
        held = literals[np.abs(literals) != TRUE].tolist()
        for _ in range(_REPAIRS):
            if (answer := self._oracle.solve(selected + held, _SAT_CONFLICTS)) is not False:
                return bool(answer)
            if (blamed := set(self._oracle.core)).isdisjoint(held):
                break
            held = [literal for literal in held if literal not in blamed]
        return False

    @cached_property
    def _lowered(self) -> Lowered:
        """The members, and then the constraints that always apply."""
        constraints = (*self._members, *self._problem.constraints)
        return Lowered.of(each.rows(self._problem.instance) for each in constraints)

    @cached_property
    def _counting(self) -> CountingArguments:
        count = len(self._members) + len(self._problem.constraints)
        counting = CountingArguments(self._reduction, self._lowered, count, self._settings.deadline)
        self._open.callback(counting.close)
        return counting
