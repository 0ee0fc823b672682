"""Breaking ties so that deferred acceptance comes to obey the side constraints."""

from collections.abc import Iterator

import numpy as np

from satmatch.arrays import Bools, Ints
from satmatch.model.constraints import ExactSize
from satmatch.theory.deferred_acceptance import left_optimal
from satmatch.theory.presolve.reduction import Reduction
from satmatch.theory.ties.envy_free_walk import EnvyFreeWalk
from satmatch.theory.ties.tie_breaking import favouring

_FADING = 0.98  # of a pair's pull, each round
_WALK_STEPS = 100


def steered_matchings(reduction: Reduction) -> Iterator[tuple[int, Ints]]:
    """Weakly stable matchings of the reduced table, without end, each with its distance from the rows.

    Pairs that a broken row wants are pulled forward in their ties, and those it does not are pushed back.
    """
    table, random, rows = reduction.table, np.random.default_rng(0), reduction.rows
    is_pair, is_size = rows.columns >= 0, reduction.problem.rows_from(ExactSize)
    pair, row_of, sign = rows.columns[is_pair], rows.owner[is_pair], np.sign(rows.coefficients[is_pair])
    pull, pairs = np.zeros(table.pair_count), left_optimal(table, reduction.deadline)
    while True:
        matched: Bools = np.zeros(table.pair_count, np.bool_)
        matched[pairs] = True
        lacking = rows.lacking(matched)
        yield int(np.abs(lacking).sum()), pairs
        wish = np.zeros(table.pair_count)
        np.add.at(wish, pair, sign * np.sign(lacking * ~is_size)[row_of] * random.random(len(pair)))
        # A place that someone is wanted at must be made less sought after by the others.
        sought = np.bincount(table.partner[: table.pair_count], (wish > 0) & ~matched, table.agent_count) > 0
        rivals = matched & (wish == 0) & sought[table.partner[: table.pair_count]]
        pull = _FADING * pull + wish - rivals * random.random(len(pull))
        short = int(lacking[is_size].sum())
        if short > 0 and (table.capacity[: table.left_count] <= 1).all():
            pairs = _grown(EnvyFreeWalk(table, pairs), len(pairs) + short, table.left_count)
        elif short < 0:
            pairs = pairs[random.random(len(pairs)) > 0.2]
        pairs = favouring(table, pairs, random, pull).left_optimal(reduction.deadline)


def _grown(walk: EnvyFreeWalk, size: int, patience: int) -> Ints:
    for _ in range(min(patience, 200)):
        if walk.size < size:
            walk.run(_WALK_STEPS, size)
    return walk.pairs()
