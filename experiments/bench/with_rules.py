"""The rows on jobs with rules and wishes, and on objectives that are awkward to optimise."""

from functools import partial
from tempfile import TemporaryDirectory

from experiments.bench import jobs as seeded
from experiments.bench import peers
from experiments.bench.harness import Case, Group
from experiments.bench.jobs import Job
from experiments.bench.random_jobs import FEWEST_PEOPLE, MOST_PEOPLE, random_job

# The people in each kind of plan at its smallest, which is the size of a class or a small course.
PLAN_SIZES = {"teams": 40, "mentoring": 30, "activity-days": 48, "tutors": 20, "classes": 45}


def jobs(scale):
    sizes = scale.pick((100, 500, 3000), (300,))
    for kind in seeded.WITH_RULES:
        cases = [_case(kind, n, scale.job_seeds(1)[0], scale.pick(3, 1), peers.GENERAL) for n in sizes]
        yield Group(f"`{kind.__name__}`, {_span(sizes)} people", cases)


def large_jobs(scale):
    n = scale.pick(30_000, 3000)
    for kind in (seeded.friends, seeded.capped):
        case = _case(kind, n, scale.job_seeds(1)[0], scale.pick(8, 1), peers.GENERAL)
        yield Group(f"`{kind.__name__}` {n:,}", [case])


def random_jobs(scale):
    cases = [
        Case(f"random job, seed {seed}", partial(random_job, seed), scale.pick(2, 0.5), peers.GENERAL)
        for seed in scale.job_seeds(scale.pick(20, 6))
    ]
    yield Group(f"jobs drawn at random, {_span([FEWEST_PEOPLE, MOST_PEOPLE])} people", cases)


def plans(scale):
    (seed,), limit = scale.job_seeds(1), scale.pick(3, 1)
    for kind, smallest in PLAN_SIZES.items():
        sizes = [smallest * factor for factor in scale.pick((1, 3, 10), (1,))]
        cases = [
            Case(f"plan `{kind}` {n}, seed {seed}", partial(planned_job, kind, n, seed), limit, peers.GENERAL)
            for n in sizes
        ]
        yield Group(f"plan `{kind}`, {_span(sizes)} people", cases)


def awkward(scale):
    for kind, n in seeded.AWKWARD.items():
        rivals = [*peers.GENERAL[::-1], peers.ONE_WORKER]  # CP-SAT first, as the likelier to prove these
        if kind is seeded.huge_costs:  # whose sums a float cannot hold
            rivals = [peer for peer in rivals if peer.solver == "CP-SAT"]
        cases = [
            _case(kind, n, seed, scale.pick(2, 0.5), rivals) for seed in scale.job_seeds(scale.pick(2, 1))
        ]
        yield Group(f"`{seeded.name_of(kind)}` {n}", cases)


def planned_job(kind, n, seed):
    # Imported here, so that the other rows can run on a checkout that has no plans.
    from experiments.bench.plans import write_job
    from satmatch.plans.plan import read_plan

    with TemporaryDirectory() as folder:
        plan = read_plan(write_job(kind, n, folder, seed))
    options = {**plan.settings, "constraints": plan.constraints}
    return Job(plan.instance, options.pop("objective"), options)


def _case(kind, n, seed, limit, rivals):
    name = seeded.name_of(kind)
    return Case(f"`{name}` {n:,}, seed {seed}", partial(seeded.job, name, n, seed), limit, tuple(rivals))


def _span(sizes):
    return " to ".join(f"{n:,}" for n in dict.fromkeys([sizes[0], sizes[-1]]))
