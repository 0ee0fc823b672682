import click

from satmatch.api.inputs import is_tables, table_arguments
from satmatch.api.propose import proposed
from satmatch.cli.options import Request, request_options
from satmatch.cli.outputs import output_option
from satmatch.cli.printing import note
from satmatch.errors import InputError, counted


@click.command("plan")
@request_options()
@output_option("Write the plan here, as PLAN.toml.")
def command(request: Request, output: str | None) -> None:
    """Write how the tables are read as a plan, to check, edit and give to any command."""
    if request.file is not None and not is_tables(request.file, request.reading):
        raise InputError(
            "a plan describes tables; if this is a table of people, give it with --left", request.file
        )
    if output is not None and not output.lower().endswith(".toml"):
        raise InputError("a plan's name must end in .toml", output)
    request.prepare_outputs(output)
    text, errors = proposed(table_arguments(request.file, request.reading), output)
    if output is None:
        click.echo(text, nl=False)
    for error in errors:
        note(f"warning: {error}")
    if errors:
        note(f"the plan begins with {counted(len(errors), 'open question')} to settle")
