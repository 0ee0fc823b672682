"""`decode --proof` believes a proof only for the clauses of the problem that the export holds."""

import json
import re
import warnings
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest

import satmatch as sm
from satmatch.cli.main import run
from satmatch.cnf.bounds import CARDINALITY, Counting
from satmatch.cnf.formula import Formula
from satmatch.deadline import NEVER
from satmatch.encoders.compiler import compile_problem
from satmatch.export.answer_decoder import Exported
from satmatch.export.formula_writer import export
from satmatch.export.rebuilding import require_genuine
from satmatch.model.constraints import Wish
from satmatch.model.rules import Limit, NotAlone, TogetherBy
from satmatch.proofs.refutation import refute
from satmatch.theory.presolve.reduction import Reduction

MARRIAGE, HOSPITALS = sm.read("examples/marriage.json"), sm.read("examples/hospitals.txt")
NO_MATCHING = sm.read("examples/no-stable-roommates.json")
RELEASED = sorted([*Path("cnf_out").glob("example-*.cnf"), *Path("tests/proofs/exports").iterdir()])
WITH_COLUMNS = HOSPITALS.with_columns(left=pd.DataFrame({"Team": list("uvuv uv ")}, index=HOSPITALS.left))
RULES = [
    Limit({"Team": "*"}, at_most="60%"),
    NotAlone({"Team": "u"}),
    Wish(TogetherBy("Team"), weight=0.5),
    Wish(Limit({"Team": "v"}, at_least=1)),
]
CONTRADICTION = ["1 0", "-1 0"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "formula.cnf"


def refuted(path):
    """The arguments of `decode` for a solver that has refuted the file as it stands."""
    formula, answer, proof = Formula(), path.with_name("answer.txt"), path.with_name("proof.drat")
    formula.add_clauses("", Exported.read(path).formula.clauses())
    answer.write_text("s UNSATISFIABLE\n")
    proof.write_bytes(refute(formula, NEVER))
    return {"formula": path, "solver_output": answer, "proof": proof}


def edit_lines(path, edit):
    path.write_text("\n".join([*edit(path.read_text().splitlines()), ""]))


def edit_data(path, edit):
    data = json.loads("".join(re.findall(r"^c satmatch-data (.*)", path.read_text(), re.MULTILINE)))
    edit(data)
    comment = "c satmatch-data " + json.dumps(data, separators=(",", ":")).replace(" ", "\\u0020")
    edit_lines(path, lambda lines: [comment, *(line for line in lines if "satmatch-data" not in line)])


def test_edited_clauses_are_refused(path, capsys):
    compiled = sm.encode(sm.read("examples/roommates.json"))
    compiled.write(path)
    edit_lines(path, lambda lines: lines[:-2] + CONTRADICTION)
    formula, answer, proof = map(str, refuted(path).values())
    assert run(["decode", formula, answer, "--proof", proof]) == 2
    printed = capsys.readouterr()
    assert f"formula.cnf, clause {compiled.clause_count - 1}: the problem in the comments" in printed.err
    assert printed.out == "" and "verified" not in printed.err


@pytest.mark.parametrize("count_is_renewed", [False, True])
def test_appended_clauses_are_refused(path, count_is_renewed):
    compiled = sm.encode(sm.read("examples/roommates.json"))
    compiled.write(path)
    edit_lines(path, lambda lines: lines + CONTRADICTION)
    if count_is_renewed:
        edit_data(path, lambda data: data.update(clauses=data["clauses"] + 2))
    with pytest.raises(sm.InputError, match=f"clause {compiled.clause_count + 1}:"):
        sm.decode(**refuted(path))


def loosen_the_bound(data):
    data["problem"]["constraints"][0][0] = "egalitarian is at most 36"


@pytest.mark.parametrize(
    ("instance", "options", "edit"),
    [
        (MARRIAGE, {"at_most": {"egalitarian": 35}}, loosen_the_bound),
        (NO_MATCHING, {}, lambda data: next(iter(data["problem"]["instance"]["agents"].values())).reverse()),
        (NO_MATCHING, {}, lambda data: data["literals"][0].__setitem__(0, 2)),
        (NO_MATCHING, {}, lambda data: data.update(pairs=[[1, 5], [0, 1]])),
        (NO_MATCHING, {}, lambda data: data.update(encoding="roommates")),
    ],
)
def test_edited_comments_are_refused(path, instance, options, edit):
    sm.encode(instance, presolve=False, **options).write(path)
    assert sm.decode(**refuted(path)).status == "infeasible"
    edit_data(path, edit)
    with pytest.raises(sm.InputError, match="the problem in the comments"):
        sm.decode(**refuted(path))


def test_pairs_that_presolve_would_keep_must_be_there(path):
    compiled = sm.encode(MARRIAGE)
    whole = compiled._compilation.reduction
    fewer = Reduction(whole.problem, whole.table.restrict(whole.table.owner[whole.table.first] > 0))
    export(compile_problem(fewer, "order", Counting(), 10**6), path, None, False, NEVER)
    with pytest.raises(sm.InputError, match="the pairs and their literals are not those of the problem"):
        require_genuine(Exported.read(path))


def test_a_bound_is_rebuilt_and_so_needs_no_caveat(path):
    sm.encode(MARRIAGE, at_most={"egalitarian": 35}).write(path)
    with warnings.catch_warnings(action="error"):
        assert sm.decode(**refuted(path)).status == "infeasible"
    edit_lines(path, lambda lines: lines[:-2] + CONTRADICTION)
    with pytest.raises(sm.InputError, match="does not give this clause"):
        sm.decode(**refuted(path))


def test_the_users_own_clauses_are_named_as_taken_on_trust(path):
    compiled = sm.encode(MARRIAGE, at_most={"egalitarian": 40})
    compiled.add_clause([1])
    compiled.add_clause([-1])
    compiled.write(path)
    with pytest.warns(sm.SatmatchWarning, match=r"the last 2 clauses .* \(the added clauses hold\)"):
        assert sm.decode(**refuted(path)).status == "infeasible"
    edit_lines(path, lambda lines: lines[:-4] + CONTRADICTION * 2)
    with pytest.raises(sm.InputError, match="does not give this clause"):
        sm.decode(**refuted(path))


def test_a_bound_on_weights_that_are_not_stored_is_taken_on_trust(path):
    cost = sm.PairCost({(one, other): 1 for one in MARRIAGE.left for other in MARRIAGE.right}, name="fees")
    sm.encode(MARRIAGE, cost, at_most={"fees": 2}).write(path)
    with pytest.warns(sm.SatmatchWarning, match=r"cannot rebuild \(fees is at most 2\)"):
        assert sm.decode(**refuted(path)).status == "infeasible"


@pytest.mark.parametrize(
    ("instance", "options"),
    [
        *((HOSPITALS, {"size": 5, "stability": "none", "cardinality": each}) for each in CARDINALITY),
        (MARRIAGE, {"at_most": {"egalitarian": Fraction(81, 2)}, "pseudo_boolean": "generalized-totalizer"}),
        (MARRIAGE, {"at_least": {"rank-maximal": [4, 2]}, "at_most": {"min-regret": 4.0}}),
        (MARRIAGE, {"objective": ["sex-equal", "generous"], "at_most": {"balanced": 30}}),
        (MARRIAGE, {"objective": sm.PairCost({("Ada", "Hal"): 2.5}), "encoding": "conflict"}),
        (NO_MATCHING, {"size": 2, "at_most": {"min-blocking-pairs": 1}}),
        (HOSPITALS, {"constraints": [sm.Together("Bo", "Cleo"), sm.Quota("North", ["Ana", "Bo"], 1, 1)]}),
        (sm.read("examples/couples.json"), {"objective": "egalitarian"}),
        (sm.read("examples/student-project.json"), {"objective": "even-load"}),
        (sm.read("examples/lower-quotas.json"), {"allow_closing": True}),
        (sm.Instance.two_sided({1: [1, 2]}, {1: [[1]], 2: [1]}), {}),
        (sm.Instance.two_sided({"a": ["x"], "b": ["y", "x"]}, {"x": [["a", "b"]], "y": ["b"]}), {}),
        (sm.Instance.roommates({}), {}),
        (WITH_COLUMNS, {"constraints": RULES, "objective": ["max-size", "wishes", "even-share"]}),
        (WITH_COLUMNS, {"constraints": RULES, "stability": "none", "at_most": {"wishes": 1.5}}),
    ],
)
@pytest.mark.parametrize("presolve", [True, False])
def test_every_untouched_export_is_rebuilt_whole(path, instance, options, presolve):
    compiled = sm.encode(instance, presolve=presolve, **options)
    for dialect in ("wcnf", "old-wcnf", "opb") + ("cnf", "counting-cnf") * ("objective" not in options):
        compiled.write(path, dialect=dialect, comments=presolve)
        assert require_genuine(Exported.read(path)) == (0, ())


@pytest.mark.parametrize("released", RELEASED, ids=lambda each: each.name)
def test_exports_that_a_release_wrote_are_rebuilt_whole(released):
    assert require_genuine(Exported.read(released)) == (0, ())


@pytest.mark.parametrize(("rules", "version"), [([sm.Apart("Ana", "Bo")], 1), (RULES, 2)])
def test_an_export_states_the_earliest_version_that_can_hold_it(path, rules, version):
    sm.encode(WITH_COLUMNS, constraints=rules).write(path)
    assert f'satmatch-data {{"version":{version},' in path.read_text()


def test_a_certificate_does_not_depend_on_the_label_of_a_wish(tmp_path):
    def options(label, weight):
        wish = Wish(TogetherBy("Team"), weight, label=label)
        return {"objective": ["max-size", "wishes"], "constraints": [wish], "stability": "none"}

    sm.solve(WITH_COLUMNS, proof=tmp_path, **options("Teams", 1))
    assert sm.verify(WITH_COLUMNS, tmp_path, **options("Friends", 1))
    assert "other objectives or options" in sm.verify(WITH_COLUMNS, tmp_path, **options("Teams", 2)).reason
