"""Exact branch and bound on the linear relaxation, after the dive. `linear.tree` has the search."""

import math
from itertools import chain

from satmatch.optimise.linear.simplex import WarmSimplex
from satmatch.optimise.linear.tree import LinearTree
from satmatch.optimise.subsolver import OwnBound, Turn, Turns
from satmatch.optimise.subsolvers.linear_base import LinearSubsolver
from satmatch.optimise.subsolvers.lp_dive import LpDive


class LpBranching(LinearSubsolver):
    name = "lp-branching"

    def follows(self) -> str:
        return LpDive.name

    def turns(self) -> Turns:
        state, model = self.state, self.session.model
        whole, unit = (
            self.session.programme(state.stage, state.bounds.settled),
            model.sum_of(state.stage).unit,
        )
        rest = whole.remainder(*self.limits_of_better(whole))

        def target() -> float:
            return math.inf if state.goal is None else state.bounds.upper // unit - 1 - rest.constant

        with WarmSimplex.of(rest.programme, state.deadline) as simplex:
            tree = LinearTree(
                rest.programme,
                simplex,
                target,
                lambda values: state.offer_reduced(model.pairs_of(rest.whole(values))),
            )
            own = OwnBound(state)
            for seconds in chain(tree.explore(), [0.0]):
                lower = min(unit * (tree.lower + rest.constant), state.bounds.upper)
                if lower > state.bounds.lower:
                    state.prove(int(lower))
                yield Turn(seconds, own.gain(lower))
