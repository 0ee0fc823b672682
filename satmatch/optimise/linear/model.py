"""A problem as one integer programme that lasts from stage to stage: it only ever gains columns and rows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from satmatch import cost_model
from satmatch.arrays import NO_INTS, Bools, Ints, offsets_of, owners_of, positions_in, sum_by
from satmatch.model.rows import UNLIMITED
from satmatch.optimise.bounds import Settled
from satmatch.optimise.linear.compact import CompactModel
from satmatch.optimise.linear.disjunctive import States, add_disjunctive_model
from satmatch.optimise.linear.programme import ABSENT, Matrix, Programme, ProgrammeBuilder, Term
from satmatch.optimise.linear.rules import RuleWriter, twins_in
from satmatch.stages import Cost, Stage
from satmatch.stages.nonlinear import Shortfalls, SquaredLoads
from satmatch.theory.cutoffs.domain import Domain
from satmatch.theory.presolve.reduction import Reduction


class StageSum(NamedTuple):
    """For each matching, the least that this can be is the stage's value divided by `unit`."""

    term: Term
    unit: int


class LinearModel:
    """With `states`, on the disjunctive model, and else on the compact one. `domain` is None for roommates.

    Items that the rules make equal, such as two friends' pairs with one place, share a column.
    """

    def __init__(self, reduction: Reduction, domain: Domain | None, states: States | None = None) -> None:
        reduction.deadline.check(needs=cost_model.building_programme(reduction.table.pair_count))
        self._table, self._item_count = reduction.table, len(reduction.items)
        self.builder = builder = ProgrammeBuilder()
        least, most = np.zeros(self._item_count, np.int64), np.ones(self._item_count, np.int64)
        if domain is not None:
            least[: len(domain.forced)], most[: len(domain.allowed)] = domain.forced, domain.allowed
        builder.columns(len(least), least, most)
        if domain is None or states is None:
            market = CompactModel(builder, reduction, domain)
            self._blockers, runs, self.state_columns = market.blockers, market.runs, NO_INTS
        else:
            self._blockers, runs = NO_INTS, np.full(self._table.agent_count, ABSENT)
            self.state_columns = add_disjunctive_model(builder, domain, states)
        self.item_columns, rows = twins_in(reduction.rows, self._item_count)
        self._rules = RuleWriter(builder, self._table, runs)
        if len(rows):
            self._rules.require(rows)
        # Without stability, an item in no rule is a plain arc of a flow.
        self._is_arc = np.full(
            self._item_count, reduction.problem.stability == "none" and self._table.two_sided
        )
        self._is_arc[reduction.rows.columns[reduction.rows.columns >= 0]] = False
        self._sums: dict[Stage, StageSum] = {}
        self._limit_rows: dict[Stage, int] = {}
        self._cuts_within_limits: list[int] = []
        self._void_rows: list[int] = []

    def sum_of(self, stage: Stage) -> StageSum:
        if stage not in self._sums:
            self._sums[stage] = self._new_sum(stage)
        return self._sums[stage]

    def programme(self, stage: Stage, settled: Sequence[Settled]) -> Programme:
        """Its costs times `sum_of(stage).unit` are the stage's value, and it keeps to the settled limits."""
        objective = self.sum_of(stage).term
        for earlier, _ in settled:
            if earlier not in self._limit_rows and earlier.kind != "worst":
                term = self.sum_of(earlier).term
                self._limit_rows[earlier] = self.builder.row_count
                self.builder.row(term.coefficient, term.columns)
        programme = self.builder.minimising(objective)
        programme.matrix.high[self._void_rows] = UNLIMITED
        for earlier, limit in settled:
            if earlier.kind == "worst":
                programme.most[: self._item_count][earlier.costs[0].weights > limit] = 0
            else:
                programme.matrix.high[self._limit_rows[earlier]] = limit // self._sums[earlier].unit
        return programme.with_equal_columns(self.item_columns)

    def add_cuts(self, cuts: Matrix, settled: Sequence[Settled]) -> None:
        """They may rest on the settled limits, through the columns that those fix."""
        first, count = self.builder.row_count, len(cuts.high)
        self.builder.rows(count, Term(cuts.coefficient, cuts.column, cuts.row), high=cuts.high)
        if settled:
            self._cuts_within_limits += range(first, first + count)

    def forget_limits(self) -> None:
        self._void_rows += self._cuts_within_limits
        self._cuts_within_limits = []

    def costs_of(self, stage: Stage, column_count: int) -> Ints:
        """For a programme that was made after this stage's sum."""
        term = self._sums[stage].term
        columns = np.append(self.item_columns, np.arange(self._item_count, column_count))[term.columns]
        return sum_by(columns, term.coefficient, column_count)

    @property
    def limit_rows(self) -> list[int]:
        """The rows that hold only while the settled limits do."""
        return list(self._limit_rows.values())

    def is_ruled(self, column_count: int) -> Bools:
        """By column: False if it can be left to come out whole once the others have."""
        return np.append(~self._is_arc, np.ones(column_count - self._item_count, np.bool_))

    def pairs_of(self, values: np.ndarray) -> Ints:
        """The reduced table's pairs that a whole solution matches."""
        return np.flatnonzero(values[self.item_columns[: self._table.pair_count]] > 0.5)

    def _new_sum(self, stage: Stage) -> StageSum:
        builder = self.builder
        if stage.kind == "worst":
            ranks, level = np.unique(np.append(0, stage.costs[0].weights), return_inverse=True)
            reached, items = builder.columns(len(ranks)), np.arange(len(level) - 1)
            builder.rows(len(ranks) - 1, Term(1, reached[:-1]), Term(-1, reached[1:]), low=0)
            builder.rows(len(items), Term(1, reached[level[1:]]), Term(-1, items), low=0)
            return StageSum(Term(np.diff(ranks, prepend=0), reached), 1)
        branches = [self._term(cost) for cost in stage.branches]
        unit = max(1, int(np.gcd.reduce(np.concatenate([term.coefficient for term in branches]))))
        if len(branches) == 1:
            return StageSum(Term(branches[0].coefficient // unit, branches[0].columns), unit)
        most = max(int(np.maximum(term.coefficient // unit, 0).sum()) for term in branches)
        largest = builder.columns(1, 0, min(most, UNLIMITED - 1))
        for term in branches:
            builder.row(np.append(term.coefficient // unit, -1), np.append(term.columns, largest), high=0)
        return StageSum(Term(np.ones(1, np.int64), largest), unit)

    def _term(self, cost: Cost) -> Term:
        if isinstance(cost.nonlinear, SquaredLoads):
            return self._squares(cost.nonlinear)
        if isinstance(cost.nonlinear, Shortfalls):
            return self._slacks(cost.nonlinear)
        weights = np.concatenate([cost.weights, np.full(len(self._blockers), cost.blocking)])
        return Term(weights, np.concatenate([np.arange(len(cost.weights)), self._blockers]))

    def _squares(self, loads: SquaredLoads) -> Term:
        """A column for each seat, each dearer than the one before, so that the cheap ones fill first."""
        offsets = offsets_of(loads.most)
        seats = self.builder.columns(int(offsets[-1]), is_integer=False)
        filled = Term(1, seats, owners_of(offsets)), Term(-1, np.arange(len(loads.groups)), loads.groups)
        self.builder.rows(len(offsets) - 1, *filled, low=0, high=0)
        return Term(2 * positions_in(offsets).astype(np.int64) + 1, seats)

    def _slacks(self, cost: Shortfalls) -> Term:
        slacks = self.builder.columns(len(cost.prices), most=cost.most)
        self._is_arc[cost.rows.columns[cost.rows.columns >= 0]] = False
        self._rules.add_lower_limits(cost.rows, Term(cost.rows.step, slacks[cost.rows.part]))
        return Term(
            np.append(cost.prices, cost.constant), np.append(slacks, self.builder.columns(1, least=1))
        )
