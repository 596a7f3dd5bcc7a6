"""The ISL97671's channels, whose register reads 0 for a disabled one and a failed one alike."""

from micropython import const

from . import _checks
from ._settings import checked
from ._smbus import STATUS
from ._status import channels_down
from .isl97671 import _CH, _PHASE_STEP

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from ._smbus import SMBusLight


def channels_of(mask: int) -> "tuple[int, ...]":
    return tuple(channel for channel in range(6) if mask >> channel & 1)


def wanted_mask(light: "SMBusLight") -> int:
    return int(light.registers.wants(_CH))


def want_mask(light: "SMBusLight", mask: int) -> None:
    light.registers.want(_CH, mask)


def enabled_mask(light: "SMBusLight", mask: int, status: int) -> int:
    """The mask that was read, if it can only mean what is enabled. Otherwise the wanted one.

    A dark chip may read 0. Among several chips, one's failure leaves no trace in the status.
    """
    trusted = mask and not channels_down(status) and light.registers.chips == 1
    return mask if trusted else wanted_mask(light)


def read_mask(light: "SMBusLight") -> int:
    return enabled_mask(light, light.registers.read(_CH.address), light.registers.read(STATUS))


def adopt(light: "SMBusLight", mask: int, status: int) -> None:
    if enabled_mask(light, mask, status) != wanted_mask(light):
        want_mask(light, mask)


def get_channels(light: "SMBusLight") -> "tuple[int, ...]":
    return channels_of(read_mask(light))


def set_channels(light: "SMBusLight", channels: "Any") -> None:
    try:
        channels = tuple(channels)
    except TypeError:
        raise TypeError("channels must be a tuple of ints from 0 to 5, not %r" % (channels,))
    mask = 0
    for channel in channels:
        mask |= 1 << _checks.whole("a channel", channel, 0, 5)
    _check_span(light.registers.wants(_PHASE_STEP), mask)
    light.change(_CH, mask)


def set_phase_step(light: "SMBusLight", step: int) -> None:
    step = checked(_PHASE_STEP, step)
    _check_span(step, wanted_mask(light))
    light.change(_PHASE_STEP, step)


def _check_span(step: int, mask: int) -> None:
    """The last channel may not start over a period after the first (FN7631 Eq. 18)."""
    gaps = len(channels_of(mask)) - 1
    if step * gaps > 255:
        raise ValueError(
            "phase_step must be 0 to %d with %d channels, not %d, to fit in one period"
            % (255 // gaps, gaps + 1, step)
        )


def retry(light: "SMBusLight", channel: int) -> None:
    """Disables the channel and enables it again, which makes the chip forget its fault."""
    channel = _checks.whole("channel", channel, 0, 5)
    if not wanted_mask(light) >> channel & 1:
        raise RuntimeError("channel %d is disabled: add it to channels" % channel)
    if light.behind:
        light.restore()
    mask = read_mask(light)
    want_mask(light, mask)
    light.behind = True
    light.registers.transfer(_CH.address, mask & ~(1 << channel))
    light.registers.transfer(_CH.address, mask)
    light.behind = False
