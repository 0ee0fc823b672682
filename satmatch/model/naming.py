"""Turning the user's names and nested lists into arrays, and back."""

import numbers
import sys
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np

from satmatch.arrays import Bools, Ints, offsets_of
from satmatch.errors import InputError, ListError, suggestion
from satmatch.model.table import Lists

Name = Any  # any hashable value
Preferences = Mapping[Any, Any] | Sequence[Any] | np.ndarray[Any, Any]
Quantities = Mapping[Any, int] | Sequence[int] | np.ndarray[Any, Any] | int | None

MAX_CAPACITY = 10**9
_MAX_GROUPS_KEPT = 256


class NameSet:
    """Names that are looked up together. Many quotas share one group, which a side then finds only once."""

    def __init__(self, names: tuple[Name, ...]) -> None:
        self.names = names
        self.found: tuple[Side, frozenset[int]] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy leaves behind the side on which it was last looked up."""
        return NameSet, (self.names,)


class Side:
    """The names of one side, whose agents are numbered from `start`."""

    def __init__(self, names: Iterable[Name], start: int, label: str) -> None:
        self.names, self.start, self.label = tuple(names), start, label
        self._groups: dict[tuple[Name, ...], frozenset[int]] = {}

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def index(self) -> dict[Name, int]:
        return dict(zip(self.names, range(self.start, self.start + len(self)), strict=True))

    def get(self, name: object) -> int | None:
        try:
            return self.index.get(name)
        except (TypeError, ValueError):  # not hashable, so not a name
            return None

    def find(self, name: object) -> int:
        agent = self.get(name)
        if agent is None:
            raise InputError(self.unknown(name))
        return agent

    def find_all(self, group: NameSet) -> frozenset[int]:
        found = group.found
        if found is None or found[0] is not self:
            try:
                agents = self._groups.get(group.names)
            except TypeError:  # not hashable, which `find` puts in words
                agents = None
            if agents is None:
                agents = frozenset(map(self.find, group.names))
                if len(self._groups) >= _MAX_GROUPS_KEPT:
                    self._groups.clear()
                self._groups[group.names] = agents
            found = group.found = self, agents
        return found[1]

    def unknown(self, name: object) -> str:
        return f"{name!r} is not among the {self.label}{suggestion(name, self.names)}"


def rows_of(preferences: Preferences, start: int, label: str) -> tuple[Side, Any]:
    """A side and its lists. The rows of a sequence or an array are named 0, 1, 2..."""
    if has_names(preferences):
        rows = _by_name(preferences, f"the {label}")
        return Side(rows, start, label), list(rows.values())
    if is_sequence(preferences):
        side = Side(range(len(preferences)), start, f"{label}, which are numbered from 0")
        return side, _without_matrix(preferences)
    advice = "; read_tables reads a DataFrame" if _is_pandas(preferences, "DataFrame") else ""
    kind = type(preferences).__name__
    raise InputError(f"the {label} must be a dictionary or a list of lists, not {kind}{advice}")


def has_names(value: object) -> bool:
    """Whether this is a dictionary or a pandas Series. scipy's dok_array only inherits from dict."""
    return (isinstance(value, Mapping) and not hasattr(value, "tocoo")) or _is_pandas(value, "Series")


