"""A job as plain data for a peer: who each rule is about, and the weights of each objective.

It reads what satmatch's constraints say, and never the rows that they are lowered to.
"""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import satmatch as sm
from experiments.bench.answers import names_in, specs_in
from experiments.bench.peers.market import Market
from satmatch.model import constraints


class Demand(NamedTuple):
    """One rule, for one pair, person or place. `kind` names a method of `rules.Rules`."""

    kind: str
    arguments: tuple
    weight: int | None = None  # of a wish, in units of the scale of `wishes`


class Aim(NamedTuple):
    """An objective. Its value is a whole number, divided by `scale`."""

    name: str
    kind: str
    by_pair: dict | None = None  # the weights, or for min-changes each person's earlier places
    scale: int = 1


class Task:
    def __init__(self, job, start=None):
        """`start` is a matching that meets all that the job asks, as pairs of names."""
        instance, options = job.instance, job.options
        self.market = market = Market(instance)
        self.is_stable = options.get("stability") != "none"
        self.may_close = options.get("allow_closing", False)
        self.start = None if start is None else {(("L", one), ("R", other)) for one, other in start}
        rules = [*options.get("constraints", ())]
        rules += [sm.Force(*pair) for pair in options.get("force", ())]
        rules += [sm.Forbid(*pair) for pair in options.get("forbid", ())]
        self.demands, wish_scale = _RuleReader(instance, market).demands(rules)
        specs = zip(names_in(job.objectives), specs_in(job.objectives), strict=True)
        self.aims = [_aim(name, spec, instance, market, wish_scale) for name, spec in specs]


class _RuleReader:
    def __init__(self, instance, market):
        self._instance, self._people, self._places = instance, market.people, market.places
        self._named_groups = {}

    def demands(self, rules):
        """With the scale that makes the wishes' weights whole."""
        wishes = {at: Fraction(str(rule.weight)) for at, rule in enumerate(rules) if hasattr(rule, "weight")}
        weights, scale = _whole(wishes)
        return [
            Demand(kind, tuple(arguments), weights.get(at))
            for at, rule in enumerate(rules)
            for kind, *arguments in self._read(rule)
        ], scale

    def _read(self, rule):
        match rule:
            case constraints.Wish() | constraints.Labelled():
                yield from self._read(rule.constraint)
            case constraints.Force() | constraints.Forbid():
                yield "pair", ("L", rule.left), ("R", rule.right), int(isinstance(rule, sm.Force))
            case constraints.Together() | constraints.Apart():
                yield type(rule).__name__.lower(), ("L", rule.one), ("L", rule.other), frozenset()
            case sm.TogetherBy() | sm.ApartBy():
                exempt = frozenset(self._places) - set(self._covered(rule).values())
                pairs = {pair for circle in rule.circles(self._instance) for pair in combinations(circle, 2)}
                for one, other in sorted(pairs):
                    yield rule.key, self._people[one], self._people[other], exempt
            case constraints.Quota():
                group, place = self._named_group(rule.group), ("R", rule.place)
                if rule.at_least:
                    yield "always_at_least", group, place, rule.at_least
                if rule.at_most is not None:
                    yield "at_most", group, place, rule.at_most
            case sm.Limit():
                yield from self._limits(rule)
            case sm.NotAlone():
                places = self._covered(rule).values()
                yield from (("not_alone", group, place) for group in self._groups(rule) for place in places)
            case sm.OnePer():
                yield from self._clashes(rule)
            case constraints.PersonMinimum():
                yield from (("takes_at_least", ("L", name), n) for name, n in rule.fewest.items() if n)
            case _:
                raise TypeError(f"the peers have no model of {rule!r}")

    def _limits(self, rule):
        groups = self._groups(rule)
        for kind, amount in (("at_least", rule.at_least), ("at_most", rule.at_most)):
            for number, place in self._covered(rule).items() if amount is not None else ():
                if isinstance(amount, int):
                    limit = amount
                elif amount.endswith("%"):
                    limit = Fraction(amount[:-1]) / 100
                else:
                    limit = int(self._instance.columns[1][amount].text(number))
                suffix = "_share" if isinstance(limit, Fraction) else ""
                yield from ((kind + suffix, group, place, limit) for group in groups)

    def _clashes(self, rule):
        sharing, column = defaultdict(set), self._instance.columns[1][rule.column]
        for number, place in self._covered(rule).items():
            for value in column.values[number]:
                sharing[value].add(place)
        for person in sorted(frozenset().union(*self._groups(rule))):
            yield from (("one_of", person, places) for places in sharing.values())

    def _groups(self, rule):
        found = rule.groups(self._instance)
        members = (found.member[found.group == group].tolist() for group in range(len(found.labels)))
        return [frozenset(self._people[person] for person in each) for each in members]

    def _covered(self, rule):
        return {at: self._places[at] for at in rule.covered(self._instance).nonzero()[0].tolist()}

    def _named_group(self, names):
        """Thousands of quotas may share one large group."""
        if id(names) not in self._named_groups:
            self._named_groups[id(names)] = frozenset(("L", name) for name in names)
        return self._named_groups[id(names)]


def _aim(name, spec, instance, market, wish_scale):
    if isinstance(spec, sm.PairCost):
        return Aim(name, "cost", *_whole(_by_agents(spec.costs)))
    if isinstance(spec, sm.SexEqualScores):
        left, right = _by_agents(spec.left_scores), _by_agents(spec.right_scores)
        return Aim(
            name, "gap", *_whole({pair: left.get(pair, 0) - right.get(pair, 0) for pair in left | right})
        )
    if isinstance(spec, sm.MinChanges):
        earlier = spec.previous.matching.pairs if isinstance(spec.previous, sm.Result) else spec.previous
        places = defaultdict(set)
        for person, place in earlier:
            places["L", person].add(("R", place))
        return Aim(name, name, {person: had for person, had in places.items() if person in market.ranks})
    if name == "points":
        number, points = {agent: at for at, agent in enumerate(market.agents)}, {}
        for person, place in market.pairs():
            pair = number[person], number[place], market.ranks[person][place]
            points[person, place] = sum(each for _, each in instance.details.scoring.sources(instance, *pair))
        return Aim(name, name, *_whole(points))
    return Aim(name, name, scale=wish_scale if name == "wishes" else 1)


def _by_agents(weights):
    return {(("L", person), ("R", place)): Fraction(str(each)) for (person, place), each in weights.items()}


def _whole(fractions):
    scale = math.lcm(*{Fraction(each).denominator for each in fractions.values()})
    return {key: int(each * scale) for key, each in fractions.items()}, scale
