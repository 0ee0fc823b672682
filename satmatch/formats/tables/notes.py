"""What proposing and building note as they go: remarks, what they ignored, questions and faults."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from satmatch.errors import InputError, counted, warn
from satmatch.formats.tables.questions import Question, Remedy

_MAX_EXAMPLES = 8
_MAX_ERRORS = 50


@dataclass
class Notes:
    advice: Literal["flags", "keys", None] = "flags"  # how answers are worded; none apply to a table of costs
    remarks: list[str] = field(default_factory=list)  # lines of the statement
    ignored: list[str] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)  # a `Question` has answers; a fault has none

    def ignore(
        self,
        file: str,
        count: int,
        one: str,
        many: str,
        examples: Iterable[str] = (),
        most: int = _MAX_EXAMPLES,
    ) -> None:
        if not count:
            return
        texts = list(dict.fromkeys(examples))
        shown = [repr(text if len(text) <= 40 else f"{text[:40]}...") for text in texts[:most]]
        if len(texts) > most:
            shown.append("and more: `satmatch inspect` lists all" if one == "column" else "...")
        listed = f" ({', '.join(shown)})" if shown else ""
        self.ignored.append(f"{counted(count, one, many)}{listed} in {file}")

    def warn_of_ignored(self) -> None:
        if self.ignored:
            warn(f"ignored {'; '.join(dict.fromkeys(self.ignored))}")

    def report(self, error: InputError, *remedies: Remedy) -> None:
        """Keeps an error and lets the reading go on, so that one run finds all."""
        if remedies and self.advice:
            error = Question(error.cause, error.file, error.place, remedies, in_plan=self.advice == "keys")
        if len(self.errors) < _MAX_ERRORS:
            self.errors.append(error)
        elif len(self.errors) == _MAX_ERRORS:
            self.errors.append(InputError(f"there are more errors than these {_MAX_ERRORS}", error.file))
