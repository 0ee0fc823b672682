"""The words that the printed summary, the report, the workbook and explanations have in common."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from satmatch.model.constraints import ExactSize
from satmatch.model.findings import plain_number
from satmatch.model.matching import Matching
from satmatch.model.objectives import Value
from satmatch.model.problem import Problem
from satmatch.model.result import Result

FLOATING_POINT = "the proof rests on HiGHS's floating-point arithmetic; --exact refuses such a proof"
WITHOUT_STABILITY = {
    True: "stability is what stands in the way: with --stability none there is a matching",
    False: "even with --stability none, no matching meets the constraints",
}

_ADJECTIVES = {"weak": "stable", "strong": "strongly stable", "super": "super-stable"}
_COUNT_PLACEMENTS_AS_GAINS = ("max-size", "rank-maximal", "left-rank-maximal", "points")


class ObjectiveOutcome(NamedTuple):
    """What is known of one objective."""

    name: str
    value: Value | None
    bound: Value | None
    proved: bool
    condition: str  # what the bound assumes, where an earlier objective is not proved


def sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."


def adjective(problem: Problem) -> str:
    """What to call a matching that nothing blocks."""
    return _ADJECTIVES[problem.reported_stability]


def wanted(problem: Problem) -> str:
    """What to call the matchings that the problem allows."""
    return f"{adjective(problem)} matching" if problem.demands_stability else "matching"


def infeasibility(problem: Problem) -> str:
    return f"no {wanted(problem)} {'meets the constraints' if problem.constraints else 'exists'}"


def outcomes(result: Result) -> Iterator[ObjectiveOutcome]:
    """An objective is proved only if those before it are: a better value of theirs may change its best."""
    condition = ""
    for name in (objective.name for objective in result.problem.objectives):
        value, bound = result.values.get(name), result.bounds.get(name)
        proved = result.status == "optimal" or (not condition and value is not None and value == bound)
        yield ObjectiveOutcome(name, value, bound, proved, condition)
        if not proved:
            condition = " among the matchings that are best for the objectives before it"


def moves(result: Result) -> list[tuple[str, str, str]]:
    """Who moved, from where and to where, as text."""
    nowhere = "no place" if result.problem.instance.is_two_sided else "no roommate"
    return [
        (str(person), " and ".join(map(str, before)), " and ".join(map(str, after)) if after else nowhere)
        for person, before, after in result.moves() or ()
    ]


def some_names(names: Sequence[object], most: int) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more


def point_sources(sources: Iterable[tuple[str, Fraction]]) -> str:
    """Each label once, with its points added up."""
    totals: dict[str, Fraction] = {}
    for label, points in sources:
        totals[label] = totals.get(label, 0) + points
    return "; ".join(f"{label}: {plain_number(points):,}" for label, points in totals.items())


def advice(result: Result) -> Iterator[str]:
    """The result's notes, and a word where people are unplaced only because nothing asked to place them."""
    yield from result.notes
    problem, matching = result.problem, result.matching
    if matching is None or any(isinstance(each, ExactSize) for each in problem.constraints):
        return
    names = [objective.name for objective in problem.objectives]
    if not _leaves_room(matching) or "min-size" in names:
        return
    if problem.stability == "none":
        if names and names[0] not in _COUNT_PLACEMENTS_AS_GAINS:
            yield "with --stability none, no one need be placed: put max-size first in --objective"
    elif not names and _sizes_can_differ(problem):
        yield "stable matchings here can differ in size, so the objective max-size may place more people"


def _leaves_room(matching: Matching) -> bool:
    """Whether someone with a list has no partner, while a seat that someone listed is free."""
    table, loads = matching.instance.table, matching.loads()
    has_room = (loads < table.capacity) & (table.lengths > 0)
    unplaced = (has_room & (loads == 0))[: table.left_count]
    if not table.two_sided:
        return bool(unplaced.sum() > 1)
    return bool(unplaced.any() and has_room[table.left_count :].any())


def _sizes_can_differ(problem: Problem) -> bool:
    instance = problem.instance
    strict = instance.table.strict and (instance.lecturers is None or instance.lecturers.lists.strict)
    return problem.stability == "weak" and (
        not strict or problem.allow_closing or instance.couples is not None
    )
