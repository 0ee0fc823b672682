"""A `Reading`: what every sheet and column was taken for, and why. It is plain data."""

from dataclasses import dataclass, field
from typing import Any

from satmatch.errors import InputError
from satmatch.formats.tables.questions import Question

VERSION = 1  # of `Reading.to_dict`


@dataclass
class Reading:
    """The last three fields are filled in only if an instance could be built."""

    format: str = "tables"
    sheets: list[dict[str, Any]] = field(default_factory=list)  # as `Draft.reading` gives them
    roommates: bool = False
    questions: list[InputError] = field(default_factory=list)  # a `Question` has answers; a fault has none
    ignored: list[str] = field(default_factory=list)
    statement: list[str] = field(default_factory=list)
    first_lists: dict[str, list[dict[str, Any]]] | None = None  # by side
    totals: dict[str, int] | None = None

    def to_dict(self) -> dict[str, Any]:
        """In JSON's types."""
        return {
            "version": VERSION,
            "format": self.format,
            "ready": not self.questions,
            "roommates": self.roommates,
            "sheets": self.sheets,
            "questions": [_question_data(question) for question in self.questions],
            "ignored": list(dict.fromkeys(self.ignored)),
            "statement": self.statement,
            "first_lists": self.first_lists,
            "totals": self.totals,
        }


def _question_data(error: InputError) -> dict[str, Any]:
    text, remedies = (error.text, error.remedies) if isinstance(error, Question) else (error.cause, ())
    answers = [{"when": each.when, "flags": each.flags, "options": dict(each.options)} for each in remedies]
    return {"file": error.file, "place": error.place, "text": text, "answers": answers}
