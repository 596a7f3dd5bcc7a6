"""Declaring the fields of a chip's registers, some of which are settings of its driver."""

from micropython import const

from .._checks import checked_choice, checked_flag, checked_int

try:
    from adafruit_register.register_bits import RWBits
except ImportError:  # some firmware has version 1.10 frozen in, which hides a newer one in lib/
    from adafruit_register.i2c_bits import RWBits

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Generic, Protocol, TypeVar, overload

    from .._types import Setting, T

    class Bits(Generic[T]):
        """What we use of ``RWBits``, with the type of the field's value."""

        bit_mask: int
        lowest_bit: int

        def __init__(self, width: int, address: int, bit: int) -> None: ...

    class Cache(Protocol):
        """What a field uses of ``Registers``."""

        layout: "Layout"

        def read_field(self, field: "Field[T]") -> T: ...
        def change(self, field: "Field[T]", value: T) -> None: ...

    class Owner(Protocol):
        """What a field uses of its driver."""

        @property
        def _registers(self) -> Cache: ...
        @overload
        def _run_awake(self, action: Callable[["Owner"], T]) -> T: ...
        @overload
        def _run_awake(self, action: Callable[["Owner", T], None], argument: T) -> None: ...

    Driver = TypeVar("Driver", bound=Owner)
    Value = TypeVar("Value")
else:
    T, Bits = 0, (RWBits,)  # boards have no generics, so there Bits[T] is RWBits


class Field(Bits[T]):
    """Bits of a register: a flag, a number of ``width`` bits, or a choice of ``values``.

    ``RWBits`` places the bits. Its own transfers are replaced: they pass through one buffer for
    all drivers, which a callback or another thread can overwrite, and they remember nothing.

    :param label: the datasheet's name for it
    """

    name = ""  # the setting's, if it is one

    if TYPE_CHECKING:

        @overload
        def __init__(self: "Field[bool]", address: int, label: str, bit: int) -> None: ...
        @overload
        def __init__(
            self: "Field[int]", address: int, label: str, bit: int, width: int
        ) -> None: ...
        @overload
        def __init__(
            self, address: int, label: str, bit: int, width: int = 1, *, values: tuple[T, ...]
        ) -> None: ...

    def __init__(
        self, address: int, label: str, bit: int, width: int = 1, values: "tuple[T, ...]" = ()
    ) -> None:
        super().__init__(width, address, bit)
        self.address = address
        self.label = label
        self.values = values

    # Without values, T is bool or int, as the overloads say. mypy cannot tell that in here.

    def decode(self, byte: int) -> "T":
        code = (byte & self.bit_mask) >> self.lowest_bit
        if self.values:
            return self.values[code]
        is_flag = self.bit_mask >> self.lowest_bit == 1
        return bool(code) if is_flag else code  # type: ignore[return-value]

    def encode(self, value: "T", byte: int = 0) -> int:
        """``byte``, with this field set to ``value``."""
        code: int = self.values.index(value) if self.values else value  # type: ignore[assignment]
        return byte & ~self.bit_mask | code << self.lowest_bit

    def checked(self, value: object) -> "T":
        if self.values:
            return checked_choice(self.name, value, self.values)
        top = self.bit_mask >> self.lowest_bit
        if top == 1:
            return checked_flag(self.name, value)  # type: ignore[return-value]
        return checked_int(self.name, value, 0, top)  # type: ignore[return-value]

    def __get__(self, driver: "Owner | None", owner: object = None) -> object:
        return self if driver is None else driver._run_awake(self.get)

    def __set__(self, driver: "Owner", value: object) -> None:
        driver._run_awake(self.set, value)

    # A driver replaces these two through @FIELD.getter and @FIELD.setter.

    def get(self, driver: "Owner") -> object:
        return driver._registers.read_field(self)

    def set(self, driver: "Owner", value: object) -> None:
        if self.address not in driver._registers.layout.settings:
            raise AttributeError("%s can only be read" % self.name)
        driver._registers.change(self, self.checked(value))

    def setting(self, stub: "Callable[[Driver], Value]") -> "Setting[Value]":
        """Makes this a member of a driver, with the name, type and docstring of an empty method."""
        if hasattr(stub, "__doc__"):  # a board keeps neither the method nor its docstring
            self.__doc__ = stub.__doc__
        return self  # type: ignore[return-value]

    def getter(self, method: "Value") -> "Value":
        self.get = method  # type: ignore[assignment, method-assign]
        return method

    def setter(self, method: "Value") -> "Value":
        self.set = method  # type: ignore[assignment, method-assign]
        return method


class Layout:
    """A chip's registers, and the parts that they play.

    :param table: for each address, its default and its fields
    :param settings: the registers that hold settings
    :param level: the field that holds the level, or its high bits
    :param switch: BL_CTL, in the control register
    :param selector: the two bits beside it that select the mode or the resolution
    :param write_only: the registers that hold settings, but do not read back as written
    :param spare: for a chip whose registers can all be 0, one that is idle then, to try a write on
    """

    def __init__(
        self,
        table: "dict[int, tuple[int, tuple[Field[Any], ...]]]",
        settings: "tuple[int, ...]",
        level: "Field[int]",
        switch: "Field[bool]",
        selector: "Field[Any]",
        write_only: "tuple[int, ...]" = (),
        spare: "int | None" = None,
    ) -> None:
        self.table = table
        self.settings, self.writable = settings, settings + write_only
        self.level = level
        self.switch, self.selector = switch, selector
        self.spare = spare
        #: Each register's bits that are not reserved or fixed.
        self.defined = {r: sum(field.bit_mask for field in table[r][1]) for r in table}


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
