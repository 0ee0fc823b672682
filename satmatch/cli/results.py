"""Printing a matching, a result, and progress towards one."""

import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import Any

import click

from satmatch.cli import exits
from satmatch.cli.outputs import write_each
from satmatch.cli.printing import as_json, destination, note, shown, table
from satmatch.deadline import NEVER, Deadline
from satmatch.errors import InputError, counted
from satmatch.formats.report import listings, wording
from satmatch.formats.results import RESULT_SUFFIXES, write_result
from satmatch.model.checker.standing import Group
from satmatch.model.findings import PairPoints, plain_number
from satmatch.model.matching import Matching
from satmatch.model.objectives import value_text
from satmatch.model.problem import Problem
from satmatch.model.result import Result
from satmatch.optimise.settings import Progress, Settings

_MAX_NAMES_LISTED = 20
_MAX_MISSES_LISTED = 10
_SECONDS_BEFORE_REMINDER = 10.0
_HEADINGS = {"left_rank": "left's rank", "right_rank": "right's rank", "coupled_with": "coupled with"}
_ROOMMATE_HEADINGS = {
    "left": "agent",
    "right": "partner",
    "left_rank": "agent's rank",
    "right_rank": "partner's rank",
}

report_option = click.option("--report", metavar="FILE.html", help="Also write a self-contained web page.")
OUTPUT_HELP = f"Write the result to a {', '.join(RESULT_SUFFIXES)} file."


def require_result_name(output: str | None, as_data: bool) -> None:
    """Before solving, so that a slip in the name does not cost the work."""
    if output is not None and not as_data and Path(output).suffix.lower() not in RESULT_SUFFIXES:
        raise InputError(f"the name must end in one of {', '.join(RESULT_SUFFIXES)}", output)


def deliver(
    result: Result, as_data: bool, output: str | None, report: str | None, deadline: Deadline = NEVER
) -> int:
    """Prints and writes the result, and returns the exit code. The deadline limits the search for advice."""
    if as_data:
        click.echo(as_json(result.to_dict()))
    else:
        if result.matching is not None and output is None:
            click.echo(matching_table(result.matching, result.points) + "\n")
            if result.make_up:
                click.echo(table(*listings.make_up(result)) + "\n")
        click.echo("\n".join(map(shown, _summary(result))))
    writers = ((_write, output), (_write_report, report))
    write_each(*(partial(write, result, path) for write, path in writers if path is not None))
    infeasible = result.status == "infeasible"
    for advice in _ways_out(result.problem, deadline) if infeasible else wording.advice(result):
        note(advice)
    if result.interrupted:
        return exits.INTERRUPTED
    return {"infeasible": exits.INFEASIBLE, "unknown": exits.OUT_OF_TIME}.get(result.status, exits.ANSWERED)


def matching_table(matching: Matching, points: Sequence[PairPoints] = ()) -> str:
    records = matching.records()
    for record, pair in zip_longest(records, points) if points else ():
        record["points"] = pair and plain_number(pair.points)
    headings = _HEADINGS if matching.instance.is_two_sided else _ROOMMATE_HEADINGS
    columns = list(records[0]) if records else ["left", "right"]
    rows = (
        [*(row | {"right": "(unmatched)"} if row["left_rank"] is None else row).values()] for row in records
    )
    return table([headings.get(column, column) for column in columns], rows)


def blocker_lines(blockers: tuple[tuple[Any, Any], ...]) -> list[str]:
    def names(part: Any) -> str:
        return f"({', '.join(map(shown, part))})" if isinstance(part, Group) else shown(part)

    return [f"  {names(one)} and {names(other)}" for one, other in blockers]


@contextmanager
def live_progress(has_limit: bool = False) -> Iterator[Callable[[Progress], object] | None]:
    """Shows that a solve is alive. One that lasts, with no limit, also says how to end it without loss."""
    message = "still searching, with no time limit; Ctrl-C stops and keeps the best matching so far"
    reminder = threading.Timer(_SECONDS_BEFORE_REMINDER, note, [message])
    reminder.daemon = True
    if not has_limit:
        reminder.start()
    try:
        with _progress_line() as progress:
            yield progress
    finally:
        reminder.cancel()


