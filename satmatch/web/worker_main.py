"""The child process of a `Worker`.

It ends when its input does, so it cannot outlive the server, however that ends.
"""

import _thread
import gc
import os
import signal
import sys
import traceback
from collections.abc import Iterator
from contextlib import chdir, contextmanager, suppress
from queue import SimpleQueue
from threading import Thread

from satmatch.deadline import NEVER
from satmatch.errors import SatmatchError
from satmatch.processes import Parent
from satmatch.web.choices import Json
from satmatch.web.tasks import TASKS


class ServerLink:
    """The pipes to the server. A request to stop becomes one KeyboardInterrupt, where a task allows it."""

    def __init__(self) -> None:
        self._server = Parent(tidies_up=True)  # a stopped task ends the processes that it started
        self._requests: SimpleQueue[Json | None] = SimpleQueue()
        self._stop_wanted = self._may_stop = False
        signal.signal(signal.SIGINT, self._interrupt_if_wanted)
        Thread(target=self._listen, daemon=True).start()

    def requests(self) -> Iterator[Json]:
        return iter(self._requests.get, None)

    def send(self, message: Json) -> None:
        self._server.send(**message)

    def report(self, **news: object) -> None:
        self.send({"news": news})

    @contextmanager
    def stoppable(self) -> Iterator[None]:
        """A block that Stop interrupts, also if it was pressed before the block began."""
        try:
            self._may_stop = True
            self._interrupt_if_wanted()
            yield
        finally:
            self._may_stop = False

    def _interrupt_if_wanted(self, *_: object) -> None:
        if self._may_stop and self._stop_wanted:
            self._may_stop = False  # a second interrupt would cost the answer that the first one kept
            raise KeyboardInterrupt

    def _listen(self) -> None:
        with suppress(EOFError):
            while True:
                if "stop" in (message := self._server.wait(NEVER)):
                    self._stop()
                else:
                    self._stop_wanted = False
                    self._requests.put(message)
        self._stop()
        self._requests.put(None)

    def _stop(self) -> None:
        self._stop_wanted = True
        _thread.interrupt_main()


def _reply(request: Json, link: ServerLink) -> Json:
    try:
        with chdir(request["folder"]):  # so that messages and commands name files as the user does
            return {"answer": TASKS[request["task"]](link, **request["given"])}
    except KeyboardInterrupt:
        return {"answer": None}
    except SatmatchError as error:
        return {"error": str(error)}
    except MemoryError:
        return {"error": "out of memory"}
    except OSError as error:
        return {"error": str(error.strerror or error)}
    except Exception as error:
        traceback.print_exc()
        return {"error": f"a fault in satmatch ({type(error).__name__}); its terminal shows the details"}


def main() -> None:
    gc.set_threshold(100_000)  # large inputs make many objects and no garbage
    link = ServerLink()
    for request in link.requests():
        link.send(_reply(request, link))
    sys.stderr.flush()
    os._exit(0)  # a thread still holds the pipes, and nothing is left to save


if __name__ == "__main__":
    main()
