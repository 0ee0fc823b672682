"""The table of rows."""

import importlib
from typing import NamedTuple

WITH_RULES, WITHOUT_RULES = "jobs with rules", "other markets"


class Row(NamedTuple):
    """With a `topic`, its function takes a `Scale` and gives groups of cases to race.

    With none it takes the `Bench`, measures for itself, and gives lines of the table.
    """

    source: str  # the module and the function
    full_seconds: int  # estimates, for both sides on two cores
    quick_seconds: int
    topic: str | None = None
    needs_data: bool = False

    @property
    def name(self):
        return self.source.partition(".")[2].replace("_", "-")

    @property
    def function(self):
        """Imported on demand, so that a row can run on a checkout that lacks what another needs."""
        module, name = self.source.split(".")
        return getattr(importlib.import_module(f"experiments.bench.{module}"), name)

    def groups(self, scale, limit=None):
        """`limit` replaces the time limit of every case."""
        for group in self.function(scale):
            yield group._replace(cases=[case._replace(limit=limit or case.limit) for case in group.cases])


ROWS = {
    row.name: row
    for row in (
        Row("with_rules.jobs", 220, 22, WITH_RULES),
        Row("with_rules.large_jobs", 110, 12, WITH_RULES),
        Row("with_rules.random_jobs", 140, 16, WITH_RULES),
        Row("with_rules.plans", 120, 12, WITH_RULES),
        Row("with_rules.awkward", 10, 4, WITHOUT_RULES),
        Row("markets.flows", 20, 3, WITHOUT_RULES),
        Row("markets.large_form", 40, 5, WITHOUT_RULES),
        Row("markets.priorities", 95, 8, WITHOUT_RULES),
        Row("markets.large_priorities", 135, 8, WITHOUT_RULES),
        Row("markets.teams", 30, 2, WITHOUT_RULES),
        Row("markets.clubs", 3, 3, WITHOUT_RULES, needs_data=True),
        Row("markets.wpi", 80, 6, WITHOUT_RULES, needs_data=True),
        Row("markets.supervised", 20, 2, WITHOUT_RULES),
        Row("markets.couples", 10, 2, WITHOUT_RULES),
        Row("markets.second_round", 3, 2, WITHOUT_RULES),
        Row("markets.forty", 75, 12, WITHOUT_RULES),
        Row("optimisation.opposed", 45, 3, WITHOUT_RULES),
        Row("optimisation.irving_leather", 30, 3, WITHOUT_RULES),
        Row("optimisation.smti", 105, 10, WITHOUT_RULES, needs_data=True),
        Row("optimisation.roommates", 8, 2, WITHOUT_RULES, needs_data=True),
        Row("optimisation.glasgow", 32, 6, WITHOUT_RULES, needs_data=True),
        Row("throughput.dictionaries", 32, 3),
        Row("throughput.enumeration", 20, 4),
        Row("throughput.city", 30, 4),
        Row("throughput.export", 30, 3),
        Row("throughput.start_up", 5, 3),
        Row("plans.plan_rules", 20, 3),
        Row("plans.plan_fits", 8, 3),
    )
}


def runnable(names, scale):
    """Those rows, or else all, but for any that lack their data."""
    return [row for row in map(ROWS.get, names or ROWS) if scale.data is not None or not row.needs_data]
