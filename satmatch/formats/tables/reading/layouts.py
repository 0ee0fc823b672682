"""One way in which a sheet could hold preferences, with the evidence for and against it."""

import re
from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

from satmatch.formats.dates import is_date_or_time
from satmatch.formats.numbers import NO_ANSWER
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.frames import key_of
from satmatch.formats.tables.cells.names_in_cells import names_in, split_at
from satmatch.formats.tables.reading.views import View

_GLANCE = 500  # cells


class Evidence(NamedTuple):
    """Something in the sheet itself that speaks against a layout, or for it if the weight is negative."""

    text: str
    weight: int = 1


@dataclass(frozen=True, eq=False)
class Layout:
    """Whose list a record is, and where the options are.

    `choices`: each field's cells are options. `grid`: each field's heading is an option, and its cells
    are numbers or words. `long`: the one field's cells are options, with their numbers in `value`.
    """

    kind: str
    view: View
    name: tuple[int, ...]  # two fields for a first name and a last name
    fields: Sequence[int]
    value: int | None = None
    tentative: bool = False  # no heading says "choice", so a field counts only if it holds known names
    evidence: tuple[Evidence, ...] = ()
    _options: dict[object, set[str]] = field(default_factory=dict, init=False)

    def noting(self, *evidence: Evidence) -> "Layout":
        return replace(self, evidence=(*self.evidence, *evidence)) if evidence else self

    @property
    def doubt(self) -> int:
        return sum(each.weight for each in self.evidence)

    @cached_property
    def owner_cells(self) -> Sequence[str]:
        return self.view.joined(self.name)

    @cached_property
    def owners(self) -> frozenset[str]:
        if len(self.name) == 1:
            return self.view.keys(self.name[0])
        return frozenset(map(key_of, self.owner_cells)) - {""}

    @property
    def repeats(self) -> float:
        """The share of records whose owner is blank or has an earlier record."""
        return 1 - len(self.owners) / max(len(self.view), 1)

    @property
    def words(self) -> frozenset[str]:
        """The words of --left-as that agree with this layout."""
        way = "long" if self.kind == "long" else "columns" if self.view.transposed else "rows"
        cells = ["choices"] if self.kind != "grid" and self.value is None else ["ranks", "scores"]
        return frozenset([way, *cells, "header" if self.view.has_header else "no-header"])

    @property
    def is_headed_as_lists(self) -> bool:
        """Whether the user or a heading says that these fields are choices or ranks."""
        view = self.view
        is_said = "choices" in view.said or any(view.given_roles[at] for at in self.fields)
        return is_said or any(
            headings.words(view.headings[at]) & headings.RANK or headings.says_choice(view.headings[at])
            for at in self.fields
        )

    def option_of(self, at: int, known: Set[str] | None = None) -> str:
        """The option that a grid's field is for: the first spelling in its heading that is a known name."""
        plain, heading = self.view.label(at), self.view.headings[at]
        if not known or key_of(plain) in known:
            return plain
        shorter = _shortened(plain) if self.view.numeric[at] or at in self.fields else ()
        return next((text for text in (heading, *shorter) if key_of(text) in known), plain)

    def holds(self, at: int, known: Set[str]) -> bool:
        """Whether a field's first cells are mostly known names."""
        cells = self.view.sample(at) or filter(str.strip, self.view.columns[at][:_GLANCE])
        names = self._names(set(cells), known)
        return 2 * len(names & known) >= len(names)

    def numbers_among_names(self, known: Set[str] | None) -> list[int]:
        """The fields that hold numbers where the lists are of names, as a capacity with no heading does."""
        view = self.view
        if self.kind != "choices" or (view.has_header and not self.tentative):
            return []
        numeric = [at for at in self.fields if view.has_numbers(at)]
        if all(view.numeric[at] for at in self.fields) and (len(self.fields) > 1 or known is None):
            return []
        return [at for at in numeric if not view.given_roles[at] and not (known and self.holds(at, known))]

    def used_fields(self, known: Set[str] | None) -> list[int]:
        if known is None:
            return list(self.fields)
        if self.tentative:
            return [at for at in self.fields if self.holds(at, known)]
        numbers = self.numbers_among_names(known)
        return [at for at in self.fields if at not in numbers]

    def options(self, known: frozenset[str] | None) -> set[str]:
        """The names that the lists hold, as keys; only the first of them, if none of those is known."""
        if known not in self._options:
            self._options[known] = self._find_options(known)
        return self._options[known]

    def _find_options(self, known: Set[str] | None) -> set[str]:
        if self.kind == "grid":
            return {key_of(self.option_of(at, known)) for at in self.fields}
        columns = [self.view.columns[at] for at in self.used_fields(known)]
        first = self._names(set(islice(filter(None, chain(*columns)), _GLANCE)), known)
        if known is not None and 10 * len(first & known) < len(first):
            return first  # spares looking through a large matrix of numbers
        return self._names(set().union(*columns), known)

    def _names(self, cells: set[str], known: Set[str] | None) -> set[str]:
        """The keys of the names in some cells, of which one may hold several."""
        keys = set(map(key_of, cells))
        names = keys & known if known else set()
        for key in keys - names:
            parts = names_in(key, lambda part: key_of(part) in known) if known else split_at(key, ";")
            if known and len(parts) == 1 and not self.view.context.request.ignore_unknown:
                parts = [key_of(without_label(key, lambda part: key_of(part) in known) or parts[0])]
            names.update(set(parts if parts == [key] else map(key_of, parts)) - NO_ANSWER)
        refuses = self.view.context.legend.refuses
        return {name for name in names if name and (name in (known or ()) or not refuses(name))}


def without_label(cell: str, is_known: Callable[[str], bool]) -> str | None:
    """The known name that begins a cell such as `P3 - Moss` or `Moss (Dr Oak)`, as a form's menu has it."""
    if is_date_or_time(cell) and cell[:1].isdigit():  # "4. May 2027" is not place 4
        return None
    starts = (cell[: mark.start()] for mark in re.finditer(r" [-\u2013] |: |\. | \(", cell[:300]))
    return next((start for start in reversed(list(starts)) if is_known(start)), None)


def _shortened(heading: str) -> Iterator[str]:
    """What remains of `Moss (Botany)`, `Rank: Moss` or `Moss - Mondays` without its label. Never a number."""
    found = [re.sub(r"\s*\([^()]*\)$", "", heading)]
    for mark in re.finditer(r" - |: |_", heading[:300]):
        found += [heading[mark.end() :], heading[: mark.start()]]
    return (text for text in found if not text.strip().isdigit())
