"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from satmatch.errors import InputError
from satmatch.formats.languages import in_english
from satmatch.formats.names import folded
from satmatch.model.naming import MAX_CAPACITY

NO_ANSWER = frozenset({"", "-", "--", "n/a", "na", "#n/a", "nan", "null", "none", "no choice", "not ranked"})
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved with no value, or a made-up 0

_SPELT = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
ORDINAL_WORDS = tuple(_SPELT.split())
_ORDINALS = {word: place for place, word in enumerate(ORDINAL_WORDS, 1)}
_ORDINAL = re.compile(
    rf"\b(\d{{1,6}}) ?(?:st|nd|rd|th)\b|\b({'|'.join(_ORDINALS)})\b"
    r"|\b(?:choice|preference|pref|rank|wish|pick)[ _#.-]*(\d{1,6})\b|\b(\d{1,6})\.? (?:choice|preference)"
)
_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?", re.ASCII)
_LABELLED = re.compile(r"(\d+) ?(?:[(]|[-=:] )[^\d]+")  # "1 (best)", "5 - love it"
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)[.,](\d+))?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # a thousand and more, or a little over one


def ordinal(text: str) -> int | None:
    """The 2 of "2nd choice", "Second" or "Choice 2"."""
    found = _ORDINAL.search(in_english(folded(text)).replace("_", " "))
    return None if found is None else _ORDINALS.get(found[2]) or int(found[1] or found[3] or found[4])


def without_ordinal(text: str) -> str:
    """The folded text around the ordinal, such as the "morning" of "Morning: choice 2"."""
    return _ORDINAL.sub(" ", in_english(folded(text)).replace("_", " "), count=1)


@lru_cache(maxsize=2**14)
def is_blank(cell: str) -> bool:
    return folded(cell) in NO_ANSWER


def number(cell: str) -> float | None:
    """The cell's number, or None. A lone comma or point is a decimal mark: see `unclear_mark`."""
    text = cell.strip()
    if not _PLAIN.fullmatch(text):
        text = folded(text).replace("\u2212", "-").removeprefix("'")
        if text.endswith("%") and "%" not in text[:-1]:
            return None if (percent := number(text[:-1])) is None else percent / 100
        text = without_thousands_marks(text)
        text = labelled[1] if (labelled := _LABELLED.fullmatch(text)) else text.replace(",", ".")
        if not _PLAIN.fullmatch(text):
            return ordinal(cell) if len(text) <= 30 else None
    return float(text) if math.isfinite(float(text)) else None


def without_thousands_marks(cell: str) -> str:
    """Any other cell is unchanged, and so is 1,234, whose mark could be the decimal one."""
    text = cell.strip().replace("\u00a0", " ").replace("\u202f", " ")
    grouped = None if _EITHER.fullmatch(text) else _GROUPED.fullmatch(text)
    return text.replace(grouped[1], "") if grouped else cell


def unclear_mark(cells: Iterable[str]) -> str | None:
    """A cell such as 1,234, unless the other cells show that its mark is the decimal one."""
    marked = [cell for cell in cells if "," in cell or "." in cell]
    if not any("," in cell for cell in marked):
        return None
    either = [cell for cell in marked if _EITHER.fullmatch(cell.strip())]
    decimal = {mark for cell in set(marked) - set(either) for mark in re.findall(r"([.,])\d+\W*$", cell)}
    return next((cell for cell in either if decimal != {cell.strip()[-4]}), None)


def unclear_cause(cell: str) -> str:
    return f"{cell.strip()!r} could have a thousands mark or a decimal mark: leave out thousands marks"


def whole(cell: str, what: str) -> int:
    if _EITHER.fullmatch(cell.strip()):
        raise InputError(unclear_cause(cell))
    value = number(cell)
    if value is None or value % 1 or not 0 <= value <= MAX_CAPACITY:
        found = f"not {cell.strip()!r}" if cell.strip() else "but the cell is empty"
        raise InputError(f"{what} must be a whole number, 0 or more, {found}")
    return int(value)
