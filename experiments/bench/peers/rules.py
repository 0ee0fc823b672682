"""The rows for rules and wishes. Each kind gives its *excesses*: sums that it wants to be at most 0."""

from typing import NamedTuple

from experiments.bench.peers.programme import ONE, combined, total


class Excesses(NamedTuple):
    """A wish is missed as often as the largest sum, divided by `unit` and rounded up."""

    sums: list
    most_misses: int
    unit: int = 1


class Rules:
    def __init__(self, matchings, demands):
        self._matchings, self._partners, self._programme = matchings, matchings.partners, matchings.programme
        self.cost_of_misses = {}
        for kind, arguments, weight in demands:
            sums, most_misses, unit = getattr(self, kind)(*arguments)
            if weight is None:
                for terms in sums:
                    self._programme.require(terms, high=0)
            elif sums:
                self.cost_of_misses[self._programme.above(sums, most_misses, unit)] = weight

    def pair(self, person, place, wanted):
        held = self._count({person}, place)
        return Excesses([combined((-1, held), (1, {ONE: 1})) if wanted else held], 1)

    def together(self, one, other, exempt):
        ones, others, sums = self._partners[one], self._partners[other], []
        for place in ones | others:
            gap = {own[place]: sign for own, sign in ((ones, 1), (others, -1)) if place in own}
            sums += [] if place in exempt else [gap, combined((-1, gap))]
        return Excesses(sums, 1)

    def apart(self, one, other, exempt):
        ones, others, runs = self._partners[one], self._partners[other], self._matchings.runs
        shared = [place for place in ones if place in others and place not in exempt]
        return Excesses([{ones[place]: 1, others[place]: 1, runs[place]: -1} for place in shared], 1)

    def one_of(self, person, places):
        held = total(column for place, column in self._partners[person].items() if place in places)
        return Excesses([{**held, ONE: -1}] * (len(held) > 1), len(held) - 1)

    def takes_at_least(self, person, fewest):
        return Excesses([combined((fewest, {ONE: 1}), (-1, self._matchings.load(person)))], fewest)

    def at_most(self, group, place, most):
        count = self._count(group, place)
        excess = {**count, self._matchings.runs[place]: -most}
        return Excesses([excess] * (len(count) > most), max(self._room(place) - most, 0))

    def at_least(self, group, place, fewest):
        """Only if the place runs."""
        lack = combined((fewest, {self._matchings.runs[place]: 1}), (-1, self._count(group, place)))
        return Excesses([lack] * (fewest > 0), fewest)

    def always_at_least(self, group, place, fewest):
        return Excesses([combined((fewest, {ONE: 1}), (-1, self._count(group, place)))], fewest)

    def at_most_share(self, group, place, share, sign=1):
        count, load = self._count(group, place), self._matchings.load(place)
        excess = combined((sign * share.denominator, count), (-sign * share.numerator, load))
        return Excesses([excess], self._room(place), share.denominator)

    def at_least_share(self, group, place, share):
        return self.at_most_share(group, place, share, sign=-1)

    def not_alone(self, group, place):
        members = self._count(group, place)
        count = self._programme.equal_to(members, self._room(place))
        return Excesses([{member: 2, count: -1} for member in members], 1)

    def _count(self, group, place):
        return total(column for person, column in self._partners[place].items() if person in group)

    def _room(self, place):
        return min(self._matchings.market.seats[place], len(self._partners[place]))
