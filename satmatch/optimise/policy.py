"""Who has the next turn. The subsolvers that gain get most of the time, and the rest keep a floor.

Like the arms of a bandit, subsolvers are judged by what they gain for their work. A gain is a share of the
gap between the best matching and the bound, and it fades as its subsolver works on without another. Before
anything is known, the subsolvers that are meant for such a market are trusted, and that fades too.

The turn goes to whoever has been *charged* least on this stage: its work divided by its weight, which rises
from 1 with its gains. It starts in debt by the work that it needs before it can give anything, so that a
heavy method enters only once the light ones have had their chance. Nothing here reads a clock.
"""

from dataclasses import dataclass

MAX_WEIGHT = 20.0
_FULL_GAIN = 0.5  # earns the greatest weight
_SECONDS_OF_TRUST = 1.0  # of work, after which half of it is left
_LEAST_WORK = 1e-3


@dataclass
class Account:
    """One subsolver's record, for a whole solve. Work is in seconds."""

    total_work: float = 0.0
    gains: float = 0.0
    stage_work: float = 0.0
    set_up: float = 0.0
    is_at_home: bool = False

    def begin_stage(self, set_up: float, is_at_home: bool) -> None:
        self.stage_work, self.set_up, self.is_at_home = 0.0, set_up, is_at_home

    def record(self, work: float, gain: float) -> None:
        """Earlier gains count half as much each time that the work doubles."""
        before = max(self.total_work, _LEAST_WORK)
        self.gains = min(self.gains * before / (before + work) + gain, _FULL_GAIN)
        self.total_work += work
        self.stage_work += work

    @property
    def weight(self) -> float:
        beyond_set_up = max(self.stage_work - self.set_up, 0.0)
        trust = self.is_at_home * _SECONDS_OF_TRUST / (_SECONDS_OF_TRUST + beyond_set_up)
        return 1 + (MAX_WEIGHT - 1) * min(trust + self.gains / _FULL_GAIN, 1.0)

    @property
    def charged(self) -> float:
        """The set-up is charged in advance, so once it has begun it runs through."""
        return max(self.set_up, self.stage_work) / self.weight
