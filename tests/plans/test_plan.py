"""The ways to make a plan, and what it keeps."""

import hashlib
import tomllib

import pandas as pd
import pytest

import satmatch as sm
from satmatch.plans.files import files_named
from satmatch.plans.plan import load_plan, plan_from_data, read_plan
from tests.plans.writing import ranks_of, small_plan


def test_paths_are_relative_to_the_plan_and_nothing_is_written(tmp_path, monkeypatch):
    (tmp_path / "job").mkdir()
    (tmp_path / "job/rules.csv").write_text("force,Ana,Gym")
    path = small_plan(tmp_path / "job", top='constraints = "rules.csv"\nseed = 4\nobjective = ["max-size"]')
    before = set(tmp_path.rglob("*"))
    monkeypatch.chdir(tmp_path)
    plan = read_plan("job/plan.toml")
    assert plan.settings == {
        "constraints": str(tmp_path / "job/rules.csv"),
        "seed": 4,
        "objective": ["max-size"],
    }
    assert [file.name for file in plan.inputs] == ["plan.toml", "people.csv", "places.csv"]
    assert plan.digests["job/plan.toml"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert [file.name for file in files_named(path)] == ["people.csv", "places.csv", "rules.csv"]
    assert set(tmp_path.rglob("*")) == before


def test_a_plan_that_does_not_parse_names_no_files(tmp_path):
    assert files_named(small_plan(tmp_path, top="oops")) == []


def test_data_frames_stand_in_for_the_files(tmp_path):
    path = small_plan(tmp_path, "[[rule]]\npeople = { Year = { to = 2 } }\nat_most = 1")
    expected, frames = read_plan(path), {}
    for name in ("people", "places"):
        frames[name] = pd.read_csv(tmp_path / f"{name}.csv")
        (tmp_path / f"{name}.csv").unlink()
    plan = read_plan(path, **frames)
    assert plan.instance == expected.instance
    assert sm.count(plan) == sm.count(expected) < sm.count(plan.instance)


def test_overrides_replace_single_keys(tmp_path):
    plan = load_plan(small_plan(tmp_path, top="seed = 1"), {"seed": 2, "people": {"choices": ["Second"]}})
    assert (plan.settings, ranks_of(plan.instance)["Ana"]) == ({"seed": 2}, {"Lab": 1})


def test_plain_data_is_a_plan_too(tmp_path):
    path = small_plan(tmp_path)
    data = tomllib.loads(path.read_text())
    plan = plan_from_data(data, tmp_path)
    assert (plan.instance, plan.path, tomllib.loads(plan.text)) == (read_plan(path).instance, None, data)
    with pytest.raises(sm.InputError, match="the plan, line 2: seed must be"):
        plan_from_data({**data, "seed": "x"}, tmp_path)
    with pytest.raises(sm.InputError, match="a plan holds only text"):
        plan_from_data({**data, "seed": None}, tmp_path)


def test_another_seed_draws_the_lottery_again(tmp_path):
    plan = read_plan(small_plan(tmp_path, top="lottery = true"))
    redrawn = [plan.with_seed(seed) for seed in range(5)]
    assert [each.settings["seed"] for each in redrawn] == list(range(5))
    assert redrawn[3].instance == read_plan(small_plan(tmp_path, top="lottery = true\nseed = 3")).instance
    assert any(each.instance != plan.instance for each in redrawn)
