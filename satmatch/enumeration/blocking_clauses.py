"""Enumeration by blocking clauses, which works on any formula."""

from collections.abc import Generator

import numpy as np

from satmatch.arrays import Ints
from satmatch.cnf.gates import truth_of
from satmatch.encoders.compiler import Compilation
from satmatch.model.features import CLOSING, COUPLES, LECTURERS, ORDINARY
from satmatch.sat.backends import Backend
from satmatch.sat.first_model import find_first_model
from satmatch.sat.oracle import Oracle

# With these, no stable matching contains another, so the next must lack a pair of the last.
_NEVER_NESTED = ORDINARY | {COUPLES, LECTURERS, CLOSING}


def by_blocking_clauses(compilation: Compilation, backend: Backend) -> Generator[Ints, None, None]:
    """The instance's pairs, for each matching that the formula allows. Adds to the formula."""
    pairs, formula = compilation.literals.pairs, compilation.formula
    problem = compilation.reduction.problem
    with Oracle(formula, backend) as oracle:
        found = find_first_model(oracle, compilation)
        while found:
            yield compilation.decode(oracle.model)
            matched = truth_of(oracle.model, pairs)
            differs = -pairs[matched]
            if not problem.features <= _NEVER_NESTED:
                differs = np.concatenate([differs, pairs[~matched]])
            formula.add_ragged("not this matching again", differs, np.array([0, len(differs)]))
            found = bool(oracle.solve())
