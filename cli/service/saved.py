"""The file in which the service keeps what its users have asked for."""

from __future__ import annotations

import itertools
import json
import os
import threading
import time
from argparse import Namespace
from pathlib import Path
from typing import Any, NamedTuple

from ..control import settings
from ..errors import Failure
from .jobs import log

VERSION = 1
_REST = 1.0  # seconds between two writes, as the file may be on an SD card
_LARGEST_FILE = 65_536


class State(NamedTuple):
    on: bool
    brightness: float
    settings: dict[str, Any]

    def changed(self, **changes: Any) -> State:
        """Any ``settings`` add to the others."""
        changes["settings"] = {**self.settings, **changes.get("settings", {})}
        return self._replace(**changes)


class StateFile:
    """A thread does the writing, so that a slow disk holds up no fade.

    :param folder: None to keep nothing
    """

    def __init__(self, folder: Path | None, options: Namespace) -> None:
        self._path = folder / "state.json" if folder else None
        self._chip = {"chip": options.chip, "address": f"{options.address:#04x}"}
        self._wanted: State | None = None
        self._on_disk: State | None = None
        self._closing = False
        self._changed = threading.Event()
        self._writer = threading.Thread(target=self._write_changes, daemon=True)
        self._folder: int | None = None

    def __enter__(self) -> StateFile:
        import fcntl

        if self._path:
            try:
                self._path.parent.mkdir(parents=True, exist_ok=True)
                self._folder = os.open(self._path.parent, os.O_RDONLY)
                fcntl.flock(self._folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise Failure(
                    f"another service uses {self._path.parent}: give each its own --state"
                ) from None
            except OSError:
                pass  # the first write reports it
        self._writer.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._closing = True
        self._changed.set()
        self._writer.join()
        if self._folder is not None:
            os.close(self._folder)

    # Reading

    def load(self, backlight: Any) -> State | None:
        if self._path is None:
            return None
        if not os.path.lexists(self._path):
            return _from_old_unit(self._path.with_name("level"), backlight)
        try:
            self._on_disk = self._parsed(_read(self._path), backlight)
        except (OSError, ValueError, TypeError, KeyError, RecursionError) as error:
            self._put_aside(self._path, f"it lacks {error}" if type(error) is KeyError else error)
        return self._on_disk

    def _parsed(self, text: str, backlight: Any) -> State:
        facts = json.loads(text)
        if not isinstance(facts, dict):
            raise ValueError("it is no JSON object")
        if facts["version"] != VERSION:
            raise ValueError(f"its version is {facts['version']!r}, and this one reads {VERSION}")
        if {key: facts[key] for key in self._chip} != self._chip:
            raise ValueError(f"it is for the {facts['chip']} at {facts['address']}")
        on, brightness = facts["on"], facts["brightness"]
        if type(on) is not bool or type(brightness) not in (int, float) or not 0 <= brightness <= 1:
            raise ValueError("on must be true or false, and brightness 0 to 1")
        return State(on, brightness, settings.checked(backlight, dict(facts["settings"])))

    def _put_aside(self, path: Path, reason: object) -> None:
        names = (path.with_name(f"{path.name}.unusable-{n}") for n in itertools.count(1))
        aside = next(name for name in names if not os.path.lexists(name))
        try:
            path.rename(aside)
            log(f"cannot use {path}: {reason}. It is kept as {aside.name}")
        except OSError as error:
            self._path = None
            log(f"cannot use {path}: {reason}")
            log(f"nothing will be saved, as it cannot be put aside: {error.strerror}")

    # Writing

    def save(self, state: State) -> None:
        self._wanted = state
        self._changed.set()

    def _write_changes(self) -> None:
        failing, last, next_write = False, False, 0.0
        while not last:
            self._changed.wait(_REST if failing else None)
            if self._wanted != self._on_disk:
                time.sleep(max(0, next_write - time.monotonic()))
            self._changed.clear()
            last, state, path = self._closing, self._wanted, self._path
            if path is None or state is None or state == self._on_disk:
                continue
            try:
                self._write(path, state)
                self._on_disk, failing = state, False
            except OSError as error:
                if not failing:
                    log(f"cannot save {path}: {error.strerror}. The light still works")
                failing = True
            next_write = time.monotonic() + _REST

    def _write(self, path: Path, state: State) -> None:
        """A power cut at any moment leaves the old file or the new."""
        new = path.with_name(path.name + ".new")
        with new.open("w") as file:
            print(
                json.dumps({"version": VERSION, **self._chip, **state._asdict()}, indent=2),
                file=file,
            )
            file.flush()
            os.fsync(file.fileno())
        new.replace(path)
        if self._folder is not None:
            os.fsync(self._folder)


def _read(path: Path) -> str:
    with path.open(encoding="utf-8-sig") as file:
        return file.read(_LARGEST_FILE)


def _from_old_unit(path: Path, backlight: Any) -> State | None:
    """Its file has a bare level, and not the resolution that this was in."""
    try:
        level, top = int(_read(path)), backlight.max_level
        if level > top:  # the chip has forgotten its resolution. The finest gives the least light.
            top = settings.finest_level(backlight)
        if not 0 <= level <= top:
            raise ValueError(f"{level} is no level of this chip")
    except FileNotFoundError:
        return None
    except (OSError, ValueError) as error:
        log(f"cannot use {path}: {error}")
        return None
    return State(True, level / top, settings.of(backlight))
