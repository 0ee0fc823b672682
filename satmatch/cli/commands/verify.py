from collections import Counter

import click

from satmatch.api.verify import verify
from satmatch.cli import exits
from satmatch.cli.options import Request, request_options
from satmatch.cli.outputs import json_option, output_option, require_outside, wants_json
from satmatch.cli.printing import as_json, destination, shown
from satmatch.errors import counted
from satmatch.model.objectives import value_text
from satmatch.model.result import plain_values
from satmatch.options.solving import ENGINE, OBJECTIVE, PROBLEM
from satmatch.proofs.verifier import Verification


@click.command("verify")
@request_options(OBJECTIVE, PROBLEM, ENGINE)
@click.argument("folder", metavar="DIR", required=False)
@json_option
@output_option()
def command(request: Request, folder: str | None, as_data: bool, output: str | None) -> int:
    """Check a certificate that `solve --proof DIR` wrote.

    Give the objective and the problem options that solve was given. Exits 0 if it holds, and 3 if not.
    """
    folder = request.next_argument(folder)
    if folder is None:
        raise click.UsageError("give an instance FILE and a certificate's DIR")
    request.prepare_outputs(output)
    require_outside(folder, [output])
    found = verify(request.instance, folder, request.objectives(), **request.options())
    data = {
        "verified": bool(found),
        "reason": found.reason,
        "status": found.status,
        "values": plain_values(found.values),
        "claims": [{"claim": claim, "method": method} for claim, method in found.claims],
        "trusted": found.trusted,
    }
    with destination(output) as emit:
        emit(as_json(data) if wants_json(as_data, output) else "\n".join(map(shown, _lines(found))))
    return exits.ANSWERED if found else exits.INFEASIBLE


def _lines(found: Verification) -> list[str]:
    if not found:
        return [f"refused: {found.reason}"]
    lines = [f"verified: {found.status}"]
    lines += [f"{name}: {value_text(value)}" for name, value in found.values.items()]
    methods = Counter(method for _, method in found.claims)
    lines += [f"{counted(count, 'claim')} proved by {method}" for method, count in methods.items()]
    return [*lines, f"still trusted: {', '.join(found.trusted)}"]
