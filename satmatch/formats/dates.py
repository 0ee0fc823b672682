"""Dates and times as people and spreadsheets write them."""

import re
from collections.abc import Sequence
from datetime import datetime

from satmatch.formats.numbers import is_blank

_CLOCK = r"(?P<hour>\d\d?)[:.h](?P<minute>\d\d)(?:[:.](?P<second>\d\d))?(?: ?(?P<half>[ap])\.? ?m\.?)?"
_DATE = re.compile(
    rf"(?P<one>\d{{1,4}})(?P<mark>[-/.]) ?(?P<two>\d\d?)(?P=mark) ?(?P<three>\d{{1,4}})\.?(?:,?\s+{_CLOCK})?"
    r"(?: (?:GMT|UTC)\S*)?",
    re.IGNORECASE,
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DAY, _MONTH = r"(\d\d?)(?:st|nd|rd|th)?", rf"({'|'.join(_MONTHS)})[a-z]{{0,6}}\.?"
_SPELT = re.compile(rf"(?:{_DAY}[ -]{_MONTH}|{_MONTH} {_DAY}),?[ -](\d{{4}})", re.IGNORECASE | re.ASCII)
# A year or a day, then two more parts, of which the month may be a word of any language.
_ANY_DATE = re.compile(
    r"\d{1,4}([-/.]) ?\d\d?\1 ?\d{2,4}|\d{4}([-/.]) ?\d\d?\2 ?\d|\d{4} ?[年년] ?\d\d? ?[月월]"
    r"|\b\d\d?(?:\.|st|nd|rd|th|er)?[ -](?:de )?[^\W\d]{3,}\.?,?[ -](?:de )?(?:19|20)\d\d\b"
    r"|[^\W\d]{3,}\.? \d\d?(?:st|nd|rd|th)?, (?:19|20)\d\d\b"
)
_ANY_TIME = re.compile(r"(?<!\d)\d\d?(?::\d\d|\.\d\d\.\d\d| ?[h時时시] ?\d\d)(?!\d)")


def is_timestamp(cell: str) -> bool:
    """Whether the cell holds a date with a time, in any language's form."""
    date = _ANY_DATE.search(cell) if len(cell) < 60 else None
    rest = "" if date is None else cell[date.end() :]
    return bool(_ANY_TIME.search(rest) or re.match(r",? \d\d?\.\d\d", rest))


def is_date_or_time(cell: str) -> bool:
    """Whether the cell is little more than a date, a time or a duration."""
    rest, count = _ANY_TIME.subn("", _ANY_DATE.sub("0:00", cell[:60]))
    return is_timestamp(cell) or (count > 0 and sum(map(str.isalpha, rest)) <= 3)


def iso_dates(cells: Sequence[str]) -> list[str] | None:
    """The cells as ISO dates, if all are dates and only one order of day and month fits them."""
    found = {}
    for cell in cells:
        if cell not in found and not is_blank(cell):
            if (parts := _DATE.fullmatch(_in_figures(cell.strip()))) is None:
                return None
            found[cell] = parts
    readings = []
    for day_first in (True, False):
        try:
            readings.append({cell: _moment(parts, day_first) for cell, parts in found.items()})
        except ValueError:
            continue
    if not found or not readings or readings[0] != readings[-1]:
        return None
    return [readings[0][cell].isoformat(" ") if cell in found else "" for cell in cells]


def _in_figures(cell: str) -> str:
    """With a date whose month is an English word as year-month-day."""
    if (spelt := _SPELT.match(cell)) is None:
        return cell
    month = _MONTHS.index((spelt[2] or spelt[3]).casefold()) + 1
    return f"{spelt[5]}-{month}-{spelt[1] or spelt[4]}{cell[spelt.end() :]}"


def _moment(parts: re.Match[str], day_first: bool) -> datetime:
    """Raises ValueError if there is no such date. With full stops, the day always comes before the month."""
    one, two, three = (int(parts[name]) for name in ("one", "two", "three"))
    if len(parts["one"]) == 4:
        year, month, day = one, two, three
    elif len(parts["three"]) == 4:
        year, month, day = (three, two, one) if day_first or parts["mark"] == "." else (three, one, two)
    else:
        raise ValueError("the century is missing")
    hour, minute, second = (int(parts[name] or 0) for name in ("hour", "minute", "second"))
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"].lower() == "p")
    return datetime(year, month, day, hour, minute, second)
