"""Random columns and rules on them, each with its misses counted again on plain dictionaries."""

from fractions import Fraction
from itertools import combinations, product
from math import ceil

import satmatch as sm
from tests.brute_force import instance_of
from tests.drawing import draw_constraint, has_pair, sides_of

RULES = ["at-most", "at-least", "both", "not-alone", "one-per", "together", "apart", "minimum", "named"]
FOR_ROOMMATES = ["together", "apart", "minimum", "named"]


class Job:
    """A market whose people and places have columns. A cell is a set of values."""

    def __init__(self, rng, market, truth):
        self.rng, self.market, self.truth = rng, market, truth
        self.people, self.places = sides_of(market)

        def cells(names, values, sizes):
            return {name: set(rng.sample(values, min(len(values), rng.choice(sizes)))) for name in names}

        self.left = {
            "Sex": cells(self.people, "FM", [1]),
            "Skill": cells(self.people, "xyz", [0, 1, 1, 2]),
            "Mark": cells(self.people, [1, 2, 3], [0, 1, 1, 1]),
            "Friend": cells(self.people, self.people, [0, 1, 1, 2]),
            "Family": cells(self.people, ["one", "two"], [0, 1, 1, 1, 2]),
        }
        self.right = {
            "Day": cells(self.places, ["Mon", "Tue"], [0, 1, 1, 2]),
            "Cap": cells(self.places, [0, 1, 2], [0, 1, 1]),
        }
        written = [
            {
                heading: {name: "; ".join(map(str, sorted(cell))) for name, cell in column.items()}
                for heading, column in side.items()
            }
            for side in (self.left, self.right)
        ]
        self.written = written[:1] if "agents" in market else written
        self.instance = instance_of(market).with_columns(*self.written)

    def draw(self, kind=None):
        """A constraint, and a function that counts a matching's misses of it."""
        kinds = FOR_ROOMMATES if "agents" in self.market else RULES
        kind = kind if kind in kinds else self.rng.choice(kinds)
        if kind == "named":
            return self._named()
        if kind == "minimum":
            fewest = {person: self.rng.choice([0, 0, 1, 1, 2]) for person in self.people}
            return sm.PersonMinimum(fewest), lambda m: sum(
                max(0, n - len(self._of(m, a))) for a, n in fewest.items()
            )
        where, covered = self._places()
        if kind in ("together", "apart"):
            return self._pairs(kind, where, covered)
        who, groups = self._people()
        if kind == "one-per":
            selected = set().union(*groups)

            def clashes(m):
                held = (self._of(m, a) & covered for a in selected)
                return sum(
                    max(0, sum(day in self.right["Day"][p] for p in own) - 1)
                    for own in held
                    for day in ("Mon", "Tue")
                )

            return sm.OnePer("Day", people=who, places=where), clashes
        if kind == "not-alone":
            return sm.NotAlone(who, places=where), lambda m: sum(
                len(self._of(m, p) & g) == 1 for p in covered for g in groups
            )
        return self._limit(kind, who, groups, where, covered)

    def _of(self, matching, agent):
        return set(self.truth.partners(matching, agent))

    def _people(self):
        def having(heading, *values):
            return {a for a, cell in self.left[heading].items() if cell & set(values)}

        def each(heading):
            return [having(heading, value) for value in set().union(*self.left[heading].values())]

        named = self.rng.sample(self.people, len(self.people) // 2)
        return self.rng.choice(
            [
                (None, [set(self.people)]),
                ({"Sex": "f"}, [having("Sex", "F")]),
                ({"sex": "*"}, each("Sex")),
                ({"Skill": "*"}, each("Skill")),
                ({"Skill": ["x", "Y"]}, [having("Skill", "x", "y")]),
                ({"Mark": {"from": 2}, "Sex": "*"}, [having("Mark", 2, 3) & group for group in each("Sex")]),
                ({"Sex": "*", "Skill": "*"}, [a & b for a, b in product(each("Sex"), each("Skill"))]),
                (named, [set(named)]),
            ]
        )

    def _places(self):
        if "agents" in self.market or self.rng.random() < 0.6:
            return None, set(self.places)
        named = self.places[:1]
        on_monday = {p for p in self.places if "Mon" in self.right["Day"][p]}
        return self.rng.choice([({"Day": "Mon"}, on_monday), (named, set(named))])

    def _limit(self, kind, who, groups, where, covered):
        low, high = self.rng.choice(
            [(1, 1), (1, 2), (2, 2), ("Cap", "Cap"), ("50%", "50%"), ("35%", "60%"), (1, "75%")]
        )
        limits = {"at-least": (low, None), "at-most": (None, high), "both": (low, high)}[kind]

        def misses(matching):
            total = 0
            for place, group, (sign, limit) in product(covered, groups, zip((-1, 1), limits, strict=True)):
                present = self._of(matching, place)
                if limit == "Cap":
                    limit = min(self.right["Cap"][place], default=None)
                elif isinstance(limit, str):
                    limit = Fraction(int(limit[:-1]), 100) * len(present)
                if limit is not None and (present or not self.truth.allow_closing):
                    total += max(0, ceil(sign * (len(present & group) - limit)))
            return total

        return sm.Limit(who, at_least=limits[0], at_most=limits[1], places=where), misses

    def _pairs(self, kind, where, covered):
        heading = self.rng.choice(["Friend", "Family"])
        who, (selected,) = self.rng.choice(
            [(None, [set(self.people)])] * 3
            + [({"Sex": "F"}, [{a for a in self.people if "F" in self.left["Sex"][a]}])]
        )
        cell = self.left[heading]
        pairs = [
            (a, b)
            for a, b in combinations(sorted(selected), 2)
            if (a in cell[b] or b in cell[a] if heading == "Friend" else cell[a] & cell[b])
        ]

        def is_missed(matching, a, b):
            if "agents" in self.market:
                return has_pair(matching, a, b) != (kind == "together")
            ones, others = self._of(matching, a) & covered, self._of(matching, b) & covered
            return ones != others if kind == "together" else bool(ones & others)

        rule = (sm.TogetherBy if kind == "together" else sm.ApartBy)(heading, people=who, places=where)
        return rule, lambda matching: sum(is_missed(matching, *pair) for pair in pairs)

    def _named(self):
        constraint, holds = draw_constraint(self.rng, self.market, self.truth)
        if isinstance(constraint, sm.WorstRank):
            if "couples" in self.market and constraint.side == "left":
                return self._named()
            return constraint, lambda matching: self._too_low(constraint, matching)
        if not isinstance(constraint, sm.Quota):
            return constraint, lambda matching: int(not holds(matching))

        def misses(matching):
            count = len(self._of(matching, constraint.place) & set(constraint.group))
            return max(
                0,
                constraint.at_least - count,
                0 if constraint.at_most is None else count - constraint.at_most,
            )

        return constraint, misses

    def _too_low(self, constraint, matching):
        bound = (
            {constraint.agent}
            if constraint.agent
            else set(self.people if constraint.side == "left" else self.places)
        )
        ranked = zip(matching, *self.truth.ranks(matching), strict=True)
        return sum(
            any(a in bound and r > constraint.rank for a, r in zip(pair, ranks, strict=True))
            for pair, *ranks in ranked
        )

    def draw_wishes(self, kind=None):
        """Some wishes, and what a matching pays for them."""
        drawn = [
            (*self.draw(each), self.rng.choice([1, 1, 3, 0.5, 0]))
            for each in [kind, None][: self.rng.randint(1, 2)]
        ]
        wishes = [sm.Wish(rule, weight) for rule, _, weight in drawn]
        return wishes, lambda matching: sum(
            Fraction(weight) * misses(matching) for _, misses, weight in drawn
        )
