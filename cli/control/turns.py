"""How commands on one chip take turns, and tell each other what they have asked for."""

from __future__ import annotations

import glob
import json
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from isl976xx import _inspection, clock

from ..client import TIMEOUT
from ..errors import Failure, Served
from ..runtime import Place

_RECORD_SIZE = 1024


class Detour(NamedTuple):
    """A level that was asked for, while the chip shows another."""

    reason: str  # "idle", or the command that is fading: "set", "on" or "off"
    brightness: float
    shown: float | None = None  # None while that is being written
    when: float = 0  # by time.monotonic()


class Turn:
    """One command's use of the chip. This kind shares it with no one."""

    #: The brightness that no command may pass.
    ceiling = 1.0

    def __init__(self) -> None:
        self._name = os.urandom(8).hex()
        self.request: dict[str, Any] = {}  # the last, by any command

    @contextmanager
    def given_up(self, backlight: Any, seconds: float) -> Iterator[None]:
        """Other commands have their turns during the block, and for that long after it."""
        yield
        clock.sleep(seconds)

    def release(self) -> None:
        """Ends the turn. It can still record."""

    def wait(self, backlight: Any, seconds: float) -> None:
        with self.given_up(backlight, seconds):
            pass

    def catch_up(self, backlight: Any) -> None:
        """Ahead of a change, restores a chip that has just reset, if anything is watching it."""

    def ask(self, **changes: Any) -> None:
        """Says what the user wants, for a service to keep. See ``Keeper.ask()``."""

    def record(self, backlight: Any) -> None:
        """Tells other commands what the chip now has."""

    def take_level(self, backlight: Any, detour: Detour | None = None) -> None:
        """The same, for a request that ends another's fade."""
        self.request.update(level_by=self._name, detour=detour)
        self.record(backlight)

    @property
    def has_the_level(self) -> bool:
        return self.request.get("level_by") == self._name

    @property
    def detour(self) -> Detour | None:
        detour = self.request.get("detour")
        return Detour(*detour) if detour else None

    def is_under_way(self, detour: Detour) -> bool:
        """False if its command has been killed."""
        return 0 <= time.monotonic() - detour.when < 0.5

    def recall_channels(self, backlight: Any) -> None:
        """Several chips at one address do not tell a disabled channel from a failed one."""
        address = type(backlight).channels.address
        mask = dict(self.request.get("registers", ())).get(address)
        if mask is not None and not backlight.read_register(address) & ~mask:
            _inspection.adopt_targets(backlight, {address: mask})


class FileTurn(Turn):
    """Among processes: a lock on a file, which ends with its process. The file has the request."""

    def __init__(self, place: Place, file: int) -> None:
        super().__init__()
        self._place, self._file = place, file

    def take(self) -> None:
        import fcntl

        deadline = time.monotonic() + TIMEOUT  # a self-test has the longest turn
        while True:
            with suppress(BlockingIOError):
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            if time.monotonic() > deadline:
                raise Failure(f"another command has kept the chip for {TIMEOUT} s: is it paused?")
            time.sleep(0.002)
        service = self._place.call(TIMEOUT)
        if service:
            service.close()
            raise Served("isl976xx serve already has this chip")
        with suppress(ValueError, TypeError):  # a new file
            self.request = dict(json.loads(os.pread(self._file, _RECORD_SIZE, 0)))

    def release(self) -> None:
        import fcntl

        fcntl.flock(self._file, fcntl.LOCK_UN)

    @contextmanager
    def given_up(self, backlight: Any, seconds: float) -> Iterator[None]:
        """It then wants what the others have asked for, so as never to undo that."""
        known = self.request.get("id")
        self.release()
        yield
        clock.sleep(seconds)
        try:
            self.take()
        except Served:
            raise Failure("isl976xx serve has taken the chip over") from None
        if self.request.get("id") != known:
            _inspection.adopt_targets(backlight, dict(self.request["registers"]))

    def record(self, backlight: Any) -> None:
        registers = [*_inspection.targets(backlight).items()]
        self.request.update(id=os.urandom(8).hex(), registers=registers)
        # In one write of one size, so that a signal leaves the old record or the new.
        os.pwrite(self._file, json.dumps(self.request).ljust(_RECORD_SIZE).encode(), 0)

    def announce_watch(self) -> None:
        """With a POSIX lock, which is apart from the turn's, and also ends with the process."""
        import fcntl

        fcntl.lockf(self._file, fcntl.LOCK_SH)

    def catch_up(self, backlight: Any) -> None:
        import fcntl

        try:
            fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:  # a watch is running
            if _inspection.looks_reset(backlight):
                _inspection.adopt_targets(backlight, dict(self.request.get("registers", ())))
                if not _inspection.looks_reset(backlight):
                    backlight.restore()
        else:
            fcntl.lockf(self._file, fcntl.LOCK_UN)


@contextmanager
def turn_at(place: Place | None) -> Iterator[Turn]:
    """:param place: None for a chip that no other process can reach"""
    if place is None:
        yield Turn()
        return
    file = _open_lock(place)
    try:
        turn = FileTurn(place, file)
        turn.take()
        yield turn
    finally:
        os.close(file)


def _open_lock(place: Place) -> int:
    try:
        if not os.path.lexists(place.lock):
            _make_lock(place)
        return os.open(place.lock, os.O_RDWR | os.O_NOFOLLOW)
    except OSError as error:
        raise Failure(f"cannot use the lock file {place.lock}: {error.strerror}") from None


def _make_lock(place: Place) -> None:
    """It appears with its permissions, and takes the place of any that had others."""
    folder = os.path.dirname(place.lock)
    os.makedirs(folder, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=folder) as new, suppress(FileExistsError):
        place.share(new.name)
        os.link(new.name, place.lock)
    for old in set(glob.glob(glob.escape(place.prefix) + "?" * 8)) - {place.lock}:
        with suppress(OSError):
            os.unlink(old)
