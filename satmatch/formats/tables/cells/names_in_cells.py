"""Cells that hold several names."""

import re
from collections.abc import Callable, Sequence

from satmatch.model.spelling import name_key

_SEPARATORS = re.compile(r"[;,|/=>\n]")
_BRACED = re.compile(r"(?:\{[^{}]*\}[\s;,]*)+")


def split_at(cell: str, separator: str | re.Pattern[str]) -> list[str]:
    """A cell's parts. Lists that programs print, `['North', 'South']` or `{North} {}`, lose their marks."""
    text = cell.strip()
    if text.startswith("{") and _BRACED.fullmatch(text):
        return [part for group in re.findall(r"\{([^{}]*)\}", text) for part in split_at(group, separator)]
    is_printed = text.startswith("[") and text.endswith("]") and separator != ";"
    text = text[1:-1] if is_printed else text
    text = text.replace("=", ">") if separator == ">" else text  # `positions_in_ranking` keeps the ties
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


def positions_in_ranking(cell: str, parts: Sequence[str]) -> Sequence[int]:
    """The position of each of a cell's parts. In `Oak = Elm > Ash` the first two share one."""
    if "=" not in cell:
        return range(len(parts))
    positions, position, end = [], -1, 0
    for part in parts:
        if part.strip():
            start = cell.find(part, end)
            gap = cell[end:start]
            position += position < 0 or "=" not in gap or ">" in gap
            end = start + len(part)
        positions.append(max(position, 0))
    return positions


def likeliest_separator(cells: Sequence[str], marks: str = ",|>\n/ ") -> str:
    """The mark inside cells that hold whole lists: one whose parts recur in other positions."""
    for separator in "" if any(";" in cell for cell in cells) else marks:
        positions: dict[str, set[int]] = {}
        for cell in filter(str.strip, cells):
            for position, part in enumerate(split_at(cell, separator)):
                positions.setdefault(name_key(part), set()).add(position)
        recurring = sum(len(each) > 1 for each in positions.values())
        are_all_different = len(set(cells)) == len(cells)  # as lists are, and single choices are not
        needed = 0.66 if separator == " " else 0 if are_all_different and separator != "/" else 0.33
        if (recurring and recurring >= needed * len(positions)) or (
            separator == ">" and " > " in "".join(cells)
        ):
            return separator
    return ";"
