"""What couples add to the order encoding. See encodings/couples.md."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from satmatch.arrays import Ints, locate, offsets_of, run_starts
from satmatch.cnf.formula import FALSE, Formula, Size
from satmatch.cnf.gates import all_of, any_in, running_any
from satmatch.encoders.markets.excuses import NO_BLOCKING_PAIR, Excuses
from satmatch.encoders.occupancy import Occupancy
from satmatch.model.instance import Instance
from satmatch.theory.presolve.reduction import Reduction


class _Options(NamedTuple):
    """The couples' options whose pairs are all in the table."""

    numbers: Ints  # among the instance's options
    pairs: Ints  # for each member; -1 is no place
    taken: Ints
    literals: Ints  # for every option of the instance: `taken`, or FALSE


def require_valid(formula: Formula, occupancy: Occupancy, instance: Instance) -> Ints:
    return _joint_options(formula, occupancy, instance).literals


def add_excuses(
    formula: Formula, occupancy: Occupancy, instance: Instance, absent: Ints | None, excuses: Excuses
) -> Ints:
    """A member of a couple does not block alone."""
    assert instance.couples is not None
    single = occupancy.table.owner[occupancy.table.first] < instance.couples.members.min()
    excuses[NO_BLOCKING_PAIR] = [column[single] for column in excuses[NO_BLOCKING_PAIR]]
    options, excuses["no blocking couple"] = _options_and_excuses(formula, occupancy, instance, absent)
    return options


def predict(reduction: Reduction) -> Size:
    instance = reduction.problem.instance
    assert instance.couples is not None
    entries, options = int(reduction.table.lengths[instance.couples.members].sum()), len(instance.options)
    return Size(2 * entries + 4 * options, 6 * entries + 14 * options)


def _joint_options(formula: Formula, occupancy: Occupancy, instance: Instance) -> _Options:
    """Holds each couple's two places to one of its options, or to none at all."""
    table, options = occupancy.table, instance.options
    assert instance.couples is not None
    pairs = locate(table.origin, options.pairs)
    placed = pairs >= 0
    left = np.flatnonzero((placed == (options.pairs >= 0)).all(axis=1))  # presolve may have taken a pair
    pairs, placed, couple = pairs[left], placed[left], options.couple[left]
    x = np.append(occupancy.matched, FALSE)[pairs]

    # Each member's own list allows it one place, so options that agree with the pairs exclude each other.
    members = instance.couples.members.ravel()
    entries = table.entries_of(members)
    has_place = any_in(
        formula, "the member has a place", occupancy.matched[entries], offsets_of(table.lengths[members])
    )
    agrees = np.where(placed, x, -has_place.reshape(-1, 2)[couple])
    taken = all_of(formula, "the couple takes the option", *agrees.T)
    option, member = np.nonzero(placed)
    by_pair = np.argsort(pairs[option, member], kind="stable")
    uses = offsets_of(np.bincount(pairs[placed], minlength=table.pair_count)[entries])
    formula.add_ragged(
        "a member's place is part of an option", taken[option[by_pair]], uses, -occupancy.matched[entries]
    )
    by_option = np.full(len(options), FALSE)
    by_option[left] = taken
    return _Options(left, pairs, taken, by_option)


def _options_and_excuses(
    formula: Formula, occupancy: Occupancy, instance: Instance, absent: Ints | None
) -> tuple[Ints, list[Ints]]:
    """Whether each option is taken, and its excuses for not blocking."""
    assert instance.couples is not None
    table, options = occupancy.table, _joint_options(formula, occupancy, instance)
    pairs, placed, couple = options.pairs, options.pairs >= 0, instance.options.couple[options.numbers]
    x = np.append(occupancy.matched, FALSE)[pairs]
    content = running_any(
        formula, "this option or a better one", options.taken, np.arange(len(couple) + 1), run_starts(couple)
    )

    entry = np.append(table.second, -1)[pairs]
    place = np.append(table.owner, -1)[entry]
    same = placed.all(axis=1) & (place[:, 0] == place[:, 1])
    apart = placed & ~same[:, None]
    refused = np.full(pairs.shape, FALSE)
    asked, asking = np.unique(entry[apart], return_inverse=True)
    is_out = -occupancy.matched[table.pair[asked]]
    refused[apart] = all_of(formula, "the hospital refuses", occupancy.full_of_as_good(asked), is_out)[asking]
    # Both apply to one hospital: it refuses if it has fewer than two places for them, counting their own.
    worse = entry[same].max(axis=1)
    refused[same, 0] = occupancy.full_of_as_good(worse)
    refused[same, 1] = all_of(
        formula, "the hospital refuses", occupancy.full_of_as_good(worse, 1), *-x[same].T
    )

    involved = np.column_stack([place, instance.couples.members[couple]])
    away: Iterable[Ints] = [] if absent is None else np.append(absent, FALSE)[involved].T
    return options.literals, [content, *refused.T, *away]
