"""A child process that does one of `tasks` at a time. `worker_main` is its other end."""

from collections.abc import Callable
from pathlib import Path
from threading import Lock
from typing import Any

from satmatch.deadline import NEVER
from satmatch.errors import InputError, SolverError
from satmatch.processes import Child
from satmatch.web.choices import Json

_SECONDS_TO_END = 3.0


class Worker:
    """Starts its process when it is first needed, and again after a crash."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._child: Child | None = None
        self._closed = False
        self._task_lock = Lock()  # held for a whole task
        self._child_lock = Lock()  # held to start the process, or to hang up

    def warm_up(self) -> None:
        """Starts the process now, so that its imports are done before the first task."""
        self._running()

    def ask(
        self, task: str, folder: Path, heard: Callable[[Json], object] | None = None, **given: Any
    ) -> Any:
        """Does a task in `folder`, and returns its answer. `heard` gets what it reports on the way."""
        with self._task_lock:
            child = self._running()
            child.send(task=task, folder=str(folder), given=given)
            try:
                while "news" in (message := child.wait(NEVER)):
                    if heard is not None:
                        heard(message["news"])
            except EOFError:
                child.close()
                raise SolverError("the work ended unexpectedly; the computer may be out of memory") from None
            if "error" in message:
                raise InputError(message["error"])
            return message["answer"]

    def stop(self) -> None:
        """Acts on the present task as Ctrl-C would. Between tasks it does nothing."""
        if self._child is not None:
            self._child.send(stop=True)

    def hang_up(self) -> None:
        """Tells the process to stop its task and end, and starts no other."""
        with self._child_lock:
            self._closed = True
            if self._child is not None:
                self._child.hang_up()

    def close(self) -> None:
        self.hang_up()
        if self._child is not None:
            self._child.exit_code(_SECONDS_TO_END)
            self._child.close()

    def _running(self) -> Child:
        with self._child_lock:
            if self._closed:
                raise SolverError("satmatch is closing")
            if self._child is not None and self._child.exit_code() is not None:
                self._child.close()
                self._child = None
            self._child = self._child or self._start()
            return self._child

    def _start(self) -> Child:
        try:
            return Child("satmatch.web.worker_main", errors=None, environment={"TMPDIR": str(self._scratch)})
        except OSError as error:
            raise SolverError(f"cannot start a process: {error.strerror or error}") from None
