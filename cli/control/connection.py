"""Reaching a chip on a Linux I2C bus, or on the bench."""

from __future__ import annotations

import errno
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from typing import Any

from isl976xx import ISL97671, ISL97671A, ISL97677, ISL97694A
from isl976xx._inspection import is_stuck_bus

from ..errors import BadInput, Failure
from ..output import OutputLost
from ..part_numbers import ADDRESSES
from ..runtime import place_of
from .turns import turn_at

Connect = Callable[[Namespace], AbstractContextManager[Any]]
_NOT_THE_WIRING: dict[int | None, str] = {
    errno.EBUSY: "unbind the kernel's driver, or stop whatever else has the bus",
    errno.EOPNOTSUPP: "this adapter lacks Read Byte or Write Byte, so choose another with --bus",
}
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


def check_options(options: Namespace) -> None:
    if options.chip not in ADDRESSES:
        raise BadInput(f"only {', '.join(ADDRESSES)} are on I2C, not {options.chip}: change --chip")
    if not issubclass(DRIVERS[options.chip], ISL97671):
        if options.resolution:
            raise BadInput(
                "--resolution is for the ISL97671; for the ISL97694A use config resolution"
            )
        if options.chips > 1:
            raise BadInput(f"--chips is for several ISL97671 at one address, not {options.chip}")
    if not 0x08 <= options.address <= 0x77:
        raise BadInput(f"the address must be 0x08 to 0x77, not {options.address:#04x}")


@contextmanager
def connected(options: Namespace) -> Iterator[Any]:
    """The driver, in this command's turn. It is never deinitialized, which would darken it."""
    check_options(options)
    bus = _simulated(options) if options.sim else opened_bus(options)
    with bus as i2c, turn_at(None if options.sim else place_of(options)) as turn, explained():
        options.turn, backlight = turn, driver(options, i2c)
        if options.chips > 1:
            turn.recall_channels(backlight)
        yield backlight


@contextmanager
def explained() -> Iterator[None]:
    """Turns an error of the bus into its usual fix."""
    try:
        yield
    except OutputLost:
        raise
    except OSError as error:
        if is_stuck_bus(error):
            raise Failure(str(error.strerror)) from None
        fix = _NOT_THE_WIRING.get(error.errno, "check the wiring and the bus clock")
        raise Failure(f"{error.strerror}: {fix}") from None


def driver(options: Namespace, i2c: Any) -> Any:
    kind, address = DRIVERS[options.chip], options.address
    extras = {"resolution": options.resolution or 8, "chips": options.chips}
    try:
        return kind(i2c, address, **(extras if issubclass(kind, ISL97671) else {}))
    except ValueError as error:
        cause = error.__context__
        if is_stuck_bus(cause):
            raise WrongChip(str(error), "bus") from None
        if isinstance(cause, OSError) and cause.errno in _NOT_THE_WIRING:
            raise cause from None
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
    except OSError:
        raise Failure(
            f"there is no /dev/i2c-{number}: enable it with sudo raspi-config nonint do_i2c 0, "
            "or pass --bus or --sim"
        ) from None
    with closing(i2c):
        yield i2c


def opened_bus(options: Namespace) -> AbstractContextManager[Any]:
    return _linux_bus(options.bus)


@contextmanager
def bench_for(options: Namespace) -> Iterator[Any]:
    from isl976xx_mocks import Bench

    with Bench() as bench:
        for _ in range(options.chips):
            chip = bench.add(options.chip)
            if "PWM" in chip.pins:
                chip.digital("PWM").value = True
        yield bench


def describe_bench(bench: Any, transfers: Iterable[Any]) -> None:
    """Says what the light has come to, if any of those transfers was a write."""
    if any(not transfer.read for transfer in transfers):
        bench.advance(0.1)
        chip = bench.chips[-1]
        print(f"simulated {chip.name}: {chip.state}, {chip.light:.1f} mA", file=sys.stderr)


@contextmanager
def _simulated(options: Namespace) -> Iterator[Any]:
    with bench_for(options) as options.bench:
        yield options.bench.i2c
        describe_bench(options.bench, options.bench.log)
