"""What closing places add to the order and cutoff encodings. See encodings/lower-quotas.md."""

import numpy as np

from satmatch.arrays import NO_INTS, Ints, offsets_of
from satmatch.cnf.counters import RunningCounts
from satmatch.cnf.formula import TRUE, Formula, Size
from satmatch.cnf.gates import any_of
from satmatch.encoders.markets.excuses import NO_BLOCKING_PAIR, Excuses
from satmatch.encoders.occupancy import Occupancy
from satmatch.model.instance import Instance
from satmatch.theory.presolve.reduction import Reduction


def require_valid(formula: Formula, occupancy: Occupancy, instance: Instance) -> Ints:
    _running(formula, occupancy, instance.lower)
    return NO_INTS


def add_excuses(
    formula: Formula, occupancy: Occupancy, instance: Instance, absent: Ints | None, excuses: Excuses
) -> Ints:
    closed, excuses["no blocking coalition"] = closed_and_excuses(formula, occupancy, instance.lower, absent)
    excuses[NO_BLOCKING_PAIR].append(closed)
    return NO_INTS


def predict(reduction: Reduction) -> Size:
    table, lower = reduction.table, reduction.problem.instance.lower
    places = np.flatnonzero(lower > 1)
    counts = RunningCounts.predict(offsets_of(table.lengths[places]), lower[places], False)
    return counts.plus(counts).plus(Size(len(places), table.pair_count + 3 * len(places)))


def closed_and_excuses(
    formula: Formula, occupancy: Occupancy, lower: Ints, absent: Ints | None
) -> tuple[Ints, list[Ints]]:
    """Whether each pair's place is closed, and the excuses of each place that could close."""
    table = occupancy.table
    places = np.flatnonzero(lower > 1)  # a quota of 1 is met by whoever would block
    entries, runs = table.entries_of(places), _running(formula, occupancy, lower)
    content = occupancy.full_of_as_good(table.mirror[entries])
    if absent is not None:
        content = any_of(
            formula,
            "content or absent",
            content,
            absent[table.partner[entries]],
            absent[table.owner[entries]],
        )
    wanted = _reach_quota(formula, "those who want a place", -content, table.lengths[places], lower[places])
    return -runs[table.partner[table.first]], [runs[places], -wanted]


def _running(formula: Formula, occupancy: Occupancy, lower: Ints) -> Ints:
    """By agent: whether it reaches its lower quota, as it must if it has anyone."""
    table, matched = occupancy.table, occupancy.matched
    places = np.flatnonzero(lower > 1)
    applicants = matched[table.pair[table.entries_of(places)]]
    runs = np.full(table.agent_count, TRUE)
    name = "a place's applicants, up to its lower quota"
    runs[places] = _reach_quota(formula, name, applicants, table.lengths[places], lower[places])
    formula.add("a place with anyone reaches its lower quota", -matched, runs[table.partner[table.first]])
    return runs


def _reach_quota(formula: Formula, name: str, literals: Ints, lengths: Ints, quotas: Ints) -> Ints:
    """For each run of literals, whether its quota of them are true."""
    offsets = offsets_of(lengths)
    counts = RunningCounts(formula, name, literals, offsets, quotas, False)
    return counts.reached(np.arange(len(quotas)), offsets[1:])
