"""Each kind of market's own definitions of a valid matching, and of who blocks one."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from satmatch.model.checker.markets import closing, couples, lecturers
from satmatch.model.checker.standing import Blocker, Standing
from satmatch.model.features import CLOSING, COUPLES, LECTURERS
from satmatch.model.instance import Instance
from satmatch.model.problem import Problem


class Definitions(NamedTuple):
    faults: Callable[[Instance, Standing], Iterator[str]]  # beyond the agents' capacities
    blockers: Callable[[Instance, Standing, str], list[Blocker]]  # all of them, under this stability


_BY_FEATURE = {
    CLOSING: Definitions(closing.faults, closing.blockers),
    LECTURERS: Definitions(lecturers.faults, lecturers.blockers),
    COUPLES: Definitions(couples.faults, couples.blockers),
}


def definitions_for(problem: Problem) -> list[Definitions]:
    """There are two only where places close in a market with lecturers or couples. Closing is then first."""
    return [each for feature, each in _BY_FEATURE.items() if feature in problem.features]
