"""Simulated annealing over the cutoffs: each step moves a few, and solves the flow again from where it was.

Half of the steps shift one cutoff at random. The rest admit a pair that the flow's potentials price as a
gain. For `max-size`, once the bound is near, whoever has no place is given more weight from time to time,
as in Morris's breakout method. `optimise.flows.walker` says why each point is a stable matching.
"""

from itertools import count
from random import Random

from satmatch.model.features import LECTURERS, WEAK_TWO_SIDED
from satmatch.optimise.flows.suitability import first_flow_cost, suits_cutoffs
from satmatch.optimise.flows.walker import Walker, can_walk
from satmatch.optimise.subsolver import Subsolver, Turn, Turns
from satmatch.theory.cutoffs.fixed import changes_admitting, people_between

_STRIDE = 0.08  # a typical shift, as a share of the place's cutoffs
_PAIRS_COMPARED = 4  # of which the one that disturbs the fewest people is admitted
_TEMPERATURE = 0.15  # in typical weights of a pair
_STEPS_BETWEEN_BUMPS, _BUMP = 200, 0.1
_NEAR = 0.005  # farther from the bound than this share, weights only swap who is left out


class CutoffWalk(Subsolver):
    name = "cutoff-walk"
    is_local_search = True
    accepts = WEAK_TWO_SIDED | {LECTURERS}
    kinds = ("sum", "squares")

    def applies(self) -> bool:
        return self.state.incumbent.pairs is not None and can_walk(self.state)

    def set_up(self) -> float:
        return first_flow_cost(self.state)

    def is_at_home(self) -> bool:
        return suits_cutoffs(self.state)

    def turns(self) -> Turns:
        state, walker, random = self.state, Walker(self.state), Random(self.state.settings.seed)
        hosts, best = list(walker.choices), None
        for step in count(1) if hosts else ():
            if best is None or state.bounds.upper < best:
                walker.start_from(state.incumbent.chosen)
                best = state.bounds.upper
                yield Turn(walker.flows.spent())
            is_near = state.bounds.upper - state.bounds.lower <= _NEAR * abs(state.bounds.lower)
            if walker.is_lenient and is_near and step % _STEPS_BETWEEN_BUMPS == 0:
                walker.bump(round(_BUMP * walker.unit))
            changes = (random.random() < 0.5 and self._priced_move(walker, random)) or _shift(
                walker, random, hosts
            )
            walker.move(changes, _TEMPERATURE * walker.unit * random.expovariate(1))
            best = state.bounds.upper
            yield Turn(walker.flows.spent())

    @staticmethod
    def _priced_move(walker: Walker, random: Random) -> dict[int, int]:
        market, cutoffs, pairs = walker.flows.domain.market, walker.cutoffs, walker.missed_pairs()

        def disturbed(changes: dict[int, int]) -> int:
            return sum(len(people_between(market, host, cutoffs[host], new)) for host, new in changes.items())

        drawn = [int(pairs[random.randrange(len(pairs))]) for _ in range(_PAIRS_COMPARED * bool(len(pairs)))]
        return min((changes_admitting(market, cutoffs, pair) for pair in drawn), key=disturbed, default={})


def _shift(walker: Walker, random: Random, hosts: list[int]) -> dict[int, int]:
    host = random.choice(hosts)
    steps = 1 + int(random.expovariate(1) * _STRIDE * len(walker.choices[host]))
    return {host: walker.stepped(host, random.choice((-steps, steps)))}
