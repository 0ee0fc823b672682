"""Side constraints: those that name people, the rules that select them by their columns, and wishes."""

from satmatch.model.constraints.base import Breach, Constraint, GivenRows, unsaid_doubts
from satmatch.model.constraints.limits import Limit, NotAlone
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
from satmatch.model.constraints.one_per import OnePer
from satmatch.model.constraints.pairs import ApartBy, TogetherBy
from satmatch.model.constraints.wishes import Labelled, Miss, Wish

__all__ = [
    "Apart",
    "ApartBy",
    "Breach",
    "Constraint",
    "ExactSize",
    "Forbid",
    "Force",
    "GivenRows",
    "InFormulaOnly",
    "Labelled",
    "Limit",
    "LowerQuota",
    "Miss",
    "NotAlone",
    "OnePer",
    "PersonMinimum",
    "Quota",
    "Together",
    "TogetherBy",
    "Wish",
    "WorstRank",
    "unsaid_doubts",
]
