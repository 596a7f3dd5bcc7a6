"""The names in annotations. Boards have no ``typing``, so they are real only to a type checker."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any, Generic, Protocol, TypeVar, overload

    from analogio import AnalogOut
    from busio import I2C, SPI
    from digitalio import DigitalInOut
    from pwmio import PWMOut

    T = TypeVar("T")

    class Setting(Generic[T]):
        """A field of a register, as a member of a driver. A tuple takes any iterable."""

        @overload
        def __get__(self, driver: None, owner: object = None) -> Any: ...
        @overload
        def __get__(self, driver: object, owner: object = None) -> T: ...
        def __get__(self, driver: object, owner: object = None) -> Any: ...
        @overload
        def __set__(
            self: "Setting[tuple[int, ...]]", driver: object, value: Iterable[int]
        ) -> None: ...
        @overload
        def __set__(self, driver: object, value: T) -> None: ...
        def __set__(self, driver: object, value: Any) -> None: ...

    class Path(Protocol):
        """A way of dimming an I2C chip: how a level becomes codes and duties."""

        max_level: int
        wired: bool  # False if the host has no hold on what sets the level

        def read(self) -> int: ...
        def wanted(self) -> int: ...
        def want(self, level: int) -> None:
            """Records the level, for ``restore()`` to write."""

        def send(self, level: int) -> None:
            """Records it, and writes it to a chip that has everything else."""

        def produced(self, level: int) -> int:
            """The level that the light really has when ``level`` is asked for."""

else:
    Any = Callable = Iterable = T = Setting = Path = None
    AnalogOut = I2C = SPI = DigitalInOut = PWMOut = None
