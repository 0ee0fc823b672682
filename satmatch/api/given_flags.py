"""Options as the words of a command line, for a result to record."""

import os
from collections.abc import Iterator, Mapping
from typing import Any

from satmatch.formats.sheets import file_of
from satmatch.options.option import SWITCH, Option
from satmatch.options.table import OPTIONS, PROGRAM


def flag_words(given: Mapping[str, Any]) -> tuple[str, ...]:
    """Files go without their folders. A solver's command is left out, since it is of one machine."""
    named = (name for name in OPTIONS if name in given and name not in PROGRAM)
    return tuple(word for name in named for word in _words(OPTIONS[name], given[name]))


def _words(option: Option, value: Any) -> Iterator[str]:
    if option.kind is SWITCH:
        yield option.opposite if value == bool(option.default) else option.flag
        return
    for each in value if option.kind.repeats and not isinstance(value, str) else [value]:
        yield option.flag
        for word in map(str, each if option.kind.words > 1 else [each]):
            is_path = option.kind.names_files and os.path.exists(file_of(word))
            yield os.path.basename(word) if is_path else word
