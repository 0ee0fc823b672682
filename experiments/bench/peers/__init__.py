"""What an expert would run in place of satmatch, and the child processes that run it.

Some releases of OR-Tools and highspy cannot share a process, and HiGHS has one thread pool for the whole
of one. So each peer's module is imported only in a child of its own, which times the peer's work alone.
"""

import gc
import importlib
import multiprocessing
import time
from collections.abc import Mapping
from typing import NamedTuple

import satmatch as sm
from experiments.bench.answers import Answer, checked
from experiments.bench.peers.task import Task
from satmatch.theory.deferred_acceptance import deferred_acceptance

_GRACE = 30  # seconds past its limit, for building the model and stopping, before a peer is killed
_LONG_RUN = 10  # seconds, after which a child may hold much memory


class Peer(NamedTuple):
    """`function(task, seconds, **settings)` in the module of this package."""

    solver: str
    variant: str
    module: str
    function: str = "optimise"
    settings: Mapping = {}

    @property
    def name(self):
        return f"{self.solver} ({self.variant})"


FLOW = Peer("OR-Tools", "flow", "flow")
CUMULATIVE = Peer("CP-SAT", "cumulative", "cumulative")
ROTATIONS = Peer("CP-SAT", "rotations", "cumulative", "optimise_rotations")
ONE_WORKER = Peer("CP-SAT", "one worker", "cp_sat", "optimise_on_one_worker")
HIGHS, CP_SAT = Peer("HiGHS", "staged", "highs"), Peer("CP-SAT", "staged", "cp_sat")
STAGED = HIGHS, CP_SAT  # all that one objective needs, unless it is a profile
WEIGHTED = tuple(peer._replace(variant="weighted", settings={"is_weighted": True}) for peer in STAGED)
GENERAL = WEIGHTED + STAGED


class Children:
    """One child for each peer's module, kept from one run to the next."""

    def __init__(self):
        self._pools, self._job, self._start, self._task = {}, None, None, None

    def answer(self, peer, job, seconds):
        """Checked, and no worse than the starting matching. Only the peer's own work is timed."""
        if job is not self._job:
            pairs = starting_matching(job)
            self._job, self._task = job, Task(job, pairs)
            self._start = None if pairs is None else checked(Answer("feasible", pairs=pairs), job)
        answer = checked(self._run(peer, seconds), job)._replace(solver=peer.name)
        if self._start is not None and not answer.settled and self._start.quality < answer.quality:
            return answer._replace(status="feasible", values=self._start.values)
        return answer

    def close(self):
        while self._pools:
            self._pools.popitem()[1].terminate()

    def _run(self, peer, seconds):
        if peer.module not in self._pools:
            self._pools[peer.module] = multiprocessing.get_context("spawn").Pool(1)
        run = self._pools[peer.module].apply_async(_call, (peer, self._task, seconds))
        try:
            answer = run.get(seconds + _GRACE)
        except multiprocessing.TimeoutError:
            answer = Answer("killed", seconds=seconds + _GRACE)
        if answer.seconds > _LONG_RUN:
            self._pools.pop(peer.module).terminate()
        return answer


def starting_matching(job):
    """That of deferred acceptance, from which satmatch starts too; None unless it meets all that is asked."""
    found = deferred_acceptance(job.instance)
    pairs = None if found is None else list(job.instance.name_pairs(found))
    return pairs if pairs is not None and sm.check(job.instance, pairs, **job.options) else None


def _call(peer, task, seconds):
    optimise = getattr(importlib.import_module(f"{__name__}.{peer.module}"), peer.function)
    gc.collect()
    gc.disable()  # its passes over the task would be charged to the peer
    started = time.perf_counter()
    answer = optimise(task, seconds, **peer.settings)
    seconds = time.perf_counter() - started
    gc.enable()
    return answer._replace(seconds=seconds)
