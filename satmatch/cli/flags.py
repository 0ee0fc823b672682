"""The table of options, as Click's flags."""

from collections.abc import Callable
from typing import Any

import click

from satmatch.cli.outputs import Decorator
from satmatch.options.option import COUNT, INTEGER, POSITIVE, ROLES, SECONDS, SWITCH, Group, Option

_TYPES = {
    INTEGER: click.INT,
    COUNT: click.IntRange(0),
    POSITIVE: click.IntRange(1),
    SECONDS: click.FloatRange(0),
}


def flags_of(options: Group) -> Decorator:
    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for flag in reversed([flag for option in options.values() for flag in _flags(option)]):
            command = flag(command)
        return command

    return decorate


def take_given(arguments: dict[str, Any], options: Group) -> dict[str, Any]:
    """Takes the options out of a command's arguments. Returns those that were given, as plain data."""
    given = {}
    for name, option in options.items():
        value = arguments.pop(name)
        if value not in (None, ()):
            given[name] = option.checked(_roles(value) if option.kind is ROLES else value)
    return given


def _flags(option: Option) -> list[Decorator]:
    if option.kind is SWITCH:
        return _switch_and_opposite(option)
    shows_default = option.default not in (None, "auto")
    default = f"{option.default:,}" if isinstance(option.default, int) else option.default
    lists_choices = option.choices and option.metavar is None
    flag = click.option(
        option.flag,
        option.name,
        type=click.Choice(option.choices) if lists_choices else _TYPES.get(option.kind),
        nargs=option.kind.words,
        multiple=option.kind.repeats,
        metavar=option.metavar,
        help=f"{option.help} Default: {default}." if shows_default else option.help,
    )
    return [flag]


def _switch_and_opposite(option: Option) -> list[Decorator]:
    """The help names only the switch, to stay short."""
    turns_on = not option.default
    return [
        click.option(option.flag, option.name, flag_value=turns_on, default=None, help=option.help),
        click.option(option.opposite, option.name, flag_value=not turns_on, default=None, hidden=True),
    ]


def _roles(pairs: tuple[str, ...]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair:
            raise click.UsageError(f"--column takes HEADING=ROLE, not {pair!r}")
    return {heading: role.strip() for heading, _, role in (pair.rpartition("=") for pair in pairs)}
