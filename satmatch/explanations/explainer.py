"""Explaining a problem: its conflict if it is infeasible, or else the pairs that were asked about.

The work yields ever fuller drafts, so that a time-out or Ctrl-C keeps what is known.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from satmatch.deadline import Deadline
from satmatch.errors import TimeLimitError
from satmatch.explanations.conflicts import conflicting_constraints, conflicts_in
from satmatch.explanations.explanation import Explanation, Reason
from satmatch.explanations.reasons import Causes
from satmatch.explanations.without_stability import feasible_without_stability
from satmatch.explanations.witnesses import by_breaking_ties
from satmatch.model.constraints import Force
from satmatch.model.matching import Matching
from satmatch.model.naming import Name
from satmatch.model.problem import Problem
from satmatch.model.result import Result, checked_result
from satmatch.optimise.driver import solved
from satmatch.optimise.settings import Settings

Question = tuple[int, int | None]  # an agent, and the one that it lacks; None for each that it prefers


def explain_problem(
    problem: Problem, settings: Settings, question: Question | None, given: Result | None
) -> Explanation:
    """The matching explained is the one `given`, or else `solve`'s."""
    latest = Explanation(checked_result(problem, "unknown", None, {}))
    try:
        for draft in _drafts(problem, settings, question, given):
            latest = draft
    except (TimeLimitError, KeyboardInterrupt) as stop:
        return replace(latest, interrupted=isinstance(stop, KeyboardInterrupt))
    return latest


def _drafts(
    problem: Problem, settings: Settings, question: Question | None, given: Result | None
) -> Iterator[Explanation]:
    result = given or _main_result(problem, settings, question)
    if result.status == "infeasible":
        yield from _conflict_drafts(result, problem, settings)
    elif result.matching is None or question is None:
        yield Explanation(result)
    else:
        # With no objective a solve may still be improving its matching, and only the clock tells.
        finished = result.status == "optimal" if problem.objectives else settings.deadline.remaining() > 0
        draft = Explanation(result, provisional=given is None and not finished)
        yield from _reason_drafts(draft, result.matching, settings, question)


def _main_result(problem: Problem, settings: Settings, question: Question | None) -> Result:
    """The matching to explain. Optimising it gets half of the time, and the questions the rest."""
    if question is None:
        return solved(replace(problem, objectives=()), settings)
    result = solved(problem, _share(settings, 2 if problem.objectives else 1))
    # With no matching, the questions can do nothing with the time that was kept for them.
    return solved(problem, settings) if result.status == "unknown" else result


def _conflict_drafts(result: Result, problem: Problem, settings: Settings) -> Iterator[Explanation]:
    conflicts = conflicts_in(problem, settings, result.exact)
    yield (draft := Explanation(result, conflict=next(conflicts)))
    relaxed = feasible_without_stability(problem, _share(settings, 4))
    yield (draft := replace(draft, feasible_without_stability=relaxed))
    for conflict in conflicts:  # each has its own proof that there is no matching
        yield replace(draft, result=replace(result, exact=result.exact or conflict.exact), conflict=conflict)


def _reason_drafts(
    draft: Explanation, matching: Matching, settings: Settings, question: Question
) -> Iterator[Explanation]:
    problem, (one, other) = draft.result.problem, question
    causes, names = Causes(draft.result, matching), problem.instance.names
    others = causes.preferred_by(one) if other is None else [other]
    reasons = [_first_reason(causes, one, each, (names[one], names[each])) for each in others]
    yield (draft := replace(draft, reasons=tuple(reasons), person=names[one] if other is None else None))
    open_questions = [index for index, reason in enumerate(reasons) if not reason.complete]
    for done, index in enumerate(open_questions):
        with suppress(TimeLimitError):
            for reason in _outlooks(problem, _share(settings, len(open_questions) - done), reasons[index]):
                reasons[index] = reason
                yield replace(draft, reasons=tuple(reasons))


def _first_reason(causes: Causes, one: int, other: int, pair: tuple[Name, Name]) -> Reason:
    cause = causes.of(one, other)
    possible = {"matched": True, "unacceptable": False}.get(cause.kind)
    return Reason(pair, *cause, possible=possible, complete=possible is not None)


def _outlooks(problem: Problem, settings: Settings, reason: Reason) -> Iterator[Reason]:
    """Ever fuller answers to whether some matching has the pair, and at what price."""
    forced = replace(problem, constraints=(*problem.constraints, Force(*reason.pair)))
    pairs = by_breaking_ties(forced, int(problem.instance.find_pairs([reason.pair])[0]), settings.deadline)
    if pairs is not None:
        found = checked_result(forced, "feasible", pairs, {}, method="theory")
        yield replace(reason, possible=True, alternative=found, complete=not problem.objectives)
        if not problem.objectives:
            return
    found = solved(forced, settings)
    if found.status == "infeasible":
        for conflict in conflicting_constraints(problem, settings, Force(*reason.pair), exact=found.exact):
            yield replace(
                reason,
                possible=False,
                ruled_out_by=conflict.constraints,
                complete=conflict.minimal,
                exact=found.exact and conflict.exact,
            )
    elif found.matching is not None:
        complete = found.status == "optimal" or not problem.objectives
        yield replace(reason, possible=True, alternative=found, complete=complete)


def _share(settings: Settings, parts: int) -> Settings:
    """One part of the time that is left, so that a hard question does not starve the rest."""
    deadline = settings.deadline
    return replace(settings, deadline=Deadline(deadline.remaining() / parts)) if deadline.finite else settings
