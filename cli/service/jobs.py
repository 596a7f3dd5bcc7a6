"""Each command runs in a thread of its own, and what it prints is kept apart from the log."""

from __future__ import annotations

import queue
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

from ..errors import HARDWARE, Failure


class Job(threading.Thread):
    """:param action: returns the exit status, or None for 0"""

    def __init__(self, action: Callable[[Job], int | None]) -> None:
        super().__init__(daemon=True)
        self._action = action
        #: What it prints, and last its status, in the form that the client reads.
        self.replies: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
        #: Whether anyone is still waiting for those. A fade goes on regardless.
        self.is_wanted = True

    def run(self) -> None:
        status = HARDWARE
        try:
            status = self._action(self) or 0
        except Failure as failure:
            status = failure.report()
        except Exception as error:  # a fault of ours must not end the service
            log(traceback.format_exc())
            Failure(f"the service could not do that: {error!r}").report()
        finally:
            self.replies.put({"status": status})


class _Stream:
    def __init__(self, name: str, log: TextIO) -> None:
        self._name, self._log = name, log

    def write(self, text: str) -> None:
        job = threading.current_thread()
        if isinstance(job, Job):
            job.replies.put({self._name: text})
        else:
            self.log(text)

    def flush(self) -> None:
        pass

    def log(self, text: str) -> None:
        with suppress(OSError):  # the light matters more than the log
            self._log.write(text)
            self._log.flush()


@contextmanager
def separate_output() -> Iterator[None]:
    out: Any = _Stream("out", sys.stdout)
    err: Any = _Stream("err", sys.stderr)
    with redirect_stdout(out), redirect_stderr(err):
        yield


def log(line: str, *, event: bool = False) -> None:
    """Events go to standard output, as those of ``watch`` do."""
    stream = sys.stdout if event else sys.stderr
    getattr(stream, "log", stream.write)(f"{line}\n" if event else f"isl976xx: {line}\n")
