"""A plan's rules say what the classes and the files of rules say."""

import pytest

import satmatch as sm
from satmatch.formats.constraints import read_constraints
from satmatch.model.rules import Limit, NotAlone
from satmatch.plans.plan import read_plan
from tests.brute_force import as_set
from tests.plans.writing import small_plan

FREE = 'stability = "none"'


def matchings(subject, **options):
    return as_set(sm.enumerate_matchings(subject, stability="none", **options))


@pytest.mark.parametrize(
    ("rule", "row"),
    [
        ('force = ["ana", " LAB"]', "force,Ana,Lab"),
        ('forbid = ["Bo", "Art"]', "forbid,Bo,Art"),
        ('together = ["Ana", "bo", "Dev"]', "together,Ana,Bo,Dev"),
        ('apart = ["Ana", "Bo", "Dev"]', "apart,Ana,Bo,Dev"),
        ('together = "Friend"', "together,Ana,Bo"),
        ('apart = "degree"', "apart,Ana,Bo\napart,Cleo,Dev"),
        ("worst_rank = 2", "worst rank,*,2"),
        ('worst_rank = 1\npeople = ["bo"]', "worst rank,Bo,1"),
        ("worst_rank = 1\npeople = { Year = { from = 3 } }", "worst rank,Cleo,1\nworst rank,Dev,1"),
        ('at_most = 1\npeople = ["Ana", "cleo"]', "at most,*,1,Ana,Cleo"),
        ('at_least = 1\npeople = { Degree = "maths" }\nplaces = ["gym"]', "at least,Gym,1,Ana,Bo"),
        ('at_most = "Least year"', "at most,Gym,1,Ana,Bo,Cleo,Dev"),
    ],
)
@pytest.mark.parametrize("label", ["", 'label = "Mine"'])
def test_a_rule_means_what_its_row_in_a_file_means(rule, row, label, tmp_path):
    plan = read_plan(small_plan(tmp_path, f"[[rule]]\n{rule}\n{label}"))
    (tmp_path / "rules.csv").write_text(row)
    expected = matchings(plan.instance, constraints=read_constraints(tmp_path / "rules.csv", plan.instance))
    assert matchings(plan) == expected != matchings(plan.instance)
    assert all(("Mine" in str(constraint)) == bool(label) for constraint in plan.constraints)


def test_a_place_has_a_worst_rank_too(tmp_path):
    path = small_plan(tmp_path, '[[rule]]\nplace_worst_rank = 1\nplaces = { Day = "Tue" }')
    assert read_plan(path).constraints == (sm.WorstRank(1, "Gym", "right"),)


def test_one_rule_may_ask_for_two_things(tmp_path):
    plan = read_plan(
        small_plan(tmp_path, '[[rule]]\npeople = { Degree = "*" }\nnot_alone = true\nat_most = 1')
    )
    assert list(map(type, plan.constraints)) == [Limit, NotAlone]
    assert matchings(plan) == {frozenset()}


@pytest.mark.parametrize(
    ("rule", "misses"),
    [
        ('force = ["Ana", "Lab"]', 1),
        ('forbid = ["Ana", "Art"]', 1),
        ('together = ["Ana", "Bo", "Cleo"]', 3),
        ('apart = ["Ana", "Bo", "Dev"]', 1),
        ("worst_rank = 1", 1),
        ('not_alone = true\npeople = { Degree = "*" }', 4),
        ('at_least = "60%"\npeople = { Degree = "Maths" }', 2),
    ],
)
def test_a_wish_costs_its_weight_for_each_miss(rule, misses, tmp_path):
    plan = read_plan(small_plan(tmp_path, f'[[rule]]\n{rule}\nweight = 1.5\nlabel = "Mine"', FREE))
    result = sm.solve(plan, "wishes", force=[("Ana", "Art"), ("Bo", "Gym"), ("Cleo", "Lab"), ("Dev", "Art")])
    assert result.values == {"wishes": 1.5 * misses}


def test_people_have_their_minimum(tmp_path):
    path = small_plan(tmp_path)
    path.write_text(path.read_text().replace("[places]", "minimum = 1\n[places]"))
    assert {len(matching) for matching in matchings(read_plan(path))} == {4}
