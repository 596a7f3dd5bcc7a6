"""A folder as a board's drive: its modules, its ``lib``, its files and its ``settings.toml``."""

from __future__ import annotations

import builtins
import os
import sys
import sysconfig
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache, partial
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from ...core.attributes import replaced
from ..cpu import viper
from ..cpu.program import FINALIZER, GUARD, STEP, TURN, compile_program, read_text
from ..imports.board_time import BoardBench
from ..imports.inert import INERT_MODULES
from ..imports.micropython_api import OWN_MODULES
from ..imports.modules import extended, module, supplied, unsimulated
from .files import Files
from .routing import routed_if_late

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


@cache
def is_cpythons(name: str) -> bool:
    if "." in name or name in _SHADOWED:
        return False
    return name in sys.builtin_module_names or PathFinder.find_spec(name, _STDLIB) is not None


def _shares(name: str, importer: Any) -> bool:
    """Whether a library, like the program, gets the drive's module in place of an inert one."""
    ours = str((importer or {}).get("__name__")).startswith(__name__.partition(".")[0])
    return name in INERT_MODULES and not ours


class Drive(MetaPathFinder, Loader):
    def __init__(self, root: Path, bench: BoardBench, files: Files) -> None:
        self.root, self._bench, self._cpu = root.resolve(), bench, bench.cpu
        self._files = files
        files.layers.drives.insert(0, self.root)
        self._folders = [str(self.root), str(self.root / "lib")]
        #: A package for those of the drive's modules whose names CPython has taken.
        self._own = f"_drive{len(files.layers.drives)}"
        self._homes: dict[str, str] = {}
        lacking = unsimulated(self._cpu, "os", "VfsFat VfsLfs2 dupterm mount umount")
        # Its own, as is its open(): a finalizer may call them when nothing is routed any more.
        calls = {name: call for name, call in files.calls().items() if hasattr(os, name)}
        self._os = extended(os, ilistdir=files.ilistdir, **calls, **lacking)
        self._usual_path = {*sys.path, *self._folders}
        self._scripts: set[Path] = set()
        self._loaded: set[str] = set()
        #: Entered around each module's code.
        self.importing: Callable[[Path], AbstractContextManager[None]] = lambda _: nullcontext()
        self.settings: dict[str, Any] = {}

    def _read_settings(self) -> dict[str, Any]:
        path = self.root / "settings.toml"
        path = self._source(path) or path
        try:
            return dict(tomllib.loads(read_text(path, self._cpu.notes))) if path.is_file() else {}
        except tomllib.TOMLDecodeError as error:
            raise ValueError(f"{path} is not TOML: {error}") from None

    @contextmanager
    def mounted(self) -> Iterator[None]:
        real_getenv, self.settings = os.getenv, self._read_settings()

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
        cpu, shown = self._cpu, path
        if module.__spec__ is None:  # a script
            self._scripts.add(path := self.root / path.name)
        source = self._source(path) or path
        is_reset = cpu.reset_since_now()
        extras: dict[str, object] = {
            TURN: cpu.turn,
            STEP: cpu.step,
            GUARD: partial(cpu.guard, is_reset),
            "open": self._files.open,
        }
        extras[FINALIZER] = partial(routed_if_late, self._files, is_reset)
        # MicroPython's compiler knows these without an import.
        known = {"const": lambda value: value, "micropython": sys.modules.get("micropython")}
        vars(module).update({**extras, **known, **viper.casts(cpu)}, __file__=str(path))
        exec(compile_program(shown if source == path else source, cpu.notes), vars(module))

    def has(self, name: str) -> bool:
        return self._source(self.root / name) is not None

    def _source(self, path: Path) -> Path | None:
        """That file of the drive, as the program has left it."""
        if not path.is_relative_to(self.root):
            return None
        return self._files.layers.source(self.root, path.relative_to(self.root).as_posix())

    # The program's own imports

    def _importer(self, real: Callable[..., ModuleType]) -> Callable[..., ModuleType]:
        def load(
            name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
        ) -> ModuleType:
            top, dot, rest = name.partition(".")
            if level or not (TURN in (globals or ()) or _shares(top, globals)):
                return real(name, globals, locals, fromlist, level)
            if top == "board" or top in OWN_MODULES:
                self._bench.micropython = top != "board"
            if top == "socket" and self._bench.micropython:
                return sys.modules["usocket"]
            if top not in self._homes:
                self._homes[top] = f"{self._own}.{top}" if self._clashes(top) else top
            home = self._homes[top]
            found = real(home + dot + rest, globals, locals, fromlist)
            found = found if fromlist else sys.modules[home]
            return self._os if found is os else found

        return load

    def _clashes(self, name: str) -> bool:
        """Whether the drive has a module that ``sys.modules`` cannot hold under its own name."""
        spec = None if name in _BUILT_IN else PathFinder.find_spec(name, self._folders)
        if spec is None or spec.origin is None or self._is_compiled_copy(name):
            return False
        if name in INERT_MODULES:  # a script such as alarm.py does not mean itself
            return Path(spec.origin) not in self._scripts
        if loaded := sys.modules.get(name):  # the board's own modules have no spec
            return loaded.__spec__ is not None and loaded.__spec__.origin != spec.origin
        return is_cpythons(name)

    # As a finder and a loader

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        if is_cpythons(name) or (path and not self._holds(name, path)):
            return None
        if path is None and self._is_compiled_copy(name):
            return None
        stem, deleted = name.rpartition(".")[2], False
        for folder in path or self._search_path():
            for file in (Path(folder, stem, "__init__.py"), Path(folder, f"{stem}.py")):
                if self._source(file):
                    inside = [str(file.parent)] if file.stem != stem else None
                    return spec_from_file_location(
                        name, file, loader=self, submodule_search_locations=inside
                    )
                deleted |= file.is_file()
        if deleted:  # or CPython's own finder would come upon it
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)
        return None

    def _is_compiled_copy(self, name: str) -> bool:
        """Whether pip has the source of a package of which the drive has ``.mpy`` files."""
        if not any(any(Path(folder, name).glob("*.mpy")) for folder in self._folders):
            return False
        installed = [entry for entry in sys.path if entry not in self._folders]
        return PathFinder.find_spec(name, installed) is not None

    def _search_path(self) -> list[str]:
        """What the program adds to ``sys.path`` is the board's too."""
        added = (self._files.name(entry) for entry in sys.path if entry not in self._usual_path)
        return [*self._folders, *(str(self.root / name) for name in added)]

    def _holds(self, name: str, path: Sequence[str]) -> bool:
        """Whether that package is one of the drive's."""
        parts = name.removeprefix(f"{self._own}.").split(".")[:-1]
        return any(str(Path(folder, *parts)) in path for folder in self._search_path())

    def exec_module(self, module: ModuleType) -> None:
        self._loaded |= {module.__name__, module.__name__.partition(".")[0]} - {self._own}
        path = Path(str(module.__file__))
        with self.importing(path):
            self.execute(path, module)
