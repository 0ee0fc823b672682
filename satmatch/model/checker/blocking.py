"""Who blocks a valid matching, straight from each market's definition of stability."""

from satmatch.model.checker.markets import definitions_for
from satmatch.model.checker.standing import Blocker, Standing
from satmatch.model.problem import Problem


def blockers(problem: Problem, standing: Standing) -> list[Blocker]:
    """Who blocks, in the problem's `reported_stability`.

    By name: pairs, `(members, places)` for a couple, and `(applicants, place)` for a closed place.
    """
    instance, stability = problem.instance, problem.reported_stability
    if markets := definitions_for(problem):
        # Stability with closing places is not defined beside lecturers or couples, so theirs is reported.
        return markets[-1].blockers(instance, standing, stability)
    return list(instance.name_pairs(standing.blocking_pairs(stability)))
