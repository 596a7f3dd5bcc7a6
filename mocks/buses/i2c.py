"""An I2C bus with ``busio.I2C``'s methods, and the failures that a test can inject."""

from __future__ import annotations

import errno
import math
from typing import Protocol

from ..core import checks
from ..core.world import Transfer, World
from .bus import LOGGED_BYTES, Bus, fill


class Target(Protocol):
    """What a device shows to the bus."""

    def answers(self, address: int) -> bool: ...

    def exchange(self, written: bytes, count: int, frequency: float) -> bytes: ...


class Segment:
    """A pair of wires, and the devices on it."""

    def __init__(self) -> None:
        self._targets: list[Target] = []

    def attach(self, target: Target) -> None:
        self._targets.append(target)

    def occupants(self, address: int) -> list[Target]:
        """The devices that have that address, even if they do not answer now."""
        found = []
        for target in self._targets:
            if getattr(target, "address", None) == address:
                found.append(target)
            if isinstance(target, Multiplexer):
                found += [one for port in target.ports for one in port.occupants(address)]
        return found

    def has_chip_at(self, address: int) -> bool:
        return any(hasattr(target, "max_clock") for target in self.occupants(address))

    def answering(self, address: int) -> list[Target]:
        found = []
        for target in self._targets:
            if target.answers(address):
                found.append(target)
            if isinstance(target, Multiplexer):
                for port in target.connected():
                    found += port.answering(address)
        return found


class Multiplexer:
    """A TCA9548A: each bit of its one register connects one of eight ports."""

    def __init__(self, address: int) -> None:
        self.address = address
        self.ports = [Segment() for _ in range(8)]
        self._control = 0

    def connected(self) -> list[Segment]:
        return [port for bit, port in enumerate(self.ports) if self._control >> bit & 1]

    def answers(self, address: int) -> bool:
        return address == self.address

    def exchange(self, written: bytes, count: int, frequency: float) -> bytes:
        if written:
            self._control = written[-1]
        return bytes([self._control] * count)


class Stuck:
    """In place of every device: SDA held low, or a bridge that reports no missing ACK."""

    def __init__(self, byte: int) -> None:
        self._byte = byte

    def answers(self, address: int) -> bool:
        return True

    def exchange(self, written: bytes, count: int, frequency: float) -> bytes:
        return bytes([self._byte] * count)


class I2C(Bus, Segment):
    def __init__(self, world: World) -> None:
        Bus.__init__(self, world)
        Segment.__init__(self)
        self._frequency = 100_000.0
        #: While True, no transfer is acknowledged.
        self.dead = False
        #: What a NACK raises: 19 or 5 on boards, 121 on a Raspberry Pi.
        self.errno = errno.ENODEV
        #: RuntimeError for the buses that raise that for a NACK, such as adafruit_bitbangio.
        self.nack: type[OSError | RuntimeError] = OSError
        self._stuck: int | None = None
        self._transfers = 0
        self._failing = (math.inf, math.inf)
        self._failure_lands = False
        self.heard = False  # whether a chip acknowledged the last address
        #: The empty addresses that a board program has talked to.
        self.missed: set[int] = set()

    @property
    def frequency(self) -> float:
        """The clock, in Hz."""
        return self._frequency

    @frequency.setter
    def frequency(self, hertz: float) -> None:
        self._frequency = checks.positive("frequency", hertz)

    @property
    def stuck(self) -> int | None:
        """0x00 or 0xFF: every read gives it, and writes vanish with no error. None: neither."""
        return self._stuck

    @stuck.setter
    def stuck(self, byte: int | None) -> None:
        if byte is not None and (type(byte) is not int or byte not in (0x00, 0xFF)):
            raise ValueError(f"stuck must be 0x00, 0xFF or None, not {byte!r}")
        self._stuck = byte

    def add_multiplexer(self, address: int = 0x70) -> Multiplexer:
        """Adds a TCA9548A. ``bench.add(name, port=mux.ports[n])`` puts a chip behind it."""
        multiplexer = Multiplexer(checks.whole("address", address, 0x70, 0x77))
        self.attach(multiplexer)
        return multiplexer

    def fail(self, nth: int = 1, *, times: int | None = 1, landed: bool = False) -> None:
        """NACKs ``times`` transfers (None: all) from the nth from now on.

        If ``landed``, the chip takes the data first, and only the acknowledge is lost.
        """
        first = self._transfers + checks.whole("nth", nth, 1)
        count = math.inf if times is None else checks.whole("times", times, 1)
        self._failing = (first, first + count)
        self._failure_lands = landed

    def heal(self) -> None:
        """Ends every injected failure."""
        self._failing = (math.inf, math.inf)
        self.dead, self._stuck = False, None
        self.release_lock()

    def probe(self, address: int) -> bool:
        self._require_lock()
        try:
            self.writeto(address, b"")
        except (OSError, self.nack):
            return False
        return True

    def scan(self) -> list[int]:
        return [address for address in range(0x08, 0x78) if self.probe(address)]

    def writeto(
        self, address: int, buffer: bytes, *, start: int = 0, end: int | None = None
    ) -> None:
        self._require_lock()
        self.transfer(address, bytes(buffer[start:end]), 0)

    def readfrom_into(
        self, address: int, buffer: bytearray, *, start: int = 0, end: int | None = None
    ) -> None:
        self.writeto_then_readfrom(address, b"", buffer, in_start=start, in_end=end)

    def writeto_then_readfrom(
        self,
        address: int,
        out_buffer: bytes,
        in_buffer: bytearray,
        *,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
    ) -> None:
        self._require_lock()
        written = bytes(out_buffer[out_start:out_end])
        count = len(in_buffer[in_start:in_end])
        fill(in_buffer, in_start, in_end, self.transfer(address, written, count))

    def transfer(
        self, address: int, written: bytes, count: int, frequency: float | None = None
    ) -> bytes:
        """It needs no lock, as ``machine.I2C`` has none."""
        return self._transfer(address, written, count, frequency)

    def _transfer(
        self, address: int, written: bytes, count: int, frequency: float | None = None
    ) -> bytes:
        world, clock = self._world, frequency or self._frequency
        world.before_output()
        with world.mutex:
            self._transfers += 1
            failing = self._failing[0] <= self._transfers < self._failing[1]
            unheard = self.dead or (failing and not self._failure_lands)
            targets = [] if unheard else self.answering(address)
            if self._stuck is not None and not unheard:
                targets = [Stuck(self._stuck)]
            began, self.heard = world.now, bool(targets)
            world.advance(wire_clocks(len(written), count, bool(targets)) / clock)
            ok = bool(targets) and not failing
            read = b"\xff" * count
            try:
                for target in targets:
                    reply = target.exchange(written, count, clock)
                    if count:
                        read = bytes(a & b for a, b in zip(read, reply))  # open-drain: wired-AND
            finally:
                kept = written[:LOGGED_BYTES], read[:LOGGED_BYTES]
                world.log.add(Transfer(began, "i2c", address, *kept, ok, clock))
        if not ok:
            text = f"no acknowledge from 0x{address:02x}"
            raise OSError(self.errno, text) if self.nack is OSError else self.nack(text)
        return read


def wire_clocks(written: int, read: int, answered: bool) -> int:
    """Nine clocks a byte, and one each for START, a repeated START and STOP."""
    if not answered:
        return 11
    return 11 + 9 * (written + read) + (10 if written and read else 0)
