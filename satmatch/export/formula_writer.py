"""Formulas for outside solvers.

Everything that decoding needs travels in the formula's own comments, as one line-wrapped JSON object.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from satmatch.arrays import Ints
from satmatch.cnf.formula import Size
from satmatch.cnf.writers import COUNTING_CNF, DIALECTS, write_formula
from satmatch.deadline import Deadline
from satmatch.encoders.compiler import Compilation
from satmatch.encoders.objectives.penalties import Penalties, penalties_of
from satmatch.errors import InputError, require_choice, warn
from satmatch.files import PathLike, atomic_write
from satmatch.formats.stored_problem import problem_to_data, version_needed

EXPORT_VERSION = 2  # the newest; a file states the earliest that can hold its problem
DATA_TAG = "satmatch-data"
EXPORT_DIALECTS = (*DIALECTS, COUNTING_CNF)

_LINE_LENGTH = 200  # some solvers read comments into a fixed buffer
_MAX_PORTABLE_WEIGHT = 2**63 - 1
_MAX_WEIGHT = 10**4000  # Python itself will not print or parse much longer numbers


def dialect_of(path: PathLike, dialect: str | None) -> str:
    """The dialect asked for, or else the one that the suffix names."""
    if dialect is None:
        dialect = Path(path).suffix.lower().lstrip(".")
        if dialect not in DIALECTS:
            raise InputError("the name must end in .cnf, .wcnf or .opb", str(path))
    require_choice("dialect", dialect, EXPORT_DIALECTS)
    return dialect


def export(
    compilation: Compilation, path: PathLike, dialect: str | None, comments: bool, deadline: Deadline
) -> Size:
    """Writes the formula. Returns its size, soft clauses included."""
    dialect, compilation = dialect_of(path, dialect), compilation.fork(deadline)
    formula, problem = compilation.formula, compilation.reduction.problem
    subject = "Matchings" if problem.stability == "none" else "Stable matchings"
    header = [f"{subject} in the {compilation.encoding} encoding. `satmatch decode` reads a solver's answer."]
    syntax = "cnf" if dialect == COUNTING_CNF else dialect
    if problem.objectives and syntax == "cnf":
        raise InputError(
            "a .cnf file holds no objective: write .wcnf or .opb, or bound it with --at-most", str(path)
        )
    penalties = finish(compilation)
    if problem.objectives:
        header.append(f"Objective: {penalties.meaning}")
    _require_writable(sum(weight for weight, _ in penalties.terms))
    pairs, stored = compilation.literals.pairs, problem_to_data(problem)
    data = {
        "version": version_needed(stored),
        "dialect": syntax,
        "encoding": compilation.encoding,
        "variables": formula.variable_count,
        "clauses": formula.clause_count,
        "penalties": len(penalties.terms),
        "pairs": _runs(compilation.reduction.table.origin),
        "literals": _runs(pairs),
        "problem": stored,
    }
    header += _data_lines(data)
    with atomic_write(path) as stream:
        write_formula(stream, formula, dialect, header, penalties.terms, np.sort(np.abs(pairs)), comments)
    soft_clauses = len(penalties.terms) if dialect.endswith("wcnf") else 0
    return Size(formula.variable_count, formula.clause_count + soft_clauses)


def finish(compilation: Compilation) -> Penalties:
    """Adds a file's last hard clauses: those that define the penalties, and one if there would be none."""
    has_objective = bool(compilation.reduction.problem.objectives)
    penalties = penalties_of(compilation) if has_objective else Penalties([], "")
    if not compilation.formula.clause_count:
        compilation.formula.true_literal()
    return penalties


def _require_writable(total_weight: int) -> None:
    if total_weight >= _MAX_WEIGHT:
        raise InputError("these objectives need weights of over 4,000 digits; bound some with --at-most")
    if total_weight >= _MAX_PORTABLE_WEIGHT:
        warn("the weights need more than 63 bits, which most solvers cannot read; --at-most needs no weights")


def _data_lines(data: dict[str, Any]) -> Iterator[str]:
    # With no space in it, the text can be cut anywhere, and no name can look like a directive.
    text = json.dumps(data, separators=(",", ":")).replace(" ", "\\u0020").replace("\x7f", "\\u007f")
    return (f"{DATA_TAG} {text[start : start + _LINE_LENGTH]}" for start in range(0, len(text), _LINE_LENGTH))


def _runs(numbers: Ints) -> list[list[int]]:
    """[first, length] for each run of consecutive numbers."""
    starts = np.flatnonzero(np.diff(numbers, prepend=numbers[:1]) != 1)
    return np.column_stack([numbers[starts], np.diff(starts, append=len(numbers))]).tolist()
