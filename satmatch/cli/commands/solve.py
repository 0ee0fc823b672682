import time
from dataclasses import replace

import click

from satmatch.cli.options import Request, request_options
from satmatch.cli.outputs import json_option, output_option
from satmatch.cli.printing import as_json, table
from satmatch.cli.results import OUTPUT_HELP, deliver, live_progress, report_option, require_result_name
from satmatch.errors import TimeLimitError
from satmatch.model.result import Result, unknown_as_dict
from satmatch.optimise.settings import Settings
from satmatch.options.solving import ENGINE, OBJECTIVE, PROBLEM, SEARCH
from satmatch.options.table import PROGRAM


@click.command("solve")
@request_options(OBJECTIVE, PROBLEM, ENGINE, SEARCH, PROGRAM)
@json_option
@output_option(OUTPUT_HELP)
@report_option
@click.option("--stats", is_flag=True, help="Also print what each subsolver did, on standard error.")
@click.option("--proof", metavar="DIR", help="Write a certificate to this folder, for `satmatch verify`.")
def command(
    request: Request, as_data: bool, output: str | None, report: str | None, stats: bool, proof: str | None
) -> int:
    """Find one stable matching, or the best one.

    At the time limit, or on Ctrl-C, prints the best so far with its proved bound.
    """
    request.prepare_outputs(output, report, proof=proof)
    require_result_name(output, as_data)
    request.records_inputs = bool(as_data or output or report)
    try:
        request.load()
    except TimeLimitError:
        if as_data:
            seconds = time.monotonic() - request.started
            click.echo(as_json(unknown_as_dict(request.given.get("stability", "weak"), seconds)))
        raise
    with live_progress(request.deadline().finite) as progress:
        result = request.solve(progress=progress, proof=proof)
    if stats:
        click.echo(_statistics_table(result), err=True)
    if request.plan is not None:
        exact = request.settings().get("exact", False)
        result = _with_cost_of_stability(result, Settings(deadline=request.deadline(), exact=exact))
    return deliver(result, as_data, output, report, request.deadline())


def _with_cost_of_stability(result: Result, settings: Settings) -> Result:
    from satmatch.explanations.stability_cost import cost_of_stability

    cost = cost_of_stability(result, settings)
    return result if cost is None else replace(result, notes=(str(cost),))


def _statistics_table(result: Result) -> str:
    rows = (
        [name, score["turns"], f"{score['seconds']:.3f}", score["matchings"], score["bounds"]]
        for name, score in result.statistics.items()
    )
    lines = [table(["subsolver", "turns", "seconds", "matchings", "bounds"], rows)]
    lines += [f"matching found by {result.found_by}"] * (result.found_by is not None)
    lines += [f"{name}: proved by {subsolver}" for name, subsolver in result.proved_by.items()]
    return "\n".join(lines) + "\n"
