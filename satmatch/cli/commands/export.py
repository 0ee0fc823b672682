from decimal import Decimal, InvalidOperation
from pathlib import Path

import click

from satmatch.api.compiled import compile_bounded
from satmatch.api.plain_options import objective_names
from satmatch.cli.options import Request, request_options
from satmatch.cli.outputs import json_option, output_option
from satmatch.cli.printing import as_json, note, shown
from satmatch.cnf.writers import COUNTING_CNF
from satmatch.errors import InputError
from satmatch.export.formula_writer import EXPORT_DIALECTS, dialect_of, export
from satmatch.formats.sheets import file_of
from satmatch.options.solving import ENGINE, OBJECTIVE, PROBLEM

Bounds = tuple[tuple[str, str], ...]


@click.command("export")
@request_options(OBJECTIVE, PROBLEM, ENGINE)
@click.option("--at-most", nargs=2, multiple=True, metavar="OBJECTIVE N", help="Bound an objective's value.")
@click.option("--at-least", nargs=2, multiple=True, metavar="OBJECTIVE N", help="The same, from below.")
@click.option("--dialect", type=click.Choice(EXPORT_DIALECTS), help="By default the suffix decides.")
@click.option("--comments", is_flag=True, help="Name each block of variables and family of clauses.")
@json_option
@output_option("A .cnf, .wcnf or .opb file. Default: in cnf_out/, named after FILE.")
def command(
    request: Request,
    at_most: Bounds,
    at_least: Bounds,
    dialect: str | None,
    comments: bool,
    as_data: bool,
    output: str | None,
) -> None:
    """Write the formula for any SAT, MaxSAT or pseudo-Boolean solver."""
    if output is not None:  # before the work, so that a slip in the name does not cost it
        request.prepare_outputs(output)
        dialect = dialect_of(output, dialect)
    bounded = tuple(name for name, _ in at_most + at_least)
    if dialect in ("cnf", COUNTING_CNF) and "objective" not in request.given and request.plan is not None:
        left_out = set(objective_names(request.plan.settings)).difference(bounded)
        if "min-blocking-pairs" in left_out:  # without it, the formula would allow no blocking pair
            raise InputError(
                "a .cnf file holds no objective: give --at-most min-blocking-pairs N, or write .wcnf"
            )
        if left_out:
            note("a .cnf file holds no objective, so the plan's objectives are left out, but for bounds")
        request.given["objective"] = tuple(dict.fromkeys(bounded))
    objectives = request.objectives(also=bounded)
    compilation = compile_bounded(
        request.instance, objectives, _limits(at_most), _limits(at_least), request.options()
    )
    if output is None:
        dialect = dialect or ("wcnf" if compilation.reduction.problem.objectives else "cnf")
        stem = Path(request.file or file_of(request.given["left"])).stem
        stem = "stdin" if stem == "-" else stem  # which a solver would take for a flag
        output = str(Path("cnf_out", f"{stem}.{dialect.rpartition('-')[2]}"))
        request.prepare_outputs(output)
    variables, clauses = export(compilation, output, dialect, comments, compilation.formula.deadline)
    if as_data:
        sizes = {"variables": variables, "clauses": clauses}
        click.echo(as_json({"file": output, "encoding": compilation.encoding, **sizes}))
    else:
        size = f"{variables:,} variables, {clauses:,} clauses"
        click.echo(f"wrote {shown(output)}: {size}, {compilation.encoding} encoding")


def _limits(bounds: Bounds) -> dict[str, list[Decimal]]:
    if len(dict(bounds)) < len(bounds):
        raise click.UsageError("an objective is bounded twice in the same direction")
    try:
        return {name: [Decimal(part) for part in limit.split(",")] for name, limit in bounds}
    except InvalidOperation:
        raise click.UsageError("a bound is a number, or for a profile numbers with commas between") from None
