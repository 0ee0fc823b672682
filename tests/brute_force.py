"""Every definition again, on plain dictionaries, sharing nothing with the library.

A market is the dictionary of an instance's JSON file. A matching is a frozenset of (left, right)
pairs; roommates' pairs are in the order of the agents.
"""

from collections import Counter

import satmatch as sm


def instance_of(market):
    if "agents" in market:
        return sm.Instance.roommates(market["agents"])
    seats, lower = market.get("right_capacities"), market.get("right_lower_quotas")
    if "couples" in market:
        couples = {tuple(couple["members"]): couple["choices"] for couple in market["couples"]}
        return sm.Instance.with_couples(market["left"], couples, market["right"], seats, lower)
    if "lecturers" in market:
        staff = market["projects"], market["lecturers"]
        return sm.Instance.student_project(
            market["left"], *staff, seats, market["lecturer_capacities"], lower
        )
    return sm.Instance.two_sided(market["left"], market["right"], market.get("left_capacities"), seats, lower)


def as_set(matchings):
    found = [frozenset(matching.pairs) for matching in matchings]
    assert len(found) == len(set(found)), "a matching is repeated"
    return set(found)


def ranks_in(row):
    return {name: k for k, item in enumerate(row, 1) for name in (item if isinstance(item, list) else [item])}


