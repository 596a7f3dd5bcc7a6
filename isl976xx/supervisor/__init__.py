"""Keeps an I2C backlight as it was asked to be, and reports what happens to it."""

from collections import namedtuple

from micropython import const

from .. import clock
from .._arguments import fixed
from .._bus import ETIMEDOUT
from .._checks import checked_flag, checked_int, checked_number
from .._i2c.smbus import SMBusBacklight
from .._ticks import since
from ..backlight import Backlight
from ..smbus import Status
from ._health import Health

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._channels import Channels

_BUSY_MS = const(1000)
_PROOF_MS = const(250)  # turn-on, soft-start and the six-cycle time-out, at 100 Hz
_FURTHER_KINDS = ("thermal_ended", "overcurrent_ended", "channel_abandoned")

Event = namedtuple("Event", ("kind", "channel"))
"""A named tuple of ``kind`` and ``channel``, which is None unless the chip can name one."""


class _Failure:
    """A string that has failed, until it has proved well again."""

    def __init__(self, channel: "int | None") -> None:
        self.channel = channel
        self.tries = 0
        self.tried_at = clock.ticks_ms()
        self.well_since: "int | None" = None
        self.abandoned = False


@fixed("backlight retries retry_interval all_events")
class Supervisor:
    """Call ``poll()`` a few times a second.

    :param backlight: an ``ISL97671``, ``ISL97677`` or ``ISL97694A``
    :param retries: how often to try a failed string again
    :param retry_interval: the seconds before each try
    :param all_events: whether also to report the end of a fault, and a string given up
    """

    def __init__(
        self,
        backlight: Backlight,
        *,
        retries: int = 3,
        retry_interval: float = 1.0,
        all_events: bool = False,
    ) -> None:
        self._health = Health(backlight)
        #: For a chip that says which of them have failed. The ISL97677 only counts them.
        self._channels: "Channels | None" = None
        if hasattr(backlight, "retry_channel"):  # isinstance() would load the ISL97671 for all
            from . import _channels

            self._channels = _channels.Channels(backlight)  # type: ignore[arg-type]
        self._retries = checked_int("retries", retries, 0, 1_000_000)
        self._interval = int(1000 * checked_number("retry_interval", retry_interval, 0, 86_400))
        self._all_events = checked_flag("all_events", all_events)
        self._troubles: list[str] = []  # the kinds of event that hold, for the chip as a whole
        self._failures: dict[int, _Failure] = {}
        self._busy_since: "int | None" = None
        self._down_since: "int | None" = None
        self._conditions: tuple[Event, ...] = ()

    @property
    def conditions(self) -> "tuple[Event, ...]":
        """What was wrong at the last ``poll()``. Empty when all is well."""
        return self._conditions

    def poll(self) -> "list[Event]":
        """Looks at the chip, mends what it can, and returns what is new. It never waits."""
        events: list[Event] = []
        try:
            if not self._health.visit(lambda: self._check(events)):
                return events
        except OSError as error:
            if error.args[:1] != (ETIMEDOUT,) or self._long_busy():
                self._report("offline", True, events)
        else:
            self._busy_since = None
            events[:0] = [Event("restored", None)] * self._health.take_resets()
            if "offline" in self._troubles:
                self._troubles.remove("offline")
                events.insert(0, Event("online", None))
        troubles = self._troubles + ["derated"] if self._health.derated else self._troubles
        failed = [Event("channel_failed", f.channel) for _, f in sorted(self._failures.items())]
        self._conditions = tuple([Event(kind, None) for kind in troubles] + failed)
        return [event for event in events if self._all_events or event.kind not in _FURTHER_KINDS]

    def _long_busy(self) -> bool:
        if self._busy_since is None:
            self._busy_since = clock.ticks_ms()
        return since(self._busy_since) >= _BUSY_MS

    def _stays_down(self, down: bool) -> bool:
        """A chip that is only starting reads as down too, for a moment."""
        if not down:
            self._down_since = None
            return False
        if self._down_since is None:
            self._down_since = clock.ticks_ms()
        return "stopped" in self._troubles or since(self._down_since) >= _PROOF_MS

    def _report(self, kind: str, present: bool, events: "list[Event]") -> None:
        if present and kind not in self._troubles:
            self._troubles.append(kind)
            events.append(Event(kind, None))
        elif not present and kind in self._troubles:
            self._troubles.remove(kind)
            if kind + "_ended" in _FURTHER_KINDS:
                events.append(Event(kind + "_ended", None))

    def _check(self, events: "list[Event]") -> None:
        health = self._health
        health.count_resets()
        status = health.read_status()
        if status is not None:
            self._report("thermal", health.overheated, events)
            self._report("overcurrent", status.overcurrent, events)
        if not health.running:
            for failure in self._failures.values():
                failure.well_since = None
        explained = status is None or health.running or health.overheated or status.overcurrent
        self._report("stopped", self._stays_down(not explained and health.one_is_down()), events)
        if "thermal" in self._troubles and health.should_be_on():
            return  # restoring would switch it on
        if health.mend():
            events.append(Event("restored", None))
        elif health.reporter and status is not None and health.running:
            failed = self._failed_strings(status)
            self._report("channel_failed", failed is None, events)
            if failed is not None:
                self._tend(health.reporter, failed, events)

    def _failed_strings(self, status: Status) -> "tuple[int, ...] | None":
        """None if one has failed, but cannot be told from those that another program disabled."""
        if self._channels is None:  # they go by their place in the count
            return tuple(range(status.channels_down))
        if not self._health.channels_as_set and not status.channels_down:
            self._channels.follow()
        if status.channels_down == 1 < len(status.failed_channels):
            known = [channel for channel in status.failed_channels if channel in self._failures]
            if len(known) != 1:
                return None
            for channel in status.failed_channels:
                if channel not in known:
                    self._channels.count_as_disabled(channel)
            return tuple(known)
        return tuple(status.failed_channels)

    def _tend(self, chip: SMBusBacklight, failed: "tuple[int, ...]", events: "list[Event]") -> None:
        channels, failures = self._channels, self._failures
        for string in failed:
            if string not in failures:
                failures[string] = _Failure(string if channels else None)
                events.append(Event("channel_failed", failures[string].channel))
        lit, due = chip._is_lit(), []
        for string, failure in sorted(failures.items()):
            if channels and not channels.is_enabled(string):
                del failures[string]
            elif string in failed:
                failure.well_since = None
                if failure.tries < self._retries:
                    if lit and since(failure.tried_at) >= self._interval:
                        due.append(string)
                elif not failure.abandoned:
                    failure.abandoned = True
                    events.append(Event("channel_abandoned", failure.channel))
            elif not lit:  # a dark string proves nothing
                failure.well_since = None
            elif failure.well_since is None:
                failure.well_since = clock.ticks_ms()
            elif since(failure.well_since) >= _PROOF_MS:
                del failures[string]
                events.append(Event("channel_recovered", failure.channel))
        for string in due:
            failure = failures[string]
            failure.tries += 1
            failure.tried_at = failure.well_since = clock.ticks_ms()
            if channels:
                channels.retry(string)
        if due and not channels:
            chip._restart()
