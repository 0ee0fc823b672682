"""Couples, who take one of their joint options or none, and block only together."""

from collections.abc import Iterator

import numpy as np

from satmatch.model.checker.standing import ANYONE, Blocker, Group, Standing, named_together
from satmatch.model.instance import Instance
from satmatch.model.items import items_of


def faults(instance: Instance, standing: Standing) -> Iterator[str]:
    assert instance.couples is not None
    members = instance.couples.members
    placed = standing.load[members].sum(axis=1) > 0
    taken = items_of(instance, standing.pairs)[len(standing.pairs) :] - instance.table.pair_count
    placed[instance.options.couple[taken]] = False
    for couple in members[placed]:
        both = named_together(instance.names[member] for member in couple)
        yield f"{both} did not list their two places together"


def blockers(instance: Instance, standing: Standing, stability: str) -> list[Blocker]:
    assert instance.couples is not None
    pairs = standing.blocking_pairs(stability)
    single = instance.table.owner[pairs] < instance.couples.members.min()
    return [*instance.name_pairs(pairs[single]), *_blocking_couples(instance, standing)]


def _blocking_couples(instance: Instance, standing: Standing) -> list[Blocker]:
    couples, options, table, names = instance.couples, instance.options, instance.table, instance.names
    assert couples is not None
    matched = np.zeros(len(table.rank) + 1, np.int64)
    matched[standing.entries] = 1
    matched_before = np.cumsum(matched) - matched

    def keeps(place: int, pairs: list[int]) -> bool:
        """The place has room for these beside those of its residents who rank no lower than one of them."""
        entries = table.second[pairs]
        ahead = matched_before[table.group_end[entries.max()]] - matched_before[table.offsets[place]]
        return bool(ahead - matched[entries].sum() + len(pairs) <= table.capacity[place])

    current = np.full(len(couples.members), ANYONE)
    taken = items_of(instance, standing.pairs)[len(standing.pairs) :] - table.pair_count
    current[options.couple[taken]] = options.rank[taken]
    found = []
    for option in np.flatnonzero(options.rank < current[options.couple]):
        place_of = {pair: int(table.partner[pair]) for pair in options.pairs[option].tolist() if pair >= 0}
        if all(keeps(place, [p for p in place_of if place_of[p] == place]) for place in place_of.values()):
            members = Group(names[member] for member in couples.members[options.couple[option]])
            places = Group(names[place_of[pair]] if pair >= 0 else None for pair in options.pairs[option])
            found.append((members, places))
    return found
