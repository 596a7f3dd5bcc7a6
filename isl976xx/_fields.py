"""Declaring the fields of a chip's registers, as the settings of its driver."""

from micropython import const

try:
    from adafruit_register.register_bits import RWBits
except ImportError:  # some firmware has version 1.10 frozen in, which hides a newer one in lib/
    from adafruit_register.i2c_bits import RWBits

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, Protocol, TypeVar, overload

    from ._i2c import I2CLight
    from .backlight import Backlight

    T = TypeVar("T")

    class Setting(Protocol[T]):
        """A field as editors and type checkers see it. Boards have no ``Generic``."""

        @overload
        def __get__(self, driver: None, owner: object = None) -> "Field": ...
        @overload
        def __get__(self, driver: Backlight, owner: object = None) -> T: ...
        def __set__(self, driver: Backlight, value: T) -> None: ...


class Field(RWBits):
    """Bits of a register: a flag, a number of ``width`` bits, or a choice of ``values``.

    ``RWBits`` places the bits. Its own transfers are replaced: they pass through one buffer for
    all drivers, which a callback or another thread can overwrite, and they remember nothing.

    :param label: the datasheet's name for it
    :param via: for a setting that takes more than its own bits, the module that has its
        ``set_<name>`` and perhaps ``get_<name>``. It is loaded when first needed.
    """

    name = ""  # the setting's, once it has been used

    def __init__(
        self,
        address: int,
        label: str,
        bit: int,
        width: int = 1,
        values: "tuple[Any, ...]" = (),
        via: str = "",
    ) -> None:
        super().__init__(width, address, bit)
        self.address = address
        self.label = label
        self.values = values
        self.via = via

    def decode(self, byte: int) -> "Any":
        code = (byte & self.bit_mask) >> self.lowest_bit
        if self.values:
            return self.values[code]
        return bool(code) if self.bit_mask >> self.lowest_bit == 1 else code

    def encode(self, value: "Any", byte: int = 0) -> int:
        """``byte``, with this field set to ``value``."""
        code = self.values.index(value) if self.values else value
        return int(byte & ~self.bit_mask | code << self.lowest_bit)

    def read(self, light: "I2CLight") -> "Any":
        return self.decode(light.registers.read(self.address))

    def __get__(self, driver: "Any", owner: object = None) -> "Any":
        if driver is None:
            return self
        from ._settings import get

        return get(self, driver)

    def __set__(self, driver: "Any", value: "Any") -> None:
        from ._settings import put

        put(self, driver, value)


class _Probe:
    def __get__(self, instance: object, owner: object) -> None:
        pass


class _Owner:
    probe = _Probe()


#: MicroPython on the smallest boards has none, and takes a field for a plain attribute.
HAS_DESCRIPTORS = _Owner().probe is None
del _Probe, _Owner
