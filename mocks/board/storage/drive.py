"""A folder as a board's drive: its modules, its ``lib``, its files and its ``settings.toml``."""

from __future__ import annotations

import builtins
import os
import sys
import sysconfig
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from ...core.attributes import replaced
from ..cpu import viper
from ..cpu.program import STEP, TURN, compile_program, read_text
from ..imports.board_time import BoardBench
from ..imports.micropython_api import OWN_MODULES
from ..imports.modules import module, supplied
from .files import Files

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_MAIN_FILES = ("code.py", "main.py")
#: Usual names for a program's own modules. Libraries and tests get the drive's too.
_SHADOWED = ("code", "secrets")
#: What a copy in ``lib`` must not replace: the board has these built in, or the bench times them.
_BUILT_IN = (*sys.builtin_module_names, "math", "isl976xx", "adafruit_ticks")
_STDLIB = [
    sysconfig.get_path("stdlib"),
    os.path.join(sysconfig.get_path("stdlib"), "lib-dynload"),
]


def main_file(path: Path) -> Path:
    if path.is_dir():
        for name in _MAIN_FILES:
            if (path / name).is_file():
                return path / name
        raise ValueError(f"the folder {path} has no {' or '.join(_MAIN_FILES)}")
    if not path.is_file():
        raise ValueError(f"there is no file {path}")
    return path


def _is_cpythons(name: str) -> bool:
    if "." in name or name in _SHADOWED:
        return False
    return name in sys.builtin_module_names or PathFinder.find_spec(name, _STDLIB) is not None


class Drive(MetaPathFinder, Loader):
    def __init__(self, root: Path, bench: BoardBench) -> None:
        self.root, self._bench, self._cpu = root.absolute(), bench, bench.cpu
        self._folders = [str(self.root), str(self.root / "lib")]
        #: A package for those of the drive's modules whose names CPython has taken.
        self._own = f"_drive{id(self):x}"
        self._homes: dict[str, str] = {}
        self._files = Files(self.root)
        self._os = self._files.as_module(self._cpu)
        self._loaded: set[str] = set()
        #: Entered around each module's code.
        self.importing: Callable[[Path], AbstractContextManager[None]] = lambda _: nullcontext()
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

        shadowed = [name for name in _SHADOWED if PathFinder.find_spec(name, self._folders)]
        hidden = {name: sys.modules.pop(name) for name in shadowed if name in sys.modules}
        paths = replaced(sys, "path", [*sys.path, *self._folders])
        imports = replaced(builtins, "__import__", self._importer(builtins.__import__))
        ours = {self._own: module(self._own, __path__=self._folders), "uos": self._os}
        sys.meta_path.insert(0, self)
        try:
            with paths, imports, supplied(ours), replaced(os, "getenv", getenv):
                yield
        finally:
            sys.meta_path.remove(self)
            self.forget_modules()
            sys.modules.update(hidden)

    def forget_modules(self) -> None:
        while self._loaded:
            sys.modules.pop(self._loaded.pop(), None)

    def execute(self, path: Path, module: ModuleType) -> None:
        cpu = self._cpu
        extras = {TURN: cpu.turn, STEP: cpu.step, "open": self._files.open}
        # MicroPython's compiler knows these without an import.
        known = {"const": lambda value: value, "micropython": sys.modules.get("micropython")}
        vars(module).update({**extras, **known, **viper.casts(cpu)}, __file__=str(path))
        exec(compile_program(path, cpu.notes), vars(module))

    # The program's own imports

    def _importer(self, real: Callable[..., ModuleType]) -> Callable[..., ModuleType]:
        def load(
            name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
        ) -> ModuleType:
            if level or TURN not in (globals or ()):
                return real(name, globals, locals, fromlist, level)
            top, dot, rest = name.partition(".")
            if top == "board" or top in OWN_MODULES:
                self._bench.micropython = top != "board"
            if top not in self._homes:
                self._homes[top] = f"{self._own}.{top}" if self._clashes(top) else top
            home = self._homes[top]
            found = real(home + dot + rest, globals, locals, fromlist)
            found = found if fromlist else sys.modules[home]
            return self._os if found is os else self._os.path if found is os.path else found

        return load

    def _clashes(self, name: str) -> bool:
        """Whether the drive has a module that ``sys.modules`` cannot hold under its own name."""
        spec = None if name in _BUILT_IN else PathFinder.find_spec(name, self._folders)
        if spec is None or spec.origin is None:
            return False
        if loaded := sys.modules.get(name):  # the board's own modules have no spec
            return loaded.__spec__ is not None and loaded.__spec__.origin != spec.origin
        return _is_cpythons(name)

    # As a finder and a loader

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        if _is_cpythons(name) or (path and not self._holds(name, path)):
            return None
        spec = PathFinder.find_spec(name, path or self._folders)
        if spec is None or not (spec.origin or "").endswith(".py"):
            return None
        spec.loader = self
        return spec

    def _holds(self, name: str, path: Sequence[str]) -> bool:
        """Whether that package is one of the drive's."""
        parts = name.removeprefix(f"{self._own}.").split(".")[:-1]
        return any(str(Path(folder, *parts)) in path for folder in self._folders)

    def exec_module(self, module: ModuleType) -> None:
        self._loaded |= {module.__name__, module.__name__.partition(".")[0]} - {self._own}
        path = Path(str(module.__file__))
        with self.importing(path):
            self.execute(path, module)
