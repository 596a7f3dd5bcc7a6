"""Standard output, whose errors must not be taken for the bus's."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any, TextIO


class OutputLost(BrokenPipeError):
    """Standard output takes no more: its reader has gone, or its disk is full."""


class _Output:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> Any:
        return self._try(self._stream.write, text)

    def flush(self) -> None:
        self._try(self._stream.flush)

    def _try(self, action: Callable[..., Any], *arguments: str) -> Any:
        try:
            return action(*arguments)
        except OSError as error:
            raise OutputLost(error.errno, error.strerror) from None


@contextmanager
def guarded() -> Iterator[None]:
    """Within it, a failed write raises ``OutputLost``. Everything is flushed at its end."""
    output: Any = _Output(sys.stdout or io.StringIO())
    with redirect_stdout(output):
        try:
            yield
        finally:
            output.flush()


def abandon(command: str, error: OutputLost) -> int:
    """Says why, unless the reader has merely gone, as ``head`` does. Returns the exit status."""
    with suppress(OSError):  # or Python would try what is buffered again, as it exits
        descriptor = sys.stdout.fileno()
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    if error.errno == errno.EPIPE:
        return 141
    print(f"{command}: cannot write to standard output: {error.strerror}", file=sys.stderr)
    return 1
