"""Jobs in which everything is drawn from the seed: the market, its rules and wishes, and the objectives."""

import numpy as np

import satmatch as sm
from experiments.bench import jobs
from satmatch.model import constraints

FEWEST_PEOPLE, MOST_PEOPLE = 60, 3000
_RULE_CHANCE = 0.3


def random_job(seed, n=None):
    """`n` replaces the number of people that the seed draws."""
    rng = np.random.default_rng(seed)
    drawn = round(FEWEST_PEOPLE * (MOST_PEOPLE / FEWEST_PEOPLE) ** rng.random())
    n, takes = n or drawn, _one_of(rng, 1, 1, 1, 1, 2, 3)
    is_stable, may_close = rng.random() < 0.35, rng.random() < 0.3
    place_count = max(takes + 3, n * takes // _one_of(rng, 3, 5, 8, 15, 30, 60))
    seats = jobs.uneven_seats(rng, round(n * takes * rng.uniform(0.9, 1.4)), place_count)
    lists = jobs.popular_lists(rng, n, place_count, takes + rng.integers(2, 9), skew=rng.uniform(0.2, 1))
    lists = jobs.with_ties(rng, lists, _one_of(rng, 0, 0, 0.3, 0.7))
    people = _people_columns(rng, lists)
    instance = jobs.market(
        lists,
        seats,
        _priority(rng, lists),
        left_capacities=dict.fromkeys(lists, takes),
        right_lower_quotas={place: most // 2 for place, most in seats.items() if may_close},
    ).with_columns(left=_by_name(people, lists), right=_by_name(_place_columns(rng, seats, takes), seats))
    # Few stable matchings meet a hard rule, so there most rules are wishes.
    rules = [
        constraints.Wish(rule, _one_of(rng, 1, 1, 2, 5))
        if rng.random() < (0.8 if is_stable else 0.35)
        else rule
        for rule in _rules(rng, takes)
        if rng.random() < _RULE_CHANCE
    ]
    objectives = ["max-size", _last_objective(rng, lists, takes)]
    if any(isinstance(rule, constraints.Wish) for rule in rules):
        objectives.insert(_one_of(rng, 0, 1, 1, 1), "wishes")
    options = {"stability": "weak" if is_stable else "none", "allow_closing": may_close, "constraints": rules}
    return jobs.Job(instance, objectives, options)


def _one_of(rng, *choices):
    return choices[rng.integers(len(choices))]


def _priority(rng, lists):
    """No priority, a few grades or a fine mark that all places share, or each place's own classes."""
    levels = _one_of(rng, 1, 3, 5, 100)
    if rng.random() < 0.3:
        return lambda person, place: rng.integers(levels)
    mark = dict(zip(lists, rng.integers(levels, size=len(lists)).tolist(), strict=True))
    return lambda person, place: mark[person]


def _people_columns(rng, lists):
    """Most friends copy each other's list, which changes `lists`."""
    names, count = list(lists), len(lists)
    friend, rival = dict.fromkeys(names, ""), dict.fromkeys(names, "")
    order = iter(rng.permutation(names).tolist())
    for _ in range(max(1, int(count * rng.uniform(0.02, 0.2)))):
        one, other = next(order), next(order)
        friend[one] = other
        if rng.random() < 0.8:
            lists[other] = lists[one]
    for _ in range(max(1, int(count * rng.uniform(0.02, 0.1)))):
        rival[next(order)] = next(order)
    subjects = rng.integers(3, 6)
    return {
        "Friend": list(friend.values()),
        "Rival": list(rival.values()),
        "Subject": rng.choice(list("ABCDE")[:subjects], count, p=rng.dirichlet(np.full(subjects, 8.0))),
        "Sex": np.where(rng.random(count) < rng.uniform(0.3, 0.5), "F", "M"),
        "Support": np.where(rng.random(count) < rng.uniform(0.1, 0.3), "extra", "usual"),
    }


def _place_columns(rng, seats, takes):
    sizes = np.array(list(seats.values()))
    return {
        "Period": rng.integers(takes + 1, size=len(seats)),
        "Most of a subject": np.ceil(sizes * rng.uniform(0.35, 0.6)).astype(int),
        "Most with support": np.ceil(sizes * rng.uniform(0.15, 0.35)).astype(int),
        "Fewest of a sex": (sizes * rng.uniform(0.1, 0.25)).astype(int),
    }


def _by_name(columns, names):
    return {
        heading: dict(zip(names, np.array(cells).tolist(), strict=True)) for heading, cells in columns.items()
    }


def _rules(rng, takes):
    """Every rule that this job might have."""
    return [
        sm.TogetherBy("Friend"),
        sm.ApartBy("Rival"),
        sm.Limit({"Subject": "*"}, at_most="Most of a subject"),
        sm.Limit({"Support": "extra"}, at_most="Most with support"),
        sm.Limit({"Sex": "*"}, at_most=_one_of(rng, "60%", "70%", "75%")),
        sm.Limit({"Sex": "*"}, at_least="Fewest of a sex"),
        sm.NotAlone({"Sex": "F"}),
        *[sm.OnePer("Period")] * (takes > 1),
    ]


def _last_objective(rng, lists, takes):
    names = ["left-optimal"] * 3 + [
        "egalitarian",
        "left-rank-maximal",
        "left-generous",
        "cost",
        "min-changes",
    ]
    name = _one_of(rng, *names, "even-share" if takes > 1 else "even-load")
    if name == "min-changes":
        return sm.MinChanges(jobs.earlier_pairs(rng, lists, takes))
    if name == "cost":
        pairs = [(person, place) for person, row in lists.items() for place in jobs.flattened(row)]
        costs = rng.integers(_one_of(rng, 10, 1000, 10**6), size=len(pairs))
        return sm.PairCost(dict(zip(pairs, costs.tolist(), strict=True)))
    return name
