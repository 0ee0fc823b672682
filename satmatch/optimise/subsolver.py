"""The contract between the scheduler and each method, after CP-SAT's `SubSolver`."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar, NamedTuple

from satmatch.model.features import Features
from satmatch.optimise.state import SharedState
from satmatch.stages import Kind


class Turn(NamedTuple):
    """The work done since the last pause."""

    seconds: float  # as `cost_model` estimates them
    handicap: float = 1.0  # the scheduler charges the seconds times this, so more means fewer turns


Turns = Iterator[Turn]


class Subsolver(ABC):
    """One method. It is made once for a solve, and may keep what it learns from one stage to the next.

    It changes the shared state only by offering a matching, proving a bound, or ruling matchings out.
    Every offer is checked, so it may work on any relaxation of the problem: it can then fail to help,
    but not mislead.
    """

    name: ClassVar[str]
    accepts: ClassVar[Features] = frozenset()  # it stays out of a problem with any other feature
    kinds: ClassVar[tuple[Kind, ...]] = ("sum",)  # and out of any other kind of stage
    uses_formula: ClassVar[bool] = False  # only these run under an explicit encoding
    is_local_search: ClassVar[bool] = False  # copies with other seeds are worth a core each
    core: ClassVar[int] = (
        0  # which of several workers runs it, counting round them; 0 is the caller's process
    )

    def __init__(self, state: SharedState) -> None:
        self.state = state

    def is_meant_for_this(self) -> bool:
        state = self.state
        kind = "sum" if state.goal is None else state.goal.stage.kind
        return state.models.features <= self.accepts and kind in self.kinds

    def applies(self) -> bool:
        """Any further condition. While there is no incumbent, the work is to find any matching."""
        return True

    def entry_cost(self) -> float:
        """The seconds that the other subsolvers work before this one's first turn."""
        return 0.0

    def handicap(self) -> float:
        """Multiplies all that it is charged on this stage, for how well it suits such a market."""
        return 1.0

    @abstractmethod
    def turns(self) -> Turns:
        """Works on the current stage, pausing now and then. It may be dropped at any pause."""

    def close(self) -> None:  # noqa: B027
        """Releases any process or thread, at the end of each stage."""
