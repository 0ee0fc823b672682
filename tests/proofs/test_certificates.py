"""`solve --proof` and `verify`, as a user meets them."""

import json
import shutil
from pathlib import Path

import pytest

import satmatch as sm
from satmatch.cli.main import run
from satmatch.deadline import NEVER
from satmatch.errors import SolverError
from satmatch.proofs import drat, prover
from satmatch.proofs.duals import Duals, LinearSystem, RangeSplit
from tests.proofs.forging import edit_json, rewrite

SAMPLES = Path(__file__).parent / "version-1"
ROOMMATES, MARRIAGE = str(SAMPLES / "roommates.json"), str(SAMPLES / "marriage.json")
OBJECTIVES = ["max-size", "egalitarian"]


def leaf(multipliers, denominator=1):
    return {"tree": [{"denominator": denominator, "multipliers": multipliers}]}


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "proof"


@pytest.fixture
def refusal(folder, capsys):
    """Makes a certificate with duals. Returns a function that gives the reason why it is refused."""
    assert run(["solve", MARRIAGE, "--objective", "egalitarian", "--proof", str(folder)]) == 0

    def reason(file=MARRIAGE, *flags):
        capsys.readouterr()
        assert run(["verify", file, str(folder), "--objective", "egalitarian", "--json", *flags]) == 3
        return json.loads(capsys.readouterr().out)["reason"]

    return reason


@pytest.mark.parametrize(
    ("file", "name", "objective", "methods"),
    [
        (ROOMMATES, "none", None, ["drat"]),
        (MARRIAGE, "cut", "egalitarian", ["cut"]),
        (MARRIAGE, "inequalities", OBJECTIVES, ["flow", "stability"]),
    ],
)
def test_version_1_still_verifies(file, name, objective, methods):
    found = sm.verify(sm.read(file), SAMPLES / name, objective)
    assert (found.reason, [method for _, method in found.claims]) == (None, methods)


@pytest.mark.parametrize(
    ("kind", "size", "objective", "method"),
    [
        ("marriage", 100, "egalitarian", "cut"),
        ("marriage", 30, ["min-regret", "rank-maximal"], "cut"),
        ("form", 300, ["max-size", "rank-maximal"], "flow"),
        ("form", 60, ["max-size", "generous", "even-load"], "flow"),
    ],
)
def test_flows_and_cuts_get_duals(folder, kind, size, objective, method):
    instance = sm.generate(kind, size)
    result = sm.solve(instance, objective, proof=folder)
    found = sm.verify(instance, folder, objective)
    assert (found.values, {used for _, used in found.claims}) == (result.values, {method})


def test_with_no_objective_the_matching_is_the_certificate(folder):
    instance = sm.Instance.two_sided({1: [(2, "x")], "=é\n0": [(2, "x")]}, {(2, "x"): ["=é\n0", 1]})
    sm.solve(instance, proof=folder)
    found = sm.verify(instance, folder)
    assert (found.status, found.claims, found.trusted) == ("feasible", (), ("the matching checker",))


def test_weights_past_floating_point(folder):
    instance = sm.read(MARRIAGE)
    pairs = [(one, other) for one in instance.left for other in instance.right]
    cost = sm.PairCost({pair: 2**54 + number * number % 7 for number, pair in enumerate(pairs)})
    result = sm.solve(instance, cost, proof=folder, encoding="order")
    assert sm.verify(instance, folder, cost).values == result.values


def test_what_is_trusted(folder):
    instance = sm.read(ROOMMATES)
    sm.solve(instance, proof=folder)
    assert sm.verify(instance, folder).trusted == ("presolve", "the order encoder")
    assert "made with presolve True" in sm.verify(instance, folder, presolve=False).reason
    sm.solve(instance, proof=folder, presolve=False, encoding="roommates")
    assert sm.verify(instance, folder).trusted == ("the roommates encoder",)


def test_another_problem_is_refused(refusal, tmp_path):
    assert "other objectives or options" in refusal(MARRIAGE, "--size", "5")
    data = json.loads(Path(MARRIAGE).read_text())
    next(iter(data["left"].values())).reverse()
    (tmp_path / "changed.json").write_text(json.dumps(data))
    assert "another instance" in refusal(str(tmp_path / "changed.json"))


