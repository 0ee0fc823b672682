"""Matching the names that people type to the names that are known."""

from collections.abc import Iterable
from functools import cached_property
from weakref import WeakKeyDictionary

from satmatch.errors import InputError, suggestion
from satmatch.model.naming import Name, Side
from satmatch.model.spelling import folded, name_key, tidy

__all__ = ["Roster", "folded", "match_name", "name_key", "roster_of", "texts_of", "tidy"]


class Roster:
    """Finds names by their text: exactly, or else by the only name that is spelt alike."""

    def __init__(self, names: Iterable[Name], label: str) -> None:
        self.names, self.label = list(names), label
        self._found: dict[str, int | None] = {str(name): index for index, name in enumerate(self.names)}

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def _alike(self) -> dict[str, list[int]]:
        alike: dict[str, list[int]] = {}
        for index, name in enumerate(self.names):
            alike.setdefault(name_key(str(name)), []).append(index)
        return alike

    @cached_property
    def keys(self) -> frozenset[str]:
        return frozenset(name_key(str(name)) for name in self.names)

    def get(self, text: str) -> int | None:
        try:
            return self._found[text]
        except KeyError:
            alike = self._alike.get(name_key(text), [])
            if len(alike) > 1:
                alike = [index for index in alike if folded(str(self.names[index])) == folded(text)]
            return self._found.setdefault(text, alike[0] if len(alike) == 1 else None)

    def find(self, text: str) -> int:
        index = self.get(text)
        if index is None:
            raise InputError(self.unknown(text))
        return index

    def name(self, text: str) -> Name:
        return self.names[self.find(text)]

    def unknown(self, text: str) -> str:
        alike = self._alike.get(name_key(text), [])
        if len(alike) > 1:
            return f"{text!r} could be {' or '.join(repr(self.names[index]) for index in alike[:3])}"
        shown = text if len(text) <= 80 else f"{text[:80]}..."
        nearest = "" if text.isdigit() and len(self) > 1000 else suggestion(shown, self.names)
        return f"{shown!r} is not among the {self.label}{nearest}"


_ROSTERS: WeakKeyDictionary[Side, Roster] = WeakKeyDictionary()


def match_name(side: Side, text: str) -> Name:
    """The agent that `text` names: exactly, or else apart from letter case and stray spaces."""
    return text if side.get(text) is not None else roster_of(side).name(text)


def roster_of(side: Side) -> Roster:
    if side not in _ROSTERS:
        _ROSTERS[side] = Roster(side.names, side.label)
    return _ROSTERS[side]


def texts_of(names: Iterable[Name]) -> list[str]:
    """The names as a file holds them."""
    owners: dict[str, Name] = {}
    for name in names:
        if str(name) in owners:
            raise InputError(f"the names {owners[str(name)]!r} and {name!r} are the same in a file")
        owners[str(name)] = name
    return list(owners)
