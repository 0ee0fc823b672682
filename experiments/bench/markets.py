"""The rows on markets that coordinators have: seats, coarse priorities, minimum sizes and couples."""

import json
import random
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import satmatch as sm
from experiments.bench import peers
from experiments.bench.answers import Answer
from experiments.bench.harness import Case, Group, command
from experiments.bench.jobs import SIZE_THEN_RANKS, Job
from satmatch import generators


def case_of(name, make_instance, objective, limit, rivals=(), **options):
    settings = [f"{key}={value}" for key, value in options.items()]
    title = ", ".join([name, *([f"`{objective}`"] if objective else []), *settings])
    return Case(title, lambda: Job(make_instance(), objective, options), limit, tuple(rivals))


def generated(kind, n, seed, *asked, **options):
    return case_of(
        f"`{kind}` {n:,}, seed {seed}", partial(sm.generate, kind, n, seed=seed), *asked, **options
    )


def flows(scale):
    sizes = scale.pick((300, 1000, 3000, 10_000), (1000,))
    for kind, n in [*product(["form"], sizes), ("theses", 1000), ("reviewers", 1000)]:
        followers = ("left-optimal", "egalitarian", "generous", "rank-maximal")
        cases = [
            generated(kind, n, seed, f"max-size,{second}", scale.pick(10, 2), [peers.FLOW])
            for second, seed in product(followers, scale.seeds(2))
        ]
        yield Group(f"`{kind}` {n:,}: `max-size`, then each of four", cases)


def large_form(scale):
    n = scale.pick(100_000, 10_000)
    for objective, rivals in ((SIZE_THEN_RANKS, [peers.FLOW]), ("max-size,rank-maximal", [])):
        case = generated("form", n, 0, objective, scale.pick(40, 5), rivals)
        case = case._replace(title=f"{case.title}, the whole command", solve=_by_command)
        yield Group(f"`form` {n:,}, `{objective}`, the whole command", [case])


def priorities(scale):
    full = ("doctors", 300, 2), ("doctors", 750, 1), ("schools", 1000, 1), ("schools", 5000, 1)
    for kind, n, seeds in scale.pick(full, (("doctors", 150, 1), ("schools", 500, 1))):
        asked = SIZE_THEN_RANKS, scale.pick(6, 2), peers.GENERAL
        cases = [generated(kind, n, seed, *asked) for seed in scale.job_seeds(seeds)]
        yield Group(f"`{kind}` {n:,}, `{SIZE_THEN_RANKS}`", cases)


def large_priorities(scale):
    for kind, n in scale.pick((("doctors", 7500), ("schools", 60_000)), (("schools", 5000),)):
        case = generated(kind, n, 1, SIZE_THEN_RANKS, scale.pick(8, 1), peers.GENERAL)
        yield Group(f"`{kind}` {n:,}, `{SIZE_THEN_RANKS}`", [case])


def teams(scale):
    for n, seeds in scale.pick(((100, 3), (300, 2), (1000, 1)), ((100, 1),)):
        asked = SIZE_THEN_RANKS, scale.pick(10, 2), peers.GENERAL
        cases = [generated("teams", n, seed, *asked, allow_closing=True) for seed in scale.job_seeds(seeds)]
        yield Group(f"`teams` {n:,} with closing, `{SIZE_THEN_RANKS}`", cases)


def clubs(scale):
    for name, objective, options in (
        ("feasible", None, {}),
        ("feasible", SIZE_THEN_RANKS, {}),
        ("infeasible", None, {}),
        ("infeasible", SIZE_THEN_RANKS, {"stability": "none"}),
    ):
        folder, rivals = scale.data / "clubs" / name, peers.GENERAL if objective else peers.STAGED
        make = partial(sm.read_tables, left=folder / "pupils.csv", right=folder / "clubs.csv")
        case = case_of(
            f"clubs/{name}", make, objective, scale.pick(10, 2), [*rivals, peers.ONE_WORKER], **options
        )
        yield Group(case.title, [case])


