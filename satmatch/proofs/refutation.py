"""Finding a DRAT proof with PySAT's CaDiCaL."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from satmatch.cnf.formula import Formula
from satmatch.deadline import Deadline

_CONFLICTS_PER_TURN = 2000  # CaDiCaL cannot be interrupted, so the clock is read between turns
_CLAUSES_PER_TURN = 50_000


def refute(formula: Formula, deadline: Deadline) -> bytes | None:
    """A proof in text DRAT, not yet checked; None if the formula has a model."""
    abandoned = False

    def check_time() -> None:
        (Deadline(0) if abandoned else deadline).check()

    def search() -> bytes | None:
        with _tracing_solver() as solver:
            for family in formula.families:
                for start in range(0, len(family.clauses), _CLAUSES_PER_TURN):
                    check_time()
                    solver.append_formula(family.clauses[start : start + _CLAUSES_PER_TURN].tolist())
            satisfiable = None
            while satisfiable is None:
                check_time()
                solver.conf_budget(_CONFLICTS_PER_TURN)
                satisfiable = solver.solve_limited()
            if satisfiable:
                return None
            steps = solver.get_proof()
        steps = steps[: steps.index("0")] if "0" in steps else steps
        return "\n".join([*steps, "0\n"]).encode()

    try:
        return deadline.run(search)
    finally:
        abandoned = True  # after Ctrl-C, the thread must not search on


@contextmanager
def _tracing_solver() -> Iterator[Any]:
    """CaDiCaL with a proof, whose stream is flushed however the search ends.

    PySAT closes the descriptor under its C stream, and never the stream. At exit, C would write what is left
    in the buffer to whichever file then has that descriptor.
    """
    from pysat.solvers import Cadical195, pysolvers

    with Cadical195(with_proof=True) as solver:
        try:
            yield solver
        finally:
            pysolvers.flushpr(solver.prfp)  # as `get_proof` does, which would also parse the whole proof
