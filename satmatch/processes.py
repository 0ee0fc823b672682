"""The one way to start a Python child process, and messages of JSON and numpy arrays to and from it.

`python -m` works from a script with no `__main__` guard, from a notebook and inside a pool's worker, where
`multiprocessing` does not. Threads do the reading and writing, so that neither side ever waits on a pipe.
"""

import json
import os
import signal
import struct
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, Any

import numpy as np

from satmatch.deadline import POLL_SECONDS, Deadline, SideThread, has_exited

Message = dict[str, Any]  # each value is an array, or else is plain JSON

_LENGTH = struct.Struct("q")
_PR_SET_PDEATHSIG = 1
_TIED, _UNTIED = b"\0", b"\1"  # the child's first byte: whether it is killed when its parent ends


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Channel:
    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes], writer: SideThread) -> None:
        self._incoming, self._outgoing, self._writer = incoming, outgoing, writer
        self._received: SimpleQueue[Message | None] = SimpleQueue()
        self._reader = Thread(target=self._read_all, daemon=True)
        self._reader.start()

    def send(self, **message: Any) -> None:
        self._writer.submit(self._write, _encoded(message))

    def receive(self, seconds: float | None = 0) -> Message | None:
        """The next message, if one comes in time. Raises EOFError once the other side has gone."""
        try:
            message = self._received.get(block=seconds != 0, timeout=seconds)
        except Empty:
            return None
        if message is None:
            self._received.put(None)
            raise EOFError
        return message

    def wait(self, deadline: Deadline) -> Message:
        """The next message. Raises TimeLimitError at the deadline, and EOFError as `receive` does."""
        while (message := self.receive(POLL_SECONDS)) is None:
            deadline.check()
        return message

    def _write(self, data: bytes) -> None:
        self._outgoing.write(data)
        self._outgoing.flush()

    def _read_all(self) -> None:
        with suppress(EOFError, OSError, ValueError):
            while True:
                message, shapes = json.loads(self._read(_LENGTH.unpack(self._read(_LENGTH.size))[0]))
                for name, (kind, shape, length) in shapes.items():
                    message[name] = np.frombuffer(self._read(length), kind).reshape(shape).copy()
                self._received.put(message)
        self._received.put(None)

    def _read(self, length: int) -> bytes:
        if len(data := self._incoming.read(length)) < length:
            raise EOFError
        return data


class Child(Channel):
    """Runs a module of satmatch, which answers through `Parent`. Raises OSError if it cannot start.

    Its standard error goes to `errors`: by default nowhere, and for None wherever ours does.
    """

    def __init__(
        self,
        module: str,
        *arguments: str,
        errors: IO[bytes] | int | None = subprocess.DEVNULL,
        environment: Mapping[str, str] | None = None,
    ) -> None:
        self._dies_with_us = False
        writer = SideThread()
        try:
            # Linux ties the child's life to the thread that starts it, and the caller's may end first.
            self._process = writer.submit(_start, [module, *arguments], errors, environment or {}).result()
        except BaseException:
            writer.close()
            raise
        assert self._process.stdout is not None and self._process.stdin is not None
        super().__init__(self._process.stdout, self._process.stdin, writer)

    def suspend(self, suspended: bool) -> None:
        """Only on Linux, and once the child is tied to us: else it could stay suspended for ever."""
        if sys.platform == "linux" and self._dies_with_us:
            self._process.send_signal(signal.SIGSTOP if suspended else signal.SIGCONT)

    def exit_code(self, seconds: float = 0) -> int | None:
        """None unless the child ends within `seconds`."""
        return self._process.returncode if has_exited(self._process, seconds) else None

    def hang_up(self) -> None:
        """Sends nothing more. The child takes that as it would our end."""
        self._writer.submit(self._outgoing.close)

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._reader.join()
        for pipe in (self._incoming, self._outgoing):
            self._writer.submit(pipe.close)
        self._writer.close()

    def _read_all(self) -> None:
        with suppress(OSError, ValueError):
            self._dies_with_us = self._incoming.read(len(_TIED)) == _TIED
        super()._read_all()


class Parent(Channel):
    """The child's end. The child exits as soon as the parent has gone.

    A child that `tidies_up` gets EOFError from `receive` instead, and must then end itself.
    """

    def __init__(self, tidies_up: bool = False) -> None:
        self._tidies_up = tidies_up
        if sys.platform == "linux" and not tidies_up:  # even if it is suspended, or a solver holds the GIL
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        incoming, outgoing = os.fdopen(_detached(0), "rb"), os.fdopen(_detached(1), "wb")
        with suppress(OSError):  # if the parent has gone already, the reader finds that out
            outgoing.write(_UNTIED if tidies_up else _TIED)
            outgoing.flush()
        super().__init__(incoming, outgoing, SideThread())

    def _read_all(self) -> None:
        super()._read_all()
        if not self._tidies_up:
            os._exit(0)


def _detached(standard: int) -> int:
    """Moves a pipe to a private descriptor, which is returned, and leaves the null device in its place.

    What a solver prints must not land among the messages. And on Windows, scipy's libraries query standard
    input as they load, and wait for any read of it to end (https://github.com/numpy/numpy/issues/24290).
    """
    pipe = os.dup(standard)
    with open(os.devnull, "r+b") as nothing:
        os.dup2(nothing.fileno(), standard)
    return pipe


def _start(
    words: list[str], errors: IO[bytes] | int | None, environment: Mapping[str, str]
) -> "subprocess.Popen[bytes]":
    """With this import path, and in a session of its own, which a terminal's Ctrl-C does not reach.

    With -P, no file in the child's folder, such as an upload, can pass for a module.
    """
    path = [os.path.abspath(folder) for folder in sys.path if folder]
    path.append(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", *words],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=errors,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(path), "OPENBLAS_NUM_THREADS": "1", **environment},
        start_new_session=True,
    )


def _encoded(message: Message) -> bytes:
    arrays = {name: value for name, value in message.items() if isinstance(value, np.ndarray)}
    plain = {name: value for name, value in message.items() if name not in arrays}
    shapes = {name: (array.dtype.str, array.shape, array.nbytes) for name, array in arrays.items()}
    header = json.dumps([plain, shapes]).encode()
    return b"".join([_LENGTH.pack(len(header)), header, *(array.tobytes() for array in arrays.values())])
