"""Cells that hold several names."""

import re
from collections.abc import Callable

_SEPARATORS = re.compile(r"[;,|/=>\n]")
_BRACED = re.compile(r"(?:\{[^{}]*\}[\s;,]*)+")


def split_at(cell: str, separator: str | re.Pattern[str]) -> list[str]:
    """A cell's parts. Lists that programs print, `['North', 'South']` or `{North} {}`, lose their marks."""
    text = cell.strip()
    if text.startswith("{") and _BRACED.fullmatch(text):
        return [part for group in re.findall(r"\{([^{}]*)\}", text) for part in split_at(group, separator)]
    is_printed = text.startswith("[") and text.endswith("]") and separator != ";"
    text = text[1:-1] if is_printed else text
    parts = text.split(separator) if isinstance(separator, str) else separator.split(text)
    return [part.strip().strip("'\"") for part in parts] if is_printed else parts


def names_in(cell: str, is_known: Callable[[str], bool]) -> list[str]:
    """The names in a cell. It is split only where that finds a known name, since names have commas too."""
    for separator in (";", ",", _SEPARATORS):
        parts = split_at(cell, separator)
        if any(map(is_known, parts)) or not "".join(parts).strip():
            return [
                part for each in parts for part in ([each] if is_known(each) else _SEPARATORS.split(each))
            ]
    return cell.split() if " " in cell.strip() and all(map(is_known, cell.split())) else [cell]
