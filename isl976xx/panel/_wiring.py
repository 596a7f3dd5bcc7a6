"""Which channels of a chain light each zone of a panel."""

from micropython import const

from .._checks import checked_int

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


def channels_by_zone(
    wiring: "Any", columns: int, rows: int, channels: int
) -> "list[tuple[int, ...]]":
    """The zones are in reading order.

    :param channels: how many the chain has
    """
    if columns * rows > channels:
        raise ValueError(
            "%d x %d zones need %d channels, but the chain has %d: check chips="
            % (columns, rows, columns * rows, channels)
        )
    if isinstance(wiring, str):
        return [
            (_channel(wiring, x, y, columns, rows),) for y in range(rows) for x in range(columns)
        ]
    zones, taken = [], set()
    for entry in _entries(wiring, columns, rows):
        zone = tuple(
            checked_int("a channel in wiring", channel, 0, channels - 1)
            for channel in _items(entry) or (entry,)
        )
        for channel in zone:
            if channel in taken:
                raise ValueError("wiring has channel %d twice" % channel)
            taken.add(channel)
        zones.append(zone)
    return zones


def _channel(pattern: str, x: int, y: int, columns: int, rows: int) -> int:
    if pattern == "rows":
        return y * columns + x
    if pattern == "columns":
        return x * rows + y
    if pattern == "serpentine":
        return y * columns + (columns - 1 - x if y % 2 else x)
    raise ValueError(
        "wiring must be 'rows', 'columns', 'serpentine' or each zone's channel, not %r" % pattern
    )


def _entries(wiring: "Any", columns: int, rows: int) -> "list[Any]":
    """One for each zone, from a flat list or from a list of rows."""
    entries = None if isinstance(wiring, (dict, set)) else _items(wiring)
    if entries is None:
        raise TypeError("wiring must be a name or a list of channels, not %r" % (wiring,))
    lines = [_items(entry) or () for entry in entries]
    if len(lines) == rows and all(len(line) == columns for line in lines):
        return [entry for line in lines for entry in line]
    if len(entries) != columns * rows:
        raise ValueError(
            "wiring must have an entry for each of the %d zones, not %d"
            % (columns * rows, len(entries))
        )
    return entries


def _items(thing: "Any") -> "list[Any] | None":
    try:
        return list(thing)
    except TypeError:
        return None
