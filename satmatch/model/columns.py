"""The columns of people and of places, typed as words, numbers or dates. A cell may hold several values.

Each value has a *key*, which is equal for two spellings of it: `Mon 9` and `mon  9`, or `2.50` and `2.5`.
"""

import re
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from functools import cached_property
from numbers import Integral
from typing import Any, Literal, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from satmatch.arrays import Ints, offsets_of
from satmatch.errors import InputError, suggestion
from satmatch.model.naming import Side, has_names, keyed_once
from satmatch.model.spelling import folded, name_key, tidy

T = TypeVar("T")
Magnitude = Decimal | datetime
Kind = Literal["words", "numbers", "dates"]

_NO_VALUE = frozenset({"", "-", "--", "n/a", "#n/a", "nan", "null"})
_NAMES = frozenset({"Nan", "Null"})  # spelt so, these are someone
_PERHAPS_THOUSANDS = re.compile(r"\s*[1-9]\d{0,2},000\s*", re.ASCII)  # which `tidy` would cut to 1 to 999
_NUMBER = re.compile(r"[+-]?(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:e[+-]?\d{1,2})?", re.ASCII)
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[ t].*)?", re.ASCII)


@dataclass(frozen=True, eq=False)
class Column:
    """A cell for each agent of one side. It is typed when first asked about, so an unused one is free."""

    heading: str
    cells: tuple[Any, ...]  # text, Python values, or lists of them
    separators: str = ";"  # any of these characters ends a value, as a line break does
    decimal_comma: bool = False

    @staticmethod
    def of(
        heading: str, cells: Iterable[Any], separators: str = ";", decimal_comma: bool = False
    ) -> "Column":
        return Column(str(heading), tuple(cells), separators, decimal_comma)

    @cached_property
    def values(self) -> tuple[tuple[str, ...], ...]:
        """By agent: the keys of its values, once each."""
        keys = {text: self.key(text) for text in self._texts_seen}
        by_cell = {texts: tuple(dict.fromkeys(map(keys.__getitem__, texts))) for texts in set(self.texts)}
        return tuple(map(by_cell.__getitem__, self.texts))

    @cached_property
    def texts(self) -> tuple[tuple[str, ...], ...]:
        """By agent: its values as they were written."""
        split = {cell: self._split(cell) for cell in {cell for cell in self.cells if isinstance(cell, str)}}
        return tuple(split[cell] if isinstance(cell, str) else self._split(cell) for cell in self.cells)

    @cached_property
    def spellings(self) -> dict[str, str]:
        """By key, in their order: one of the ways in which it was written."""
        found = {self.key(text): text for text in sorted(self._texts_seen, reverse=True)}
        order: Any = str if self.kind == "words" else self.magnitudes.__getitem__
        return {key: found[key] for key in sorted(found, key=order)}

    @cached_property
    def kind(self) -> Kind:
        """A column with no values counts as numbers, so that any question about it has an answer."""
        types = {type(magnitude) for magnitude in self._magnitude_of_text.values()}
        return "numbers" if types <= {Decimal} else "dates" if types == {datetime} else "words"

    @cached_property
    def magnitudes(self) -> dict[str, Magnitude]:
        """By key: its number or date. Raises InputError for a column of words."""
        if self.kind == "words":
            odd = min(self._texts_seen, key=lambda text: (self._magnitude_of_text[text] is not None, text))
            raise InputError(
                f"the column {self.heading!r} must hold only numbers, or only dates such as 2027-01-31, "
                f"but it has {odd!r}"
            )
        return {_key_of(each): each for each in self._magnitude_of_text.values() if each is not None}

    @cached_property
    def codes(self) -> tuple[Ints, Ints]:
        """Offsets by agent, and its values as positions in `spellings`."""
        position = {key: index for index, key in enumerate(self.spellings)}
        flat = np.array([position[key] for keys in self.values for key in keys], np.int64)
        return offsets_of(list(map(len, self.values))), flat

    def key(self, value: Any) -> str:
        """The key that a value has in this column, whether or not anyone holds it. No value has ""."""
        text = text_of(value)
        if _is_no_value(text):
            return ""
        if self.kind != "words" and (magnitude := magnitude_of(text, self.decimal_comma)) is not None:
            return _key_of(magnitude)
        return text.strip() if _PERHAPS_THOUSANDS.fullmatch(text) else name_key(text)

    def text(self, agent: int) -> str:
        return "; ".join(self.texts[agent])

    def taken(self, agents: Sequence[int]) -> "Column":
        """The column of these agents, in this order."""
        return Column.of(self.heading, (self.cells[a] for a in agents), self.separators, self.decimal_comma)

    @cached_property
    def _texts_seen(self) -> set[str]:
        return {text for texts in set(self.texts) for text in texts}

    @cached_property
    def _magnitude_of_text(self) -> dict[str, Magnitude | None]:
        return {text: magnitude_of(text, self.decimal_comma) for text in self._texts_seen}

    def _split(self, cell: Any) -> tuple[str, ...]:
        if isinstance(cell, str):
            parts = re.split(f"[\n{re.escape(self.separators)}]", cell)
        else:
            parts = list(map(text_of, listed(cell) if is_several(cell) else [cell]))
        return tuple(
            part.strip() if _PERHAPS_THOUSANDS.fullmatch(part) else tidy(part)
            for part in parts
            if not _is_no_value(part)
        )


