"""Ties pip's libraries to a board for as long as it lasts, and no longer."""

from __future__ import annotations

import builtins
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from importlib.machinery import EXTENSION_SUFFIXES
from types import FunctionType, ModuleType
from typing import Any

import adafruit_ticks

from ...core.attributes import replaced
from ..cpu.program import TURN
from ..imports.inert import INERT_MODULES
from ..storage.drive import is_cpythons

#: The drivers hold on to these, and pytest is not the program's.
_PERMANENT = ("isl976xx", "adafruit_ticks", "adafruit_bus_device", "pytest", "_pytest")


def _top(name: str) -> str:
    return name.partition(".")[0]


def _members(module: object) -> dict[str, Any]:
    """Read so that a lazy module does not load."""
    return object.__getattribute__(module, "__dict__") if isinstance(module, ModuleType) else {}


def _package(top: str) -> dict[str, ModuleType]:
    return {name: one for name, one in list(sys.modules.items()) if _top(name) == top}


def _is_plain(top: str) -> bool:
    """Whether it is all Python. An extension module cannot be imported twice."""
    if top.startswith(_PERMANENT) or top in INERT_MODULES:
        return False
    files = [str(_members(one).get("__file__")) for one in _package(top).values()]
    compiled = any(file.endswith(tuple(EXTENSION_SUFFIXES)) for file in files)
    return not compiled and any(file.endswith(".py") for file in files)


class Libraries:
    """Make it before the board's modules are supplied, and enter ``lent`` after."""

    def __init__(self) -> None:
        self._before, self._ticks_ms = dict(sys.modules), adafruit_ticks.ticks_ms
        self._boards = {"adafruit_ticks", *INERT_MODULES}
        self._asked: set[str] = set()  # what the program imports, even through a library
        self._tied: set[str] = set()  # what has imported a part of the board
        self._pairs: list[tuple[object, object]] = []  # this computer's, and the board's
        self._undo = ExitStack()

    @contextmanager
    def lent(self) -> Iterator[None]:
        self._pairs.append((self._ticks_ms, adafruit_ticks.ticks_ms))
        for name, made in list(sys.modules.items()):
            if made is not (real := self._before.get(name)) and not _members(made).get("__spec__"):
                self._boards.add(name)
                if real:
                    self._pair(real, made)
        with self._undo, replaced(builtins, "__import__", self._watching(builtins.__import__)):
            self._undo.callback(self._release)
            for top in {_top(name) for name in self._before if name.startswith("adafruit_")}:
                self._adopt(top)  # a test may use one that it imported at its top
            yield

    def _pair(self, real: ModuleType, made: ModuleType) -> None:
        self._pairs.append((real, made))
        for name, member in _members(made).items():
            if callable(member) and callable(own := _members(real).get(name)) and own is not member:
                self._pairs.append((own, member))

    def _watching(self, real: Callable[..., ModuleType]) -> Callable[..., ModuleType]:
        def load(
            name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
        ) -> ModuleType:
            if level or not globals:
                return real(name, globals, locals, fromlist, level)
            importer, top = _top(globals.get("__name__") or ""), _top(name)
            if TURN in globals or (importer in self._asked and not is_cpythons(importer)):
                self._adopt(top)
            try:
                return real(name, globals, locals, fromlist, level)
            finally:
                if top in self._boards or (top in self._tied and top not in self._before):
                    self._tied.add(importer)

        return load

    def _adopt(self, top: str) -> None:
        """A library that was imported before the board has this computer's clock and pins."""
        if top in self._asked or top in self._boards or top.startswith(_PERMANENT):
            return
        self._asked.add(top)
        if top not in self._before or is_cpythons(top) or not _is_plain(top):
            return
        modules = _package(top).values()
        for module, name, made in _holding(modules, self._pairs):
            self._undo.enter_context(replaced(module, name, made))
        for value in [value for module in modules for value in _members(module).values()]:
            if issubclass(type(value), ModuleType):
                self._adopt(_top(_members(value).get("__name__", "")))
            elif issubclass(type(value), (type, FunctionType)):
                self._adopt(_top(str(value.__module__)))

    def _release(self) -> None:
        """The next board imports a library afresh. What cannot be imported twice is untied."""
        new = {name: one for name, one in list(sys.modules.items()) if name not in self._before}
        old = set(map(id, self._before.values()))  # usys, for one, is only a new name
        loaded = [
            one for one in new.values() if _members(one).get("__spec__") and id(one) not in old
        ]
        for module, name, real in _holding(loaded, [pair[::-1] for pair in self._pairs]):
            setattr(module, name, real)
        for top in (self._asked | self._tied) & new.keys():
            if _is_plain(top) and (not is_cpythons(top) or top in self._asked & self._tied):
                for name in _package(top):
                    del sys.modules[name]


def _holding(
    modules: Iterable[ModuleType], pairs: Iterable[tuple[object, object]]
) -> list[tuple[ModuleType, str, object]]:
    """Each global that is the first of a pair, with the second."""
    other = {id(first): second for first, second in pairs}
    found = ((module, *item) for module in modules for item in _members(module).items())
    return [(module, name, other[id(value)]) for module, name, value in found if id(value) in other]