class BruteForce:
    """Names must differ between the sides."""

    def __init__(self, market, stability="weak", allow_closing=False):
        self.stability, self.allow_closing = stability, allow_closing
        self.lecturer = market.get("projects", {})
        self.lower = market.get("right_lower_quotas", {})
        self.couples = {
            tuple(c["members"]): list(map(tuple, c["choices"])) for c in market.get("couples", [])
        }
        self.rank, self.capacity = {}, {}
        for key in ("agents", "left", "right", "lecturers"):
            self.rank |= {name: ranks_in(row) for name, row in market.get(key, {}).items()}
        self.rank |= {project: self.rank[lecturer] for project, lecturer in self.lecturer.items()}
        for key in ("left_capacities", "right_capacities", "lecturer_capacities"):
            self.capacity |= market.get(key, {})
        self.singles = list(market.get("left", market.get("agents")))
        wishes = [(a, b) for a in self.singles for b in self.rank[a]]
        if "agents" in market:
            wishes = [(a, b) for a, b in wishes if self.singles.index(a) < self.singles.index(b)]
        for members, choices in self.couples.items():
            wishes += dict.fromkeys(pair for c in choices for pair in zip(members, c, strict=True) if pair[1])
        self.pairs = [(a, b) for a, b in wishes if a in self.rank[b]]

    def stable(self):
        """With no stability, every matching; `blockers` then gives those of weak stability."""
        if self.stability == "none":
            return set(self.matchings())
        return {matching for matching in self.matchings() if not any(self._blockers(matching))}

    def matchings(self):
        found = [((), ())]  # the pairs, and everyone in them
        for a, b in self.pairs:
            room = [
                (pairs, who)
                for pairs, who in found
                if who.count(a) < self.cap(a) and who.count(b) < self.cap(b)
            ]
            found += [((*pairs, (a, b)), (*who, a, b)) for pairs, who in room]
        return [frozenset(pairs) for pairs, _ in found if self._allowed(pairs)]

    def cap(self, agent):
        return self.capacity.get(agent, 1)

    def partners(self, matching, agent):
        return [
            b if a == agent else a for a, b in matching if agent in (a, b) or self.lecturer.get(b) == agent
        ]

    def blockers(self, matching):
        return list(self._blockers(matching))

    def ranks(self, matching):
        """The left side's ranks, and the right side's."""
        joint = {}
        for members, choices in self.couples.items():
            joint |= dict.fromkeys(
                members, [*choices, (None, None)].index(self._places(matching, members)) + 1
            )
        return [joint.get(a) or self.rank[a][b] for a, b in matching], [self.rank[b][a] for a, b in matching]

    def value(self, matching, objective):
        left, right = self.ranks(matching)
        if objective.endswith(("rank-maximal", "generous")):
            counts = Counter(left if objective.startswith("left-") else left + right)
            return tuple(counts[rank] for rank in range(1, max(counts, default=0) + 1))
        if objective == "min-blocking-pairs":
            return len(self.blockers(matching))
        if objective == "even-load":
            return sum(load**2 for load in Counter(self.lecturer.get(b, b) for _, b in matching).values())
        if objective == "even-share":
            return sum(load**2 for load in Counter(a for a, _ in matching).values())
        return {
            "max-size": len(matching),
            "min-size": len(matching),
            "egalitarian": sum(left + right),
            "sex-equal": abs(sum(left) - sum(right)),
            "balanced": max(sum(left), sum(right)),
            "min-regret": max(left + right, default=0),
            "left-optimal": sum(left),
            "right-optimal": sum(right),
        }[objective]

    def waiting(self, matching, place):
        """Who would rather be at the place, in its order: a set for each rank."""
        rather = {a for a in self.singles if (a, place) in self.pairs and self._wish(matching, a, place) == 2}
        for members, choices in self.couples.items():
            for better in choices[: [*choices, (None, None)].index(self._places(matching, members))]:
                pairs = [pair for pair in zip(members, better, strict=True) if pair[1]]
                if set(pairs) <= set(self.pairs):
                    rather |= {a for a, b in pairs if b == place}
        rank, rather = self.rank[place], rather - {*self.partners(matching, place)}
        return [{a for a in rather if rank[a] == k} for k in sorted({rank[a] for a in rather})]

    def moved(self, matching, previous):
        """Who had a place and is still here, but not with the same places: their places then, and now."""
        people = {*self.singles, *(name for members in self.couples for name in members)}
        places = {p: ({*self.partners(previous, p)}, {*self.partners(matching, p)}) for p in people}
        return {person: (then, now) for person, (then, now) in places.items() if then and then != now}

    def best_values(self, matchings, objectives):
        values = [[self.value(matching, name) for name in objectives] for matching in matchings]
        best = min(values, key=lambda row: list(map(badness, objectives, row)))
        return dict(zip(objectives, best, strict=True))

    def _blockers(self, matching):
        need = {"none": 4, "weak": 4, "strong": 2, "super": 1}[self.stability]
        closed = {
            p: ()
            for p, q in self.lower.items()
            if self.allow_closing and q > 1 and not self.partners(matching, p)
        }
        if self.lecturer or self.couples:
            closed = {}  # no definition covers these markets, so being closed excuses nothing
        for a, b in self.pairs:
            if a not in self.singles or (a, b) in matching:
                continue
            if self.lecturer:
                blocks = self._blocks_project(matching, a, b)
            else:
                blocks = self._wish(matching, a, b) * self._wish(matching, b, a) >= need
            if blocks and b in closed:
                closed[b] += (a,)
            elif blocks:
                yield a, b
        yield from ((who, place) for place, who in closed.items() if len(who) >= self.lower[place])
        yield from self._blocking_couples(matching)

    def _allowed(self, matching):
        for place, quota in self.lower.items():
            load = len(self.partners(matching, place))
            if load < quota and (load or not self.allow_closing):
                return False
        within = all(len(self.partners(matching, name)) <= self.cap(name) for name in self.lecturer.values())
        return within and all(
            self._places(matching, members) in [*choices, (None, None)]
            for members, choices in self.couples.items()
        )

    def _wish(self, matching, agent, other):
        held = [self.rank[agent][partner] for partner in self.partners(matching, agent)]
        if len(held) < self.cap(agent) or self.rank[agent][other] < max(held, default=0):
            return 2
        return int(self.rank[agent][other] == max(held, default=0))

    def _blocks_project(self, matching, student, project):
        lecturer = self.lecturer[project]
        if self._wish(matching, student, project) < 2:
            return False
        if len(self.partners(matching, project)) >= self.cap(project):
            return self._wish(matching, project, student) == 2
        return student in self.partners(matching, lecturer) or self._wish(matching, lecturer, student) == 2

    def _places(self, matching, members):
        return tuple(dict(matching).get(member) for member in members)

    def _blocking_couples(self, matching):
        def keeps(place, offered):
            rank = self.rank[place]
            pool = sorted(
                {*self.partners(matching, place), *offered} & rank.keys(),
                key=lambda r: (rank[r], r in offered),
            )
            return offered <= set(pool[: self.cap(place)])

        found = []
        for members, choices in self.couples.items():
            for better in choices[: [*choices, (None, None)].index(self._places(matching, members))]:
                offers = {p: {r for r, q in zip(members, better, strict=True) if q == p} for p in better if p}
                if all(keeps(place, offered) for place, offered in offers.items()):
                    found.append((members, better))
        return found


def badness(objective, value):
    """A key that is smaller for better values."""
    if objective.endswith(("rank-maximal", "generous")):
        padded = [*value, *[0] * (100 - len(value))]
        return [-count for count in padded] if objective.endswith("rank-maximal") else padded[::-1]
    return -value if objective in ("max-size", "points") else value
