"""The stages of each objective, and its bound from theirs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from satmatch.arrays import locate
from satmatch.errors import InputError
from satmatch.model.items import ItemRanks, item_ranks
from satmatch.model.objectives import Objective, Value
from satmatch.model.previous import Previous
from satmatch.model.rows import Lowered, Rows
from satmatch.stages.nonlinear import Shortfalls, SquaredLoads
from satmatch.stages.stage import Cost, Stage
from satmatch.theory.presolve.reduction import Reduction

_MAX_TOTAL = 2**60


def stages_of(objective: Objective, reduction: Reduction) -> Iterator[Stage]:
    ranks = item_ranks(reduction.problem.instance, reduction.items)
    left, right, none = ranks.left * ranks.left_count, ranks.right, np.zeros_like(ranks.right)
    if objective.weights is not None:
        weights = np.concatenate(
            [objective.weights[reduction.table.origin], none[reduction.table.pair_count :]]
        )
        unit = -1 if objective.maximised else 1
        yield Stage("absolute" if objective.absolute else "sum", (Cost(unit * weights, none),), unit)
    elif objective.wishes is not None:
        yield Stage("misses", (Cost(none, none, nonlinear=_missed_wishes(objective, reduction)),))
    elif objective.previous is not None:
        yield _changes_stage(objective.previous, reduction)
    elif objective.name == "even-load":
        yield Stage("squares", (Cost(none, none, nonlinear=_loads(reduction)),))
    elif objective.name == "even-share":
        yield _shares_stage(reduction)
    elif objective.is_profile:
        yield from _profile_stages(_profiled_ranks(objective, reduction), objective.is_generous)
    elif objective.name in ("max-size", "min-size"):
        cost, unit = size_cost(reduction)
        yield (
            Stage("sum", (cost,), unit)
            if objective.name == "min-size"
            else Stage("sum", (cost.negated(),), -unit)
        )
    else:
        yield {
            "egalitarian": Stage("sum", (Cost(left, right),)),
            "left-optimal": Stage("sum", (Cost(left, none),)),
            "right-optimal": Stage("sum", (Cost(none, right),)),
            "sex-equal": Stage("absolute", (Cost(left, -right),)),
            "balanced": Stage("larger", (Cost(left, none), Cost(none, right))),
            "min-regret": Stage(
                "worst", (Cost(np.maximum(ranks.left * (ranks.left_count > 0), right), none),)
            ),
            "min-blocking-pairs": Stage("sum", (Cost(none, none, blocking=1),)),
        }[objective.name]


def size_cost(reduction: Reduction) -> tuple[Cost, int]:
    """The number of pairs, times a unit: roommates are counted by head, which gives better cores."""
    is_pair = (np.arange(len(reduction.items)) < reduction.table.pair_count).astype(np.int64)
    return (Cost(is_pair, 0 * is_pair), 1) if reduction.table.two_sided else (Cost(is_pair, is_pair), 2)


def bound_from(objective: Objective, reduction: Reduction, proved: list[tuple[int, int, int]]) -> Value:
    """The objective's bound, from the (rank, unit, lower bound) of its first stages."""
    if objective.previous is not None:
        ((_, _, lower),) = proved
        return _changes_stage(objective.previous, reduction).reported(lower)
    counts = {rank: Stage("sum", (), unit).reported(lower) for rank, unit, lower in proved}
    if not objective.is_profile:
        return objective.unscaled(counts[0])
    ranks = _profiled_ranks(objective, reduction)
    profile = np.bincount(np.concatenate([ranks.left.repeat(ranks.left_count), ranks.right]), minlength=1)
    if objective.is_generous:
        profile[:] = 0
    profile[list(counts)] = list(counts.values())
    return tuple(np.trim_zeros(profile[1:], "b").tolist())


