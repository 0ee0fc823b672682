"""From a reduced problem to a formula. Past the encoder, everything here sees only item literals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from satmatch.arrays import Bools, Ints, locate
from satmatch.cnf.bounds import BoundedSum, Counting
from satmatch.cnf.formula import FALSE, TRUE, Formula
from satmatch.cnf.gates import truth_of
from satmatch.cnf.sums import LinearSum
from satmatch.deadline import Deadline
from satmatch.encoders.literals import Literals
from satmatch.encoders.objectives.nonlinear import nonlinear_terms, term_literals
from satmatch.encoders.registry import choose
from satmatch.model.constraints import Constraint, ExactSize
from satmatch.model.rows import Lowered
from satmatch.stages import Cost, Stage, size_cost
from satmatch.theory.couples.shortening import certain_items
from satmatch.theory.presolve.reduction import Reduction


@dataclass(eq=False)
class Compilation:
    reduction: Reduction
    encoding: str
    formula: Formula
    literals: Literals
    counting: Counting

    def __post_init__(self) -> None:
        self.item_literals = np.concatenate([self.literals.pairs, self.literals.options], dtype=np.int32)
        self._sums: dict[Cost, BoundedSum] = {}

    def fork(self, deadline: Deadline) -> "Compilation":
        """A copy whose formula can grow on its own."""
        return replace(self, formula=self.formula.copy(deadline))

    def literals_of(self, items: Ints) -> Ints:
        """For items of the instance; FALSE for those that presolve removed."""
        return np.append(self.item_literals, FALSE)[locate(self.reduction.items, items)]

    def decode(self, model: Bools) -> Ints:
        """The instance's pairs that a model matches."""
        return self.reduction.table.origin[truth_of(model, self.literals.pairs)]

    def sum_of(self, cost: Cost) -> BoundedSum:
        if cost not in self._sums:
            self._sums[cost] = BoundedSum(self.formula, self._terms(cost), self.counting)
        return self._sums[cost]

    def forget_sums(self) -> None:
        """Frees the sums built so far, and their costs, which hold a weight for every item."""
        self._sums.clear()

    def constrain(self, constraint: Constraint) -> None:
        instance = self.reduction.problem.instance
        self.add_rows(Lowered.of([constraint.rows(instance)]), [constraint])

    def add_rows(self, lowered: Lowered, constraints: Sequence[Constraint]) -> None:
        """The rows of these constraints."""
        rows, formula = lowered.rows.over(self.reduction.items), self.formula
        literals, offsets = term_literals(formula, rows, self.item_literals), rows.offsets.tolist()
        forbids = lowered.rows.is_count & (rows.high == 0)
        for row, ((_, coefficients, low, high), source) in enumerate(zip(rows, lowered.source, strict=True)):
            own, unit = literals[offsets[row] : offsets[row + 1]], 1
            if isinstance(constraints[source], ExactSize):
                cost, unit = size_cost(self.reduction)
                terms = self._terms(cost)
            elif forbids[row]:
                formula.add(str(constraints[source]), -own)
                continue
            else:
                terms = LinearSum.of(own, coefficients)
            total = BoundedSum(formula, terms, self.counting)
            if low is not None:
                total.require_at_least(low * unit)
            if high is not None:
                total.require_at_most(high * unit)

    def require_at_most(self, stage: Stage, limit: int) -> None:
        if stage.kind != "sum" and limit < 0:
            self.formula.add("a bound that cannot be met", FALSE)
        elif stage.kind == "worst":
            self.formula.add(
                f"no rank is worse than {limit}", -self.item_literals[stage.costs[0].weights > limit]
            )
        else:
            for cost in stage.costs:
                self.sum_of(cost).require_at_most(limit)
            if stage.kind == "absolute":
                self.sum_of(stage.costs[0]).require_at_least(-limit)
            elif stage.kind == "larger" and self.literals.shorter_sum is not None:
                # Implied, but most rotations cancel in this sum, and two adders cannot see that.
                self.sum_of(stage.both).require_at_most(2 * limit)

    def assume_at_most(self, stage: Stage, limit: int) -> int:
        """A new literal that implies the bound."""
        guard = self.formula.variable("implies a bound on the objective")
        with self.formula.only_if(guard):
            self.require_at_most(stage, limit)
        return guard

    def _terms(self, cost: Cost) -> LinearSum:
        """Groups the weights by agent, since an agent with one place pays at most one of its own."""
        if cost.nonlinear is not None:
            return nonlinear_terms(self.formula, cost.nonlinear, self.item_literals)
        if self.literals.shorter_sum is not None and not cost.blocking:
            return self.literals.shorter_sum(cost.weights)
        table, problem, blockers = self.reduction.table, self.reduction.problem, self.literals.blockers
        items = self.item_literals
        if (
            problem.instance.couples is not None
            and problem.demands_stability
            and self.counting.folds_certain_items
        ):
            # Most of a large market is certain, and the solver would need a core for each such pair.
            items = np.where(certain_items(problem.instance, table), TRUE, items)
        pairs, options = np.split(items, [table.pair_count])
        one, other = table.partner[table.second], table.partner[table.first]
        left, right = cost.left[: len(pairs)], cost.right[: len(pairs)]
        one_is_small, other_is_small = table.capacity[one] <= 1, table.capacity[other] <= 1
        to_other = np.where(other_is_small, right + left * ~one_is_small, 0)
        fresh = table.agent_count + np.arange(len(pairs) + len(blockers))
        couples = -1 - self.reduction.problem.instance.options.couple
        return LinearSum(
            np.concatenate([pairs, pairs, options, blockers]),
            np.concatenate(
                [
                    left + right - to_other,
                    to_other,
                    cost.weights[len(pairs) :],
                    np.full(len(blockers), cost.blocking),
                ]
            ),
            np.concatenate(
                [np.where(one_is_small, one, fresh[: len(pairs)]), other, couples, fresh[len(pairs) :]]
            ),
        )


def compile_stability(
    reduction: Reduction, encoding: str, counting: Counting, max_clauses: int
) -> Compilation:
    """The formula whose models are the stable matchings, without the side constraints."""
    encoder = choose(reduction, encoding, max_clauses)
    formula = Formula(max_clauses, reduction.deadline)
    return Compilation(reduction, encoder.name, formula, encoder.build(formula, reduction), counting)


def compile_problem(reduction: Reduction, encoding: str, counting: Counting, max_clauses: int) -> Compilation:
    compilation = compile_stability(reduction, encoding, counting, max_clauses)
    if reduction.problem.constraints:
        compilation.add_rows(reduction.problem.lowered, reduction.problem.constraints)
    return compilation
