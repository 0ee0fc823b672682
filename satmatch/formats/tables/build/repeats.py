"""Someone who answered twice in a long table."""

import numpy as np

from satmatch.arrays import Bools, Ints
from satmatch.formats.names import Roster
from satmatch.formats.tables.build.owners import KEEP_LAST, Owners
from satmatch.formats.tables.cells.values import Entries, Floats


def last_of_each_pair(owners: Owners, options: Roster, entries: Entries, record: Ints) -> Entries:
    """One entry for each owner and option. `record` is where each entry is in the table."""
    table, frame, count = owners.table, owners.table.frame, len(entries)
    keep_last = table.keys.get("keep_last")
    has_numbers = bool(owners.table.fields("ranks", "scores"))
    if has_numbers or keep_last:
        kept = _in_last_answer(owners, entries.option, entries.value, record)
        entries, record = entries.only(kept), record[kept]
        table.note_ignored(count - len(entries), "row of an earlier answer", "rows of earlier answers")
    order = np.lexsort((record, entries.option, entries.owner))
    entries, record = entries.only(order), record[order]
    if not has_numbers:
        return entries
    again = (np.diff(entries.owner) == 0) & (np.diff(entries.option) == 0)
    changed = np.flatnonzero(again & (entries.value[1:] != entries.value[:-1]))
    for at in [] if keep_last else changed.tolist():
        who, what = owners.roster.names[entries.owner[at]], options.names[entries.option[at]]
        cause = f"{who!r} rates {what!r} in both {frame.where(record[at])} and {frame.where(record[at + 1])}"
        table.fail(cause, KEEP_LAST, record=record[at + 1])
    table.note_ignored(int(again.sum()), "earlier answer", "earlier answers")
    return entries.only(np.append(~again, True)[: len(entries)])


def _in_last_answer(owners: Owners, option: Ints, value: Floats, record: Ints) -> Bools:
    """Which entries are in their owner's last answer. Without `keep_last`, a changed answer is an error."""
    table, frame, owner = owners.table, owners.table.frame, owners.of_record[record]
    kept = np.ones(len(record), np.bool_)
    by_pair = np.lexsort((option, owner))
    again = (np.diff(owner[by_pair]) == 0) & (np.diff(option[by_pair]) == 0)
    if not again.any():
        return kept
    order = np.lexsort((record, owner))
    who = np.unique(owner[by_pair[1:][again]])
    for first, stop in np.searchsorted(owner[order], np.column_stack([who, who + 1])).tolist():
        own = order[first:stop]
        answers = list(zip(option[own].tolist(), value[own].tolist(), strict=True))
        start = _last_start(answers, record[own].tolist())
        if not table.keys.get("keep_last") and not set(answers[:start]) <= set(answers[start:]):
            both = f"{frame.where(record[own[0]])} and again from {frame.where(record[own[start]])}"
            cause = f"{owners.roster.names[owner[own[0]]]!r} answers from {both}"
            table.fail(cause, KEEP_LAST, record=record[own[start]])
        kept[own[:start]] = False
    return kept


def _last_start(answers: list[tuple[int, float]], records: list[int]) -> int:
    """An answer that repeats an option begins where its block of rows does, or where ranks restart."""
    start = block = restart = 0
    seen: dict[int, int] = {}
    for at, (option, value) in enumerate(answers):
        if at and records[at] > records[at - 1] + 1:
            block = at
        if at and value == answers[start][1] == 1 and answers[at - 1][1] > 1:
            restart = at
        if (earlier := seen.get(option, -1)) >= start:
            is_alone = block == at and records[at + 1 : at + 2] != [records[at] + 1]
            if block > earlier and not is_alone:  # a lone row corrects one entry
                start = block
            elif restart > earlier:
                start = restart
        seen[option] = at
    return start
