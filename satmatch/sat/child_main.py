"""The child process's side of `child_process`: one PySAT solver, which answers each request in turn."""

import sys
from contextlib import suppress
from typing import Any

import numpy as np

from satmatch.deadline import NEVER
from satmatch.processes import Parent


def _answer(solver: Any, assumptions: list[int], conflicts: int) -> tuple[bool | None, list[int]]:
    """The verdict, and the model or the core."""
    if conflicts:
        solver.conf_budget(conflicts)
    verdict = solver.solve_limited(assumptions) if conflicts else solver.solve(assumptions)
    if verdict is None:
        return None, []
    return verdict, (solver.get_model() if verdict else solver.get_core()) or []


def _serve(parent: Parent, name: str, incremental: bool) -> None:
    from pysat.solvers import Solver

    solver, kept = Solver(name=name), []
    while True:
        request = parent.wait(NEVER)
        literals, verdict, answer = request["literals"].tolist(), None, list[int]()
        if request["action"] == "add":
            if incremental:
                solver.append_formula(literals)
            else:
                kept += literals
        elif request["action"] == "prefer":
            with suppress(NotImplementedError):
                solver.set_phases(literals)
        elif incremental:
            verdict, answer = _answer(solver, literals, request["conflicts"])
        else:
            with Solver(name=name, bootstrap_with=kept + [[literal] for literal in literals]) as fresh:
                verdict, answer = (True, fresh.get_model() or []) if fresh.solve() else (False, literals)
        parent.send(number=request["number"], verdict=verdict, literals=np.array(answer, np.int32))


if __name__ == "__main__":
    _serve(Parent(), sys.argv[1], sys.argv[2] == "1")
