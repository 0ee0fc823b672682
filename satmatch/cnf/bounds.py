"""Bounding a sum, by whichever encoding suits it or was asked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from satmatch.arrays import Ints
from satmatch.cnf import adder, cardinality, weighted_totalizer
from satmatch.cnf.formula import FALSE, Formula
from satmatch.cnf.sums import LinearSum, binary, ladder, positive
from satmatch.errors import require_choice

CARDINALITY = ("auto", *cardinality.ENCODINGS)
PSEUDO_BOOLEAN = ("adder", "generalized-totalizer")

_AUTO_CARDINALITY = "modulo-totalizer"  # measured in experiments/cardinality.py
_AUTO_MAX_CLAUSES = 300_000  # past this, "auto" counts with an adder


@dataclass(frozen=True)
class Counting:
    """The encodings for plain counts and for weighted sums."""

    cardinality: str = "auto"
    pseudo_boolean: str = "adder"
    folds_certain_items: bool = True  # False rebuilds the oldest exports of markets with couples

    def __post_init__(self) -> None:
        require_choice("cardinality encoding", self.cardinality, CARDINALITY)
        require_choice("pseudo-Boolean encoding", self.pseudo_boolean, PSEUDO_BOOLEAN)


class BoundedSum:
    """A sum that can be bounded again and again; circuits are built once, when first needed."""

    def __init__(self, formula: Formula, terms: LinearSum, counting: Counting) -> None:
        self.formula, self.counting = formula, counting
        self.terms = positive(formula, terms)
        self.lowest, self.highest = self.terms.constant, self.terms.highest()

    @cached_property
    def ladder(self) -> LinearSum:
        return ladder(self.formula, self.terms)

    @cached_property
    def bits(self) -> Ints:
        """The sum less `lowest`, in binary, as one row."""
        literals, place = binary(self.formula, self.terms)
        return adder.add_up(self.formula, literals, place, np.zeros_like(place), 1)

    def require_at_most(self, limit: int) -> None:
        formula, room, weights = self.formula, limit - self.lowest, self.terms.weights
        if limit >= self.highest:
            return
        if room < 0:
            formula.add("a bound that cannot be met", FALSE)
        elif room < weights.min():
            formula.add("none of these", -self.terms.literals)
        elif self._count_at_most(1, room):
            return
        elif self.counting.pseudo_boolean == "adder":
            formula.add("too costly alone", -self.terms.literals[weights > room])
            adder.require_at_most(formula, f"the sum is at most {limit}", self.bits, room)
        else:
            weighted_totalizer.require_at_most(formula, self.terms, room)

    def require_at_least(self, limit: int) -> None:
        if limit <= self.lowest:
            return
        if limit > self.highest:
            self.formula.add("a bound that cannot be met", FALSE)
        elif self._count_at_most(-1, self.highest - limit):
            return
        elif self.counting.pseudo_boolean == "adder":
            adder.require_at_least(
                self.formula, f"the sum is at least {limit}", self.bits, limit - self.lowest
            )
        else:
            BoundedSum(self.formula, self.terms.negated(), self.counting).require_at_most(-limit)

    def _count_at_most(self, sign: int, room: int) -> bool:
        """Bounds the true (sign 1) or false (sign -1) groups by counting, if it can: all must weigh alike."""
        weights, encoding = self.terms.weights, self.counting.cardinality
        if weights.min() != weights.max():
            return False
        literals, limit = sign * self.ladder.literals, room // int(weights[0])
        if limit == 0:
            self.formula.add("none of these", -literals)
            return True
        if encoding == "auto":
            encoding, count = _AUTO_CARDINALITY, len(literals)
            if (
                limit < count - 1
                and cardinality.predicted_clauses(encoding, count, limit) > _AUTO_MAX_CLAUSES
            ):
                return False
        cardinality.require_at_most(self.formula, literals, limit, encoding)
        return True
