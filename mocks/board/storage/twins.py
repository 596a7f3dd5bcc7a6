"""Files and folders that are in several places at once, until a test deletes or replaces one."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path


def _is_still(path: Path, status: os.stat_result) -> bool:
    with suppress(OSError):
        return os.path.samestat(path.lstat(), status)
    return False


class Twins:
    def __init__(self, spare: Path) -> None:
        """:param spare: a folder for one more link to each file, so that no other gets its inode"""
        self._spare = spare
        self._groups: dict[Path, dict[Path, os.stat_result]] = {}

    def make(self, source: Path, place: Path) -> None:
        group = self._groups.setdefault(source, {source: source.lstat()})
        for path in (place, self._spare / str(group[source].st_ino)):
            if not os.path.lexists(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.mkdir() if source.is_dir() else os.link(source, path)
                group[path], self._groups[path] = path.lstat(), group

    def follow(self, path: Path) -> list[Path]:
        """If one of its twins is gone or replaced, deletes the rest. Returns all their places."""
        group = self._groups.get(path, {})
        left = [one for one, status in group.items() if _is_still(one, status)]
        if len(left) == len(group):
            return []
        places = list(group)
        for one in places:
            self._groups.pop(one, None)
        for one in left:
            if one.is_dir():
                places += [place for inner in list(one.iterdir()) for place in self.follow(inner)]
                with suppress(OSError):  # it holds other files
                    one.rmdir()
            else:
                one.unlink()
        return places
