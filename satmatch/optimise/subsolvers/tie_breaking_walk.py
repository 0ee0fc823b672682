"""Simulated annealing over the ways to break the ties.

A matching is weakly stable exactly if it is stable once the ties are broken in some way. Each step
breaks them mostly in favour of the current matching, and moves to the best matching of that strict
lattice. A worse step is accepted with a chance that depends on a fixed temperature.
"""

from itertools import count
from typing import NamedTuple

import numpy as np

from satmatch import cost_model
from satmatch.arrays import Ints
from satmatch.model.features import WEAK_TWO_SIDED
from satmatch.optimise.subsolver import Subsolver, Turn, Turns
from satmatch.theory.rotations.balance import along_chain, least_larger
from satmatch.theory.rotations.closure import Closure
from satmatch.theory.rotations.finding import find_rotations
from satmatch.theory.ties.tie_breaking import TieBreaking, favouring

_STEPS_FROM_HOME = 20


class _Pace(NamedTuple):
    shaken: tuple[float, ...]  # the shares of the current pairs that a step may leave unfavoured
    temperature: float  # how much worse a step may typically be


class TieBreakingWalk(Subsolver):
    name = "tie-breaking-walk"
    is_local_search = True
    accepts = WEAK_TWO_SIDED
    kinds = ("sum", "absolute", "larger")

    def applies(self) -> bool:
        varies = any(np.ptp(cost.weights) for cost in self.state.stage.branches if len(cost.weights))
        return self.state.reduction.has_weak_ties and varies  # a lattice's matchings are of one size

    def set_up(self) -> float:
        return cost_model.tie_breaking(self.state.reduction.table.pair_count)

    def is_at_home(self) -> bool:
        return self.state.stage.kind != "sum"

    def turns(self) -> Turns:
        state, stage, table, pace = self.state, self.state.stage, self.state.reduction.table, self._pace()
        random, best, since = np.random.default_rng(state.settings.seed), state.bounds.upper, 0
        current = home = state.incumbent.chosen
        for step in count():
            if state.bounds.upper < best:
                home, best, since = state.incumbent.chosen, state.bounds.upper, step
            if (step - since) % _STEPS_FROM_HOME == 0:  # left alone, it drifts to where most matchings are
                current = home
            favoured = current[random.random(len(current)) >= random.choice(pace.shaken)]
            pairs = self._best_of_lattice(favouring(table, favoured, random))
            value = stage.value(pairs, 0)
            accepted = value <= stage.value(current, 0) + pace.temperature * random.exponential()
            needs_check = value < best or state.bounds.settled or state.problem.constraints
            if accepted and (not needs_check or state.offer_reduced(pairs)):
                current = pairs
                if value <= best + pace.temperature / 2:
                    home = pairs
            yield Turn(cost_model.tie_breaking(table.pair_count))

    def _pace(self) -> _Pace:
        """Hitting an exact value takes many tries and some steps back; a sum gains little from either."""
        stage = self.state.stage
        if stage.kind == "sum":
            return _Pace(shaken=(0, 0.03), temperature=0)
        return _Pace(
            shaken=(0.03, 0.08, 0.15, 0.3),
            temperature=float(np.abs(stage.branches[0].weights).mean()) / 2,
        )

    def _best_of_lattice(self, broken: TieBreaking) -> Ints:
        state = self.state
        rotations = find_rotations(broken.table, state.deadline)
        closure = Closure.of(rotations.count, rotations.before, rotations.after)
        forms = [rotations.linear_form(cost.weights[broken.origin]) for cost in state.stage.branches]
        if state.stage.kind == "sum":
            eliminated = closure.lightest(forms[0][1], state.deadline).inside
        else:
            chain = np.arange(rotations.count) < along_chain(closure, forms).argmin()
            eliminated = [chain, *least_larger(closure, forms, state.bounds.upper, state.deadline)[1]][-1]
        return broken.as_tied(rotations.pairs_after(eliminated))
