"""What every chip offers, and how threads and callbacks take turns at it.

A public member takes the bus's turn, through ``_run()``. A private one runs inside the turn, and
calls no public one. A callback cannot wait for the call that it has interrupted, so it leaves a
*wish*, which that call grants before it returns.
"""

from . import clock
from ._checks import checked_flag, checked_int, checked_number
from ._pins import Enable, require
from ._types import Any, Callable, DigitalInOut, T

try:
    import _thread

    _this_thread = _thread.get_ident
    # A signal handler can run between CPython's taking a lock and _Turns.owner being set, and must
    # not wait for itself. MicroPython has no RLock, but runs no callback at that point.
    _Lock: "Any" = getattr(_thread, "RLock", _thread.allocate_lock)
except ImportError:

    def _this_thread() -> int:
        return 0

    class _Lock:  # type: ignore[no-redef]
        def __enter__(self) -> None:
            pass

        def __exit__(self, kind: object, error: object, traceback: object) -> None:
            pass


_CLOSED = "this backlight has been deinitialized"


class _NotNowError(RuntimeError):
    """A callback can raise it inside a transfer, where it must not pass for the bus's own."""


class _Turns:
    """Admits one call at a time. All the drivers on one bus share one."""

    def __init__(self) -> None:
        self.lock = _Lock()
        self.owner: "int | None" = None  # the thread whose turn it is
        self.waiting: list[Backlight] = []  # those that callbacks have left wishes for


# By the id() of a bus, so as to keep none alive. One that gets an old id finds its turns idle.
_turns_by_bus: "dict[int, _Turns]" = {}


