"""HiGHS's branch and cut, on the columns that the relaxation's reduced costs leave open.

Its matchings pass the checker like any other. Its bounds rest on floating point, so they count only where
the coefficients are small whole numbers, and they make the result not `exact`.
"""

import math
from contextlib import closing

import numpy as np

from satmatch import cost_model
from satmatch.deadline import POLL_SECONDS
from satmatch.errors import warn
from satmatch.model.features import LECTURERS
from satmatch.optimise.linear import highs_mip
from satmatch.optimise.linear.highs_mip import MipThread, task_of
from satmatch.optimise.linear.programme import Remainder
from satmatch.optimise.subsolver import Turn, Turns
from satmatch.optimise.subsolvers.linear_base import LinearSubsolver
from satmatch.optimise.subsolvers.lp_dive import LpDive
from satmatch.processes import Child

_MAX_TRUSTED_COEFFICIENT = 100_000  # times HiGHS's tolerance of a millionth, it is still far below 1
_ROUNDING_SLACK = 0.01
_SLOW_RELAXATION = 0.1  # seconds
_MAX_TERMS_ON_THREAD = 30_000


class Mip(LinearSubsolver):
    name = "mip"
    model = "mip"

    def follows(self) -> str | None:
        return None if self._needs_presolve() else LpDive.name

    def is_at_home(self) -> bool:
        return super().is_at_home() or self._needs_presolve()

    def _needs_presolve(self) -> bool:
        """A large stable market with lecturers stalls the simplex method, but not the MIP solver."""
        is_meant = LECTURERS in self.state.models.features and not super().is_at_home()
        return is_meant and self.relaxation_cost(warm=False) > _SLOW_RELAXATION

    def set_up(self) -> float:
        return cost_model.starting_mip(self.estimated_size()[1])

    def turns(self) -> Turns:
        state, stage = self.state, self.state.stage
        programme = self.session.programme(stage, state.bounds.settled)
        rest, to_beat = programme.remainder(*self.limits_of_better(programme)), state.bounds.upper
        if not len(rest.columns):  # HiGHS takes no empty programme
            state.offer_reduced(self.session.model.pairs_of(rest.fixed))
            state.prove(state.bounds.upper, exact=False)
            return
        options = {"time_limit": state.deadline.remaining()}
        if state.goal is not None:
            options["objective_bound"] = (
                to_beat // self.session.model.sum_of(stage).unit - rest.constant - 0.5
            )
        is_small = len(rest.programme.matrix.column) <= _MAX_TERMS_ON_THREAD
        try:
            with closing(MipThread() if is_small else Child(highs_mip.__name__)) as solver:
                solver.send(**task_of(rest.programme, **options))
                yield from self._follow(solver, rest, to_beat)
        except (OSError, EOFError) as error:
            warn(f"going on without HiGHS's MIP solver, which failed: {error or 'it ended early'}")

    def _follow(self, solver: Child | MipThread, rest: Remainder, to_beat: int) -> Turns:
        state, programme = self.state, rest.programme
        largest = np.abs(np.append(programme.costs, programme.matrix.coefficient)).max()
        while True:
            state.deadline.check()
            message = solver.receive(POLL_SECONDS)
            if message is None:
                if state.deadline.finite and isinstance(solver, Child):
                    solver.suspend(True)  # a root can take minutes, and others need the time
                    yield Turn(POLL_SECONDS)
                    solver.suspend(False)
            elif "values" in message:
                state.offer_reduced(self.session.model.pairs_of(rest.whole(message["values"])))
            else:
                if largest <= _MAX_TRUSTED_COEFFICIENT:
                    self._prove(message["bound"], rest.constant, to_beat)
                if message.get("finished"):
                    return
                yield Turn(cost_model.mip(len(programme.matrix.column)))
                solver.send()

    def _prove(self, bound: float, constant: int, to_beat: int) -> None:
        """HiGHS's bound is on the matchings that beat the one that was best when it began."""
        if bound == math.inf:
            self.state.prove(to_beat, exact=False)
        elif math.isfinite(bound):
            unit = self.session.model.sum_of(self.state.stage).unit
            self.state.prove(
                min(to_beat, unit * (constant + math.ceil(bound - _ROUNDING_SLACK))), exact=False
            )
