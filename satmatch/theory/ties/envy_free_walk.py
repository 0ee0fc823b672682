"""Large weakly stable matchings, where each left agent takes one place.

Call a matching *envy-free* if no matched agent would rather have a place that prefers it to someone there.
Breaking ties in favour of such a matching and running deferred acceptance gives a stable one at least as
large. So the search may ignore both the unmatched and the empty seats, which leaves it far more room.
"""

import math
import random

import numpy as np

from satmatch.arrays import Ints
from satmatch.deadline import NEVER, Deadline
from satmatch.model.table import Table

_MAX_EVICTED = 3
_AGEING = 0.01  # what an agent gains in weight with each try while it is unmatched
_NOISE = 0.5
_STEPS_PER_LOOK_AT_CLOCK = 128
_STEPS_PER_VACANCY_SCAN = 1000


class EnvyFreeWalk:
    """Local search: an unmatched agent takes a place by evicting whoever conflicts, if they weigh no more.

    Agents gain weight while they wait, so the search does not settle. Matched agents drift to empty seats.
    """

    def __init__(self, table: Table, pairs: Ints, seed: int = 0) -> None:
        self._random = random.Random(seed).random
        self._offsets, self._partner, self._mirror = (
            a.tolist() for a in (table.offsets, table.partner, table.mirror)
        )
        self._group_start, self._group_end = table.group_start.tolist(), table.group_end.tolist()
        self._room: list[int] = table.capacity.tolist()
        self._held = [-1] * table.left_count  # each left agent's pair
        self._just_left = [-1] * table.left_count
        self._avoided: set[int] = set()
        self._weight = [1.0] * table.left_count
        # Over the places' entries, so that bytes methods do the scanning.
        self._holds, self._coveted = bytearray(len(table.rank)), bytearray(len(table.rank))
        for pair in pairs.tolist():
            self._place(self._partner[self._mirror[pair]], pair)
        self._free = [
            agent
            for agent in np.flatnonzero(table.lengths[: table.left_count]).tolist()
            if self._held[agent] < 0
        ]
        self._applicants = len(self._free) + len(pairs)

    @property
    def size(self) -> int:
        return self._applicants - len(self._free)

    def pairs(self) -> Ints:
        held = np.array(self._held, np.int64)
        return held[held >= 0]

    def avoid(self, pairs: Ints) -> None:
        self._avoided.update(pairs.tolist())

    def pin(self, agents: Ints) -> None:
        """These stay where they are, and so may be evicted by no one."""
        for agent in agents.tolist():
            self._weight[agent] = math.inf
            self._avoided.update(range(self._offsets[agent], self._offsets[agent + 1]))

    def run(self, steps: int, beat: int, deadline: Deadline = NEVER) -> Ints | None:
        """The largest envy-free matching passed on the way, if it has more than `beat` pairs."""
        chance, offsets, free, lefts = self._random, self._offsets, self._free, len(self._held)
        best, vacant = None, []
        for step in range(steps):
            if not free:
                break
            if step % _STEPS_PER_LOOK_AT_CLOCK == 0:
                deadline.check()
            if step % max(_STEPS_PER_VACANCY_SCAN, len(offsets) // 4) == 0:
                vacant = [
                    p for p in range(lefts, len(self._room)) if self._room[p] and offsets[p + 1] > offsets[p]
                ]
            kind = chance()
            if kind < 0.5:
                if (peak := self._insert(int(chance() * len(free)), beat)) is not None:
                    best, beat = peak, len(peak)
            elif kind < 0.75 and vacant:
                place = vacant[int(chance() * len(vacant))]
                self._drift(
                    self._partner[offsets[place] + int(chance() * (offsets[place + 1] - offsets[place]))]
                )
            else:
                self._drift(int(chance() * lefts))
        return self.pairs() if self.size > beat else best

    def _insert(self, index: int, beat: int) -> Ints | None:
        """Returns the matching from before the step, if that beat `beat` and the step shrinks it."""
        free, agent = self._free, self._free[index]
        self._weight[agent] += _AGEING
        pair, evicted = self._best_move(agent, self._weight[agent], _MAX_EVICTED)
        if pair < 0:
            self._just_left[agent] = -1
            return None
        peak = self.pairs() if len(evicted) > 1 and self.size > beat else None
        free[index] = free[-1]
        free.pop()
        for other in evicted:
            self._remove(other)
        free += evicted
        self._place(agent, pair)
        return peak

    def _drift(self, agent: int) -> None:
        if (held := self._held[agent]) >= 0:
            self._remove(agent)
            pair, _ = self._best_move(agent, 0, 0)
            self._place(agent, held if pair < 0 else pair)

    def _best_move(self, agent: int, budget: float, most: int) -> tuple[int, list[int]]:
        """The pair whose conflicts weigh least, within `budget` and no more than `most` of them."""
        offsets, partner, mirror, holds, coveted = (
            self._offsets,
            self._partner,
            self._mirror,
            self._holds,
            self._coveted,
        )
        best, best_evicted, envied = -1, list[int](), list[int]()
        start, end = offsets[agent], offsets[agent + 1]
        while start < end and len(envied) <= most:
            stop = self._group_end[start]
            for pair in range(start, stop):
                place = partner[pair]
                first, above = offsets[place], self._group_start[mirror[pair]]
                conflicts = len(envied) + (not self._room[place])
                if conflicts > most or pair == self._just_left[agent] or pair in self._avoided:
                    continue
                if conflicts + coveted.count(1, first, above) > most:
                    continue
                evicted = envied + self._marked(coveted, first, above, most)
                if not self._room[place]:
                    last = offsets[place + 1]
                    entry = holds.find(1, first + int(self._random() * (last - first)), last)
                    evicted.append(partner[entry if entry >= 0 else holds.rfind(1, first, last)])
                weight = sum([self._weight[other] for other in evicted]) - self._random() * _NOISE
                if weight < budget:
                    best, best_evicted, budget = pair, evicted, weight
            for pair in range(
                start, stop if stop < end else start
            ):  # below these, it envies whom they like less
                envied += self._marked(
                    holds, self._group_end[mirror[pair]], offsets[partner[pair] + 1], most + 1
                )
            start = stop
        return best, list(dict.fromkeys(best_evicted))

    def _marked(self, marks: bytearray, start: int, stop: int, most: int) -> list[int]:
        agents: list[int] = []
        while len(agents) < most and (start := marks.find(1, start, stop) + 1):
            agents.append(self._partner[start - 1])
        return agents

    def _place(self, agent: int, pair: int) -> None:
        self._held[agent] = pair
        self._mark(agent, pair, 1)

    def _remove(self, agent: int) -> None:
        self._mark(agent, self._held[agent], 0)
        self._just_left[agent], self._held[agent] = self._held[agent], -1

    def _mark(self, agent: int, pair: int, value: int) -> None:
        self._holds[self._mirror[pair]] = value
        self._room[self._partner[pair]] += 1 - 2 * value
        for entry in self._mirror[self._offsets[agent] : self._group_start[pair]]:
            self._coveted[entry] = value
