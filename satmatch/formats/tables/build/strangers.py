"""Names that no table has a row for."""

import difflib
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from satmatch.formats.names import Roster, folded
from satmatch.formats.tables.build.table import Table
from satmatch.formats.tables.questions import Remedy

_FEW = 3  # distinct names
_MAX_LISTED = 20
_MISSPELT = 0.75  # difflib's ratio


class Stranger(NamedTuple):
    name: str
    record: int  # -1 for the header
    at: int | None


def skip_or_report(table: Table, strangers: Sequence[Stranger], known: Roster, loses_little: bool) -> None:
    """Skips them if the plan says so. That is suggested only where the errors name all that would go."""
    counts = Counter(each.name for each in strangers)
    if table.keys.get("ignore_unknown"):
        table.note_ignored(len(strangers), "unknown name", "unknown names", list(counts))
        return
    firsts = list({each.name: each for each in reversed(strangers)}.values())
    firsts = sorted(firsts, key=lambda each: each.record)[:_MAX_LISTED]
    may_skip = loses_little and len(counts) <= _FEW and not any(_is_misspelt(name, known) for name in counts)
    for each in firsts:
        cause, remedies = known.unknown(each.name), []
        if counts[each.name] > 1:
            cause += f", and is in {counts[each.name]:,} cells"
        if each is firsts[-1] and len(counts) > len(firsts):
            cause += f"; nor are {len(counts) - len(firsts):,} more names"
        if each is firsts[-1] and table.notes.advice:
            cause += f"; correct the name, or add it to the {known.label}{'. Otherwise' * may_skip}"
            listed = " and ".join(repr(name[:40]) for name in list(counts)[:_FEW])
            remedies = [Remedy(f"if {listed} should be left out", {"ignore_unknown": True})] * may_skip
        table.fail(cause, *remedies, record=each.record, at=each.at)


def _is_misspelt(name: str, known: Roster) -> bool:
    """Names that differ only in a number, as Room 7 and Room 8 do, are different names."""
    near = difflib.get_close_matches(folded(name)[:200], known.keys, cutoff=_MISSPELT)
    return any(_letters(each) != _letters(folded(name)) for each in near)


def _letters(name: str) -> str:
    return "".join(character for character in name if not character.isdigit())
