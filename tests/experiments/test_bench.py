"""The benchmark must be fair to its peers, and notice a wrong answer on either side."""

from contextlib import closing
from functools import partial

import pytest

import satmatch as sm
from experiments import ablation
from experiments.bench import jobs, peers, plot, tables
from experiments.bench.alone import Listing
from experiments.bench.answers import Answer, checked, disagreement
from experiments.bench.harness import Bench, Case, Race, Record, Scale, solved
from experiments.bench.jobs import SIZE_THEN_RANKS, Job, job
from experiments.bench.peers.aims import Aims
from experiments.bench.peers.matchings import Matchings
from experiments.bench.peers.programme import value_of
from experiments.bench.peers.rules import Rules
from experiments.bench.peers.task import Task
from experiments.bench.random_jobs import random_job
from experiments.bench.rows import WITH_RULES, runnable
from experiments.bench.with_rules import PLAN_SIZES, planned_job
from satmatch import generators

pytestmark = pytest.mark.filterwarnings("ignore::satmatch.SatmatchWarning")

ON_HIGHS = [peer for peer in peers.GENERAL if peer.solver == "HiGHS"]
TINY_JOBS = {
    **{kind.__name__: partial(job, kind.__name__, 14, 1) for kind in (*jobs.WITH_RULES, jobs.reshuffle)},
    **{f"plan {kind}": partial(planned_job, kind, 8, 1) for kind in PLAN_SIZES},
    **{f"random {seed}": partial(random_job, seed, 7) for seed in range(11)},
    **{
        f"tied {kind}": lambda kind=kind: Job(generators.tied_market(kind, 8, length=3), "balanced,even-load")
        for kind in ("marriage", "many-to-many", "student-project", "couples")
    },
}


@pytest.fixture(scope="module")
def children():
    with closing(peers.Children()) as started:
        yield started


def race(our_seconds, their_seconds, our_status="optimal", their_status="optimal", our_size=9):
    ours = Answer(our_status, {"max-size": our_size}, seconds=our_seconds, solver="satmatch")
    theirs = Answer(their_status, {"max-size": 9}, seconds=their_seconds, solver=peers.HIGHS.name)
    return Race(Case("a case", None, limit=4), ours, (theirs,))


def answer(values, bounds):
    names = ("max-size", "left-optimal")
    return Answer("feasible", dict(zip(names, values, strict=True)), dict(zip(names, bounds, strict=True)))


@pytest.mark.parametrize(
    ("one", "other", "agree"),
    [
        (answer((9, 20), (9, 20)), answer((9, 21), (10, 15)), True),
        (answer((9, 20), (9, 20)), answer((8, 12), (10, 15)), True),
        (answer((9, 20), (9, 20)), answer((9, 19), (10, 15)), False),
        (answer((9, 20), (9, 20)), answer((10, 30), (10, 15)), False),
        (Answer("infeasible"), answer((9, 20), (9, 20)), False),
        (Answer("infeasible"), Answer("unknown"), True),
        (Answer("feasible", {"generous": [5, 3]}), Answer("feasible", {}, {"generous": [7, 0, 1]}), False),
        (Answer("feasible", {"rank-maximal": [5, 3]}), Answer("feasible", {}, {"rank-maximal": [7]}), True),
    ],
)
def test_no_value_may_pass_the_other_sides_bound(one, other, agree):
    assert (disagreement(one, other) is None) == (disagreement(other, one) is None) == agree


def test_a_peers_unstable_matching_is_a_disagreement():
    theirs = checked(Answer("optimal", pairs=[]), Job(sm.generate("form", 10), "max-size"))
    assert "is refused" in disagreement(Answer("unknown"), theirs)
    assert not theirs.settled


def test_a_peers_optimum_must_be_the_value_of_its_matching():
    form = Job(sm.generate("form", 10), "max-size")
    claim = Answer("optimal", bounds={"max-size": 11}, pairs=peers.starting_matching(form))
    assert "has the values" in checked(claim, form).fault


@pytest.mark.parametrize("name", TINY_JOBS)
def test_the_peers_model_has_satmatchs_optimum(name, children):
    tiny = TINY_JOBS[name]()
    ours = solved(tiny, None)
    for peer in ON_HIGHS:
        theirs = children.answer(peer, tiny, 60)
        assert (theirs.fault, theirs.status, theirs.values) == ("", ours.status, ours.values)


def test_the_starting_matching_meets_every_row_of_the_peers_model():
    started = [(tiny, peers.starting_matching(tiny)) for tiny in (make() for make in TINY_JOBS.values())]
    tasks = [Task(tiny, start) for tiny, start in started if start is not None]
    assert 10 < len(tasks) < len(started)
    for task in tasks:
        matchings = Matchings(task)
        aims, programme = Aims(matchings, Rules(matchings, task.demands).cost_of_misses), matchings.programme
        for stage in (stage for aim in task.aims for stage in aims.stages(aim)):
            assert stage.low <= value_of(stage.terms, programme.start) <= stage.high
        assert all(low <= value_of(terms, programme.start) <= high for terms, low, high in programme.rows)
        assert all(value <= high for value, high in zip(programme.start, programme.high, strict=True))


