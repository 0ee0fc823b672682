"""The child process that runs HiGHS's MIP solver, which nothing but a kill is sure to stop.

It reports each better solution as it comes. After every few of HiGHS's callbacks it reports its bound, and
waits to be told to go on. Callbacks are counted and not timed, so that a run can be reproduced.
"""

from typing import Any

import highspy
import numpy as np

from satmatch.processes import Channel, Message, Parent

# Values are whole, so any gap below 1 is closed. Half leaves room for an incumbent's value to drift.
_OPTIONS = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.5}
_CALLBACKS_PER_TURN = 10


def _loaded(task: Message) -> Any:
    highs = highspy.Highs()
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    count, none = len(task["costs"]), np.zeros(0, np.int32)
    highs.addCols(count, task["costs"], task["least"], task["most"], 0, np.zeros(count, np.int32), none, none)
    matrix = task["starts"], task["columns"], task["coefficients"]
    highs.addRows(len(task["low"]), task["low"], task["high"], len(task["columns"]), *matrix)
    highs.changeColsIntegrality(
        len(task["integers"]), task["integers"], np.ones(len(task["integers"]), np.uint8)
    )
    if len(start := task["start"]):
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    return highs


def _pairs_of(values: Any, pair_count: int) -> Any:
    return np.flatnonzero(np.asarray(values)[:pair_count] > 0.5)


def serve(parent: Channel) -> None:
    task = parent.receive(None)
    assert task is not None
    highs, calls = _loaded(task), 0

    def pause(event: Any) -> None:
        nonlocal calls
        calls += 1
        if calls % _CALLBACKS_PER_TURN == 0:
            parent.send(bound=event.data_out.mip_dual_bound)
            parent.receive(None)

    highs.cbMipInterrupt.subscribe(pause)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: parent.send(pairs=_pairs_of(event.data_out.mip_solution, task["pair_count"]))
    )
    highs.run()
    status, statuses = highs.getModelStatus(), highspy.HighsModelStatus
    bound = np.inf if status == statuses.kInfeasible else -np.inf
    if status == statuses.kOptimal:
        parent.send(pairs=_pairs_of(highs.getSolution().col_value, task["pair_count"]))
        bound = highs.getInfo().mip_dual_bound
    parent.send(bound=bound, finished=True)
    parent.receive(None)


if __name__ == "__main__":
    serve(Parent())
