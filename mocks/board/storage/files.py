"""``open`` and the file calls of ``os``, for paths that are the board's."""

from __future__ import annotations

import errno
import os
import posixpath
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any
from weakref import WeakSet

from .layers import Layers, failure

_WRITES = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC | os.O_APPEND
#: Calls that take a path first, by what they do to its file. Some systems lack some.
LOOKING = "stat access statvfs pathconf getxattr listxattr"
_ALTERING = "chmod lchmod chown lchown chflags lchflags utime truncate setxattr removexattr"
#: A board's drive has only files and folders.
_UNSUPPORTED = "link symlink readlink mkfifo mknod chroot"


class _Entry:
    """What ``os.scandir`` gives."""

    def __init__(self, path: Any, name: Any, status: os.stat_result) -> None:
        self.path, self.name, self._status = path, name, status

    def __fspath__(self) -> Any:
        return self.path

    def stat(self, *, follow_symlinks: bool = True) -> os.stat_result:
        return self._status

    def inode(self) -> int:
        return self._status.st_ino

    def is_dir(self, *, follow_symlinks: bool = True) -> bool:
        return stat.S_ISDIR(self._status.st_mode)

    def is_file(self, *, follow_symlinks: bool = True) -> bool:
        return not self.is_dir()

    def is_symlink(self) -> bool:
        return False

    is_junction = is_symlink


class _Scan:
    def __init__(self, entries: list[_Entry]) -> None:
        self._entries = iter(entries)

    def __enter__(self) -> _Scan:
        return self

    __iter__ = __enter__

    def __next__(self) -> _Entry:
        return next(self._entries)

    def close(self, *exception: object) -> None:
        pass

    __exit__ = close


def _unsupported(*arguments: object, **keywords: object) -> None:
    raise failure(errno.EINVAL)


def _is_devnull(path: Any) -> bool:
    return os.fsdecode(path) == os.devnull


