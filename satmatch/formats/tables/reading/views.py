"""A frame as the proposer sees it: with the roles that its headings and the user give, and ways to ask."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, takewhile
from typing import Any, Self

from satmatch.formats.dates import is_timestamp
from satmatch.formats.sheets import Sheet
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.cells.frames import Frame, key_of
from satmatch.formats.tables.cells.loading import Loader
from satmatch.formats.tables.cells.opening import opened
from satmatch.formats.tables.cells.values import Floats, Legend, numbers_of
from satmatch.formats.tables.notes import Notes
from satmatch.formats.tables.questions import Edits, Remedy
from satmatch.formats.tables.request import TableRequest
from satmatch.model.spelling import folded

GLANCE = 200  # records: enough to judge a table by
_PLAIN_HEADING = re.compile(r"\w[\w ?#()\[\]./-]{0,50}")  # short enough to type, and safe in quotes
_WHEN = {
    "option": "if it is one of the options",
    "capacity": "if they are capacities",
    "lower-quota": "if they are minimums",
    "couple": "if these are couples, whose choices pair up",
    "veto": "if it names what someone cannot have",
    "assigned": "if it names what someone has already",
    "together": "if they want the same place",
    "apart": "if they must be kept apart",
    "ignore": "if it is not needed",
}


@dataclass(eq=False)
class Context:
    """What the tables of one market share."""

    request: TableRequest
    notes: Notes = field(default_factory=Notes)
    loader: Loader = field(default_factory=Loader)
    heading_counts: Counter[str] = field(default_factory=Counter)  # over all tables, folded
    seen_headings: set[str] = field(default_factory=set)  # in any view of any table
    ratings: list[str] = field(default_factory=list)  # words off the scale, in their likeliest order
    refusals: list[str] = field(default_factory=list)  # words that were found to mean "not this one"

    @cached_property
    def legend(self) -> Legend:
        return Legend(self.request.scale_words, self.request.unacceptable_cells)


@dataclass(frozen=True, eq=False, kw_only=True)
class View(Frame):
    part: str  # the argument that it came by, such as "left" or "capacities"
    context: Context
    source: Sheet  # as it was loaded
    opening: dict[str, Any]  # the plan's keys that lead from `source` to this sheet
    # The roles that the user gave, which `addressing` fills in and every view of the sheet shares.
    roles_by_heading: dict[str, str] = field(default_factory=dict)
    roles_by_letter: dict[str, str] = field(default_factory=dict)
    _numbers: dict[tuple[int, ...], Floats] = field(default_factory=dict, init=False)

    @classmethod
    def opened(cls, source: Sheet, part: str, context: Context, **opening: Any) -> Self:
        frame = opened(source, opening, context.legend)
        cells = frame.sheet, frame.legend, frame.records, frame.fields
        return cls(*cells, part=part, context=context, source=source, opening=opening)

    @property
    def is_numbered(self) -> bool:
        """Whether the sheet had no names, so that the first field numbers its rows."""
        return isinstance(self, NumberedView)

    @property
    def side(self) -> str:
        """Whose --left-as or --right-as applies."""
        return "left" if self.part == "left" else "right"

    @property
    def said(self) -> frozenset[str]:
        return self.context.request.said(self.side)

    def numbers(self, fields: Sequence[int]) -> Floats:
        """A row for each record and a column for each field, as `numbers_of` gives them."""
        if (key := tuple(fields)) not in self._numbers:
            self._numbers[key] = numbers_of([self.columns[at] for at in key], len(self), self.legend)
        return self._numbers[key]

    def refuse(self, words: Sequence[str]) -> None:
        """Makes these words unacceptable, as --unacceptable would."""
        self.context.refusals += words
        self.legend.refuse(words)
        self._numbers.clear()

    # The roles

    @cached_property
    def roles_given_by_heading(self) -> list[str | None]:
        """A form's question stands for all of its columns."""
        roles = []
        for heading, asked in zip(self.headings, self.asked, strict=True):
            names = [folded(heading), folded(asked.question if asked else heading)]
            self.context.seen_headings.update(names)
            roles.append(next(filter(None, map(self.roles_by_heading.get, names)), None))
        return roles

    @cached_property
    def given_roles(self) -> list[str | None]:
        by_heading = self.roles_given_by_heading
        if not self.roles_by_letter:
            return by_heading
        return [self.roles_by_letter.get(self.letter(at), role) for at, role in enumerate(by_heading)]

    @cached_property
    def roles(self) -> list[str | None]:
        """The role that the user gave each field, or else the one that its heading names."""
        taken = set(self.given_roles) - {"name"}
        by_context = headings.bare_name_parts(self.headings) | headings.renamed_questions(self.headings)
        by_context |= dict.fromkeys(self.timestamps, "extra")

        def named(at: int) -> str | None:
            role = None if self.asked[at] else headings.role(self.headings[at])
            role = role or by_context.get(at)
            if role == "value" and not self.numeric[at]:  # "Ranking" may head a list of names
                return None
            return "extra" if role and role in taken else role

        return [given or named(at) for at, given in enumerate(self.given_roles)]

    @cached_property
    def timestamps(self) -> list[int]:
        """A form's first columns, whatever their headings. Elsewhere, times may be the names of places."""
        if self.part != "left" or self.transposed or self.width < 3 or self.keys(0) & self.keys(1):
            return []
        cells = [self.sample(at) for at in range(2 if self.has_header else 1)]
        return list(takewhile(lambda at: cells[at] and all(map(is_timestamp, cells[at])), range(len(cells))))

    @cached_property
    def lists_the_places(self) -> bool:
        """Whether the first row names every option in the rows below it, and none of their owners."""
        if self.transposed or not self.has_header or self.width < 3 or self.said & {"columns", "no-header"}:
            return False
        first = {key_of(cell) for cell in self.first_record if cell}
        if first & self.keys(0) or any(self.numeric[:2]):
            return False
        listed = frozenset[str]().union(*map(self.keys, range(1, self.width)))
        return listed <= first and key_of(self.first_record[0]) in listed

    def having(self, *roles: str | None) -> list[int]:
        return [at for at, role in enumerate(self.roles) if role in roles]

    # Messages

    def ask(self, text: str, *remedies: Remedy, record: int | None = None, at: int | None = None) -> None:
        """Records an open question, so that the rest of the table can still be read and shown."""
        self.context.notes.report(self.error(text, record, at), *remedies)

    def remark(self, text: str) -> None:
        self.context.notes.remarks.append(f"{self.sheet.label}: {text}")

    def title(self, at: int) -> str:
        if self.headings[at]:
            return repr(self.headings[at][:60])
        return self.letter(at) if self.transposed else f"column {self.letter(at)}"

    def saying(self, *words: str) -> Edits:
        """The option that reads this table with these words."""
        return self.context.request.also_saying(self.side, *words)

    def offering(self, roles: Sequence[str], *fields: int) -> list[Remedy]:
        """An answer for each role that the fields could have."""
        return [Remedy(_WHEN[role], self.giving(role, *fields)) for role in roles]

    def giving(self, role: str, *fields: int) -> Edits:
        """The option that gives fields a role: by the heading if that is plain and unique, or by letters."""
        keys = []
        for _, numbered in groupby(enumerate(sorted(set(fields))), lambda pair: pair[1] - pair[0]):
            run = [at for _, at in numbered]
            heading = self.headings[run[0]]
            is_unique = self.context.heading_counts[folded(heading)] == 1 and not self.roles_by_letter
            if self.transposed:
                keys += [f"{self.part}:{self.letter(at)}" for at in run]
            elif len(run) > 1:
                keys.append(f"{self.part}:{self.letter(run[0])}-{self.letter(run[-1])}")
            elif is_unique and _PLAIN_HEADING.fullmatch(heading):
                keys.append(heading)
            else:
                keys.append(f"{self.part}:{self.letter(run[0])}")
        return {"columns": dict.fromkeys(keys, role)}


class NumberedView(View):
    """A table with no names. Its first field stands in for them, and counts the records."""

    def record(self, index: int) -> list[str]:
        count = index - self.has_header
        name = str(self.opening["numbered_from"] + count) if count >= 0 else "(row)"
        return [name, *super().record(index)[1:]]

    @cached_property
    def columns(self) -> list[Sequence[str]]:
        return [[str(self.opening["numbered_from"] + at) for at in range(len(self))], *super().columns[1:]]

    @cached_property
    def headings(self) -> list[str]:
        """Bare ranks or scores get their columns numbered too."""
        is_bare = not self.has_header and self.said & {"ranks", "scores"}
        return ["(row)", *map(str, range(1, self.width))] if is_bare else super().headings

    @cached_property
    def given_roles(self) -> list[str | None]:
        return ["name", *super().given_roles[1:]]
