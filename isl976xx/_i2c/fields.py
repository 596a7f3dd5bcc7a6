"""Declaring the fields of a chip's registers, some of which are settings of its driver."""

from .._checks import checked_choice, checked_flag, checked_int
from .._types import Any, Callable, Setting, T

try:
    from adafruit_register.register_bits import RWBits
except ImportError:  # some firmware has version 1.10 frozen in, which hides a newer one in lib/
    from adafruit_register.i2c_bits import RWBits


class Field(RWBits):
    """Bits of a register: a flag, a number of ``width`` bits, or a choice of ``values``.

    ``RWBits`` places the bits. Its own transfers are replaced: they pass through one buffer for
    all drivers, which a callback or another thread can overwrite, and they remember nothing.

    :param label: the datasheet's name for it
    """

    name = ""  # the setting's, if it is one

    def __init__(
        self, address: int, label: str, bit: int, width: int = 1, values: "tuple[Any, ...]" = ()
    ) -> None:
        super().__init__(width, address, bit)
        self.address = address
        self.label = label
        self.values = values

    def decode(self, byte: int) -> "Any":
        code = (byte & self.bit_mask) >> self.lowest_bit
        if self.values:
            return self.values[code]
        return bool(code) if self.bit_mask >> self.lowest_bit == 1 else code

    def encode(self, value: "Any", byte: int = 0) -> int:
        """``byte``, with this field set to ``value``."""
        code = self.values.index(value) if self.values else value
        return int(byte & ~self.bit_mask | code << self.lowest_bit)

    def checked(self, value: "Any") -> "Any":
        if self.values:
            return checked_choice(self.name, value, self.values)
        top = self.bit_mask >> self.lowest_bit
        if top == 1:
            return checked_flag(self.name, value)
        return checked_int(self.name, value, 0, top)

    def __get__(self, driver: "Any", owner: object = None) -> "Any":
        return self if driver is None else driver._run(self.get)

    def __set__(self, driver: "Any", value: "Any") -> None:
        driver._run(self.set, value)

    # A driver replaces these two through @FIELD.getter and @FIELD.setter.

    def get(self, driver: "Any") -> "Any":
        return driver._registers.read_field(self)

    def set(self, driver: "Any", value: "Any") -> None:
        if self.address not in driver._SETTINGS:
            raise AttributeError("%s can only be read" % self.name)
        driver._change(self, self.checked(value))

    def setting(self, stub: "Callable[[Any], T]") -> "Setting[T]":
        """Makes this a member of a driver, with the name, type and docstring of an empty method."""
        if hasattr(stub, "__doc__"):  # a board keeps neither the method nor its docstring
            self.__doc__ = stub.__doc__
        return self

    def getter(self, method: "T") -> "T":
        self.get = method  # type: ignore[assignment, method-assign]
        return method

    def setter(self, method: "T") -> "T":
        self.set = method  # type: ignore[assignment, method-assign]
        return method


def with_settings(driver: "T") -> "T":
    """Decorates a driver's class. It tells each field its name, as boards have no hook for that."""
    for name in dir(driver):
        field = getattr(driver, name)
        if isinstance(field, Field):
            field.name = name
            if not _HAS_DESCRIPTORS:  # assigning to the field would do nothing
                setattr(driver, name, property(field.__get__, field.__set__))
    return driver


class _Probe:
    def __get__(self, instance: object, owner: object) -> None:
        pass


class _Owner:
    probe = _Probe()


# MicroPython on the smallest boards has none.
_HAS_DESCRIPTORS = _Owner().probe is None
del _Probe, _Owner
