"""Whether some of a problem's constraints can hold together, and if not, which of them are to blame.

Three methods are tried in turn, the one with the plainest causes first:

1. A SAT solver, on a small budget, finds what a short chain of reasoning shows, and most matchings.
2. A linear programme finds what counting shows.
3. A whole solve settles the rest, but cannot say which constraints it used.
"""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import cached_property

from satmatch.errors import TimeLimitError
from satmatch.explanations.counting_arguments import CountingArgument, CountingArguments
from satmatch.explanations.submarkets import in_core
from satmatch.explanations.without_stability import for_any_matching
from satmatch.model.constraints import Constraint
from satmatch.model.problem import Problem
from satmatch.model.rows import Lowered
from satmatch.optimise.driver import solved
from satmatch.optimise.settings import Settings
from satmatch.sat.oracle import Oracle

_SAT_CONFLICTS = 1000


class Subsets:
    """`members` go by their positions. The constraints of `problem` always apply, and are never blamed."""

    def __init__(self, problem: Problem, members: Sequence[Constraint], settings: Settings) -> None:
        self._problem, self._members, self._settings = problem, members, replace(settings, progress=None)
        self.exact = True  # no verdict so far rests on floating point
        self._reduction, self._open = settings.reduce(problem), ExitStack()
        compilation = settings.compile(self._reduction)
        self._selectors = compilation.formula.variables("the constraint applies", len(members))
        for selector, member in zip(self._selectors.tolist(), members, strict=True):
            with compilation.formula.only_if(selector):
                compilation.constrain(member)
        self._oracle = self._open.enter_context(Oracle(compilation.formula, settings.backend))

    def blame(self, chosen: list[int]) -> list[int] | None:
        """Some of the chosen members that cannot all hold, or None if a matching meets them all."""
        answer = self._oracle.solve(self._selectors[chosen].tolist(), _SAT_CONFLICTS)
        if answer is not None:
            return None if answer else in_core(chosen, self._selectors, self._oracle)
        if (argument := self.counting_argument(chosen)) is not None:
            return argument.constraints
        constraints = (*self._problem.constraints, *(self._members[each] for each in chosen))
        result = solved(for_any_matching(replace(self._problem, constraints=constraints)), self._settings)
        if result.status == "unknown":
            raise TimeLimitError
        if result.matching is not None:
            return None
        self.exact &= result.exact
        return chosen

    def counting_argument(self, chosen: list[int]) -> CountingArgument | None:
        count, always = len(self._members), len(self._problem.constraints)
        found = self._counting.against([*chosen, *range(count, count + always)])
        return found and found._replace(constraints=[each for each in found.constraints if each < count])

    def close(self) -> None:
        self._open.close()

    @cached_property
    def _counting(self) -> CountingArguments:
        constraints = (*self._members, *self._problem.constraints)
        lowered = Lowered.of(each.rows(self._problem.instance) for each in constraints)
        counting = CountingArguments(self._reduction, lowered, len(constraints), self._settings.deadline)
        self._open.callback(counting.close)
        return counting
