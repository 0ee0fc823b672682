"""Each objective as *stages*: sums to be minimised in turn."""

from collections import defaultdict
from typing import NamedTuple

from experiments.bench.answers import MAXIMISED, PROFILES
from experiments.bench.peers.programme import ONE, combined, total


class Stage(NamedTuple):
    terms: dict
    low: int  # no matching's value is outside these
    high: int


class Aims:
    def __init__(self, matchings, cost_of_misses):
        self._matchings, self._programme = matchings, matchings.programme
        self._cost_of_misses = cost_of_misses
        self._person_of = {column: person for (person, _), column in matchings.matched.items()}

    def stages(self, aim):
        return [Stage(terms, *self._range(terms)) for terms in self._sums(aim)]

    def _sums(self, aim):
        matchings, market = self._matchings, self._matchings.market
        people, both = matchings.people_ranks, matchings.people_ranks + matchings.place_ranks
        match aim.kind:
            case "max-size" | "min-size":
                return [dict.fromkeys(matchings.matched.values(), -1 if aim.kind == "max-size" else 1)]
            case "left-optimal":
                return [_sum_of(people)]
            case "right-optimal":
                return [_sum_of(matchings.place_ranks)]
            case "egalitarian":
                return [_sum_of(both)]
            case "balanced":
                return [self._largest([_sum_of(people), _sum_of(matchings.place_ranks)])]
            case "sex-equal":
                return [self._magnitude(combined((1, _sum_of(people)), (-1, _sum_of(matchings.place_ranks))))]
            case "min-regret":
                return [self._largest([{}, *({column: rank} for rank, column in both)])]
            case kind if kind in PROFILES:
                return _profile(people if kind.startswith("left-") else both, kind.endswith("generous"))
            case "cost" | "points" | "gap":
                weights = _sum_of(
                    (aim.by_pair.get(pair, 0), column) for pair, column in matchings.matched.items()
                )
                sign = -1 if aim.kind == "points" else 1
                return [self._magnitude(weights) if aim.kind == "gap" else combined((sign, weights))]
            case "even-share":
                return [total(map(self._squared_load, market.people))]
            case "even-load":
                return [
                    total(map(self._squared_load, dict.fromkeys(market.lecturer.values()) or market.places))
                ]
            case "wishes":
                return [self._cost_of_misses]
            case "min-changes":
                return [combined(*((1, self._has_moved(*each)) for each in aim.by_pair.items()))]
        raise ValueError(f"the peers have no model of the objective {aim.name}")

    def _largest(self, sums):
        return {self._programme.above(sums, max(self._range(terms)[1] for terms in sums)): 1}

    def _magnitude(self, terms):
        return self._largest([terms, combined((-1, terms))])

    def _squared_load(self, agent):
        """The square of a whole number is the largest of the chords between neighbouring squares."""
        most = min(self._matchings.market.seats[agent], len(self._matchings.partners[agent]))
        load = self._programme.equal_to(self._matchings.load(agent), most)
        chords = [{load: 2 * k + 1, ONE: -k * (k + 1)} for k in range(max(most, 1))]
        return self._programme.above(chords, most**2)

    def _has_moved(self, person, earlier):
        now = self._matchings.partners[person]
        if not earlier <= now.keys():
            return {ONE: 1}
        losses = [{ONE: 1, now[place]: -1} for place in now if place in earlier]
        has_spare_seats = self._matchings.market.seats[person] > len(earlier)
        gains = [{now[place]: 1} for place in now if place not in earlier and has_spare_seats]
        return losses[0] if len(losses + gains) == 1 else {self._programme.above(losses + gains, 1): 1}

    def _range(self, terms):
        """A person counts only for as many pairs as they take, which keeps a weighted objective small."""
        low = high = terms.get(ONE, 0)
        by_person = defaultdict(list)
        for column, weight in terms.items():
            if column in self._person_of:
                by_person[self._person_of[column]].append(weight)
            elif column != ONE:
                low += min(weight, 0) * self._programme.high[column]
                high += max(weight, 0) * self._programme.high[column]
        for person, weights in by_person.items():
            weights.sort()
            seats = self._matchings.market.seats[person]
            low += sum(weight for weight in weights[:seats] if weight < 0)
            high += sum(weight for weight in weights[::-1][:seats] if weight > 0)
        return low, high


def reported(aim, minimised):
    """An objective's value as satmatch reports it, from those of its stages."""
    if aim.kind not in PROFILES:
        whole = -minimised[0] if aim.kind in MAXIMISED else minimised[0]
        return whole // aim.scale if whole % aim.scale == 0 else whole / aim.scale
    profile = minimised[::-1] if aim.kind.endswith("generous") else [-count for count in minimised]
    while profile and not profile[-1]:
        profile.pop()
    return profile


def _sum_of(weighted_columns):
    terms = defaultdict(int)
    for weight, column in weighted_columns:
        terms[column] += weight
    return dict(terms)


def _profile(ranked, is_generous):
    by_rank = [[] for _ in range(max((rank for rank, _ in ranked), default=1))]
    for rank, column in ranked:
        by_rank[rank - 1].append((1 if is_generous else -1, column))
    return list(map(_sum_of, by_rank[::-1] if is_generous else by_rank))
