"""Where the methods on cutoffs apply, and how they should share the time with those on pairs."""

import numpy as np

from satmatch import cost_model
from satmatch.model.table import Table
from satmatch.optimise.state import SharedState
from satmatch.stages import Stage
from satmatch.theory.cutoffs.market import HAS_CUTOFFS

_HANDICAP_WITHOUT_SEATS = 20
_MAX_HANDICAP_WITH_SEATS = 10


def fits_flow(stage: Stage) -> bool:
    """Whether the stage's value is a cost on the network's arcs."""
    return stage.kind in ("sum", "squares") and not stage.costs[0].blocking


def has_pairs(state: SharedState) -> bool:
    return state.reduction.table.pair_count > 0


def has_one_place_each(state: SharedState) -> bool:
    """Whether single people take one place each in a stable matching, so that cutoffs decide all."""
    table, is_plain = state.reduction.table, state.models.features <= HAS_CUTOFFS
    return is_plain and bool((table.capacity[: table.left_count] <= 1).all())


def cutoff_handicap(state: SharedState) -> float:
    """For the methods on cutoffs. It grows from 1 as places come to have one seat and many ranks.

    A cutoff for each place then says no more than a Boolean for each pair does.
    """
    table = state.reduction.table
    if not state.problem.demands_stability:
        return 1.0
    places = np.count_nonzero(table.lengths[table.left_count :])
    ranks = np.count_nonzero(table.opens_group[table.pair_count :]) / places
    return float(1 + _HANDICAP_WITHOUT_SEATS * min(1, (ranks - 1) / 4) / typical_seats(table) ** 3)


def first_flow_cost(state: SharedState) -> float:
    """Before a search on flows has anything to give: a cold start, and the set-up where that seldom pays."""
    cold_start = cost_model.flow(state.reduction.table.pair_count, warm=False)
    return cold_start + cost_model.FLOW_SET_UP * (cutoff_handicap(state) > 2)


def pair_handicap(state: SharedState) -> float:
    """For the methods on pairs. It grows from 1 with the seats, where the methods on cutoffs are at home."""
    if not (has_pairs(state) and fits_flow(state.stage) and has_one_place_each(state)):
        return 1.0
    if state.settings.formula_only or state.problem.stability != "weak":
        return 1.0
    return float(np.clip(typical_seats(state.reduction.table) / 2, 1, _MAX_HANDICAP_WITH_SEATS))


def typical_seats(table: Table) -> float:
    """How many a typical place can fill."""
    seats = np.minimum(table.capacity, table.lengths)[table.left_count :]
    return float(seats[seats > 0].mean())
