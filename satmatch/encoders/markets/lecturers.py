"""What lecturers add to the order encoding. See encodings/student-project.md."""

import numpy as np

from satmatch.arrays import NO_INTS, Ints, offsets_of, run_starts
from satmatch.cnf.counters import RunningCounts
from satmatch.cnf.formula import Formula, Size
from satmatch.cnf.gates import all_of, any_in
from satmatch.encoders.markets.excuses import NO_BLOCKING_PAIR, Excuses
from satmatch.encoders.occupancy import Occupancy
from satmatch.model.instance import Instance
from satmatch.model.markets import Lecturers
from satmatch.theory.presolve.reduction import Reduction


def require_valid(formula: Formula, occupancy: Occupancy, instance: Instance) -> Ints:
    staff = instance.lecturers
    assert staff is not None
    lecturer = staff.of_pairs(occupancy.table)
    by_lecturer = occupancy.matched[np.argsort(lecturer, kind="stable")]
    offsets = offsets_of(np.bincount(lecturer, minlength=len(staff.names)))
    RunningCounts(formula, "a lecturer's students", by_lecturer, offsets, staff.capacity, True)
    return NO_INTS


def add_excuses(
    formula: Formula, occupancy: Occupancy, instance: Instance, absent: Ints | None, excuses: Excuses
) -> Ints:
    assert instance.lecturers is not None
    excuses[NO_BLOCKING_PAIR].append(_lecturer_refuses(formula, occupancy, instance.lecturers))
    return NO_INTS


def predict(reduction: Reduction) -> Size:
    table, staff, pairs = reduction.table, reduction.problem.instance.lecturers, reduction.table.pair_count
    assert staff is not None
    keys = staff.of_pairs(table) * table.left_count + table.owner[table.first]
    if reduction.problem.stability != "none":  # then students are counted, and not their pairs
        keys = np.unique(keys)
    offsets = offsets_of(np.bincount(keys // max(table.left_count, 1), minlength=len(staff.names)))
    return RunningCounts.predict(offsets, staff.capacity, True).plus(Size(2 * pairs, 5 * pairs))


def _lecturer_refuses(formula: Formula, occupancy: Occupancy, staff: Lecturers) -> Ints:
    """By pair: the lecturer is full with students at least as good, and this student is not one."""
    table, matched = occupancy.table, occupancy.matched
    lecturer, rank, student = staff.of_pairs(table), table.rank[table.second], table.owner[table.first]
    order = np.lexsort((student, rank, lecturer))
    lecturer, rank, student = lecturer[order], rank[order], student[order]
    opens = run_starts(lecturer, student)
    starts = np.flatnonzero(opens)
    supervises = any_in(
        formula, "the lecturer has the student", matched[order], np.append(starts, len(order))
    )
    lecturer, rank = lecturer[starts], rank[starts]
    offsets = offsets_of(np.bincount(lecturer, minlength=len(staff.names)))
    counts = RunningCounts(formula, "a lecturer's students", supervises, offsets, staff.capacity, True)
    opens_group = run_starts(lecturer, rank)
    group_end = np.append(np.flatnonzero(opens_group)[1:], len(rank))[np.cumsum(opens_group) - 1]
    refuses = all_of(formula, "the lecturer refuses", counts.reached(lecturer, group_end), -supervises)
    by_pair = np.empty_like(matched)
    by_pair[order] = refuses[np.cumsum(opens) - 1]
    return by_pair
