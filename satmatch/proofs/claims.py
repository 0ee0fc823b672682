"""What a result asserts beyond its matching, as a list of claims of the form "there is no such matching".

A list of objectives is a list of stages. A matching is best if, for each stage, none that does as well on
the earlier stages does better on this one. The claims come from the matching, never from a file.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from satmatch.cnf.formula import Formula
from satmatch.encoders.compiler import Compilation
from satmatch.errors import SolverError
from satmatch.model.result import Result
from satmatch.optimise.settings import Settings
from satmatch.stages import Stage, stages_of
from satmatch.theory.presolve.reduction import Reduction


class Limit(NamedTuple):
    """The stage's value is at most this."""

    stage: Stage
    value: int


@dataclass(frozen=True)
class Claim:
    """No matching within the `kept` limits does better than `best`. With no `best`, there is none at all."""

    text: str
    kept: tuple[Limit, ...] = ()
    best: Limit | None = None

    @property
    def number(self) -> int:
        return len(self.kept) + 1

    @property
    def better(self) -> Limit | None:
        """The limit that a better matching would be within. A stage's values are multiples of its unit."""
        if self.best is None:
            return None
        return Limit(self.best.stage, self.best.value - abs(self.best.stage.unit))


class Case:
    """A result's claims, and the presolved problem that they speak of."""

    def __init__(self, result: Result, settings: Settings) -> None:
        self.result, self.settings, self.problem = result, settings, result.problem
        objectives = self.problem.objectives
        if objectives and objectives[0].name == "min-blocking-pairs" and result.stable:
            # No count is below 0, and the matchings that share it are the stable ones.
            self.problem = replace(self.problem, objectives=objectives[1:], almost_stable=False)

    @cached_property
    def reduction(self) -> Reduction:
        return self.settings.reduce(self.problem)

    @cached_property
    def claims(self) -> list[Claim]:
        matching = self.result.matching
        if matching is None:
            return [Claim("there is no matching of the kind asked for")]
        if not self.problem.objectives:
            return []
        if len(self.reduction.positions(matching.pair_numbers)) != len(matching):
            raise SolverError("presolve removed a pair of a checked matching; please report this")
        chosen, blocking = self.reduction.chosen(matching.pair_numbers), len(self.result.blocking_pairs)
        claims: list[Claim] = []
        kept: tuple[Limit, ...] = ()
        for objective in self.problem.objectives:
            for stage in stages_of(objective, self.reduction):
                self.settings.deadline.check()
                best = Limit(stage, stage.value(chosen, blocking))
                subject = f"{objective.name} at rank {stage.rank}" if stage.rank else objective.name
                claims.append(Claim(f"nothing is better for {subject}", kept, best))
                kept = (*kept, best)
        return claims

    @cached_property
    def compilation(self) -> Compilation:
        return self.settings.compile(self.reduction)

    def formula(self, claim: Claim) -> Formula:
        """A formula whose models are the counterexamples to the claim."""
        compilation = self.compilation.fork(self.settings.deadline)
        for limit in (*claim.kept, claim.better):
            if limit is not None:
                compilation.require_at_most(limit.stage, limit.value)
        return compilation.formula
