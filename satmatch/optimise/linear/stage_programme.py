"""The current stage as an integer programme: stability, the side constraints, and the objectives."""

from typing import NamedTuple

import numpy as np

from satmatch import cost_model
from satmatch.arrays import NO_INTS, Ints, offsets_of, owners_of, positions_in
from satmatch.model.rows import Rows, Unions
from satmatch.optimise.flows.suitability import has_one_place_each
from satmatch.optimise.linear.compact import CompactModel
from satmatch.optimise.linear.disjunctive import States, add_disjunctive_model
from satmatch.optimise.linear.programme import Programme, ProgrammeBuilder, Term
from satmatch.optimise.state import SharedState
from satmatch.stages import Cost, Stage
from satmatch.stages.nonlinear import Shortfalls, SquaredLoads
from satmatch.theory.cutoffs.domain import Domain


class StageProgramme(NamedTuple):
    programme: Programme
    unit: int  # the stage's value is this times the programme's
    state_columns: Ints  # of the disjunctive model


def has_disjunctive_model(state: SharedState) -> bool:
    return has_one_place_each(state) and state.problem.instance.lecturers is None


def stage_programme(
    state: SharedState, domain: Domain | None, states: States | None = None
) -> StageProgramme:
    """With `states`, on the disjunctive model, and else on the compact one."""
    builder, reduction = ProgrammeBuilder(), state.reduction
    state.deadline.check(needs=cost_model.building_programme(reduction.table.pair_count))
    least, most = np.zeros(len(reduction.items), np.int64), np.ones(len(reduction.items), np.int64)
    if domain is not None:
        least[: len(domain.forced)], most[: len(domain.allowed)] = domain.forced, domain.allowed
    builder.columns(len(least), least, most)
    if domain is None or states is None:
        blockers, state_columns = CompactModel(builder, reduction, domain).blockers, NO_INTS
    else:
        blockers, state_columns = NO_INTS, add_disjunctive_model(builder, domain, states)
    rows = reduction.rows
    builder.rows(len(rows), terms_of(builder, rows), low=rows.low, high=rows.high)
    for stage, limit in state.bounds.settled:
        if stage.kind == "worst":
            builder.row(1, np.flatnonzero(stage.costs[0].weights > limit), high=0)
        else:
            for term in _branches(builder, stage, blockers):
                builder.row(term.coefficient, term.columns, high=limit)
    objective, unit = _objective(builder, state, blockers)
    return StageProgramme(builder.minimising(objective), unit, state_columns)


def _objective(builder: ProgrammeBuilder, state: SharedState, blockers: Ints) -> tuple[Term, int]:
    stage = state.stage
    if stage.kind == "worst":
        ranks, level = np.unique(np.append(0, stage.costs[0].weights), return_inverse=True)
        reached = builder.columns(len(ranks))
        builder.rows(len(ranks) - 1, Term(1, reached[:-1]), Term(-1, reached[1:]), low=0)
        builder.rows(len(level) - 1, Term(1, reached[level[1:]]), Term(-1, np.arange(len(level) - 1)), low=0)
        return Term(np.diff(ranks, prepend=0), reached), 1
    branches = _branches(builder, stage, blockers)
    unit = max(1, int(np.gcd.reduce(np.concatenate([term.coefficient for term in branches]))))
    if len(branches) == 1:
        return Term(branches[0].coefficient // unit, branches[0].columns), unit
    largest = builder.columns(1, state.bounds.lower // unit, state.bounds.upper // unit)
    for term in branches:
        builder.row(np.append(term.coefficient // unit, -1), np.append(term.columns, largest), high=0)
    return Term(1, largest), unit


def _branches(builder: ProgrammeBuilder, stage: Stage, blockers: Ints) -> list[Term]:
    """Sums of which the largest is the stage's value."""
    if isinstance(nonlinear := stage.costs[0].nonlinear, SquaredLoads):
        return [_squares(builder, nonlinear.groups)]
    if nonlinear is not None:
        return [_slacks(builder, nonlinear)]
    return [_sum(cost, blockers) for cost in stage.branches]


def _sum(cost: Cost, blockers: Ints) -> Term:
    weights = np.concatenate([cost.weights, np.full(len(blockers), cost.blocking)])
    return Term(weights, np.concatenate([np.arange(len(cost.weights)), blockers]))


def _squares(builder: ProgrammeBuilder, groups: Ints) -> Term:
    """A column for each seat, each dearer than the one before, so that the cheap ones fill first."""
    offsets = offsets_of(np.bincount(groups))
    seats = builder.columns(int(offsets[-1]), is_integer=False)
    filled = Term(1, seats, owners_of(offsets)), Term(-1, np.arange(len(groups)), groups)
    builder.rows(len(offsets) - 1, *filled, low=0, high=0)
    return Term(2 * positions_in(offsets).astype(np.int64) + 1, seats)


def _slacks(builder: ProgrammeBuilder, cost: Shortfalls) -> Term:
    rows, slacks = cost.rows, builder.columns(len(cost.prices), most=cost.most)
    builder.rows(len(rows), terms_of(builder, rows), Term(rows.step, slacks[rows.part]), low=rows.low)
    return Term(np.append(cost.prices, cost.constant), np.append(slacks, builder.columns(1, least=1)))


def terms_of(builder: ProgrammeBuilder, rows: Rows) -> Term:
    """The rows' own terms, with a new column for each union."""
    (offsets, items), columns = rows.unions, rows.columns.copy()
    unions, union = builder.columns(rows.unions.total), owners_of(offsets)
    builder.rows(len(items), Term(1, unions[union]), Term(-1, items), low=0)
    builder.rows(len(unions), Term(1, unions), Term(-1, items, union), high=0)
    columns[columns < 0] = unions[Unions.column(columns[columns < 0])]
    return Term(rows.coefficients, columns, rows.owner)
