"""What stands behind every driver: the wanted light, and taking turns to change it."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    from digitalio import DigitalInOut

    from ._enable import Enable

    T = TypeVar("T")

try:
    import _thread

    this_thread = _thread.get_ident
    # A signal handler can run between CPython's taking a lock and Gate.owner being set, and must
    # not wait for itself. MicroPython has no RLock, but runs no callback at that point.
    new_lock: "Any" = getattr(_thread, "RLock", _thread.allocate_lock)
except ImportError:
    from ._no_threads import NoLock as new_lock
    from ._no_threads import this_thread


class Gate:
    """Admits one call at a time. All the lights on one bus share a gate."""

    def __init__(self) -> None:
        self.lock = new_lock()
        self.owner: "int | None" = None  # the thread that is inside
        self.waiting: list[Light] = []  # those for which callbacks have left wishes


# By the id() of a bus, so as to keep none alive. One that gets an old id reuses an idle gate.
_gates: "dict[int, Gate]" = {}


class Light:
    """A backlight's state and wires. Each family of chips supplies the methods at the end.

    Drivers, and all that is built on them, reach these methods only through ``call()``.
    """

    max_level: int
    path: "Any"
    #: Functions that release further outputs, once ``close()`` has darkened the chip.
    at_close: "tuple[Callable[[], None], ...]" = ()
    #: What callbacks have asked of a Dimmer or a paced chain, before any ``next_level``.
    errands: "Any" = ()

    def __init__(self, enable: "DigitalInOut | None", bus: object) -> None:
        self.enable: "Enable | None" = None
        if enable is not None:
            from . import _enable

            self.enable = _enable.Enable(enable)
        try:
            key = id(bus)
        except OverflowError:  # a high address, on a build without long ints
            key = hash(bus)
        self.gate = _gates.setdefault(key, Gate())
        self.level_setter = type(self).set_level  # looked up once, for speed
        self.closed = self.closing = False
        self.next_level: "int | None" = None  # out of next_scale
        self.next_scale = 1
        self.next_enabled: "bool | None" = None

    def call(self, action: "Callable[..., T] | None", argument: "Any" = ...) -> "T":
        """Runs ``action(self)``, or ``action(self, argument)``, in its turn.

        Another thread waits at the gate. A callback cannot wait for the call that it has
        interrupted, so it leaves a wish, which that call grants before it returns. This is no
        context manager, as Ctrl-C in an ``__enter__`` or ``__exit__`` would keep the gate shut.
        """
        gate, thread = self.gate, this_thread()
        if gate.owner == thread:
            self.defer(action, argument)
            return None  # type: ignore[return-value]
        try:
            with gate.lock:
                try:
                    gate.owner = thread
                    while gate.waiting:
                        gate.waiting.pop(0).grant()
                    if action is None:
                        return None  # type: ignore[return-value]
                    if self.closed and action is not Light.close:
                        raise RuntimeError("this backlight has been deinitialized")
                    return action(self) if argument is ... else action(self, argument)
                finally:
                    gate.owner = None
        finally:
            if gate.waiting:
                self.call(None)

    def defer(self, action: "Any", value: "Any") -> None:
        """Records a callback's wish, in place of any earlier one of its kind."""
        kind = type(self)
        if action is Light.close:
            self.closing = True
        elif self.closed:
            raise RuntimeError("this backlight has been deinitialized")
        elif action is kind.set_enabled:
            self.next_enabled = value
        elif action is kind.set_level or action is Light.set_brightness:
            self.next_level = value if action is kind.set_level else self.nearest(value)
            self.next_scale = self.max_level
        else:
            raise RuntimeError("a callback in mid-call can only set level, brightness or enabled")
        if self not in self.gate.waiting:
            self.gate.waiting.append(self)

    def grant(self) -> None:
        """Carries out one wish: off first and on last, so as not to flash.

        A wish is taken in one statement, as another callback may come between any two.
        """
        waiting = self.gate.waiting  # it rejoins these for its other wishes, even if this one fails
        if self.closed or self.closing:
            self.close()
            return
        if self.next_enabled is not False:
            if self.errands:
                waiting.append(self)
                self.errands.pop(0)(self)
                return
            level, scale, self.next_level = self.next_level, self.next_scale, None
            if level is not None:
                waiting.append(self)
                self.set_level(level if scale == self.max_level else self.nearest(level / scale))
                return
        enabled, self.next_enabled = self.next_enabled, None
        if enabled is not None:
            waiting.append(self)
            self.set_enabled(enabled)

    def nearest(self, brightness: float) -> int:
        """The level for a brightness. Only 0 is dark."""
        return max(1, int(brightness * self.max_level + 0.5)) if brightness else 0

    def set_brightness(self, brightness: float) -> None:
        self.set_level(self.nearest(brightness))

    def shut_down(self) -> None:
        if self.enable is not None:
            self.enable.off()

    def close(self) -> None:
        if self.closed:
            return
        try:
            self.closing = True
            self.set_enabled(False)
        except OSError:
            if self.enable is None:  # otherwise EN darkens it
                raise
        finally:
            self.closing = False
            self.shut_down()
        for release in self.at_close:
            release()
        self.closed = True

    if TYPE_CHECKING:
        last_step: Any  # a Dimmer leaves it here, for the next Dimmer to undo

        def get_level(self) -> int: ...

        def set_level(self, level: int) -> None: ...

        def get_enabled(self) -> bool: ...

        def set_enabled(self, enabled: bool) -> None: ...

        def start_up(self) -> None:
            """Brings a chip that has been shut down to what is wanted."""
