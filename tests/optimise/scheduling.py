"""Ways to run a subsolver with nothing else to cover for it."""

from contextlib import closing, contextmanager
from itertools import islice

import pytest

from satmatch.optimise import registry
from satmatch.optimise.subsolver import Turn
from satmatch.optimise.subsolvers import envy_free_walk
from satmatch.optimise.subsolvers.lattice import min_cut
from satmatch.optimise.subsolvers.sat.bisection import Bisection
from satmatch.optimise.subsolvers.sat.first_model import FirstModel
from satmatch.optimise.subsolvers.sat.oll import CoreGuided

SAT = (FirstModel, CoreGuided, Bisection)


def eager(method, turns):
    """It takes that many turns in each stage at no charge, however small the problem."""

    class Eager(method):
        def set_up(self):
            return 0.0

        def turns(self):
            with closing(super().turns()) as every:
                yield from (Turn(0.0) for _ in islice(every, turns))

    return Eager


def late(method):
    return type("Late", (method,), {"set_up": lambda _: 1.0})


@contextmanager
def only(*methods):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(registry, "SUBSOLVERS", methods)
        patch.setattr(min_cut, "_MIN_ROTATIONS_TO_CUT", 0)
        yield patch


@contextmanager
def first_turn_to(methods, turns=200):
    """SAT finishes what they leave, on whatever they have ruled out."""
    methods = methods if isinstance(methods, list) else [methods]
    with only(*(eager(method, turns) for method in methods), *map(late, SAT)) as patch:
        patch.setattr(envy_free_walk, "_MIN_STEPS", 50)
        yield


@contextmanager
def alone(method, turns=10**9, after=()):
    """SAT only supplies a first matching, where the method has found none."""
    with only(*(eager(each, turns) for each in (*after, method)), late(FirstModel)) as patch:
        patch.setattr(envy_free_walk, "_MIN_STEPS", 50)
        yield
