"""The general model on HiGHS's MIP solver."""

import math
from itertools import accumulate, chain

import highspy
import numpy as np

from experiments.bench.peers import lexicographic
from experiments.bench.peers.lexicographic import Outcome
from satmatch.processes import core_count

_TOLERANCE = 1e-4


def optimise(task, seconds, is_weighted=False):
    return lexicographic.optimise(task, seconds, Highs, is_weighted)


class Highs:
    LARGEST_WEIGHT = 10**6  # beyond which its tolerances could hide a difference of 1

    def __init__(self, matchings, is_flow):
        """If the rest `is_flow` once the cutoffs are fixed, only they need be whole, which is faster."""
        self._highs, programme = highspy.Highs(), matchings.programme
        options = {
            "output_flag": False,
            "mip_rel_gap": 0.0,
            "mip_abs_gap": 0.999,  # the optimum is a whole number
            "parallel": "on",
            "threads": core_count(),
        }
        for option, value in options.items():
            self._highs.setOptionValue(option, value)
        self._columns = np.arange(len(programme.high), dtype=np.int32)
        self._highs.addVars(len(self._columns), np.zeros(len(self._columns)), np.array(programme.high, float))
        self._add_rows(programme.rows)
        self._whole = (
            np.array(matchings.cutoffs, np.int32) if is_flow and matchings.cutoffs else self._columns
        )
        self._highs.changeColsIntegrality(len(self._whole), self._whole, np.ones(len(self._whole), np.uint8))

    def fix(self, terms, value):
        self._add_rows([(terms, value, value)])

    def minimise(self, terms, start, seconds):
        highs, costs = self._highs, np.zeros(len(self._columns))
        costs[list(terms)] = list(terms.values())
        highs.changeColsCost(len(costs), self._columns, costs)
        highs.setOptionValue("time_limit", float(seconds))
        if start is not None:
            highs.setSolution(len(start), self._columns, np.array(start, float))
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        bound = math.ceil(info.mip_dual_bound - 0.5) if math.isfinite(info.mip_dual_bound) else None
        if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return Outcome(status == highspy.HighsModelStatus.kInfeasible and start is None, None, bound)
        values = np.array(highs.getSolution().col_value)
        if np.abs(values - values.round()).max() > _TOLERANCE:
            values = self._whole_flow(values)
        return Outcome(status == highspy.HighsModelStatus.kOptimal, list(map(round, values.tolist())), bound)

    def _whole_flow(self, values):
        """With the same cutoffs. It costs no more, since a flow's vertices are whole."""
        model, flow = self._highs.getLp(), highspy.Highs()
        model.integrality_ = []
        flow.setOptionValue("output_flag", False)
        flow.passModel(model)
        cutoffs = values[self._whole].round()
        flow.changeColsBounds(len(cutoffs), self._whole, cutoffs, cutoffs)
        flow.run()
        return np.array(flow.getSolution().col_value)

    def _add_rows(self, rows):
        sums, low, high = zip(*rows, strict=True)
        starts = np.array([0, *accumulate(map(len, sums))], np.int32)
        columns = np.fromiter(chain.from_iterable(sums), np.int32)
        weights = np.fromiter(chain.from_iterable(terms.values() for terms in sums), float)
        low, high = np.array(low, float), np.array(high, float)
        self._highs.addRows(len(sums), low, high, len(columns), starts[:-1], columns, weights)
