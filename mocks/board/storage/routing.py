"""Sends a program's file calls to the board's drive, through whichever library they come."""

from __future__ import annotations

import builtins
import glob
import inspect
import io
import os
import pathlib
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import update_wrapper, wraps
from typing import Any

from ...core import world
from ...core.attributes import replaced
from ..cpu import processor
from ..cpu.program import TURN
from . import layers
from .files import LOOKING, Files

#: Python's and pytest's own machinery, which works on this computer's files whoever set it off.
_TOOLS = {"importlib", "zipimport", "linecache", "inspect", "pdb", "bdb", "coverage", "_pytest"}
_STORAGE = {layers.__name__, Files.__module__, f"{__package__}.drive"}
_SHIPPED = ("<", os.path.dirname(os.__file__), str(pathlib.Path(__file__).parents[2]))
_READS = {*LOOKING.split(), "lstat", "listdir", "scandir", "readlink"}

_mounted: list[tuple[Files, dict[str, Callable[..., Any]]]] = []


def _is_users(file: str) -> bool:
    """Whether it is neither installed nor ours, like a module in the working folder."""
    return not (file.startswith(_SHIPPED) or "-packages" in file)


def is_programs(read_path: object = None) -> bool:
    """Whether the program set off this call. A library may still read its own data files."""
    frame, importing_users = inspect.currentframe(), False
    while frame := frame and frame.f_back:
        name = frame.f_globals.get("__name__") or ""
        if TURN in frame.f_globals or name == processor.__name__:  # which calls its handlers
            return True
        top = name.partition(".")[0]
        if name == world.__name__:  # which calls what a test has scheduled
            return False
        if (name in _STORAGE or top in _TOOLS) and not importing_users:
            return False
        if isinstance(read_path, (str, os.PathLike)) and name != __name__:
            home = os.path.dirname(getattr(sys.modules.get(top), "__file__", None) or "")
            if home and os.fsdecode(read_path).startswith(home + os.sep):
                return False
        code = frame.f_code
        importing_users |= code.co_name == "<module>" and _is_users(code.co_filename)
    return False


class _Routed:
    """It holds no board, as a module that is imported meanwhile may keep it for good."""

    def __init__(self, name: str, real: Callable[..., Any]) -> None:
        update_wrapper(self, real)
        self._name, self._real = name, real

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        reads = self._name in _READS
        if self._name == "io.open":
            mode = arguments[1] if arguments[1:] else keywords.get("mode", "r")
            reads = mode in ("r", "rb", "rt")
            if keywords.get("opener"):  # whose own os.open is routed
                return self._real(*arguments, **keywords)
        if _mounted and is_programs(arguments[0] if reads and arguments else None):
            return _mounted[-1][1][self._name](*arguments, **keywords)
        return self._real(*arguments, **keywords)


class _LikeFileIO(type(io.FileIO)):  # type: ignore[misc]
    def __instancecheck__(cls, instance: object) -> bool:
        return (
            isinstance(instance, _FILE_IO)
            if cls is _FileIO
            else super().__instancecheck__(instance)
        )


class _FileIO(io.FileIO, metaclass=_LikeFileIO):
    """The real one opens its file in C, and not through ``os.open``."""

    def __init__(
        self, file: Any, mode: str = "r", closefd: bool = True, opener: Any = None
    ) -> None:
        def routed_open(path: Any, flags: int) -> int:
            return os.open(path, flags, 0o666)

        super().__init__(file, mode, closefd, opener or routed_open)


_FILE_IO = io.FileIO


def _holders() -> list[object]:
    """Where CPython keeps these calls. Some versions take private copies as they start."""
    copies = [vars(pathlib).get("_NormalAccessor"), vars(glob).get("_StringGlobber")]
    copies += map(sys.modules.get, ("bz2", "tarfile"))
    return [os, io, builtins, *filter(None, copies)]


@contextmanager
def routed(files: Files) -> Iterator[None]:
    calls = {**files.calls(), "io.open": files.open}
    real = {name: getattr(os, name) for name in calls if hasattr(os, name)} | {"io.open": io.open}
    stand_ins = {id(call): _Routed(name, call) for name, call in real.items()}
    real_gettempdir = tempfile.gettempdir

    def gettempdir() -> str:
        return str(files.layers.temporary) if is_programs() else real_gettempdir()

    with ExitStack() as undo:
        undo.callback(files.layers.close)
        undo.callback(files.flush)
        for holder in _holders():
            for name, value in list(vars(holder).items()):
                call = value.__func__ if isinstance(value, staticmethod) else value
                if id(call) in stand_ins:
                    undo.enter_context(replaced(holder, name, stand_ins[id(call)]))
        undo.enter_context(replaced(io, "FileIO", _FileIO))
        undo.enter_context(replaced(tempfile, "gettempdir", gettempdir))
        _mounted.append((files, calls))
        undo.callback(_mounted.remove, (files, calls))
        yield


def routed_if_late(
    files: Files, is_reset: Callable[[], bool], finalizer: Callable[[Any], None]
) -> Callable[[Any], None]:
    @wraps(finalizer)
    def finalize(self: Any) -> None:
        if is_reset():  # a board loses its objects without a word
            return
        with ExitStack() as stack:
            if not any(files is mounted for mounted, _ in _mounted):
                stack.enter_context(routed(files))
            finalizer(self)

    return finalize
