import click

from satmatch.api.convert import instance_to_write
from satmatch.api.inputs import is_plan_file
from satmatch.cli.options import Request, request_options
from satmatch.cli.outputs import json_option, output_option, text_output
from satmatch.errors import InputError
from satmatch.formats.instances import FORMATS, render, write


@click.command("convert")
@request_options()
@click.argument("target", required=False)
@click.option(
    "--to", type=click.Choice(FORMATS), default="json", show_default=True, help="The format to write."
)
@json_option
@output_option("The same as TARGET.")
def command(request: Request, target: str | None, to: str, as_data: bool, output: str | None) -> None:
    """Write an instance in another format, to TARGET or to standard output."""
    target = request.next_argument(target)
    if target and output:
        raise click.UsageError("give TARGET or -o, not both")
    if as_data and to != "json":
        raise click.UsageError(f"--json contradicts --to {to}")
    request.prepare_outputs(output := text_output(target or output))
    if is_plan_file(output, {}):
        raise InputError("`convert` writes instance files; `satmatch plan` writes a plan", output)
    instance = instance_to_write(request.plan or request.instance)
    if output is None:
        click.echo(render(instance, to), nl=False)
    else:
        write(instance, output, to)
