import click

from satmatch.api.enumerate import enumerate_matchings
from satmatch.cli.options import Request, request_options
from satmatch.cli.outputs import json_option, output_option, wants_json
from satmatch.cli.printing import as_json, destination, note, shown
from satmatch.enumeration.listing import METHODS
from satmatch.errors import TimeLimitError, counted
from satmatch.options.solving import ENGINE, PROBLEM


@click.command("enumerate")
@request_options(PROBLEM, ENGINE)
@click.option("--limit", type=click.IntRange(0), metavar="N", help="Stop after N matchings.")
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="auto",
    help="Blocking clauses, the rotation poset, or search by propagation. Default: the fastest that applies.",
)
@json_option
@output_option()
def command(request: Request, limit: int | None, method: str, as_data: bool, output: str | None) -> None:
    """List every stable matching, one a line, as they are found."""
    request.prepare_outputs(output)
    as_data = wants_json(as_data, output)
    matchings = enumerate_matchings(request.instance, limit, method=method, **request.options())
    found, stop = 0, None
    with destination(output) as emit:
        try:
            for matching in matchings:
                pairs = [[str(one), str(other)] for one, other in matching]
                text = ", ".join(f"{one} - {other}" for one, other in pairs) or "(no pairs)"
                emit(as_json({"matching": pairs}) if as_data else f"{found + 1}: {shown(text)}")
                found += 1
        except (TimeLimitError, KeyboardInterrupt) as error:  # what was found is still worth keeping
            stop = error
        finally:
            matchings.close()
    note(counted(found, "matching") + ("; there may be more" if stop or found == limit else ""))
    if method == "propagation":
        note(f"nodes: {matchings.nodes}, failures: {matchings.failures}")
    if stop is not None:
        raise stop
