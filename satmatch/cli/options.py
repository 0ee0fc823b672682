"""What the user typed: FILE, and the options that commands share."""

import functools
import os
from collections.abc import Callable
from typing import Any

import click

from satmatch.api.job import Job
from satmatch.cli.flags import flags_of, take_given
from satmatch.cli.outputs import Decorator, prepare_outputs, require_outside
from satmatch.cli.printing import note
from satmatch.formats.decoding import assuming_charset
from satmatch.options.option import Group
from satmatch.options.reading import READING
from satmatch.options.solving import ENGINE

TIME_LIMIT = {"time_limit": ENGINE["time_limit"]}


class Request(Job):
    def prepare_outputs(
        self, *outputs: str | None, inputs: tuple[str, ...] = (), proof: str | None = None
    ) -> None:
        """Checks the outputs before any work is done. `proof` is a folder that a certificate will replace."""
        read = [*self.paths(), *inputs]
        prepare_outputs(outputs, read)
        if proof:
            require_outside(proof, [*outputs, *filter(os.path.isfile, read)])

    @property
    def is_file_misplaced(self) -> bool:
        """Where the instance came by --left, Click takes the command's next argument for FILE."""
        return self.file is not None and "left" in self.given and not self.names_plan

    def next_argument(self, parsed: str | None) -> str | None:
        """The argument after FILE."""
        if parsed is None and self.is_file_misplaced:
            parsed, self.file = self.file, None
        return parsed


def request_options(*groups: Group) -> Decorator:
    """Adds FILE, the groups, and the options for reading FILE. The command gets them as `request`."""
    options = {name: option for group in (*groups, READING) for name, option in group.items()}

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(command)
        def with_request(file: str | None, **arguments: Any) -> Any:
            given = take_given(arguments, options)
            with assuming_charset(given.get("charset")):  # for constraints, costs and matchings too
                return command(request=Request(file, given, note, records_inputs=False), **arguments)

        return click.argument("file", required=False)(flags_of(options)(with_request))

    return decorate
