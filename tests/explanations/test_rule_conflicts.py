"""Conflicts among rules that come from columns: their parts, their causes, and counting."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import satmatch as sm
from satmatch.explanations import subsets
from satmatch.model.constraints import PersonMinimum, Wish
from satmatch.model.matching import Matching
from satmatch.model.rules import ApartBy, Limit, NotAlone, TogetherBy
from tests.brute_force import instance_of
from tests.drawing import few, randoms, truth_without_lower_quotas
from tests.markets import KINDS


def market(choices, seats=1, lower=0, **columns):
    places = sorted({place for listed in choices.values() for place in listed})
    instance = sm.Instance.two_sided(
        choices,
        right_capacities=dict.fromkeys(places, seats),
        right_lower_quotas=dict.fromkeys(places, lower),
    )
    return instance.with_columns(left=pd.DataFrame(columns, index=list(choices))) if columns else instance


def explained(instance, *rules, **options):
    found = sm.explain(instance, constraints=rules, stability="none", **options)
    assert found.complete and json.dumps(found.to_dict())
    return found


def everyone_placed(instance):
    return PersonMinimum(dict.fromkeys(instance.left, 1))


@pytest.fixture
def without_sat(monkeypatch):
    """As on a large plan, where the SAT solver's budget runs out."""

    class Undecided(subsets.Oracle):
        def solve(self, *_):
            return None

    monkeypatch.setattr(subsets, "Oracle", Undecided)


PARTNERS = TogetherBy("Partner", label="Partners")


def with_odd_partners(**options):
    """Thirty places of two seats, and sixty people. The first two are partners with no place in common."""
    choices = {f"p{n}": [f"t{n % 30}", f"t{(n + 2) % 30}"] for n in range(60)}
    return market(choices, seats=2, Partner=["p1", *[""] * 59], **options)


def test_the_pair_and_the_label_are_named_and_the_plain_cause_leads():
    instance = with_odd_partners(lower=2)
    found = explained(instance, everyone_placed(instance), PARTNERS)
    assert list(found.lines())[:3] == [
        "Cause: Partners: p0 and p1 must be together, and share no choice.",
        "No matching meets all of these constraints:",
        "  Partners: p0 and p1 are together",
    ]
    assert len(found.conflict.constraints) == 2


def test_many_lower_quotas_take_one_line():
    found = explained(with_odd_partners(lower=2), PARTNERS)
    lines = list(found.lines())
    assert "share no choice" in lines[0] and len(lines) == 5
    assert lines[3].endswith("and 9 more reach their lower quotas, of 30 in all")
    assert len(found.to_dict()["conflict"]["constraints"]) == 16


def test_a_wish_is_never_blamed():
    instance = market({"Ana": ["Art"], "Bo": ["Art"], "Cy": ["Lab"]}, Partner=["Cy", "", ""])
    found = explained(instance, Wish(PARTNERS), Wish(sm.Forbid("Ana", "Art")), everyone_placed(instance))
    assert found.to_dict()["conflict"]["constraints"] == [
        "Ana has at least 1 place",
        "Bo has at least 1 place",
    ]


def test_a_part_that_asks_for_too_much_is_the_whole_conflict():
    instance = market({"Ana": ["Art"], "Bo": ["Art", "Lab"]}, seats=3, Year=[1, 4])
    conflict = explained(instance, Limit({"Year": 4}, at_least=2, label="Seniors")).conflict
    (part,) = conflict.constraints
    assert str(part).startswith("Seniors: Art takes at least 2")
    assert conflict.causes == (f'only 1 acceptable pair could count towards "{part}"',)


