"""A formula in the user's hands."""

import numbers
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from satmatch.api.options import Objectives, prepare
from satmatch.arrays import Ints
from satmatch.cnf.formula import FALSE
from satmatch.cnf.gates import satisfies
from satmatch.deadline import NEVER
from satmatch.encoders.compiler import Compilation
from satmatch.encoders.objectives.penalties import penalties_of, require_value
from satmatch.errors import InputError, SolverError
from satmatch.files import PathLike
from satmatch.model.checker import Checker
from satmatch.model.constraints import InFormulaOnly
from satmatch.model.instance import Instance
from satmatch.model.matching import Matching
from satmatch.model.naming import Name
from satmatch.model.objectives import Objective, resolve_objectives
from satmatch.model.problem import boolean
from satmatch.options.solving import Options

if TYPE_CHECKING:
    from satmatch.plans.plan import Plan

_OWN = "the user's own"
_OWN_CLAUSES = InFormulaOnly("the added clauses hold")
_MAX_UNDECLARED_VARIABLES = 10_000_000


class Compiled:
    """A formula from `encode`. `solve`, `enumerate_matchings` and `count` take it in place of an instance."""

    def __init__(self, compilation: Compilation) -> None:
        self._compilation = compilation

    @property
    def encoding(self) -> str:
        return self._compilation.encoding

    @property
    def variable_count(self) -> int:
        return self._compilation.formula.variable_count

    @property
    def clause_count(self) -> int:
        return self._compilation.formula.clause_count

    def pair_literal(self, left: Name, right: Name) -> int:
        """The literal that is true exactly when the two are matched."""
        compilation = self._compilation
        pair = compilation.reduction.problem.instance.find_pairs([(left, right)])
        if pair[0] < 0:
            raise InputError(f"{left!r} and {right!r} do not both list each other, so no literal pairs them")
        literal = int(compilation.literals_of(pair)[0])
        return -compilation.formula.true_literal() if literal == FALSE else literal

    def new_variable(self) -> int:
        return self._compilation.formula.variable(_OWN)

    def add_clause(self, literals: Iterable[int]) -> None:
        """Adds a clause. Variables above `variable_count` are declared by use."""
        clause, formula = _literals(literals, "a clause"), self._compilation.formula
        undeclared = max(0, int(np.abs(clause).max(initial=0)) - formula.variable_count)
        if (clause == 0).any() or undeclared > _MAX_UNDECLARED_VARIABLES:
            raise InputError(
                f"a clause's literals are not 0, and come from this formula; got {clause.tolist()}"
            )
        formula.variables(_OWN, undeclared)
        formula.add_clauses(_OWN, [clause.tolist()])
        reduction = self._compilation.reduction
        if _OWN_CLAUSES not in (known := reduction.problem.constraints):
            reduction.problem = replace(reduction.problem, constraints=(*known, _OWN_CLAUSES))

    def to_pysat(self) -> Any:
        """A `pysat.formula.CNF`; a `WCNF` if there is an objective."""
        from pysat.formula import CNF, WCNF

        compilation = self._compilation.fork(NEVER)
        if compilation.reduction.problem.objectives:
            terms, built = penalties_of(compilation).terms, WCNF()
            for weight, literal in terms:
                built.append([-literal], weight=weight)
            if not terms:  # RC2Stratified fails without a soft clause, so it gets one that always holds
                built.append([compilation.formula.true_literal()], weight=1)
            built.hard = compilation.formula.to_lists()
        else:
            built = CNF()
            built.clauses = compilation.formula.to_lists()
        built.nv = compilation.formula.variable_count
        return built

    def write(self, path: PathLike, *, dialect: str | None = None, comments: bool = False) -> None:
        """Writes `.cnf`, `.wcnf` or `.opb`, with what `decode` needs.

        `dialect` overrides the suffix, and may also be `old-wcnf` or `counting-cnf`.
        """
        from satmatch.export.formula_writer import export

        export(self._compilation, path, dialect, boolean("comments", comments), NEVER)

    def decode(self, model: Iterable[int]) -> Matching:
        """The checked matching of a model, given as PySAT gives it. Variables left out are false."""
        literals, compilation = _literals(model, "a model"), self._compilation
        truth = np.zeros(self.variable_count + 1, np.bool_)
        truth[literals[(literals > 0) & (literals <= self.variable_count)]] = True
        if satisfies(truth, compilation.formula):
            try:
                return Checker(compilation.reduction.problem).confirm(compilation.decode(truth))
            except SolverError:
                pass
        raise InputError("the model does not satisfy this formula")

    def __repr__(self) -> str:
        return f"<Compiled: {self.encoding}, {self.variable_count} variables, {self.clause_count} clauses>"


def encode(
    instance: "Instance | Plan",
    objective: Objectives = None,
    *,
    at_most: Mapping[str, Any] | None = None,
    at_least: Mapping[str, Any] | None = None,
    **options: Unpack[Options],
) -> Compiled:
    """The problem as a formula. `at_most={"egalitarian": 40}` bounds an objective's value."""
    compilation = compile_bounded(instance, objective, at_most or {}, at_least or {}, options)
    compilation.reduction.deadline = NEVER  # the time limit was for encoding, and not for later questions
    return Compiled(compilation.fork(NEVER))


def compile_bounded(
    instance: "Instance | Plan",
    objective: Objectives,
    at_most: Mapping[Any, Any],
    at_least: Mapping[Any, Any],
    options: Options,
) -> Compilation:
    """Compiles the problem with bounds on objectives' values.

    An objective that is bounded is no longer optimised, so that a plain CNF can hold the problem.
    """
    if not (isinstance(at_most, Mapping) and isinstance(at_least, Mapping)):
        raise InputError("at_most and at_least take a dictionary from an objective's name to a number")
    bounded = [*at_most, *at_least]
    if "min-blocking-pairs" in bounded:
        options = {**options, "almost_stable": True}
    problem, settings = prepare(instance, objective, options)
    named = {each.name: each for each in problem.objectives}
    limited = {
        name: named.get(name) or resolve_objectives(problem.instance, [name], problem.wishes)[0]
        for name in bounded
    }
    bounds = [
        (limited[name], limit, is_upper)
        for given, is_upper in ((at_most, True), (at_least, False))
        for name, limit in given.items()
    ]
    problem = replace(
        problem,
        objectives=tuple(each for each in problem.objectives if each.name not in limited),
        constraints=(*problem.constraints, *(_described(*bound) for bound in bounds)),
    )
    compilation = settings.compile(settings.reduce(problem))
    for bound in bounds:
        require_value(compilation, *bound)
    if compilation.reduction.table.pair_count < problem.instance.table.pair_count:
        compilation.formula.true_literal()  # `pair_literal` needs it, maybe after the clauses are handed out
    return compilation


def unwrap(subject: "Instance | Plan | Compiled") -> "Instance | Plan | Compilation":
    return subject._compilation if isinstance(subject, Compiled) else subject


def _described(objective: Objective, limit: Any, is_upper: bool) -> InFormulaOnly:
    text = ",".join(map(str, limit)) if isinstance(limit, list | tuple) else limit
    return InFormulaOnly(f"{objective.name} is at {'most' if is_upper else 'least'} {text}")


def _literals(given: Iterable[int], what: str) -> Ints:
    values = list(given) if isinstance(given, Iterable) else [given]
    for value in values:
        if isinstance(value, bool) or not isinstance(value, numbers.Integral) or abs(int(value)) >= 2**31 - 1:
            raise InputError(f"{what} is a list of literals such as 3 and -4, but holds {value!r}")
    return np.array(values, np.int64)
