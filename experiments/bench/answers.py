"""One side's answer to one case, and how two answers compare."""

from collections.abc import Mapping
from typing import NamedTuple

import satmatch as sm
from satmatch.model.result import plain_values

MAXIMISED = ("max-size", "points")
PROFILES = ("rank-maximal", "generous", "left-rank-maximal", "left-generous")
_LONGEST_PROFILE = 1000


class Answer(NamedTuple):
    """A later objective's bound holds for the matchings that meet the earlier ones' bounds."""

    status: str
    values: Mapping = {}
    bounds: Mapping = {}
    seconds: float = 0.0
    pairs: list | None = None
    solver: str = ""
    fault: str = ""  # what satmatch's checker holds against a peer's matching
    found_by: str | None = None
    proved_by: Mapping = {}
    exact: bool = True
    megabytes: float | None = None

    @classmethod
    def of(cls, result, seconds):
        """From what `solve --json` prints."""
        kept = {key: result[key] for key in ("status", "values", "bounds", "found_by", "proved_by", "exact")}
        return cls(**kept, seconds=seconds, solver="satmatch")

    @property
    def found(self):
        return self.status in ("optimal", "feasible")

    @property
    def settled(self):
        """Proved; with no objective, any matching settles the question."""
        return self.status in ("optimal", "infeasible") or (self.found and not self.values)

    @property
    def quality(self):
        """Less is better."""
        return not self.found, [_cost(name, value) for name, value in self.values.items()]

    @property
    def strength(self):
        """Of its bounds. More is better."""
        return [_cost(name, bound) for name, bound in self.bounds.items()]

    def gap(self, name):
        """How far the value is from its bound, as a share of the bound."""
        if name in PROFILES or name not in self.values or not self.bounds.get(name):
            return float("inf")
        return abs(self.values[name] - self.bounds[name]) / abs(self.bounds[name])


def checked(answer, job):
    """A peer's answer, with the values that satmatch's checker gives its matching, which is then dropped."""
    if answer.pairs is None:
        return answer
    verdict = sm.check(job.instance, answer.pairs, job.objectives, **job.options)
    if not verdict:
        fault = f"is refused: {(verdict.faults or verdict.blocking_pairs)[0]}"
        return Answer("refused", seconds=answer.seconds, fault=fault)
    values = plain_values({name: verdict.values[name] for name in names_in(job.objectives)})
    if answer.status != "optimal":
        return answer._replace(pairs=None, values=values)
    if any(_cost(name, values[name]) != _cost(name, bound) for name, bound in answer.bounds.items()):
        fault = f"has the values {values}, and not {answer.bounds}"
        return Answer("refused", seconds=answer.seconds, fault=fault)
    return answer._replace(pairs=None, values=values, bounds=values)


def specs_in(objectives):
    return objectives.split(",") if isinstance(objectives, str) else list(objectives or ())


def names_in(objectives):
    return [
        "min-changes" if isinstance(spec, sm.MinChanges) else getattr(spec, "name", spec)
        for spec in specs_in(objectives)
    ]


def disagreement(ours, theirs):
    """Why the two cannot both be right, or None."""
    if theirs.fault:
        return f"the matching of {theirs.solver} {theirs.fault}"
    for one, other in ((ours, theirs), (theirs, ours)):
        if one.found and other.status == "infeasible":
            return f"{one.solver} has a matching, where {other.solver} says that there is none"
        for name, value in one.values.items():
            if name not in other.bounds or _cost(name, value) > _cost(name, other.bounds[name]):
                break
            if _cost(name, value) < _cost(name, other.bounds[name]):
                return (
                    f"{one.solver} has {name} {value}, past the bound {other.bounds[name]} of {other.solver}"
                )
    return None


def _cost(name, value):
    """A value in a form of which less is better."""
    if name not in PROFILES:
        return -value if name in MAXIMISED else value
    profile = [*value, *[0] * (_LONGEST_PROFILE - len(value))]
    return profile[::-1] if name.endswith("generous") else [-count for count in profile]
