"""The files that a program sees: the working folder, which takes the writes, over the drive."""

from __future__ import annotations

import errno
import os
import posixpath
import shutil
import stat
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from ..cpu.processor import Processor
from ..imports.modules import extended, unsimulated


class Files:
    def __init__(self, drive: Path) -> None:
        self._drive = drive
        self._folder = "."
        self._removed: set[str] = set()  # the drive's files are only hidden

    def _name(self, path: Any) -> str | None:
        """A path from the top of the drive, or None for one of this computer's, like /tmp/a."""
        text = os.fspath(path) if isinstance(path, os.PathLike) else path
        if not isinstance(text, str) or os.path.splitdrive(text)[0]:
            return None
        if not text.startswith("/"):
            return posixpath.normpath(posixpath.join(self._folder, text))
        top = text.lstrip("/").partition("/")[0]
        if top and os.path.exists(f"/{top}") and not (self._drive / top).exists():
            return None
        return posixpath.normpath(text.lstrip("/"))

    def _on_drive(self, name: str | None) -> Path | None:
        if name is None or name in self._removed or not (self._drive / name).exists():
            return None
        return self._drive / name

    def _to_read(self, path: Any) -> Any:
        name = self._name(path)
        if name is None:
            return path
        return name if os.path.exists(name) else self._on_drive(name) or name

    def _to_write(self, path: Any) -> Any:
        """A file of the drive is copied to the working folder first."""
        name = self._name(path)
        if name is None:
            return path
        if self._on_drive(folder := posixpath.dirname(name) or "."):
            os.makedirs(folder, exist_ok=True)
        if (original := self._on_drive(name)) and not os.path.exists(name):
            (shutil.copytree if original.is_dir() else shutil.copyfile)(original, name)
        return name

    def open(self, file: Any, mode: str = "r", *arguments: Any, **keywords: Any) -> Any:
        if "b" not in mode and len(arguments) < 2:
            keywords.setdefault("encoding", "utf-8")  # a board has no locale
        place = self._to_read(file) if mode.strip("bt") == "r" else self._to_write(file)
        return open(place, mode, *arguments, **keywords)  # noqa: SIM115

    def listdir(self, path: Any = ".") -> list[str]:
        name, found = self._name(path), set(os.listdir(self._to_read(path)))
        if name is not None and (folder := self._on_drive(name)):
            found.update(os.listdir(folder))
        if name is not None:
            found = {one for one in found if os.path.lexists(self._to_read(f"{path or '.'}/{one}"))}
        return sorted(found)

    def ilistdir(self, path: Any = ".") -> Iterator[tuple[str, int, int, int]]:
        for name in self.listdir(path):
            status = os.stat(self._to_read(f"{path or '.'}/{name}"))
            yield name, stat.S_IFMT(status.st_mode), 0, status.st_size

    def mkdir(self, path: Any, mode: int = 0o777) -> None:
        if os.path.exists(self._to_read(path)):
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), path)
        os.mkdir(self._to_write(path), mode)

    def chdir(self, path: Any) -> None:
        """Only the program moves: the runner's own paths must keep their meaning."""
        if not os.path.isdir(self._to_read(path)):
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), path)
        self._folder = self._name(path) or os.fspath(path)

    def _reading(self, action: Callable[..., Any]) -> Callable[..., Any]:
        return lambda path, **keywords: action(self._to_read(path), **keywords)

    def _removing(self, action: Callable[..., None]) -> Callable[..., None]:
        def remove(path: Any, *others: Any) -> None:
            action(*map(self._to_write, (path, *others)))
            if name := self._name(path):
                self._removed.add(name)

        return remove

    def as_module(self, cpu: Processor) -> ModuleType:
        """The program's ``os``. Libraries keep CPython's."""
        tests = ("exists", "isdir", "isfile", "getsize")
        removals = ("remove", "unlink", "rmdir", "rename", "replace")
        return extended(
            os,
            path=extended(os.path, **{n: self._reading(getattr(os.path, n)) for n in tests}),
            stat=self._reading(os.stat),
            listdir=self.listdir,
            ilistdir=self.ilistdir,
            mkdir=self.mkdir,
            chdir=self.chdir,
            getcwd=lambda: posixpath.normpath(posixpath.join("/", self._folder)),
            **{name: self._removing(getattr(os, name)) for name in removals},
            **unsimulated(cpu, "os", "VfsFat VfsLfs2 dupterm mount umount"),
        )
