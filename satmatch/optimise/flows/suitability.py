"""Where the methods on cutoffs apply."""

import numpy as np

from satmatch import cost_model
from satmatch.model.features import COUPLES, ORDINARY
from satmatch.model.table import Table
from satmatch.optimise.state import SharedState
from satmatch.stages import Stage
from satmatch.theory.cutoffs.market import HAS_CUTOFFS

MIN_SEATS = 2.5
_MAX_CLASSES = 1.5


def fits_flow(stage: Stage) -> bool:
    """Whether the stage's value is a cost on the network's arcs."""
    return stage.kind in ("sum", "squares") and not stage.costs[0].blocking


def has_pairs(state: SharedState) -> bool:
    return state.reduction.table.pair_count > 0


def has_one_place_each(state: SharedState) -> bool:
    """Whether single people take one place each in a stable matching, so that cutoffs decide all."""
    table, is_plain = state.reduction.table, state.models.features <= HAS_CUTOFFS
    return is_plain and bool((table.capacity[: table.left_count] <= 1).all())


def has_disjunctive_model(state: SharedState) -> bool:
    return has_one_place_each(state) and state.problem.instance.lecturers is None


def suits_cutoffs(state: SharedState) -> bool:
    """Whether a cutoff for each place says much more than a Boolean for each pair does.

    So it is where places have several seats, or few classes of priority.
    """
    table = state.reduction.table
    if not (table.two_sided and table.pair_count) or COUPLES in state.models.features:
        return False
    places, ties = (
        np.count_nonzero(each)
        for each in (table.lengths[table.left_count :], table.opens_group[table.pair_count :])
    )
    return bool(typical_seats(table) >= MIN_SEATS or ties <= _MAX_CLASSES * places)


def suits_pair_relaxation(state: SharedState) -> bool:
    """The linear relaxation over pairs says little about the size of a matching, and much about its ranks."""
    stage = state.stage
    is_rank_sum = stage.kind == "sum" and bool((stage.costs[0].weights != stage.costs[0].weights[:1]).any())
    return is_rank_sum and state.models.features <= ORDINARY and not suits_cutoffs(state)


def first_flow_cost(state: SharedState) -> float:
    """Estimated seconds until the first flow is solved."""
    return cost_model.flow(state.reduction.table.pair_count, warm=False) + cost_model.FLOW_SET_UP


def typical_seats(table: Table) -> float:
    """How many a typical place can fill."""
    seats = np.minimum(table.capacity, table.lengths)[table.left_count :]
    return float(seats[seats > 0].mean())