def test_pigeons_among_many_people_are_found_by_counting(monkeypatch):
    monkeypatch.setattr(subsets, "_SAT_CONFLICTS", 20)
    crowd, rest = [f"c{n}" for n in range(12)], [f"r{n}" for n in range(30)]
    choices = {f"p{n}": crowd if n % 3 == 0 else rest[n % 20 :] for n in range(75)}
    instance = market(choices, seats=2)
    conflict = explained(instance, everyone_placed(instance)).conflict
    assert [str(each) for each in conflict.parts] == [f"p{n} has at least 1 place" for n in range(0, 75, 3)]
    (joined,) = conflict.constraints
    assert "in 25 cases: p0 has at least 1 place; p3 has" in str(joined) and str(joined).endswith("17 more")
    assert conflict.causes[0].endswith("and 6 more (24 in all)") and conflict.exact
    all_but_one = [(f"p{3 * n}", crowd[n // 2]) for n in range(24)]
    assert len(sm.check(instance, all_but_one, constraints=[joined], stability="none").faults) == 1


def test_a_rule_that_is_needed_throughout_stays_whole(without_sat):
    instance = market({f"p{n}": ["Art", "Lab"] for n in range(11)}, seats=5)
    rule = everyone_placed(instance)
    conflict = explained(instance, rule).conflict
    assert (conflict.constraints, conflict.causes) == (
        (rule,),
        ("the seats run out at Art and Lab (10 in all)",),
    )


def test_a_conflict_that_floating_point_found_says_so(without_sat, monkeypatch):
    solved = subsets.solved
    monkeypatch.setattr(subsets, "solved", lambda *given: replace(solved(*given), exact=False))
    forced = [("Ben", "Hal"), ("Ada", "Kai"), ("Eva", "Gia")]
    found = sm.explain(sm.read("examples/marriage.json"), force=forced, presolve=False)
    assert found.complete and not found.to_dict()["exact"] and "floating-point" in str(found)


@pytest.mark.parametrize("kind", ["many-to-many-ties", "couples", "closing", "student-project"])
@pytest.mark.parametrize("has_sat", [True, False])
@few
@given(data=st.data(), rng=randoms)
def test_conflicts_are_true_and_minimal(kind, has_sat, data, rng, request):
    if not has_sat:
        request.getfixturevalue("without_sat")
    drawn, options = data.draw(KINDS[kind])
    options = {**options, "stability": rng.choice(["weak", "none"])}
    plain = instance_of(drawn)
    columns = {name: [rng.choice(["", "u", "v"]) for _ in plain.left] for name in ("A", "B")}
    instance = plain.with_columns(left=pd.DataFrame(columns, index=list(plain.left)))
    rules = [TogetherBy("A"), ApartBy("B"), NotAlone({"A": "*"}), Limit({"B": "*"}, at_most="50%")]
    rules = [*rng.sample(rules, 2), PersonMinimum({name: rng.choice([0, 1, 1]) for name in plain.left})]
    conflict = sm.explain(instance, constraints=rules, seed=rng.choice([None, 1]), **options).conflict
    if conflict is None or not conflict.constraints:
        return
    broken = []
    for pairs in truth_without_lower_quotas(drawn, options).stable():
        matching = Matching(instance, np.sort(instance.find_pairs(list(pairs))))
        broken.append({each for each in conflict.constraints if any(each.breaches(matching))})
    assert conflict.minimal and all(broken)
    assert all({each} in broken for each in conflict.constraints)


PLAN = {
    "people.csv": "Name,A,B,Cannot,Has,Speaks\nAna,Art,Lab,Art,,en\nBo,Art,,,Lab,en\nCy,Zoo,Art,,,fr\n",
    "places.csv": "Place,Seats,Speaks\nArt,2,en\nLab,2,en\nZoo,2,fr\n",
    "plan.toml": """version = 1
people = { file = "people.csv", name = "Name", choices = ["A", "B"], veto = "Cannot", assigned = "Has" }
places = { file = "places.csv", name = "Place", seats = "Seats" }
fit = [{ people = "Speaks", places = "Speaks", by = "same", required = true }]
""",
}


@pytest.mark.parametrize(
    ("pair", "words"),
    [
        (("Ana", "Art"), "Ana has a veto on Art"),
        (("Bo", "Art"), "Bo is already assigned to Lab"),
        (("Cy", "Art"), "Cy and Art lack the required fit"),
    ],
)
def test_a_pair_that_the_plan_bars_says_how(tmp_path, pair, words):
    for name, text in PLAN.items():
        (tmp_path / name).write_text(text)
    (reason,) = sm.explain(sm.read_plan(tmp_path / "plan.toml"), pair).reasons
    assert reason.cause == "unacceptable" and reason.text.startswith(words)