class Columns(Mapping[str, Column]):
    """One side's columns, by heading apart from case and stray spaces. Of two alike, the later counts."""

    def __init__(self, columns: Iterable[Column]) -> None:
        self._columns = {folded(column.heading): column for column in columns}
        self._memo: dict[Hashable, Any] = {}
        self._memo_by_owner: WeakKeyDictionary[object, dict[Hashable, Any]] = WeakKeyDictionary()

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy remembers nothing."""
        return Columns, (tuple(self._columns.values()),)

    def __getitem__(self, heading: str) -> Column:
        return self._columns[folded(heading)]

    def __iter__(self) -> Iterator[str]:
        return (column.heading for column in self._columns.values())

    def __len__(self) -> int:
        return len(self._columns)

    def find(self, heading: object, whose: str) -> Column:
        """`whose` is "people" or "places", for the error."""
        if isinstance(heading, str | Integral) and str(heading) in self:  # a DataFrame may number its columns
            return self[str(heading)]
        advice = suggestion(heading, self) if self else ": they have none; see with_columns"
        raise InputError(f"the {whose} have no column {heading!r}{advice}")

    def remembered(self, key: Hashable, work_out: Callable[[], T], owner: object = None) -> T:
        """What a condition or a rule makes of these columns. The checker asks again for every matching.

        It is forgotten with its `owner`, to which it must not refer, so that solves leave nothing behind.
        """
        memo = self._memo if owner is None else self._memo_by_owner.setdefault(owner, {})
        if key not in memo:
            memo[key] = work_out()
        return memo[key]

    def taken(self, agents: Sequence[int]) -> "Columns":
        return Columns(column.taken(agents) for column in self.values())


def columns_by_name(side: Side, table: Any) -> list[Column]:
    """From a DataFrame, or a dictionary of dictionaries. Whoever is left out has an empty cell."""
    if not (isinstance(table, Mapping) or hasattr(table, "columns")):
        raise InputError(f"columns come as a DataFrame or a dictionary, not as {type(table).__name__}")
    columns: dict[str, Column] = {}
    for heading, given in table.items():
        if folded(str(heading)) in columns:
            raise InputError(f"the column {heading!r} is given twice, apart from case and spaces")
        if not has_names(given):
            raise InputError(f"the column {heading!r} must be a dictionary from a name to its cell")
        cells = keyed_once(list(given.items()), f"in the column {heading!r} twice")
        for name, cell in cells.items():
            if side.get(name) is None:
                advice = "" if isinstance(table, Mapping) else "; the names must be the DataFrame's index"
                raise InputError(f"in the column {heading!r}, {side.unknown(name)}{advice}")
            if isinstance(cell, tuple) and side.get(cell) is not None:  # one name, and not several values
                cells[name] = [cell]
        columns[folded(str(heading))] = Column.of(heading, map(cells.get, side.names))
    return list(columns.values())


def is_several(value: Any) -> bool:
    """Whether it is a list of values, in any form, and not one value."""
    is_collection = isinstance(value, Collection) and not isinstance(value, str | bytes | Mapping)
    return is_collection and getattr(value, "ndim", 1) > 0


def listed(values: Any) -> tuple[Any, ...]:
    """A set's own order changes from run to run, and would change the bytes of an export."""
    return tuple(sorted(values, key=str) if isinstance(values, Set) else values)


def text_of(value: Any) -> str:
    """A Python value as a table would hold it. None, NaN and pandas's NA and NaT are empty."""
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]").item()
    is_nan = isinstance(value, float | np.floating) and np.isnan(value)
    if value is None or is_nan or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, datetime):
        return _key_of(value.replace(tzinfo=None))
    return value.isoformat() if isinstance(value, date) else str(value)


def magnitude_of(text: str, decimal_comma: bool = False) -> Magnitude | None:
    """The number or the ISO date that the text is, if it is one."""
    if _PERHAPS_THOUSANDS.fullmatch(text) and not decimal_comma:
        return None
    text = folded(text).replace("\u2212", "-")
    if _NUMBER.fullmatch(number := text.replace(",", ".") if decimal_comma else text):
        return Decimal(number)
    with suppress(ValueError):
        if _ISO_DATE.fullmatch(text):
            return datetime.fromisoformat(text.upper()).replace(tzinfo=None)
    return None


def _is_no_value(text: str) -> bool:
    return folded(text) in _NO_VALUE and text.strip() not in _NAMES


def _key_of(magnitude: Magnitude) -> str:
    if isinstance(magnitude, datetime):
        return magnitude.date().isoformat() if magnitude.time() == time() else magnitude.isoformat(" ")
    digits = f"{magnitude:f}" if magnitude else "0"
    return digits.rstrip("0").rstrip(".") if "." in digits else digits
