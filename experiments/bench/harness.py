"""What every row needs: timing, the record of finished runs, and a race between satmatch and its peers."""

import gc
import importlib
import json
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import satmatch as sm
from experiments.bench import jobs
from experiments.bench.answers import Answer, disagreement
from experiments.bench.jobs import FIRST_PUBLISHED_SEED, Job
from experiments.bench.peers import Children, Peer

# Measured from a small parent, because a child's peak memory starts from its parent's.
_MEASURE = """
import json, resource, subprocess, sys, time
started = time.perf_counter()
done = subprocess.run(sys.argv[1:], capture_output=True, text=True)
seconds = time.perf_counter() - started
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps([seconds, peak / 1e6, done.returncode, done.stdout]))
"""


class Case(NamedTuple):
    title: str
    make: Callable[[], Job]
    limit: float  # seconds, for satmatch and for each peer
    peers: tuple[Peer, ...] = ()
    solve: Callable[[Job, float], Answer] | None = None  # in place of a call of `sm.solve`


class Group(NamedTuple):
    """The cases of one line of the table."""

    work: str
    cases: list[Case]


class Race(NamedTuple):
    case: Case
    ours: Answer
    rivals: tuple[Answer, ...] = ()

    @property
    def theirs(self):
        """The best peer's answer: the soonest to prove, or else the one with the best matching."""
        return min(self.rivals, key=lambda each: (not each.settled, each.quality, each.seconds), default=None)


@dataclass(frozen=True)
class Scale:
    """What decides a row's cases."""

    full: bool = False
    data: Path | None = None
    first_seed: int | None = None  # of the jobs; by default a published one in the full size, and else 1

    def pick(self, full, quick):
        return full if self.full else quick

    def seeds(self, count):
        """That many in the full size, and one in the quick."""
        return range(1, 1 + self.pick(count, 1))

    def job_seeds(self, count):
        first = self.pick(FIRST_PUBLISHED_SEED, 1) if self.first_seed is None else self.first_seed
        return range(first, first + count)


class Command(NamedTuple):
    seconds: float
    megabytes: float
    exit_code: int
    output: str


def timed(call, repeats=1):
    """The call's result, and the median of its wall-clock times."""
    seconds = []
    for _ in range(repeats):
        gc.collect()
        started = time.perf_counter()
        result = call()
        seconds.append(time.perf_counter() - started)
    return result, sorted(seconds)[len(seconds) // 2]


def command(*arguments):
    """Runs and measures a `satmatch` command."""
    words = [sys.executable, "-c", _MEASURE, sys.executable, "-m", "satmatch", *map(str, arguments)]
    return Command(*json.loads(subprocess.run(words, check=True, capture_output=True).stdout))


def note(text):
    print(text, file=sys.stderr, flush=True)


def warm_up():
    """No side is timed on its imports."""
    warnings.simplefilter("ignore", sm.SatmatchWarning)
    for module in ("highspy", "pylmcf", "pysat.solvers", "scipy.sparse.csgraph"):
        importlib.import_module(module)
    for kind in ("form", "doctors", "opposed"):
        sm.solve(sm.generate(kind, 30), "max-size,egalitarian", time_limit=1)
    solved(jobs.job("friends", 30, 0), 1)
    gc.freeze()  # so that the collection before each run is quick


def timed_result(job, limit, **settings):
    return timed(lambda: sm.solve(job.instance, job.objectives, time_limit=limit, **job.options, **settings))


def solved(job, limit, **settings):
    result, seconds = timed_result(job, limit, **settings)
    return Answer.of(result.to_dict(), seconds)


class Record:
    """Each finished run is a line of JSON. Of two lines with one key, the later counts.

    With no file, nothing outlasts the process. `report` is told each new key and what was measured.
    """

    def __init__(self, file: Path | None, report=lambda key, measured: note(json.dumps([key, measured]))):
        lines = file.read_text().split("\n")[:-1] if file is not None and file.exists() else []
        if file is not None:
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text("".join(f"{line}\n" for line in lines))  # drops a line cut short
        self._file, self._report, self._fresh = file, report, set()
        self.finished = dict(map(json.loads, lines))

    def get(self, key, measure, again=False):
        """Measures only what the record lacks; with `again`, what this process has not yet measured."""
        if key not in (self._fresh if again else self.finished):
            line = json.dumps([key, measure()])
            if self._file is not None:
                with self._file.open("a") as file:
                    file.write(line + "\n")
            self.finished[key] = json.loads(line)[1]
            self._fresh.add(key)
            self._report(key, self.finished[key])
        return self.finished[key]


class Bench:
    def __init__(self, scale: Scale, record: Record, again=False, with_peers=True):
        self.scale, self.full, self.pick, self.seeds = scale, scale.full, scale.pick, scale.seeds
        self.disagreements = []
        self._record, self._again, self._with_peers = record, again, with_peers
        self._children = Children()

    def ours(self, name, measure):
        return self._record.get(f"satmatch: {name}", measure, self._again)

    def theirs(self, peer_name, name, measure):
        """None where satmatch runs alone."""
        return self._record.get(f"{peer_name}: {name}", measure) if self._with_peers else None

    def require(self, agreed, what):
        if not agreed:
            self.disagreements.append(what)
            note(f"THE ANSWERS DISAGREE: {what}")

    def race(self, case):
        """Runs satmatch, and then each peer in turn.

        Once a peer has a proof, the next gets only that long: any later, it could not be the better one.
        """
        job, name = cache(case.make), f"{case.title}, {case.limit:g} s"
        ours = Answer(**self.ours(name, lambda: (case.solve or solved)(job(), case.limit)._asdict()))
        rivals, seconds = [], case.limit
        for peer in case.peers if self._with_peers else ():
            rivals.append(theirs := self._answer_of(peer, name, job, seconds))
            fault = disagreement(ours, theirs)
            self.require(fault is None, f"{case.title}: {fault}")
            if theirs.settled and fault is None:
                seconds = min(seconds, theirs.seconds)
        return Race(case, ours, tuple(rivals))

    def close(self):
        self._children.close()

    def _answer_of(self, peer, name, job, seconds):
        return Answer(
            **self.theirs(peer.name, name, lambda: self._children.answer(peer, job(), seconds)._asdict())
        )
