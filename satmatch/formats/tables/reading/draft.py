"""A table with a role for each column so far, and the section of a plan that says the same."""

from collections.abc import Iterable, Sequence, Set
from functools import cached_property
from itertools import groupby
from typing import Any

from satmatch.formats.numbers import is_blank
from satmatch.formats.sheets import column_letters
from satmatch.formats.tables.build.statement import description
from satmatch.formats.tables.cells.frames import key_of
from satmatch.formats.tables.cells.names_in_cells import names_in, split_at
from satmatch.formats.tables.reading.layouts import Layout
from satmatch.formats.tables.reading.record import ColumnReading, SheetReading
from satmatch.formats.tables.reading.views import View
from satmatch.model.spelling import folded

_SAMPLE_RECORDS = 5
_MAX_HEADINGS = 20  # that a key lists one by one
_GIVEN = "given by --column"
_IN_QUESTION = "it is left out while its question is open"
_WHY_IGNORED = {
    None: "nothing shows that it is part of the lists",
    "extra": "a time, an address, a comment or the like",
    "ignore": _GIVEN,
}
_KEY_OF_ROLE = {
    "capacity": "seats",
    "lower-quota": "minimum",
    **{role: role for role in ("lecturer", "couple", "master", "veto", "assigned")},
}


class Draft:
    """Every column starts as ignored, and each step of the reading gives some of them a role."""

    def __init__(self, layout: Layout, known: frozenset[str] | None = None) -> None:
        self.layout, self.view = layout, layout.view
        self.known = known  # the names that the lists may hold; None if the lists alone say what they are
        self.roles: dict[int, tuple[str, str]] = {}  # by field, in order: the role, and the evidence for it
        self.options: dict[int, str] = {}  # the name that each of a grid's fields is for
        self.cells = "choices"  # the plan's key for the lists
        self.keys: dict[str, Any] = {}  # those that name no column
        self.evidence: list[str] = []
        self.lacks_seats = False  # whether it was searched for capacities in vain
        is_headed = all(self.view.roles[at] for at in layout.name)
        self.assign(
            "name", layout.name, "its heading says so" if is_headed else "it is the first that can hold names"
        )

    def assign(self, role: str, fields: Iterable[int], evidence: str) -> None:
        self.__dict__.pop("option_keys", None)  # which depends on the roles
        for at in fields:
            self.roles[at] = role, _GIVEN if self.view.given_roles[at] == role else evidence

    def set_aside(self, fields: Iterable[int]) -> None:
        """Leaves out fields that a question is about, until it is answered. No other is asked about them."""
        self.assign("ignore", fields, _IN_QUESTION)

    def fields(self, *roles: str) -> list[int]:
        return [at for at, (role, _) in self.roles.items() if role in roles]

    def unused(self, *named_roles: str | None) -> list[int]:
        """The fields with no role so far, whose headings, or the user, name one of these."""
        taken = {at for at, (role, why) in self.roles.items() if role != "ignore" or why == _IN_QUESTION}
        return [at for at in self.view.having(*named_roles) if at not in taken]

    @property
    def shape(self) -> str:
        return self.layout.kind if self.fields("choice", "option") else "names"

    @cached_property
    def option_keys(self) -> Set[str]:
        """The names that the lists may hold, or else those that they do hold."""
        if self.known is not None:
            return self.known
        cells = set().union(*(self.view.columns[at] for at in self.fields("choice")))
        names = [name for cell in cells for name in self.names_in(cell) if not self.view.legend.refuses(name)]
        return set(map(key_of, [*names, *self.options.values()]))

    def names_in(self, cell: str) -> list[str]:
        """The names in one cell of the lists."""
        known, separator = self.known, next(iter(self.keys.get("separators", {}).values()), ";")
        if known is not None and key_of(cell) in known:
            return [cell]
        parts = (
            split_at(cell, separator) if known is None else names_in(cell, lambda part: key_of(part) in known)
        )
        return [part.strip() for part in parts if not is_blank(part)]

    def fields_by_key(self) -> dict[str, list[int]]:
        keys = {"name": [] if self.view.is_numbered else self.fields("name")}
        if self.shape == "long":
            keys |= {"option": self.fields("choice"), self.cells: self.fields("value")}
        else:
            keys[self.cells] = self.fields("choice", "option")
        for role, key in _KEY_OF_ROLE.items():
            keys["takes" if key == "seats" and self.view.part.startswith("left") else key] = self.fields(role)
        return {key: fields for key, fields in keys.items() if fields}

    def section(self) -> dict[str, Any]:
        view, source = self.view, self.view.source
        keys = {"file": source.file, "sheet": source.title, "header": view.has_header, **view.opening}
        if view.transposed:
            whole = View.opened(source, view.part, view.context, **view.opening)
            used = [whole.fields.index(column) for column in view.records]
            keys["transposed"] = True
            keys["skip"] = references(whole, sorted(set(range(whole.width)) - set(used))) or None
            if view.has_header and used[0] > 0:
                (keys["header"],) = references(whole, used[:1])
        for key, fields in self.fields_by_key().items():
            named = references(view, fields, is_list=key == self.cells and self.shape != "long")
            keys[key] = named if len(named) > 1 or key == "choices" else named[0]
        keys = {
            key: value
            for key, value in keys.items()
            if value is not None and (key, value) != ("header", True)
        }
        return keys | self.keys

    def reading(self) -> SheetReading:
        view, shape, sheet = self.view, self.shape, self.view.sheet
        last = min(len(view.records), view.has_header + _SAMPLE_RECORDS)
        samples = [view.record(index) for index in range(view.has_header, last)]
        orders = {
            at: order for role, _ in set(self.roles.values()) for order, at in enumerate(self.fields(role), 1)
        }
        columns = []
        for at, named in enumerate(view.roles):
            why = _WHY_IGNORED.get(named) or f"headed as a {named} column, but not needed as one"
            role, evidence = self.roles.get(at, ("ignore", why))
            shown = (
                view.letter(at),
                f"{view.part}:{view.letter(at)}",
                view.headings[at],
                [row[at] for row in samples],
            )
            order = 0 if role == "ignore" else orders[at]
            columns.append(ColumnReading(*shown, role, evidence, order, self.options.get(at)))
        found = SheetReading(
            view.part, sheet.file, sheet.title, view.transposed, view.has_header, len(view), columns
        )
        found.shape, found.master_cells, found.evidence = shape, self.keys.get("master_as"), self.evidence
        found.unacceptable = self.keys.get("unacceptable", [])
        found.separator = next(iter(self.keys.get("separators", {}).values()), ";")
        if shape != "names":
            request, keys = view.context.request, self.section()
            keys["unacceptable"] = [*found.unacceptable, *request.unacceptable_cells]
            has_scale = view.uses_scale(self.fields("option", "value"))
            found.description = description({**keys, "scale": request.scale_words}, has_scale)
            found.cells = self.cells if self.cells in ("ranks", "scores") else "choices"
        return found

    def note_ignored(self) -> None:
        """Records the columns that this reading leaves out, unless the user asked for that."""
        view, notes, label = self.view, self.view.context.notes, self.view.sheet.label
        if view.transposed:
            first = view.sheet.rows[view.fields[0]]
            texts = [first[at].strip() for at in sorted(set(range(len(first))).difference(view.records))]
            texts = [text for text in texts if text and folded(text) not in view.roles_by_heading]
            notes.ignore(label, len(texts), "column", "columns", texts)
        used = {at for at, (role, _) in self.roles.items() if role != "ignore"}
        unused = [at for at in range(view.width) if at not in used and view.given_roles[at] != "ignore"]
        names = [view.headings[at] or view.sample(at)[0] for at in unused if view.sample(at)]
        noun = "row" if view.transposed else "column"
        notes.ignore(label, len(names), noun, f"{noun}s", names)


