"""A sheet without its title and its empty columns, seen by rows or by columns."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import chain, filterfalse, islice
from typing import Self

from satmatch.errors import InputError
from satmatch.formats.numbers import UNCALCULATED, is_blank
from satmatch.formats.sheets import Sheet, column_letters, unguarded
from satmatch.formats.tables.cells.headings import FormHeading, form_headings
from satmatch.formats.tables.cells.trimming import table_rows
from satmatch.formats.tables.cells.values import Legend
from satmatch.model.spelling import folded, name_key, tidy

_SAMPLE = 20


@lru_cache(maxsize=2**14)
def key_of(cell: str) -> str:
    """Equal for two cells that hold one name."""
    return name_key(unguarded(cell))


def _keys_of(cells: set[str]) -> frozenset[str]:
    """`key_of` each cell. A column of tidy ASCII names is folded as one text, for speed."""
    text = "|".join(cells)
    is_plain = text.isascii() and text.isprintable() and text.count("|") == len(cells) - 1
    if is_plain and not any(untidy in f"|{text}|" for untidy in ("  ", "| ", " |", "|'")):
        keys = text.lower().split("|")
        return frozenset(key_of(key) if key[:1].isdigit() else key for key in keys)
    return frozenset(map(key_of, cells))


@dataclass(frozen=True, eq=False)
class Frame:
    """Records with fields. A record is a row of the sheet, or a column if the frame is transposed."""

    sheet: Sheet
    legend: Legend
    records: Sequence[int]  # where they are in the sheet; the header first, if there is one
    fields: Sequence[int]
    transposed: bool = False
    has_header: bool = True
    _keys: dict[int, frozenset[str]] = field(default_factory=dict, init=False)

    @staticmethod
    def of(sheet: Sheet, legend: Legend, headings: Set[str] = frozenset()) -> "Frame":
        """The sheet by rows, with its first row for a header. Any known `headings` help to find that."""
        sheet, records = table_rows(sheet, headings)
        rows = sheet.rows
        fields = [at for at in range(len(rows[0])) if any(rows[row][at].strip() for row in records)]
        return Frame(sheet, legend, records, fields)

    def variant(self, *, transposed: bool = False, has_header: bool) -> Self:
        if (transposed, has_header) == (self.transposed, self.has_header):
            return self
        same_way = transposed == self.transposed
        records, fields = (self.records, self.fields) if same_way else (self.fields, self.records)
        return replace(self, records=records, fields=fields, transposed=transposed, has_header=has_header)

    # The cells

    def __len__(self) -> int:
        return len(self.records) - self.has_header

    @property
    def width(self) -> int:
        return len(self.fields)

    def record(self, index: int) -> list[str]:
        """One record's cells, counting the header."""
        rows, own = self.sheet.rows, self.records[index]
        return [tidy(rows[at][own] if self.transposed else rows[own][at]) for at in self.fields]

    @cached_property
    def first_record(self) -> list[str]:
        return self.record(0)

    @cached_property
    def columns(self) -> list[Sequence[str]]:
        """Each field's cells, without the heading."""
        rows, body = self.sheet.rows, self.records[self.has_header :]
        if self.transposed:
            return [list(map(rows[at].__getitem__, body)) for at in self.fields]
        cells = list(chain.from_iterable(map(rows.__getitem__, body)))
        return [cells[at :: len(rows[0])] for at in self.fields]

    def joined(self, fields: Sequence[int]) -> Sequence[str]:
        """One field's cells, or those of several with spaces between, as for a first and a last name."""
        columns = [self.columns[at] for at in fields]
        return columns[0] if len(columns) == 1 else list(map(" ".join, zip(*columns, strict=True)))

    def keys(self, at: int) -> frozenset[str]:
        """The distinct names in a field, as keys."""
        if at not in self._keys:
            self._keys[at] = _keys_of(set(self.columns[at])) - {""}
        return self._keys[at]

    def sample(self, at: int) -> list[str]:
        """A field's first answers."""
        return list(islice(filterfalse(is_blank, filter(None, self.columns[at])), _SAMPLE))

    @cached_property
    def numeric(self) -> list[bool]:
        """Whether each field holds mostly numbers and words of the scale, or nothing."""

        def is_numeric(cells: list[str]) -> bool:
            answers = [cell for cell in cells if cell != UNCALCULATED and not self.legend.refuses(cell)]
            return 2 * sum(map(self.legend.has_number, answers)) >= len(answers)

        return [is_numeric(self.sample(at)) for at in range(self.width)]

    def has_numbers(self, at: int) -> bool:
        return self.numeric[at] and bool(self.sample(at))

    def uses_scale(self, fields: Sequence[int]) -> bool:
        return any(folded(cell) in self.legend.scale for at in fields[:_SAMPLE] for cell in self.sample(at))

    # The headings

    @cached_property
    def headings(self) -> list[str]:
        return self.first_record if self.has_header else [""] * self.width

    @cached_property
    def asked(self) -> list[FormHeading | None]:
        """For each field of a form's grid, its question and its option."""
        return form_headings(self.headings)

    def label(self, at: int) -> str:
        """The option in a form's heading, or else the heading."""
        return asked.option if (asked := self.asked[at]) else self.headings[at]

    def answering(self, question: str) -> list[int]:
        """The fields of a form's question, which is folded."""
        return [at for at, each in enumerate(self.asked) if each and folded(each.question) == question]

    @cached_property
    def fields_by_heading(self) -> dict[str, list[int]]:
        """The headings are folded."""
        fields: dict[str, list[int]] = {}
        for at, heading in enumerate(self.headings):
            fields.setdefault(folded(heading), []).append(at)
        return fields

    # Messages

    def letter(self, at: int) -> str:
        """How messages and --column name a field: `C`, or `row 3` if the frame is transposed."""
        index = self.fields[at]
        return f"row {self.sheet.numbers[index]}" if self.transposed else column_letters(index)

    def where(self, record: int) -> str:
        at = self.records[record + self.has_header]
        return f"column {column_letters(at)}" if self.transposed else f"row {self.sheet.numbers[at]}"

    def error(self, cause: str, record: int | None = None, at: int | None = None) -> InputError:
        """The header is record -1."""
        one = None if record is None else self.records[record + self.has_header]
        other = None if at is None else self.fields[at]
        return self.sheet.error(cause, *((other, one) if self.transposed else (one, other)))
