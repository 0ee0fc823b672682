"""The contract between the scheduler and each method, after CP-SAT's `SubSolver`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Generator
from typing import ClassVar, NamedTuple

from satmatch.model.features import Features
from satmatch.optimise.state import SharedState
from satmatch.stages import Kind

# Like the sets of features, this never grows: a new kind goes by name into each subsolver that is ready.
CORE_KINDS: tuple[Kind, ...] = ("sum", "absolute", "larger", "worst", "squares", "shares", "misses")


class Turn(NamedTuple):
    """The work done since the last pause. The scheduler sees for itself what changed in the shared state."""

    seconds: float  # as `cost_model` estimates them
    gain: float = 0.0  # any progress that does not show there yet, as a share of what it had left to do


Turns = Generator[Turn, None, None]


class OwnBound:
    """A subsolver's bound, which may be rising while another's is still the better."""

    def __init__(self, state: SharedState) -> None:
        self._bounds, self._best = state.bounds, -math.inf

    def gain(self, bound: float) -> float:
        """The share of its gap that it has closed since it was last asked."""
        before, self._best = self._best, max(self._best, bound)
        is_measurable = -math.inf < before < self._bounds.upper
        return min((self._best - before) / (self._bounds.upper - before), 1.0) if is_measurable else 0.0


class Subsolver(ABC):
    """One method. It may keep what it learns for the later stages, and is made anew for an earlier one.

    It changes the shared state only by offering a matching, proving a bound, or ruling matchings out.
    Every offer is checked, so it may work on any relaxation of the problem: it can then fail to help,
    but not mislead.
    """

    name: ClassVar[str]
    accepts: ClassVar[Features] = frozenset()  # it stays out of a problem with any other feature
    kinds: ClassVar[tuple[Kind, ...]] = ("sum",)  # and out of any other kind of stage
    model: ClassVar[str] = ""  # the name of one that it shares with others, which then stay in one process
    uses_formula: ClassVar[bool] = False  # only these run under an explicit encoding
    is_local_search: ClassVar[bool] = False  # copies with other seeds are worth a core each

    def __init__(self, state: SharedState) -> None:
        self.state = state

    @property
    def family(self) -> str:
        return self.model or self.name

    def is_meant_for_this(self) -> bool:
        state = self.state
        kind = "sum" if state.goal is None else state.goal.stage.kind
        return state.models.features <= self.accepts and kind in self.kinds

    def applies(self) -> bool:
        """Any further condition. While there is no incumbent, the work is to find any matching."""
        return True

    def is_at_home(self) -> bool:
        """Whether it is a method of first choice here, to be trusted until its gains can speak for it."""
        return False

    def follows(self) -> str | None:
        """The name of a subsolver that it builds on, which must first end its work on the stage."""
        return None

    def set_up(self) -> float:
        """Estimated seconds of work on this stage until it can have anything to give."""
        return 0.0

    @abstractmethod
    def turns(self) -> Turns:
        """Works on the current stage, pausing now and then. It may be closed at any pause."""
