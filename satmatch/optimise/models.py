"""The descriptions of a problem that subsolvers work on. Each is built when it is first asked for."""

from functools import cached_property
from typing import TYPE_CHECKING

from satmatch.model.features import Features
from satmatch.model.problem import Problem
from satmatch.optimise.sat_session import SatSession
from satmatch.optimise.settings import Settings
from satmatch.theory.cutoffs.domain import Domain, domain_of
from satmatch.theory.presolve.forced_pairs import decisions_of
from satmatch.theory.presolve.reduction import Reduction
from satmatch.theory.rotations.closure import Closure
from satmatch.theory.rotations.lattice import closed_sets

if TYPE_CHECKING:
    from satmatch.optimise.linear.session import LinearSession


class Models:
    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._problem, self._settings = problem, settings
        self._reduction: Reduction | None = None
        self._narrowed: Closure | None = None
        self._sat: SatSession | None = None
        self._linear: LinearSession | None = None
        self._encoding: str | None = None

    @property
    def reduction(self) -> Reduction:
        """The presolved problem. Stages weigh its items."""
        if self._reduction is None:
            reduction = self._settings.reduce(self._problem)
            by_rotations = reduction.has_rotations and not self._settings.formula_only
            self._reduction = reduction.stable_pairs_only() if by_rotations else reduction
        return self._reduction

    @property
    def is_presolved(self) -> bool:
        return self._reduction is not None

    @property
    def features(self) -> Features:
        """Of the presolved problem, which may have lost its ties, once there is one."""
        return self._problem.features if self._reduction is None else self._reduction.features

    @property
    def closure(self) -> Closure | None:
        """Where there are rotations: closed sets that include every matching still in the running."""
        return self._narrowed or self._every_closed_set

    @cached_property
    def domain(self) -> Domain | None:
        """For two sides: ranges of cutoffs that include every matching. None if there is no matching."""
        return domain_of(self.reduction)

    @property
    def sat(self) -> SatSession:
        """The formula and its solver, which are built when first asked a question."""
        if self._sat is None:
            self._sat = SatSession(self.reduction, self._settings)
        return self._sat

    @property
    def linear(self) -> "LinearSession":
        """The integer programme and its relaxation. A market of two sides must have a domain."""
        if self._linear is None:
            from satmatch.optimise.linear.session import LinearSession  # a plain solve starts sooner without

            self._linear = LinearSession(
                self.reduction, self.domain if self.reduction.table.two_sided else None
            )
        return self._linear

    @property
    def has_relaxation(self) -> bool:
        """Whether the linear relaxation has been solved once, and so has a basis to start from."""
        return self._linear is not None and self._linear.has_basis

    @property
    def method(self) -> str:
        """The encoding that was built, or "theory" if none was."""
        built, wanted = self._encoding or (self._sat and self._sat.encoding), self._settings.encoding
        return built or ("theory" if wanted == "auto" else wanted)

    def narrow(self, closure: Closure) -> None:
        """Rules out the matchings outside `closure`, of which none is as good as the best."""
        self._narrowed = closure

    def note_encoding(self, encoding: str) -> None:
        """Records that another process built a formula."""
        self._encoding = encoding

    def forget_limits(self) -> None:
        """Drops what was derived from limits on stages that no longer hold."""
        self._close_sat()
        self._sat = self._narrowed = None
        if self._linear is not None:
            self._linear.model.forget_limits()

    def close(self) -> None:
        self._close_sat()
        if self._linear is not None:
            self._linear.close()

    def _close_sat(self) -> None:
        if self._sat is not None:
            self._encoding = self._encoding or self._sat.encoding
            self._sat.close()

    @cached_property
    def _every_closed_set(self) -> Closure | None:
        reduction = self.reduction
        return closed_sets(reduction.rotations, decisions_of(reduction)) if reduction.has_rotations else None
