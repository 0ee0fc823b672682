"""`named`: no header, and a row `name: list` or `name list` for everyone who is listed.

If the first rows list only later ones, and those only the first, they are two sides; if not, roommates.
"""

import numpy as np

from satmatch.arrays import Ints
from satmatch.formats import limits
from satmatch.formats.text.rows import MAX_TITLE_LINES, Misfit, Rows, assembled, lists_in
from satmatch.formats.text.tokens import Tokens
from satmatch.model.instance import Instance


def parse_named(tokens: Tokens) -> Instance:
    lines = _without_roster(tokens, _without_title(tokens, np.flatnonzero(tokens.lengths)))
    limits.require_within(len(lines), limits.MAX_AGENTS, "agents")
    if sides := _under_headings(tokens, lines):
        left, right = (
            Rows(tokens, own, 1, f"{side} agents").shaped("name: list", 1)
            for own, side in zip(sides, ("left", "right"), strict=True)
        )
        return assembled(
            sides, left.names, right.names, lists_in((left, right, len(sides[0])), (right, left, 0))
        )
    agents = Rows(tokens, lines, 1, "agents")
    codes = tokens.codes[tokens.offsets[lines[0]] :] if len(lines) else lines
    known_entries = np.count_nonzero(np.isin(codes, agents.ids)) - len(lines)
    # With no counts to confirm it, only ids that mostly name each other's rows show this format.
    if len(lines) < 2 or not agents.begin_with_ids() or 2 * known_entries <= len(codes) - len(lines):
        raise Misfit("expected rows of 'name: list', with a row for everyone listed")
    agents.shaped("name: list", 1)
    agents.refuse(tokens.lengths[lines] < 2, "a row has no list; if it is a heading, begin it with #")
    lists = lists_in((agents, agents, 0))
    split = int(lists.owner[np.argmax(lists.partner < lists.owner)])
    if ((lists.owner < split) != (lists.partner < split)).all():
        return assembled([lines], agents.names[:split], agents.names[split:], lists)
    return assembled([lines], agents.names, None, lists)


def _without_roster(tokens: Tokens, lines: Ints) -> Ints:
    """A roster, perhaps under a count, names exactly those who have a row below it."""
    has_count = len(lines) > 1 and tokens.lengths[lines[0]] == 1 and tokens.line(lines[0])[0] >= 0
    rest = lines[1:] if has_count else lines
    rows_below = np.arange(len(rest) - 1, -1, -1)
    for last in np.flatnonzero(np.cumsum(tokens.lengths[rest]) == rows_below).tolist():
        roster = tokens.codes[tokens.offsets[rest[0]] : tokens.offsets[rest[last] + 1]]
        ids = tokens.codes[tokens.offsets[rest[last + 1 :]]]
        if roster.max() < 0 and np.array_equal(np.unique(roster), np.sort(ids)):
            return rest[last + 1 :]
    return lines


def _under_headings(tokens: Tokens, lines: Ints) -> list[Ints]:
    """The two sides, if each is under a heading in any words, and its rows mostly list the other."""
    if len(lines) < 4:
        return []
    counts = tokens.line(lines[0]).tolist() if tokens.line(lines[0]).min() >= 0 else []
    lines = lines[bool(counts) :]
    if tokens.line(lines[0])[0] >= 0:
        return []
    starts, lengths = tokens.offsets[lines] - tokens.offsets[lines[0]], tokens.lengths[lines]
    codes = tokens.codes[tokens.offsets[lines[0]] : tokens.offsets[lines[-1] + 1]]
    ids = codes[starts]
    is_known = np.isin(codes, ids) & (codes != np.repeat(ids, lengths))
    known_entries = np.add.reduceat(is_known, starts, dtype=np.int64)
    is_listed = np.isin(ids, np.delete(codes, starts)[np.repeat(known_entries == lengths - 1, lengths - 1)])
    ends_in_colon = tokens.colons[lines] == lengths
    is_heading = (ids < 0) & ~is_listed & ((2 * known_entries < lengths) | ends_in_colon | (ids[-1] >= 0))
    runs = np.split(lines, np.flatnonzero(np.diff(is_heading)) + 1)
    if len(runs) != 4 or not is_heading[0] or len(runs[2]) > 1:
        return []
    if counts and [counts[0], counts[-1]] != [len(runs[1]), len(runs[3])]:
        return []
    for own, other in ((runs[1], runs[3]), (runs[3], runs[1])):
        entries = tokens.codes[tokens.offsets[own[0]] : tokens.offsets[own[-1] + 1]]
        if 2 * np.isin(entries, tokens.codes[tokens.offsets[other]]).sum() <= len(entries) - len(own):
            return []
    return [runs[1], runs[3]]


def _without_title(tokens: Tokens, lines: Ints) -> Ints:
    """A title is set apart by a blank line, and shares no word with the rows."""
    for count in (np.flatnonzero(np.diff(lines[: MAX_TITLE_LINES + 1]) > 1)[:1] + 1).tolist():
        title, rest = np.split(tokens.codes, [tokens.offsets[lines[count]]])
        if title.min() < 0 and not np.isin(title, rest).any():
            return lines[count:]
    return lines
