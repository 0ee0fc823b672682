"""Items: the yes-or-no facts that objectives and side constraints are linear in.

Item p is "pair p is matched". After the pairs come the couples' options, since a member's rank
is that of the couple's joint choice and not of any one pair.
"""

from typing import NamedTuple

import numpy as np

from satmatch.arrays import Bools, Ints
from satmatch.model.instance import Instance


class ItemRanks(NamedTuple):
    """Each item gives `left_count` left agents the rank `left`, and a right agent the rank `right`.

    A rank of 0 is none. For roommates, the agent given first is the left one.
    """

    left: Ints
    left_count: Ints
    right: Ints


def item_ranks(instance: Instance, items: Ints) -> ItemRanks:
    """The ranks that come with each of the sorted `items`."""
    table = instance.table
    pairs = items[: np.searchsorted(items, table.pair_count)]
    left, right = (table.rank[entries[pairs]].astype(np.int64) for entries in (table.first, table.second))
    if instance.couples is None:
        return ItemRanks(left, np.ones_like(left), right)
    single = table.owner[pairs] < instance.couples.members.min()
    options = items[len(pairs) :] - table.pair_count
    return ItemRanks(
        np.concatenate([left * single, instance.options.rank[options]]),
        np.concatenate([single, (instance.options.pairs[options] >= 0).sum(axis=1)]),
        np.concatenate([right, np.zeros_like(options)]),
    )


def held_pairs(instance: Instance, pairs: Ints) -> Ints:
    """The pair that each left agent of capacity 1 holds, or -1."""
    held = np.full(instance.table.left_count, -1)
    held[instance.table.owner[pairs]] = pairs
    return held


def items_of(instance: Instance, pairs: Ints) -> Ints:
    """The items that hold in the matching of the sorted `pairs`."""
    if instance.couples is None:
        return pairs
    options = instance.options
    held = held_pairs(instance, pairs)[instance.couples.members[options.couple]]
    taken = (held == options.pairs).all(axis=1)
    return np.concatenate([pairs, instance.table.pair_count + np.flatnonzero(taken)])


def items_held(instance: Instance, pairs: Ints) -> Bools:
    """By item: whether it holds in the matching with these pairs."""
    holds = np.zeros(instance.table.pair_count + len(instance.options), np.bool_)
    holds[items_of(instance, pairs)] = True
    return holds