def is_sequence(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    if isinstance(value, memoryview):
        return value.ndim == 1
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def places_of(places: Any, start: int, label: str) -> tuple[Side, Any, Bools]:
    """Like `rows_of`, but also tells which places have no list: those given None, or only a name."""
    if _is_names(places):
        names = sorted(places, key=str) if isinstance(places, set | frozenset) else _plain(places)
        places = keyed_once([(name, None) for name in names], f"among the {label} twice")
    side, rows = rows_of(places, start, label)
    silent = np.array([row is None for row in rows], np.bool_)
    return side, [[] if row is None else row for row in rows] if silent.any() else rows, silent


def places_named(rows: Any, capacities: Any, numbered: bool) -> dict[Name, None]:
    """The places of a market that gives no right side: those with a capacity, or else those listed."""
    if has_names(capacities):
        return dict.fromkeys(_by_name(capacities, "the names with a capacity").keys())
    if is_sequence(capacities):
        return dict.fromkeys(range(len(capacities)))
    items = (item for row in rows if is_sequence(row) for item in _plain(row))
    names = (name for item in items for name in (_plain(item) if _is_tie(item) else [item]))
    places = dict.fromkeys(filter(_is_name, names))
    if numbered and all(isinstance(name, int) for name in places):
        return dict.fromkeys(sorted(places))
    return places


def lists_of(side: Side, rows: Any, other: Side) -> Lists:
    """The lists of `side`, whose entries name agents of `other`."""
    if _is_index_array(rows, other):
        partner = rows.astype(np.int32).ravel() + np.int32(other.start)
        return Lists.untied(np.arange(len(rows) + 1) * rows.shape[1], partner)
    rows = [_as_list(row, side, index) for index, row in enumerate(rows)]
    offsets = offsets_of(list(map(len, rows)))
    try:
        names = chain.from_iterable(rows)
        return Lists.untied(offsets, np.fromiter(map(other.index.__getitem__, names), np.int32, offsets[-1]))
    except (KeyError, TypeError, ValueError):  # a tie, or a fault
        return _tied_lists(side, rows, other)


def quantities_of(side: Side, given: Quantities, default: int, what: str) -> Ints:
    """A whole number for each agent, from a dictionary, a sequence or one number for all."""
    values = np.full(len(side), default, np.int64)
    if has_names(given):
        for name, value in _by_name(given, f"the names with a {what}").items():
            index = side.get(name)
            if index is None:
                raise InputError(f"a {what} is given, but {side.unknown(name)}")
            values[index - side.start] = whole_number(value, f"the {what} of {name!r}")
    elif is_sequence(given):
        row: Any = given
        if isinstance(row, np.ndarray) and row.size == max(row.shape):  # one row or one column
            row = list(_without_matrix(row).ravel())
        if len(row) != len(side):
            raise InputError(f"{len(row)} {what} values are given for {len(side)} {side.label}")
        return quantities_of(side, dict(zip(side.names, row, strict=True)), default, what)
    elif given is not None:
        values[:] = whole_number(given, f"the {what}")
    return values


def whole_number(value: Any, what: str) -> int:
    number: Any = value[()] if isinstance(value, np.ndarray) and not value.ndim else value
    is_number = isinstance(number, numbers.Real) and not isinstance(number, bool | np.timedelta64)
    if not (is_number and 0 <= number <= MAX_CAPACITY and number == int(number)):
        raise InputError(f"{what} must be a whole number from 0 to {MAX_CAPACITY:,}, not {value!r}")
    return int(number)


def nested_lists(lists: Lists, names: Sequence[Name]) -> list[list[Any]]:
    """Each agent's list by name, with an inner list for a tie."""
    named = [names[partner] for partner in lists.partner.tolist()]
    offsets = lists.offsets
    if not lists.strict:
        starts = np.flatnonzero(lists.opens_group)
        groups = pairwise([*starts.tolist(), len(named)])
        named = [named[start] if stop - start == 1 else named[start:stop] for start, stop in groups]
        offsets = np.searchsorted(starts, offsets)
    return [named[start:stop] for start, stop in pairwise(offsets.tolist())]


def _by_name(values: Any, what: str) -> Mapping[Any, Any]:
    return values if isinstance(values, Mapping) else keyed_once(list(values.items()), f"among {what} twice")


def keyed_once(items: list[tuple[Any, Any]], fault: str) -> dict[Any, Any]:
    """The items as a dictionary. A key that recurs is an error, which `fault` completes."""
    by_name = dict(items)
    if len(by_name) < len(items):
        name, _ = Counter(name for name, _ in items).most_common(1)[0]
        raise InputError(f"{name!r} is {fault}")
    return by_name


def _without_matrix(values: Any) -> Any:
    """np.matrix, masked or not, as an array: each row of a matrix is a matrix again."""
    if isinstance(values, np.matrix):
        return np.asarray(values)
    if isinstance(values, np.ndarray) and hasattr(values, "mask"):  # asked so as not to import numpy.ma
        return np.ma.array(np.asarray(values), mask=values.mask)
    return values


def _plain(values: Any) -> Any:
    """An array as a list of Python values, without its masked cells. Anything else is left as it is."""
    if not isinstance(values, np.ndarray):
        return values
    if not hasattr(values, "mask"):
        return values.tolist()
    if values.ndim > 1:
        return [row for row in map(_plain, _without_matrix(values)) if row]
    return [value for value in values.tolist() if value is not None]


def _is_tie(item: object) -> bool:
    return is_sequence(item) or isinstance(item, Set)


def _is_name(item: Any) -> bool:
    """Whether a place with no list may be named so. None and NaN are padding."""
    try:
        hash(item)
        return item is not None and not _is_tie(item) and bool(item == item)
    except (TypeError, ValueError):
        return False


def _is_names(value: Any) -> bool:
    is_collection = _is_tie(value) or _is_pandas(value, "Index")
    return is_collection and len(value) > 0 and all(map(_is_name, value))


def _is_pandas(value: object, kind: str) -> bool:
    """Asks without importing pandas: if it is not loaded, nothing is one of its types."""
    return isinstance(value, getattr(sys.modules.get("pandas"), kind, ()))


def _is_index_array(rows: Any, other: Side) -> bool:
    return (
        type(rows) in (np.ndarray, np.memmap)
        and rows.ndim == 2
        and rows.dtype.kind in "iu"
        and rows.size > 0
        and 0 <= rows.min() <= rows.max() < len(other)
        and other.names == tuple(range(len(other)))
    )


def _as_list(row: Any, side: Side, index: int) -> Sequence[Any]:
    if isinstance(row, list):
        return row
    is_mask = isinstance(row, np.ndarray) and row.dtype.kind == "b"  # True and False would pass for 1 and 0
    is_table = isinstance(row, np.matrix)  # its one row would pass for a tie
    if is_table and min(row.shape) <= 1 and not is_mask:
        return _plain(np.asarray(row).ravel())
    if is_sequence(row) and not is_mask and not is_table:
        return _plain(row)
    kind = "an array of True and False" if is_mask else type(row).__name__
    raise ListError(
        f"the preferences of {side.names[index]!r} must be a list, not {kind}", side.start + index
    )


def _tied_lists(side: Side, rows: Sequence[Sequence[Any]], other: Side) -> Lists:
    partners: list[int] = []
    ranks: list[int] = []
    offsets = [0]
    for index, row in enumerate(rows):
        try:
            for rank, item in enumerate(row, 1):
                group = _group(item, other)
                partners += group
                ranks += [rank] * len(group)
        except InputError as error:
            cause = f"in the list of {side.names[index]!r}, {error.cause}"
            raise ListError(cause, side.start + index) from None
        offsets.append(len(partners))
    return Lists(np.array(offsets), np.array(partners, np.int32), np.array(ranks, np.int32))


def _group(item: Any, other: Side) -> list[int]:
    """A tuple or a frozenset is a name if an agent has it, and otherwise a tie."""
    if not isinstance(item, list) and (agent := other.get(item)) is not None:
        return [agent]
    if not _is_tie(item):
        raise InputError(other.unknown(item))
    item = _plain(item)
    if not len(item):
        raise InputError("a tie is empty")
    if not all(isinstance(name, Hashable) for name in item):
        raise InputError("a tie holds something other than names")
    group = [other.find(name) for name in item]
    return sorted(group) if isinstance(item, Set) else group