@contextmanager
def _progress_line() -> Iterator[Callable[[Progress], object] | None]:
    """On a terminal, a line with the value and the bound that vanishes at the end."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress as Display
    from rich.progress import SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Display(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as display:
        task = display.add_task("solving", total=None)
        yield lambda now: display.update(task, description=f"{now.objective}: {now.value}, bound {now.bound}")


def _ways_out(problem: Problem, deadline: Deadline) -> Iterator[str]:
    """What to try when a problem is infeasible."""
    from satmatch.explanations.without_stability import feasible_without_stability

    try:
        relaxed = feasible_without_stability(problem, Settings(deadline=deadline))
    except KeyboardInterrupt:  # the answer is out already
        relaxed = None
    if relaxed is not None:
        yield wording.WITHOUT_STABILITY[relaxed]
    may_be_stability = problem.demands_stability and relaxed is not False
    yield "`satmatch explain` says what conflicts" + (
        "; --almost-stable gives the fewest blocking pairs" if may_be_stability else ""
    )
    if problem.instance.lower.any() and not problem.allow_closing:
        needs_none = problem.stability != "none" and (problem.instance.lecturers or problem.instance.couples)
        flags = "--allow-closing and --stability none" if needs_none else "--allow-closing"
        yield f"the lower quotas are hard; with {flags}, a place below its quota does not run"


def _write(result: Result, output: str) -> None:
    suffix = Path(output).suffix.lower()
    if suffix not in RESULT_SUFFIXES:
        with destination(output) as emit:
            emit(as_json(result.to_dict()))
    elif result.matching is None and suffix not in (".json", ".html"):
        note(f"there is no matching, so {output} was not written")
        return
    else:
        write_result(result, output)
    note(f"wrote {output}")


def _write_report(result: Result, path: str) -> None:
    from satmatch.formats.report.page import write_report

    write_report(result, path)
    note(f"wrote {path}")


def _summary(result: Result) -> Iterator[str]:
    problem, matching = result.problem, result.matching
    if result.status == "infeasible":
        yield f"infeasible: {wording.infeasibility(problem)}"
    elif matching is None:
        stopped = "interrupted" if result.interrupted else "stopped"
        yield f"unknown: {stopped} before a matching was found, which does not mean that there is none"
    else:
        yield f"{result.status}: {counted(len(matching), 'pair')}, {_stability(result)}"
        if problem.almost_stable:
            yield from blocker_lines(result.blocking_pairs)
        yield from _objective_lines(result)
        yield from _point_lines(result)
        yield from _miss_lines(result)
        yield from _move_lines(result)
        yield from _unmatched_lines(matching)
    if not result.exact:
        yield wording.FLOATING_POINT


def _stability(result: Result) -> str:
    if result.stable:
        return wording.adjective(result.problem)
    blocking = counted(len(result.blocking_pairs), "blocking pair")
    if result.problem.stability == "none":
        return f"not stable ({blocking}, which --stability none allows)"
    return f"NOT STABLE, with {blocking}"


def _objective_lines(result: Result) -> Iterator[str]:
    for outcome in wording.outcomes(result):
        assert outcome.value is not None
        proof = "proved best" if outcome.proved else "not proved best"
        if not outcome.proved and outcome.bound is not None:
            proof += f"; bound {value_text(outcome.bound)}{outcome.condition}"
        yield f"{outcome.name}: {value_text(outcome.value)} ({proof})"


def _point_lines(result: Result) -> Iterator[str]:
    if sources := sorted(source for pair in result.points for source in pair.sources):
        yield f"points came from {wording.point_sources(sources)}"


def _miss_lines(result: Result) -> Iterator[str]:
    """The costliest first."""
    misses = sorted(result.broken(), key=lambda miss: -miss["cost"])
    for miss in misses[:_MAX_MISSES_LISTED]:
        yield f"missed, at a cost of {miss['cost']}: {miss['label']}: {miss['text']}"
    if len(misses) > _MAX_MISSES_LISTED:
        yield f"and {len(misses) - _MAX_MISSES_LISTED:,} more missed, which --json, --report and xlsx list"


def _move_lines(result: Result) -> Iterator[str]:
    for person, before, after in wording.moves(result):
        yield f"moved: {person}, from {before} to {after}"


def _unmatched_lines(matching: Matching) -> Iterator[str]:
    instance = matching.instance
    loads = matching.loads()[len(instance.left) :].tolist()
    empty = [name for name, load in zip(instance.right, loads, strict=True) if not load]
    for label, names in (("unmatched", matching.unmatched), ("unmatched on the right", empty)):
        if names:
            yield f"{label}: {wording.some_names(names, _MAX_NAMES_LISTED)}"
