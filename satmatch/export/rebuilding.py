"""Building an exported formula again from the problem in its comments, to tell whose its clauses are.

An export does not record how its sums were counted. Every way is sound, so each is tried until one gives the
file's clauses.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import product, starmap
from typing import NamedTuple

import numpy as np

from satmatch.arrays import Ints
from satmatch.cnf.bounds import CARDINALITY, PSEUDO_BOOLEAN, Counting
from satmatch.cnf.formula import DEFAULT_MAX_CLAUSES, Formula
from satmatch.deadline import NEVER
from satmatch.encoders.compiler import Compilation, compile_problem
from satmatch.encoders.objectives.penalties import require_value
from satmatch.encoders.registry import choose, require_accepted
from satmatch.errors import InputError, TooLargeError
from satmatch.export.answer_decoder import Exported
from satmatch.export.formula_writer import finish
from satmatch.model.constraints import InFormulaOnly
from satmatch.model.objectives import Objective, applicable_objectives
from satmatch.model.problem import Problem
from satmatch.theory.presolve.reduction import Reduction, presolve

# An export records these constraints in words.
_BOUND = re.compile(r"(\S+) is at (most|least) (\S+)")
_OWN_CLAUSES = "the added clauses hold"

# A way to count is given up once its estimate is this far past the file's size. Estimates are rough.
_SIZE_FACTOR, _SPARE_CLAUSES = 4, 300_000


class UnbuiltClauses(NamedTuple):
    """The file's last clauses, which it declares and which its problem does not determine."""

    clause_count: int
    meanings: tuple[str, ...]  # what the file says they are


class _Bound(NamedTuple):
    objective: Objective
    limit: list[Decimal | Fraction]
    at_most: bool


def require_genuine(exported: Exported) -> UnbuiltClauses:
    """Raises InputError unless the clauses are those of the file's problem, but for those returned.

    Those come from `Compiled.add_clause`, or bound an objective whose weights are not stored.
    """
    written = exported.formula
    if exported.appended_clauses:
        raise _not_the_problems(exported, written.clause_count - exported.appended_clauses + 1)
    bounds, unbuilt = _recorded_bounds(exported.problem)
    most_shared = None
    for compilation in _compilations(exported):
        try:
            formula = _completed(compilation, bounds, unbuilt)
        except TooLargeError:
            continue
        shared = written.clauses_shared_with(formula)
        if shared == formula.clause_count and (unbuilt or shared == written.clause_count):
            return UnbuiltClauses(written.clause_count - shared, unbuilt)
        most_shared = max(shared, most_shared or 0)
    if most_shared is None:
        cause = "the pairs and their literals are not those of the problem in the comments"
        raise InputError(f"{cause}; export the formula again", exported.file)
    raise _not_the_problems(exported, most_shared + 1)


def _not_the_problems(exported: Exported, clause: int) -> InputError:
    return InputError(
        "the problem in the comments does not give this clause, so a proof says nothing of that problem; "
        "export the formula again",
        exported.file,
        f"clause {clause}",
    )


def _recorded_bounds(problem: Problem) -> tuple[list[_Bound], tuple[str, ...]]:
    """The bounds up to the first record that cannot be built again, and the records from there on."""
    records = [str(each) for each in problem.constraints if isinstance(each, InFormulaOnly)]
    bounds: list[_Bound] = []
    for record in records:
        if (bound := _bound_in(record, problem)) is None:
            break
        bounds.append(bound)
    return bounds, tuple(records[len(bounds) :])


def _bound_in(record: str, problem: Problem) -> _Bound | None:
    stored = {each.name: each for each in applicable_objectives(problem.instance, problem.wishes)}
    if (words := _BOUND.fullmatch(record)) is None or words[1] not in stored:
        return None
    try:
        limit = [Fraction(part) if "/" in part else Decimal(part) for part in words[3].split(",")]
    except (ValueError, ArithmeticError):
        return None
    return _Bound(stored[words[1]], limit, words[2] == "most")


def _compilations(exported: Exported) -> Iterator[Compilation]:
    """The problem, compiled in each way that gives the file's pairs and literals. The usual way is first."""
    if (reduction := _reduction_to(exported.pairs, exported.problem)) is None:
        return
    encoding, room = _encoding_asked_for(exported, reduction), _SIZE_FACTOR * exported.formula.clause_count
    room += choose(reduction, encoding, DEFAULT_MAX_CLAUSES + room).predict(reduction).clauses
    folds = (True,) if exported.problem.instance.couples is None else (True, False)
    for counting in starmap(Counting, product(CARDINALITY, PSEUDO_BOOLEAN, folds)):
        try:
            compilation = compile_problem(reduction, encoding, counting, room + _SPARE_CLAUSES)
        except TooLargeError:
            continue
        if np.array_equal(compilation.literals.pairs, exported.literals):
            yield compilation


def _reduction_to(pairs: Ints, problem: Problem) -> Reduction | None:
    """The problem on these pairs alone, or None if they lack one that presolve keeps.

    A stable matching stays stable when other pairs go. So any weaker presolve, or none, loses no matching.
    """
    whole, needed = (presolve(problem, enabled).table for enabled in (False, True))
    table = whole.restrict(np.isin(whole.origin, pairs))
    is_sound = np.array_equal(table.origin, pairs) and np.isin(needed.origin, pairs).all()
    return Reduction(problem, table) if is_sound else None


def _encoding_asked_for(exported: Exported, reduction: Reduction) -> str:
    """`auto` may have chosen an encoding that suits only what presolve left, and so cannot be named."""
    try:
        require_accepted(reduction.problem, exported.encoding)
    except InputError:
        return "auto"
    return exported.encoding


def _completed(compilation: Compilation, bounds: list[_Bound], unbuilt: tuple[str, ...]) -> Formula:
    """The formula with what `encode` and then `export` add to it, as far as the first unbuilt clause."""
    reduction = compilation.reduction
    for bound in bounds:
        require_value(compilation, *bound)
    compilation = compilation.fork(NEVER)
    has_every_bound = set(unbuilt) <= {_OWN_CLAUSES}
    if has_every_bound and reduction.table.pair_count < reduction.problem.instance.table.pair_count:
        compilation.formula.true_literal()
    if not unbuilt:
        finish(compilation)
    return compilation.formula
