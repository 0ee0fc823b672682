"""Two descriptions of all the matchings that a problem allows: one for theory, and one for a solver."""

from dataclasses import replace

from satmatch.arrays import Ints
from satmatch.encoders.compiler import Compilation
from satmatch.errors import TimeLimitError
from satmatch.model.checker import Checker
from satmatch.model.objectives import Objective
from satmatch.model.problem import Problem
from satmatch.optimise.driver import solved
from satmatch.optimise.settings import Settings
from satmatch.stages import stages_of
from satmatch.theory.deferred_acceptance import deferred_acceptance
from satmatch.theory.presolve.forced_pairs import Decisions, decisions_of
from satmatch.theory.presolve.reduction import Reduction


def decisions_for_theory(reduction: Reduction, settings: Settings) -> Decisions | None:
    """The side constraints, where the rotations or else the n-ary constraint can do without a formula."""
    if settings.formula_only or not (reduction.problem.ordinary and reduction.table.strict):
        return None
    decisions = decisions_of(reduction)
    return decisions if decisions.complete else None


def plain_matching(problem: Problem, settings: Settings) -> Ints | None:
    """The matching from deferred acceptance, if it is stable and obeys the constraints."""
    pairs = None if settings.formula_only else deferred_acceptance(problem.instance, settings.deadline)
    return pairs if pairs is not None and Checker(problem).blockers(pairs) == [] else None


def compile_wanted(reduction: Reduction, settings: Settings) -> Compilation:
    """The formula of the stable matchings, or of the almost-stable ones with fewest blocking pairs."""
    compilation, problem = settings.compile(reduction), reduction.problem
    if problem.almost_stable:
        fewest = Objective("min-blocking-pairs")
        # A list or a count has no way to say that it rests on floating point.
        result = solved(replace(problem, objectives=(fewest,)), replace(settings, exact=True))
        if result.status not in ("optimal", "infeasible"):
            raise TimeLimitError
        compilation.require_at_most(next(stages_of(fewest, reduction)), len(result.blocking_pairs))
    return compilation
