"""A table with a role for each column so far, and the section of a plan that says the same."""

from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cached_property
from itertools import groupby
from typing import Any

from satmatch.formats.numbers import is_blank
from satmatch.formats.sheets import column_letters
from satmatch.formats.tables.build.statement import description
from satmatch.formats.tables.cells.frames import key_of
from satmatch.formats.tables.cells.names_in_cells import names_in, split_at
from satmatch.formats.tables.reading.layouts import Layout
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
        self.separator = ";"  # between several names in one cell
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
        if (known := self.known) is None:
            parts = split_at(cell, self.separator)
        else:
            parts = [cell] if key_of(cell) in known else names_in(cell, lambda part: key_of(part) in known)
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
        keys: dict[str, Any] = {"file": source.file, "sheet": source.title}
        keys |= {"header": None if view.has_header else False, **view.opening}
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
        return {key: value for key, value in keys.items() if value is not None} | self.keys

    def reading(self) -> dict[str, Any]:
        """One of the `sheets` that `inspect --json` gives."""
        view, request, has_lists = self.view, self.view.context.request, self.shape != "names"
        codes, has_scale = self.keys.get("unacceptable", []), view.uses_scale(self.fields("option", "value"))
        legend = {"scale": request.scale_words, "unacceptable": [*codes, *request.unacceptable_cells]}
        return {
            "part": view.part,
            "file": view.sheet.file,
            "title": view.sheet.title,
            "transposed": view.transposed,
            "has_header": view.has_header,
            "records": len(view),
            "columns": list(self._column_readings()),
            "shape": self.shape,
            "cells": (self.cells if self.cells in ("ranks", "scores") else "choices") if has_lists else None,
            "master_cells": self.keys.get("master_as"),
            "separator": self.separator,
            "unacceptable": codes,
            "description": description(self.section() | legend, has_scale) if has_lists else "",
            "evidence": self.evidence,
        }

    def _column_readings(self) -> Iterator[dict[str, Any]]:
        view, roles = self.view, {role for role, _ in self.roles.values()} - {"ignore"}
        orders = {at: order for role in roles for order, at in enumerate(self.fields(role), 1)}
        samples = [view.record(view.has_header + index) for index in range(min(len(view), _SAMPLE_RECORDS))]
        for at, named in enumerate(view.roles):
            why = _WHY_IGNORED.get(named) or f"headed as a {named} column, but not needed as one"
            role, evidence = self.roles.get(at, ("ignore", why))
            yield {
                "letter": view.letter(at),
                "key": f"{view.part}:{view.letter(at)}",
                "heading": view.headings[at],
                "sample": [row[at] for row in samples],
                "role": role,
                "evidence": evidence,
                "order": orders.get(at, 0),
                "option": self.options.get(at),
            }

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
    if fields and has_headings and is_list and (asked := view.asked[fields[0]]):
        question = folded(asked.question)
        if question and question not in view.fields_by_heading and view.answering(question) == list(fields):
            return [asked.question]

    def is_headed(at: int) -> bool:
        heading = folded(view.headings[at])
        is_usable = has_headings and heading not in ("", "unlimited") and len(fields) <= _MAX_HEADINGS
        return is_usable and len(view.fields_by_heading[heading]) == 1

    named = []
    runs = groupby(enumerate(fields), lambda pair: (pair[1] - pair[0], is_headed(pair[1])))
    for (_, headed), numbered in runs:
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
