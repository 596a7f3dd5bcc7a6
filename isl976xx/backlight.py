"""What every chip offers."""

from micropython import const

from . import _checks, _pins, clock

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, TypeVar

    from digitalio import DigitalInOut

    Self = TypeVar("Self", bound="Backlight")


class _Gate:
    """Stands in for a lock where there are no threads, and shuts a driver after deinit()."""

    shut = False

    def __enter__(self) -> None:
        if self.shut:
            raise RuntimeError("this backlight has been deinitialized")

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        pass


try:
    import _thread

    # With CPython's RLock, a signal handler that calls the driver does not wait for itself.
    _new_lock = getattr(_thread, "RLock", _thread.allocate_lock)
except ImportError:
    _new_lock = _Gate


class Backlight:
    """The members that all the drivers share. Construct a chip's class, not this one."""

    # Public members hold _guard, which is not reentrant on a board, and call only private ones.
    # A chip supplies _get_level, _set_level, _get_enabled and _set_enabled.
    _level: int
    _enabled: bool

    def __init__(self, max_level: int, enable: "DigitalInOut | None") -> None:
        self._max_level = max_level
        self._enable = _pins.digital("enable", enable)
        self._guard: Any = _new_lock()

    @property
    def max_level(self) -> int:
        """The level of full brightness."""
        return self._max_level

    @property
    def level(self) -> int:
        """0 to ``max_level``, linear in average LED current."""
        with self._guard:
            return self._get_level()

    @level.setter
    def level(self, level: int) -> None:
        with self._guard:
            if type(level) is not int or not 0 <= level <= self._max_level:
                level = _checks.whole("level", level, 0, self._max_level)
            self._set_level(level)

    @property
    def brightness(self) -> float:
        """``level`` as 0.0 to 1.0. Anything above 0 gives light."""
        with self._guard:
            return self._get_level() / self._max_level

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        with self._guard:
            self._set_level(self._nearest(_checks.number("brightness", brightness)))

    @property
    def enabled(self) -> bool:
        """Whether the light is switched on. Switching off keeps the level."""
        with self._guard:
            return self._get_enabled()

    @enabled.setter
    def enabled(self, enabled: bool) -> None:
        with self._guard:
            self._set_enabled(_checks.flag("enabled", enabled))

    def reset(self) -> None:
        """Resets the chip through EN, then restores its settings. Takes about 50 ms."""
        with self._guard:
            _pins.require(self._enable, "enable")
            self._shut_down()
            clock.sleep(0.04)  # the ISL97671 ignores EN for 30.5 ms
            self._start_up()

    def deinit(self) -> None:
        """Leaves the light dark and EN low. The bus and the pins stay the caller's."""
        if getattr(self._guard, "shut", False):
            return
        with self._guard:
            try:
                self._set_enabled(False)
            except OSError:
                if self._enable is None:  # otherwise EN darkens it
                    raise
            self._shut_down()
            self._guard = _Gate()
            self._guard.shut = True

    def __enter__(self: "Self") -> "Self":
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.deinit()

    def _nearest(self, brightness: float) -> int:
        return max(1, int(brightness * self._max_level + 0.5)) if brightness else 0

    def _produced(self, level: int) -> int:
        """The level that the light really has when ``level`` is asked for."""
        return level

    def _get_level(self) -> int:
        return self._level

    def _get_enabled(self) -> bool:
        return self._enabled

    def _shut_down(self) -> None:
        if self._enable is not None:
            _pins.drive(self._enable, False)

    def _wake(self) -> None:
        if self._enable is not None:
            _pins.drive(self._enable, True)
            clock.sleep(0.006)  # 4 ms (FN7631), and a board's sleep may end a tick early

    if TYPE_CHECKING:

        def _set_level(self, level: int) -> None: ...

        def _set_enabled(self, enabled: bool) -> None: ...

        def _start_up(self) -> None: ...
