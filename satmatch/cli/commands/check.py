import click

from satmatch.api.solve import check
from satmatch.cli import exits
from satmatch.cli.options import TIME_LIMIT, Request, request_options
from satmatch.cli.outputs import json_option, output_option, wants_json
from satmatch.cli.printing import as_json, destination, shown, table
from satmatch.cli.results import blocker_lines
from satmatch.errors import counted
from satmatch.formats.matchings import read_matching
from satmatch.model.checker import Verdict
from satmatch.model.objectives import value_text
from satmatch.model.result import plain_blockers, plain_values
from satmatch.options.solving import OBJECTIVE, PROBLEM


@click.command("check")
@request_options(OBJECTIVE, PROBLEM, TIME_LIMIT)
@click.argument("matching", required=False)
@json_option
@output_option()
def command(request: Request, matching: str | None, as_data: bool, output: str | None) -> int:
    """Check a matching: validity, blocking pairs and every objective.

    MATCHING is the JSON, CSV or xlsx that `solve` writes, or any table of pairs.
    """
    matching = request.next_argument(matching)
    if matching is None:
        raise click.UsageError("give an instance FILE and a MATCHING")
    request.prepare_outputs(output, inputs=(matching,))
    instance = request.instance
    options = request.options(PROBLEM)  # only reading takes time
    verdict = check(instance, read_matching(matching, instance), request.objectives(), **options)
    data = {
        "stable": verdict.stable,
        "blocking_pairs": plain_blockers(verdict.blocking_pairs),
        "valid": verdict.valid,
        "faults": verdict.faults,
        "values": plain_values(verdict.values),
    }
    with destination(output) as emit:
        emit(as_json(data) if wants_json(as_data, output) else _text(verdict))
    return exits.ANSWERED if verdict else exits.INFEASIBLE


def _text(verdict: Verdict) -> str:
    lines = ["stable"] if verdict.stable else []
    if verdict and not verdict.stable:
        lines = ["valid, which is all that --stability none asks"]
    if verdict.faults:
        lines += ["not valid:", *(f"  {shown(fault)}" for fault in verdict.faults)]
    if verdict.blocking_pairs:
        lines += [f"not stable: {counted(len(verdict.blocking_pairs), 'blocking pair')}"]
        lines += blocker_lines(verdict.blocking_pairs)
    if verdict.values:
        lines += ["", table(["objective", "value"], [(n, value_text(v)) for n, v in verdict.values.items()])]
    return "\n".join(lines)
