"""The numbers in a table's cells, and the words and codes that stand for them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from satmatch.arrays import Ints
from satmatch.formats.names import folded
from satmatch.formats.numbers import is_blank, number

Floats = NDArray[np.float64]

# Beside NaN, for no answer:
REFUSED = -np.inf
NOT_A_NUMBER = np.inf

_SIGNIFICANT_DIGITS = 12  # a spreadsheet's arithmetic leaves equal scores different in the last few


@dataclass(frozen=True, eq=False)
class Entries:
    """Owner, option and number for each entry of some lists; for choices, the number is the position."""

    owner: Ints
    option: Ints
    value: Floats

    def __len__(self) -> int:
        return len(self.owner)

    def only(self, kept: Any) -> "Entries":
        return Entries(self.owner[kept], self.option[kept], self.value[kept])


class Legend(dict[str, float]):
    """The number of each cell, by --scale and --unacceptable. A word of the scale is its rank."""

    def __init__(self, scale: Sequence[str] = (), unacceptable: Sequence[str] = ()) -> None:
        self.scale = {folded(word): rank for rank, word in enumerate(scale, 1)}
        self._refused = {_plain(cell) for cell in unacceptable}

    def refuses(self, cell: str) -> bool:
        return bool(self._refused) and _plain(cell) in self._refused

    def has_number(self, cell: str) -> bool:
        return bool(np.isfinite(self[cell]))

    def refuse(self, words: Sequence[str]) -> None:
        self._refused.update(map(_plain, words))
        self.clear()

    def __missing__(self, cell: str) -> float:
        value: float | None
        if self.refuses(cell):
            value = REFUSED
        elif self.scale and folded(cell) in self.scale:
            value = self.scale[folded(cell)]
        elif (value := number(cell)) is None:
            value = np.nan if is_blank(cell) else NOT_A_NUMBER
        elif len(cell) > _SIGNIFICANT_DIGITS and value % 1:
            value = float(f"{value:.{_SIGNIFICANT_DIGITS}g}")
        self[cell] = value
        return value


def numbers_of(columns: Sequence[Sequence[str]], length: int, legend: Legend) -> Floats:
    """A matrix of the columns' numbers, with NaN, `REFUSED` or `NOT_A_NUMBER` where there is none."""
    values = np.empty((length, len(columns)))
    for position, cells in enumerate(columns):
        values[:, position] = np.fromiter(map(legend.__getitem__, cells), np.float64, length)
    return values


def _plain(cell: str) -> str | float:
    """Equal for -9 and -9.0, but not for 1 and "first", which may be the start of any phrase."""
    text = folded(cell)
    value = None if any(map(str.isalpha, text)) else number(text)
    return text if value is None else value
