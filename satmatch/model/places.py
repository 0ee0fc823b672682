"""A matching as each place sees it: its seats, its cutoff and its waiting list."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from satmatch.arrays import Ints, run_starts
from satmatch.model.checker.standing import Standing
from satmatch.model.items import items_of
from satmatch.model.matching import Matching
from satmatch.model.naming import Name


def place_records(matching: Matching, spell: Callable[[Name], Any] | None = None) -> list[dict[str, Any]]:
    """What `Result.places` returns, with `spell` applied to each name."""
    instance, table = matching.instance, matching.instance.table
    names = instance.names if spell is None else tuple(map(spell, instance.names))
    standing = Standing(table, matching.pair_numbers)
    waiting: dict[int, list[Any]] = {place: [] for place in range(len(instance.left), len(names))}
    entries = waiting_entries(matching)
    places, people = (
        table.owner[entries].tolist(),
        [names[person] for person in table.partner[entries].tolist()],
    )
    tie_starts = np.flatnonzero(run_starts(table.owner[entries], table.rank[entries])).tolist()
    for start, stop in pairwise([*tie_starts, len(entries)]):
        waiting[places[start]].append(people[start] if stop == start + 1 else people[start:stop])
    has_cutoff = standing.full & (standing.load > 0)
    return [
        {
            "place": names[place],
            "seats": int(table.capacity[place]),
            "filled": int(standing.load[place]),
            "cutoff": int(table.rank[standing.worst[place]]) if has_cutoff[place] else None,
            "waiting": waiting[place],
        }
        for place in waiting
    ]


def waiting_entries(matching: Matching) -> Ints:
    """In the places' lists, and so in their order: the people who are not there, and would rather be."""
    instance, table, matched = matching.instance, matching.instance.table, matching.pair_numbers
    if not table.two_sided:
        return table.second[:0]
    standing = Standing(table, matched)
    wanted = standing.coveted()
    wanted = wanted[standing.wish(wanted) == 2]
    if instance.couples is not None:
        is_single = table.owner[wanted] < instance.couples.members.min()
        wanted = np.concatenate([wanted[is_single], _in_better_options(matching)])
    return np.sort(table.second[np.setdiff1d(wanted, matched)])


def _in_better_options(matching: Matching) -> Ints:
    """The pairs of the joint choices that couples prefer to what they have."""
    instance, options, matched = matching.instance, matching.instance.options, matching.pair_numbers
    assert instance.couples is not None
    taken = items_of(instance, matched)[len(matched) :] - instance.table.pair_count
    held_rank = np.full(len(instance.couples.members), np.inf)
    held_rank[options.couple[taken]] = options.rank[taken]
    pairs = options.pairs[options.rank < held_rank[options.couple]]
    return pairs[pairs >= 0]
