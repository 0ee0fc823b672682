"""Any constraint under a label of the user's, and any constraint as a wish."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple, Self

from satmatch.errors import Faults, InputError
from satmatch.model.constraints.base import Breach, Constraint
from satmatch.model.decimals import SCALES, exact
from satmatch.model.instance import Instance
from satmatch.model.matching import Matching
from satmatch.model.naming import MAX_CAPACITY, Name
from satmatch.model.rows import Row, Rows


class Miss(NamedTuple):
    """A wish that a matching does not grant, for one pair, person or place."""

    label: str
    people: tuple[Name, ...]
    place: Name  # or None
    count: int  # type: ignore[assignment]
    cost: int | float  # the count times the wish's weight
    text: str


@dataclass(frozen=True)
class _Wrapper(Constraint):
    constraint: Constraint

    def __post_init__(self) -> None:
        if not isinstance(self.constraint, Constraint) or isinstance(self.constraint, Wish):
            raise InputError(f"{self.constraint!r} is not a side constraint such as Together or Limit")

    @property
    def features(self) -> frozenset[str]:
        return self.constraint.features

    @property
    def goes_by_name(self) -> bool:
        return self.constraint.goes_by_name

    @property
    def columns_used(self) -> tuple[str, ...]:
        return self.constraint.columns_used

    def wish_rows(self, instance: Instance) -> Iterator[Row | Rows]:
        return self.constraint.wish_rows(instance)

    def require_valid(self, instance: Instance) -> None:
        self.constraint.require_valid(instance)

    def doubts(self, instance: Instance) -> Iterator[str]:
        return self.constraint.doubts(instance)

    def where_places_close(self) -> Self:
        return replace(self, constraint=self.constraint.where_places_close())


@dataclass(frozen=True)
class Labelled(_Wrapper):
    label: str

    def rows(self, instance: Instance) -> Iterator[Row | Rows]:
        return self.constraint.rows(instance)

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        return self.constraint.breaches(matching)

    def denial(self, breach: Breach) -> str:
        return f'the rule "{self.label}" is broken: {self.constraint.denial(breach)}'

    def __str__(self) -> str:
        return f"{self.label}: {self.constraint}"


@dataclass(frozen=True)
class Wish(_Wrapper):
    """A constraint that may be broken. The objective `wishes` is the least sum of weight times misses."""

    weight: Any = 1
    _: KW_ONLY
    label: str = ""

    def rows(self, instance: Instance) -> Iterator[Row]:
        return iter(())

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        return iter(())

    def require_valid(self, instance: Instance) -> None:
        faults = Faults()
        if not isinstance(self.label, str):
            faults.add(f"a label is text, not {self.label!r}", "label")
        with faults.at("weight"):
            self.exact_weight()
        with faults.at():
            self.constraint.require_valid(instance)
            self.constraint.wish_rows(instance)  # which refuses what cannot be a wish
        faults.raise_any()

    def doubts(self, instance: Instance) -> Iterator[str]:
        return (
            doubt.replace(" must be together", " wish to be together") for doubt in super().doubts(instance)
        )

    def exact_weight(self) -> Fraction:
        weight = exact(self.weight, "a wish's weight")
        if not 0 <= weight <= MAX_CAPACITY or SCALES[-1] % weight.denominator:
            limits = f"from 0 to {MAX_CAPACITY:,}, with {len(SCALES) - 1} decimals at most"
            raise InputError(f"a wish's weight must be a number {limits}, not {self.weight!r}")
        return weight

    def misses(self, matching: Matching) -> Iterator[Miss]:
        for text, people, place, count in self.constraint.breaches(matching):
            cost = count * self.exact_weight()
            plain_cost = int(cost) if cost.denominator == 1 else float(cost)
            yield Miss(
                str(self), people, place, count, plain_cost, text or f"it is not true that {self.constraint}"
            )

    def __str__(self) -> str:
        return self.label or str(self.constraint)


def scale_of(wishes: Sequence[Wish]) -> int:
    """The least power of ten that makes every weight whole."""
    denominators = {wish.exact_weight().denominator for wish in wishes}
    return next(scale for scale in SCALES if all(scale % each == 0 for each in denominators))