@pytest.mark.parametrize("name", ["matching.json", "claim-1.duals.json"])
def test_a_changed_missing_or_linked_file_is_refused(refusal, folder, tmp_path, name):
    original = shutil.copy(folder / name, tmp_path)
    (folder / name).write_bytes(Path(original).read_bytes() + b" ")
    assert refusal() == f"{name}: the file has changed since the certificate was written"
    (folder / name).unlink()
    assert "missing" in refusal()
    (folder / name).symlink_to(original)
    assert "not a plain file" in refusal()


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("manifest.json", {"version": 2}, "upgrade satmatch"),
        ("manifest.json", {"claims": []}, "makes 1 claim, but 0"),
        ("manifest.json", {"claims": [{"method": "../x"}]}, "does not apply"),
        ("manifest.json", {"claims": [{"method": "drat"}]}, "claim-1.cnf: the file is missing"),
        (
            "manifest.json",
            {"claims": [{"claim": "all is fair", "method": "cut"}]},
            "claim 1: the claim has been",
        ),
        (
            "manifest.json",
            {"claims": [{"method": "cut"}]},
            "what is proved is that nothing is better for egal",
        ),
        ("manifest.json", {"encoding": "magic"}, "unknown encoding"),
        ("matching.json", {"matching": []}, "blocking pairs"),
        ("matching.json", {"matching": [["nobody", "at all"]]}, "pair 1: expected the names"),
        ("matching.json", {"status": "feasible"}, "must be optimal"),
        ("matching.json", {"values": {"egalitarian": 1}}, "the values are not"),
        ("matching.json", {"status": "infeasible", "matching": None, "values": {}}, "do not show"),
        ("claim-1.duals.json", leaf([[0, 10**50]]), "do not show"),
        ("claim-1.duals.json", leaf([[-1, 1]]), "do not show"),
        ("claim-1.duals.json", leaf([[0, 0.5]]), "whole numbers"),
        ("claim-1.duals.json", leaf([], denominator=-1), "do not show"),
        ("claim-1.duals.json", {"tree": []}, "do not show"),
        ("claim-1.duals.json", {"tree": [{"variable": 10**9, "at_most": 0}]}, "do not show"),
    ],
)
def test_forgeries_are_refused(refusal, folder, name, changes, cause):
    edit_json(folder, name, **changes)
    assert cause in refusal()


@pytest.mark.parametrize("name", ["manifest.json", "matching.json", "claim-1.duals.json"])
def test_damage_of_any_type_is_refused(refusal, folder, name):
    data = json.loads((folder / name).read_text())
    unread = {"satmatch"} if name == "manifest.json" else {"version"}
    damaged = [
        data | {key: junk} for key in data.keys() - unread for junk in (None, "?", 1.5, [[[]]], {"": 1})
    ]
    for text in ["", "[]", "{", "[" * 10**5, *map(json.dumps, damaged)]:
        rewrite(folder, name, text)
        assert sm.verify(sm.read(MARRIAGE), folder, "egalitarian").reason


def test_a_forged_formula_or_proof_is_refused(folder):
    instance = sm.read(ROOMMATES)
    sm.solve(instance, proof=folder, presolve=False)
    rewrite(folder, "claim-1.drat", "0\n")
    assert "claim-1.drat, step 1" in sm.verify(instance, folder).reason
    rewrite(folder, "claim-1.cnf", "p cnf 1 2\n1 0\n-1 0\n")
    assert "not the formula" in sm.verify(instance, folder).reason


def test_a_tree_must_cover_both_halves():
    system = LinearSystem()
    x = system.variable()
    system.require([(x, 2)], 1, 1)  # only a half would do
    split, lower, upper = RangeSplit(x, 0), Duals({0: 1}), Duals({0: -1})
    assert system.exceeds_throughout([], 0, [split, lower, upper], NEVER)
    for tree in ([lower], [upper], [split, lower], [split, upper, lower], [split, lower, upper, upper]):
        assert not system.exceeds_throughout([], 0, tree, NEVER)


@pytest.mark.parametrize(
    ("kind", "size", "objective", "options"),
    [
        ("gent-prosser", 20, ["egalitarian", "max-size"], {}),
        ("teams", 30, ["max-size", "left-optimal"], {"allow_closing": True}),
    ],
)
def test_branch_and_bound(folder, monkeypatch, kind, size, objective, options):
    monkeypatch.setattr(prover, "_SHARE_OF_SAT", 0)
    splits = 0
    for seed in range(4):
        instance = sm.generate(kind, size, seed=seed)
        result = sm.solve(instance, objective, proof=folder, **options)
        assert sm.verify(instance, folder, objective, **options).values == result.values
        splits += sum(path.read_text().count("at_most") for path in folder.glob("*.duals.json"))
    assert splits > 0


