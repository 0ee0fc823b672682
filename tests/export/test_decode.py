"""Export, an outside solver, and back."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import satmatch as sm
from satmatch.export.answer_decoder import Exported
from tests.brute_force import BruteForce, instance_of
from tests.drawing import best_values, draw_constraint, draw_objectives, few, randoms
from tests.markets import ENCODED_KINDS, KINDS
from tests.outside import optimum, output_for, solved

SAMPLES = Path(__file__).parent / "samples"
DIALECTS = {"cnf": "f.cnf", "wcnf": "f.wcnf", "old-wcnf": "old.wcnf", "opb": "f.opb"}
every_dialect = pytest.mark.parametrize("dialect", DIALECTS)


def exported(folder, dialect="cnf", file="hospitals.txt", comments=False, **options):
    path = folder / DIALECTS[dialect]
    objective = None if dialect == "cnf" else "max-size"
    sm.encode(sm.read(f"examples/{file}"), objective, **options).write(
        path, dialect=dialect, comments=comments
    )
    return path


def decoded(path, output):
    (saved := path.with_suffix(".out")).write_bytes(output.encode() if isinstance(output, str) else output)
    return sm.decode(path, saved)


def spelt(literals, prefix=""):
    return " ".join(f"{'-' * (literal < 0)}{prefix}{abs(literal)}" for literal in literals)


def bits(literals):
    return "".join(str(int(literal > 0)) for literal in literals)


FORMS = {
    "competition": lambda m: f"c a comment\ns SATISFIABLE\nv {spelt(m[:9])}\nv {spelt(m[9:])}\nv 0\n",
    "verdict last": lambda m: f"v {spelt(m)} 0\ns SATISFIABLE\n",
    "bit string": lambda m: f"s SATISFIABLE\nv {bits(m)}\n",
    "wrapped bits": lambda m: f"s SATISFIABLE\nv {bits(m[:9])}\nv {bits(m[9:])}\n",
    "opb": lambda m: f"s SATISFIABLE\nv {spelt(m, 'x')}\n",
    "minisat": lambda m: f"SAT\n{spelt(m)} 0\n",
    "anytime": lambda m: f"o 9\nv {bits([-1] * len(m))}\no 8\nv {bits(m)}\ns UNKNOWN\n",
    "coloured": lambda m: f"\x1b[1ms SATISFIABLE\nv {spelt(m)} 0\n",
    "windows": lambda m: f"s SATISFIABLE\r\nv {spelt(m)} 0\r\n".encode("utf-16"),
}


@pytest.mark.parametrize(("encoding", "kind"), ENCODED_KINDS)
@few
@given(data=st.data(), rng=randoms)
def test_round_trips(encoding, kind, data, rng, tmp_path):
    market, options = data.draw(KINDS[kind])
    truth, dialect = BruteForce(market, **options), rng.choice(list(DIALECTS))
    tests = dict(draw_constraint(rng, market, truth) for _ in range(rng.choice([0, 0, 1])))
    objectives = [] if dialect == "cnf" else draw_objectives(rng, market, truth, 2)
    almost = bool(objectives) and encoding == "order" and rng.random() < 0.25
    if almost:
        objectives.insert(0, ("min-blocking-pairs", "min-blocking-pairs", lambda m: len(truth.blockers(m))))
    allowed = [
        m for m in (truth.matchings() if almost else truth.stable()) if all(t(m) for t in tests.values())
    ]
    options = {**options, "encoding": encoding, "presolve": rng.random() < 0.5, "constraints": list(tests)}
    path = tmp_path / DIALECTS[dialect]
    compiled = sm.encode(instance_of(market), [each[0] for each in objectives], **options)
    compiled.write(path, dialect=dialect, comments=rng.random() < 0.5)
    result = decoded(path, output_for(path))
    assert result.status == ("infeasible" if not allowed else "optimal" if objectives else "feasible")
    if allowed:
        assert frozenset(result.matching) in allowed
        assert result.values == result.bounds == best_values(objectives, allowed)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_output_and_every_truncation_of_it(form, tmp_path):
    path = exported(tmp_path, size=8)
    output, formula = FORMS[form](solved(path)[1]), Exported.read(path)
    whole = decoded(path, output)
    assert (whole.status, len(whole.matching)) == ("feasible", 8)
    text = output if isinstance(output, str) else output.decode("utf-16")
    for length in range(len(text)):
        try:
            assert formula.decode(text[:length], "out") == whole
            assert length > len(text) - 10  # what is lost is a closing 0, or the end of "s SAT..."
        except sm.InputError as error:
            assert error.file == "out" and "cut short" in error.cause


@every_dialect
def test_every_truncation_of_the_formula(dialect, tmp_path):
    path = tmp_path / DIALECTS[dialect]
    instance = sm.Instance.two_sided([[0, 1], [1, 0]], [[1, 0], [0, 1]])
    sm.encode(instance, None if dialect == "cnf" else "left-optimal").write(path, dialect=dialect)
    text, output = path.read_bytes(), output_for(path)
    for length in (*range(0, len(text) - 150, 7), *range(len(text) - 150, len(text) - 1)):
        path.write_bytes(text[:length])
        with pytest.raises(sm.InputError) as error:
            decoded(path, output)
        assert error.value.file == str(path)


@every_dialect
@few
@given(rng=randoms)
def test_a_damaged_formula_ends_in_an_error_or_a_checked_matching(dialect, rng, tmp_path):
    path = exported(tmp_path, dialect, "couples.json", forbid=[("Ana", "South")])
    text, output = path.read_bytes(), output_for(path)
    for place in rng.sample(range(len(text)), 8):
        path.write_bytes(
            text[:place] + rng.choice([b"", b"9", b"-", b"99999", b"[", b"\n"]) + text[place + 1 :]
        )
        try:
            result = decoded(path, output)
        except sm.InputError:
            continue
        assert sm.check(result.problem.instance, result.matching).stable


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("", "no verdict"),
        ("s SATISFIABLE\n", "no 'v' line"),
        ("SATISFIABLE\n", "minisat: name a result file"),
        ("s SATISFIABLE\ns UNSATISFIABLE\n", "contradicts"),
        ("s SATISFIABLE\nv 1 2 9999 0\n", "another formula"),
        ("s SATISFIABLE\nv 1 two 0\n", "line 2: 'two' is not a literal"),
        ("c found 'p cnf 3 4' header\ns UNSATISFIABLE\n", "another formula"),
        ("c formula: 3 vars, 4 hard, 1 soft\ns UNSATISFIABLE\n", "another formula"),
    ],
)
def test_bad_output(output, cause, tmp_path):
    with pytest.raises(sm.InputError, match=cause):
        decoded(exported(tmp_path, size=3), output)


def test_a_model_of_the_right_size_for_another_formula(tmp_path):
    path = exported(tmp_path, force=[("Ana", "North")])
    output = output_for(path)
    with pytest.raises(sm.InputError, match=r"breaks clause \d+"):
        decoded(exported(tmp_path, forbid=[("Ana", "North")]), output)


def test_an_optimum_must_cost_what_the_solver_says(tmp_path):
    cost, model = solved(path := exported(tmp_path, "wcnf"))
    assert decoded(path, f"o {cost}\ns SATISFIABLE\nv {bits(model)}\n").status == "feasible"
    with pytest.raises(sm.InputError, match=f"costs {cost}, not {cost + 1}"):
        decoded(path, f"o {cost + 1}\ns OPTIMUM FOUND\nv {bits(model)}\n")


@pytest.mark.parametrize("output", ["s UNKNOWN\n", "INDET\n"])
def test_giving_up_is_not_infeasible(output, tmp_path):
    assert decoded(exported(tmp_path), output).status == "unknown"


@pytest.mark.parametrize(
    ("file", "dialect", "options"),
    [
        ("hospitals.txt", "cnf", {}),
        ("marriage.json", "opb", {"stability": "super", "size": 6}),
        ("student-project.json", "wcnf", {}),
        ("no-stable-roommates.json", "wcnf", {"almost_stable": True}),
    ],
)
def test_unsatisfiable_is_an_error_where_a_matching_must_exist(file, dialect, options, tmp_path):
    with pytest.raises(sm.InputError, match="another formula"):
        decoded(exported(tmp_path, dialect, file, **options), "UNSAT\n")


def test_bounds_and_added_clauses_can_make_any_market_infeasible(tmp_path):
    bounded = decoded(exported(tmp_path, at_most={"egalitarian": 3}), "s UNSATISFIABLE\n")
    assert list(map(str, bounded.problem.constraints)) == ["egalitarian is at most 3"]
    compiled = sm.encode(sm.read("examples/hospitals.txt"))
    compiled.add_clause([])
    compiled.write(own := tmp_path / "own.cnf")
    edited = exported(tmp_path)
    edited.write_text(edited.read_text() + "1 0\n-1 0\n")
    assert {decoded(path, output_for(path)).status for path in (own, edited)} == {
        bounded.status,
        "infeasible",
    }
    assert bounded.status == "infeasible"


@every_dialect
def test_hostile_names(dialect, tmp_path):
    names = [
        "a\n1 0",
        "c p show 1 0",
        "",
        " ",
        "é😀",
        "\x00\x7f\x85",
        '"\\',
        "A",
        "a",
        "a ",
        "x" * 999,
        7,
        (1, 2),
    ]
    instance = sm.Instance.two_sided({n: [n] for n in names}, {n: [n] for n in names})
    objective = None if dialect == "cnf" else sm.PairCost({("A", "A"): 2}, name="satmatch-data x\n0")
    path = tmp_path / DIALECTS[dialect]
    compiled = sm.encode(instance, objective, encoding="order", force=[(n, n) for n in names[:10]])
    compiled.write(path, dialect=dialect, comments=True)
    assert all(line.isprintable() and len(line) < 250 for line in path.read_text("ascii").split("\n"))
    assert decoded(path, output_for(path)).matching.pairs == tuple((str(n), str(n)) for n in names)


@every_dialect
@pytest.mark.parametrize("resave", [lambda t: t.replace("\n", "\r\n").encode(), lambda t: t.encode("utf-16")])
def test_a_formula_saved_again_on_windows(dialect, resave, tmp_path):
    output = output_for(path := exported(tmp_path, dialect))
    before = decoded(path, output)
    path.write_bytes(resave(path.read_text()))
    assert decoded(path, output) == before


def test_weights_past_63_bits_are_exact_and_come_with_a_warning(tmp_path):
    market = sm.read("examples/marriage.json")
    wanted = [sm.PairCost({("Ada", other): 2**50 + 1}, other) for other in ("Jon", "Hal")]
    compiled, path = sm.encode(market, wanted), tmp_path / "wide.wcnf"
    with pytest.warns(sm.SatmatchWarning, match="63 bits"):
        compiled.write(path)
    cost, model = optimum(compiled.to_pysat())
    assert (
        decoded(path, f"o {cost}\ns OPTIMUM FOUND\nv {bits(model)}\n").values
        == sm.solve(market, wanted).values
    )


def test_the_same_input_gives_the_same_bytes_in_every_process(tmp_path):
    script = (
        "import satmatch as sm, sys; rule = sm.Quota('North', {'Ana', 'Bo', 'Cleo', 'Eva'}, 1);"
        "sm.encode(sm.read('examples/hospitals.txt'), 'sex-equal', constraints=[rule])"
        ".write(sys.argv[1], comments=True)"
    )
    for seed in "12":
        command = [sys.executable, "-c", script, tmp_path / f"{seed}.wcnf"]
        subprocess.run(command, check=True, env={**os.environ, "PYTHONHASHSEED": seed})
    assert (tmp_path / "1.wcnf").read_bytes() == (tmp_path / "2.wcnf").read_bytes()


def test_version_1_files_can_still_be_read():
    result = sm.decode(SAMPLES / "formula.v1.wcnf", SAMPLES / "solver-output.v1.txt")
    stored = json.loads((SAMPLES / "result.v1.json").read_text())
    assert result.to_dict().items() >= stored.items()
    assert sm.check(result.problem.instance, stored["matching"]).stable


def test_a_later_version_asks_for_an_upgrade(tmp_path):
    path = exported(tmp_path)
    path.write_text(path.read_text().replace('{"version":1,"dialect"', '{"version":3,"dialect"'))
    with pytest.raises(sm.InputError, match="upgrade satmatch"):
        decoded(path, "UNSAT\n")


@pytest.mark.parametrize("solver", ["cadical", "minisat"])
@pytest.mark.parametrize(("size", "status"), [(8, "feasible"), (3, "infeasible")])
def test_real_solvers(solver, size, status, tmp_path):
    if shutil.which(solver) is None:
        pytest.skip(f"{solver} is not installed")
    path, result_file = exported(tmp_path, size=size, comments=True), tmp_path / "result"
    run = subprocess.run([solver, path, *[result_file] * (solver == "minisat")], capture_output=True)
    result = decoded(path, result_file.read_bytes() if solver == "minisat" else run.stdout)
    assert (result.status, len(result.matching or range(size))) == (status, size)
