"""What the subsolvers that question the SAT solver have in common."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence

from satmatch import cost_model
from satmatch.errors import SolverError
from satmatch.model.features import CORE
from satmatch.model.rows import Rows
from satmatch.optimise.flows.suitability import has_disjunctive_model, suits_cutoffs, suits_pair_relaxation
from satmatch.optimise.subsolver import CORE_KINDS, Subsolver, Turn, Turns
from satmatch.stages.nonlinear import Shortfalls

FIRST_BUDGET = 2_000  # conflicts for one question, raised while questions go unanswered
_LONG_BUDGET = 16_000
_SMALL_FORMULA = 0.15  # seconds to build


def next_budget(conflicts: int) -> int:
    """Past a second or so it grows slowly, since no other subsolver is heard while a question lasts."""
    return 2 * conflicts if conflicts < _LONG_BUDGET else conflicts * 21 // 20


def _encoding(rows: Rows) -> float:
    return cost_model.encoding_rows(len(rows), len(rows.columns))


class SatSubsolver(Subsolver):
    """A turn is one question to the solver."""

    uses_formula = True
    model = "formula"
    accepts = CORE
    kinds = CORE_KINDS

    def set_up(self) -> float:
        state, sat = self.state, self.state.models.sat
        if state.settings.formula_only:
            return 0.0
        wishes = None if state.goal is None else state.stage.costs[0].nonlinear
        seconds = _encoding(wishes.rows) if isinstance(wishes, Shortfalls) else 0.0
        if sat.encoding is None:
            seconds += cost_model.loading_clauses(sat.predicted_clauses) + _encoding(state.problem.rows)
        return seconds

    def is_at_home(self) -> bool:
        """Where no method on cutoffs, rotations or the linear relaxation is."""
        state = self.state
        if state.goal is not None and state.stage.kind == "misses" and self.set_up() < _SMALL_FORMULA:
            return True  # cores find the few wishes that must be missed, of which a relaxation says little
        if state.problem.stability == "none" or state.reduction.has_rotations or suits_pair_relaxation(state):
            return False
        return not (suits_cutoffs(state) and has_disjunctive_model(state))

    def turns(self) -> Turns:
        self.state.models.sat.enforce(self.state.bounds.settled)
        oracle = self.state.models.sat.oracle
        work = oracle.work
        for _ in self.questions():
            yield Turn(oracle.work - work)
            work = oracle.work

    @abstractmethod
    def questions(self) -> Iterator[None]:
        """Pauses after each question."""

    def ask(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> bool | None:
        """Puts a question to the solver, and offers the matching if there is one."""
        answer = self.state.models.sat.oracle.solve(assumptions, conflicts)
        if answer:
            self.offer_model()
        return answer

    def offer_model(self) -> None:
        sat = self.state.models.sat
        if not self.state.offer(sat.compilation.decode(sat.oracle.model)):
            raise SolverError("the checker refused a matching that the solver gave; please report this")
