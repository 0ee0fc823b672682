"""The `satmatch` command: finds the subcommand, and turns every error into a message and an exit code."""

import gc
import importlib
import io
import os
import pkgutil
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import click

from satmatch.cli import commands, exits
from satmatch.cli.printing import note
from satmatch.errors import ManyErrors, SatmatchError, SatmatchWarning, SolverError, TimeLimitError


class _Commands(click.Group):
    """Imports only the command that is run, to keep start-up short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return importlib.import_module(f"{commands.__name__}.{cmd_name}").command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            code = super().invoke(ctx)
            sys.stdout.flush()
        except BrokenPipeError:  # the reader, such as `head`, has all it wants; Click would call it a failure
            _discard_output()
            return exits.ANSWERED
        return code


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(package_name="satmatch")
def satmatch() -> None:
    """Find, optimise, list and count stable matchings, or export the problem for any SAT solver."""


def run(arguments: Sequence[str]) -> int:
    with warnings.catch_warnings():
        warnings.simplefilter("default", SatmatchWarning)
        warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
        try:
            return satmatch.main(list(arguments), "satmatch", standalone_mode=False) or exits.ANSWERED
        except click.ClickException as error:
            error.show()
            return exits.BAD_INPUT
        except (click.Abort, KeyboardInterrupt):
            note("interrupted")
            return exits.INTERRUPTED
        except TimeLimitError as error:
            note(str(error))
            return exits.OUT_OF_TIME
        except SatmatchError as error:
            for each in error.errors if isinstance(error, ManyErrors) else [error]:
                note(f"error: {each}")
            return exits.FAILED if isinstance(error, SolverError) else exits.BAD_INPUT
        except MemoryError:
            note("error: out of memory")
            return exits.FAILED
        except OSError as error:  # files report their own errors, so this is a standard stream
            _discard_output()
            note(f"error: {error.strerror or error}")
            return exits.FAILED


def main() -> None:
    gc.set_threshold(100_000)  # imports and large inputs make many objects and no garbage
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # starting its threads costs more than they save here
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it too cleans up and reports
    _configure_streams()
    code = run(sys.argv[1:])
    gc.freeze()  # spares the interpreter a last sweep of every module
    sys.exit(code)


def _configure_streams() -> None:
    """Makes a pipe or a file get the bytes that `-o` would write. A terminal keeps its own encoding."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def _discard_output() -> None:
    """Sends standard output nowhere, or Python would try to write what is left as it exits, and complain."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
