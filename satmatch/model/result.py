"""What `solve` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from satmatch.model.checker import Checker, broken_wishes
from satmatch.model.checker.blocking import blockers
from satmatch.model.checker.standing import Group, Standing
from satmatch.model.checker.values import value_of
from satmatch.model.findings import MakeUp, PairPoints, make_up, pair_points, plain_number
from satmatch.model.frozen import FrozenDict
from satmatch.model.instance import Instance
from satmatch.model.matching import Matching
from satmatch.model.objectives import Value
from satmatch.model.places import place_records
from satmatch.model.previous import Move
from satmatch.model.problem import Problem
from satmatch.model.provenance import Provenance

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

RESULT_VERSION = 1


@dataclass(frozen=True)
class Result:
    """`optimal` and `infeasible` are proved. `feasible` has no objective, or is not proved best.

    No matching beats `bounds`; in a list of objectives, none that is optimal for the earlier ones.
    """

    status: Status
    matching: Matching | None
    values: Mapping[str, Value]
    bounds: Mapping[str, Value]
    problem: Problem = field(repr=False, compare=False)
    blocking_pairs: tuple[tuple[Any, Any], ...] = ()  # only if almost-stable, or with stability "none"
    method: str = ""  # the encoding that was solved, or "theory" if none was needed
    seconds: float = field(default=0.0, compare=False)
    interrupted: bool = False
    found_by: str | None = field(default=None, compare=False)  # the subsolver that found the matching
    proved_by: Mapping[str, str] = field(default_factory=FrozenDict, compare=False)  # by objective
    exact: bool = True  # False: a bound or the infeasibility rests on a floating-point solver's word
    # By subsolver: its turns, its seconds, and how many of its matchings and bounds were the best so far.
    statistics: Mapping[str, Mapping[str, float]] = field(
        default_factory=FrozenDict, repr=False, compare=False
    )
    provenance: Provenance = field(default=Provenance(), repr=False, compare=False)
    notes: tuple[str, ...] = field(default=(), repr=False, compare=False)  # advice from a later search

    @property
    def stable(self) -> bool:
        return self.matching is not None and not self.blocking_pairs

    def records(self) -> list[dict[str, Any]]:
        """The matching as rows for a DataFrame."""
        return [] if self.matching is None else self.matching.records()

    def places(self) -> list[dict[str, Any]]:
        """For each place: `place`, `seats`, `filled`, `cutoff` and `waiting`.

        `cutoff` is the place's rank of the last person that it took, or None if it has a free seat.
        `waiting` names those who would rather be there, in the place's order; an inner list is a tie.
        """
        return [] if self.matching is None else place_records(self.matching)

    def moves(self) -> list[Move] | None:
        """Under min-changes, each `(person, before, after)` whose places changed; otherwise None."""
        for objective in self.problem.objectives:
            if objective.previous is not None and self.matching is not None:
                return objective.previous.moves(objective.previous_places, self.matching)
        return None

    def broken(self) -> list[dict[str, Any]]:
        """For each missed wish: its `label`, the `people` and the `place` (or None) concerned, the `count` of
        misses, their `cost`, and a `text` that says what happened.
        """
        misses = [] if self.matching is None else broken_wishes(self.problem, self.matching.pair_numbers)
        return [miss._asdict() | {"people": list(miss.people)} for miss in misses]

    @cached_property
    def make_up(self) -> list[MakeUp]:
        return [] if self.matching is None else make_up(self.problem, self.matching)

    @cached_property
    def points(self) -> list[PairPoints]:
        return [] if self.matching is None else pair_points(self.matching)

    def to_dict(self) -> dict[str, Any]:
        """What `solve --json` prints. Names become strings."""
        matching, moves = self.matching, self.moves()
        return {
            "version": RESULT_VERSION,
            "status": self.status,
            "matching": plain_pairs(matching),
            "values": plain_values(self.values),
            "bounds": plain_values(self.bounds),
            "unmatched": None if matching is None else list(map(str, matching.unmatched)),
            "stable": self.stable,
            "stability": self.problem.stability,
            "blocking_pairs": plain_blockers(self.blocking_pairs),
            "method": self.method,
            "seconds": round(self.seconds, 3),
            "interrupted": self.interrupted,
            "found_by": self.found_by,
            "proved_by": dict(self.proved_by),
            "exact": self.exact,
            "places": None if matching is None else place_records(matching, str),
            "moved": None if moves is None else list(map(_plain_move, moves)),
            "broken": list(map(_plain_miss, self.broken())),
            "make_up": [each._asdict() | {"place": str(each.place)} for each in self.make_up],
            "points": list(map(_plain_points, self.points)),
            **self.provenance.to_dict(),
        }


def unknown_as_dict(stability: str, seconds: float) -> dict[str, Any]:
    """Like `Result.to_dict`, for a run whose time ended before its instance was read."""
    nobody = Problem(Instance.two_sided({}, {}), stability=stability)
    return Result("unknown", None, {}, {}, nobody, seconds=seconds).to_dict()


def checked_result(
    problem: Problem, status: Status, pairs: Any, bounds: Mapping[str, Value], **details: Any
) -> Result:
    """The one way to a result: its matching passes the checker, which also supplies the values."""
    matching, blocking, values = None, [], {}
    if pairs is not None:
        matching = Checker(problem).confirm(pairs)
        if not problem.demands_stability:
            blocking = blockers(problem, Standing(problem.instance.table, pairs))
        values = {each.name: value_of(each, matching, len(blocking)) for each in problem.objectives}
    frozen = FrozenDict(values), FrozenDict(bounds)
    return Result(status, matching, *frozen, problem, tuple(blocking), **details)


def plain_values(values: Mapping[str, Value]) -> dict[str, Any]:
    return {name: list(value) if isinstance(value, tuple) else value for name, value in values.items()}


def plain_pairs(matching: Matching | None) -> list[list[str]] | None:
    return None if matching is None else [[str(one), str(other)] for one, other in matching]


def plain_blockers(blocking: tuple[tuple[Any, Any], ...]) -> list[list[Any]]:
    """Blocking pairs for JSON. A couple's members and places, and a coalition, become inner lists."""

    def plain(part: Any) -> Any:
        return (
            [None if name is None else str(name) for name in part] if isinstance(part, Group) else str(part)
        )

    return [[plain(one), plain(other)] for one, other in blocking]


def _plain_miss(miss: dict[str, Any]) -> dict[str, Any]:
    place = None if miss["place"] is None else str(miss["place"])
    return miss | {"people": list(map(str, miss["people"])), "place": place}


def _plain_points(pair: PairPoints) -> dict[str, Any]:
    return {
        "person": str(pair.person),
        "place": str(pair.place),
        "points": plain_number(pair.points),
        "from": [{"label": label, "points": plain_number(points)} for label, points in pair.sources],
    }


def _plain_move(move: Move) -> dict[str, Any]:
    return {"person": str(move.person), "from": list(map(str, move.before)), "to": list(map(str, move.after))}
