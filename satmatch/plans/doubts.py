"""What in the columns of a fit or a rule looks like a mistake. Above all, forms put commas between values."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from satmatch.model.columns import Column
from satmatch.model.conditions import Whose
from satmatch.model.fits import Fit, common_key
from satmatch.model.instance import Instance


def doubts_of_fit(fit: Fit, instance: Instance) -> list[str]:
    ours, theirs = fit.columns_in(instance)
    if empty := [column.heading for column in (ours, theirs) if not column.spellings]:
        return [f"the column {empty[0]!r} is empty"]
    if fit.by == "at-least":
        return []
    key = common_key(ours, theirs)
    our_keys, their_keys = (set(map(key, column.spellings)) for column in (ours, theirs))
    known = our_keys | their_keys
    doubts = [
        *near_misses(ours, "people", known),
        *near_misses(theirs, "places" if instance.is_two_sided else "people", known),
    ]
    if not doubts and our_keys.isdisjoint(their_keys):
        one, other = (next(iter(column.spellings.values())) for column in (ours, theirs))
        return [
            f"the columns {ours.heading!r} and {theirs.heading!r} have no value in common: "
            f"one has {one!r} and the other {other!r}, for example"
        ]
    return list(dict.fromkeys(doubts))


def near_misses(
    column: Column, whose: Whose, known: Collection[str], sought: Collection[str] = ()
) -> Iterator[str]:
    """At most one: of a value that would match another, but for its commas or a final stop.

    `known` has the keys of the column's values, and of all that they are compared with. Those of
    `sought` keep their commas.
    """
    if column.kind != "words":
        return
    values = _values_among_commas(column, known)
    for key, text in column.spellings.items():
        if "," in key and key not in sought and not values.isdisjoint(map(column.key, key.split(","))):
            yield (
                f"{text!r} under {column.heading} counts as one value: put semicolons between values, "
                f'or write separators = {{ "{column.heading}" = "," }} under [{whose}]'
            )
            return
        if key != (bare := key.rstrip(".!?")) and bare in known:
            yield f"{text!r} under {column.heading} is not the same value as {text.rstrip('.!?')!r}"
            return


def _values_among_commas(column: Column, known: Collection[str]) -> set[str]:
    """The parts that also stand alone, or that move: the b of `a, b` and `b, c`, but not the UK of towns."""
    positions = defaultdict(set)
    for key in known:
        for position, part in enumerate(key.split(",") if "," in key else ()):
            positions[column.key(part)].add(position)
    return {part for part, found in positions.items() if len(found) > 1 or part in known}
