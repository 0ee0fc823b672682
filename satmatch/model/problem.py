"""An instance together with everything that is asked of it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from satmatch.arrays import Bools
from satmatch.errors import InputError, require_choice, warn
from satmatch.model import features
from satmatch.model.constraints import Constraint, ExactSize, Forbid, Force, LowerQuota, Wish, unsaid_doubts
from satmatch.model.features import Features
from satmatch.model.instance import Instance
from satmatch.model.objectives import POINTS, WISHES, Objective, ObjectiveSpec, resolve_objectives
from satmatch.model.rows import Lowered, Rows
from satmatch.model.table import Table

STABILITIES = ("weak", "strong", "super", "none")
_MAX_DOUBTS = 10


@dataclass(frozen=True, eq=False)
class Problem:
    instance: Instance
    objectives: tuple[Objective, ...] = ()
    constraints: tuple[Constraint, ...] = ()  # hard lower quotas among them
    stability: str = "weak"
    allow_closing: bool = False  # a place may run empty instead of reaching its lower quota
    almost_stable: bool = False  # blocking pairs are counted, not ruled out
    wishes: tuple[Wish, ...] = ()

    @cached_property
    def lowered(self) -> Lowered:
        return Lowered.of(constraint.rows(self.instance) for constraint in self.constraints)

    @property
    def rows(self) -> Rows:
        """Of all the side constraints."""
        return self.lowered.rows

    def rows_from(self, kind: Any) -> Bools:
        """By row: whether it comes from a constraint of this class."""
        return np.array([isinstance(each, kind) for each in self.constraints], np.bool_)[self.lowered.source]

    @cached_property
    def features(self) -> Features:
        return self.features_on(self.instance.table)

    def features_on(self, table: Table) -> Features:
        """With this table for the instance's. Presolve may leave one with no ties."""
        has = {
            features.TIES: not table.strict,
            features.CAPACITIES: (table.capacity > 1).any(),
            features.ROOMMATES: not table.two_sided,
            features.STRONG_OR_SUPER: self.stability in ("strong", "super") and not table.strict,
            features.NO_STABILITY: self.stability == "none",
            features.COUPLES: self.instance.couples is not None,
            features.LECTURERS: self.instance.lecturers is not None,
            features.CLOSING: self.allow_closing,
            features.ALMOST_STABLE: self.almost_stable,
        }
        of_rules = {each.features for each in (*self.constraints, *self.wishes)}
        return frozenset(feature for feature in has if has[feature]).union(*of_rules)

    def require_accepted(self, accepts: Features, refusal: str) -> None:
        """Raises InputError, which begins with `refusal` and names the features, unless all are accepted."""
        if unknown := self.features - accepts:
            raise InputError(f"{refusal} {' or '.join(features.in_order(unknown))}")

    @property
    def ordinary(self) -> bool:
        """Whether the matchings wanted are those that no single pair blocks, as the table alone decides."""
        return self.features <= features.ORDINARY

    @property
    def demands_stability(self) -> bool:
        return not self.almost_stable and self.stability != "none"

    @property
    def reported_stability(self) -> str:
        """The sense in which a result is called stable or not: weak, where no stability was asked for."""
        return "weak" if self.stability == "none" else self.stability

    def with_default_objectives(self) -> "Problem":
        """The problem to solve. With no objective, wishes and points would count for nothing, and with no
        stability the empty matching would be an answer.
        """
        instance = self.instance
        if self.objectives:
            if self.wishes and all(each.wishes is None for each in self.objectives):
                warn(f"the wishes count for nothing, since {WISHES} is not among the objectives")
            return self
        has_points = instance.details is not None and instance.details.scoring is not None
        if not (self.stability == "none" or self.wishes or has_points):
            return self
        last = POINTS if has_points else "left-optimal" if instance.is_two_sided else "egalitarian"
        names = ["max-size", *[WISHES] * bool(self.wishes), last]
        return replace(self, objectives=resolve_objectives(instance, names, self.wishes))


