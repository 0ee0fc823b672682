"""Every solver, and the child process that the unstoppable ones run in."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import satmatch as sm
from satmatch.errors import SolverError
from satmatch.sat import child_main, oracle
from satmatch.sat.backends import BACKENDS
from tests.processes import eventually

HOSPITALS = sm.read("examples/hospitals.txt")
# The formula is satisfiable only if 31 pigeons fit 30 holes, which no solver settles in a test's time.
ENDLESS = """
import itertools, satmatch as sm
compiled = sm.encode(sm.read("examples/marriage.json"))
pigeons = [[compiled.new_variable() for _ in range(30)] for _ in range(31)]
for holes in pigeons:
    compiled.add_clause(holes)
for hole in zip(*pigeons):
    compiled._compilation.formula.add_clauses("", [[-a, -b] for a, b in itertools.combinations(hole, 2)])
"""

needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="finds child processes in /proc")


def endless():
    exec(ENDLESS, names := {})
    return names["compiled"]


def workers_of(pid):
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    return [int(child) for listed in lists for child in read(listed).split() if is_worker(child)]


def is_worker(pid):
    return child_main.__name__ in read(Path(f"/proc/{pid}/cmdline"))  # empty once it has ended


def read(path):
    try:
        return path.read_text()
    except OSError:
        return ""


def is_solving(pid):
    """A worker that has had this much processor time is past loading its clauses."""
    return int(read(Path(f"/proc/{pid}/stat")).split()[13]) > 0.3 * os.sysconf("SC_CLK_TCK")


@pytest.mark.parametrize("solver", BACKENDS)
def test_every_solver(solver):
    options = {"solver": solver, "encoding": "order"}
    result = sm.solve(HOSPITALS, ["max-size", "egalitarian", "sex-equal"], **options)
    assert (result.status, list(result.values.values())) == ("optimal", [8, 20, 4])
    assert sm.solve(HOSPITALS, size=3, **options).status == "infeasible"
    assert sm.solve(sm.Instance.roommates({}), **options).status == "feasible"
    assert len(list(sm.enumerate_matchings(HOSPITALS, **options))) == sm.count(HOSPITALS)


@pytest.mark.parametrize("solver", ["glucose", "cadical"])
def test_a_large_formula_with_a_time_limit_moves_to_the_child(solver, monkeypatch):
    monkeypatch.setattr(oracle.Oracle, "_needs_child", lambda self: self.formula.clause_count > 100)
    result = sm.solve(HOSPITALS, ["max-size", "sex-equal"], solver=solver, encoding="order", time_limit=600)
    assert (result.status, result.values) == ("optimal", sm.solve(HOSPITALS, "max-size,sex-equal").values)


@needs_proc
@pytest.mark.parametrize("solver", ["glucose", "cadical", "kissat", "cadical103"])
def test_a_time_out_is_unknown_and_leaves_no_process(solver):
    assert sm.solve(endless(), solver=solver, time_limit=0.4).status == "unknown"
    assert not workers_of(os.getpid())


@needs_proc
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_signal_leaves_no_process(stop, tmp_path):
    script = tmp_path / "unguarded.py"
    script.write_text(f"{ENDLESS}print(sm.solve(compiled, solver='kissat').interrupted)")
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, text=True) as parent:
        try:
            (worker,) = eventually(lambda: workers_of(parent.pid))
            eventually(lambda: is_solving(worker))
            parent.send_signal(getattr(signal, stop))
            assert parent.communicate(timeout=60)[0] == ("True\n" if stop == "SIGINT" else "")
        finally:
            parent.kill()
    eventually(lambda: not is_worker(worker))


@needs_proc
def test_a_worker_that_dies_is_an_error_and_not_an_answer():
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(sm.solve, endless(), solver="kissat", time_limit=60)
        os.kill(eventually(lambda: workers_of(os.getpid()))[0], signal.SIGKILL)
        with pytest.raises(SolverError, match="stopped unexpectedly"):
            solving.result()


def test_a_worker_outlives_the_thread_that_first_needed_it():
    matchings = sm.enumerate_matchings(HOSPITALS, solver="lingeling", encoding="order")
    with ThreadPoolExecutor(1) as thread:
        first = thread.submit(next, matchings).result()
    assert len({first, *matchings}) == sm.count(HOSPITALS)


@pytest.mark.skipif(sys.platform == "win32", reason="a pool with no __main__ guard needs fork")
def test_in_a_daemonic_pool_worker_of_a_script_with_no_guard(tmp_path):
    (script := tmp_path / "pool.py").write_text(
        "import multiprocessing, satmatch as sm\n"
        "def work(solver):\n"
        "    return sm.solve(sm.read('examples/roommates.json'), solver=solver, encoding='order').status\n"
        "with multiprocessing.get_context('fork').Pool(1) as pool:\n"
        "    print(*pool.map(work, ['kissat', 'lingeling']))\n"
    )
    assert subprocess.check_output([sys.executable, script], text=True, timeout=120) == "feasible feasible\n"
