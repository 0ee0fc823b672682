"""What the subsolvers that work on the shared integer programme have in common."""

from satmatch import cost_model
from satmatch.arrays import Ints
from satmatch.model.features import CORE
from satmatch.optimise.linear.programme import Programme
from satmatch.optimise.linear.session import LinearSession
from satmatch.optimise.subsolver import CORE_KINDS, Subsolver
from satmatch.stages import Stage


class LinearSubsolver(Subsolver):
    accepts = CORE
    model = "linear"
    kinds = CORE_KINDS

    def applies(self) -> bool:
        """With no domain there is no matching, which others prove."""
        table = self.state.reduction.table
        return table.pair_count > 0 and not (table.two_sided and self.state.models.domain is None)

    def is_at_home(self) -> bool:
        state = self.state
        return (
            state.problem.stability == "none"
            or len(state.problem.rows) > 0
            or state.stage.kind in ("shares", "misses")
        )

    @property
    def session(self) -> LinearSession:
        return self.state.models.linear

    @property
    def stages(self) -> list[Stage]:
        """This one and those after it. While any matching is sought, it may as well be a good one."""
        state = self.state
        return (
            state.bounds.later
            if state.goal is None and state.bounds.later
            else [state.stage, *state.bounds.later]
        )

    def relaxation_cost(self, warm: bool = True) -> float:
        """Estimated seconds to solve the stage's relaxation: if `warm`, from any basis that there is."""
        building = cost_model.building_programme(self.state.reduction.table.pair_count)
        cold = building + cost_model.sparse_simplex(*self.estimated_size())  # an iteration for each row
        return cold / 10 if warm and self.state.models.has_relaxation else cold

    def estimated_size(self) -> tuple[int, int]:
        """The programme's rows and terms, without building it."""
        state, table, rules = self.state, self.state.reduction.table, self.state.reduction.rows
        domain = state.models.domain if table.two_sided else None
        pairs = table.pair_count if domain is None else int((domain.allowed & ~domain.forced).sum())
        may_block = 0 if state.problem.stability == "none" else pairs
        return table.agent_count + len(rules) + 2 * may_block, 2 * pairs + len(rules.columns) + 8 * may_block

    def limits_of_better(self, programme: Programme, by: int = 1) -> tuple[Ints, Ints]:
        """The columns' limits in the matchings that beat the best so far by this much."""
        bounds = self.state.bounds
        return self.session.limits_within(programme, self.state.stage, bounds.settled, bounds.upper - by)
