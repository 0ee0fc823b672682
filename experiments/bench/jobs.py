"""Seeded jobs with the rules that coordinators add.

    instance, objectives, options = job("friends", 300, seed=1)
    sm.solve(instance, objectives, **options)

Seeds below `FIRST_PUBLISHED_SEED` are for tuning, so that no method is fitted to the published cases.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

import satmatch as sm
from satmatch.generators.drawing import by_popularity

FIRST_PUBLISHED_SEED = 1000
SIZE_THEN_RANKS = "max-size,left-optimal"
_GRADES = 20  # of priority in the awkward jobs: few ties, so that only the objective is hard


class Job(NamedTuple):
    instance: sm.Instance
    objectives: str | list | None = None
    options: Mapping = {}


def friends(n, rng):
    """A form on which a third of the students come in pairs, and a few must be kept apart."""
    form = _form(n, rng)
    lists, pairs = _befriended(rng, form["left"], 1 / 3)
    instance = market(lists, form["right_capacities"])
    return _without_stability(instance, _pair_rules(pairs, _rivals(rng, lists, n // 20, pairs)))


def mixed(n, rng):
    """Teams of three to six that may close, with at most three of one subject, and four of one sex."""
    instance = sm.generate("teams", n, seed=_seed(rng))
    subjects, sexes = (_groups(rng, instance.left, shares) for shares in ((0.5, 0.3, 0.2), (0.6, 0.4)))
    quotas = [
        sm.Quota(place, group, at_most=most)
        for place in instance.right
        for groups, most in ((subjects, 3), (sexes, 4))
        for group in groups
    ]
    return _without_stability(instance, quotas, allow_closing=True)


def cohorts(n, rng):
    """Classes of about 25 that anyone may join, balanced by sex and by level, with friends and rivals."""
    count = max(4, n // 25)
    lists, pairs = _befriended(rng, popular_lists(rng, n, count, count), 0.2)
    instance = market(lists, dict.fromkeys(place_names(count), n // count + 2))
    groups = _groups(rng, instance.left, (0.5, 0.5)) + _groups(rng, instance.left, (0.2, 0.6, 0.2))
    quotas = [
        sm.Quota(place, group, max(len(group) // count - 1, 0), len(group) // count + 2)
        for place in instance.right
        for group in groups
    ]
    return _without_stability(instance, _pair_rules(pairs, _rivals(rng, lists, n // 10, pairs)) + quotas)


def capped(n, rng):
    """A form on which no project gives more than half of its seats to the largest degree."""
    form = _form(n, rng)
    degree, _ = _groups(rng, list(form["left"]), (0.45, 0.55))
    seats = form["right_capacities"]
    quotas = [sm.Quota(place, degree, at_most=(count + 1) // 2) for place, count in seats.items()]
    return _without_stability(market(form["left"], seats), quotas)


def twins(n, rng):
    """Schools with priorities. A few pairs, alike at their first three choices, must be placed together."""
    instance = sm.generate("schools", n, seed=_seed(rng))
    data, alike = instance.to_dict(), {}
    priority = {
        (pupil, school): rank
        for school, ties in data["right"].items()
        for rank, tie in enumerate(ties)
        for pupil in (tie if isinstance(tie, list) else [tie])
    }
    for pupil, schools in data["left"].items():
        alike.setdefault(tuple((each, priority[pupil, each]) for each in schools[:3]), []).append(pupil)
    pairs = [pair for pupils in alike.values() for pair in zip(pupils[::2], pupils[1::2], strict=False)]
    chosen = [pairs[index] for index in rng.permutation(len(pairs))[: n // 50]]
    return Job(instance, SIZE_THEN_RANKS, {"constraints": _pair_rules(chosen, [])})


def courses(n, rng):
    """Students take four of the eight courses that they rank, and courses prefer the later of four years."""
    count = max(12, n // 10)
    lists = popular_lists(rng, n, count, 8)
    year = dict(zip(lists, rng.integers(4, size=n).tolist(), strict=True))
    seats, takes = uneven_seats(rng, n * 42 // 10, count), dict.fromkeys(lists, 4)
    return Job(market(lists, seats, lambda person, _: -year[person], left_capacities=takes), SIZE_THEN_RANKS)


def mentors(n, rng):
    """Each side gives the other marks that partly agree, and lists the three highest. A mentor takes two."""
    names = place_names(max(1, n // 2))
    shape = n, len(names)
    rapport = rng.normal(size=shape)
    liking = np.digitize(rapport + rng.normal(size=shape) + rng.normal(size=len(names)), (2, 2.8, 3.6))
    regard = np.digitize(rapport + rng.normal(size=shape) + rng.normal(size=(n, 1)), (-1, 0.5, 2))
    lists, priority = {}, {}
    for row, person in enumerate(person_names(n)):
        listed = np.flatnonzero((liking[row] > 0) & (regard[row] > 0)).tolist()
        lists[person] = _in_ties({names[column]: -liking[row, column] for column in listed})
        priority |= {(person, names[column]): -regard[row, column] for column in listed}
    return Job(market(lists, dict.fromkeys(names, 2), lambda *pair: priority[pair]), SIZE_THEN_RANKS)


def large_scores(n, rng):
    """Three places; scores near a million to be evened out between the sides, and then a profile."""
    instance = _small_tied_market(rng, n, 3)
    scores = (_weights(rng, instance, 900_000, 1_100_000) for _ in range(2))
    return Job(instance, [sm.SexEqualScores(*scores), "rank-maximal"])


def decimal_costs(n, rng):
    """`balanced`, and then costs near 100,000 with two decimals."""
    instance = _small_tied_market(rng, n, max(2, n // 4))
    cents = _weights(rng, instance, 9_000_000, 11_000_000)
    return Job(instance, ["balanced", sm.PairCost({pair: cost / 100 for pair, cost in cents.items()})])


def huge_costs(n, rng):
    """Projects with lecturers; `egalitarian`, and then costs near 10^15."""
    count = max(4, n // 6)
    lists, seats = _tied_lists(rng, n, count), uneven_seats(rng, n * 6 // 5, count)
    lecturer_of = {project: f"t{index // 3}" for index, project in enumerate(seats)}
    grades, loads = {lecturer: {} for lecturer in lecturer_of.values()}, {}
    for person, row in lists.items():
        for project in flattened(row):
            grades[lecturer_of[project]][person] = rng.integers(_GRADES)
    for project, lecturer in lecturer_of.items():
        loads[lecturer] = loads.get(lecturer, 0) + seats[project]
    instance = sm.Instance.student_project(
        lists,
        lecturer_of,
        {lecturer: _in_ties(given) for lecturer, given in grades.items()},
        project_capacities=seats,
        lecturer_capacities={lecturer: max(1, load * 4 // 5) for lecturer, load in loads.items()},
    )
    return Job(instance, ["egalitarian", sm.PairCost(_weights(rng, instance, 9 * 10**14, 10**15))])


def reshuffle(n, rng):
    """People take two places, which may close, and as few as can be lose what they had before."""
    count = max(4, n * 2 // 15)
    lists, seats = _tied_lists(rng, n, count), uneven_seats(rng, 2 * n, count)
    minimums = {place: most * 2 // 3 for place, most in seats.items()}
    instance = market(lists, seats, left_capacities=dict.fromkeys(lists, 2), right_lower_quotas=minimums)
    before = earlier_pairs(rng, lists, 2)
    return Job(instance, [sm.MinChanges(before)], {"stability": "none", "allow_closing": True})


def name_of(kind):
    return kind.__name__.replace("_", "-")


WITH_RULES = (friends, mixed, cohorts, capped, twins, courses, mentors)
# Objectives that are awkward at any size, each with its usual number of people.
AWKWARD = {large_scores: 34, decimal_costs: 84, huge_costs: 72, reshuffle: 150}
KINDS = {name_of(kind): kind for kind in (*WITH_RULES, *AWKWARD)}


def job(kind, n, seed):
    return KINDS[kind](n, np.random.default_rng(seed))


def person_names(count):
    return [f"s{number}" for number in range(count)]


def place_names(count):
    return [f"p{number}" for number in range(count)]


def popular_lists(rng, people, places, length, skew=0.8):
    """Strict lists, in which popularity follows Zipf's law."""
    choices = by_popularity(rng, people, min(length, places), (rng.permutation(places) + 3.0) ** -skew)
    return dict(zip(person_names(people), np.array(place_names(places))[choices].tolist(), strict=True))


