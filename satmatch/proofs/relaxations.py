"""Linear systems that every wanted matching satisfies, so that their bounds hold for the matchings.

- `flow`: capacities and side constraints alone. With two sides, its duals are a flow's node potentials.
- `cut`: the closed sets of the rotation poset. Its duals are the flow that proves a minimum cut.
- `stability`: the flow, an inequality for each pair that must not block, and what cutoff propagation fixes.

The numbering of the equations is part of the certificate's format.
"""

from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from satmatch.arrays import Ints, locate
from satmatch.deadline import Deadline
from satmatch.model import features
from satmatch.model.rows import Rows
from satmatch.proofs.claims import Case, Claim, Limit
from satmatch.proofs.duals import ONE, Duals, LinearSystem, Terms, Tree
from satmatch.stages import Cost
from satmatch.stages.nonlinear import Shortfalls, SquaredLoads
from satmatch.theory.cutoffs.domain import domain_of

CUT, FLOW, STABILITY = "cut", "flow", "stability"

_FLOW_ACCEPTS = features.CORE
_CUTOFFS_ACCEPT = features.TWO_SIDED_CORE
_STABILITY_ROWS_ACCEPT = features.ORDINARY | {features.CLOSING}


def relaxations_for(case: Case) -> list[str]:
    """The kinds that hold for this problem, in the order in which to try them."""
    if case.reduction.has_rotations and case.settings.encoding in ("auto", "rotation"):
        return [CUT]
    kinds = [FLOW] if case.reduction.features <= _FLOW_ACCEPTS else []
    return [*kinds, STABILITY] if kinds and (_has_stability_rows(case) or propagates_cutoffs(case)) else kinds


def propagates_cutoffs(case: Case) -> bool:
    reduction = case.reduction
    return case.settings.presolve and reduction.features <= _CUTOFFS_ACCEPT and reduction.table.pair_count > 0


def _has_stability_rows(case: Case) -> bool:
    return case.reduction.features <= _STABILITY_ROWS_ACCEPT


class Inequality(NamedTuple):
    """A claim in linear form: every solution costs more than the limit. With no cost, there is none."""

    system: LinearSystem
    cost: Terms
    limit: int

    def follows_from(self, tree: Tree, deadline: Deadline) -> bool:
        return self.system.exceeds_throughout(self.cost, self.limit, tree, deadline)


