"""The side constraints that select people and places by their columns."""

from satmatch.model.rules.limits import Limit, NotAlone
from satmatch.model.rules.one_per import OnePer
from satmatch.model.rules.pairs import ApartBy, TogetherBy

__all__ = ["ApartBy", "Limit", "NotAlone", "OnePer", "TogetherBy"]
