"""What is lost when each subsolver is left out, over a sample of the benchmark's cases.

A case is solved with every subsolver, and then without each one that improved its matching or its bound.
Leaving out any other could only save its time. Every run has one worker, and jobs have the seeds for tuning.
"""

import argparse
import random
import sys
import time
from collections import defaultdict
from itertools import chain, zip_longest
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple
from unittest.mock import patch

import satmatch as sm
from experiments.bench.answers import Answer
from experiments.bench.harness import Scale, note, timed_result, warm_up
from experiments.bench.rows import ROWS, WITH_RULES, runnable
from experiments.bench.tables import markdown, reached, times
from satmatch.optimise import registry

_SLOWER_FACTOR, _SLOWER_MARGIN = 1.5, 0.05
_LOSSES = ("proof", "matching", "bound", "time")


class Trial(NamedTuple):
    """One case, with every subsolver and then without one."""

    title: str
    whole: Answer
    without: Answer

    @property
    def loss(self):
        """The gravest of `_LOSSES`, or None."""
        whole, without = self.whole, self.without
        if whole.settled and not without.settled:
            return "proof"
        if whole.quality < without.quality:
            return "matching"
        if not without.settled and without.strength < whole.strength:
            return "bound"
        is_slower = without.seconds > _SLOWER_FACTOR * whole.seconds + _SLOWER_MARGIN
        return "time" if is_slower else None


def sample(rows, scale, limit):
    """Each row's cases in a fixed random order, dealt in turn, so that any first part covers all the rows."""
    hands = []
    for row in rows:
        cases = [case for group in row.groups(scale, limit) for case in group.cases if case.solve is None]
        random.Random(0).shuffle(cases)
        count = 3 if row.topic == WITH_RULES else 1  # since those cases differ far more from each other
        hands += [cases[first::count] for first in range(count)]
    return [case for case in chain.from_iterable(zip_longest(*hands)) if case is not None]


def run(case, left_out=None):
    """The answer, the subsolvers that took a turn, and those that gained something."""
    job, kept = case.make(), tuple(each for each in registry.SUBSOLVERS if each.name != left_out)
    with patch.object(registry, "SUBSOLVERS", kept):
        try:
            result, seconds = timed_result(job, case.limit, workers=1)
        except sm.InputError:
            if left_out is None:
                raise
            return Answer("unknown", seconds=case.limit, solver="satmatch"), set(), set()  # no other takes it
    scores, names = result.statistics, {each.name for each in kept}
    took_turns = {name for name, score in scores.items() if score["turns"]}
    gained = {name for name, score in scores.items() if score["matchings"] or score["bounds"]}
    gained |= {result.found_by, *result.proved_by.values()}
    return Answer.of(result.to_dict(), seconds), took_turns & names, gained & names


def ablate(cases, names, seconds):
    """By subsolver, the number of cases in which it took a turn, and its trials; and how many cases ran."""
    turns, trials, deadline, count = defaultdict(int), defaultdict(list), time.perf_counter() + seconds, 0
    for case in cases:
        if time.perf_counter() > deadline:
            break
        whole, took_turns, gained = run(case)
        count += 1
        note(f"{case.title}: {reached(whole)}")
        for name in took_turns:
            turns[name] += 1
        for name in sorted(gained.intersection(names)):
            trials[name].append(trial := Trial(case.title, whole, run(case, name)[0]))
            note(f"  without {name}: {reached(trial.without)}")
    return turns, trials, count


def table(names, turns, trials):
    rows = []
    for name in names:
        own, losses = trials[name], [trial.loss for trial in trials[name]]
        speed = (
            times(geometric_mean(each.whole.seconds / each.without.seconds for each in own)) if own else ""
        )
        gravest = min(
            (each for each in own if each.loss), key=lambda each: _LOSSES.index(each.loss), default=None
        )
        counts = map(losses.count, _LOSSES)
        rows.append((name, turns[name], len(own), speed, *counts, gravest.title if gravest else ""))
    losses = "proofs lost", "worse matchings", "weaker bounds", "much slower"
    return markdown(("subsolver", "took a turn in", "gained in", "without it", *losses, "such as"), rows)


def main():
    every = [each.name for each in registry.SUBSOLVERS]
    raced = [name for name, row in ROWS.items() if row.topic is not None]
    parser = argparse.ArgumentParser(prog="python -m experiments.ablation", description=__doc__)
    parser.add_argument("subsolvers", nargs="*", help=f"any of {', '.join(every)}; all by default")
    parser.add_argument("--rows", nargs="+", choices=raced, default=raced, metavar="ROW")
    parser.add_argument("--data", type=Path, help="the public instances; see docs/benchmarks.md")
    parser.add_argument("--limit", type=float, default=1.5, help="seconds for each run")
    parser.add_argument("--seconds", type=float, default=300, help="start no case after this long")
    options = parser.parse_args()
    if unknown := set(options.subsolvers) - set(every):
        parser.error(f"there is no subsolver {', '.join(unknown)}")
    scale, names = Scale(full=True, data=options.data, first_seed=1), options.subsolvers or every
    cases = sample(runnable(options.rows, scale), scale, options.limit)
    warm_up()
    turns, trials, count = ablate(cases, names, options.seconds)
    print(f"{count} of {len(cases)} cases, with {options.limit:g} s for each run\n")
    print(table(names, turns, trials))
    return 0


if __name__ == "__main__":
    sys.exit(main())
