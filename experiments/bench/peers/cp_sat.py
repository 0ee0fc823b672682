"""The general model on CP-SAT."""

import math

from ortools.sat.python import cp_model

from experiments.bench.peers import lexicographic
from experiments.bench.peers.lexicographic import Outcome

WORKERS = 8  # CP-SAT's portfolio needs this many even on fewer cores
_LARGEST_EXACT_FLOAT = 2**53


def optimise(task, seconds, is_weighted=False):
    return lexicographic.optimise(task, seconds, CpSat, is_weighted)


def optimise_on_one_worker(task, seconds):
    """Which is often the faster on a small market."""
    return lexicographic.optimise(task, seconds, _OneWorker, is_weighted=False)


class CpSat:
    LARGEST_WEIGHT = 10**12  # so that a sum over a million columns fits in 64 bits
    workers = WORKERS

    def __init__(self, matchings, is_flow):
        self._model = model = cp_model.CpModel()
        self._columns = [model.new_int_var(0, high, "") for high in matchings.programme.high]
        self._add_rows(matchings.programme.rows)

    def fix(self, terms, value):
        self._add_rows([(terms, value, value)])

    def minimise(self, terms, start, seconds):
        model, solver = self._model, cp_model.CpSolver()
        model.minimize(
            cp_model.LinearExpr.weighted_sum([self._columns[at] for at in terms], list(terms.values()))
        )
        model.clear_hints()
        if start is not None:
            model.proto.solution_hint.vars.extend(range(len(start)))
            model.proto.solution_hint.values.extend(start)
        solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, self.workers
        solver.parameters.absolute_gap_limit = 0  # the gap is a float, which large costs would round to 0
        status = solver.solve(model)
        if status == cp_model.MODEL_INVALID:
            raise ValueError(model.validate())
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Outcome(status == cp_model.INFEASIBLE)
        bound = solver.best_objective_bound
        exact_bound = math.floor(bound) if abs(bound) < _LARGEST_EXACT_FLOAT else None
        return Outcome(status == cp_model.OPTIMAL, list(solver.response_proto.solution), exact_bound)

    def _add_rows(self, rows):
        """Straight into the model's message, which is faster than through expressions."""
        constraints = self._model.proto.constraints
        for terms, low, high in rows:
            row = constraints.add().linear
            row.vars.extend(list(terms))
            row.coeffs.extend(list(terms.values()))
            row.domain.extend([max(low, cp_model.INT_MIN), min(high, cp_model.INT_MAX)])


class _OneWorker(CpSat):
    workers = 1
