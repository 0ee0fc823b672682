from decimal import Decimal

import click

from satmatch.api.enumerate import count
from satmatch.cli import exits
from satmatch.cli.options import Request, request_options
from satmatch.cli.outputs import json_option, output_option, wants_json
from satmatch.cli.printing import destination
from satmatch.enumeration.counting import CountInterrupted
from satmatch.errors import TimeLimitError
from satmatch.options.solving import ENGINE, PROBLEM

_WHY_STOPPED = {
    exits.OUT_OF_TIME: "the time limit was reached",
    exits.INTERRUPTED: "the count was interrupted",
}


@click.command("count")
@request_options(PROBLEM, ENGINE)
@json_option
@output_option()
def command(request: Request, as_data: bool, output: str | None) -> int:
    """Count the stable matchings, exactly and without listing them."""
    request.prepare_outputs(output)
    try:
        total, code = count(request.instance, **request.options()), exits.ANSWERED
    except TimeLimitError as error:
        total, code = error.lower_bound, exits.OUT_OF_TIME
    except KeyboardInterrupt as interrupt:
        total, code = (
            interrupt.lower_bound if isinstance(interrupt, CountInterrupted) else 0,
            exits.INTERRUPTED,
        )
    digits = f"{Decimal(total):f}"  # str and json refuse an integer of over 4,300 digits
    if code == exits.ANSWERED:
        text, data = digits, f'{{"count": {digits}}}'
    else:
        text = f"at least {digits}: a lower bound, as {_WHY_STOPPED[code]}"
        data = f'{{"count": {digits}, "exact": false, "lower_bound": {digits}}}'
    with destination(output) as emit:
        emit(data if wants_json(as_data, output) else text)
    return code
