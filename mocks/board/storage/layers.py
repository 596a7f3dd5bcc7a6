"""Folders of this computer, laid over each other so that a program changes no file it finds."""

from __future__ import annotations

import errno
import os
import posixpath
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from .twins import Twins

_MOST_NAMED = 20
_ROOT = Path("/")


def failure(code: int) -> OSError:
    return OSError(code, os.strerror(code))


def _version(path: Path) -> tuple[int, int, int]:
    status = path.lstat()
    return status.st_ino, status.st_mtime_ns, status.st_ctime_ns


class Layers:
    """From the top: what is held back, the home that takes new files, and the drives.

    A name is a normal path from the top of the board's drive, such as ``lib/a.py`` or ``.``. One
    that leads into a temporary folder of this computer has its place there, in place of the home.
    """

    def __init__(
        self, home: Path, *, keep: bool = False, fresh: bool = False, tests: Path | None = None
    ) -> None:
        """:param keep: whether existing files may change
        :param fresh: whether the home is a test's, with the working folder as a layer under it
        :param tests: the folder that holds pytest's temporary ones
        """
        self._home, self._keep, self._fresh = home.resolve(), keep, fresh
        self._own = Path(tempfile.mkdtemp(prefix="isl976xx-", dir=tests)).resolve()
        weakref.finalize(self, shutil.rmtree, self._own, True)  # a finalizer may write late
        #: The second is what ``tempfile`` gives the program.
        self._scratch, self.temporary = self._own / "held", self._own / "tmp"
        for folder in (self._scratch, self.temporary):
            folder.mkdir()
        self._temporaries = [self.temporary, *([tests.resolve()] if tests else [])]
        self.drives: list[Path] = []
        self._made: set[Path] = set()
        self._hidden: dict[Path, tuple[int, int, int]] = {}  # the version that was deleted
        #: A file that was kept, its version then, and the copy that the program got.
        self._covered: dict[str, tuple[Path, tuple[int, int, int], Path]] = {}
        self._twins = Twins(self._own / "twins")
        self._found: dict[Path, set[Path]] = {}  # what a test's folders held as the run began
        self._began = 0
        self._held: set[str] = set()
        self._named_in: dict[str, Path] = {}  # the folder through which a full path came to a name
        self._unshown: list[str] = []

    def close(self) -> None:
        shutil.rmtree(self._own, ignore_errors=True)

    def begin_run(self) -> None:
        """What the test makes in its temporary folder from now on is the program's to change."""
        self._found = {}
        for folder in (*self._working(), *self.drives):
            if above := self._temporary_above(folder):
                top = above.joinpath(*folder.relative_to(above).parts[:1])
                self._found[top] = {top, *top.rglob("*")}
        self._began = self._file_time()
        self._wait_past(self._began)

    def _file_time(self) -> int:
        self._scratch.mkdir(parents=True, exist_ok=True)
        (clock := self._own / "clock").touch()
        return clock.stat().st_mtime_ns

    def _wait_past(self, moment: int) -> None:
        """The clock of files moves in steps, within which two writes would look like one."""
        while self._file_time() == moment:
            pass

    # Looking

    def _working(self) -> list[Path]:
        """A test may change its working folder at any time."""
        with suppress(FileNotFoundError):
            return [Path.cwd()] if self._fresh else []
        return []

    def from_the_top(self, path: str) -> str:
        """A full path of this computer that leads into a layer, as the board's."""
        tops = [*self.drives, *([self._home] if self._fresh else [])]
        if not self._temporary_above(Path(path)):
            tops += [folder for folder in self._working() if folder != _ROOT]
        for top in tops:
            if PurePosixPath(path).is_relative_to(top.as_posix()):
                path = "/" + path.removeprefix(top.as_posix())
                self._named_in[posixpath.normpath(path).lstrip("/")] = top
                break
        return path

    def _temporary_above(self, path: Path) -> Path | None:
        return next((folder for folder in self._temporaries if path.is_relative_to(folder)), None)

    def _home_of(self, name: str) -> Path:
        return _ROOT if self._temporary_above(_ROOT / name) else self._home

    def _is_within(self, layer: Path, path: Path) -> bool:
        """False if a link leads out of the layer."""
        real = Path(os.path.realpath(path))
        return bool(self._temporary_above(real)) if layer == _ROOT else real.is_relative_to(layer)

    def _copies(self, name: str) -> Iterator[tuple[Path, Path]]:
        """Each layer that has that name, and its file."""
        self._drop_outdated_copy(name)
        self._follow_twins(name)
        for layer in self._layers(name):
            if os.path.exists(path := layer / name) and not self._is_hidden(path):
                yield layer, path

    def _follow_twins(self, name: str) -> None:
        for layer in self._layers(name):
            self._made.difference_update(self._twins.follow(layer / name))

    def _drop_outdated_copy(self, name: str) -> None:
        """The later write wins, if a test has changed or deleted the file since the program did."""
        if (name := posixpath.normpath(name)) not in self._covered:
            return
        path, version, copy = self._covered[name]
        now = _version(path) if os.path.lexists(path) else None
        if now != version:
            del self._covered[name]
            with suppress(OSError):
                if now is None or now[1] >= copy.stat().st_mtime_ns:
                    copy.unlink()
                    self._made.discard(copy)
                    self._held.discard(name)

    def _is_hidden(self, path: Path) -> bool:
        """Whether the program has deleted it, and nobody has written it since."""
        with suppress(OSError):
            return path in self._hidden and self._hidden[path] == _version(path)
        return False

    def _layers(self, name: str) -> Iterable[Path]:
        return dict.fromkeys((self._scratch, self._home_of(name), *self._working(), *self.drives))

    def find(self, name: str) -> Path | None:
        return next((path for _, path in self._copies(name)), None)

    def to_read(self, name: str) -> Path:
        if found := self.find(name):
            return found
        self.folder(posixpath.dirname(name) or ".")
        raise failure(errno.ENOENT)

    def folder(self, name: str) -> Path:
        if not (found := self.to_read(name)).is_dir():
            raise failure(errno.ENOTDIR)
        return found

    def listing(self, name: str) -> list[str]:
        self.folder(name)
        found = {one for _, path in self._copies(name) if path.is_dir() for one in os.listdir(path)}
        return sorted(one for one in found if self.find(f"{name}/{one}"))

    def source(self, drive: Path, name: str) -> Path | None:
        """A drive's module as the program has left it. The home's other files are not modules."""
        usable = (p for layer, p in self._copies(name) if layer == drive or self._is_new(layer, p))
        return next((path for path in usable if path.is_file()), None)

    # Changing

    def _is_new(self, layer: Path, path: Path) -> bool:
        return layer == self._scratch or path in self._made or (self._fresh and layer == self._home)

    def _came_later(self, path: Path) -> bool:
        """Whether the test made it during the run. One that it only moved there has an old date."""
        path = path.parent.resolve() / path.name
        found = next((all_ for top, all_ in self._found.items() if top in path.parents), None)
        if found is None or path in found or path.is_symlink():
            return False
        return path.stat().st_mtime_ns > self._began

    def _may_change(self, layer: Path, path: Path, reached: Path) -> bool:
        allowed = self._keep or self._is_new(layer, path) or self._came_later(path)
        return allowed and self._is_within(layer, reached)

    def _is_free(self, layer: Path, path: Path) -> bool:
        """Whether the layer can take that as a new file."""
        if os.path.lexists(path):
            return False
        above = next(parent for parent in path.parents if os.path.lexists(parent))
        return above.is_dir() and not self._is_hidden(above) and self._is_within(layer, above)

    def to_write(self, name: str, *, copy: bool = True) -> Path:
        """The file itself if it may change, or else a place for a copy or for a new file."""
        layer, found = next(self._copies(name), (None, None))
        if self._fresh and self._home_of(name) == self._home:
            self._unshown.append(name)
        if layer and found and self._may_change(layer, found, found):
            return found
        if not found:
            self.folder(posixpath.dirname(name) or ".")
        home = self._home_of(name)
        if free := self._is_free(home, place := home / name):
            self._will_make(place)
        else:
            place = self._scratch / name
        if found and found.is_file():
            self._covered[name] = found, _version(found), place
            self._wait_past(found.lstat().st_ctime_ns)
        place.parent.mkdir(parents=True, exist_ok=True)
        if found and found.is_dir():
            place.mkdir()
        elif found and copy:
            shutil.copyfile(found, place)
        elif found:
            place.touch()
        if found or not free:
            self._held.add(name)
        return place

    def _will_make(self, place: Path) -> None:
        self._made.update(one for one in (place, *place.parents) if not os.path.lexists(one))

    def show_changes(self) -> None:
        """A new file is in the home, and in the temporary folder where the test would look."""
        while self._unshown:
            layer, source = next(self._copies(name := self._unshown.pop()), (self._scratch, None))
            if not source or layer == self._scratch or not self._may_change(layer, source, source):
                continue
            others = (*self._working(), self._named_in.get(name, self._home))
            for folder in (self._home, *filter(self._temporary_above, others)):
                if self._is_free(folder, place := folder / name):
                    self._will_make(place)
                    self._twins.make(source, place)

    def make_folder(self, name: str) -> None:
        if self.find(name):
            raise failure(errno.EEXIST)
        self.folder(posixpath.dirname(name) or ".")
        if self._is_hidden(old := self._home_of(name) / name) and old.is_dir():
            del self._hidden[old]  # what it held stays hidden
            self._held.discard(name)
        else:
            self.to_write(name).mkdir()

    def remove_file(self, name: str) -> None:
        if self.to_read(name).is_dir():
            raise failure(errno.EISDIR)
        self._remove(name)

    def remove_folder(self, name: str) -> None:
        if name == ".":
            raise failure(errno.EBUSY)
        if self.listing(name):
            raise failure(errno.ENOTEMPTY)
        self._remove(name)

    def _remove(self, name: str) -> None:
        for layer, path in self._copies(name):
            is_folder = path.is_dir() and not path.is_symlink()
            if self._may_change(layer, path, path.parent) and not (is_folder and os.listdir(path)):
                (os.rmdir if is_folder else os.remove)(path)
                self._made.discard(path)
            else:
                self._hidden[path] = _version(path)
                self._wait_past(path.lstat().st_ctime_ns)
        self._follow_twins(name)
        if any(self._is_hidden(layer / name) for layer in self._layers(name)):
            self._held.add(name)
        else:
            self._held.discard(name)

    def rename(self, old: str, new: str) -> None:
        source, taken = self.to_read(old), self.find(new)
        if taken and source.samefile(taken):
            return
        if source.is_dir():
            self._rename_folder(old, new)
            return
        if taken and taken.is_dir():
            raise failure(errno.EISDIR)
        layer, _ = next(self._copies(old))
        place = self.to_write(new, copy=False)
        if self._may_change(layer, source, source) and not source.is_symlink():
            shutil.move(source, place)  # so that a file which is open goes with it
        else:
            shutil.copyfile(source, place)
        self._remove(old)

    def _rename_folder(self, old: str, new: str) -> None:
        """A file at a time, as the folder's files may lie in several layers."""
        if old == "." or new.startswith(f"{old}/"):
            raise failure(errno.EINVAL)
        if self.find(new):
            self.remove_folder(new)
        self.make_folder(new)
        for one in self.listing(old):
            self.rename(f"{old}/{one}", f"{new}/{one}")
        self._remove(old)

    def notes(self) -> Iterator[str]:
        gone = {name for name in self._held if not self.find(name)}
        deleted = {name for name in gone if posixpath.dirname(name) not in gone}
        deeds = (("wrote to", self._held - gone), ("deleted", deleted))
        if told := ", and ".join(f"{verb} {_named(names)}" for verb, names in deeds if names):
            why = "A link leads out of the drive." if self._keep else "--keep-changes keeps it."
            yield f"The program {told}. That was held back from your own files. {why}"


def _named(names: set[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(sorted(names)[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