def test_a_gap_leaves_room_and_keeps_the_limit():
    system = LinearSystem()
    x, y = system.variable(0, 9), system.variable(0, 9)
    system.keep_within([(x, 2), (y, 3)], 5, Duals({}))
    assert (system.high[x], system.high[y], system.high[-1]) == (2, 1, 5)


@pytest.mark.parametrize("stop", [sm.TimeLimitError, KeyboardInterrupt, MemoryError, SolverError, KeyError])
def test_the_result_outlives_its_certificate(folder, monkeypatch, stop):
    def fail(*_):
        raise stop

    monkeypatch.setattr(prover, "refute", fail)
    with pytest.warns(sm.SatmatchWarning, match="no certificate was written"):
        result = sm.solve(sm.read(ROOMMATES), proof=folder)
    assert (result.status, result.interrupted) == ("infeasible", stop is KeyboardInterrupt)
    assert list(folder.parent.iterdir()) == []


@pytest.mark.parametrize(
    ("path", "objective", "status"), [(ROOMMATES, None, "unknown"), (MARRIAGE, "sex-equal", "feasible")]
)
def test_a_refuted_claim_is_withdrawn_and_the_matching_kept(folder, monkeypatch, path, objective, status):
    monkeypatch.setattr(prover, "relaxations_for", lambda case: ())
    monkeypatch.setattr(prover, "refute", lambda *_: None)
    with pytest.warns(sm.SatmatchWarning, match="which is false"):
        result = sm.solve(sm.read(path), objective, proof=folder)
    assert (result.status, result.bounds, result.proved_by) == (status, {}, {})
    assert result.matching == sm.solve(sm.read(path), objective).matching
    assert not folder.exists()


def test_a_solvers_false_proof_is_not_written(folder, monkeypatch):
    monkeypatch.setattr(prover, "refute", lambda *_: b"0\n")
    with pytest.warns(sm.SatmatchWarning, match="the checker refused"):
        sm.solve(sm.read(ROOMMATES), proof=folder, presolve=False)
    assert not folder.exists()


def test_an_unproved_result_gets_no_certificate(folder):
    with pytest.warns(sm.SatmatchWarning, match="no certificate was written"):
        result = sm.solve(sm.generate("marriage", 30), "sex-equal", proof=folder, time_limit=0)
    assert result.status != "optimal"
    assert not folder.exists()


def test_only_a_certificate_is_replaced(folder):
    sm.solve(sm.read(ROOMMATES), proof=folder)
    sm.solve(sm.read(MARRIAGE), proof=folder)
    assert sorted(path.name for path in folder.parent.rglob("*")) == [
        "manifest.json",
        "matching.json",
        "proof",
    ]
    (folder / "notes.txt").write_text("mine")
    for path, cause in [(folder, "holds notes.txt"), (folder / "notes.txt", "is a file"), (True, "a folder")]:
        with pytest.raises(sm.InputError, match=cause):
            sm.solve(sm.read(MARRIAGE), proof=path)
    assert (folder / "notes.txt").read_text() == "mine"


def test_verify_writes_nothing_into_the_certificate(folder):
    assert run(["solve", MARRIAGE, "--proof", str(folder)]) == 0
    assert run(["verify", MARRIAGE, str(folder), "-o", str(folder / "manifest.json")]) == 2
    assert run(["verify", MARRIAGE, str(folder)]) == 0


def test_a_certificate_does_not_replace_an_input(folder):
    assert run(["solve", MARRIAGE, "--proof", str(folder)]) == 0
    assert run(["solve", MARRIAGE, "--previous", str(folder / "matching.json"), "--proof", str(folder)]) == 2
    assert run(["verify", MARRIAGE, str(folder)]) == 0


def test_mistakes_of_use(folder, monkeypatch):
    assert run(["verify", MARRIAGE, str(folder)]) == 2
    assert run(["verify", MARRIAGE]) == 2
    assert run(["solve", MARRIAGE, "--proof", str(folder), "-o", str(folder / "matching.json")]) == 2
    with pytest.raises(sm.InputError, match="give solve the instance"):
        sm.solve(sm.encode(sm.read(MARRIAGE)), proof=folder)
    monkeypatch.setattr(drat, "find_spec", lambda name: None)
    with pytest.raises(sm.SatmatchError, match='"proofs" extra'):
        sm.solve(sm.read(MARRIAGE), proof=folder)
