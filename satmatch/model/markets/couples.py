"""What couples add to a two-sided table: joint lists, and the options that they can take."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from satmatch.arrays import Bools, Ints, offsets_of, owners_of, positions_in
from satmatch.errors import InputError, ListError
from satmatch.model.naming import Name, Side, has_names, is_sequence
from satmatch.model.table import Lists, Table


@dataclass(frozen=True, eq=False)
class Couples:
    """Couple c is members[c]. Its *options*, best first, are places[offsets[c]:offsets[c + 1]].

    An option holds a place for each member, or -1 for none.
    """

    members: Ints
    offsets: Ints
    places: Ints

    @cached_property
    def owner(self) -> Ints:
        return owners_of(self.offsets)

    @cached_property
    def rank(self) -> Ints:
        return positions_in(self.offsets, start=1)

    def member_lists(self) -> Lists:
        """A list for each member: its places, each at the rank of the first option that has it."""
        rows: list[dict[int, int]] = []
        for start, stop in zip(self.offsets[:-1].tolist(), self.offsets[1:].tolist(), strict=True):
            for column in self.places[start:stop].T.tolist():
                rows.append({})
                for rank, place in enumerate(column, 1):
                    if place >= 0:
                        rows[-1].setdefault(place, rank)
        return Lists(
            offsets_of([len(row) for row in rows]),
            np.array([place for row in rows for place in row], np.int32),
            np.array([rank for row in rows for rank in row.values()], np.int32),
        )


@dataclass(frozen=True, eq=False)
class JointOptions:
    """The options that couples can take, with the table's pair for each member (-1: no place)."""

    couple: Ints
    rank: Ints
    pairs: Ints

    @staticmethod
    def usable(couples: Couples, table: Table) -> "JointOptions":
        """Leaves out repeats, options with a pair that is not acceptable, and all below "no places"."""
        placed = couples.places >= 0
        pairs = np.full(couples.places.shape, -1)
        pairs[placed] = table.find_pairs(couples.members[couples.owner][placed], couples.places[placed])
        keep: Bools = np.zeros(len(pairs), np.bool_)
        keep[np.unique(np.column_stack([couples.owner, couples.places]), axis=0, return_index=True)[1]] = True
        keep &= ((pairs >= 0) == placed).all(axis=1)
        gave_up = offsets_of(~placed.any(axis=1))
        keep &= gave_up[1:] == gave_up[couples.offsets[couples.owner]]
        return JointOptions(couples.owner[keep], couples.rank[keep], pairs[keep])

    def __len__(self) -> int:
        return len(self.couple)


def members_of(singles: Side, couples: Mapping[Any, Any]) -> list[Name]:
    if not (isinstance(couples, Mapping) and has_names(couples)):
        raise InputError("couples must be a dictionary from a pair of names to a list of pairs of places")
    members: dict[Name, None] = {}
    for couple in couples:
        if not isinstance(couple, tuple) or len(couple) != 2:
            raise InputError(f"a couple is a pair of names, not {couple!r}")
        for name in couple:
            if name in members or name in singles.index:
                raise ListError(f"{name!r} is a resident twice", len(singles) + len(members))
            members[name] = None
    return list(members)


def joint_lists(couples: Mapping[Any, Any], hospitals: Side, start: int) -> tuple[Ints, Ints]:
    places = []
    for index, (couple, options) in enumerate(couples.items()):
        try:
            if not is_sequence(options):
                raise InputError("the choices must be a list")
            for option in options:
                if not is_sequence(option) or len(option) != 2:
                    raise InputError(f"a choice is a pair of places, not {option!r}")
                places.append([-1 if place is None else hospitals.find(place) for place in option])
        except InputError as error:
            raise ListError(f"in the list of couple {couple!r}, {error.cause}", start + 2 * index) from None
    lengths = [len(options) for options in couples.values()]
    return offsets_of(lengths), np.array(places, np.int64).reshape(-1, 2)


def couples_by_name(couples: Couples, names: Sequence[Name]) -> list[dict[str, Any]]:
    named = [[None if place < 0 else names[place] for place in option] for option in couples.places.tolist()]
    return [
        {"members": [names[one], names[other]], "choices": named[couples.offsets[c] : couples.offsets[c + 1]]}
        for c, (one, other) in enumerate(couples.members.tolist())
    ]
