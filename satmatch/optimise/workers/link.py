"""Keeps the shared states of two processes in step.

Each side sends its best matching and its bound whenever they change. A matching is checked again where it
arrives. A bound comes with the limits that it was proved under, and counts only where those are no tighter.
"""

from typing import Any

from satmatch.arrays import Ints
from satmatch.optimise.state import SharedState
from satmatch.processes import Channel, Message


class Link:
    def __init__(self, state: SharedState, channel: Channel) -> None:
        self._state, self._channel = state, channel
        self._known_best: Ints | None = None  # to the other side
        self._told: Message = {}

    def tell(self, **extra: Any) -> None:
        """Sends whatever is new."""
        state = self._state
        news: Message = {
            "position": state.bounds.position,
            "limits": [limit for _, limit in state.bounds.settled],
            "bound": list(state.bounds.current),
        }
        if extra or news != self._told or state.incumbent.pairs is not self._known_best:
            if state.incumbent.pairs is not self._known_best:
                extra |= {"best": state.incumbent.pairs, "found by": state.incumbent.found_by}
            self._channel.send(**news, **extra)
            self._told, self._known_best = news, state.incumbent.pairs

    def take_matching(self, message: Message) -> None:
        state = self._state
        if "best" in message:
            with state.scoreboard.credit(message["found by"]):
                state.offer(message["best"])
            if state.incumbent.pairs is message["best"]:
                self._known_best = state.incumbent.pairs

    def take_bound(self, message: Message) -> None:
        state, (value, exact, by) = self._state, message["bound"]
        if message["position"] == state.bounds.position and all(
            limit <= assumed
            for (_, limit), assumed in zip(state.bounds.settled, message["limits"], strict=True)
        ):
            with state.scoreboard.credit(by):
                state.prove(value, exact)
