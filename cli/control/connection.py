"""Reaching a chip on a Linux I2C bus, or on the bench."""

from __future__ import annotations

import errno
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from isl976xx import ISL97671, ISL97671A, ISL97677, ISL97694A
from isl976xx._inspection import is_stuck_bus

from ..errors import BadInput, Failure
from ..output import OutputLost
from .turns import turn_at

ADDRESSES = {"ISL97671": 0x2C, "ISL97671A": 0x2C, "ISL97677": 0x2C, "ISL97694A": 0x2D}
DRIVERS: dict[str, Any] = {
    "ISL97671": ISL97671,
    "ISL97671A": ISL97671A,
    "ISL97677": ISL97677,
    "ISL97694A": ISL97694A,
}


class WrongChip(Failure):
    """There are replies from the address, but they are another chip's, or a stuck bus's."""

    def __init__(self, message: str, check: str = "identity") -> None:
        super().__init__(message)
        self.check = check  # the self-test's name for it


@contextmanager
def connected(options: Namespace) -> Iterator[Any]:
    """The driver, in this command's turn. It is never deinitialized, which would darken it."""
    if options.chip not in ADDRESSES:
        raise BadInput(f"only {', '.join(ADDRESSES)} are on I2C, not {options.chip}: change --chip")
    if not issubclass(DRIVERS[options.chip], ISL97671):
        if options.resolution:
            raise BadInput(
                "--resolution is for the ISL97671; for the ISL97694A use config resolution"
            )
        if options.chips > 1:
            raise BadInput(f"--chips is for several ISL97671 at one address, not {options.chip}")
    address = ADDRESSES[options.chip] if options.address is None else options.address
    if not 0x08 <= address <= 0x77:
        raise BadInput(f"the address must be 0x08 to 0x77, not {address:#04x}")
    bus = _simulated(options) if options.sim else _linux_bus(options.bus)
    device = None if options.sim else f"/dev/i2c-{options.bus}"
    with bus as i2c, turn_at(device, address) as options.turn:
        try:
            backlight = _driver(options, i2c, address)
            if options.chips > 1:
                options.turn.recall_channels(backlight)
            yield backlight
        except OutputLost:
            raise
        except OSError as error:
            if is_stuck_bus(error):
                raise Failure(str(error.strerror)) from None
            busy = error.errno == errno.EBUSY
            fix = "unbind the kernel's driver" if busy else "check the wiring and the bus clock"
            raise Failure(f"{error.strerror}: {fix}") from None


def _driver(options: Namespace, i2c: Any, address: int) -> Any:
    driver = DRIVERS[options.chip]
    extras = {"resolution": options.resolution or 8, "chips": options.chips}
    try:
        return driver(i2c, address, **(extras if issubclass(driver, ISL97671) else {}))
    except ValueError as error:
        if is_stuck_bus(error.__context__):
            raise WrongChip(str(error), "bus") from None
        raise Failure(
            f"no answer at {address:#x} on bus {options.bus}: check that EN is high and that SDA "
            f"and SCL have pull-ups, and look with i2cdetect -y {options.bus}"
        ) from None
    except RuntimeError as error:
        raise WrongChip(f"{error}: check --chip and --address") from None


@contextmanager
def _linux_bus(number: int) -> Iterator[Any]:
    if sys.platform != "linux":
        raise Failure("I2C needs Linux: pass --sim to try the command here")
    from .linux_bus import LinuxI2C

    try:
        i2c = LinuxI2C(number)
    except PermissionError:
        raise Failure(
            f"no permission for /dev/i2c-{number}: run sudo usermod -aG i2c $USER, and log in again"
        ) from None
    except (ValueError, RuntimeError, OSError):
        raise Failure(
            f"there is no /dev/i2c-{number}: enable it with sudo raspi-config nonint do_i2c 0, "
            "or pass --bus or --sim"
        ) from None
    yield i2c


@contextmanager
def _simulated(options: Namespace) -> Iterator[Any]:
    from isl976xx_mocks import Bench

    with Bench() as bench:
        for _ in range(options.chips):
            chip = bench.add(options.chip)
            if "PWM" in chip.pins:
                chip.digital("PWM").value = True
        options.bench = bench
        yield bench.i2c
        if any(not transfer.read for transfer in bench.log):
            bench.advance(0.1)
            print(f"simulated {chip.name}: {chip.state}, {chip.light:.1f} mA", file=sys.stderr)
