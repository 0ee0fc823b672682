"""Objectives as sequences of stages, each one whole number to minimise. No solver or clause is known here."""

from satmatch.stages.of_objectives import bound_from, size_cost, stages_of
from satmatch.stages.stage import Cost, Kind, Stage

__all__ = ["Cost", "Kind", "Stage", "bound_from", "size_cost", "stages_of"]
