"""A plan as it was written, and where in it each error and warning belongs."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from satmatch.errors import InputError, KeyFault, ManyErrors, warn
from satmatch.plans.lines import Keys, keys_with_lines


@dataclass(frozen=True, eq=False)
class Source:
    data: Mapping[str, Any]  # with any overrides
    text: str
    file: str | None
    folder: Path  # which its paths are relative to
    frames: Mapping[str, Any]  # by section: a DataFrame that stands in for the file

    def located(self, raised: InputError) -> InputError:
        """The plan's own faults in the order of their lines, and then those of its tables."""
        errors = raised.errors if isinstance(raised, ManyErrors) else (raised,)
        own = [(self._line(getattr(error, "keys", ())), error) for error in errors if not error.file]
        placed = [self._at(line, error) for line, error in sorted(own, key=lambda each: each[0])]
        distinct = list({str(error): error for error in (*placed, *(e for e in errors if e.file))}.values())
        return distinct[0] if len(distinct) == 1 else ManyErrors(distinct)

    def warn(self, doubt: str, *keys: str | int) -> None:
        warn(str(self._at(self._line(keys), KeyFault(doubt, keys))))

    def _at(self, line: int, error: InputError) -> InputError:
        error.file, error.place = self.file or "the plan", f"line {line}" if line else error.place
        return error

    def _line(self, keys: Keys) -> int:
        """Of the key, or else of the nearest that holds it. 0 if there is none."""
        holders = (keys[:length] for length in range(len(keys), 0, -1))
        return next((self._lines[holder] for holder in holders if holder in self._lines), 0)

    @cached_property
    def _lines(self) -> dict[Keys, int]:
        lines: dict[Keys, int] = {}
        for keys, line in keys_with_lines(self.text):
            for length in range(1, len(keys) + 1):
                lines.setdefault(keys[:length], line)
        return lines
