"""HiGHS's branch and cut on an integer programme of the stage, started from the best matching.

Its matchings pass the checker like any other. Its bounds rest on floating point, so they count only where
the coefficients are small whole numbers, and they make the result not `exact`. It runs in a child process,
where it can be stopped at any moment and cannot disturb the caller's own HiGHS.
"""

import math

import numpy as np

from satmatch import cost_model
from satmatch.deadline import POLL_SECONDS
from satmatch.errors import warn
from satmatch.model.features import CORE
from satmatch.optimise.linear.programme import Programme, as_floats, sparse_matrix
from satmatch.optimise.linear.stage_programme import (
    StageProgramme,
    stage_programme,
)
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolver import Subsolver, Turn, Turns
from satmatch.processes import Child, Message

_MAX_TRUSTED_COEFFICIENT = 100_000  # times HiGHS's tolerance of a millionth, it is still far below 1
_ROUNDING_SLACK = 0.01


class Mip(Subsolver):
    name = "mip"
    core = 1
    accepts = CORE
    kinds = ("sum", "absolute", "larger", "worst", "squares", "shares", "misses")

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self._child: Child | None = None

    def applies(self) -> bool:
        return self.state.reduction.table.pair_count > 0

    def entry_cost(self) -> float:
        return cost_model.starting_mip(self.state.reduction.table.pair_count)

    def turns(self) -> Turns:
        state = self.state
        domain = state.models.domain if state.reduction.table.two_sided else None
        if domain is None and state.reduction.table.two_sided:
            return  # there is no matching, which others prove exactly
        # The disjunctive model is tighter, but HiGHS takes ten times as long over it.
        stage = stage_programme(state, domain)
        try:
            self._child = Child("satmatch.optimise.linear.highs_main")
            self._child.send(**self._task(stage.programme))
            yield from self._follow(self._child, stage)
        except (OSError, EOFError) as error:
            warn(f"going on without HiGHS's MIP solver, whose process failed: {error or 'it ended early'}")
        finally:
            self.close()

    def close(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            child.close()

    def _task(self, programme: Programme) -> Message:
        rows, state, matrix = programme.matrix, self.state, sparse_matrix(programme)
        start = np.zeros(0 if state.incumbent.pairs is None else len(state.reduction.items))
        if state.incumbent.pairs is not None:
            start[state.incumbent.chosen] = 1
        return {
            "costs": programme.costs.astype(float),
            "least": programme.least.astype(float),
            "most": programme.most.astype(float),
            "integers": np.flatnonzero(programme.is_integer).astype(np.int32),
            "low": as_floats(rows.low),
            "high": as_floats(rows.high),
            "starts": matrix.indptr[:-1].astype(np.int32),
            "columns": matrix.indices.astype(np.int32),
            "coefficients": matrix.data,
            "start": start,
            "pair_count": state.reduction.table.pair_count,
        }

    def _follow(self, child: Child, stage: StageProgramme) -> Turns:
        state, programme = self.state, stage.programme
        coefficients = np.concatenate([programme.costs, programme.matrix.coefficient])
        is_trusted = np.abs(coefficients).max() <= _MAX_TRUSTED_COEFFICIENT
        while True:
            state.deadline.check()
            message = child.receive(POLL_SECONDS)
            if message is None:
                if state.deadline.finite:  # a root can take minutes, and others need the time
                    child.suspend(True)
                    yield Turn(POLL_SECONDS)
                    child.suspend(False)
            elif "pairs" in message:
                state.offer_reduced(message["pairs"])
            else:
                if is_trusted:
                    self._prove(message["bound"], stage.unit)
                if message.get("finished"):
                    return
                yield Turn(cost_model.mip(len(coefficients)))
                child.send()

    def _prove(self, bound: float, unit: int) -> None:
        state = self.state
        if bound == math.inf and state.incumbent.pairs is None:
            state.prove_infeasible(exact=False)
        elif (
            math.isfinite(bound)
            and (whole := unit * math.ceil(bound - _ROUNDING_SLACK)) <= state.bounds.upper
        ):
            state.prove(whole, exact=False)