class ClaimRelaxation:
    """One kind of system. It takes the claims in order, and may skip any."""

    def __init__(self, case: Case, kind: str) -> None:
        self._reduction, self._deadline = case.reduction, case.settings.deadline
        self._system = LinearSystem()
        self._limits_kept = 0
        self._runs: dict[int, int] = {}  # by place that may close: the variable that says it does not
        self.decisions: list[int] = []  # the variables to split first
        self._items = self._items_by_rotations() if kind == CUT else self._items_within_capacities()
        for terms, low, high in self._rows(self._system, case.reduction.rows):
            self._system.require(terms, low, high)
        if kind == STABILITY and propagates_cutoffs(case):
            self._add_propagated_cutoffs()
        if kind == STABILITY and _has_stability_rows(case):
            self._add_stability()

    def inequality(self, claim: Claim) -> Inequality:
        for limit in claim.kept[self._limits_kept :]:
            self._deadline.check()
            self._require(self._system, limit)
        self._limits_kept = len(claim.kept)
        system, better = self._system.copy(), claim.better
        if better is not None and better.stage.is_one_sum:
            return Inequality(system, self._cost(system, better.stage.costs[0]), better.value)
        if better is not None:
            self._require(system, better)
        return Inequality(system, [], 0)

    def settle(self, claim: Claim, inequality: Inequality, tree: Tree) -> None:
        """Keeps the claim's stage at its best from now on, by its duals if they needed no split."""
        if claim.best is not None and claim.best.stage.is_one_sum and isinstance(tree[0], Duals):
            self._system, self._limits_kept = inequality.system, claim.number
            self._system.keep_within(inequality.cost, claim.best.value, tree[0])

    def _items_by_rotations(self) -> list[Terms]:
        """A pair is matched once the rotation that produces it is eliminated, and until its own is."""
        rotations, system = self._reduction.rotations, self._system
        eliminated = [system.variable() for _ in range(rotations.count)]
        for before, after in zip(rotations.before.tolist(), rotations.after.tolist(), strict=True):
            system.require([(eliminated[before], 1), (eliminated[after], -1)], low=0)
        items: list[Terms] = [[] for _ in rotations.initial]
        for pair in np.flatnonzero(rotations.stable).tolist():
            arrives, leaves = rotations.produced_by[pair], rotations.eliminated_by[pair]
            items[pair].append((ONE if rotations.initial[pair] else eliminated[arrives], 1))
            if leaves >= 0:
                items[pair].append((eliminated[leaves], -1))
        return items

    def _items_within_capacities(self) -> list[Terms]:
        table, instance, system = self._reduction.table, self._reduction.problem.instance, self._system
        self._items = [[(system.variable(), 1)] for _ in self._reduction.items]
        hosted = [table.pair[start:stop] for start, stop in pairwise(table.offsets.tolist())]
        capacities = table.capacity.tolist()
        if (staff := instance.lecturers) is not None:
            hosted += _members(staff.of_pairs(table), len(staff.capacity))
            capacities += staff.capacity.tolist()
        self._loads = [
            system.require(self._sum(pairs), high=seats)
            for pairs, seats in zip(hosted, capacities, strict=True)
        ]
        if instance.couples is not None:
            self._add_couples()
        if self._reduction.problem.allow_closing:
            self._add_closing()
        return self._items

    def _add_closing(self) -> None:
        """A place is empty, or runs with its lower quota at least."""
        system, lower = self._system, self._reduction.problem.instance.lower
        for place in np.flatnonzero(lower > 1).tolist():
            load, runs = self._loads[place], self._runs.setdefault(place, system.variable())
            system.require([(load, 1), (runs, -int(lower[place]))], low=0)
            system.require([(load, 1), (runs, -system.high[load])], high=0)
            self.decisions.append(runs)

    def _add_couples(self) -> None:
        """A member's pair is matched exactly when the couple takes an option that has it."""
        table, options = self._reduction.table, self._reduction.problem.instance.options
        balance: dict[int, Terms] = {}
        for option, pairs in enumerate(options.pairs.tolist()):
            for pair in pairs:
                if pair >= 0:
                    balance.setdefault(pair, []).extend(self._items[table.pair_count + option])
        for pair, terms in balance.items():
            position = locate(table.origin, np.array([pair]))
            self._system.require(terms + self._sum(position[position >= 0], -1), 0, 0)

    def _add_propagated_cutoffs(self) -> None:
        system, domain = self._system, domain_of(self._reduction)
        if domain is None:
            system.require([], low=1)
            return
        for pair in range(self._reduction.table.pair_count):
            ((matched, _),) = self._items[pair]
            system.low[matched], system.high[matched] = int(domain.forced[pair]), int(domain.allowed[pair])
        for load, least in zip(self._loads, domain.least_loads().tolist(), strict=True):
            system.low[load] = least

    def _add_stability(self) -> None:
        """A pair is matched, or its place is closed, or one of its agents is full of others as good."""
        table, system = self._reduction.table, self._system
        seats = np.minimum(table.capacity, table.lengths)[table.owner].tolist()  # fewer only weakens it
        as_good, full = self._add_cutoffs(seats)
        for pair, (one, other) in enumerate(zip(table.first.tolist(), table.second.tolist(), strict=True)):
            self._deadline.check()
            a, b, runs = seats[one], seats[other], self._runs.get(int(table.owner[other]), ONE)
            # matched + (one's others) / a + (the other's others) / b >= runs, times a * b
            shares = [(as_good[one], b), (as_good[other], a), *self._sum([pair], a * b - a - b)]
            system.require([*shares, (runs, -a * b)], low=0)
            if max(a, b) > 1:  # an agent with one seat is full if the pair is matched
                matched = self._sum([pair]) if min(a, b) > 1 else []
                system.require([(full[one], 1), (full[other], 1), *matched, (runs, -1)], low=0)
        for place, runs in self._runs.items():
            # While it is closed, fewer than its lower quota would rather be there.
            entries = table.mirror[table.offsets[place] : table.offsets[place + 1]].tolist()
            needed = len(entries) - int(self._reduction.problem.instance.lower[place]) + 1
            if needed > 0:
                system.require([*((full[entry], 1) for entry in entries), (runs, needed)], low=needed)

    def _add_cutoffs(self, seats: list[int]) -> tuple[list[int], list[int]]:
        """Two variables by entry: how many partners as good its owner has, and whether those fill it."""
        table, system = self._reduction.table, self._system
        as_good: list[int] = []
        full: list[int] = []
        for start in np.flatnonzero(table.opens_group).tolist():
            self._deadline.check()
            tied = table.pair[start : table.group_end[start]].tolist()
            has_better = start > table.offsets[table.owner[start]]
            better = [(as_good[-1], 1)] if has_better else []
            count = system.require(better + self._sum(tied), high=seats[start])
            is_full = count if seats[start] == 1 else system.variable()
            if seats[start] > 1:
                self.decisions.append(is_full)
                system.require([(count, 1), (is_full, -seats[start])], low=0)
            if seats[start] > 1 and has_better:  # once full, it stays so and takes nobody worse
                system.require([(is_full, 1), (full[-1], -1)], low=0)
                for pair in tied:
                    system.require([(full[-1], 1), *self._sum([pair])], high=1)
            as_good += [count] * len(tied)
            full += [is_full] * len(tied)
        return as_good, full

    def _require(self, system: LinearSystem, limit: Limit) -> None:
        stage, value = limit
        if stage.kind != "sum" and value < 0:
            system.require([], low=1)
        elif stage.kind == "worst":
            system.require(self._sum(np.flatnonzero(stage.costs[0].weights > value)), high=0)
        else:
            for cost in stage.branches:
                system.require(self._cost(system, cost), high=value)

    def _cost(self, system: LinearSystem, cost: Cost) -> Terms:
        """Terms that a matching can keep to its cost or less. Blocking pairs are counted as none."""
        if isinstance(cost.nonlinear, SquaredLoads):
            return self._squared_loads(system, cost.nonlinear)
        if isinstance(cost.nonlinear, Shortfalls):
            return self._slacks(system, cost.nonlinear)
        items = np.flatnonzero(cost.weights)
        merged: dict[int, int] = {}
        for item, weight in zip(items.tolist(), cost.weights[items].tolist(), strict=True):
            for variable, sign in self._items[item]:
                merged[variable] = merged.get(variable, 0) + sign * weight
        return list(merged.items())

    def _squared_loads(self, system: LinearSystem, loads: SquaredLoads) -> Terms:
        """The first n odd numbers add up to n squared."""
        cost: Terms = []
        for pairs, capacity in zip(_members(loads.groups, len(loads.capacity)), loads.capacity, strict=True):
            seats = [system.variable() for _ in range(min(capacity, len(pairs)))]
            system.require(self._sum(pairs) + [(seat, -1) for seat in seats], 0, 0)
            cost += [(seat, 2 * taken + 1) for taken, seat in enumerate(seats)]
        return cost

    def _slacks(self, system: LinearSystem, cost: Shortfalls) -> Terms:
        slacks, rows = list[int](), self._rows(system, cost.rows)
        row_counts, steps = (
            np.bincount(cost.rows.part, minlength=len(cost.prices)),
            iter(cost.rows.step.tolist()),
        )
        for most, row_count in zip(cost.most.tolist(), row_counts.tolist(), strict=True):
            slacks.append(system.variable(0, most))
            for terms, low, _ in islice(rows, row_count):
                system.require([(slacks[-1], next(steps)), *terms], low)
        return [(ONE, int(cost.constant)), *zip(slacks, cost.prices.tolist(), strict=True)]

    def _rows(self, system: LinearSystem, rows: Rows) -> Iterator[tuple[Terms, int | None, int | None]]:
        """Each row's terms and limits. The system first gains a variable for each union."""
        unions: list[Terms] = []
        for start, stop in pairwise(rows.unions.offsets.tolist()):
            union, items = system.variable(), rows.unions.items[start:stop]
            for item in items:
                system.require([(union, 1), *self._sum([item], -1)], low=0)
            system.require([(union, -1), *self._sum(items)], low=0)
            unions.append([(union, 1)])
        meaning = self._items + unions[::-1]
        for columns, coefficients, low, high in rows:
            weighted = zip(columns.tolist(), coefficients.tolist(), strict=True)
            yield (
                [(x, sign * weight) for column, weight in weighted for x, sign in meaning[column]],
                low,
                high,
            )

    def _sum(self, items: Iterable[int] | Ints, weight: int = 1) -> Terms:
        return [(variable, sign * weight) for item in items for variable, sign in self._items[item]]


def _members(groups: Ints, count: int) -> list[Ints]:
    """The positions that hold 0, those that hold 1, and so on."""
    ends = np.cumsum(np.bincount(groups, minlength=count))
    return np.split(np.argsort(groups, kind="stable"), ends)[:count]