class Files:
    def __init__(self, layers: Layers) -> None:
        self.layers = layers
        self._folder = "/"  # only the program moves: the runner's paths must keep their meaning
        self._descriptors: dict[int, str] = {}  # shutil.rmtree names files from an open folder
        self._opened: WeakSet[Any] = WeakSet()

    def calls(self) -> dict[str, Callable[..., Any]]:
        """What stands for each of ``os``'s own."""
        return {
            **{name: partial(self._looking, name) for name in LOOKING.split()},
            **{name: partial(self._altering, name) for name in _ALTERING.split()},
            **dict.fromkeys(_UNSUPPORTED.split(), _unsupported),
            **dict.fromkeys(("remove", "unlink"), partial(self._with, self.layers.remove_file)),
            **dict.fromkeys(("rename", "replace"), self._rename),
            "lstat": partial(self._looking, "stat"),
            "rmdir": partial(self._with, self.layers.remove_folder),
            "mkdir": partial(self._with, self.layers.make_folder),
            "chdir": partial(self._with, self._enter),
            "open": self._descriptor,
            "listdir": self._listdir,
            "scandir": self._scandir,
            "getcwd": lambda: self._folder,
            "getcwdb": lambda: os.fsencode(self._folder),
        }

    def name(self, path: Any, dir_fd: int | None = None) -> str:
        """The path from the top of the drive, above which ``..`` does not lead."""
        if isinstance(path, int):
            path, dir_fd = ".", path
        text = os.fsdecode(path).replace(os.sep, "/")
        if text.startswith("/"):  # such as one that was made from __file__
            text = self.layers.from_the_top(text)
        if dir_fd is not None and dir_fd not in self._descriptors:
            raise failure(errno.EBADF)
        start = self._folder if dir_fd is None else f"/{self._descriptors[dir_fd]}"
        name = posixpath.normpath(posixpath.join(start, text)).lstrip("/") or "."
        if os.path.splitdrive(name)[0]:
            raise failure(errno.ENOENT)
        return name

    @contextmanager
    def _naming(self, path: Any, dir_fd: int | None = None) -> Iterator[str]:
        """An error names the program's path, and not this computer's."""
        try:
            yield self.name(path, dir_fd)
            self.layers.show_changes()
        except OSError as error:
            shown = path if isinstance(path, int) else os.fspath(path)
            raise OSError(error.errno, error.strerror, shown) from None

    def _with(
        self, action: Callable[[str], Any], path: Any, mode: int = 0, *, dir_fd: int | None = None
    ) -> Any:
        with self._naming(path, dir_fd) as name:
            return action(name)

    def _looking(self, call: str, path: Any, *arguments: Any, **keywords: Any) -> Any:
        try:
            return self._passing(self.layers.to_read, call, path, arguments, keywords)
        except OSError:
            if call == "access":
                return False
            raise

    def _altering(self, call: str, path: Any, *arguments: Any, **keywords: Any) -> Any:
        def existing(name: str) -> object:
            return self.layers.to_read(name) and self.layers.to_write(name)

        return self._passing(existing, call, path, arguments, keywords)

    def _passing(
        self, place: Callable[[str], object], call: str, path: Any, arguments: Any, keywords: Any
    ) -> Any:
        if isinstance(path, int) or (call in LOOKING.split() and _is_devnull(path)):
            return getattr(os, call)(path, *arguments, **keywords)
        keywords.pop("follow_symlinks", None)
        with self._naming(path, keywords.pop("dir_fd", None)) as name:
            return getattr(os, call)(place(name), *arguments, **keywords)

    def _enter(self, name: str) -> None:
        self.layers.folder(name)
        self._folder = posixpath.normpath(f"/{name}")

    def _rename(
        self, src: Any, dst: Any, *, src_dir_fd: int | None = None, dst_dir_fd: int | None = None
    ) -> None:
        with self._naming(src, src_dir_fd) as name:
            self.layers.rename(name, self.name(dst, dst_dir_fd))

    def _listdir(self, path: Any = None) -> list[Any]:
        names = self._with(self.layers.listing, "." if path is None else path)
        return [os.fsencode(name) if isinstance(path, bytes) else name for name in names]

    def _scandir(self, path: Any = None) -> _Scan:
        path = "." if path is None else path
        top, entries = self.name(path), []
        for name in self._listdir(path):
            status = self.layers.to_read(f"{top}/{os.fsdecode(name)}").stat()
            whole = name if isinstance(path, int) else os.path.join(path, name)
            entries.append(_Entry(whole, name, status))
        return _Scan(entries)

    def ilistdir(self, path: Any = ".") -> Iterator[tuple[str, int, int, int]]:
        for entry in self._scandir(path):
            yield entry.name, stat.S_IFMT(entry.stat().st_mode), 0, entry.stat().st_size

    def _descriptor(
        self, path: Any, flags: int, mode: int = 0o666, *, dir_fd: int | None = None
    ) -> int:
        if _is_devnull(path):
            return os.open(path, flags, mode)
        with self._naming(path, dir_fd) as name:
            place = self.layers.find(name) if flags & os.O_CREAT else self.layers.to_read(name)
            if place and flags & os.O_EXCL:
                raise failure(errno.EEXIST)
            if place and flags & _WRITES and place.is_dir():
                raise failure(errno.EISDIR)
            if not place or flags & _WRITES:
                place = self.layers.to_write(name, copy=not flags & os.O_TRUNC)
            descriptor = os.open(place, flags, mode)
        self._descriptors[descriptor] = name
        return descriptor

    def open(self, file: Any, mode: str = "r", *arguments: Any, **keywords: Any) -> Any:
        if "b" not in mode and len(arguments) < 2 and keywords.get("encoding") in (None, "locale"):
            keywords["encoding"] = "utf-8"  # a board has no locale
        keywords["opener"] = self._descriptor
        self._opened.add(opened := open(file, mode, *arguments, **keywords))  # noqa: SIM115
        return opened

    def go_to_the_top(self) -> None:
        self._folder = "/"

    def flush(self) -> None:
        """A program that never ends seldom closes its log."""
        for file in list(self._opened):
            with suppress(ValueError, OSError, RuntimeError):
                file.flush()
