"""The program's standard output, which on a board can neither fail nor lack a character."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, redirect_stdout
from typing import Any

from ...core.output import OutputLost
from ..cpu.processor import Processor


class _Console:
    def __init__(self, cpu: Processor, stream: Any) -> None:
        self._cpu, self._stream = cpu, stream

    def __getattr__(self, name: str) -> Any:
        member = getattr(self._stream, name)
        return _Console(self._cpu, member) if name == "buffer" else member

    def write(self, text: Any) -> Any:
        try:
            return self._try(self._stream.write, text)
        except UnicodeEncodeError:
            encoding = self._stream.encoding
            return self.write(text.encode(encoding, "backslashreplace").decode(encoding))

    def flush(self) -> None:
        self._try(self._stream.flush)

    def _try(self, action: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return action(*arguments)
        except OSError as error:  # it ends the run, even if the program catches every error
            self._cpu.stop(OutputLost(error.errno, error.strerror))


def console(cpu: Processor) -> AbstractContextManager[object]:
    stream: Any = _Console(cpu, sys.stdout)
    return redirect_stdout(stream)
