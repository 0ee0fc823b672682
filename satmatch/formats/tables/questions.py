"""What the tables leave open, with the options that settle it.

A message's advice is written from the same options that a program would apply, so the two cannot differ.
"""

import json
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from satmatch.errors import InputError

Edits = Mapping[str, Any]  # arguments of `read_tables`


@dataclass(frozen=True)
class Remedy:
    """One answer to a question."""

    when: str  # completes "give --flag ...", as in "if lower is better"
    options: Edits

    @property
    def flags(self) -> str:
        return " ".join(flag for name, value in self.options.items() for flag in _flags(name, value))

    @property
    def keys(self) -> str:
        """The same in a plan, for a flag that is a top-level key too."""
        return " and ".join(
            f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in self.options.items()
        )


class Question(InputError):
    """An error that an option can settle."""

    def __init__(
        self,
        text: str,
        file: str | None = None,
        place: str | None = None,
        remedies: Sequence[Remedy] = (),
        in_plan: bool = False,
    ) -> None:
        advice = ", or ".join(f"{each.keys if in_plan else each.flags} {each.when}" for each in remedies)
        verb = "begin the plan with" if in_plan else "give"
        super().__init__(f"{text}: {verb} {advice}" if advice else text, file, place)
        self.text, self.remedies = text, tuple(remedies)


def with_edits(options: Edits, edits: Edits) -> dict[str, Any]:
    """The arguments of `read_tables`, after an answer. Roles and unacceptable values add up."""
    merged = {**options, **edits}
    if "columns" in edits:
        merged["columns"] = {**(options.get("columns") or {}), **edits["columns"]}
    if "unacceptable" in edits:
        merged["unacceptable"] = [*(options.get("unacceptable") or ()), *edits["unacceptable"]]
    return merged


def _flags(name: str, value: Any) -> Iterator[str]:
    flag = f"--{name.replace('_', '-')}"
    if name == "columns":
        yield from (f"--column {_quoted(f'{key}={role}')}" for key, role in value.items())
    elif name == "unacceptable":
        yield from (f"{flag}{'=' if cell.startswith('-') else ' '}{_argument(cell)}" for cell in value)
    elif value is True:
        yield flag
    elif name == "master" and value != "none":
        yield f"{flag} {_quoted(value)}"
    else:
        yield f"{flag} {_argument(value)}"


def _argument(text: str) -> str:
    return text if re.fullmatch(r"[\w,./-]+", text) else _quoted(text)


def _quoted(text: str) -> str:
    """In double quotes, which every shell knows, unless a shell would act on what is inside."""
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
