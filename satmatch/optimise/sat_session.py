"""One formula and one incremental solver, which all the SAT subsolvers of a solve share."""

from collections.abc import Iterable
from functools import cached_property

from satmatch.arrays import Ints
from satmatch.encoders.compiler import Compilation
from satmatch.encoders.registry import accepting
from satmatch.optimise.settings import Settings
from satmatch.sat.oracle import Oracle
from satmatch.stages import Stage
from satmatch.theory.presolve.reduction import Reduction


class SatSession:
    def __init__(self, reduction: Reduction, settings: Settings) -> None:
        self._reduction, self._settings = reduction, settings
        self.encoding: str | None = None  # once the formula is built
        self._oracle: Oracle | None = None
        self._enforced: dict[Stage, int] = {}
        self._guards: dict[tuple[Stage, int], int] = {}

    @cached_property
    def compilation(self) -> Compilation:
        compilation = self._settings.compile(self._reduction)
        self.encoding = compilation.encoding
        return compilation

    @property
    def oracle(self) -> Oracle:
        if self._oracle is None:
            self._oracle = Oracle(self.compilation.formula, self._settings.backend)
        return self._oracle

    @cached_property
    def predicted_clauses(self) -> int:
        reduction = self._reduction
        return accepting(reduction.problem, reduction.table)[0].predict(reduction).clauses

    def enforce(self, limits: Iterable[tuple[Stage, int]]) -> None:
        """Holds each stage to its limit for good, unless the clauses do so already."""
        for stage, limit in limits:
            if stage not in self._enforced or limit < self._enforced[stage]:
                self.compilation.require_at_most(stage, limit)
                self.note_enforced(stage, limit)

    def note_enforced(self, stage: Stage, limit: int) -> None:
        self._enforced[stage] = limit

    def at_most(self, stage: Stage, limit: int) -> int:
        """A literal that holds the stage to the limit where it is assumed."""
        if (stage, limit) not in self._guards:
            self._guards[stage, limit] = self.compilation.assume_at_most(stage, limit)
        return self._guards[stage, limit]

    def prefer(self, chosen: Ints) -> None:
        """Has the solver try the matching of these items first."""
        literals = -self.compilation.item_literals
        literals[chosen] *= -1
        self.oracle.prefer(literals)

    def close(self) -> None:
        if self._oracle is not None:
            self._oracle.close()
