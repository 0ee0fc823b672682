"""Saying why."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from satmatch.api.options import Objectives, prepare
from satmatch.errors import InputError
from satmatch.explanations.explainer import Question, explain_problem
from satmatch.explanations.explanation import Explanation
from satmatch.model.checker import judge, listed_pairs
from satmatch.model.instance import Instance
from satmatch.model.naming import Name
from satmatch.model.problem import Problem
from satmatch.model.result import Result, checked_result
from satmatch.options.solving import Options

if TYPE_CHECKING:
    from satmatch.plans.plan import Plan


def explain(
    instance: "Instance | Plan",
    pair: tuple[Name, Name] | Name = None,
    objective: Objectives = None,
    matching: Iterable[Any] | None = None,
    **options: Unpack[Options],
) -> Explanation:
    """Why `pair` is not in `matching`, which is `solve`'s by default; or why there is no matching.

    A person alone, or `(person, None)`, asks about every place that the person prefers to its own. At the
    time limit, or on Ctrl-C, returns what is known so far, marked as not `complete`.
    """
    problem, settings = prepare(instance, objective, options)
    if pair is None and matching is not None:
        raise InputError("name the person or the pair to explain in this matching")
    question = None if pair is None else _question(problem.instance, pair)
    problem = problem.with_default_objectives()
    given = None if matching is None else _given(problem, matching)
    return explain_problem(problem, settings, question, given)


def _question(instance: Instance, pair: Any) -> Question:
    if isinstance(pair, np.ndarray):
        pair = pair.tolist()
    if not isinstance(pair, tuple | list) or _is_one_name(instance, pair):
        pair = pair, None
    if len(pair) == 2 and pair[1] is None:
        return instance.sides[0].find(pair[0]), None
    one, other = instance.agents_of(pair)
    if one == other:
        raise InputError(f"a pair holds two agents, but {pair[0]!r} is named twice")
    return one, other


def _is_one_name(instance: Instance, asked: Any) -> bool:
    """A person's name may be a tuple. If it also names a pair, `(name, None)` asks about the person."""
    people, places = instance.sides[0], instance.sides[-1]
    is_question = (
        len(asked) == 2
        and people.get(asked[0]) is not None
        and (asked[1] is None or places.get(asked[1]) is not None)
    )
    return people.get(asked) is not None and not is_question


def _given(problem: Problem, matching: Iterable[Any]) -> Result:
    matching = listed_pairs(problem.instance, matching)
    verdict = judge(problem, matching)
    if verdict.faults:
        raise InputError(f"the matching to explain is not valid: {verdict.faults[0]}")
    if not verdict and not problem.almost_stable:
        one, other = verdict.blocking_pairs[0]
        raise InputError(
            f"the matching is not stable, as {one} and {other} block it; "
            "see --stability none and --almost-stable"
        )
    return checked_result(problem, "feasible", np.sort(problem.instance.find_pairs(list(matching))), {})
