"""What can be optimised. The checker values objectives; `stages` turns them into sums."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from satmatch.arrays import Ints, sum_by
from satmatch.errors import InputError, require_choice, warn
from satmatch.model.constraints.wishes import Wish, scale_of
from satmatch.model.decimals import MAX_DECIMALS, SCALES, exact
from satmatch.model.instance import Instance
from satmatch.model.previous import Previous

Value = int | float | tuple[int, ...]

BUILT_IN = (
    "max-size",
    "min-size",
    "egalitarian",
    "sex-equal",
    "balanced",
    "min-regret",
    "left-optimal",
    "right-optimal",
    "rank-maximal",
    "generous",
    "left-rank-maximal",
    "left-generous",
    "even-load",
    "even-share",
    "wishes",
    "points",
    "min-blocking-pairs",
)
# Each of these has a nearest objective for roommates.
NEEDS_TWO_SIDES = {
    **dict.fromkeys(("sex-equal", "balanced", "left-optimal", "right-optimal"), "egalitarian"),
    **dict.fromkeys(("even-load", "even-share"), "egalitarian"),
    "left-rank-maximal": "rank-maximal",
    "left-generous": "generous",
}
PROFILES = ("rank-maximal", "generous", "left-rank-maximal", "left-generous")
WISHES, POINTS = "wishes", "points"
# Programs that are older than these objectives may give their names to weights of their own.
_FREE_NAMES = ("even-load", "even-share", "left-rank-maximal", "left-generous", WISHES, POINTS)
MIN_CHANGES = "min-changes"

_MAX_EXACT_FLOAT = 10**15  # a float gives back any decimal of 15 digits
_MAX_TOTAL = 2**60  # leaves room in 64 bits for sums and differences of totals


@dataclass(frozen=True)
class PairCost:
    """Minimise the sum of `costs[left, right]` over the matched pairs. A pair not given costs 0."""

    costs: Mapping[Any, Any]
    name: str = "cost"


@dataclass(frozen=True)
class SexEqualScores:
    """Minimise the gap between the two sides' total scores. Both mappings are keyed `(left, right)`."""

    left_scores: Mapping[Any, Any]
    right_scores: Mapping[Any, Any]
    name: str = "sex-equal-scores"


@dataclass(frozen=True, eq=False)
class Objective:
    """A built-in objective, or the user's weights for each pair as whole multiples of 1 / `scale`."""

    name: str
    weights: Ints | None = None
    scale: int = 1
    absolute: bool = False  # the value is the magnitude of the weighted sum
    previous: Previous | None = None  # for min-changes
    previous_places: tuple[Any, ...] = ()  # the name of each place in `previous`, which only outputs need
    maximised: bool = False  # more of the weighted sum is better
    wishes: tuple[Wish, ...] | None = None

    @property
    def is_profile(self) -> bool:
        """Whether the value is a count for each rank."""
        return self.name in PROFILES and self.weights is None

    @property
    def is_generous(self) -> bool:
        """Of a profile: whether it wants few of the worst ranks, and not many of the best."""
        return self.name.endswith("generous")

    @property
    def counts_places(self) -> bool:
        """Of a profile: whether the places' ranks count beside the people's."""
        return not self.name.startswith("left-")

    def unscaled(self, total: int) -> int | float:
        return total // self.scale if total % self.scale == 0 else total / self.scale


class _Weights(NamedTuple):
    """One of the user's mappings, with the pair that each key names: -1 if that is not acceptable."""

    pairs: Ints
    numbers: Mapping[Any, Any]
    sign: int


class ObjectiveSource(ABC):
    """An objective that needs more than this package to be resolved, such as a file reader."""

    @abstractmethod
    def resolve(self, instance: Instance) -> Objective:
        """The objective in the numbers of this instance."""


ObjectiveSpec = str | PairCost | SexEqualScores | ObjectiveSource | Objective


def resolve_objectives(
    instance: Instance, wanted: ObjectiveSpec | Sequence[ObjectiveSpec] | None, wishes: tuple[Wish, ...] = ()
) -> tuple[Objective, ...]:
    """A lexicographic list from a name, names with commas between, an object, or a list of these."""
    if isinstance(wanted, str):
        wanted = listed_names(wanted)
    objectives = tuple(_resolve(instance, spec, wishes) for spec in _in_order(wanted))
    names = [objective.name for objective in objectives]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"the objective {name!r} is given twice")
    return objectives


def applicable_objectives(instance: Instance, wishes: tuple[Wish, ...]) -> tuple[Objective, ...]:
    """Every built-in objective that says something of this instance."""
    unfit = set() if instance.is_two_sided else set(NEEDS_TWO_SIDES)
    if not wishes:
        unfit.add(WISHES)
    if instance.details is None or instance.details.scoring is None:
        unfit.add(POINTS)
    return resolve_objectives(instance, [name for name in BUILT_IN if name not in unfit], wishes)


def value_text(value: Value) -> str:
    return ",".join(map(str, value or (0,))) if isinstance(value, tuple) else str(value)


def _in_order(wanted: Any) -> Sequence[Any]:
    if wanted is None:
        return ()
    if isinstance(wanted, Set | Mapping):
        raise InputError(f"objectives go in a list, most important first, not in a {type(wanted).__name__}")
    if hasattr(wanted, "tolist"):  # an array or a Series
        wanted = wanted.tolist()
    return list(wanted) if isinstance(wanted, Iterable) and not isinstance(wanted, str | bytes) else [wanted]


