"""What each kind of market adds to the order encoding."""

from collections.abc import Callable
from typing import NamedTuple

from satmatch.arrays import Ints
from satmatch.cnf.formula import Formula, Size
from satmatch.encoders.markets import closing, couples, lecturers
from satmatch.encoders.markets.excuses import Excuses
from satmatch.encoders.occupancy import Occupancy
from satmatch.model.features import CLOSING, COUPLES, LECTURERS
from satmatch.model.instance import Instance
from satmatch.model.problem import Problem
from satmatch.theory.presolve.reduction import Reduction


class Addition(NamedTuple):
    """One of the first two is called. It returns the literals of the market's items that are not pairs."""

    require_valid: Callable[[Formula, Occupancy, Instance], Ints]  # where nothing blocks
    add_excuses: Callable[[Formula, Occupancy, Instance, Ints | None, Excuses], Ints]  # requires validity too
    predict: Callable[[Reduction], Size]


# The order decides the numbers of the variables, which exports and certificates rely on.
_BY_FEATURE = {
    LECTURERS: Addition(lecturers.require_valid, lecturers.add_excuses, lecturers.predict),
    CLOSING: Addition(closing.require_valid, closing.add_excuses, closing.predict),
    COUPLES: Addition(couples.require_valid, couples.add_excuses, couples.predict),
}


def additions_for(problem: Problem) -> list[Addition]:
    return [each for feature, each in _BY_FEATURE.items() if feature in problem.features]
