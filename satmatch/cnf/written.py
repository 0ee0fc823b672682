"""Reading back a formula that `writers` wrote, to test a solver's model against it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from satmatch.arrays import Bools, Ints
from satmatch.cnf.formula import Formula
from satmatch.errors import InputError

_COMMENT = re.compile(rb"^[ \t]*[c*].*\n?", re.MULTILINE)
_OPB_TERM = re.compile(rb"([+-]\d+)\s+x(\d+)")
_CHUNK_BYTES = 1 << 24


@dataclass(frozen=True)
class WrittenFormula:
    literals: Ints  # the hard clauses, each ended by 0
    penalties: list[tuple[int, int]]  # a weight, and the literal that costs it when true
    soft_clause_count: int = 0
    declared_variables: int = 0  # in the `p` line, if there is one

    @cached_property
    def clause_count(self) -> int:
        return int(np.count_nonzero(self.literals == 0))

    @cached_property
    def variables(self) -> Ints:
        """Those that occur, ascending."""
        literals = np.append(self.literals, np.array([literal for _, literal in self.penalties], np.int32))
        occurs = np.zeros(np.abs(literals).max(initial=0) + 1, np.bool_)
        occurs[np.abs(literals)] = True
        return np.flatnonzero(occurs[1:]) + 1

    def clauses(self) -> Iterator[list[int]]:
        """The hard clauses."""
        start = 0
        for end in np.flatnonzero(self.literals == 0).tolist():
            yield self.literals[start:end].tolist()
            start = end + 1

    def clauses_shared_with(self, formula: Formula) -> int:
        """How many of the first clauses are also the first of `formula`, literal for literal."""
        start = shared = 0
        for _, clauses in formula.families:
            expected = np.pad(clauses, ((0, 0), (0, 1))).ravel()
            found = self.literals[start : start + len(expected)]
            differences = np.flatnonzero(found != expected[: len(found)])
            agreeing = int(differences[0]) if len(differences) else len(found)
            shared += agreeing // (clauses.shape[1] + 1)
            if agreeing < len(expected):
                break
            start += len(expected)
        return shared

    def first_broken(self, model: Bools) -> int | None:
        """The number, from 1, of the first clause that the model leaves false."""
        ends = np.flatnonzero(self.literals == 0)
        if not len(ends):
            return None
        true = (model[np.abs(self.literals)] == (self.literals > 0)) & (self.literals != 0)
        broken = np.flatnonzero(~np.logical_or.reduceat(true[: ends[-1] + 1], np.append(0, ends[:-1] + 1)))
        return int(broken[0]) + 1 if len(broken) else None

    def cost(self, model: Bools) -> int:
        return sum(weight for weight, literal in self.penalties if model[abs(literal)] == (literal > 0))


def parse_formula(text: bytes, dialect: str) -> WrittenFormula:
    body = _COMMENT.sub(b"", text).lstrip()
    try:
        return _parse_opb(body) if dialect == "opb" else _parse_dimacs(body, dialect)
    except (ValueError, OverflowError, IndexError):
        raise InputError("the clauses are damaged; export the formula again") from None


def _parse_dimacs(body: bytes, dialect: str) -> WrittenFormula:
    top, declared = b"h", 0
    if body.startswith(b"p"):
        header, _, body = body.partition(b"\n")
        top, declared = re.escape(header.split()[-1]), int(header.split()[2])
    if dialect == "cnf":
        return WrittenFormula(_integers(body), [], 0, declared)
    hard = re.compile(rb"^[ \t]*%s[ \t]" % top, re.MULTILINE)
    soft = re.compile(rb"^[ \t]*(?!%s[ \t])(\d+)[ \t]+(-?\d+)[ \t]+0[ \t\r]*$" % top, re.MULTILINE)
    penalties = [(int(weight), -int(literal)) for weight, literal in soft.findall(body)]
    return WrittenFormula(_integers(hard.sub(b"", soft.sub(b"", body))), penalties, len(penalties), declared)


def _parse_opb(body: bytes) -> WrittenFormula:
    penalties = []
    if body.startswith(b"min:"):
        objective, _, body = body.partition(b"\n")
        penalties = [(int(weight), int(variable)) for weight, variable in _OPB_TERM.findall(objective)]
    clauses = re.sub(rb"\+1\s+x", b"", re.sub(rb"-1\s+x", b"-", re.sub(rb">=\s*-?\d+\s*;", b"0", body)))
    return WrittenFormula(_integers(clauses), penalties)


def _integers(text: bytes) -> Ints:
    return np.concatenate([np.array(chunk.split(), np.int32) for chunk in _whole_lines(text)])


def _whole_lines(text: bytes) -> Iterator[bytes]:
    start = 0
    while (stop := text.find(b"\n", start + _CHUNK_BYTES)) > 0:
        yield text[start:stop]
        start = stop
    yield text[start:]
