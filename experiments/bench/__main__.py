"""Runs the benchmark's rows and prints their tables. Progress goes to the standard error."""

import argparse
import sys
import time
import traceback
from collections import defaultdict
from contextlib import closing
from pathlib import Path

from experiments.bench import plot
from experiments.bench.alone import Listing, measured_in
from experiments.bench.harness import Bench, Record, Scale, note, warm_up
from experiments.bench.jobs import FIRST_PUBLISHED_SEED
from experiments.bench.rows import ROWS, WITH_RULES, runnable
from experiments.bench.tables import line_of, losses_table, results_table


def parse_arguments():
    parser = argparse.ArgumentParser(prog="python -m experiments.bench", description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"any of {', '.join(ROWS)}; all by default")
    parser.add_argument("--full", action="store_true", help="the sizes and limits of docs/benchmarks.md")
    parser.add_argument("--data", type=Path, help="the public instances; see docs/benchmarks.md")
    seed_help = f"of the jobs: by default {FIRST_PUBLISHED_SEED} with --full, else 1; tune only below that"
    parser.add_argument("--first-seed", type=int, help=seed_help)
    parser.add_argument("--limit", type=float, help="seconds for each side in each case, in place of its own")
    parser.add_argument("--record", type=Path, help="finished runs, which a rerun skips")
    parser.add_argument("--again", action="store_true", help="rerun satmatch, and keep the peers' results")
    parser.add_argument("--plot", type=Path, help="where to write the plot; by default beside the record")
    parser.add_argument("--alone", action="store_true", help="run only satmatch, and print a line a case")
    parser.add_argument("--against", type=Path, help="like --alone, beside the satmatch of this checkout")
    parser.add_argument("--estimate", action="store_true", help="only print how long each row should take")
    options = parser.parse_intermixed_args()
    if unknown := set(options.rows) - set(ROWS):
        parser.error(f"there is no row {', '.join(unknown)}")
    if options.data is not None and not options.data.is_dir():
        parser.error(f"{options.data} is not a folder")
    if options.against is not None and not (options.against / "satmatch").is_dir():
        parser.error(f"{options.against} is not a checkout of satmatch")
    if options.limit is not None and not options.limit > 0:
        parser.error("the limit must be above 0")
    return options


def note_estimates(rows, scale, limit):
    """The estimates are for the rows' own limits. What the limits allow is worked out from the cases."""
    for row in rows:
        text = f"{row.name}: about {scale.pick(row.full_seconds, row.quick_seconds)} s"
        if row.topic is not None:
            cases = [case for group in row.groups(scale, limit) for case in group.cases]
            allowed = sum(case.limit * (1 + len(case.peers)) for case in cases)
            text += f" (cases: {len(cases)}; their limits, without building models, come to {allowed:.0f} s)"
        note(text)
    seconds = sum(scale.pick(row.full_seconds, row.quick_seconds) for row in rows)
    note(f"about {seconds / 60:.1f} minutes in all at the rows' own limits, less what the record has")


class Results:
    def __init__(self):
        self.lines, self.races_by_topic, self.failures = [], defaultdict(list), []

    def add_row(self, row, bench, limit):
        started = time.perf_counter()
        try:
            self.lines.extend(self._raced(row, bench, limit) if row.topic else row.function(bench))
        except Exception:  # one broken row must not cost the others their table
            self.failures.append(f"the row {row.name} failed:\n{traceback.format_exc()}")
            note(self.failures[-1])
        note(f"== {row.name} took {time.perf_counter() - started:.0f} s")

    def _raced(self, row, bench, limit):
        groups, every = list(row.groups(bench.scale, limit)), []
        for group in groups:
            every += (races := list(map(bench.race, group.cases)))
            self.races_by_topic[row.topic] += races
            yield line_of(group.work, races)
        if row.topic == WITH_RULES and len(groups) > 2:
            yield line_of(f"**all {len(every)} {row.name}**", every)._replace(method="")


def run_with_peers(rows, scale, options):
    file = options.record or Path(f"out/bench/{scale.pick('full', 'quick')}.jsonl")
    results = Results()
    with closing(Bench(scale, Record(file), options.again)) as bench:
        for row in rows:
            results.add_row(row, bench, options.limit)
    every = [race for races in results.races_by_topic.values() for race in races]
    print(f"## Results\n\n{results_table(results.lines)}\n")
    print(f"## Where satmatch loses, or proves nothing\n\n{losses_table(every)}")
    raced = {
        topic: [race for race in races if race.rivals] for topic, races in results.races_by_topic.items()
    }
    if panels := {topic: races for topic, races in raced.items() if races}:
        plot.draw(panels, image := options.plot or file.with_suffix(".png"))
        note(f"the plot is in {image}")
    return results.failures, bench.disagreements


def run_alone(rows, scale, options):
    given = {"--data": scale.data, "--first-seed": scale.first_seed, "--limit": options.limit}
    flags = [f"{flag}={value}" for flag, value in given.items() if value is not None] + [
        "--full"
    ] * scale.full
    results, listing = Results(), Listing()
    with closing(Bench(scale, Record(options.record, listing.report), again=True, with_peers=False)) as bench:
        for row in rows:
            if options.against is not None:
                listing.other = measured_in(options.against, row.name, flags)
            results.add_row(row, bench, options.limit)
            listing.end_row(row.name)
    return results.failures, bench.disagreements + listing.disagreements


def main():
    options = parse_arguments()
    scale = Scale(options.full, options.data and options.data.resolve(), options.first_seed)
    rows, is_alone = runnable(options.rows, scale), options.alone or options.against is not None
    if skipped := [name for name in options.rows or ROWS if ROWS[name] not in rows]:
        note(f"skipped, for want of --data: {', '.join(skipped)}")
    if options.estimate or not is_alone:
        note_estimates(rows, scale, options.limit)
    if options.estimate:
        return 0
    warm_up()
    failures, disagreements = (run_alone if is_alone else run_with_peers)(rows, scale, options)
    for fault in failures + [f"the answers disagree: {what}" for what in disagreements]:
        print(f"\n**{fault}**")
    return int(bool(failures or disagreements))


if __name__ == "__main__":
    sys.exit(main())
