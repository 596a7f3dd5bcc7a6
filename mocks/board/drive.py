"""A folder as a board's drive: its modules, its ``lib``, its files and its ``settings.toml``."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any
from unittest.mock import patch

from .processor import Processor
from .program import TURN, compile_program, read_text

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_MAIN_FILES = ("code.py", "main.py")
#: Usual names for a program's own modules, which CPython may already have loaded as its own.
_SHADOWED = ("code", "secrets")


def main_file(path: Path) -> Path:
    if path.is_dir():
        for name in _MAIN_FILES:
            if (path / name).is_file():
                return path / name
        raise ValueError(f"the folder {path} has no {' or '.join(_MAIN_FILES)}")
    if not path.is_file():
        raise ValueError(f"there is no file {path}")
    return path


class Drive(MetaPathFinder, Loader):
    def __init__(self, root: Path, cpu: Processor) -> None:
        self.root, self._cpu = root.absolute(), cpu
        self._folders = [str(self.root), str(self.root / "lib")]
        self._loaded: set[str] = set()
        self.settings = self._read_settings(self.root / "settings.toml")

    def _read_settings(self, path: Path) -> dict[str, Any]:
        try:
            return dict(tomllib.loads(read_text(path, self._cpu.notes))) if path.is_file() else {}
        except tomllib.TOMLDecodeError as error:
            raise ValueError(f"{path} is not TOML: {error}") from None

    @contextmanager
    def mounted(self) -> Iterator[None]:
        real_getenv = os.getenv

        def getenv(key: str, default: Any = None) -> Any:
            value = self.settings.get(key)
            if value is None:
                return real_getenv(key, default)
            return value if type(value) in (int, str) else str(value).lower()

        shadowed = [name for name in _SHADOWED if (self.root / f"{name}.py").is_file()]
        hidden = {name: sys.modules.pop(name) for name in shadowed if name in sys.modules}
        paths = patch.object(sys, "path", [self._folders[0], *sys.path, self._folders[1]])
        sys.meta_path.insert(0, self)
        try:
            with paths, patch.object(os, "getenv", getenv):
                yield
        finally:
            sys.meta_path.remove(self)
            for name in self._loaded:
                sys.modules.pop(name, None)
            sys.modules.update(hidden)

    def execute(self, path: Path, module: ModuleType) -> None:
        # MicroPython's compiler knows const() without an import.
        extras = {TURN: self._cpu.turn, "open": self._open, "const": lambda value: value}
        vars(module).update(extras, __file__=str(path))
        exec(compile_program(path, self._cpu.notes), vars(module))

    def _open(self, file: Any, mode: str = "r", *arguments: Any, **keywords: Any) -> Any:
        if isinstance(file, (str, Path)) and not os.path.exists(file):
            relative = str(file).lstrip("/")
            if mode.strip("bt") == "r" and (self.root / relative).exists():
                file = relative if os.path.exists(relative) else self.root / relative
            elif "/" not in relative:  # the top of a board's drive is not this computer's
                file = relative
        return open(file, mode, *arguments, **keywords)  # noqa: SIM115

    # As a finder and a loader

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        if name in sys.builtin_module_names or (path and not self._holds(name, path)):
            return None
        spec = PathFinder.find_spec(name, path or self._folders)
        if spec is None or not (spec.origin or "").endswith(".py"):
            return None
        spec.loader = self
        return spec

    def _holds(self, name: str, path: Sequence[str]) -> bool:
        """Whether that package is one of the drive's."""
        parts = name.split(".")[:-1]
        return any(str(Path(folder, *parts)) in path for folder in self._folders)

    def exec_module(self, module: ModuleType) -> None:
        self._loaded.update((module.__name__, module.__name__.partition(".")[0]))
        self.execute(Path(str(module.__file__)), module)
