"""What every chip offers, and how threads and callbacks share it.

A public member takes the bus lock, through ``_run()``. A private one that touches the chip runs
inside the lock, and calls no public one. A callback cannot wait for the call that it has
interrupted, so its request is deferred: that call applies it before it returns or raises.
"""

from micropython import const

from . import clock
from ._arguments import fixed, require
from ._checks import checked_flag, checked_int, checked_number

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar, overload

    from typing_extensions import TypeVarTuple, Unpack

    from ._pins import Enable
    from ._types import Bus, DigitalInOut, T

    Driver = TypeVar("Driver", bound="Backlight")
    Argument = TypeVar("Argument")
    Arguments = TypeVarTuple("Arguments")

try:
    import _thread

    _this_thread = _thread.get_ident
    # A signal handler can run between CPython's taking a lock and _BusLock.owner being set, and
    # must not wait for itself. MicroPython has no RLock, but runs no callback at that point.
    _Mutex: "Callable[[], _thread.LockType]" = getattr(_thread, "RLock", _thread.allocate_lock)
except ImportError:

    def _this_thread() -> int:
        return 0

    class _Mutex:  # type: ignore[no-redef]
        def __enter__(self) -> None:
            pass

        def __exit__(self, kind: object, error: object, traceback: object) -> None:
            pass


#: The seconds that a task sleeps before it looks again at a bus that another library holds.
BUSY_PAUSE = 0.001
NOT_A_DRIVER = (
    "backlight must be an isl976xx driver, not %r. For a basic one, import the full driver"
)
_SHUT_DOWN = 0.04  # seconds: the ISL97671 ignores EN for 30.5 ms
_CLOSED = "this backlight has been deinitialized"


class _NotNowError(RuntimeError):
    """A callback can raise it inside a transfer, where it must not pass for the bus's own."""


class _BusLock:
    """Admits one call at a time. All the drivers on one bus share one.

    It is held for a whole call. The bus object's own lock is held only for each transfer.
    """

    def __init__(self) -> None:
        self.mutex = _Mutex()
        # owner  The thread that is inside _run(), which alone sets it. Code that finds its own
        #        thread here is a callback, which has interrupted that call.
        # queue  Each driver's requests that have yet to be applied, oldest first. Only _Deferred
        #        changes it. It is empty before any other action starts.
        self.owner: "int | None" = None
        self.queue: list[_Deferred] = []


# By the id() of a bus, so as to keep none alive. One that gets an old id finds its lock free.
_bus_locks: "dict[int, _BusLock]" = {}


class _Deferred:
    """What callbacks have asked of one driver in mid-call. Nothing else changes these fields."""

    def __init__(self, backlight: "Backlight", queue: "list[_Deferred]") -> None:
        self.backlight = backlight
        self.queue = queue
        # closing, off, on  Requests for deinit() and for enabled. Off and on replace each other.
        # actions           Requests for a level, oldest first, each at most once. They set it
        #                   through show(), which lets only the last reach the chip.
        # level, out_of     What show_level_action will show, in the scale that it was asked in.
        # held_level        What the actions have come to while show() holds it back, or None.
        # arrived           Whether a request has come since apply_next() began.
        #
        # A callback may run between any two lines. So this object joins the queue before it
        # records a request, and leaves only when none is left. A request that fails raises
        # once, and is not applied again.
        self.closing = self.off = self.on = self.arrived = False
        self.actions: "list[Callable[[Backlight], object]]" = []
        self.level: float = 0
        self.out_of = 1
        self.held_level: "int | None" = None
        self.show_level_action = self.show_level  # bound once, as binding allocates

    def join_queue(self) -> None:
        """By itself, this only asks an SPI chain to send its next frame, if that is due."""
        self.arrived = True
        if self not in self.queue:
            self.queue.append(self)

    def ask_to_close(self) -> None:
        self.join_queue()
        self.closing, self.on = True, False

    def ask_to_switch(self, on: bool) -> None:
        if self.backlight._closed:
            raise _NotNowError(_CLOSED)
        self.join_queue()
        self.on, self.off = on, not on

    def ask_for_level(self, level: float, out_of: int) -> None:
        if self.backlight._closed:
            raise _NotNowError(_CLOSED)
        self.level, self.out_of = level, out_of
        self.ask_for_action(self.show_level_action)

    def ask_for_action(self, action: "Callable[[Backlight], object]") -> None:
        self.join_queue()
        if action in self.actions:
            self.actions.remove(action)
        self.actions.append(action)

    def apply_next(self) -> None:
        """Off first and on last, so as not to flash."""
        backlight, self.arrived = self.backlight, False
        on = self.on  # read first, so that the tests below see every request that came before it
        if backlight._closed:
            self.queue.pop(0)
        elif self.closing:
            try:
                backlight._close()
            finally:
                self.closing = False
        elif self.off:
            self.off = False
            backlight._set_enabled(False)
        elif self.actions:
            self.actions.pop(0)(backlight)
        elif self.held_level is not None:
            self.show(self.held_level)
        elif on:
            self.on = False
            backlight._set_enabled(True)
        else:
            backlight._send_due_frame(0)
            self.queue.pop(0)
            if self.arrived:
                self.join_queue()

    def show_level(self, backlight: "Backlight") -> None:
        backlight._end_fade()
        level, out_of = self.level, self.out_of
        same_scale = out_of == backlight._max_level
        self.show(int(level) if same_scale else backlight._nearest_level(level / out_of))

    def show(self, level: int) -> None:
        """Sets the level, unless another request must come first."""
        self.held_level = level if self.actions or self.off or self.closing else None
        if self.held_level is None:
            self.backlight._set_level(level)