class Backlight:
    """The members that all the drivers share. Construct a chip's class, not this one."""

    _CHIP = "Backlight"
    _max_level: int
    _level: int
    _enabled: bool
    #: What has the bus's lock, for a chip that is on one.
    _bus: "Any" = None
    #: Whether a change is waiting for the next frame.
    _unsent = False
    #: An I2C chip's ``Registers``.
    _registers: "Any" = None
    #: Functions that release further outputs, once ``deinit()`` has darkened the chip.
    _at_close: "tuple[Callable[[], None], ...]" = ()
    #: A Dimmer leaves it here, for the next Dimmer to undo.
    _last_step: "Any" = None

    def __init__(self, bus: object = None, enable: "DigitalInOut | None" = None) -> None:
        self._enable = None if enable is None else Enable(enable)
        try:
            key = id(bus)
        except OverflowError:  # a high address, on a build without long ints
            key = hash(bus)
        self._turns = _turns_by_bus.setdefault(key, _Turns())
        self._closed = False
        #: A fade goes on only while this is its own. Every other request for a level replaces it.
        self._claim: object = None
        # Wishes
        self._closing = self._off_wished = self._on_wished = self._newly_wished = False
        self._wished_level: float = 0
        self._wished_out_of = 1
        self._requests: "list[Callable[[Any], object]]" = []  # each leads to _show()
        self._held_level: "int | None" = None  # what the requests have come to so far

    def __repr__(self) -> str:
        return "<%s>" % self._CHIP

    @property
    def max_level(self) -> int:
        """The level of full brightness.

        It follows the resolution and mode of this driver, not changes by another program.
        """
        return self._max_level

    @property
    def level(self) -> int:
        """An int from 0 to ``max_level``, in proportion to the LEDs' average current.

        At 0 the panel is dark, but the chip is still on.
        """
        return self._run(type(self)._get_level)

    @level.setter
    def level(self, level: int) -> None:
        top = self._max_level
        if type(level) is not int or not 0 <= level <= top:
            level = checked_int("level", level, 0, top)
        if self._turns.owner == _this_thread():  # _is_mid_call(), on the hottest path
            self._wish_for_level(level, top)
        else:
            Backlight._run(self, Backlight._take_level, level)

    @property
    def brightness(self) -> float:
        """The level as a share from 0.0 to 1.0.

        Setting it picks the nearest level, except that anything above 0 gives light.
        """
        return self._run(Backlight._get_brightness)

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        brightness = checked_number("brightness", brightness)
        if self._is_mid_call():
            self._wish_for_level(brightness, 1)
        else:
            self._run(Backlight._set_brightness, brightness)

    @property
    def enabled(self) -> bool:
        """Whether the light is switched on. Switching off keeps the level."""
        return self._run(type(self)._get_enabled)

    @enabled.setter
    def enabled(self, enabled: bool) -> None:
        enabled = checked_flag("enabled", enabled)
        if not self._is_mid_call():
            self._run(type(self)._set_enabled, enabled)
        elif self._closed:
            raise _NotNowError(_CLOSED)
        else:
            self._wait_in_line()
            self._on_wished, self._off_wished = enabled, not enabled

    def reset(self) -> None:
        """Holds EN low for 40 ms, and then restores the settings. It needs ``enable=``."""
        self._run(Backlight._reset)

    def deinit(self) -> None:
        """Puts the light out and takes EN low, as the end of ``with`` does.

        Your bus and pins stay usable, but the driver then raises ``RuntimeError``.
        """
        if self._is_mid_call():
            self._wait_in_line()
            self._closing, self._on_wished = True, False
        else:
            self._run(Backlight._close)

    def __enter__(self: "T") -> "T":
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.deinit()

    # Turns and wishes

    def _run(self, action: "Callable[..., T] | None", argument: "Any" = ...) -> "T":
        """Runs ``action(self)``, or ``action(self, argument)``, in the bus's turn.

        This is no context manager, as Ctrl-C in an ``__exit__`` would keep the turn for ever.
        """
        turns, thread = self._turns, _this_thread()
        if turns.owner == thread:
            raise _NotNowError("a callback in mid-call can only set level, brightness or enabled")
        try:
            with turns.lock:
                try:
                    turns.owner = thread
                    while turns.waiting:
                        turns.waiting[0]._grant_a_wish()
                    if action is None:
                        return None  # type: ignore[return-value]
                    if self._closed and action is not Backlight._close:
                        raise _NotNowError(_CLOSED)
                    return action(self) if argument is ... else action(self, argument)
                finally:
                    turns.owner = None
        finally:
            if turns.waiting and action is not None:
                self._grant_wishes(3)  # off, a level and on may each fail

    def _grant_wishes(self, failures_left: int) -> None:
        """Goes on past a wish that fails, but not for ever: a timer may keep on wishing."""
        try:
            self._run(None)
        finally:
            if self._turns.waiting and failures_left:
                self._grant_wishes(failures_left - 1)

    def _is_mid_call(self) -> bool:
        """Whether this is a callback, which has interrupted a call on the same bus."""
        return self._turns.owner == _this_thread()

    def _wait_in_line(self) -> None:
        """Comes before the wish itself, so that Ctrl-C cannot leave one that nobody will grant."""
        self._newly_wished = True
        if self not in self._turns.waiting:
            self._turns.waiting.append(self)

    def _request(self, action: "Callable[[Any], object]") -> None:
        """Runs an action that leads to ``_show()``: now, or else after the earlier requests."""
        if not self._is_mid_call():
            self._run(action)
            return
        self._wait_in_line()
        if action in self._requests:
            self._requests.remove(action)
        self._requests.append(action)

    def _wish_for_level(self, level: float, out_of: int) -> None:
        if self._closed:
            raise _NotNowError(_CLOSED)
        self._wished_level, self._wished_out_of = level, out_of
        self._request(Backlight._show_wished_level)

    def _show_wished_level(self) -> None:
        self._claim = None
        level, out_of = self._wished_level, self._wished_out_of
        self._show(int(level) if out_of == self._max_level else self._nearest(level / out_of))

    def _show(self, level: int) -> None:
        """Sets the level, unless a wish must come first: only the last request may be seen."""
        self._held_level = level if self._requests or self._off_wished or self._closing else None
        if self._held_level is None:
            self._set_level(level)

    def _grant_a_wish(self) -> None:
        """Off first and on last, so as not to flash. Another callback may come at any line."""
        self._newly_wished = False
        on_wished = self._on_wished  # read first: whatever was wished before it is then in sight
        if self._closed:
            self._turns.waiting.pop(0)
        elif self._closing:
            self._close()
        elif self._off_wished:
            self._off_wished = False
            self._set_enabled(False)
        elif self._requests:
            self._requests.pop(0)(self)
        elif self._held_level is not None:
            self._show(self._held_level)
        elif on_wished:
            self._on_wished = False
            self._set_enabled(True)
        else:
            self._keep_going(0)
            self._turns.waiting.pop(0)
            if self._newly_wished:
                self._wait_in_line()

    # Inside the turn

    def _nearest(self, brightness: float) -> int:
        """The level for a brightness. Only 0 is dark."""
        return max(1, int(brightness * self._max_level + 0.5)) if brightness else 0

    def _get_brightness(self) -> float:
        return self._get_level() / self._max_level

    def _set_brightness(self, brightness: float) -> None:
        self._take_level(self._nearest(brightness))

    def _take_level(self, level: int) -> None:
        if self._claim:
            self._claim = None
        self._set_level(level)

    def _reset(self) -> None:
        require(self._enable, "enable")
        self._shut_down()
        clock.sleep(0.04)  # the ISL97671 ignores EN for 30.5 ms
        self._start_up()

    def _close(self) -> None:
        if self._closed:
            return
        try:
            self._set_enabled(False)
        except OSError:
            if self._enable is None:  # otherwise EN darkens it
                raise
        finally:
            self._closing = False
            self._shut_down()
        for release in self._at_close:
            release()
        self._closed = True

    # Each kind of link supplies the rest, or adds to it.

    def _get_level(self) -> int:
        return self._level

    def _set_level(self, level: int) -> None:
        raise NotImplementedError

    def _get_enabled(self) -> bool:
        return self._enabled

    def _set_enabled(self, enabled: bool) -> None:
        raise NotImplementedError

    def _level_to_move_from(self) -> int:
        """Where a step or a fade starts."""
        return self._level

    def _produced(self, level: int) -> int:
        """The level that the light really has when ``level`` is asked for."""
        return level

    def _shut_down(self) -> None:
        if self._enable is not None:
            self._enable.off()

    def _start_up(self) -> None:
        """Brings a chip that has been shut down to what is wanted."""

    def _keep_going(self, milliseconds: int) -> int:
        """Does what is due in a wait. Returns how much of it may pass before the next call."""
        return milliseconds