def _loads(reduction: Reduction) -> SquaredLoads:
    table, staff = reduction.table, reduction.problem.instance.lecturers
    if staff is not None:
        return SquaredLoads(staff.of_pairs(table), staff.capacity)
    return SquaredLoads(table.partner[table.first] - table.left_count, table.capacity[table.left_count :])


def _shares_stage(reduction: Reduction) -> Stage:
    table, (size, _) = reduction.table, size_cost(reduction)
    takes = table.capacity[: table.left_count]
    if (takes <= 1).all():
        return Stage("sum", (size,))
    return Stage(
        "shares", (Cost(size.right, size.right, nonlinear=SquaredLoads(table.owner[table.first], takes)),)
    )


def _missed_wishes(objective: Objective, reduction: Reduction) -> Shortfalls:
    wishes, instance = objective.wishes or (), reduction.problem.instance
    rows, source = Lowered.of(wish.wish_rows(instance) for wish in wishes)
    prices = np.zeros(rows.part.max(initial=-1) + 1, np.int64)
    prices[rows.part] = np.array([int(wish.exact_weight() * objective.scale) for wish in wishes], np.int64)[
        source
    ]
    every = Shortfalls(
        rows.over(reduction.items).as_lower_limits(), prices, reduction.table, len(reduction.items)
    )
    if every.most.astype(float) @ prices >= _MAX_TOTAL:
        raise InputError("the wishes' weights are too large: scale them down, or use fewer decimals")
    can_cost = np.flatnonzero((every.most_by_row > 0) & (prices[every.rows.part] > 0))
    rows = every.rows.taken(can_cost)
    parts, renumbered = np.unique(rows.part, return_inverse=True)
    return replace(every, rows=replace(rows, part=renumbered), prices=prices[parts])


def _changes_stage(previous: Previous, reduction: Reduction) -> Stage:
    """Where those who can stay as they were have one place each, this is minus the pairs that they keep."""
    table, counted = reduction.table, len(previous.people)
    pair = locate(table.origin, previous.pair)
    had = np.bincount(previous.person, minlength=table.agent_count)
    can_stay = (had > 0) & (had <= table.capacity)
    can_stay[previous.person[pair < 0]] = False
    keepable = pair[can_stay[previous.person]]
    none = np.zeros(len(reduction.items), np.int64)
    if (table.capacity[can_stay] == 1).all():
        left, right = none.copy(), none.copy()
        is_first = table.owner[table.first[keepable]] == previous.person[can_stay[previous.person]]
        left[keepable[is_first]] = right[keepable[~is_first]] = -1  # only roommates are ever second
        return Stage("sum", (Cost(left, right),), offset=counted)
    people = np.flatnonzero(can_stay)
    pairs = table.pair[table.entries_of(people)]
    # A row for each of their pairs: it is matched if it was held, and otherwise it is not.
    was_held, person = np.isin(pairs, keepable), np.arange(len(people)).repeat(table.lengths[people])
    rows = Rows.of_terms(person, [(np.arange(len(pairs)), pairs, 2 * was_held - 1)], low=was_held)
    changes = Shortfalls(rows, np.ones(len(people), np.int64), table, len(none), counted - len(people))
    return Stage("misses", (Cost(none, none, nonlinear=changes),))


def _profiled_ranks(objective: Objective, reduction: Reduction) -> ItemRanks:
    ranks = item_ranks(reduction.problem.instance, reduction.items)
    return ranks if objective.counts_places else ranks._replace(right=0 * ranks.right)


def _profile_stages(ranks: ItemRanks, generous: bool) -> Iterator[Stage]:
    """Rank-maximal wants most partners of rank 1, then 2...; generous fewest of the worst rank, and so on."""
    present = [rank for rank in np.union1d(ranks.left, ranks.right).tolist() if rank]
    unit = 1 if generous else -1
    for rank in reversed(present) if generous else present:
        cost = Cost(unit * (ranks.left == rank) * ranks.left_count, unit * (ranks.right == rank))
        yield Stage("sum", (cost,), unit, rank)
