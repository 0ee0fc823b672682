"""However a proof search ends, none of its proof may land in a file that the caller opens later."""

import subprocess
import sys

import pytest

# The damage is done at exit, so each case needs a process of its own.
SCRIPT = """
import contextlib, itertools, os, sys, threading
import satmatch as sm
from satmatch.cnf.formula import Formula
from satmatch.deadline import NEVER, Deadline
from satmatch.proofs import refutation
from tests.proofs.test_drat import pigeonhole

refutation._CONFLICTS_PER_TURN = 5

class Ending(Deadline):
    '''Ends the search on its own thread, after some turns.'''
    def __init__(self, error):
        super().__init__()
        self.error, self.checks = error, itertools.count()
    def check(self, needs=0):
        if threading.current_thread() is not threading.main_thread() and next(self.checks) > 8:
            raise self.error

class CtrlC(Deadline):
    '''Interrupts the caller while the search goes on.'''
    searching, checks = threading.Event(), itertools.count()
    def check(self, needs=0):
        if next(self.checks) > 8:
            self.searching.set()
    def wait(self, future):
        self.searching.wait()
        raise KeyboardInterrupt

def satisfiable():
    formula = Formula()
    formula.add_clauses("two pigeons may share one hole", pigeonhole(7).to_lists()[1:])
    return formula

with contextlib.suppress(sm.TimeLimitError, KeyboardInterrupt, MemoryError):
    refutation.refute({arguments})
for thread in set(threading.enumerate()) - {{threading.main_thread()}}:
    thread.join()
for number in range(20):
    os.write(os.open(os.path.join(sys.argv[1], str(number)), os.O_WRONLY | os.O_CREAT), b"mine")
"""
ENDINGS = {
    "time limit": "pigeonhole(12), Ending(sm.TimeLimitError)",
    "out of memory": "pigeonhole(12), Ending(MemoryError)",
    "Ctrl-C": "pigeonhole(12), CtrlC()",
    "satisfiable": "satisfiable(), NEVER",
    "refuted": "pigeonhole(4), NEVER",
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_later_files_hold_only_what_the_caller_wrote(tmp_path, ending):
    script = SCRIPT.format(arguments=ENDINGS[ending])
    subprocess.run([sys.executable, "-c", script, tmp_path], check=True)
    assert {path.read_bytes() for path in tmp_path.iterdir()} == {b"mine"}
