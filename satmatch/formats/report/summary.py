"""What was asked and what was proved, in words, for the report and the workbook."""

import shlex

from satmatch.errors import counted
from satmatch.formats.report import wording
from satmatch.model.constraints import LowerQuota
from satmatch.model.objectives import Objective, Value
from satmatch.model.result import Result

Line = tuple[str, str]

_AIMS = {
    "max-size": "as many pairs as possible",
    "min-size": "as few pairs as possible",
    "egalitarian": "the smallest sum of everyone's ranks",
    "sex-equal": "the smallest gap between the two sides' sums of ranks",
    "balanced": "the smallest sum of ranks for the side that fares worse",
    "min-regret": "the best possible worst rank",
    "left-optimal": "the smallest sum of the people's ranks of their places",
    "right-optimal": "the smallest sum of the places' ranks of their people",
    "left-rank-maximal": "the most people with their first choice, then with their second, and so on",
    "left-generous": "the fewest people with the worst choice given, then with the next worst, and so on",
    "rank-maximal": "counting both sides, the most first choices, then the most second choices, and so on",
    "generous": "counting both sides, the fewest last choices, then the fewest next-to-last, and so on",
    "even-share": "the most even numbers of places: one each before anyone has two",
    "wishes": "the least cost of missed wishes, each miss at its wish's weight",
    "points": "the most points, over all the pairs",
    "even-load": "the most even loads, by the smallest sum of their squares",
    "min-changes": "the fewest people whose places differ from the earlier result",
    "min-blocking-pairs": "the fewest blocking pairs",
}
_STABILITIES = {
    "weak": "no two would both rather have each other than what they were given",
    "strong": "no two would take each other with one better off and the other no worse off",
    "super": "no two would take each other with neither worse off",
    "none": "any matching within the capacities and constraints will do",
}


def headline(result: Result) -> str:
    problem = result.problem
    if result.status == "infeasible":
        return wording.infeasibility(problem).capitalize()
    if result.matching is None:
        return f"No answer: {'the search was interrupted' if result.interrupted else 'time ran out'}"
    count = len(result.blocking_pairs)
    found = f"A {wording.adjective(problem)} matching"
    if count:
        found = f"A matching with {counted(count, 'blocking pair')}"
    if not problem.objectives:
        return found
    return f"{found}, {'proved' if result.status == 'optimal' else 'not proved'} optimal"


def asked(result: Result) -> list[Line]:
    problem, instance = result.problem, result.problem.instance
    market = f"{len(instance.left):,} roommates"
    if instance.is_two_sided:
        seats = int(instance.table.capacity[len(instance.left) :].sum())
        market = f"{len(instance.left):,} people and {len(instance.right):,} places, with {seats:,} seats"
    if instance.couples is not None:
        market += f"; couples: {len(instance.couples.members):,}"
    if instance.lecturers is not None:
        market += f"; lecturers: {len(instance.lecturers.names):,}"
    lines = [("Market", market)]
    if problem.almost_stable:
        lines.append(("Blocking pairs", f"allowed, and counted under {problem.stability} stability"))
    else:
        lines.append(("Stability", f"{problem.stability}: {_STABILITIES[problem.stability]}"))
    for position, objective in enumerate(problem.objectives):
        lines.append(("Then" if position else "Objective", f"{objective.name}: {_aim(objective)}"))
    if instance.lower.any():
        closing = (
            "a place reaches its lower quota or closes"
            if problem.allow_closing
            else "every place reaches its own"
        )
        lines.append(("Lower quotas", closing))
    rules = (str(each) for each in problem.constraints if not isinstance(each, LowerQuota))
    wishes = (f"{wish} (weight {wish.weight})" for wish in problem.wishes)
    # One rule of a plan may be several constraints, all with its label.
    lines += [("Constraint", text) for text in dict.fromkeys(rules)]
    return lines + [("Wish", text) for text in dict.fromkeys(wishes)]


def proved(result: Result) -> list[Line]:
    lines: list[Line] = [("Status", result.status)]
    if result.matching is not None:
        count = len(result.blocking_pairs)
        blocking = f"blocking pairs: {count:,}" if count else "no pair blocks it"
        lines.append(("Checked", f"within every capacity and constraint; {blocking}"))
    for outcome in wording.outcomes(result):
        parts = [] if outcome.value is None else [_shown(outcome.value)]
        if outcome.proved:
            parts.append("the best possible")
        elif outcome.bound is not None:
            parts.append(f"nothing can beat {_shown(outcome.bound)}{outcome.condition}")
        if parts:
            lines.append((outcome.name, "; ".join(parts)))
    if not result.exact:
        lines.append(("Proof", wording.FLOATING_POINT))
    return lines + [("Note", advice) for advice in wording.advice(result)]


def record(result: Result) -> list[Line]:
    """What the result came from, but for the text of its plan."""
    seed, plan_file, _, inputs, flags = result.provenance
    lines = [("Seed", "none: among equals, the order of the input decides" if seed is None else str(seed))]
    if plan_file is not None:
        lines.append(("Plan", plan_file))
    if flags:
        lines.append(("Flags", shlex.join(flags)))
    return lines + [("Input", f"{name}, SHA-256 {digest}") for name, digest in inputs]


def _aim(objective: Objective) -> str:
    if objective.weights is None or objective.maximised:
        return _AIMS[objective.name]
    return (
        "the smallest gap between the two sides' total scores" if objective.absolute else "the smallest total"
    )


def _shown(value: Value) -> str:
    return f"({', '.join(map(str, value))}) at ranks 1, 2, 3..." if isinstance(value, tuple) else f"{value:,}"
