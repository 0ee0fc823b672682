"""The rows about size: reading, enumerating, encoding and starting up."""

import hashlib
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory

import numpy as np

import satmatch as sm
from experiments.bench.harness import command, timed
from experiments.bench.tables import Line, duration, times
from satmatch import generators

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "hospitals.txt"


def dictionaries(bench):
    def ours():
        pairs, seconds = timed(lambda: sm.solve(sm.Instance.two_sided(men, women)).matching.pairs, 3)
        return {
            "seconds": seconds,
            "digest": _digest(sorted((f"m{man}", f"w{woman}") for man, woman in pairs)),
        }

    def theirs():
        from algmatch import StableMarriageProblem

        lists = {"men": men, "women": women}
        found, seconds = timed(lambda: StableMarriageProblem(dictionary=lists).get_stable_matching())
        return {"seconds": seconds, "digest": _digest(sorted(found["man_sided"].items()))}

    n = bench.pick(1000, 300)
    lists = generators.marriage(n).given.partner.reshape(2 * n, n) % n + 1
    men, women = (dict(enumerate(side.tolist(), 1)) for side in (lists[:n], lists[n:]))
    yield _ratio(
        bench, f"dictionaries to a matching, {n} by {n}", ours, "algmatch", theirs, "deferred-acceptance"
    )


def enumeration(bench):
    def measure(kind, n, seed):
        """Both sides together, since the peer is only a yardstick for reading this file."""
        with TemporaryDirectory() as folder:
            sm.write(getattr(generators, kind)(n, seed), file := Path(folder, "lists.txt"), kind)
            found, ours = timed(lambda: sum(1 for _ in sm.enumerate_matchings(sm.read(file))), 3)
            _, theirs = timed(
                lambda: np.fromstring(file.read_bytes().replace(b":", b" "), np.int64, sep=" "), 3
            )
            return {"seconds": ours, "theirs": theirs, "listed": found, "counted": sm.count(sm.read(file))}

    for kind, n in (("marriage", bench.pick(2000, 1000)), ("roommates", 1000)):
        runs = [
            bench.ours(f"all of {kind} {seed}", partial(measure, kind, n, seed)) for seed in bench.seeds(3)
        ]
        bench.require(all(run["listed"] == run["counted"] for run in runs), f"the counts of {kind} files")
        ours, theirs = (geometric_mean(run[side] for run in runs) for side in ("seconds", "theirs"))
        work, peer = f"all matchings of a {kind} file, n = {n}", f"numpy parses it in {duration(theirs)}"
        yield Line(work, duration(ours), peer, f"{ours / theirs:.1f} times that")


def city(bench):
    def measure(scale):
        with TemporaryDirectory() as folder:
            file, answer = Path(folder, "city.txt"), Path(folder, "out.csv")
            sm.write(generators.hospital_market(63_000 * scale, 3_500 * scale, 12), file, "hospitals")
            run = command("solve", file, "-o", answer)
            passed = run.exit_code == command("check", file, answer).exit_code == 0
        return {"seconds": run.seconds, "megabytes": run.megabytes, "passed": passed}

    def allocate(scale):
        run = bench.ours(f"city times {scale}", partial(measure, scale))
        bench.require(run["passed"], "the city's allocation fails `satmatch check`")
        return run, f"{duration(run['seconds'])}, {run['megabytes']:.0f} MB"

    small, cost = allocate(1)
    yield Line("63,000 applicants, 3,500 schools, file to file", cost, method="deferred-acceptance")
    if bench.full:
        large, cost = allocate(10)
        time, memory = (large[key] / small[key] for key in ("seconds", "megabytes"))
        outcome = f"{time:.1f} times the time, {memory:.1f} times the memory"
        yield Line("ten times that size", cost, outcome=outcome, method="deferred-acceptance")


def export(bench):
    def encode():
        return sm.encode(instance, encoding="order", presolve=False)

    def measure(write):
        with TemporaryDirectory() as folder:
            _, seconds = timed(partial(write, file := Path(folder, "formula.cnf")))
            body = [line for line in file.read_bytes().splitlines() if line[:1] != b"c"]
        return {"seconds": seconds, "digest": _digest(body)}

    def ours():
        return measure(lambda file: encode().write(file))

    def theirs():
        from pysat.formula import CNF

        def write(file):
            formula = CNF()
            formula.extend(clauses)
            formula.to_file(file)

        clauses = encode().to_pysat().clauses  # handed to the peer ready made, and not timed
        return measure(write)

    instance = generators.marriage(bench.pick(750, 200))
    work = f"encoding and writing {encode().clause_count / 1e6:.1f} million clauses"
    yield _ratio(bench, work, ours, "PySAT", theirs)


def start_up(bench):
    def measure(options):
        runs = [command("solve", EXAMPLE, *options) for _ in range(bench.pick(7, 3))]
        return {
            "seconds": median(run.seconds for run in runs),
            "passed": not any(run.exit_code for run in runs),
        }

    for options in ((), ("--objective", "max-size,egalitarian")):
        work = f"`{' '.join(['satmatch solve', *options])}` on a tiny file"
        run = bench.ours(work, partial(measure, options))
        bench.require(run["passed"], f"{work} fails")
        yield Line(work, duration(run["seconds"]))


def _ratio(bench, work, measure_ours, peer, measure_theirs, method=""):
    ours, theirs = bench.ours(work, measure_ours), bench.theirs(peer, work, measure_theirs)
    if theirs is None:
        return Line(work, duration(ours["seconds"]), method=method)
    bench.require(ours["digest"] == theirs["digest"], f"{work}: {peer}'s output differs")
    ratio, peer = theirs["seconds"] / ours["seconds"], f"{peer}: {duration(theirs['seconds'])}"
    return Line(work, duration(ours["seconds"]), peer, times(ratio), method)


def _digest(items):
    return hashlib.sha256(repr(items).encode()).hexdigest()
