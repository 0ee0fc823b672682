"""Lists from points, for a plan in which the people give none."""

import numpy as np

from satmatch.arrays import NO_INTS, Ints, offsets_of, run_starts
from satmatch.errors import InputError
from satmatch.model.fits import Scoring
from satmatch.model.instance import Instance
from satmatch.model.table import Lists

MAX_COMPARED_PAIRS = 250_000_000
MAX_FIT_PAIRS = 10_000_000
_PAIRS_PER_STEP = 250_000


def lists_by_points(instance: Instance, scoring: Scoring, tie_order: Ints | None = None) -> Lists:
    """Everyone lists all with whom they have every required fit, the most points first.

    Equals tie, unless they are people and `tie_order`, which gives each person's position, parts them.
    """
    people, places = _fitting_pairs(instance, scoring)
    points = scoring.fit_points(instance, people, places)
    levels = np.unique(points)
    shortfall = (len(levels) - 1 - np.searchsorted(levels, points)).astype(np.int32)
    first, last = instance.sides[0], instance.sides[-1]
    if not instance.is_two_sided:
        return ranked(people, places, shortfall, len(first), tie_order)
    return Lists.joined(
        ranked(people, places + last.start, shortfall, len(first), None),
        ranked(places, people, shortfall, len(last), tie_order),
    )


def _fitting_pairs(instance: Instance, scoring: Scoring) -> tuple[Ints, Ints]:
    """Places are counted from their side's start. Two roommates come both ways round."""
    people_count, place_count = len(instance.sides[0]), len(instance.sides[-1])
    copies = 1 if instance.is_two_sided else 2
    if (compared := people_count * place_count // copies) > MAX_COMPARED_PAIRS:
        raise InputError(
            f"too large: with no lists there are {compared:,} pairs to compare, and the limit is "
            f"{MAX_COMPARED_PAIRS:,}; give the people lists, or split the job"
        )
    has_required_fits = scoring.has_required_fits(instance)
    step, places = max(1, _PAIRS_PER_STEP // max(1, place_count)), np.arange(place_count)
    found, count = [NO_INTS.astype(np.int32)], 0
    for start in range(0, people_count, step):
        people = np.arange(start, min(start + step, people_count))[:, None]
        fitting = has_required_fits(people, places)
        if not instance.is_two_sided:
            fitting &= people != places
        found.append((np.flatnonzero(fitting) + start * place_count).astype(np.int32))
        count += len(found[-1])
        if count > MAX_FIT_PAIRS * copies:
            raise InputError(
                f"too large: the limit is {MAX_FIT_PAIRS:,} pairs that fit, of the {compared:,} compared; "
                "make a fit required, give the people lists, or split the job"
            )
    return np.divmod(np.concatenate(found), max(1, place_count))


def ranked(owner: Ints, partner: Ints, shortfall: Ints, owner_count: int, tie_order: Ints | None) -> Lists:
    """Each owner's partners by rising shortfall. One sort of packed numbers is far faster than lexsort."""
    if tie_order is not None:
        shortfall = np.unique(
            shortfall.astype(np.int64) * len(tie_order) + tie_order[partner], return_inverse=True
        )[1]
    width, depth = int(partner.max(initial=0)) + 1, int(shortfall.max(initial=0)) + 1
    packed = (owner.astype(np.int64) * depth + shortfall) * width + partner
    packed.sort()
    offsets = offsets_of(np.bincount(owner, minlength=owner_count))
    ties_so_far = np.cumsum(run_starts(packed // width), dtype=np.int32)
    before_owner = np.append(np.int32(0), ties_so_far)[offsets[:-1]]
    return Lists(
        offsets, (packed % width).astype(np.int32), ties_so_far - before_owner.repeat(np.diff(offsets))
    )
