"""The program's console, which on a board can neither fail nor lack a character."""

from __future__ import annotations

import codecs
import io
import os
import select
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from types import SimpleNamespace
from typing import Any

from ...core.output import OutputLost
from ..cpu.processor import Processor


class _Output:
    """Like MicroPython's, it takes text and bytes alike, and so does its ``buffer``."""

    def __init__(self, cpu: Processor, stream: Any) -> None:
        self._cpu, self._stream, self.buffer = cpu, stream, self

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: Any) -> Any:
        if not isinstance(text, str):
            return self._write_bytes(bytes(memoryview(text)))
        try:
            return self._try(self._stream.write, text)
        except UnicodeEncodeError:
            encoding = self._stream.encoding
            return self.write(text.encode(encoding, "backslashreplace").decode(encoding))

    def writelines(self, lines: Iterable[Any]) -> None:
        for line in lines:
            self.write(line)

    def _write_bytes(self, data: bytes) -> int:
        if hasattr(self._stream, "buffer"):
            self.flush()  # or the bytes would overtake the text before them
            self._try(self._stream.buffer.write, data)
        else:
            self.write(data.decode("utf-8", "backslashreplace"))
        return len(data)

    def flush(self) -> None:
        self._try(self._stream.flush)

    def _try(self, action: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return action(*arguments)
        except OSError as error:  # it ends the run, even if the program catches every error
            self._cpu.stop(OutputLost(error.errno, error.strerror))


class Keyboard:
    """Standard input as bytes. Unlike a file, it has nothing waiting once it has ended."""

    def __init__(self) -> None:
        self.stream: Any = None
        self._typed = bytearray()

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def __iter__(self) -> Iterator[bytes]:
        return iter(self.readline, b"")

    def _descriptor(self) -> int | None:
        with suppress(OSError, ValueError, AttributeError):
            return int(self.stream.fileno())
        return None

    def fetch(self) -> bool:
        """Waits in real time for more. False at the end."""
        descriptor = self._descriptor()
        data = self.stream.readline() if descriptor is None else os.read(descriptor, 4096)
        self._typed += data.encode() if isinstance(data, str) else data
        return bool(data)

    def waiting(self) -> int:
        with suppress(OSError, ValueError, AttributeError):  # as under pytest, which allows no read
            descriptor = self._descriptor()
            if not self._typed and (descriptor is None or select.select([self], [], [], 0)[0]):
                self.fetch()
        return len(self._typed)

    def read(self, size: int | None = -1) -> bytes:
        return self._take(size, line=False)

    def readline(self, size: int | None = -1) -> bytes:
        return self._take(size, line=True)

    def readinto(self, buffer: Any) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def _take(self, size: int | None, line: bool) -> bytes:
        most, typed = sys.maxsize if size is None or size < 0 else size, self._typed
        while len(typed) < most and not (line and b"\n" in typed) and self.fetch():
            pass
        if line and b"\n" in typed:
            most = min(most, typed.index(b"\n") + 1)
        data, typed[:most] = bytes(typed[:most]), b""
        return data


class _Input:
    def __init__(self, keyboard: Keyboard) -> None:
        self.buffer = keyboard
        self._decode = codecs.getincrementaldecoder("utf-8")("replace").decode

    def __getattr__(self, name: str) -> Any:
        return getattr(self.buffer, name)

    def __iter__(self) -> Iterator[str]:
        return self

    def __next__(self) -> str:
        return next(iter(self.readline, ""))

    def read(self, size: int | None = -1) -> str:
        if size is None or size < 0:
            return self._decode(self.buffer.read())
        text = ""
        while len(text) < size and (data := self.buffer.read(size - len(text))):
            text += self._decode(data)
        return text

    def readline(self, size: int | None = -1) -> str:
        return self._decode(self.buffer.readline(size)).replace("\r\n", "\n")

    def readlines(self) -> list[str]:
        return list(self)


class Console:
    def __init__(self, cpu: Processor) -> None:
        self._cpu, self.keyboard = cpu, Keyboard()
        self.input = _Input(self.keyboard)

    def runtime(self, plain: object) -> object:
        """``supervisor.runtime``, with a count of what has been typed."""

        def available(_: object) -> int:
            self._cpu.poll()
            return self.keyboard.waiting()

        members = {"serial_bytes_available": property(available)}
        return type("Runtime", (SimpleNamespace,), members)(**vars(plain))

    @contextmanager
    def attached(self) -> Iterator[None]:
        """It leaves alone a stream that pytest has swapped meanwhile."""
        before = {name: getattr(sys, name) for name in ("stdin", "stdout", "stderr")}
        ours: dict[str, object] = {}
        for name, stream in before.items():
            if name == "stdin" and not isinstance(stream, _Input):
                ours[name], self.keyboard.stream = self.input, stream or io.StringIO()
            elif stream is not None and not isinstance(stream, (_Input, _Output)):
                ours[name] = _Output(self._cpu, stream)
        vars(sys).update(ours)
        try:
            yield
        finally:
            vars(sys).update({n: before[n] for n in ours if getattr(sys, n) is ours[n]})
