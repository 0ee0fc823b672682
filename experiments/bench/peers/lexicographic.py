"""Optimises a task's objectives on any solver of integer programmes: in turn, or weighted into one sum.

A solver is a class made from `(matchings, is_flow)`, with `LARGEST_WEIGHT`, `fix(sum, value)` and
`minimise(sum, start, seconds)`, which gives an `Outcome`.
"""

import time
from typing import NamedTuple

from experiments.bench.answers import Answer
from experiments.bench.peers.aims import Aims, Stage, reported
from experiments.bench.peers.market import named
from experiments.bench.peers.matchings import Matchings
from experiments.bench.peers.programme import ONE, combined, value_of
from experiments.bench.peers.rules import Rules


class Outcome(NamedTuple):
    is_proved: bool  # that `values` are the best, or with none, that there are none
    values: list | None = None  # by column
    bound: int | None = None


def optimise(task, seconds, solver_class, is_weighted):
    """The limit starts once the model is built, since a library could build it faster than Python does."""
    matchings = Matchings(task)
    aims = Aims(matchings, Rules(matchings, task.demands).cost_of_misses)
    stages = [aims.stages(aim) for aim in task.aims]
    in_order = [stage for each in stages for stage in each] or [Stage({}, 0, 0)]
    packs = _packed(in_order, solver_class.LARGEST_WEIGHT if is_weighted else 0)
    solver, deadline = solver_class(matchings, _is_flow_given_cutoffs(task)), time.perf_counter() + seconds
    best, floors = matchings.programme.start if task.start is not None else None, []
    for whole, parts in packs:
        if best is None or value_of(whole.terms, best) > whole.low:
            outcome = solver.minimise(whole.terms, best, max(deadline - time.perf_counter(), 0))
            found = [values for values in (outcome.values, best) if values is not None]
            if not found:
                return Answer("infeasible" if outcome.is_proved else "unknown")
            best = min(found, key=lambda values: value_of(whole.terms, values))
            if not outcome.is_proved:
                floors.append(_floor_of_first(whole, parts[0], outcome.bound))
                break
        floors += [value_of(part.terms, best) for part in parts]
        solver.fix(whole.terms, value_of(whole.terms, best))
    else:
        return _answer("optimal", task, matchings, best, stages, floors)
    return _answer("feasible", task, matchings, best, stages, floors)


def _packed(stages, largest_weight):
    """While the weights allow, joins stages into one sum, in which each outweighs all that follow."""
    packs = [(stages[0], stages[:1])]
    for stage in stages[1:]:
        (whole, parts), factor = packs[-1], stage.high - stage.low + 1
        terms = combined((factor, whole.terms), (1, stage.terms)) if largest_weight else None
        if terms and max(abs(weight) * (column != ONE) for column, weight in terms.items()) <= largest_weight:
            joined = Stage(terms, factor * whole.low + stage.low, factor * whole.high + stage.high)
            packs[-1] = joined, [*parts, stage]
        else:
            packs.append((stage, [stage]))
    return packs


def _floor_of_first(whole, first, bound):
    """The stages of a pack are the digits of one number, and the first is its leading digit."""
    if bound is None or bound <= whole.low:
        return first.low
    place_value = (whole.high - whole.low + 1) // (first.high - first.low + 1)
    return first.low + (bound - whole.low) // place_value


def _is_flow_given_cutoffs(task):
    """Where people take several places it is one too, but there whole pairs make the search faster."""
    market, kinds = task.market, [aim.kind for aim in task.aims]
    is_plain = task.is_stable and not (task.demands or task.may_close or market.couples or market.lecturer)
    takes_one = all(market.seats[person] == 1 for person in market.people)
    return is_plain and takes_one and kinds in (["max-size"], ["max-size", "left-optimal"])


def _answer(status, task, matchings, values, stages, floors):
    bounds = {}
    for aim, own in zip(task.aims, stages, strict=True):
        if len(floors) >= len(own):
            bounds[aim.name] = reported(aim, floors[: len(own)])
        floors = floors[len(own) :]
    pairs = named(pair for pair, column in matchings.matched.items() if values[column])
    return Answer(status, bounds=bounds, pairs=pairs)
