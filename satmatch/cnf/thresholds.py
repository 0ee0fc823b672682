"""Literals that say whether sums reach thresholds, for many sums at once. Each is defined both ways."""

import numpy as np

from satmatch.arrays import Ints, offsets_of, owners_of, sum_by
from satmatch.cnf import adder
from satmatch.cnf.counters import MAX_COUNTER_WIDTH, RunningCounts
from satmatch.cnf.formula import FALSE, TRUE, Formula

_NAME = "a row reaches this total"


def reach_thresholds(
    formula: Formula, literals: Ints, weights: Ints, offsets: Ints, run: Ints, thresholds: Ints
) -> Ints:
    """For each i: whether the weights of the true literals of run[i] add up to thresholds[i] or more.

    Plain counts up to a small number take a sequential counter, and other sums an adder.
    """
    count, owner, lengths = len(offsets) - 1, owners_of(offsets), np.diff(offsets)
    literals = np.where(weights < 0, -literals, literals)
    thresholds = thresholds - sum_by(owner, np.minimum(weights, 0), count)[run]
    weights = np.abs(weights)
    totals = sum_by(owner, weights, count)
    answers = np.where(thresholds <= 0, TRUE, FALSE).astype(np.int32)
    is_open = (thresholds > 0) & (thresholds <= totals[run])
    alone = is_open & (lengths[run] == 1)
    answers[alone] = literals[offsets[run[alone]]]
    asked = np.flatnonzero(is_open & ~alone)

    # "t or more are true" is also "not n - t + 1 or more are false", which may take a narrower counter.
    opposite = totals[run] - thresholds + 1
    widths = np.zeros((2, count), np.int64)
    for width, each in zip(widths, (thresholds, opposite), strict=True):
        np.maximum.at(width, run[asked], each[asked])
    sign, target = np.where(widths[1] < widths[0], -1, 1), widths.min(axis=0)
    is_counted = (totals == lengths) & (target > 0) & (target <= MAX_COUNTER_WIDTH)
    if len(counted := asked[is_counted[run[asked]]]):
        own, ends = run[counted], offsets_of(lengths * is_counted)
        short = target[own] - np.where(sign[own] < 0, opposite[counted], thresholds[counted])
        inputs = (literals * sign[owner])[is_counted[owner]]
        counts = RunningCounts(formula, _NAME, inputs, ends, target, False, int(short.max()))
        answers[counted] = sign[own] * counts.reached(own, ends[own + 1], short)
    if len(added := asked[~is_counted[run[asked]]]):
        terms = np.flatnonzero(((target > 0) & ~is_counted)[owner])
        place, term = np.nonzero((weights[terms] >> np.arange(int(weights.max()).bit_length())[:, None]) & 1)
        bits = adder.add_up(formula, literals[terms[term]], place, owner[terms[term]], count)[run[added]]
        answers[added] = reached = formula.variables(_NAME, len(added))
        adder.require_at_least(formula, _NAME, bits, thresholds[added], -reached)
        adder.require_at_most(formula, _NAME, bits, thresholds[added] - 1, reached)
    return answers
