"""The checker's proof for many similar matchings at once, which keeps long enumerations cheap."""

import numpy as np

from satmatch.arrays import Ints, locate, ranges
from satmatch.model.checker.standing import Standing
from satmatch.model.table import Table


def all_weakly_stable(table: Table, stable: Ints, batch: Ints) -> bool:
    """Whether each row of sorted pairs is a matching that no pair blocks, given one that is known to be.

    A pair that blocks a row, but not `stable`, is in `stable` or lies in a part of some agent's list
    that the agent has come to want.
    """
    if (batch[:, 1:] <= batch[:, :-1]).any():
        return False
    varies = (batch != stable).any(axis=0)
    varying = np.vstack([stable[varies], batch[:, varies]])
    shared = Standing(table, stable[~varies])
    entries = np.hstack([table.first[varying], table.second[varying]]).astype(np.intp)
    owners = table.owner[entries]
    is_mover = np.zeros(table.agent_count, np.bool_)
    is_mover[owners] = True
    movers, column = np.flatnonzero(is_mover), np.cumsum(is_mover) - 1

    # As in `Standing`, but with a row for each matching and a column for each agent that moves.
    cells = (column[owners] + np.arange(len(varying))[:, None] * len(movers)).ravel()
    load = np.bincount(cells, minlength=len(varying) * len(movers)).reshape(len(varying), len(movers))
    load += shared.load[movers]
    if (load > table.capacity[movers]).any():
        return False
    worst = np.tile(shared.worst[movers], (len(varying), 1))
    np.maximum.at(worst.ravel(), cells, entries.ravel())
    wants = _first_unwanted(table, movers, load, worst)
    widest = _first_unwanted(table, np.arange(table.agent_count), shared.load, shared.worst)
    widest[movers] = wants.max(axis=0)

    suspects = np.concatenate([ranges(wants[0], widest[movers]), entries[0]])
    mirrors = table.mirror[suspects]
    suspects = suspects[
        (mirrors < widest[table.partner[suspects]]) & (suspects < widest[table.owner[suspects]])
    ]
    both_gain = np.ones((len(varying), len(suspects)), np.bool_)
    for ends in (suspects, table.mirror[suspects]):
        owner = table.owner[ends]
        both_gain &= (ends < wants[:, column[owner]]) | ~is_mover[owner]
    if not both_gain.any():
        return True
    rows, found = np.nonzero(both_gain[1:])  # harmless if they are matched already
    matched = (batch + np.arange(len(batch))[:, None] * table.pair_count).ravel()
    return bool((locate(matched, table.pair[suspects[found]] + rows * table.pair_count) >= 0).all())


def _first_unwanted(table: Table, agents: Ints, load: Ints, worst: Ints) -> Ints:
    """An agent would gain by exactly the entries before this one."""
    tied_with_worst = worst if table.strict else np.where(load > 0, table.group_start[worst], worst)
    return np.where(load >= table.capacity[agents], tied_with_worst, table.offsets[agents + 1])
