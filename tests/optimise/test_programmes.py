"""The integer programmes have the stable matchings as their solutions, and no others."""

import highspy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from satmatch.deadline import NEVER
from satmatch.model.problem import pose
from satmatch.optimise.flows.suitability import has_disjunctive_model
from satmatch.optimise.linear.disjunctive import states_of
from satmatch.optimise.linear.first_order import Pdhg
from satmatch.optimise.linear.model import LinearModel
from satmatch.optimise.linear.programme import (
    ProgrammeBuilder,
    Term,
    as_floats,
    lagrangian_bound,
    scale_for,
    sparse_matrix,
)
from satmatch.optimise.settings import Settings
from satmatch.optimise.state import SharedState
from tests.brute_force import BruteForce, instance_of
from tests.markets import KINDS

WEAK_TWO_SIDED = ["marriage-ties", "many-to-many-ties", "lower-quotas", "closing", "closing-ties"]


def state_of(market, options, presolve):
    # An explicit encoding keeps the whole lists, where theory would keep only the pairs of some rotation.
    return SharedState(pose(instance_of(market), **options), Settings(encoding="order", presolve=presolve))


def admitted(state, programme, matchings):
    """Those of the matchings that some solution has as its pairs."""
    highs, matrix, count = highspy.Highs(), sparse_matrix(programme), len(programme.costs)
    highs.silent()
    highs.addVars(count, programme.least.astype(float), programme.most.astype(float))
    limits = as_floats(programme.matrix.low), as_floats(programme.matrix.high)
    rows = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    assert highs.addRows(matrix.shape[0], *limits, *rows) != highspy.HighsStatus.kError
    highs.changeColsIntegrality(
        count, np.arange(count, dtype=np.int32), programme.is_integer.astype(np.uint8)
    )
    table, found = state.reduction.table, set()
    columns = np.arange(table.pair_count, dtype=np.int32)
    for matching in matchings:
        values = np.isin(table.origin, state.problem.instance.find_pairs(list(matching))).astype(float)
        if values.sum() == len(matching) and np.all(
            (programme.least[columns] <= values) & (values <= programme.most[columns])
        ):
            highs.changeColsBounds(len(columns), columns, values, values)
            highs.run()
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                found.add(matching)
    return found


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data(), presolve=st.booleans())
def test_the_compact_programme_has_exactly_the_stable_matchings(kind, data, presolve):
    market, options = data.draw(KINDS[kind])
    truth, state = BruteForce(market, **options), state_of(market, options, presolve)
    table = state.reduction.table
    if table.two_sided and table.pair_count and state.models.domain is None:
        assert not truth.stable()
    elif table.pair_count:
        programme = state.models.linear.programme(state.stage, [])
        assert admitted(state, programme, truth.matchings()) == set(truth.stable())


@pytest.mark.parametrize("kind", WEAK_TWO_SIDED)
@given(data=st.data(), most_cutoffs=st.sampled_from([1, 2, 9, 9]))
def test_the_disjunctive_programme_is_exact_with_a_state_for_each_cutoff(kind, data, most_cutoffs):
    market, options = data.draw(KINDS[kind])
    market = {key: value for key, value in market.items() if key != "left_capacities"}
    truth, state = BruteForce(market, **options), state_of(market, options, False)
    if state.reduction.table.pair_count and state.models.domain is not None:
        assert has_disjunctive_model(state)
        states = states_of(state.models.domain, most_cutoffs)
        found = admitted(
            state,
            LinearModel(state.reduction, state.models.domain, states).programme(state.stage, []),
            truth.matchings(),
        )
        is_exact = (states.low == states.high).all()
        assert found == set(truth.stable()) if is_exact else found >= set(truth.stable())


def test_the_first_order_method_converges_and_is_valid_on_the_way():
    builder = ProgrammeBuilder()
    x = builder.columns(5)
    builder.rows(5, Term(1, x), Term(1, np.roll(x, 1)), low=1)  # a vertex cover of a 5-cycle: 2.5
    programme = builder.minimising(Term(10, x))
    solver, scale, bounds = Pdhg(programme), scale_for(programme.costs), []
    for _ in range(30):
        solver.run(7, NEVER)
        bounds.append(
            lagrangian_bound(programme.matrix, programme.costs, 0, 1, solver.duals, scale).value / scale
        )
    assert max(bounds) <= 25 and bounds[-1] > 24.9
    assert solver.values == pytest.approx([0.5] * 5, abs=0.01)
