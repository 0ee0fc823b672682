"""The value of an objective for a matching, from its definition."""

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from satmatch.model.checker.markets.lecturers import lecturer_loads
from satmatch.model.matching import Matching
from satmatch.model.objectives import Objective, Value

if TYPE_CHECKING:
    from satmatch.model.fits import Scoring


def value_of(objective: Objective, matching: Matching, blocking_count: int) -> Value:
    """A profile counts the partners of rank 1, 2, 3..."""
    instance, pairs = matching.instance, matching.pair_numbers
    if objective.wishes is not None:
        misses = (
            each.exact_weight() * miss.count for each in objective.wishes for miss in each.misses(matching)
        )
        return objective.unscaled(int(sum(misses) * objective.scale))
    if objective.maximised and instance.details is not None and instance.details.scoring is not None:
        return objective.unscaled(round(_points(instance.details.scoring, matching) * objective.scale))
    if objective.weights is not None:
        total = int(objective.weights[pairs].sum())
        return objective.unscaled(abs(total) if objective.absolute else total)
    if objective.previous is not None:
        return len(objective.previous.changed(instance.table, pairs))
    if objective.name == "even-load":
        loads = (
            lecturer_loads(instance, pairs) if instance.lecturers else matching.loads()[len(instance.left) :]
        )
        return int((loads**2).sum())
    if objective.name == "even-share":
        return int((matching.loads()[: len(instance.left)] ** 2).sum())
    left_ranks, right_ranks = matching.ranks()
    ranks = np.concatenate([left_ranks, right_ranks])
    if objective.is_profile:
        return tuple(np.bincount(ranks if objective.counts_places else left_ranks)[1:].tolist())
    left, right = int(left_ranks.sum()), int(right_ranks.sum())
    return {
        "max-size": len(matching),
        "min-size": len(matching),
        "egalitarian": left + right,
        "sex-equal": abs(left - right),
        "balanced": max(left, right),
        "min-regret": int(ranks.max(initial=0)),
        "left-optimal": left,
        "right-optimal": right,
        "min-blocking-pairs": blocking_count,
    }[objective.name]


def _points(scoring: "Scoring", matching: Matching) -> Fraction:
    instance, table, pairs = matching.instance, matching.instance.table, matching.pair_numbers
    people, places = table.owner[table.first[pairs]].tolist(), table.partner[table.first[pairs]].tolist()
    held = zip(people, places, matching.ranks()[0].tolist(), strict=True)
    return sum((points for pair in held for _, points in scoring.sources(instance, *pair)), Fraction())
