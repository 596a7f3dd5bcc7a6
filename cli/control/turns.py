"""How commands on one chip take turns, and tell each other what they have asked for."""

from __future__ import annotations

import json
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any
from uuid import uuid4

from isl976xx import _inspection

from ..errors import Failure

PATIENCE = 15  # seconds. A self-test has the longest turn.


class Turn:
    """A lock on a file, which ends with its process. The file holds the last request.

    :param file: None for a simulated chip, which no other process can reach
    """

    def __init__(self, file: IO[str] | None) -> None:
        self._file = file
        self._name = uuid4().hex
        self._request: dict[str, Any] = {}
        self._known: str | None = None

    def take(self) -> None:
        if self._file is None:
            return
        import fcntl

        deadline = time.monotonic() + PATIENCE
        while True:
            with suppress(BlockingIOError):
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            if time.monotonic() > deadline:
                raise Failure(f"another command has kept the chip for {PATIENCE} s: is it paused?")
            time.sleep(0.002)
        self._file.seek(0)
        with suppress(ValueError, TypeError):  # a new file, or one whose writer was killed
            self._request = dict(json.load(self._file))

    @contextmanager
    def given_up(self) -> Iterator[None]:
        self._known = self._request.get("id")
        if self._file is not None:
            import fcntl

            fcntl.flock(self._file, fcntl.LOCK_UN)
        yield
        self.take()

    def follow_others(self, backlight: Any) -> None:
        """Wants what was asked for while the turn was given up, so as never to undo it."""
        if self._request.get("id") != self._known:
            _inspection.adopt_targets(backlight, dict(self._request["registers"]))

    def record(self, backlight: Any, *, level: bool = False, switching: Any = None) -> None:
        """:param level: whether this is a request for a level, which ends another's fade
        :param switching: with that, what the next command should know if this one is cut short
        """
        self._request.update(id=uuid4().hex, registers=[*_inspection.targets(backlight).items()])
        if level:
            self._request.update(level_by=self._name, switching=switching)
        self._write()

    def record_watch(self, backlight: Any) -> None:
        registers = [*_inspection.targets(backlight).items()]
        self._request.update(watched_at=time.monotonic(), registers=registers)
        self._write()

    def mend_for_watch(self, backlight: Any) -> None:
        """Restores a chip that has just reset, as a running watch would, ahead of a change."""
        if is_recent(self._request.get("watched_at"), PATIENCE) and _inspection.looks_reset(
            backlight
        ):
            _inspection.adopt_targets(backlight, dict(self._request["registers"]))
            if not _inspection.looks_reset(backlight):
                backlight.restore()

    def recall_channels(self, backlight: Any) -> None:
        """Several chips at one address do not tell a disabled channel from a failed one."""
        address = type(backlight).channels.address
        mask = dict(self._request.get("registers", ())).get(address)
        if mask is not None and not backlight.read_register(address) & ~mask:
            _inspection.adopt_targets(backlight, {address: mask})

    def _write(self) -> None:
        if self._file is not None:
            self._file.seek(0)
            json.dump(self._request, self._file)
            self._file.truncate()

    @property
    def has_the_level(self) -> bool:
        return self._request.get("level_by") == self._name

    @property
    def switching(self) -> Any:
        return self._request.get("switching")


def is_recent(moment: float | None, within: float) -> bool:
    """Whether the command that noted that ``time.monotonic()`` is still running."""
    return moment is not None and 0 <= time.monotonic() - moment < within


@contextmanager
def turn_at(device: str | None, address: int) -> Iterator[Turn]:
    """:param device: the bus's file, or None"""
    if device is None or not os.path.exists(device):
        yield Turn(None)
        return
    with _lock_file(os.stat(device), address) as file:
        turn = Turn(file)
        turn.take()
        yield turn


def _lock_file(device: os.stat_result, address: int) -> IO[str]:
    """It is open to the same users as the bus."""
    folder = "/run/lock" if os.access("/run/lock", os.W_OK) else tempfile.gettempdir()
    path = f"{folder}/isl976xx-{device.st_dev:x}-{device.st_ino:x}-{address:#04x}"
    flags = os.O_RDWR | os.O_NOFOLLOW
    try:
        try:
            number = os.open(path, flags | os.O_CREAT | os.O_EXCL, 0o600)
        except FileExistsError:
            return open(os.open(path, flags), "r+")
        with suppress(PermissionError):
            os.fchown(number, -1, device.st_gid)
        os.fchmod(number, device.st_mode & 0o666 | 0o600)
        return open(number, "r+")
    except OSError as error:
        raise Failure(f"cannot use the lock file {path}: {error.strerror}") from None
