"""Hypothesis strategies for small markets, in the dictionary form that `brute_force` reads.

Each draws a seed: Hypothesis's own small, regular draws seldom give a market more than one stable matching.
"""

import random
from itertools import product

from hypothesis import strategies as st

OBJECTIVES = ["max-size", "min-size", "egalitarian", "min-regret", "rank-maximal", "generous"]
TWO_SIDED_OBJECTIVES = [
    *OBJECTIVES,
    *("sex-equal", "balanced", "left-optimal", "right-optimal", "even-load", "even-share"),
    *("left-rank-maximal", "left-generous"),
]


def seeded(make, **options):
    return st.integers(0, 2**32).map(lambda seed: make(random.Random(seed), **options))


def objectives_for(market):
    return OBJECTIVES if "agents" in market else TWO_SIDED_OBJECTIVES


def _names(letter, count):
    return [f"{letter}{k}" for k in range(count)]


def _row(rng, names, keep, tie):
    groups = []
    for name in (name for name in names if rng.random() < keep):
        if groups and rng.random() < tie:
            groups[-1].append(name)
        else:
            groups.append([name])
    return [group if len(group) > 1 else group[0] for group in groups]


def _shape(rng, ties):
    return rng.choice([1, 1, 0.9, 0.7]), rng.choice([0.15, 0.4, 0.7]) if ties else 0


def _two_sided(rng, ties=False, capacities=False, lower=False, largest=None):
    largest = largest or (4 if capacities else 5)
    lefts = _names("l", min(largest, rng.choice([1, 2, 3, 4, 4, largest, largest])))
    rights = _names("r", rng.choice([len(lefts), len(lefts), rng.randint(0, largest)]))
    # The sides mostly disagree, as that is what makes for many stable matchings.
    score, noise = {pair: rng.random() for pair in product(lefts, rights)}, rng.choice([0, 0.2, 3])
    shape = _shape(rng, ties)
    market = {
        "left": {a: _row(rng, sorted(rights, key=lambda b: score[a, b]), *shape) for a in lefts},
        "right": {
            b: _row(rng, sorted(lefts, key=lambda a: noise * rng.random() - score[a, b]), *shape)
            for b in rights
        },
    }
    sizes = rng.choice([[2], [1, 2], [0, 1, 2, 3]]) if capacities else rng.choice([[1], [1], [1, 1, 1, 0]])
    market["right_capacities"] = {b: rng.choice(sizes) for b in rights}
    if rng.random() < 0.5:
        market["left_capacities"] = {a: rng.choice(sizes) for a in lefts}
    if lower:
        seats = market["right_capacities"]
        market["right_lower_quotas"] = {
            b: rng.choice([0, min(1, seats[b]), seats[b], seats[b]]) for b in rights
        }
    return market


def _roommates(rng, ties=False, largest=8):
    agents, shape = _names("a", min(largest, rng.choice([1, 2, 3, 4, 5, 6, 6, 7, 8]))), _shape(rng, ties)
    return {
        "agents": {
            a: _row(rng, [b for b in rng.sample(agents, len(agents)) if b != a], *shape) for a in agents
        }
    }


def _ranking(rng, owners, names, shape):
    return {owner: _row(rng, rng.sample(names, len(names)), *shape) for owner in owners}


def _couples(rng, ties=False):
    singles, places, shape = _names("s", rng.randint(0, 2)), _names("h", rng.randint(1, 3)), _shape(rng, ties)
    couples = [[f"m{k}", f"w{k}"] for k in range(rng.randint(1, 2))]
    options = [list(option) for option in product([*places, None], repeat=2) if any(option)]
    return {
        "left": _ranking(rng, singles, places, shape),
        "couples": [
            {"members": c, "choices": rng.sample(options, rng.randint(0, min(6, len(options))))}
            for c in couples
        ],
        "right": _ranking(rng, places, singles + [name for couple in couples for name in couple], shape),
        "right_capacities": {place: rng.choice([0, 1, 1, 1, 2, 2, 3]) for place in places},
    }


