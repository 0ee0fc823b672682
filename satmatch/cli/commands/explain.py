from typing import Any

import click

from satmatch.api.explain import explain
from satmatch.cli import exits
from satmatch.cli.options import Request, request_options
from satmatch.cli.outputs import json_option, output_option, wants_json
from satmatch.cli.printing import as_json, destination, shown
from satmatch.formats.decoding import reading
from satmatch.formats.matchings import read_matching
from satmatch.formats.names import match_name
from satmatch.options.solving import ENGINE, OBJECTIVE, PROBLEM

# With many ties, whether any stable matching has a pair can take hours, and the causes should not wait.
_DEFAULT_SECONDS = 60


@click.command("explain")
@request_options(OBJECTIVE, PROBLEM, ENGINE)
@click.argument("names", nargs=-1, metavar="[A [B]]")
@click.option("--pair", nargs=2, metavar="A B", help="The same as naming A and B.")
@click.option(
    "--matching", metavar="FILE", help="The matching to explain. Default: the one that `solve` finds."
)
@json_option
@output_option()
def command(
    request: Request,
    names: tuple[str, ...],
    pair: tuple[str, str] | None,
    matching: str | None,
    as_data: bool,
    output: str | None,
) -> int:
    """Say why A did not get B, or why there is no stable matching.

    With A alone, covers every place that A prefers to its own. With no name, gives a minimal set of
    constraints, or of agents, that conflict. The time limit is 60 seconds unless you give another.
    """
    if request.file is not None and request.is_file_misplaced:
        names, request.file = (request.file, *names), None
    if len(names) > 2 or (names and pair):
        raise click.UsageError("name one person, or one pair; put quotes round a name with a space")
    request.prepare_outputs(output, inputs=(matching,) if matching else ())
    instance, asked = request.instance, _asked(request, pair or names)
    pairs = None if matching is None else read_matching(matching, instance)
    options: Any = {"time_limit": _DEFAULT_SECONDS, **request.options()}
    explanation = explain(instance, asked, request.objectives(), pairs, **options)
    with destination(output) as emit:
        emit(
            as_json(explanation.to_dict())
            if wants_json(as_data, output)
            else "\n".join(map(shown, explanation.lines()))
        )
    if explanation.interrupted:
        return exits.INTERRUPTED
    return exits.ANSWERED if explanation.complete else exits.OUT_OF_TIME


def _asked(request: Request, names: tuple[str, ...]) -> tuple[Any, Any] | None:
    if not names:
        return None
    sides = request.instance.sides
    with reading(request.file):
        return match_name(sides[0], names[0]), match_name(sides[-1], names[1]) if names[1:] else None