@fixed("bus enable")
class Backlight:
    """The members that all the drivers share. Construct a chip's class, not this one."""

    _CHIP = "Backlight"
    _max_level: int
    _level: int
    _enabled: bool
    #: The bus, for a chip that is on one.
    _bus: "Bus | None" = None
    #: Functions that release further outputs, once ``deinit()`` has darkened the chip.
    _at_close: "tuple[Callable[[], None], ...]" = ()

    def __init__(self, bus: object = None, enable: "DigitalInOut | None" = None) -> None:
        self._enable: "Enable | None" = None
        if enable is not None:
            from ._pins import Enable

            self._enable = Enable(enable)
        try:
            key = id(bus)
        except OverflowError:  # a high address, on a build without long ints
            key = hash(bus)
        self._bus_lock = _bus_locks.setdefault(key, _BusLock())
        self._deferred = _Deferred(self, self._bus_lock.queue)
        self._closed = False
        # While asleep, EN is low. Levels, on and off are recorded as ever, but not written.
        self._asleep = False
        # Only the fade that holds this object may set the level. Every other request for a level
        # replaces it, so the latest request wins. No other class assigns it.
        self._fade_token: object = None
        self._shared_objects: dict[type, object] = {}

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
        if self._bus_lock.owner == _this_thread():  # _is_mid_call(), without the cost of a call
            self._deferred.ask_for_level(level, top)
        else:
            Backlight._run(self, Backlight._end_fade_at, level)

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
            self._deferred.ask_for_level(brightness, 1)
        else:
            self._run(Backlight._set_brightness, brightness)

    @property
    def enabled(self) -> bool:
        """Whether the light is switched on. Switching off keeps the level."""
        return self._run(type(self)._get_enabled)

    @enabled.setter
    def enabled(self, enabled: bool) -> None:
        enabled = checked_flag("enabled", enabled)
        if self._is_mid_call():
            self._deferred.ask_to_switch(enabled)
        else:
            self._run(type(self)._set_enabled, enabled)

    def reset(self) -> None:
        """Holds EN low for 40 ms, and then restores the settings. It needs ``enable=``."""
        self._run_awake(Backlight._reset)

    def sleep(self) -> None:
        """Puts the light out, takes EN low, and waits 40 ms for the chip to shut down.

        It needs ``enable=``. Until ``wake()``, ``level``, ``brightness`` and ``enabled`` only say
        what that will show, and whatever needs the chip raises ``RuntimeError``.
        """
        self._run(Backlight._sleep)

    def wake(self) -> None:
        """Ends a sleep, and brings back the level, ``enabled`` and every setting."""
        self._run(Backlight._wake)

    @property
    def asleep(self) -> bool:
        """Whether ``sleep()`` has been called since the last ``wake()``."""
        return self._asleep

    def deinit(self) -> None:
        """Puts the light out and takes EN low, as the end of ``with`` does.

        Your bus and pins stay usable, but the driver then raises ``RuntimeError``.
        """
        if self._is_mid_call():
            self._deferred.ask_to_close()
        else:
            self._run(Backlight._close)

    def __enter__(self: "T") -> "T":
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.deinit()

    # The bus lock

    if TYPE_CHECKING:

        @overload
        def _run(self, action: None) -> None: ...
        @overload
        def _run(self: Driver, action: Callable[[Driver], T]) -> T: ...
        @overload
        def _run(
            self: Driver, action: Callable[[Driver, Argument], T], argument: Argument
        ) -> T: ...

    def _run(self, action: "Callable[..., object] | None", argument: object = ...) -> object:
        """Runs ``action(self)``, or ``action(self, argument)``, inside the bus lock.

        Requests that callbacks make meanwhile are applied afterwards, even if the action raises.
        Its error still reaches the caller, unless a request's own error takes its place.

        This is no context manager, as Ctrl-C in an ``__exit__`` would keep the lock for ever.
        """
        lock, thread = self._bus_lock, _this_thread()
        if lock.owner == thread:
            raise _NotNowError("a callback in mid-call can only set level, brightness or enabled")
        try:
            with lock.mutex:
                try:
                    lock.owner = thread
                    while lock.queue:
                        lock.queue[0].apply_next()
                    if action is None:
                        return None
                    if self._closed and action is not Backlight._close:
                        raise _NotNowError(_CLOSED)
                    return action(self) if argument is ... else action(self, argument)
                finally:
                    lock.owner = None
        finally:
            if lock.queue and action is not None:
                self._apply_deferred(3)  # off, a level and on may each fail, and the rest go on

    def _run_awake(
        self: "Driver",
        action: "Callable[[Driver, Unpack[Arguments]], T]",
        *arguments: "Unpack[Arguments]",
    ) -> "T":
        """The same, for an action that needs the chip."""

        def run_if_awake(_: object) -> "T":
            if self._asleep:
                raise RuntimeError("this backlight is asleep: call wake() first")
            return action(self, *arguments)

        return self._run(run_if_awake)

    def _apply_deferred(self, failures_left: int) -> None:
        """Goes on past a request that fails, but not for ever: a timer may keep on asking."""
        try:
            self._run(None)
        finally:
            if self._bus_lock.queue and failures_left:
                self._apply_deferred(failures_left - 1)

    def _is_mid_call(self) -> bool:
        """Whether this is a callback, which has interrupted a call on the same bus."""
        return self._bus_lock.owner == _this_thread()

    def _run_or_defer(self, action: "Callable[[Backlight], object]") -> None:
        """Runs an action that may call ``_show_level()``: now, or after the earlier requests."""
        if self._is_mid_call():
            self._deferred.ask_for_action(action)
        else:
            self._run(action)

    def _bus_is_busy(self) -> bool:
        """Whether another library holds the bus, so that a call would wait for it."""
        if self._bus is None:
            return False
        if not self._bus.try_lock():
            return True
        self._bus.unlock()
        return False

    # Fades

    def _new_fade_token(self) -> object:
        token = self._fade_token = object()
        return token

    def _holds_fade_token(self, token: object) -> bool:
        return token is not None and token is self._fade_token

    def _end_fade(self) -> None:
        self._fade_token = None

    def _shared(self, kind: "type[T]") -> "T":
        """This driver's one object of a class, in which all its Dimmers can keep something."""
        found = self._shared_objects.get(kind)
        if not isinstance(found, kind):
            found = self._shared_objects[kind] = kind()
        return found

    # Inside the bus lock

    def _nearest_level(self, brightness: float) -> int:
        """Only 0 is dark."""
        return max(1, int(brightness * self._max_level + 0.5)) if brightness else 0

    def _get_brightness(self) -> float:
        return self._get_level() / self._max_level

    def _set_brightness(self, brightness: float) -> None:
        self._end_fade_at(self._nearest_level(brightness))

    def _end_fade_at(self, level: int) -> None:
        if self._fade_token:
            self._end_fade()
        self._set_level(level)

    def _show_level(self, level: int) -> None:
        """Sets the level, unless a deferred request would replace it at once."""
        self._deferred.show(level)

    def _present_level(self, ask_chip: bool = True) -> int:
        """Where a step or a fade starts."""
        held = self._deferred.held_level
        return self._actual_level(self._level_to_move_from(ask_chip) if held is None else held)

    def _add_output(
        self, release: "Callable[[], None]", wrap_enable: "Callable[[Enable], Enable] | None" = None
    ) -> None:
        """Takes on a further output, which ``deinit()`` releases, and which may follow EN."""
        self._at_close += (release,)
        if wrap_enable and self._enable:
            self._enable = wrap_enable(self._enable)

    def _reset(self) -> None:
        require(self._enable, "enable")
        self._shut_down()
        clock.sleep(_SHUT_DOWN)
        self._start_up()

    def _sleep(self) -> None:
        require(self._enable, "enable")
        if not self._asleep:
            self._asleep = True
            try:
                self._go_dark()
            except OSError:
                pass  # EN darkens it
            finally:
                self._shut_down()
            clock.sleep(_SHUT_DOWN)

    def _wake(self) -> None:
        if self._asleep or self._is_dirty():  # so that a wake that has failed can be tried again
            self._asleep = False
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
            self._shut_down()
        for release in self._at_close:
            release()
        self._closed = True

    # Each kind of link supplies the rest, or adds to it.

    if TYPE_CHECKING:

        def _set_level(self, level: int) -> None:
            """Records the level, and then writes it. On I2C, see ``Registers.change_level()``."""

        def _set_enabled(self, enabled: bool) -> None: ...
        def _go_dark(self) -> None:
            """Puts the light out for a sleep, and keeps the level and ``enabled``."""

        def _start_up(self) -> None:
            """Gives a chip that has been shut down its level and settings."""

    def _get_level(self) -> int:
        return self._level

    def _get_enabled(self) -> bool:
        return self._enabled

    def _level_to_move_from(self, ask_chip: bool) -> int:
        return self._level

    def _actual_level(self, level: int) -> int:
        """The level that the light really has when ``level`` is asked for."""
        return level

    def _is_dirty(self) -> bool:
        """Whether a write has failed, so that the chip may not have its level."""
        return False

    def _shut_down(self) -> None:
        if self._enable is not None:
            self._enable.off()

    def _has_unsent_frame(self) -> bool:
        return False

    def _send_due_frame(self, milliseconds: int) -> int:
        """For a caller that waits. Returns how much of the wait may pass before the next call."""
        return milliseconds