@pytest.mark.parametrize("peer", ON_HIGHS, ids=lambda peer: peer.variant)
def test_a_peer_with_no_time_is_no_worse_than_deferred_acceptance(peer, children):
    schools = Job(sm.generate("schools", 200), SIZE_THEN_RANKS)
    start = checked(Answer("feasible", pairs=peers.starting_matching(schools)), schools)
    theirs = children.answer(peer, schools, 0)
    assert theirs.quality <= start.quality
    assert disagreement(start, theirs) is None


def test_a_later_peer_gets_only_as_long_as_an_earlier_proof_took(monkeypatch):
    answers, limits = iter([("feasible", 5), ("optimal", 2), ("optimal", 1), ("unknown", 1.1)]), []

    def scripted(self, peer, job, seconds):
        limits.append(seconds)
        status, taken = next(answers)
        return Answer(
            status, {"max-size": 10} if status != "unknown" else {}, seconds=taken, solver=peer.name
        )

    monkeypatch.setattr(peers.Children, "answer", scripted)
    case = Case("form", lambda: Job(sm.generate("form", 10), "max-size"), 5, peers.GENERAL)
    raced = Bench(Scale(), Record(None)).race(case)
    assert limits == [5, 5, 2, 1]
    assert raced.theirs.solver == peers.GENERAL[2].name


def test_a_line_counts_the_slow_and_the_worse_cases():
    races = [race(1, 2), race(2, 1), race(4, 3, our_status="feasible", our_size=8), race(0.25, 3)]
    assert tables.line_of("four", races).outcome == "1.7 times faster; 2 slow; 1 worse"


@pytest.mark.parametrize("their_status", ["feasible", "optimal"])
def test_a_peer_that_overruns_its_limit_is_no_gain_for_satmatch(their_status):
    assert tables.speed_ratio([race(4, 30, "feasible", their_status)]) == pytest.approx(1)


def test_stopping_early_with_no_proof_is_no_gain_for_satmatch():
    assert tables.speed_ratio([race(1, 2, our_status="feasible")]) == pytest.approx(0.5)


def test_the_plot_counts_settled_cases_and_only_solvers_that_ran_them_all(tmp_path):
    races = [race(2, 1), race(1, 4, their_status="feasible")]
    assert plot.settling_times(races) == {"satmatch": [1, 2], "the best peer of each case": [1], "HiGHS": [1]}
    plot.draw({WITH_RULES: races}, file := tmp_path / "plot.png")
    assert file.read_bytes().startswith(b"\x89PNG")


def test_a_run_is_listed_beside_the_other_checkouts(capsys):
    listing, raced = Listing(), race(2, 1, our_status="feasible", our_size=8)
    listing.other = {"satmatch: a case": raced.theirs._replace(solver="satmatch")._asdict()}
    listing.report("satmatch: a case", raced.ours._asdict())
    assert (
        capsys.readouterr().out == "a case: 8 in 2 s | the other: 9 proved in 1 s | 2.0 times slower, worse\n"
    )


def test_only_the_full_size_has_the_published_seeds():
    assert min(Scale(full=True).job_seeds(30)) == jobs.FIRST_PUBLISHED_SEED > max(Scale().job_seeds(30))


def test_a_seed_decides_its_job():
    first, again, other = (random_job(seed, 20) for seed in (1, 1, 2))
    assert first.instance == again.instance != other.instance
    assert list(map(str, first.options["constraints"])) == list(map(str, again.options["constraints"]))


@pytest.mark.parametrize("scale", [Scale(), Scale(full=True)], ids=["quick", "full"])
def test_no_two_cases_share_a_key_in_the_record(scale):
    rows = [row for row in runnable([], scale) if row.topic is not None]
    titles = [case.title for row in rows for group in row.groups(scale) for case in group.cases]
    assert len(set(titles)) == len(titles) > len(rows)


def test_a_subsolver_that_is_left_out_takes_no_turn():
    case = Case("form", lambda: Job(sm.generate("form", 30), SIZE_THEN_RANKS), None)
    whole, _, gained = ablation.run(case)
    without, took_turns, _ = ablation.run(case, left_out := min(gained))
    assert took_turns and left_out not in took_turns
    assert without.values == whole.values


@pytest.mark.parametrize(
    ("whole", "without", "loss"),
    [
        (answer((9, 20), (9, 20))._replace(status="optimal"), answer((9, 21), (9, 18)), "proof"),
        (answer((9, 20), (9, 18)), answer((9, 21), (9, 18)), "matching"),
        (answer((9, 20), (9, 18)), answer((9, 20), (10, 19)), "bound"),
        (Answer("infeasible", seconds=1), Answer("infeasible", seconds=2), "time"),
        (answer((9, 20), (9, 18)), answer((9, 19), (9, 18)), None),
    ],
)
def test_an_ablation_names_the_gravest_loss(whole, without, loss):
    assert ablation.Trial("a case", whole, without).loss == loss


def test_the_record_measures_again_only_when_asked(tmp_path):
    file = tmp_path / "record.jsonl"
    assert Record(file).get("run", lambda: 1) == Record(file).get("run", lambda: 2) == 1
    assert Record(file).get("run", lambda: 3, again=True) == Record(file).get("run", lambda: 4) == 3
