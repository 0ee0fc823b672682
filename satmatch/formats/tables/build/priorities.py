"""What orders applicants whom a place has not ordered itself: a master list, then a lottery."""

import hashlib
from typing import NamedTuple

import numpy as np

from satmatch.arrays import Ints
from satmatch.formats.names import folded
from satmatch.formats.tables.build.entries import checked_numbers
from satmatch.formats.tables.build.owners import Owners
from satmatch.formats.tables.build.sides import Side
from satmatch.formats.tables.cells.values import Floats, Legend


class TieBreak(NamedTuple):
    keys: Floats | Ints  # one for each person, lowest first
    text: str  # for the statement


def tie_breaks(people: Side, seed: int) -> list[TieBreak]:
    steps = []
    masters = [
        each for each in people.tables if "master" in (each.owners.table.section, *each.owners.table.keys)
    ]
    for table in masters[-1:]:
        keys, source = _master_list(table.owners)
        keys = np.append(keys, np.inf)[table.owner]
        missing = int(np.isinf(keys).sum())
        last = f"; {missing:,} not on it come last" if missing else ""
        steps.append(TieBreak(keys, f"the master list ({source}{last})"))
    if people.keys.get("lottery"):
        steps.append(TieBreak(_lottery_numbers(people.roster.names, seed), f"a lottery with seed {seed}"))
    return steps


def _lottery_numbers(names: list[str], seed: int) -> Ints:
    """A draw that depends on the seed and the names alone, and not on the order of the rows."""
    tickets = [hashlib.sha256(f"{seed}:{folded(name)}".encode(errors="replace")).digest() for name in names]
    return np.argsort(sorted(range(len(names)), key=tickets.__getitem__))


def _master_list(ranked: Owners) -> TieBreak:
    """From the table's master column, or else from the order of its rows."""
    frame, at = ranked.table.frame, ranked.table.field("master")
    if at is None:
        return TieBreak(np.arange(len(ranked.roster), dtype=np.float64), f"{frame.sheet.label}, best first")
    are_ranks, heading = ranked.table.keys.get("master_as") == "ranks", frame.headings[at]
    ranked.cells(at)  # a long table must agree with itself
    numbers = checked_numbers(ranked.table, [at], ranked.of_record >= 0, Legend())[:, 0]
    keys, given = np.full(len(ranked.roster), np.inf), ~np.isnan(numbers)
    keys[ranked.of_record[given]] = numbers[given] if are_ranks else -numbers[given]
    source = f"{heading!r} in {frame.sheet.label}" if heading else frame.sheet.label
    return TieBreak(keys, f"{source}, {'lower' if are_ranks else 'higher'} is better")
