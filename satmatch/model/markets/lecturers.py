"""What student-project allocation adds to a two-sided table: the lecturers who offer the projects."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from satmatch.arrays import Ints, locate, offsets_of
from satmatch.model.naming import Name, nested_lists
from satmatch.model.table import Lists, Table


@dataclass(frozen=True, eq=False)
class Lecturers:
    """Who offers each project (by its index on the right side), and whom and how many each takes."""

    names: tuple[object, ...]
    of_project: Ints
    capacity: Ints
    lists: Lists

    def of_pairs(self, table: Table) -> Ints:
        """The lecturer who offers each pair's project."""
        return self.of_project[table.partner[table.first] - table.left_count]

    def project_lists(self, students: Lists) -> Lists:
        """A list for each project: its applicants, at their ranks in its lecturer's list."""
        count = students.agent_count
        project = students.partner - count
        keys = self.lists.owner.astype(np.int64) * count + self.lists.partner
        order = np.argsort(keys)
        found = locate(keys[order], self.of_project[project].astype(np.int64) * count + students.owner)
        entries, project = order[found[found >= 0]], project[found >= 0]
        entries = entries[np.lexsort((entries, project))]
        offsets = offsets_of(np.bincount(project, minlength=len(self.of_project)))
        return Lists(offsets, self.lists.partner[entries], self.lists.rank[entries])


def lecturers_by_name(staff: Lecturers, students: Sequence[Name], projects: Sequence[Name]) -> dict[str, Any]:
    return {
        "projects": dict(zip(projects, (staff.names[i] for i in staff.of_project), strict=True)),
        "lecturers": dict(zip(staff.names, nested_lists(staff.lists, students), strict=True)),
        "lecturer_capacities": dict(zip(staff.names, staff.capacity.tolist(), strict=True)),
    }