def with_ties(rng, lists, chance):
    """Each choice ties with the one before it by that chance."""
    return {
        person: _in_ties(dict(zip(row, np.cumsum(rng.random(len(row)) >= chance), strict=True)))
        for person, row in lists.items()
    }


def uneven_seats(rng, total, count):
    seats = 1 + rng.multinomial(max(total - count, 0), rng.dirichlet(np.full(count, 6.0)))
    return dict(zip(place_names(count), seats.tolist(), strict=True))


def market(lists, seats, priority=lambda person, place: 0, **more):
    """Each place lists those who list it, with the lowest `priority` first."""
    applicants = {place: {} for place in seats}
    for person, row in lists.items():
        for place in flattened(row):
            applicants[place][person] = priority(person, place)
    rankings = {place: _in_ties(given) for place, given in applicants.items()}
    return sm.Instance.two_sided(lists, rankings, right_capacities=seats, **more)


def earlier_pairs(rng, lists, takes):
    """An earlier round, in which seats were no limit."""
    return [
        (person, place)
        for person, row in lists.items()
        for place in rng.permutation(flattened(row))[:takes].tolist()
    ]


def flattened(row):
    return [name for tie in row for name in (tie if isinstance(tie, list) else [tie])]


def _in_ties(keys):
    ties = {}
    for name, key in keys.items():
        ties.setdefault(key, []).append(name)
    return [ties[key] for key in sorted(ties)]


