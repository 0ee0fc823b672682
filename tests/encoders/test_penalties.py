"""Objectives as bounds and as soft clauses."""

import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import satmatch as sm
from satmatch.cnf.bounds import CARDINALITY, PSEUDO_BOOLEAN
from satmatch.encoders.objectives import penalties
from satmatch.model.objectives import PROFILES
from tests.brute_force import BruteForce, as_set, instance_of
from tests.drawing import as_reported, best_values, draw_objective, draw_objectives, few, randoms
from tests.markets import ENCODED_KINDS, KINDS, TWO_SIDED_OBJECTIVES
from tests.outside import optimum, solved

OWN_OBJECTIVES = ["cost", "sex-equal-scores", "min-changes"]
every_encoder = pytest.mark.parametrize(("encoding", "kind"), ENCODED_KINDS)
every_objective = pytest.mark.parametrize("name", [*TWO_SIDED_OBJECTIVES, *OWN_OBJECTIVES])


def draw_limit(rng, value):
    if not isinstance(value, tuple):
        return value + rng.choice([-1, 0, 0, 0, 1, Fraction(1, 3)])
    profile = [count + rng.choice([-1, 0, 0, 0, 0, 0, 1]) for count in (*value, 0)]
    return profile[: rng.choice([1, 2, 9, 9])]


def compared(name, value, limit):
    """The two, in a form that Python orders as the bound does."""
    if name.endswith("rank-maximal"):
        return [*value, *[0] * 20][: len(limit)], limit
    return [[*row, *[0] * 20][19::-1] for row in (value, limit)] if "generous" in name else (value, limit)


def assert_bounds_exact(rng, case, encoding, name=None):
    market, options = case
    truth = BruteForce(market, **options)
    stable, (objective, name, value) = truth.stable(), draw_objective(rng, market, truth, name)
    limit = draw_limit(rng, value(rng.choice(sorted(stable, key=sorted) or [frozenset()])))
    counting = {"cardinality": rng.choice(CARDINALITY), "pseudo_boolean": rng.choice(PSEUDO_BOOLEAN)}
    for bound, order in (("at_most", 1), ("at_least", -1)):
        compiled = sm.encode(
            instance_of(market), objective, encoding=encoding, **{bound: {name: limit}}, **counting, **options
        )
        ordered = {matching: compared(name, value(matching), limit)[::order] for matching in stable}
        assert as_set(sm.enumerate_matchings(compiled)) == {m for m, (a, b) in ordered.items() if a <= b}


@every_encoder
@few
@given(data=st.data(), rng=randoms)
def test_bounds_on_every_encoder(encoding, kind, data, rng):
    assert_bounds_exact(rng, data.draw(KINDS[kind]), encoding)


@every_objective
@few
@given(case=KINDS["many-to-many-ties"] | KINDS["marriage"], rng=randoms)
def test_bounds_on_every_objective(name, case, rng):
    assert_bounds_exact(rng, case, "auto", name)


@given(case=KINDS["roommates"] | KINDS["couples"] | KINDS["closing"], limit=st.integers(0, 3))
def test_a_bound_on_blocking_pairs_admits_unstable_matchings(case, limit):
    market, options = case
    truth = BruteForce(market, **options)
    compiled = sm.encode(instance_of(market), "max-size", at_most={"min-blocking-pairs": limit}, **options)
    sizes = [len(matching) for matching in truth.matchings() if len(truth.blockers(matching)) <= limit]
    found = optimum(compiled.to_pysat())
    assert (found and len(compiled.decode(found[1]))) == max(sizes, default=None)


@every_encoder
@few
@given(data=st.data(), rng=randoms)
def test_rc2_reaches_the_lexicographic_optimum(encoding, kind, data, rng):
    market, options = data.draw(KINDS[kind])
    truth = BruteForce(market, **options)
    stable, objectives = truth.stable(), draw_objectives(rng, market, truth, 3)
    compiled = sm.encode(instance_of(market), [each[0] for each in objectives], encoding=encoding, **options)
    found = optimum(compiled.to_pysat())
    assert (found is not None) == bool(stable)
    if found:
        best = best_values(objectives, stable)
        assert best_values(objectives, [frozenset(compiled.decode(found[1]))]) == best
        assert sm.solve(compiled).values == best


def assert_header_gives_the_value(rng, case, name, folder):
    market, _ = case
    truth = BruteForce(market)
    objective, name, _ = drawn = draw_objective(rng, market, truth, name)
    dialect = rng.choice(["wcnf", "old-wcnf", "opb"])
    path = folder / f"formula.{dialect.removeprefix('old-')}"
    sm.encode(instance_of(market), objective).write(path, dialect=dialect)
    expression = re.search(rf"Objective: {name} = ([-cost\d ()/]+)\n", path.read_text())[1]
    if stable := truth.stable():
        stated = eval(expression, {"cost": Fraction(solved(path)[0])})
        assert as_reported(stated) == best_values([drawn], stable)[name]


@pytest.mark.parametrize("name", [*sorted({*TWO_SIDED_OBJECTIVES} - {*PROFILES}), *OWN_OBJECTIVES])
@few
@given(case=KINDS["many-to-many-ties"] | KINDS["marriage"], rng=randoms)
def test_the_header_relates_the_cost_to_the_value(name, case, rng, tmp_path):
    assert_header_gives_the_value(rng, case, name, tmp_path)


@given(
    case=KINDS["roommates-ties"],
    name=st.sampled_from(["max-size", "min-size", "cost", "min-changes"]),
    rng=randoms,
)
def test_the_header_for_roommates(case, name, rng, tmp_path):
    assert_header_gives_the_value(rng, case, name, tmp_path)


@pytest.mark.parametrize("name", ["sex-equal", "balanced", "sex-equal-scores"])
@few
@given(case=KINDS["marriage-ties"] | KINDS["many-to-many"], rng=randoms)
def test_a_wide_range_is_written_in_binary(name, case, rng, tmp_path):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(penalties, "_MAX_UNARY_RANGE", 0)
        assert_header_gives_the_value(rng, case, name, tmp_path)


@pytest.mark.parametrize(
    ("bound", "cause"),
    [
        ({"egalitarian": "3"}, "must be a number"),
        ({"egalitarian": float("nan")}, "finite"),
        ({"egalitarian": [1, 2]}, "one number"),
        ({"cost": 1}, "unknown objective"),
        ([("egalitarian", 3)], "dictionary"),
    ],
)
def test_bad_bounds(bound, cause):
    with pytest.raises(sm.InputError, match=cause):
        sm.encode(sm.Instance.two_sided([[0]], [[0]]), at_most=bound)


@pytest.mark.parametrize(
    "name", ["egalitarian", "sex-equal", "balanced", "min-regret", "max-size", "generous"]
)
def test_bounds_far_beyond_any_value(name):
    instance, far = sm.read("examples/marriage.json"), 10**30
    limits = [far] * 6 if name == "generous" else far
    assert sm.count(sm.encode(instance, at_most={name: limits})) == sm.count(instance)
    assert sm.count(sm.encode(instance, at_least={name: limits})) == 0
    assert sm.count(sm.encode(instance, at_most={name: -far})) == 0
