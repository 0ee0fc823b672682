"""`lists`, the textbooks' layout: `n` or `n m`, then a list a line for each side, with no ids.

The count may be left out if the lists are complete and the sides are equal.
"""

import numpy as np

from satmatch.arrays import Ints
from satmatch.formats.text.rows import Misfit, Rows, assembled, header, lists_in, sections
from satmatch.formats.text.tokens import Tokens
from satmatch.model.instance import Instance


def parse_lists(tokens: Tokens) -> Instance:
    left_lines, right_lines = _sides(tokens)
    first_left, first_right = _first_ids(tokens, left_lines, right_lines)
    left = Rows(tokens, left_lines, 0, "left agents", first_id=first_left).shaped("list", 0)
    right = Rows(tokens, right_lines, 0, "right agents", first_id=first_right).shaped("list", 0)
    lists = lists_in((left, right, len(left_lines)), (right, left, 0))
    return assembled([left_lines, right_lines], left.names, right.names, lists)


def has_complete_lists(tokens: Tokens) -> bool:
    """Whether every row is only numbers, and exactly as many as the other side has agents."""
    try:
        left, right = _sides(tokens)
    except Misfit:
        return False
    rows = np.concatenate([left, right])
    return bool(
        len(rows)
        and not tokens.colons[rows].any()
        and (tokens.lengths[left] == len(right)).all()
        and (tokens.lengths[right] == len(left)).all()
        and all((_codes(tokens, side) >= 0).all() for side in (left, right))
    )


def _sides(tokens: Tokens) -> list[Ints]:
    if blocks := _square_blocks(tokens):
        return blocks
    counts, lines = header(tokens, [1, 2], "n' or 'n m")
    sizes = [counts[0], counts[-1]]
    return sections(tokens, _without_labels(tokens, lines, *sizes), sizes)


def _without_labels(tokens: Tokens, lines: Ints, left: int, right: int) -> Ints:
    """Without a line of words above each side, or the count again above the second."""
    spare = len(lines) - 1 - left - right
    if spare == 2 and all(tokens.line(lines[at])[0] < 0 for at in (1, left + 2)):
        return np.delete(lines, [1, left + 2])
    if spare == 1 and left > 1 and tokens.line(lines[left + 1]).tolist() == [right]:
        return np.delete(lines, left + 1) if (tokens.lengths[lines] == 1).sum() <= 2 else lines
    return lines


def _square_blocks(tokens: Tokens) -> list[Ints]:
    """The two sides of a file with no counts: twice n rows, each an order of the same n numbers."""
    lines = np.flatnonzero(tokens.lengths)
    halves = [0, len(lines) // 2]
    if len(lines) and (tokens.codes[tokens.offsets[lines[halves]]] < 0).all():  # a heading above each
        lines = np.delete(lines, halves)
    size = len(lines) // 2
    if size < 3 or len(lines) % 2 or (tokens.lengths[lines] != size).any():  # two numbers could be counts
        return []
    blocks = [lines[:size], lines[size:]]
    rows = np.sort(np.array([_codes(tokens, block) for block in blocks]).reshape(2, size, size), axis=2)
    are_orders = (rows == rows[:, :1]).all() and (np.diff(rows[:, 0]) == 1).all() and rows.min() >= 0
    return blocks if are_orders else []


def _codes(tokens: Tokens, lines: Ints) -> Ints:
    return tokens.codes[tokens.offsets[lines[0]] : tokens.offsets[lines[-1] + 1]] if len(lines) else lines


def _first_ids(tokens: Tokens, left: Ints, right: Ints) -> tuple[int, int]:
    """Each side's first number: both count from 1 or from 0, or one side carries on from the other."""
    numberings = [(1, 1), (0, 0)]
    numberings += [(first, first + len(left)) for first in (1, 0)]
    numberings += [(first + len(right), first) for first in (1, 0)]
    lefts_named, rights_named = _codes(tokens, right), _codes(tokens, left)

    def strays(named: Ints, first: int, count: int) -> int:
        return int(np.count_nonzero((named < first) | (named >= first + count)))

    return min(
        numberings,
        key=lambda firsts: (
            strays(lefts_named, firsts[0], len(left)) + strays(rights_named, firsts[1], len(right))
        ),
    )
