"""Student-project allocation, in which a project's lecturer has a capacity and a say too."""

from collections.abc import Iterator

import numpy as np

from satmatch.arrays import Bools, Ints
from satmatch.model.checker.standing import Blocker, Standing
from satmatch.model.instance import Instance


def lecturer_loads(instance: Instance, pairs: Ints) -> Ints:
    staff, table = instance.lecturers, instance.table
    assert staff is not None
    return np.bincount(staff.of_project[table.partner[pairs] - table.left_count], minlength=len(staff.names))


def faults(instance: Instance, standing: Standing) -> Iterator[str]:
    staff, students = instance.lecturers, lecturer_loads(instance, standing.pairs)
    assert staff is not None
    for i in np.flatnonzero(students > staff.capacity):
        yield f"{staff.names[i]} has {students[i]} students but a capacity of {staff.capacity[i]}"


def blockers(instance: Instance, standing: Standing, stability: str) -> list[Blocker]:
    """Only weak stability is defined."""
    return list(instance.name_pairs(_blocking_pairs(instance, standing)))


def _blocking_pairs(instance: Instance, standing: Standing) -> Ints:
    staff, table, matched = instance.lecturers, instance.table, standing.pairs
    assert staff is not None

    def lecturer(pairs: Ints) -> Ints:
        return staff.of_project[table.partner[pairs] - table.left_count]

    worst_rank = np.zeros(len(staff.names), np.int64)
    np.maximum.at(worst_rank, lecturer(matched), table.rank[table.second[matched]])
    supervisor = np.full(table.left_count, -1)
    supervisor[table.owner[matched]] = lecturer(matched)
    wanted = standing.coveted()
    wanted = wanted[standing.wish(wanted) == 2]
    asked = lecturer(wanted)
    lecturer_agrees: Bools = (
        (lecturer_loads(instance, matched) < staff.capacity)[asked]
        | (supervisor[table.owner[wanted]] == asked)
        | (table.rank[table.second[wanted]] < worst_rank[asked])
    )
    project_agrees = standing.wish(table.second[wanted]) == 2
    return wanted[np.where(standing.full[table.partner[wanted]], project_agrees, lecturer_agrees)]
