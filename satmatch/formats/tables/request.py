"""Everything that `read_tables` is given, checked."""

import csv
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from satmatch.errors import InputError, require_choice
from satmatch.formats.decoding import STANDARD_INPUT
from satmatch.formats.names import folded
from satmatch.formats.sheets import cell_text, file_of, is_table
from satmatch.model.naming import whole_number
from satmatch.model.problem import boolean
from satmatch.model.unlisted import SIDES

TableSource = Any  # a path, `book.xlsx#Sheet` or a DataFrame

PLAN_ROLES = ("veto", "assigned", "together", "apart")  # which only a plan can act on
ROLES = (
    "name",
    "choice",
    "option",
    "value",
    "master",
    "capacity",
    "lower-quota",
    "lecturer",
    "couple",
    "ignore",
    *PLAN_ROLES,
)
# --left-as and --right-as take at most one word from each group.
_WORD_GROUPS = (
    ("choices", "ranks", "scores"),
    ("rows", "columns", "long"),
    ("header", "no-header"),
    ("names", "no-names"),
    ("zero-unacceptable", "zero-acceptable"),
    ("negative-acceptable",),
    ("roommates",),
    ("ticks",),
)
LAYOUT_WORDS = frozenset(word for group in _WORD_GROUPS[:3] for word in group)
WORDS = tuple(word for group in _WORD_GROUPS for word in group)


@dataclass(frozen=True)
class TableRequest:
    left: TableSource
    right: TableSource = None
    capacities: TableSource = None
    left_capacities: TableSource = None
    lecturers: TableSource = None
    left_as: str | None = None
    right_as: str | None = None
    master: TableSource = None
    master_as: str | None = None
    lottery: bool = False
    seed: int | None = None
    columns: Mapping[str, str] | None = None
    keep_last: bool = False
    ignore_unknown: bool = False
    unacceptable: Any = None  # one cell, or several
    scale: str | Sequence[str] | None = None
    unlisted: str | None = None
    charset: str | None = None

    def __post_init__(self) -> None:
        if self.left is None:
            raise InputError("the left side's table is needed")
        for switch in ("lottery", "keep_last", "ignore_unknown"):
            boolean(switch, getattr(self, switch))
        if isinstance(self.seed, bool) or not isinstance(self.seed, numbers.Integral | None):
            raise InputError(f"the seed must be a whole number, not {self.seed!r}")
        if self.seed is not None and not self.lottery:
            raise InputError("--seed is the lottery's seed: give --lottery too")
        if not isinstance(self.columns, Mapping | None):
            raise InputError("columns takes a dictionary from a heading to its role")
        for role in (self.columns or {}).values():
            require_choice("column role", role, ROLES)
        if self.unlisted is not None:
            require_choice("side for unlisted", self.unlisted, SIDES)
        words = [folded(word) for word in (*self.scale_words, *set(self.unacceptable_cells))]
        for word in self.scale_words:
            if words.count(folded(word)) > 1:
                raise InputError(f"{word!r} is in --scale and --unacceptable more than once")

    def said(self, side: str) -> frozenset[str]:
        """The words of --left-as, --right-as or --master-as."""
        text, flag = getattr(self, f"{side}_as"), f"--{side}-as"
        if not isinstance(text, str | None):
            raise InputError(f"{flag} takes words with commas between, not {text!r}")
        words = frozenset(folded(text or "").replace(",", " ").split())
        words |= {"choices"} if "ticks" in words else set()
        for word in sorted(words):
            require_choice(f"{flag} word", word, WORDS)
        for group in _WORD_GROUPS:
            if len(words.intersection(group)) > 1:
                raise InputError(f"{flag} takes only one of {', '.join(group)}")
        return words

    def also_saying(self, side: str, *words: str) -> dict[str, str]:
        """The option that adds these words to those already given, in place of any that they contradict."""
        replaced = {word for group in _WORD_GROUPS if set(group) & set(words) for word in group}
        kept = (self.said(side) - replaced).union(words)
        return {f"{side}_as": ",".join(word for word in WORDS if word in kept)}

    def number(self, part: str) -> int | None:
        """The one capacity for all, if `part` is given as a number."""
        value = getattr(self, part)
        if isinstance(value, str) and value.isascii() and value.isdigit() and len(value) < 20:
            value = int(value)
        return whole_number(value, "a capacity") if isinstance(value, numbers.Real) else None

    @property
    def unacceptable_cells(self) -> list[str]:
        return _texts(self.unacceptable)

    @property
    def scale_words(self) -> list[str]:
        """Best first. In one text, a word that has a comma is quoted as in CSV."""
        if isinstance(self.scale, str):
            return _texts(next(csv.reader([" ".join(self.scale.split())], skipinitialspace=True), []))
        return _texts(self.scale)

    @property
    def master_heading(self) -> str | None:
        master = self.master
        if not isinstance(master, str) or master == STANDARD_INPUT:
            return None
        return None if is_table(master) or os.path.isfile(file_of(master)) else master

    @property
    def sources(self) -> dict[str, TableSource]:
        """The table of each part that was given one."""
        sources = {"left": self.left, "right": self.right, "lecturers": self.lecturers}
        for part in ("capacities", "left_capacities"):
            sources[part] = getattr(self, part) if self.number(part) is None else None
        sources["master"] = self.master if self.master_heading is None else None
        return {part: source for part, source in sources.items() if source is not None}


def _texts(values: Any) -> list[str]:
    several = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    return [text for value in several if (text := cell_text(value).strip())]
