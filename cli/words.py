"""Faults in words."""

from __future__ import annotations

from isl976xx.smbus import Status


def faults(status: Status) -> list[str]:
    found = []
    if status.thermal:
        found.append("overheated")
    if status.overcurrent:
        found.append("input overcurrent, or a shorted output")
    if status.channels_down == 1 < len(status.failed_channels or ()):
        suspects = ", ".join(map(str, status.failed_channels))
        found.append(f"one of channels {suspects} has failed (the rest of them are disabled)")
    elif status.failed_channels:
        found += [f"channel {channel} has failed" for channel in status.failed_channels]
    elif status.channels_down:
        how_many = "one channel has" if status.channels_down == 1 else "two or more channels have"
        found.append(f"{how_many} failed (the chip does not say which)")
    if status.fault and not found:
        found.append("an earlier fault, which has passed")
    return found


def describe_status(status: Status) -> str:
    return "; ".join(["on" if status.on else "off", *(faults(status) or ["no faults"])])
