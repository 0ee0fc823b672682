"""What each kind of market adds to an instance. Closing places need only its lower quotas."""

from satmatch.model.markets.couples import Couples, JointOptions
from satmatch.model.markets.lecturers import Lecturers

__all__ = ["Couples", "JointOptions", "Lecturers"]
