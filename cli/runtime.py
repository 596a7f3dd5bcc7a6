"""Where a chip's lock file and socket are. Root and every user of its bus get the same answer."""

from __future__ import annotations

import os
import socket
import stat
import sys
import zlib
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from .errors import Failure

_LONGEST_ADDRESS = 100  # a Unix socket's is 104 or 108 bytes


class Place:
    """Its files are open to the same users as the bus, and have new names when those change.

    :param chip: what tells the chip from any other
    :param access: the owner, the group and the mode of the bus
    """

    def __init__(self, chip: str, access: tuple[int, int, int]) -> None:
        self._access = access
        self.prefix = os.path.join(_folder(), f"isl976xx-{chip}-")
        self.lock = self.prefix + _digest(access)
        self.socket = self.lock + ".sock"

    def share(self, path: str) -> None:
        """Gives a new file the bus's owner, group and mode, as far as this user may."""
        owner, group, mode = self._access
        with suppress(OSError):
            os.chown(path, owner if os.geteuid() == 0 else -1, group)
        classes = (0o060, 0o006) if os.stat(path).st_gid == group else (0o006,)
        if mode & 0o066 == 0o066:  # everyone, whatever the group
            classes = (0o066,)
        os.chmod(path, 0o600 | sum(bits for bits in classes if mode & bits == bits))

    @contextmanager
    def address(self) -> Iterator[str]:
        """The socket's path, or on Linux a shorter way to it."""
        if len(os.fsencode(self.socket)) <= _LONGEST_ADDRESS or sys.platform != "linux":
            yield self.socket
            return
        folder = os.open(os.path.dirname(self.socket), os.O_PATH)
        try:
            yield f"/proc/self/fd/{folder}/{os.path.basename(self.socket)}"
        finally:
            os.close(folder)

    def call(self, timeout: float) -> socket.socket | None:
        """A connection to the chip's service, or None if none is running."""
        if not os.path.exists(self.socket):
            return None
        connection = socket.socket(socket.AF_UNIX)
        try:
            with self.address() as address:
                connection.connect(address)
        except OSError as error:
            connection.close()
            if isinstance(error, (ConnectionRefusedError, FileNotFoundError)):  # it was killed
                return None
            denied = isinstance(error, PermissionError)
            fix = ": run sudo usermod -aG i2c $USER, and log in again" if denied else ""
            raise Failure(f"cannot reach {self.socket}: {error.strerror}{fix}") from None
        connection.settimeout(timeout)
        return connection


def place_of(options: Namespace) -> Place | None:
    """None if there is no such bus."""
    if sys.platform == "win32":
        return None
    if options.sim:  # each user has a chip of their own
        chip = _digest((options.chip, options.bus, options.address))
        return Place(f"sim-{chip}", (os.geteuid(), os.getegid(), 0o600))
    try:
        bus = os.stat(f"/dev/i2c-{options.bus}")
    except OSError:
        return None
    chip = f"{_digest((bus.st_dev, bus.st_ino))}-{options.address:02x}"
    return Place(chip, (bus.st_uid, bus.st_gid, stat.S_IMODE(bus.st_mode)))


def _folder() -> str:
    if os.environ.get("ISL976XX_RUNTIME"):
        return os.path.abspath(os.environ["ISL976XX_RUNTIME"])
    with suppress(OSError):
        if os.stat("/run/lock").st_mode & stat.S_IWOTH:  # as on Debian
            return "/run/lock"
    return "/tmp"  # not TMPDIR, which differs from user to user


def _digest(facts: object) -> str:
    return f"{zlib.crc32(repr(facts).encode()):08x}"