def _resolve(instance: Instance, spec: ObjectiveSpec, wishes: tuple[Wish, ...]) -> Objective:
    if isinstance(spec, Objective):
        return spec
    if isinstance(spec, ObjectiveSource):
        return spec.resolve(instance)
    if isinstance(spec, PairCost):
        return _weighted(instance, spec.name, [(spec.costs, 1)])
    if isinstance(spec, SexEqualScores):
        _require_two_sides(instance, spec.name)
        return _weighted(instance, spec.name, [(spec.left_scores, 1), (spec.right_scores, -1)])
    if not isinstance(spec, str):
        raise InputError(f"an objective is a name, a PairCost, SexEqualScores or MinChanges, not {spec!r}")
    if spec == MIN_CHANGES:
        raise InputError("min-changes needs an earlier result: give MinChanges(previous), or --previous FILE")
    require_choice("objective", spec, BUILT_IN)
    if spec in NEEDS_TWO_SIDES:
        _require_two_sides(instance, spec)
    if spec == WISHES:
        return Objective(WISHES, scale=scale_of(wishes), wishes=wishes)
    if spec == POINTS:
        if instance.details is None or instance.details.scoring is None:
            raise InputError("the objective 'points' needs a plan with rank_points, or a [[fit]] with points")
        return Objective(POINTS, *instance.details.scoring.pair_weights(instance), maximised=True)
    return Objective(str(spec))


def _require_two_sides(instance: Instance, name: str) -> None:
    if not instance.is_two_sided:
        nearest = NEEDS_TWO_SIDES.get(name, "egalitarian")
        raise InputError(f"the objective {name!r} needs two sides, and roommates have one; try {nearest}")


def _weighted(instance: Instance, name: str, parts: list[tuple[Mapping[Any, Any], int]]) -> Objective:
    if not isinstance(name, str):
        raise InputError(f"an objective's name is a string, not {name!r}")
    if name in BUILT_IN and name not in _FREE_NAMES:
        raise InputError(f"{name!r} is a built-in objective; give your own another name")
    columns = []
    for numbers_by_pair, sign in parts:
        if not isinstance(numbers_by_pair, Mapping):
            raise InputError(f"{name!r} takes a dictionary from (left, right) to a number")
        columns.append(_Weights(instance.find_pairs(list(numbers_by_pair)), numbers_by_pair, sign))
    count = instance.table.pair_count
    weights, scale = _scaled_at_once(columns, count) or _scaled_one_by_one(name, columns, count)
    return Objective(name, weights, scale, absolute=len(parts) == 2)


def _scaled_at_once(columns: list[_Weights], pair_count: int) -> tuple[Ints, int] | None:
    """What `_scaled_one_by_one` gives, many times faster. None unless all are plain, short numbers."""
    given = [number for column in columns for number in column.numbers.values()]
    if not set(map(type, given)) <= {int, float, np.int64, np.float64}:
        return None
    if not all(-_MAX_EXACT_FLOAT < number < _MAX_EXACT_FLOAT for number in given):
        return None
    values = np.concatenate([each.sign * np.array([*each.numbers.values()], np.float64) for each in columns])
    scale = next((scale for scale in SCALES if (np.rint(values * scale) / scale == values).all()), None)
    if scale is None:
        return None
    scaled, pairs = np.rint(values * scale), np.concatenate([column.pairs for column in columns])
    if np.abs(scaled).max(initial=0) >= _MAX_EXACT_FLOAT or np.abs(scaled).sum() >= _MAX_TOTAL / 2:
        return None
    weights = sum_by(pairs[pairs >= 0], scaled[pairs >= 0].astype(np.int64), pair_count)
    while scale > 1 and not (weights % 10).any():
        weights, scale = weights // 10, scale // 10
    return weights, scale


def _scaled_one_by_one(name: str, columns: list[_Weights], pair_count: int) -> tuple[Ints, int]:
    """Each pair's total weight times the least power of ten that makes them all whole, and that power."""
    totals: dict[int, Fraction] = {}
    for pairs, numbers_by_pair, sign in columns:
        for pair, (key, number) in zip(pairs.tolist(), numbers_by_pair.items(), strict=True):
            totals[pair] = totals.get(pair, Fraction()) + sign * exact(number, f"the {name} of {key!r}")
    totals.pop(-1, None)  # never matched, so never paid for
    common = math.lcm(*{total.denominator for total in totals.values()})
    scale = next((scale for scale in SCALES if scale % common == 0), SCALES[-1])
    if scale % common:
        warn(f"the weights of {name!r} are rounded to {MAX_DECIMALS} decimal places")
    scaled = [round(total * scale) for total in totals.values()]
    if sum(map(abs, scaled)) >= _MAX_TOTAL:
        raise InputError(f"the weights of {name!r} are too large: scale them down, or use fewer decimals")
    weights = np.zeros(pair_count, np.int64)
    weights[list(totals)] = scaled
    return weights, scale


def listed_names(given: str | Iterable[str] | None) -> list[str]:
    """The names in one text or several, with commas between."""
    texts = [given] if isinstance(given, str) else given or ()
    return [name.strip() for text in texts for name in text.split(",")]
