"""An exported formula, read back, which turns an outside solver's answer into a checked result."""

import json
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from satmatch.arrays import NO_INTS, Ints, ranges
from satmatch.cnf.answers import Answer, complaint_in, model_of, parse_answer
from satmatch.cnf.formula import TRUE
from satmatch.cnf.gates import truth_of
from satmatch.cnf.writers import DIALECTS
from satmatch.cnf.written import WrittenFormula, parse_formula
from satmatch.errors import InputError, SolverError, require_choice, warn
from satmatch.export.formula_writer import DATA_TAG, EXPORT_VERSION
from satmatch.files import PathLike, read_bytes
from satmatch.formats.decoding import as_utf8, reading
from satmatch.formats.stored_problem import problem_from_data
from satmatch.model.checker import Checker
from satmatch.model.constraints import InFormulaOnly
from satmatch.model.problem import Problem
from satmatch.model.result import Result, checked_result
from satmatch.theory.deferred_acceptance import deferred_acceptance

_DATA_LINE = re.compile(rb"^[ \t]*[c*][ \t]+%s[ \t]+(\S*)" % DATA_TAG.encode(), re.MULTILINE)
_ANOTHER = "the output is for another formula"


@dataclass(frozen=True)
class Exported:
    file: str
    encoding: str
    problem: Problem
    formula: WrittenFormula
    variable_count: int
    pairs: Ints  # the instance's pairs that presolve left
    literals: Ints  # and the literal of each
    appended_clauses: int  # how many more the file has than `export` wrote

    @staticmethod
    def read(path: PathLike) -> "Exported":
        with reading(path):
            text = as_utf8(read_bytes(path))
            text = text if b"\n" in text else text.replace(b"\r", b"\n")
            if not (chunks := _DATA_LINE.findall(text)):
                raise InputError(f"there are no {DATA_TAG} comments: `satmatch export` did not write this")
            try:
                return _parsed(str(path), text, json.loads(b"".join(chunks)))
            except InputError:
                raise
            except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
                raise InputError(f"the {DATA_TAG} comments are damaged; export the formula again") from None

    def decode(self, output: str, source: str) -> Result:
        """Checks a solver's output, and makes a result of it. `source` names the output in errors."""
        with reading(source):
            answer = parse_answer(output)
            self._require_same_size(answer)
            if answer.verdict == "unsatisfiable":
                if is_plainly_feasible(self.problem):
                    raise InputError(f"the verdict is unsatisfiable, but {self.file} has a model: {_ANOTHER}")
                return checked_result(self.problem, "infeasible", None, {}, method=self.encoding)
            if answer.literals is None:
                if complaint := complaint_in(output):
                    warn(f"the solver gave no answer, and said: {complaint[:200]}")
                return checked_result(self.problem, "unknown", None, {}, method=self.encoding)
            return self._matched(answer, answer.literals)

    def _require_same_size(self, answer: Answer) -> None:
        clauses = self.formula.clause_count + self.formula.soft_clause_count
        # A solver that finds no header counts only the variables that it meets.
        variables = self.variable_count, int(self.formula.variables.max(initial=0))
        if (read := answer.size) is not None and not (
            read.variables in variables and read.clauses == clauses
        ):
            raise InputError(
                f"the solver read {read.variables} variables and {read.clauses} clauses, "
                f"but {self.file} has {self.variable_count} and {clauses}: {_ANOTHER}"
            )

    def _matched(self, answer: Answer, literals: Ints) -> Result:
        formula, problem = self.formula, self.problem
        model = model_of(literals, self.variable_count, formula.variables)
        if (clause := formula.first_broken(model)) is not None:
            raise InputError(f"the model breaks clause {clause} of {self.file}: {_ANOTHER}")
        # With nothing left to pay for, every model is best, and a solver may say only that it has one.
        optimal = bool(problem.objectives) and (answer.verdict == "optimum" or not formula.penalties)
        if optimal and answer.cost not in (None, cost := formula.cost(model)):
            raise InputError(f"the model costs {cost}, not {answer.cost}: it is cut short, or {_ANOTHER}")
        pairs = self.pairs[truth_of(model, self.literals)]
        try:
            result = checked_result(problem, "feasible", pairs, {}, method=self.encoding)
        except SolverError:
            raise InputError("a model is no stable matching: the formula was altered", self.file) from None
        return replace(result, status="optimal", bounds=result.values) if optimal else result


def is_plainly_feasible(problem: Problem) -> bool:
    """Whether deferred acceptance, or matching no one, solves the problem."""
    if any(isinstance(constraint, InFormulaOnly) for constraint in problem.constraints):
        return False
    candidates = (pairs for pairs in (NO_INTS, deferred_acceptance(problem.instance)) if pairs is not None)
    verdicts = map(Checker(problem).blockers, candidates)
    return any(found is not None and (problem.almost_stable or not found) for found in verdicts)


def _parsed(file: str, text: bytes, data: Any) -> Exported:
    """Parses an exported file. Damage to `data` surfaces as one of Python's own errors."""
    if data["version"] > EXPORT_VERSION:
        raise InputError(f"this is version {data['version']} of the format; upgrade satmatch")
    require_choice("dialect", data["dialect"], DIALECTS)
    problem, formula = problem_from_data(data["problem"], file), parse_formula(text, data["dialect"])
    # OPB merges the penalties that share a variable.
    penalties = min(data["penalties"], 1) if data["dialect"] == "opb" else data["penalties"]
    if formula.clause_count < data["clauses"] or len(formula.penalties) < penalties:
        raise InputError("clauses are missing; export the formula again")
    if appended := formula.clause_count - int(data["clauses"]):
        added = InFormulaOnly("the clauses added to the file hold")
        problem = replace(problem, constraints=(*problem.constraints, added))
    variables = max(int(data["variables"]), int(formula.variables.max(initial=0)), formula.declared_variables)
    limit = problem.instance.table.pair_count
    pairs, literals = _expanded(data["pairs"], limit), _expanded(data["literals"], limit)
    if len(pairs) != len(literals) or not 0 <= pairs.min(initial=0) <= pairs.max(initial=0) < max(limit, 1):
        raise ValueError
    if not np.abs(literals).max(initial=0) <= variables < TRUE:
        raise ValueError
    return Exported(file, str(data["encoding"]), problem, formula, variables, pairs, literals, appended)


def _expanded(runs: list[list[int]], limit: int) -> Ints:
    """The numbers that [first, length] runs stand for, of which there may be `limit` at most."""
    first, length = np.array(runs, np.int64).reshape(-1, 2).T
    if ((length < 0) | (length > limit)).any() or length.sum() > limit:
        raise ValueError
    return ranges(first, first + length)
