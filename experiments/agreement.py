"""Compares satmatch with an independent CP-SAT model, on random markets of 10 to 40 agents a side.

Brute force stops short of these sizes, and many shortcuts act only there. Each seed gives one market, its
rules and its objectives. Needs the `bench` extra. Exits with 1 on any disagreement.
"""

import argparse
import random
import sys
import time
import traceback
import warnings
from collections import Counter
from contextlib import closing
from typing import Any, NamedTuple

import satmatch as sm
from experiments.bench import peers
from experiments.bench.answers import disagreement, names_in
from experiments.bench.harness import solved
from experiments.bench.jobs import Job
from satmatch import generators

SUMS = ("max-size", "min-size", "egalitarian", "left-optimal", "right-optimal", "cost")
OTHERS = ("sex-equal", "balanced", "min-regret", "rank-maximal", "generous", "even-load", "min-changes")


class Trial(NamedTuple):
    kind: str
    instance: sm.Instance
    objectives: list[Any]
    rules: dict[str, Any]


def draw(seed: int) -> Trial:
    rng = random.Random(seed)
    kind, n = rng.choice([*generators.TIED_KINDS, "hospitals", "quotas"]), rng.randint(10, 40)
    shape = {
        "places": rng.choice([n, rng.randint(10, 40)]) if kind == "marriage" else rng.randint(3, n),
        "length": rng.randint(2, 8),
        "ties": rng.choice([0, 0, 0.2, 0.5]),
        "classes": rng.choice([None, None, 1, 1, 2, 3]),
    }
    instance = generators.tied_market(kind, n, seed, **shape)
    rules = _draw_rules(rng, kind, instance)
    names = [name for name in SUMS + OTHERS if (kind, name) != ("many-to-many", "min-changes")]
    objectives = rng.sample(names, rng.choice([1, 1, 2, 3]))
    if rng.random() < 0.5:
        objectives = list(dict.fromkeys(["max-size", *objectives]))[:3]
    if "cost" in objectives:
        costs = generators.pair_costs(instance, seed, rng.choice([0, -50]), rng.choice([3, 100, 10**7]))
        objectives[objectives.index("cost")] = costs
    if "min-changes" in objectives:
        earlier = instance if rng.random() < 0.5 else generators.tied_market(kind, n + 2, seed + 1, **shape)
        previous = sm.solve(earlier, "max-size", stability="none", allow_closing=kind == "quotas")
        objectives[objectives.index("min-changes")] = sm.MinChanges(previous)
    return Trial(kind, instance, objectives, rules)


def _draw_rules(rng: random.Random, kind: str, instance: sm.Instance) -> dict[str, Any]:
    rules: dict[str, Any] = {}
    if kind == "quotas" and rng.random() < 0.6:
        rules["allow_closing"] = True
    if rng.random() < 0.15:
        rules["stability"] = "none"
    pairs = list(generators.pair_costs(instance).costs)
    for rule, most in (("force", 1), ("forbid", 4)):
        if rng.random() < 0.15:
            rules[rule] = rng.sample(pairs, rng.randint(1, most))
    return rules


def compare(trial: Trial, children: peers.Children, limit: float, **settings: Any) -> tuple[str, str | None]:
    """Which sides settled the trial, and any disagreement."""
    job = Job(trial.instance, trial.objectives, trial.rules)
    theirs = children.answer(peers.ONE_WORKER, job, limit)._replace(solver="CP-SAT")
    ours = solved(job, limit, **settings)
    settled = [answer.solver for answer in (ours, theirs) if answer.settled]
    return f"settled by {' and '.join(settled) or 'neither'}", disagreement(ours, theirs)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m experiments.agreement", description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=(0, 500), metavar=("FIRST", "STOP"))
    parser.add_argument("--seconds", type=float, default=300, help="start no trial after this long")
    parser.add_argument("--limit", type=float, default=3, help="seconds for each side in each trial")
    parser.add_argument("--workers", type=int, default=1, help="satmatch's")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", sm.SatmatchWarning)
    deadline, tally = time.perf_counter() + arguments.seconds, Counter()
    with closing(peers.Children()) as children:
        for seed in range(*arguments.seeds):
            if time.perf_counter() > deadline:
                print(f"out of time before seed {seed}")
                break
            try:
                trial = draw(seed)
                outcome, fault = compare(trial, children, arguments.limit, workers=arguments.workers)
            except Exception:  # a crash is a finding, and the other seeds are still worth running
                outcome, fault = "crashed", traceback.format_exc()
            else:
                about = f"{trial.kind}, {names_in(trial.objectives)}, {trial.rules}"
                fault = fault and f"{about}: {fault}"
                if outcome == "settled by CP-SAT":
                    print(f"seed {seed} is settled by CP-SAT only: {about}", flush=True)
            tally[outcome] += 1
            if fault:
                tally["disagreements"] += 1
                print(f"seed {seed} DISAGREES: {fault}")
                flags = f"--seeds {seed} {seed + 1} --limit {arguments.limit} --workers {arguments.workers}"
                print(f"  {parser.prog} {flags}; in Python, experiments.agreement.draw({seed})", flush=True)
    print("; ".join(f"{what}: {count}" for what, count in sorted({"disagreements": 0, **tally}.items())))
    return int(tally["disagreements"] > 0)


if __name__ == "__main__":
    sys.exit(main())
