"""How a problem is to be solved, as opposed to what is asked."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from satmatch.cnf.bounds import Counting
from satmatch.cnf.formula import DEFAULT_MAX_CLAUSES
from satmatch.deadline import NEVER, Deadline
from satmatch.encoders.compiler import Compilation, compile_problem
from satmatch.model.objectives import Value
from satmatch.model.problem import Problem
from satmatch.sat.backends import Backend, backend_named
from satmatch.theory.presolve.reduction import Reduction, presolve


class Progress(NamedTuple):
    """The objective being optimised, the best value so far, and the proved bound."""

    objective: str
    value: Value
    bound: Value


@dataclass(frozen=True)
class Settings:
    encoding: str = "auto"
    presolve: bool = True
    backend: Backend = field(default_factory=lambda: backend_named("auto"))
    counting: Counting = field(default_factory=Counting)
    max_clauses: int = DEFAULT_MAX_CLAUSES
    deadline: Deadline = NEVER
    progress: Callable[[Progress], object] | None = None
    compiled: Compilation | None = None  # a formula from `encode`, which may hold the user's own clauses
    exact: bool = False  # refuse bounds that rest on floating point
    workers: int | None = None  # cores; None is all of them under a time limit, and else one
    seed: int = 0  # each worker's local search has its own
    draw: int | None = None  # the user's seed, which then breaks ties in place of the order of the agents

    @property
    def formula_only(self) -> bool:
        """Whether every answer must come from the formula, with no shortcut through theory."""
        return self.encoding != "auto" or self.compiled is not None or bool(self.backend.command)

    def reduce(self, problem: Problem) -> Reduction:
        if self.compiled is not None:
            return self.compiled.reduction
        return presolve(problem, self.presolve, self.deadline)

    def compile(self, reduction: Reduction) -> Compilation:
        """A formula, side constraints included, that the caller may add to."""
        if self.compiled is not None:
            return self.compiled.fork(self.deadline)
        return compile_problem(reduction, self.encoding, self.counting, self.max_clauses)