def wpi(scale):
    for year in scale.pick(("2017-2018", "2018-2019", "2019-2020"), ("2019-2020",)):
        make = partial(sm.read, scale.data / f"wpi/{year}.json")
        for objective, rivals in (("max-size", peers.STAGED), (SIZE_THEN_RANKS, ())):
            case = case_of(f"WPI {year}", make, objective, scale.pick(8, 1), rivals)
            yield Group(case.title, [case])


def supervised(scale):
    n = scale.pick(10_000, 1000)
    yield Group(
        f"`supervised` {n:,}, `max-size`", [generated("supervised", n, 1, "max-size", scale.pick(20, 2))]
    )


def couples(scale):
    def case(n, share, length, seed):
        make = partial(generators.hospital_market, n, length=length, couples=share, seed=seed)
        return case_of(f"{n:,} residents with couples, seed {seed}", make, None, scale.pick(30, 5))

    yield Group(
        "5,000 residents, a tenth in couples", [case(5000, 0.1, 10, seed - 1) for seed in scale.seeds(5)]
    )
    n = scale.pick(40_000, 10_000)
    yield Group(
        f"{n:,} residents, 6% in couples, lists of 12", [case(n, 0.06, 12, seed) for seed in scale.seeds(3)]
    )


def forty(scale):
    def job(kind, objective, seed):
        instance = generators.tied_market(kind, 40, seed)
        objectives = [generators.pair_costs(instance, seed) if objective == "cost" else objective]
        return Job(instance, objectives, {"allow_closing": kind == "quotas"})

    kinds, rivals = (
        ("couples", "many-to-many", "student-project", "quotas"),
        (peers.ONE_WORKER, *peers.STAGED),
    )
    seeds = scale.job_seeds(scale.pick(3, 1))
    cases = [
        Case(
            f"40 a side with ties, {kind}, seed {seed}, `{objective}`",
            partial(job, kind, objective, seed),
            scale.pick(2, 0.5),
            rivals,
        )
        for kind, objective, seed in product(kinds, ("cost", "sex-equal", "balanced"), seeds)
    ]
    yield Group("40 a side with ties: four markets; `cost`, `sex-equal`, `balanced`", cases)


def second_round(scale):
    def job(kind, seed):
        before, after = _two_rounds(sm.generate(kind, 1020, seed=seed), random.Random(seed))
        return Job(after, ["max-size", sm.MinChanges(sm.solve(before, SIZE_THEN_RANKS, time_limit=2))])

    for kind in ("form", "schools"):
        work = f"`{kind}` 1,000, after 2% leave and 2% arrive: `max-size,min-changes`"
        cases = [
            Case(f"{work}, seed {seed}", partial(job, kind, seed), scale.pick(10, 2))
            for seed in scale.seeds(3)
        ]
        yield Group(work, cases)


def _by_command(job, limit):
    with TemporaryDirectory() as folder:
        sm.write(job.instance, file := Path(folder, "form.json"))
        flags = "--objective", job.objectives, "--time-limit", limit, "--workers", 1
        run = command("solve", file, "--json", *flags)
    return Answer.of(json.loads(run.output), run.seconds)._replace(megabytes=run.megabytes)


def _two_rounds(instance, rng):
    """The market without 20 people who come late, and then without 20 others who have left."""
    data, movers = instance.to_dict(), rng.sample(instance.left, 40)

    def without(absent):
        def present(item):
            return [name for name in (item if isinstance(item, list) else [item]) if name not in absent]

        left = {person: row for person, row in data["left"].items() if person not in absent}
        right = {place: list(filter(None, map(present, row))) for place, row in data["right"].items()}
        return sm.Instance.two_sided(left, right, right_capacities=data["right_capacities"])

    return without(set(movers[:20])), without(set(movers[20:]))
