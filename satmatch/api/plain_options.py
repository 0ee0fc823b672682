"""From options as plain data, where a file is a path and a name is text, to the arguments of `solve`."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from satmatch.api.second_round import MinChanges
from satmatch.errors import InputError
from satmatch.formats.names import match_name
from satmatch.model.instance import Instance
from satmatch.model.naming import Name
from satmatch.model.objectives import MIN_CHANGES, ObjectiveSpec, PairCost, SexEqualScores, listed_names
from satmatch.options.solving import FILE_OF_OBJECTIVE, OBJECTIVE

if TYPE_CHECKING:
    from satmatch.formats.tables.build.market import BuiltMarket


def keyword_options(plain: Mapping[str, Any], instance: Instance, file: str | None) -> dict[str, Any]:
    """The options, with names matched to the instance's and the file of constraints read."""
    options = {name: value for name, value in plain.items() if name not in OBJECTIVE}
    for name in options.keys() & {"force", "forbid"}:
        options[name] = [
            _named_pair(instance, str(one), str(other), file, f"--{name}") for one, other in options[name]
        ]
    if "constraints" in options:
        from satmatch.formats.constraints import read_constraints

        options["constraints"] = read_constraints(options["constraints"], instance)
    return options


def _named_pair(instance: Instance, one: str, other: str, file: str | None, flag: str) -> tuple[Name, Name]:
    sides = instance.sides
    try:
        return match_name(sides[0], one), match_name(sides[-1], other)
    except InputError as error:
        if sides[0].get(other) is not None and sides[-1].get(one) is not None:
            return other, one  # only this order names two agents
        raise InputError(error.cause, file, f"{flag} {one} {other}") from None


def objective_names(plain: Mapping[str, Any], also: Iterable[str] = ()) -> list[str]:
    """Giving `previous`, `costs` or `scores` with no objective asks for that objective.

    Of `also`, the objectives that need a file are added.
    """
    names = listed_names(plain.get("objective"))
    names += [name for name in dict.fromkeys(also) if name in FILE_OF_OBJECTIVE and name not in names]
    unused = [name for name, option in FILE_OF_OBJECTIVE.items() if plain.get(option) and name not in names]
    if names and unused:
        raise InputError(f"--{FILE_OF_OBJECTIVE[unused[0]]} is given, so put {unused[0]} in --objective")
    if unused and plain.get("stability") == "none":
        unused.insert(0, "max-size")  # or else no one need be placed
    return names or unused


def objective_named(
    name: str, plain: Mapping[str, Any], instance: Instance, market: "BuiltMarket | None" = None
) -> ObjectiveSpec:
    """The objective, with the file that it needs. Scores may also come from the `market`'s own tables."""
    if name not in FILE_OF_OBJECTIVE:
        return name
    option = OBJECTIVE[FILE_OF_OBJECTIVE[name]]
    given = plain.get(option.name)
    if given is None:
        if option.name == "scores" and market is not None and (scores := market.scores()) is not None:
            return SexEqualScores(*scores)
        raise InputError(f"the objective `{name}` needs {option.flag} {option.metavar}")
    if name == MIN_CHANGES:
        return MinChanges(given)
    from satmatch.formats.tables.pair_numbers import read_pair_numbers

    if name == "cost":
        return PairCost(read_pair_numbers(given, instance))
    return SexEqualScores(read_pair_numbers(given[0], instance), read_pair_numbers(given[1], instance))
