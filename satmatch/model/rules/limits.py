"""Rules on how many of some people each place takes."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np

from satmatch.arrays import Ints, locate, offsets_of, owners_of
from satmatch.errors import Faults, InputError
from satmatch.model.columns import Column, magnitude_of
from satmatch.model.conditions import Wanted
from satmatch.model.constraints.base import Breach
from satmatch.model.instance import Instance
from satmatch.model.matching import Matching
from satmatch.model.naming import MAX_CAPACITY, whole_number
from satmatch.model.rows import Rows, Unions
from satmatch.model.rules.rule import Rule, require_few

Amount = int | str | None  # a number, the heading of a column of the places, or a share such as "50%"

_SHARE = re.compile(r"\s*(\d{1,3}(?:[.,]\d{1,3})?)\s*%\s*", re.ASCII)
_NO_LIMIT = -1


@dataclass(frozen=True, eq=False)
class _GroupRule(Rule):
    """It is about *cells*: cell g * (the number of places) + p is group g at place p."""

    people: Wanted = None

    @property
    def columns_used(self) -> tuple[str, ...]:
        return self.who.headings

    def _cell_pairs(self, instance: Instance) -> tuple[Ints, Ints]:
        """Each pair that would put a member of a group at a covered place, after its cell, by cell."""
        groups = self.groups(instance)
        index, place, pairs = self.applications(instance, groups.member)
        cells = groups.group[index] * len(instance.right) + place
        order = np.argsort(cells, kind="stable")
        return cells[order], pairs[order]

    def _present(self, matching: Matching) -> Iterator[tuple[int, list[int], dict[int, list[int]]]]:
        """Each covered place, who is there, and by group those of them who are in it."""
        instance = matching.instance
        groups_of = self.groups(instance).of_member
        for place in np.flatnonzero(self.covered(instance)).tolist():
            everyone, by_group = matching.partners(len(instance.left) + place), defaultdict(list)
            for person in everyone:
                for group in groups_of[person]:
                    by_group[group].append(person)
            yield place, everyone, by_group


@dataclass(frozen=True, eq=False)
class Limit(_GroupRule):
    """Each place that runs takes `at_least` and `at_most` so many of `people`.

    Each is a number, the heading of a column of the places, or a share of those placed there, such as "50%".
    One miss is one person too many or too few, rounded up.
    """

    _: KW_ONLY
    at_least: Amount = None
    at_most: Amount = None
    _spares_empty_places: bool = field(default=False, repr=False)

    def where_places_close(self) -> "Limit":
        return replace(self, _spares_empty_places=True)

    def add_faults(self, instance: Instance, faults: Faults) -> None:
        if not self._amounts:
            faults.add("a limit needs at_least, at_most or both")
        limits = {}
        for is_upper, amount in self._amounts.items():
            with faults.at("at_most" if is_upper else "at_least"):
                limits[is_upper] = _limit_of(amount, instance)
        low, high = limits.get(False), limits.get(True)
        if isinstance(low, Fraction) and isinstance(high, Fraction) and low > high:
            faults.add("at_least is above at_most", "at_least")
        elif isinstance(low, np.ndarray) and isinstance(high, np.ndarray):
            for place in np.flatnonzero((low > high) & (high != _NO_LIMIT))[:1].tolist():
                faults.add(f"at_least is above at_most, as at {instance.right[place]!r}", "at_least")

    def lowered(self, instance: Instance) -> Iterator[Rows]:
        cells, pairs = self._cell_pairs(instance)
        for is_upper, amount in self._amounts.items():
            limit = _limit_of(amount, instance)
            wanted = np.unique(cells) if is_upper else self._every_cell(instance)
            if isinstance(limit, Fraction):
                yield self._share_rows(instance, wanted, limit, is_upper)
                continue
            limit = limit[wanted % len(limit)]
            binds = limit >= 0 if is_upper else limit > 0
            wanted, limit = wanted[binds], limit[binds]
            row = locate(wanted, cells)
            count, part = (row[row >= 0], pairs[row >= 0], 1), 2 * wanted + is_upper
            if is_upper:
                yield Rows.of_terms(part, [count], high=limit)
            elif self._spares_empty_places:
                runs = np.arange(len(wanted)), Unions.column(wanted % len(instance.right)), -limit
                yield Rows.of_terms(part, [count, runs], low=0, unions=_has_anyone(instance))
            else:
                yield Rows.of_terms(part, [count], low=limit)

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        instance = matching.instance
        labels = self.groups(instance).labels
        limits = {is_upper: _limit_of(amount, instance) for is_upper, amount in self._amounts.items()}
        for place, everyone, by_group in self._present(matching):
            for is_upper, limit in limits.items() if everyone or not self._spares_empty_places else ():
                allowed = limit * len(everyone) if isinstance(limit, Fraction) else int(limit[place])
                whole = allowed // 1 if is_upper else -(-allowed // 1)
                for group in sorted(by_group) if is_upper else range(len(labels)):
                    members = by_group.get(group, [])
                    misses = len(members) - whole if is_upper else whole - len(members)
                    if misses > 0 and allowed != _NO_LIMIT:
                        name, out = instance.right[place], "many" if is_upper else "few"
                        text = f"{name} has {len(members)} of {labels[group]}, which is {misses} too {out}"
                        yield Breach(text, tuple(instance.left[each] for each in members), name, misses)

    def wording(self) -> str:
        amounts = " and ".join(_worded(amount, is_upper) for is_upper, amount in self._amounts.items())
        where = "each place" if self.where.is_everyone else f"each of {self.where}"
        return f"{where} takes {amounts} from {self.who}"

    def part_wording(self, instance: Instance, part: int) -> str:
        (group, place), is_upper = divmod(part // 2, len(instance.right)), bool(part % 2)
        limit = _limit_of(self._amounts[is_upper], instance)
        amount = _worded(self._amounts[is_upper] if isinstance(limit, Fraction) else limit[place], is_upper)
        return f"{instance.right[place]} takes {amount} from {self.groups(instance).labels[group]}"

    @cached_property
    def _amounts(self) -> dict[bool, Amount]:
        """By whether it is the upper one."""
        return {
            is_upper: n for is_upper, n in ((False, self.at_least), (True, self.at_most)) if n is not None
        }

    def _every_cell(self, instance: Instance) -> Ints:
        group_count, places = len(self.groups(instance).labels), np.flatnonzero(self.covered(instance))
        require_few(group_count * len(places), self)
        return (np.arange(group_count)[:, None] * len(instance.right) + places).ravel()

    def _share_rows(self, instance: Instance, cells: Ints, share: Fraction, is_upper: bool) -> Rows:
        """The denominator times the group's count, against the numerator times the place's load."""
        table, groups, people = instance.table, self.groups(instance), len(instance.left)
        group, place = np.divmod(cells, max(len(instance.right), 1))
        require_few(int(table.lengths[people + place].sum()), self)
        entries, row = table.entries_of(people + place), owners_of(offsets_of(table.lengths[people + place]))
        memberships = np.sort(groups.group * people + groups.member)
        is_member = locate(memberships, group[row] * people + table.partner[entries]) >= 0
        terms = [(row, table.pair[entries], share.denominator * is_member - share.numerator)]
        if is_upper:
            return Rows.of_terms(2 * cells + 1, terms, high=0, step=share.denominator)
        return Rows.of_terms(2 * cells, terms, low=0, step=share.denominator)


@dataclass(frozen=True, eq=False)
class NotAlone(_GroupRule):
    """Each place takes none of `people`, or at least two. One miss is a place with just one."""

    def lowered(self, instance: Instance) -> Iterator[Rows]:
        cells, pairs = self._cell_pairs(instance)
        wanted, row, lengths = np.unique(cells, return_inverse=True, return_counts=True)
        each = np.arange(len(wanted))
        terms = [(row, pairs, 1), (each, Unions.column(each), -2)]
        yield Rows.of_terms(wanted, terms, low=0, unions=Unions(offsets_of(lengths), pairs))

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        instance = matching.instance
        for place, _, by_group in self._present(matching):
            for group, members in by_group.items():
                if len(members) == 1:
                    person, name = instance.left[members[0]], instance.right[place]
                    text = f"{person} is the only one at {name} of {self.groups(instance).labels[group]}"
                    yield Breach(text, (person,), name)

    def wording(self) -> str:
        where = "no place" if self.where.is_everyone else f"none of {self.where}"
        return f"{where} takes just one of {self.who}"

    def part_wording(self, instance: Instance, part: int) -> str:
        group, place = divmod(part, len(instance.right))
        return f"{instance.right[place]} does not take just one of {self.groups(instance).labels[group]}"


def _limit_of(amount: Amount, instance: Instance) -> Fraction | Ints:
    """A share, or a number for each place. An empty cell, or "unlimited", is no limit."""
    if not isinstance(amount, str):
        if isinstance(amount, float) and 0 < amount < 1:
            raise InputError(f'a limit is a whole number or a share: write "{100 * amount:g}%", not {amount}')
        return np.broadcast_to(whole_number(amount, "a limit"), len(instance.right))
    places = instance.columns[1]
    if amount.strip().endswith("%") and amount not in places:
        found = _SHARE.fullmatch(amount)
        if found is None or (share := Fraction(found[1].replace(",", ".")) / 100) > 1:
            raise InputError(f'a share is from "0%" to "100%", with three decimals at most, not {amount!r}')
        return share
    column = places.find(amount, "places")
    return places.remembered("limits", lambda: _limits_in(column, instance), owner=column)


def _limits_in(column: Column, instance: Instance) -> Ints:
    limits = np.full(len(instance.right), _NO_LIMIT)
    for place, keys in enumerate(column.values):
        if keys and keys != ("unlimited",):
            number = magnitude_of(column.texts[place][0], column.decimal_comma) if len(keys) == 1 else None
            if not (isinstance(number, Decimal) and 0 <= number <= MAX_CAPACITY and number % 1 == 0):
                found_there = f"{instance.right[place]!r} has {column.text(place)!r}"
                raise InputError(f"the column {column.heading!r} must hold whole numbers, but {found_there}")
            limits[place] = int(number)
    return limits


def _worded(amount: object, is_upper: bool) -> str:
    is_heading = isinstance(amount, str) and not amount.strip().endswith("%")
    return f"at {'most' if is_upper else 'least'} {'its ' * is_heading}{amount}"


def _has_anyone(instance: Instance) -> Unions:
    """One for each place."""
    table = instance.table
    return Unions(table.offsets[table.left_count :] - table.pair_count, table.pair[table.pair_count :])
