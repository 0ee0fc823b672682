"""Whether it is stability that makes a problem infeasible."""

from dataclasses import replace

import numpy as np

from satmatch.arrays import NO_INTS
from satmatch.deadline import Deadline
from satmatch.errors import TooLargeError
from satmatch.model.checker import Checker
from satmatch.model.constraints import InFormulaOnly
from satmatch.model.objectives import Objective
from satmatch.model.problem import Problem
from satmatch.optimise.driver import solved
from satmatch.optimise.settings import Settings

_MAX_SECONDS = 2.0  # this is only advice, and the answer that it follows should not wait for it


def feasible_without_stability(problem: Problem, settings: Settings) -> bool | None:
    """Whether some matching, stable or not, meets the constraints. None if a quick solve cannot tell."""
    if not can_drop_stability(problem):
        return None
    relaxed = for_any_matching(replace(problem, stability="none"))
    if Checker(relaxed).blockers(NO_INTS) is not None:
        return True
    if not settings.deadline.remaining():
        return None
    try:
        result = solved(relaxed, for_advice(replace(settings, exact=True), _MAX_SECONDS))
    except TooLargeError:
        return None
    return None if result.status == "unknown" else result.matching is not None


def can_drop_stability(problem: Problem) -> bool:
    """What only a formula holds would be lost with it."""
    in_formula = any(isinstance(each, InFormulaOnly) for each in problem.constraints)
    return problem.demands_stability and not in_formula


def for_any_matching(problem: Problem) -> Problem:
    """With no objective at all, a solve would go on to improve the first matching that it finds."""
    indifferent = Objective("any", np.zeros(problem.instance.table.pair_count, np.int64))
    return replace(problem, objectives=(indifferent,))


def for_advice(settings: Settings, seconds: float) -> Settings:
    """A short, quiet solve in this process, by any method."""
    deadline = Deadline(min(seconds, settings.deadline.remaining()))
    return replace(settings, encoding="auto", compiled=None, deadline=deadline, progress=None, workers=1)