def references(view: View, fields: Sequence[int], is_list: bool = False) -> list[str]:
    """How a plan names fields: by a form's question, by headings, or else by position.

    A list that runs to the table's edge with no headings is left open, so that it can grow.
    """
    has_headings = view.has_header and not view.transposed and not view.lists_the_places
    question = view.asked[fields[0]] if fields and has_headings and is_list else None
    if question and question.question and folded(question.question) not in view.fields_by_heading:
        own = [
            at
            for at, each in enumerate(view.asked)
            if each and folded(each.question) == folded(question.question)
        ]
        if own == list(fields):
            return [question.question]

    def is_headed(at: int) -> bool:
        heading = folded(view.headings[at])
        is_unique = (
            has_headings and heading not in ("", "unlimited") and len(view.fields_by_heading[heading]) == 1
        )
        return bool(is_unique) and len(fields) <= _MAX_HEADINGS

    named = []
    for (_, headed), numbered in groupby(
        enumerate(fields), lambda pair: (pair[1] - pair[0], is_headed(pair[1]))
    ):
        run = [at for _, at in numbered]
        if headed:
            named += [view.headings[at] for at in run]
            continue
        first, last = (
            str(at + 1 - view.is_numbered) if view.transposed else column_letters(view.fields[at])
            for at in (run[0], run[-1])
        )
        is_open = is_list and run[-1] == view.width - 1 and not (has_headings and view.headings[-1])
        noun = "row" if view.transposed else "column"
        named.append(
            f"{noun}s {first}-{'' if is_open else last}" if is_open or run[1:] else f"{noun} {first}"
        )
    return named
