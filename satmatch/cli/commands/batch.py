from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import closing
from typing import Any

import click

from satmatch.api.job import Job
from satmatch.batch.cluster import ClusterPool
from satmatch.batch.driver import Finished, complete
from satmatch.batch.inputs import instance_files
from satmatch.batch.ledger import open_ledger
from satmatch.batch.pools import LocalPool, Pool
from satmatch.batch.runs import Run
from satmatch.cli.flags import flags_of, take_given
from satmatch.cli.outputs import Decorator, prepare_outputs
from satmatch.cli.printing import note, shown
from satmatch.errors import counted, require_choice
from satmatch.model.objectives import listed_names
from satmatch.options.reading import READING
from satmatch.options.solving import ENGINE, OBJECTIVE_NAMES
from satmatch.options.table import PLAN_OPTIONS

_VARIED = ("encoding", "solver")
# Those of `solve`, but FILES stand in for --left, and --workers has another meaning here.
_SHARED = {
    name: option
    for name, option in (PLAN_OPTIONS | READING).items()
    if name not in (*_VARIED, "left", "workers")
}


def _varied_flag(name: str) -> Decorator:
    choices = ", ".join(ENGINE[name].choices)
    return click.option(f"--{name}", multiple=True, metavar="A,B", help=f"A run for each: {choices}.")


@click.command("batch")
@click.argument("paths", nargs=-1, required=True, metavar="FILES...")
@click.option("-o", "--output", required=True, metavar="CSV", help="The results, one row a run.")
@_varied_flag("encoding")
@_varied_flag("solver")
@click.option("--workers", type=click.IntRange(1), metavar="N", help="Runs at once. Default: one a core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
@flags_of(_SHARED)
def command(
    paths: tuple[str, ...], output: str, workers: int | None, scheduler: str | None, **flags: Any
) -> None:
    """Solve many files, or folders of them, into one CSV.

    Each file is run with each encoding and each solver, and the time limit is for each run. The same command
    again does only what is missing.
    """
    given = take_given(flags, _SHARED)
    if "objective" in given:
        given["objective"] = ",".join(_names("objective", given["objective"], OBJECTIVE_NAMES))
    variants = [given]
    for name in _VARIED:
        if chosen := _names(name, flags[name], ENGINE[name].choices):
            variants = [variant | {name: each} for variant in variants for each in chosen]
    files = instance_files(paths)
    prepare_outputs((output,), [path for file in files for path in Job(file, given).paths()])
    pool: Pool = LocalPool(workers) if scheduler is None else ClusterPool(scheduler, workers, note)
    all_ascii = all(map(str.isascii, files))
    with closing(pool), open_ledger(output, all_ascii, Run.of("", given).options != "") as ledger:
        _report(complete(files, variants, ledger, pool), len(files) * len(variants), output)


def _names(what: str, given: Sequence[str], choices: Iterable[str]) -> list[str]:
    names = list(dict.fromkeys(listed_names(given)))
    for name in names:
        require_choice(what, name, choices)
    return names


def _report(finished: Iterable[Finished], total: int, output: str) -> None:
    statuses, skipped = Counter[str](), 0
    for number, (run, outcome, earlier) in enumerate(finished, 1):
        statuses[outcome.status] += 1
        skipped += earlier
        if not earlier:
            said = f"{outcome.status}: {outcome.error}" if outcome.error else outcome.status
            note(
                f"[{number}/{total}] {', '.join(filter(None, (run.file, run.encoding, run.solver)))}: {said}"
            )
    tally = ", ".join(f"{count:,} {status}" for status, count in sorted(statuses.items()))
    resumed = f" ({skipped:,} done before)" if skipped else ""
    click.echo(shown(f"{counted(total, 'run')} in {output}{resumed}: {tally}"))
