"""The options that name outputs, and the checks that are made before any work could be lost."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from satmatch.cli.printing import note
from satmatch.errors import InputError
from satmatch.files import require_writable
from satmatch.formats.sheets import file_of

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

_NOT_PLAIN_TEXT = (".csv", ".tsv", ".xlsx", ".html")

json_option = click.option("--json", "as_data", is_flag=True, help="Print JSON.")


def output_option(help: str | None = None) -> Decorator:
    """Adds `-o`, where `-` is standard output. With no `help` given, the command writes text or JSON."""

    def checked(context: click.Context, _: click.Parameter, path: str | None) -> str | None:
        return None if path == "-" else path if help else text_output(path)

    return click.option(
        "-o", "--output", metavar="FILE", help=help or "Write text or JSON here.", callback=checked
    )


def text_output(path: str | None) -> str | None:
    if path is not None and (suffix := Path(path).suffix.lower()) in _NOT_PLAIN_TEXT:
        raise InputError(f"this command writes text or JSON, not {suffix}; choose another name", path)
    return path


def wants_json(as_data: bool, output: str | None) -> bool:
    return as_data or Path(output or "").suffix.lower() in (".json", ".jsonl")


def write_each(*writers: Callable[[], object]) -> None:
    """Calls every writer, so that one output that fails does not cost the others. Then raises, if any did."""
    failures = []
    for write in writers:
        try:
            write()
        except InputError as failure:
            failures.append(failure)
    for earlier in failures[:-1]:
        note(f"error: {earlier}")
    if failures:
        raise failures[-1]


def require_outside(certificate: str, paths: Iterable[str | None]) -> None:
    """A certificate's folder is replaced whole, and is spoilt by any file that is written into it."""
    for path in filter(None, paths):
        if Path(path).resolve().is_relative_to(Path(certificate).resolve()):
            raise InputError("the certificate needs its folder to itself; keep this elsewhere", path)


def prepare_outputs(outputs: tuple[str | None, ...], inputs: Iterable[str | None]) -> None:
    """Checks that each output can be written, and is neither an input nor another output."""
    existing = [path for path in map(file_of, filter(None, inputs)) if os.path.exists(path)]
    written = [os.path.realpath(path) for path in outputs if path is not None]
    for output in filter(None, outputs):
        if written.count(os.path.realpath(output)) > 1:
            raise InputError("two outputs have this name", output)
        if os.path.isfile(output) and any(os.path.samefile(path, output) for path in existing):
            raise InputError("this is an input, and will not be overwritten; choose another name", output)
        require_writable(output)
