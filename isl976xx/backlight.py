"""What every chip offers."""

from micropython import const

from . import _checks
from ._light import Light

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import TypeVar

    Self = TypeVar("Self", bound="Backlight")


class Backlight:
    """The members that all the drivers share. Construct a chip's class, not this one."""

    _light: Light

    @property
    def max_level(self) -> int:
        """The level of full brightness."""
        return self._light.max_level

    @property
    def level(self) -> int:
        """0 to ``max_level``, linear in average LED current."""
        light = self._light
        return light.call(type(light).get_level)

    @level.setter
    def level(self, level: int) -> None:
        light = self._light
        if type(level) is not int or not 0 <= level <= light.max_level:
            level = _checks.whole("level", level, 0, light.max_level)
        Light.call(light, light.level_setter, level)  # quicker than finding call() by inheritance

    @property
    def brightness(self) -> float:
        """``level`` as 0.0 to 1.0. Anything above 0 gives light."""
        return self.level / self.max_level

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self._light.call(Light.set_brightness, _checks.number("brightness", brightness))

    @property
    def enabled(self) -> bool:
        """Whether the light is switched on. Switching off keeps the level."""
        light = self._light
        return light.call(type(light).get_enabled)

    @enabled.setter
    def enabled(self, enabled: bool) -> None:
        light = self._light
        light.call(type(light).set_enabled, _checks.flag("enabled", enabled))

    def reset(self) -> None:
        """Resets the chip through EN, then restores its settings. Takes about 50 ms."""
        from ._enable import reset

        self._light.call(reset)

    def deinit(self) -> None:
        """Leaves the light dark and EN low. The bus and the pins stay the caller's."""
        self._light.call(Light.close)

    def __enter__(self: "Self") -> "Self":
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self.deinit()
