"""From the keyword options that the public functions share, to a problem and its settings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeGuard

from satmatch.cnf.bounds import Counting
from satmatch.deadline import Deadline
from satmatch.encoders.compiler import Compilation
from satmatch.encoders.registry import require_accepted
from satmatch.errors import InputError, suggestion
from satmatch.model.instance import Instance
from satmatch.model.objectives import ObjectiveSpec, resolve_objectives
from satmatch.model.problem import Problem, pose
from satmatch.optimise.settings import Progress, Settings
from satmatch.options.option import Group
from satmatch.options.solving import ENGINE, KEYWORDS, PROBLEM, SEARCH, Options
from satmatch.sat.backends import backend_named

if TYPE_CHECKING:
    from satmatch.plans.plan import Plan

Objectives = ObjectiveSpec | Sequence[ObjectiveSpec] | None


def is_plan(subject: object) -> "TypeGuard[Plan]":
    if isinstance(subject, Instance | Compilation):
        return False
    from satmatch.plans.plan import Plan  # slow to import, and most runs have none

    return isinstance(subject, Plan)


def with_plan(
    subject: Any, objective: Objectives, options: Mapping[str, Any], known: Group = KEYWORDS
) -> tuple[Any, Objectives, Any]:
    """The instance, the objective and the options, to which a plan adds its own."""
    for name in options:
        if name not in known:
            raise InputError(f"there is no option {name!r}{suggestion(name, known)}")
    if not is_plan(subject):
        return subject, objective, options
    from satmatch.api.planned import objective_with, options_with

    given = dict(options)
    if (seed := SEARCH["seed"].checked(given.pop("seed", None))) is not None:
        subject = subject.with_seed(seed)
    return subject.instance, objective_with(subject, objective), options_with(subject, given, known)


def problem_of(instance: Instance, objective: Objectives, options: Mapping[str, Any]) -> Problem:
    return pose(instance, objective, **{name: value for name, value in options.items() if name in PROBLEM})


def prepare_listing(subject: "Instance | Plan | Compilation", options: Options) -> tuple[Problem, Settings]:
    """For a question about all the matchings, to which a plan's objectives do not apply."""
    return prepare(subject, () if is_plan(subject) else None, options)


def prepare(
    subject: "Instance | Plan | Compilation",
    objective: Objectives,
    options: Options,
    progress: Callable[[Progress], object] | None = None,
) -> tuple[Problem, Settings]:
    """What is asked, and how. The clock starts here."""
    instance, objective, options = with_plan(subject, objective, options)
    if progress is not None and not callable(progress):
        raise InputError(f"progress takes a function, such as print, not {progress!r}")
    how = {name: each.checked(options.get(name, each.default)) for name, each in (ENGINE | SEARCH).items()}
    settings = Settings(
        how["encoding"],
        how["presolve"],
        backend_named(how["solver"]),
        Counting(how["cardinality"], how["pseudo_boolean"]),
        how["max_clauses"],
        Deadline(how["time_limit"]),
        progress,
        exact=how["exact"],
        workers=how["workers"],
        draw=how["seed"],
    )
    if isinstance(subject, Compilation):
        return _compiled_problem(subject, objective, options), replace(settings, compiled=subject)
    problem = problem_of(instance, objective, options)
    require_accepted(problem, settings.encoding)
    return problem, settings


def _compiled_problem(compilation: Compilation, objective: Objectives, options: Options) -> Problem:
    if "seed" in options:
        raise InputError(
            "the formula is already built, and a seed needs the instance: give that in its place"
        )
    if fixed := sorted(options.keys() - {"solver", "time_limit", "exact", "workers"}):
        raise InputError(f"the formula is already built: give {', '.join(fixed)} to encode instead")
    problem = compilation.reduction.problem
    if objective is None:
        return problem
    objectives = resolve_objectives(problem.instance, objective, problem.wishes)
    if not problem.almost_stable and any(each.name == "min-blocking-pairs" for each in objectives):
        raise InputError("this formula allows no blocking pair: give min-blocking-pairs to encode instead")
    return replace(problem, objectives=objectives)
