"""What is taken on HiGHS's word."""

import random
import tomllib
from pathlib import Path

import numpy as np
from packaging.requirements import Requirement

from satmatch.optimise.linear import highs_mip
from satmatch.optimise.linear.programme import ProgrammeBuilder, Term


def test_no_release_with_a_wrong_presolve_is_allowed():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    (highs,) = (each for each in map(Requirement, project["dependencies"]) if each.name == "highspy")
    assert list(highs.specifier.filter(["1.13.1", "1.14.0", "1.15.0", "1.16.0"])) == ["1.13.1", "1.16.0"]


def last_words(programme, **options):
    """The cost of the solution at which it stops, and the bound that it reports."""
    solver, cost = highs_mip.MipThread(), None
    solver.send(**highs_mip.task_of(programme, **options))
    while not (message := solver.receive(None)).get("finished"):
        if "values" in message:
            cost = round(programme.costs @ message["values"])
        else:
            solver.send()
    solver.close()
    return cost, message["bound"]


def knapsacks(seed):
    rng, builder = random.Random(seed), ProgrammeBuilder()
    columns = builder.columns(20)
    for _ in range(3):
        builder.row(np.array([rng.randint(10, 99) for _ in columns]), columns, high=400)
    return builder.minimising(Term([-rng.randint(10, 99) for _ in columns], columns))


def test_stopping_within_its_gap_proves_the_dual_bound_and_not_the_incumbent():
    stopped_short = 0
    for programme in map(knapsacks, range(4)):
        (optimum, proved), (cost, bound) = last_words(programme), last_words(programme, mip_abs_gap=200.0)
        assert optimum - 0.5 - 1e-6 <= proved <= optimum + 1e-6
        assert bound <= optimum + 1e-6
        stopped_short += cost > optimum
    assert stopped_short