def pose(
    instance: Instance,
    objective: ObjectiveSpec | Sequence[ObjectiveSpec] | None = None,
    *,
    stability: str = "weak",
    size: int | None = None,
    force: Iterable[Any] | None = None,
    forbid: Iterable[Any] | None = None,
    constraints: Iterable[Constraint] | None = None,
    allow_closing: bool = False,
    almost_stable: bool = False,
) -> Problem:
    """A problem from the user's options, all of them checked."""
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, not {type(instance).__name__}; see Instance and read")
    require_choice("stability", stability, STABILITIES)
    allow_closing = boolean("allow_closing", allow_closing)
    almost_stable = boolean("almost_stable", almost_stable)
    wanted = [*_pair_constraints(instance, Force, force), *_pair_constraints(instance, Forbid, forbid)]
    for constraint in _listed(constraints, "constraints"):
        if not isinstance(constraint, Constraint):
            raise InputError(f"{constraint!r} is not a side constraint such as Together or Quota")
        wanted.append(constraint.where_places_close() if allow_closing else constraint)
    wishes = tuple(each for each in wanted if isinstance(each, Wish))
    for wish in wishes:
        wish.require_valid(instance)
    wanted = [each for each in wanted if not isinstance(each, Wish)]
    objectives = resolve_objectives(instance, objective, wishes)
    if any(objective.name == "min-blocking-pairs" for objective in objectives):
        almost_stable = True
    elif almost_stable:
        objectives = (Objective("min-blocking-pairs"), *objectives)
    if almost_stable and stability == "none":
        stability = "weak"  # every matching is allowed already, and these are the pairs to count
    allow_closing = allow_closing and bool((instance.lower > 0).any())
    _require_defined(instance, stability, allow_closing)
    if size is not None:
        wanted.append(ExactSize(size))
    if not allow_closing:
        wanted += [
            LowerQuota(instance.names[a], int(instance.lower[a])) for a in np.flatnonzero(instance.lower)
        ]
    problem = Problem(instance, objectives, tuple(wanted), stability, allow_closing, almost_stable, wishes)
    _ = problem.rows  # lowering checks each constraint
    _warn_of_doubts(problem)
    return problem


def boolean(name: str, value: object) -> bool:
    """An option that is on or off. Text is refused, since "False" would count as true."""
    if value is None or (isinstance(value, Real | np.bool_) and value in (0, 1)):
        return bool(value)
    raise InputError(f"{name} is True or False, not {value!r}")


def _warn_of_doubts(problem: Problem) -> None:
    rules = (*problem.constraints, *problem.wishes)
    doubts = [doubt for rule in rules for doubt in unsaid_doubts(rule, problem.instance)]
    for doubt in doubts[:_MAX_DOUBTS]:
        warn(doubt)
    if len(doubts) > _MAX_DOUBTS:
        warn(f"there are {len(doubts) - _MAX_DOUBTS:,} more such doubts about the rules")


def _listed(values: Iterable[Any] | None, what: str) -> list[Any]:
    if values is not None and (isinstance(values, str) or not isinstance(values, Iterable)):
        raise InputError(f"{what} takes a list, not {values!r}")
    return [] if values is None else list(values.items() if isinstance(values, dict) else values)


def _pair_constraints(
    instance: Instance, kind: type[Force | Forbid], pairs: Iterable[Any] | None
) -> list[Constraint]:
    numbered = map(instance.agents_of, _listed(pairs, kind.__name__.lower()))
    return [kind(instance.names[one], instance.names[other]) for one, other in numbered]


def _require_defined(instance: Instance, stability: str, allow_closing: bool) -> None:
    if stability == "none":
        return
    market = "couples" if instance.couples else "lecturers" if instance.lecturers else None
    if market and allow_closing:
        raise InputError(
            f"stability with closing places is not defined for a market with {market}; "
            "use --stability none, without --almost-stable or min-blocking-pairs"
        )
    if stability != "weak" and (market or allow_closing):
        raise InputError(
            f"{stability} stability is not defined for a market with {market or 'closing places'}"
        )
