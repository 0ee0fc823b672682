"""Runs the benchmark's rows and prints their tables. Progress goes to the standard error."""

import argparse
import gc
import importlib
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import satmatch as sm
from experiments.bench import markets, optimisation, plans, throughput
from experiments.bench.harness import Bench, Record
from experiments.bench.tables import losses_table, results_table


class Row(NamedTuple):
    lines: Callable
    full_seconds: int  # estimates, for both sides on two cores
    quick_seconds: int
    needs_data: bool = False


ROWS = {
    row.lines.__name__.replace("_", "-"): row
    for row in (
        Row(markets.flows, 25, 5),
        Row(markets.large_form, 30, 5),
        Row(markets.priorities, 140, 12),
        Row(markets.large_priorities, 760, 22),
        Row(markets.teams, 50, 5),
        Row(markets.clubs, 10, 6, needs_data=True),
        Row(markets.wpi, 380, 12, needs_data=True),
        Row(markets.supervised, 60, 3),
        Row(markets.couples, 30, 5),
        Row(markets.second_round, 20, 5),
        Row(markets.forty, 70, 20),
        Row(optimisation.opposed, 170, 10),
        Row(optimisation.irving_leather, 130, 8),
        Row(optimisation.smti, 150, 20, needs_data=True),
        Row(optimisation.roommates, 10, 2, needs_data=True),
        Row(optimisation.glasgow, 80, 10, needs_data=True),
        Row(throughput.dictionaries, 40, 3),
        Row(throughput.enumeration, 20, 4),
        Row(throughput.city, 30, 4),
        Row(throughput.export, 30, 3),
        Row(throughput.start_up, 5, 3),
        Row(plans.plan_rules, 20, 3),
        Row(plans.plan_fits, 8, 3),
    )
}


def parse_arguments():
    parser = argparse.ArgumentParser(prog="python -m experiments.bench", description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"any of {', '.join(ROWS)}; all by default")
    parser.add_argument("--full", action="store_true", help="the sizes and limits of docs/benchmarks.md")
    parser.add_argument("--data", type=Path, help="the public instances; see docs/benchmarks.md")
    parser.add_argument("--peer", type=Path, help="a module to use in place of peers/cumulative.py")
    parser.add_argument("--record", type=Path, help="finished runs, which a rerun skips")
    parser.add_argument("--again", action="store_true", help="rerun satmatch, and keep the peers' results")
    parser.add_argument("--estimate", action="store_true", help="only print how long each row should take")
    options = parser.parse_intermixed_args()
    if unknown := set(options.rows) - set(ROWS):
        parser.error(f"there is no row {', '.join(unknown)}")
    if options.data is not None and not options.data.is_dir():
        parser.error(f"{options.data} is not a folder")
    return options


def note(text):
    print(text, file=sys.stderr, flush=True)


def warm_up():
    """No side is timed on its imports."""
    for module in ("highspy", "pylmcf", "pysat.solvers", "scipy.sparse.csgraph"):
        importlib.import_module(module)
    for kind in ("form", "doctors", "opposed"):
        sm.solve(sm.generate(kind, 30), "max-size,egalitarian", time_limit=1)
    gc.freeze()  # so that the collection before each run is quick


def main():
    options, estimates = parse_arguments(), {}
    for name in options.rows or ROWS:
        if ROWS[name].needs_data and options.data is None:
            note(f"skipped {name}: it needs --data")
        else:
            estimates[name] = ROWS[name].full_seconds if options.full else ROWS[name].quick_seconds
            note(f"{name}: about {estimates[name]} s")
    note(f"about {sum(estimates.values()) / 60:.0f} minutes in all, less what the record has")
    if options.estimate:
        return 0
    warnings.simplefilter("ignore", sm.SatmatchWarning)
    warm_up()
    size = ("full" if options.full else "quick") + (f"-{options.peer.stem}" if options.peer else "")
    record, lines, failed = Record(options.record or Path(f"out/bench/{size}.jsonl")), [], []
    with closing(Bench(options.full, options.data, record, options.again, options.peer)) as bench:
        for name in estimates:
            started = time.perf_counter()
            try:
                lines.extend(ROWS[name].lines(bench))
            except Exception:  # one broken row must not cost the others their table
                failed.append(f"the row {name} failed:\n{traceback.format_exc()}")
                note(failed[-1])
            note(f"== {name} took {time.perf_counter() - started:.0f} s")
    print(f"## Results\n\n{results_table(lines)}\n")
    print(f"## Where satmatch loses, or proves nothing\n\n{losses_table(bench.races)}")
    for fault in failed + [f"the answers disagree: {what}" for what in bench.disagreements]:
        print(f"\n**{fault}**")
    return int(bool(failed or bench.disagreements))


if __name__ == "__main__":
    sys.exit(main())
