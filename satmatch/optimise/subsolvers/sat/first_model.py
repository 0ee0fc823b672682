"""Asks the SAT solver for any matching. It always finishes, with one or with a proof that there is none."""

from collections.abc import Iterator

from satmatch.optimise.subsolvers.sat.base import SatSubsolver
from satmatch.sat.first_model import first_model_attempts


class FirstModel(SatSubsolver):
    name = "first-model"

    def applies(self) -> bool:
        return self.state.incumbent.pairs is None

    def questions(self) -> Iterator[None]:
        sat = self.state.models.sat
        for answer in first_model_attempts(sat.oracle, sat.compilation, self.state.incumbent.hint):
            if answer:
                self.offer_model()
            elif answer is False:
                self.state.prove_infeasible()
            yield