def _student_project(rng, ties=False):
    students, projects, shape = (
        _names("s", rng.randint(1, 5)),
        _names("p", rng.randint(1, 4)),
        _shape(rng, ties),
    )
    lecturers = _names("t", rng.randint(1, 3))
    return {
        "left": _ranking(rng, students, projects, shape),
        "projects": {project: rng.choice(lecturers) for project in projects},
        "lecturers": _ranking(rng, lecturers, students, shape),
        "right_capacities": {project: rng.choice([0, 1, 1, 1, 2, 2]) for project in projects},
        "lecturer_capacities": {lecturer: rng.choice([0, 1, 1, 2, 2, 2, 3]) for lecturer in lecturers},
    }


def _with_lower_quotas(rng, make):
    market = make(rng, ties=True)
    quotas = {place: rng.choice([0, seats, seats]) for place, seats in market["right_capacities"].items()}
    return {**market, "right_lower_quotas": quotas}


def _closing_anywhere(rng):
    if make := rng.choice([None, _couples, _student_project]):
        return _with_lower_quotas(rng, make)
    return _two_sided(rng, ties=True, capacities=True, lower=True, largest=3)


def _any_market(rng):
    """Without stability every matching counts, so these are smaller."""
    ties, make = (
        rng.random() < 0.5,
        rng.choice([_two_sided, _two_sided, _roommates, _couples, _student_project]),
    )
    if make is _two_sided:
        return make(rng, ties, capacities=rng.random() < 0.7, largest=3)
    return make(rng, ties, largest=5) if make is _roommates else make(rng, ties)


def _case(make, options=None, **shape):
    return seeded(make, **shape).map(lambda market: (market, options or {}))


# kind: a strategy for (market, options); the options are those of both BruteForce and the library
KINDS = {
    "marriage": _case(_two_sided),
    "many-to-many": _case(_two_sided, capacities=True),
    "marriage-ties": _case(_two_sided, ties=True),
    "many-to-many-ties": _case(_two_sided, ties=True, capacities=True),
    "roommates": _case(_roommates),
    "roommates-ties": _case(_roommates, ties=True),
    "strong": _case(_two_sided, {"stability": "strong"}, ties=True, capacities=True),
    "super": _case(_two_sided, {"stability": "super"}, ties=True, capacities=True),
    "strong-marriage": _case(_two_sided, {"stability": "strong"}, ties=True),
    "strong-roommates": _case(_roommates, {"stability": "strong"}, ties=True),
    "super-roommates": _case(_roommates, {"stability": "super"}, ties=True),
    "couples": _case(_couples),
    "couples-ties": _case(_couples, ties=True),
    "student-project": _case(_student_project),
    "student-project-ties": _case(_student_project, ties=True),
    "lower-quotas": _case(_two_sided, ties=True, capacities=True, lower=True),
    "closing": _case(_two_sided, {"allow_closing": True}, capacities=True, lower=True),
    "closing-ties": _case(_two_sided, {"allow_closing": True}, ties=True, capacities=True, lower=True),
    "no-stability": _case(_any_market, {"stability": "none"}),
    "no-stability-closing": _case(_closing_anywhere, {"stability": "none", "allow_closing": True}),
}

# encoding: the kinds that it must express
KINDS_OF = {
    "order": list(KINDS),
    "rotation": ["marriage", "many-to-many"],
    "cutoff": [
        "marriage",
        "many-to-many",
        "marriage-ties",
        "many-to-many-ties",
        "lower-quotas",
        "closing",
        "closing-ties",
    ],
    "boolean": ["marriage"],
    "four-valued": ["marriage"],
    "multi-valued": ["marriage"],
    "conflict": ["marriage", "marriage-ties"],
    "roommates": ["marriage", "roommates"],
}
ENCODED_KINDS = [(encoding, kind) for encoding, kinds in KINDS_OF.items() for kind in kinds]
