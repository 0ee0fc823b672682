"""Side constraints: what each provides, those that name people, and wishes. `rules` has those by columns."""

from satmatch.model.constraints.base import Breach, Constraint, GivenRows, unsaid_doubts
from satmatch.model.constraints.minimums import LowerQuota, PersonMinimum
from satmatch.model.constraints.named import (
    Apart,
    ExactSize,
    Forbid,
    Force,
    InFormulaOnly,
    Quota,
    Together,
    WorstRank,
)
from satmatch.model.constraints.wishes import Labelled, Miss, Wish

__all__ = [
    "Apart",
    "Breach",
    "Constraint",
    "ExactSize",
    "Forbid",
    "Force",
    "GivenRows",
    "InFormulaOnly",
    "Labelled",
    "LowerQuota",
    "Miss",
    "PersonMinimum",
    "Quota",
    "Together",
    "Wish",
    "WorstRank",
    "unsaid_doubts",
]
