"""Keeps an I2C backlight as it was asked to be, and reports what happens to it."""

from collections import namedtuple

from micropython import const

from . import _checks, clock

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .backlight import Backlight
    from .smbus import Status

_CONTROL = const(0x01)
_BL_CTL = const(0x01)
_DC = const(0x07)
_CHANNELS = const(0x09)
_ETIMEDOUT = const(110)
_BUSY_MS = const(1000)
_PROOF_MS = const(250)  # turn-on, soft-start and the six-cycle time-out, at 100 Hz

#: ``channel`` is None unless the event is about one, and the chip can tell which.
Event = namedtuple("Event", "kind channel")


class _Failure:
    def __init__(self) -> None:
        self.tries = 0
        self.tried_at = clock.ticks_ms()
        self.well_since: int | None = None


class Supervisor:
    """Call ``poll()`` a few times a second.

    :param backlight: an ``ISL97671``, ``ISL97677`` or ``ISL97694A``
    :param retries: how often to try a failed string again
    :param retry_interval: the seconds before each try
    """

    def __init__(
        self, backlight: "Backlight", *, retries: int = 3, retry_interval: float = 1.0
    ) -> None:
        if not hasattr(backlight, "register_accessor"):
            name = type(backlight).__name__
            raise TypeError(f"{name} cannot be read, so not supervised: only the I2C drivers can")
        self._retries = _checks.whole("retries", retries, 0, 1_000_000)
        self._interval = int(1000 * _checks.number("retry_interval", retry_interval, 0, 86_400))
        self._backlight: Any = backlight
        self._registers = backlight.register_accessor
        self._conditions: set[str] = set()
        self._failures: dict[int, _Failure] = {}
        self._busy_since: int | None = None
        self._overruled = False  # another program has written the control register to 0

    def poll(self) -> "list[Event]":
        """Looks at the chip, mends what it can, and returns what is new. It never waits."""
        events: list[Event] = []
        registers = self._registers
        with self._backlight._guard:
            patience, registers.patience = registers.patience, 0
            try:
                self._check(events)
            except OSError as error:
                if error.errno != _ETIMEDOUT or self._long_busy():
                    self._report("offline", True, events)
                return events
            finally:
                registers.patience = patience
        self._busy_since = None
        if "offline" in self._conditions:
            self._conditions.remove("offline")
            events.insert(0, Event("online", None))
        return events

    def _long_busy(self) -> bool:
        if self._busy_since is None:
            self._busy_since = clock.ticks_ms()
        return clock._since(self._busy_since) >= _BUSY_MS

    def _report(self, kind: str, present: bool, events: "list[Event]") -> None:
        if not present:
            self._conditions.discard(kind)
        elif kind not in self._conditions:
            self._conditions.add(kind)
            events.append(Event(kind, None))

    def _check(self, events: "list[Event]") -> None:
        backlight, registers = self._backlight, self._registers
        status = backlight._get_status() if hasattr(backlight, "_get_status") else None
        if status is not None:
            self._report("thermal", status.thermal, events)
            self._report("overcurrent", status.overcurrent, events)
        on = status is not None and status.on
        if not on:
            for failure in self._failures.values():
                failure.well_since = None
        if "thermal" in self._conditions and registers.asked[_CONTROL] & _BL_CTL:
            return  # restoring would switch it on
        if registers.behind or (not on and self._was_reset()):
            backlight._restore()
            events.append(Event("restored", None))
            self._overruled = False
        elif status is not None and on:
            self._overruled = False
            self._check_channels(status, events)
        registers.written = 0

    def _was_reset(self) -> bool:
        backlight, registers = self._backlight, self._registers
        asked, table, written = registers.asked, registers.table, registers.written
        if asked[_CONTROL] & _BL_CTL and hasattr(backlight, "_resting") and backlight._resting():
            return False  # it may only forget again; the driver restores it when the level rises
        changed = [register for register in table if asked[register] != table[register][0]]
        if not changed:
            return False
        # One read clears a healthy chip: of a register that a reset would have changed.
        witness = max(changed, key=lambda r: (r == _CONTROL, not written >> r & 1, r))
        if registers.setting(witness) != table[witness][0]:
            self._overruled = False
            return False
        # After a reset, all is at its default but what we have written since.
        for register in table:
            ours = written >> register & 1 and not self._overruled
            if not ours and registers.setting(register) != table[register][0]:
                self._overruled = True
                return False
        return True

    def _follow_mask(self) -> None:
        """Learns of channels that another program disables, or they would pass for failed."""
        backlight, registers = self._backlight, self._registers
        if registers.read(_CHANNELS) != backlight._asked_mask():
            registers.asked[_CHANNELS] = backlight._read_mask() or backlight._asked_mask()

    def _check_channels(self, status: "Status", events: "list[Event]") -> None:
        backlight, failures = self._backlight, self._failures
        # The ISL97677 only counts its failures, so they go by their place in that count.
        named = status.failed_channels is not None
        failed = status.failed_channels if named else range(status.channels_down)
        if named and not status.channels_down:
            self._follow_mask()
        if named and status.channels_down == 1 < len(failed):  # the rest of them are disabled
            known = [channel for channel in failed if channel in failures]
            if len(known) != 1:
                self._report("channel_failed", True, events)
                return
            disabled = sum(1 << channel for channel in failed if channel not in known)
            self._registers.asked[_CHANNELS] = backlight._asked_mask() & ~disabled
            failed = known
        self._report("channel_failed", False, events)
        for channel in failed:
            if channel not in failures:
                failures[channel] = _Failure()
                events.append(Event("channel_failed", channel if named else None))
        lit = backlight._share() and backlight._duty and self._registers.asked.get(_DC, 1)
        due = []
        for channel, failure in sorted(failures.items()):
            if named and not backlight._asked_mask() >> channel & 1:
                del failures[channel]
            elif channel in failed or not lit:  # a dark string proves nothing
                failure.well_since = None
                if (
                    lit
                    and failure.tries < self._retries
                    and clock._since(failure.tried_at) >= self._interval
                ):
                    due.append(channel)
            elif failure.well_since is None:
                failure.well_since = clock.ticks_ms()
            elif clock._since(failure.well_since) >= _PROOF_MS:
                del failures[channel]
                events.append(Event("channel_recovered", channel if named else None))
        for channel in due:
            failure = failures[channel]
            failure.tries += 1
            failure.tried_at = failure.well_since = clock.ticks_ms()
            if named:
                backlight._retry(channel)
        if due and not named:
            backlight._restart()
