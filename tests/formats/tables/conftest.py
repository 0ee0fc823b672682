import json
import shlex

import pytest

from satmatch.cli.main import run


@pytest.fixture
def converted(capsys):
    """Runs `satmatch convert`, and gives the instance's data or else its errors, one a line."""

    def convert(*arguments):
        capsys.readouterr()
        code = run(["convert", *map(str, arguments)])
        out, err = capsys.readouterr()
        assert code in (0, 2)
        return err[err.index("error: ") :].strip() if code else json.loads(out)

    return convert


@pytest.fixture
def answered(converted):
    """The arguments after each message's advice: the flags that stand before the next of `answers`."""

    def follow(arguments, answers):
        for when in answers:
            message = converted(*arguments)
            assert isinstance(message, str), f"nothing was asked before {when!r}"
            assert f" {when}" in message, message
            message = next(line for line in message.splitlines() if f" {when}" in line)
            before = message[: message.index(f" {when}", message.index("give --"))]
            start = max(before.rfind("give --") + len("give "), before.rfind(", or --") + len(", or "))
            arguments = [*arguments, *shlex.split(before[start:])]
        return arguments

    return follow


@pytest.fixture
def advised(answered, converted):
    return lambda arguments, answers: converted(*answered(arguments, answers))
