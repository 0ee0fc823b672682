"""Plans whose best values are known from an independent model, the manual's excerpts, and the generators."""

import re
from pathlib import Path

import pytest

import satmatch as sm
from experiments.bench.plans import KINDS, write_job
from satmatch.options.table import PLAN_OPTIONS
from satmatch.plans.fits import FIT_KEYS
from satmatch.plans.plan import read_plan
from satmatch.plans.rules import RULE_KEYS
from tests.test_docs import ROOT

BEST = {
    "teams": {"max-size": 40, "wishes": 22, "left-rank-maximal": (23, 4, 3, 5, 5)},
    "mentoring": {"max-size": 30, "points": 222},
    "activity-days": {"max-size": 94, "even-share": 186, "points": 639},
    "tutors": {"max-size": 40, "wishes": 40, "even-share": 80},
    "classes": {"max-size": 45, "wishes": 5, "left-generous": (16, 19, 10)},
}


@pytest.mark.parametrize("name", BEST)
def test_a_case_has_its_best_values(name):
    result = sm.solve(read_plan(Path(__file__).parent / "cases" / name / "plan.toml"))
    assert (result.status, result.values) == ("optimal", BEST[name])


def test_version_1_keeps_its_meaning():
    result = sm.solve(read_plan(Path(__file__).parent / "samples/plan.v1.toml"))
    assert (result.status, result.values) == ("optimal", {"max-size": 8, "wishes": 6, "points": 73.5})


@pytest.mark.parametrize("page", ["plans.md", "recipes.md"])
def test_the_manual_quotes_the_plan_that_it_runs(page):
    pattern = r"```text\n([^`]*)```\n\n```sh\nsatmatch solve (\S+\.toml)"
    excerpts = re.findall(pattern, (ROOT / "docs" / page).read_text())
    assert excerpts
    for excerpt, path in excerpts:
        lines = iter((ROOT / path).read_text().splitlines())
        assert all(line in lines for line in excerpt.splitlines() if line), path


def test_the_manual_has_every_key():
    manual = (ROOT / "docs/plans.md").read_text()
    assert [key for key in (*PLAN_OPTIONS, *RULE_KEYS, *FIT_KEYS) if f"`{key}" not in manual] == []


@pytest.mark.parametrize("kind", KINDS)
def test_a_generated_job_is_read_and_follows_its_seed(kind, tmp_path):
    first, again, other = (read_plan(write_job(kind, 40, tmp_path, seed)) for seed in (1, 1, 2))
    assert len(first.instance.left) == 40
    assert first.digests == again.digests != other.digests
