"""The launcher of child processes."""

import subprocess
import sys
from contextlib import closing

import numpy as np
import psutil
import pytest

from satmatch.deadline import NEVER, Deadline
from satmatch.errors import TimeLimitError
from satmatch.processes import Child
from tests.processes import eventually, is_running

PARENT = """
import os
from satmatch.processes import Child
child = Child("satmatch.optimise.linear.highs_mip")
child.suspend(True)
print(child._process.pid, flush=True)
os._exit(0)
"""


@pytest.fixture
def child_running(tmp_path, monkeypatch):
    """Starts a child whose module has these lines."""
    monkeypatch.syspath_prepend(tmp_path)

    def start(*lines, **options):
        imports = ["import os", "from satmatch.processes import Parent"]
        (tmp_path / "scripted.py").write_text("\n".join([*imports, *lines]))
        return closing(Child("scripted", **options))

    return start


def test_printing_does_not_disturb_messages_and_no_thread_waits_on_standard_input(child_running):
    with child_running(
        "parent = Parent()",
        "os.write(1, b'noise')",
        "is_null = os.path.samestat(os.fstat(0), os.stat(os.devnull))",
        "parent.send(is_null=is_null, word=os.environ['WORD'], **parent.receive(None))",
        "parent.receive(None)",
        environment={"WORD": "given"},
    ) as child:
        child.send(rows=np.eye(2, dtype=np.int32))
        reply = child.wait(NEVER)
        assert (reply["is_null"], reply["word"], reply["rows"].tolist()) == (True, "given", [[1, 0], [0, 1]])
        with pytest.raises(TimeLimitError):
            child.wait(Deadline(0))


def test_a_crash_leaves_its_exit_code_and_its_complaint(child_running, tmp_path):
    log = tmp_path / "log"
    with log.open("wb") as errors, child_running("Parent()", "raise KeyError(7)", errors=errors) as child:
        with pytest.raises(EOFError):
            child.wait(NEVER)
        assert child.exit_code(60) == 1
    assert log.read_text().endswith("KeyError: 7\n")


@pytest.mark.parametrize(("tidies_up", "code"), [(False, 0), (True, 5)])
def test_only_a_child_that_tidies_up_outlasts_a_hang_up(child_running, tidies_up, code):
    lines = f"parent = Parent({tidies_up})", "parent._reader.join()", "os._exit(5)"
    with child_running(*lines) as child:
        child.hang_up()
        assert child.exit_code(60) == code


def test_a_child_that_is_suspended_as_it_starts_ends_with_its_parent():
    """It cannot read its pipe, so it would never see the end of it."""
    pid = int(subprocess.run([sys.executable, "-c", PARENT], stdout=subprocess.PIPE, check=True).stdout)
    try:
        eventually(lambda: not is_running(pid))
    finally:
        if is_running(pid):
            psutil.Process(pid).kill()
