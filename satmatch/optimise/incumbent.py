"""The best matching so far."""

from satmatch.arrays import Ints
from satmatch.optimise.models import Models
from satmatch.stages import Stage


class Incumbent:
    def __init__(self, models: Models) -> None:
        self.pairs: Ints | None = None  # the instance's, once there is a matching
        self.found_by: str | None = None
        self.hint: Ints | None = None  # pairs that are nearly an answer, while there is none
        self._models = models
        self._blocking_count = 0
        self._chosen: Ints | None = None
        self._values: dict[Stage, int] = {}

    @property
    def chosen(self) -> Ints:
        """The positions of its items in the reduction."""
        assert self.pairs is not None
        if self._chosen is None:
            self._chosen = self._models.reduction.chosen(self.pairs)
        return self._chosen

    def value(self, stage: Stage) -> int:
        if stage not in self._values:
            self._values[stage] = stage.value(self.chosen, self._blocking_count)
        return self._values[stage]

    def replace(self, pairs: Ints, blocking_count: int, found_by: str) -> None:
        self.pairs, self._blocking_count, self.found_by = pairs, blocking_count, found_by
        self._chosen, self._values = None, {}