def _seed(rng):
    return int(rng.integers(2**31))


def _form(n, rng):
    data = sm.generate("form", n, seed=_seed(rng)).to_dict()
    return data | {"right_capacities": dict.fromkeys(data["right"], 1) | data.get("right_capacities", {})}


def _without_stability(instance, rules, **options):
    return Job(instance, SIZE_THEN_RANKS, {"stability": "none", "constraints": rules, **options})


def _befriended(rng, lists, share):
    """Pairs off that share of the people, and gives each pair one list."""
    people, count = rng.permutation(list(lists)).tolist(), int(share * len(lists) / 2)
    pairs = list(zip(people[:count], people[count : 2 * count], strict=True))
    return lists | {other: lists[one] for one, other in pairs}, pairs


def _rivals(rng, lists, count, friendships):
    """Pairs who list a place in common, and are not friends."""
    applicants = {}
    for person, row in lists.items():
        for place in row:
            applicants.setdefault(place, []).append(person)
    crowds = [people for people in applicants.values() if len(people) > 1]
    drawn = (
        rng.choice(crowds[at], 2, replace=False).tolist() for at in rng.integers(len(crowds), size=count)
    )
    return sorted({tuple(sorted(pair)) for pair in drawn} - {tuple(sorted(pair)) for pair in friendships})


def _pair_rules(together, apart):
    return [sm.Together(*pair) for pair in together] + [sm.Apart(*pair) for pair in apart]


def _groups(rng, people, shares):
    drawn = rng.choice(len(shares), len(people), p=shares)
    return [tuple(people[at] for at in np.flatnonzero(drawn == group)) for group in range(len(shares))]


def _tied_lists(rng, people, places):
    return with_ties(rng, popular_lists(rng, people, places, 3), 0.1)


def _small_tied_market(rng, people, places):
    return market(
        _tied_lists(rng, people, places), uneven_seats(rng, people, places), lambda *_: rng.integers(_GRADES)
    )


def _weights(rng, instance, low, high):
    pairs = instance.name_pairs(np.arange(instance.table.pair_count))
    return dict(zip(pairs, rng.integers(low, high, len(pairs)).tolist(), strict=True))
