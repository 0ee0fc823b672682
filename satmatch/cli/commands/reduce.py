from collections.abc import Iterator
from typing import Any

import click

from satmatch.api.structure import presolved_lists, stable_pair_lists
from satmatch.arrays import NO_INTS
from satmatch.cli import exits
from satmatch.cli.options import Request, request_options
from satmatch.cli.outputs import json_option, output_option, wants_json
from satmatch.cli.printing import destination, note, shown
from satmatch.errors import counted
from satmatch.formats.instances import render
from satmatch.model.instance import Instance
from satmatch.options.solving import ENGINE, PROBLEM
from satmatch.theory.presolve.reduced_instance import with_only

_SELECTING = ("size", "force", "forbid", "constraints")


@click.command("reduce")
@request_options(PROBLEM, ENGINE)
@click.option(
    "--level",
    type=click.Choice(["gs-lists", "stable-pairs"]),
    default="gs-lists",
    help="What proposals leave (the default), or only the pairs that are in some stable matching.",
)
@json_option
@output_option()
def command(request: Request, level: str, as_data: bool, output: str | None) -> int:
    """Print the shortened lists: the GS-lists, or the roommates' phase-1 table."""
    request.prepare_outputs(output)
    instance, options, code = request.instance, request.options(), exits.ANSWERED
    reduced: Instance | None
    if level == "stable-pairs":
        reduced = stable_pair_lists(instance, options)
    elif given := [name for name in _SELECTING if name in request.given]:
        raise click.UsageError(f"--{given[0]} needs --level stable-pairs")
    else:
        if [name for name in _SELECTING if options.pop(name, None) not in (None, [])]:
            note("the plan's rules shorten the lists only with --level stable-pairs")
        reduced = presolved_lists(instance, options)
    if reduced is None:
        note("there is no stable matching")
        reduced, code = with_only(instance, NO_INTS), exits.INFEASIBLE
    as_data = wants_json(as_data, output)
    with destination(output) as emit:
        emit(render(reduced).rstrip("\n") if as_data else "\n".join(_lines(reduced)))
    note(f"kept {reduced.table.pair_count:,} of {counted(instance.table.pair_count, 'acceptable pair')}")
    return code


def _lines(instance: Instance) -> Iterator[str]:
    data = instance.to_dict()
    gap = ", " if any(" " in str(name) for name in instance.names) else " "

    def text(item: Any) -> str:
        return f"({gap.join(map(shown, item))})" if isinstance(item, list) else shown(item)

    for section in ("agents", "left", "couples", "right", "lecturers"):
        if section in data:
            rows = data[section]
            yield f"{section}:"
            for name, row in map(dict.values, rows) if section == "couples" else rows.items():
                yield f"  {text(name)}: {gap.join(map(text, row))}".rstrip()
