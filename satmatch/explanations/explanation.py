"""What `explain` returns, and how it reads."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from satmatch.explanations.conflicts import Conflict
from satmatch.explanations.reasons import Kind
from satmatch.formats.report import wording
from satmatch.model.constraints import Constraint, LowerQuota
from satmatch.model.constraints.company import some_of
from satmatch.model.matching import Matching
from satmatch.model.naming import Name
from satmatch.model.objectives import Value, value_text
from satmatch.model.problem import Problem
from satmatch.model.result import Result, plain_pairs, plain_values

EXPLANATION_VERSION = 1

_CONFLICT_LISTS = ("constraints", "left", "right", "causes", "parts")
_MAX_QUOTAS_APART = 5


@dataclass(frozen=True)
class Reason:
    """Why one pair is not in the matching, and whether another matching has it."""

    pair: tuple[Name, Name]
    cause: Kind
    text: str  # the cause, as a sentence
    others: tuple[Name, ...]  # whom a full place, or its lecturer, holds
    possible: bool | None  # None: not known
    alternative: Result | None = None  # the best matching with the pair, where that is another one
    ruled_out_by: tuple[Constraint, ...] = ()  # empty if stability alone rules the pair out
    complete: bool = True  # False: stopped before all of this was proved, best and minimal
    exact: bool = True  # False: that no matching has the pair rests on floating point


@dataclass(frozen=True)
class Explanation:
    """`result` holds the matching that is explained, or says that there is none."""

    result: Result
    reasons: tuple[Reason, ...] = ()
    conflict: Conflict | None = None  # for an infeasible problem
    person: Name = None  # who asked about every better place, if someone did
    interrupted: bool = False
    provisional: bool = False  # the search for the matching was cut short, so `solve` may find a better one
    feasible_without_stability: bool | None = None  # of an infeasible problem; None if that is not known

    @property
    def complete(self) -> bool:
        """False if the time limit or Ctrl-C cut any of it short."""
        if self.conflict is not None:
            return self.conflict.minimal
        has_matching = self.result.matching is not None and not self.provisional
        return has_matching and all(reason.complete for reason in self.reasons)

    def to_dict(self) -> dict[str, Any]:
        """What `explain --json` prints. Names become strings."""
        conflict, result = self.conflict, self.result
        return {
            "version": EXPLANATION_VERSION,
            **_result_data(result),
            "complete": self.complete,
            "interrupted": self.interrupted,
            "provisional": self.provisional,
            "exact": self._exact,
            "feasible_without_stability": self.feasible_without_stability,
            "reasons": list(map(_reason_data, self.reasons)),
            "conflict": conflict
            and {
                **{key: list(map(str, getattr(conflict, key))) for key in _CONFLICT_LISTS},
                "minimal": conflict.minimal,
            },
        }

    @property
    def _exact(self) -> bool:
        parts = [self.result, self.conflict, *self.reasons, *(reason.alternative for reason in self.reasons)]
        return all(part.exact for part in parts if part is not None)

    def lines(self) -> Iterator[str]:
        """The explanation in words."""
        result = self.result
        if self.provisional:
            yield "Stopped before this matching was proved best, so `solve` may find another."
            yield "Allow more time, or give the matching to explain with --matching."
        if self.conflict is not None:
            yield from _conflict_lines(self.conflict, result.problem)
            if self.feasible_without_stability is not None:
                yield wording.sentence(wording.WITHOUT_STABILITY[self.feasible_without_stability])
        elif result.matching is None:
            yield "Stopped before a matching was found, which does not mean that there is none."
        elif self.person is not None:
            yield _standing(self.person, result.matching, bool(self.reasons))
        elif not self.reasons:
            noun = wording.wanted(result.problem)
            yield f"Nothing conflicts: there is a {noun}. Name a person to hear more."
        for reason in self.reasons:
            yield reason.text
            if reason.cause not in ("matched", "unacceptable"):
                yield from (f"  {line}" for line in _outlook_lines(reason, result))
        if not self._exact:
            yield wording.sentence(wording.FLOATING_POINT)

    def __str__(self) -> str:
        return "\n".join(self.lines())


def _result_data(result: Result) -> dict[str, Any]:
    return {
        "status": result.status,
        "matching": plain_pairs(result.matching),
        "values": plain_values(result.values),
    }


def _reason_data(reason: Reason) -> dict[str, Any]:
    return {
        "pair": list(map(str, reason.pair)),
        "cause": reason.cause,
        "text": reason.text,
        "others": list(map(str, reason.others)),
        "possible": reason.possible,
        "alternative": reason.alternative and _result_data(reason.alternative),
        "ruled_out_by": list(map(str, reason.ruled_out_by)),
        "complete": reason.complete,
    }


def _standing(person: Name, matching: Matching, prefers_others: bool) -> str:
    both_ways = not matching.instance.is_two_sided
    held = [b if a == person else a for a, b in matching if a == person or (both_ways and b == person)]
    has = f"has {', '.join(map(str, held))}" if held else "is unmatched"
    return f"{person} {has}{'' if prefers_others else ', and lists nothing better'}."


def _outlook_lines(reason: Reason, result: Result) -> Iterator[str]:
    noun, found = wording.wanted(result.problem), reason.alternative
    pair = " with ".join(map(str, reason.pair))
    if reason.possible is None:
        yield f"Stopped early, so it is not known whether a {noun} has {pair}."
    elif found is not None:
        yield f"Another {noun} has {pair}{_price(found, result.values)}."
    elif reason.ruled_out_by:
        yield f"No {noun} has {pair} under these constraints{'' if reason.complete else ', or maybe fewer'}:"
        yield from _constraint_lines(reason.ruled_out_by)
    else:
        yield f"No {noun} has {pair}."


def _price(found: Result, now: Mapping[str, Value]) -> str:
    if not found.values:
        return ""
    changes = "; ".join(
        f"{name} stays {value_text(value)}"
        if value == now[name]
        else f"{name} goes from {value_text(now[name])} to {value_text(value)}"
        for name, value in found.values.items()
    )
    return f": {'at best' if found.status == 'optimal' else 'in the best found so far'}, {changes}"


def _constraint_lines(constraints: tuple[Constraint, ...]) -> Iterator[str]:
    """One a line, but for many lower quotas, which would bury the rest."""
    quotas = [each for each in constraints if isinstance(each, LowerQuota)]
    are_many = len(quotas) > _MAX_QUOTAS_APART
    yield from (f"  {each}" for each in constraints if not (are_many and isinstance(each, LowerQuota)))
    if are_many:
        places, total = some_of(tuple(each.place for each in quotas)), sum(each.quota for each in quotas)
        yield f"  {places} reach their lower quotas, of {total:,} in all"


def _conflict_lines(conflict: Conflict, problem: Problem) -> Iterator[str]:
    if conflict.constraints:
        yield from (f"Cause: {cause}." for cause in conflict.causes)
        yield f"No {wording.wanted(problem)} meets all of these constraints:"
        yield from _constraint_lines(conflict.constraints)
        member = "of them, a matching meets the rest"
    else:
        yield f"No {wording.wanted(problem)} exists. These agents have none among themselves:"
        labels = ("left: ", "right: ") if problem.instance.is_two_sided else ("", "")
        sides = zip(labels, (conflict.left, conflict.right), strict=True)
        yield from (f"  {label}{', '.join(map(str, side))}" for label, side in sides if side)
        member = f"{'single agent or couple' if problem.instance.couples else 'of them'}, the rest have one"
    if conflict.minimal:
        yield f"Without any one {member}."
    else:
        yield "Stopped early, so a smaller set may conflict too."
