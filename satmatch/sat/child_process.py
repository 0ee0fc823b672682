"""A PySAT solver in a child process, for back ends that nothing else can stop."""

import numpy as np

from satmatch.arrays import Ints
from satmatch.deadline import Deadline
from satmatch.errors import SolverError
from satmatch.processes import Child, Message
from satmatch.sat.backends import Backend
from satmatch.sat.in_process import Reply


class ChildProcess:
    """An engine that talks to `child_main`, and stops it by killing it."""

    def __init__(self, backend: Backend, deadline: Deadline) -> None:
        self._backend, self._deadline = backend, deadline
        self._requests = 0
        try:
            self._child = Child("satmatch.sat.child_main", backend.name, str(int(backend.incremental)))
        except OSError as error:
            raise SolverError(f"cannot start a process for {backend.name}: {error}") from None

    def add(self, clauses: Ints) -> None:
        self._ask("add", clauses)

    def prefer(self, literals: list[int]) -> None:
        self._ask("prefer", literals)

    def solve(self, assumptions: list[int], conflicts: int | None) -> Reply:
        budget = int(min(conflicts or 0, 2**31 - 1)) if self._backend.budgeted else 0
        reply = self._ask("solve", assumptions, budget)
        if reply["verdict"] is None:
            return Reply(None, [], budget)
        return Reply(reply["verdict"], reply["literals"].tolist())

    def close(self) -> None:
        self._child.close()

    def _ask(self, action: str, literals: Ints | list[int], conflicts: int = 0) -> Message:
        self._requests += 1
        self._child.send(
            number=self._requests, action=action, literals=np.asarray(literals, np.int32), conflicts=conflicts
        )
        try:
            while (reply := self._child.wait(self._deadline))["number"] != self._requests:
                pass  # the answer to a question that Ctrl-C or the clock cut short
        except EOFError:
            raise SolverError(f"{self._backend.name} stopped unexpectedly; it may be out of memory") from None
        return reply
