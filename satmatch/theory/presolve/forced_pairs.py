"""Side constraints that, on strict lists, come down to forcing and forbidding pairs."""

from typing import NamedTuple

import numpy as np

from satmatch.arrays import NO_INTS, Bools, Ints
from satmatch.model.constraints import ExactSize, LowerQuota, PersonMinimum
from satmatch.theory.deferred_acceptance import propose
from satmatch.theory.presolve.reduction import Reduction


class Decisions(NamedTuple):
    """Pairs are numbered as in the reduction's table."""

    forced: Ints = NO_INTS
    forbidden: Ints = NO_INTS
    possible: bool = True  # False: no stable matching obeys the constraints
    complete: bool = True  # False: the constraints ask for more than this


def plain_decisions(reduction: Reduction, is_set_aside: Bools | None = None) -> Decisions:
    """What the rows say of single items, in any market. Some rows may be set aside as met."""
    rows, is_count = reduction.rows, reduction.problem.rows.is_count
    counts = np.ones(len(rows), np.bool_) if is_set_aside is None else ~is_set_aside
    least, most = rows.sums(np.minimum(rows.coefficients, 0)), rows.sums(np.maximum(rows.coefficients, 0))
    if ((rows.low > most) & counts).any():
        return Decisions(possible=False)
    forbids = counts & is_count & (rows.high == 0)
    forces = counts & is_count & ~forbids & (rows.low == most)
    is_open = counts & ~forbids & ~forces & ((rows.low > least) | (rows.high < most))
    return Decisions(
        rows.columns[forces[rows.owner]], rows.columns[forbids[rows.owner]], True, not is_open.any()
    )


def decisions_of(reduction: Reduction) -> Decisions:
    """For an ordinary problem with a strict table."""
    is_load = reduction.problem.rows_from(ExactSize | LowerQuota | PersonMinimum)
    if is_load.any():
        loads = reduction.rows.taken(np.flatnonzero(is_load))
        held = loads.sums(_ends_held(reduction)[loads.columns])
        if ((held < 2 * loads.low) | (held > 2 * loads.high)).any():
            return Decisions(possible=False)
    return plain_decisions(reduction, is_load)


def _ends_held(reduction: Reduction) -> Ints:
    """For each pair, how many of its two ends hold a proposal once everyone has proposed.

    Over an agent's list, or the whole table, these add up to twice what every stable matching has
    there: the rural hospitals theorem, and its counterpart for roommates.
    """
    table = reduction.table
    held = propose(table, range(table.agent_count), reduction.deadline).held
    return np.bincount(table.pair[held], minlength=table.pair_count)
