"""A plan in the place of an instance: its keys are the defaults, which the options given override."""

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from satmatch.api.plain_options import keyword_options, objective_named, objective_names
from satmatch.model.constraints import Forbid, Force
from satmatch.model.objectives import listed_names
from satmatch.model.provenance import Provenance, file_name
from satmatch.options.option import Group
from satmatch.options.solving import FILE_OF_OBJECTIVE

if TYPE_CHECKING:
    from satmatch.plans.plan import Plan

_DEFAULTS = {"seed": 0}  # so that the order of a plan's rows never decides
# A TOML string such as "/home/ana/people.csv" or 'C:\data\people.csv': its quote, and the file's own name.
_WHOLE_PATH = re.compile(r"""(["'])(?:[A-Za-z]:)?[/\\](?:(?!\1).)*[/\\]((?:(?!\1)[^/\\\n])+)\1""")


def options_with(plan: "Plan", given: Mapping[str, Any], wanted: Group) -> dict[str, Any]:
    """The plan's keyword options that are `wanted`, overridden by those `given`. Rules add up."""
    plain = {name: value for name, value in (_DEFAULTS | dict(plan.settings)).items() if name in wanted}
    options = keyword_options(plain, plan.instance, None if plan.path is None else str(plan.path))
    if "constraints" not in wanted:
        return options | dict(given)
    rules = [*plan.constraints, *options.pop("constraints", ())]
    rules += [Force(*pair) for pair in options.pop("force", ())]
    rules += [Forbid(*pair) for pair in options.pop("forbid", ())]
    own = () if given.get("constraints") is None else given["constraints"]
    is_list = isinstance(own, Iterable) and not isinstance(own, str)  # `pose` says what is wrong if not
    return {**options, **given, "constraints": [*rules, *own] if is_list else own}


def objective_with(plan: "Plan", given: Any) -> Any:
    """The plan's objectives, unless others are `given`. A name among those may still use the plan's file."""
    if given is None:
        given = objective_names(plan.settings) or None
    if not isinstance(given, str | list | tuple):
        return given
    with_files = [name for name, option in FILE_OF_OBJECTIVE.items() if option in plan.settings]
    return [
        objective_named(each, plan.settings, plan.instance)
        if isinstance(each, str) and each in with_files
        else each
        for each in (listed_names(given) if isinstance(given, str) else given)
    ]


def provenance_of(plan: "Plan", seed: int | None) -> Provenance:
    """Where the plan gives a file's whole path, only the file's name is kept."""
    text = _WHOLE_PATH.sub(r"\1\2\1", plan.text)
    name = None if plan.path is None else file_name(plan.path)
    return Provenance(seed, name, text).with_inputs(plan.digests)
