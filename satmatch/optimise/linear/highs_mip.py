"""HiGHS's MIP solver, on a thread for a small programme, and for a large one in a child process.

Only a kill is sure to stop it soon, but a process takes longer to start than a small programme to solve.
Either way it reports each better solution as it comes. After every few of HiGHS's callbacks it reports its
bound, and waits to be told to go on. Callbacks are counted and not timed, so that a run can be reproduced.
"""

from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any, Protocol

import numpy as np

from satmatch.optimise.linear.programme import Programme, as_floats, compressed_rows
from satmatch.processes import Message, Parent

# Values are whole, so any gap below 1 is closed. Half leaves room for an incumbent's value to drift.
_OPTIONS = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.5}
_CALLBACKS_PER_TURN = 10


class Line(Protocol):
    """Either end of a conversation."""

    def send(self, **message: Any) -> None: ...

    def receive(self, seconds: float | None = 0) -> Message | None: ...


def task_of(programme: Programme, **options: Any) -> Message:
    """The options are HiGHS's own."""
    offsets, columns, coefficients = compressed_rows(programme.matrix)
    return {
        "costs": programme.costs.astype(float),
        "least": programme.least.astype(float),
        "most": programme.most.astype(float),
        "integers": np.flatnonzero(programme.is_integer).astype(np.int32),
        "low": as_floats(programme.matrix.low),
        "high": as_floats(programme.matrix.high),
        "starts": offsets[:-1],
        "columns": columns,
        "coefficients": coefficients.astype(float),
        "options": options,
    }


def serve(caller: Line) -> None:
    import highspy

    if "costs" not in (task := caller.receive(None) or {}):
        return
    highs, calls, is_stopped = _loaded(task), 0, False

    def pause(event: Any) -> None:
        nonlocal calls, is_stopped
        calls += 1
        if calls % _CALLBACKS_PER_TURN == 0 and not is_stopped:
            caller.send(bound=event.data_out.mip_dual_bound)
            is_stopped = "stop" in (caller.receive(None) or {})
        elif not is_stopped:
            is_stopped = "stop" in (caller.receive(0) or {})
        if is_stopped:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(pause)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: caller.send(values=np.array(event.data_out.mip_solution))
    )
    highs.run()
    status, statuses, info = highs.getModelStatus(), highspy.HighsModelStatus, highs.getInfo()
    bound = np.inf if status == statuses.kInfeasible else -np.inf
    if status == statuses.kOptimal:
        caller.send(values=np.array(highs.getSolution().col_value))
        bound = info.mip_dual_bound if len(task["integers"]) else info.objective_function_value
    caller.send(bound=bound, finished=True)


def _loaded(task: Message) -> Any:
    import highspy

    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    for option, value in (_OPTIONS | task["options"]).items():
        highs.setOptionValue(option, value)
    count, none, integers = len(task["costs"]), np.zeros(0, np.int32), task["integers"]
    highs.addCols(count, task["costs"], task["least"], task["most"], 0, np.zeros(count, np.int32), none, none)
    matrix = task["starts"], task["columns"], task["coefficients"]
    highs.addRows(len(task["low"]), task["low"], task["high"], len(task["columns"]), *matrix)
    highs.changeColsIntegrality(len(integers), integers, np.ones(len(integers), np.uint8))
    return highs


class _Queues:
    def __init__(self, incoming: "SimpleQueue[Message]", outgoing: "SimpleQueue[Message]") -> None:
        self._incoming, self._outgoing = incoming, outgoing

    def send(self, **message: Any) -> None:
        self._outgoing.put(message)

    def receive(self, seconds: float | None = 0) -> Message | None:
        with suppress(Empty):
            return self._incoming.get(timeout=seconds)
        return None


class MipThread(_Queues):
    """Like a `Child` that runs this module."""

    def __init__(self) -> None:
        super().__init__(SimpleQueue(), SimpleQueue())
        self._thread = Thread(target=serve, args=[_Queues(self._outgoing, self._incoming)], daemon=True)
        self._thread.start()

    def receive(self, seconds: float | None = 0) -> Message | None:
        is_alive, message = self._thread.is_alive(), super().receive(seconds)
        if message is None and not is_alive:
            raise EOFError
        return message

    def close(self) -> None:
        """Waits, since a thread that is still in HiGHS when Python exits can crash it."""
        self.send(stop=True)
        self._thread.join()


if __name__ == "__main__":
    serve(parent := Parent())
    parent.receive(None)  # until its last message has been read
