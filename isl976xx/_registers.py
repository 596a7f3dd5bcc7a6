"""The register file of an I2C chip: the bus, each register's wanted value, and what was written."""

from micropython import const

from . import _checks, clock

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from ._fields import Field

_TRIES = const(3)


class Registers:
    """:param table: for each address, the default and the bits that are not reserved or fixed"""

    #: How many milliseconds to wait for another user's lock on the bus.
    patience = 1000
    #: How many chips answer at this address. Their replies are ANDed.
    chips = 1

    def __init__(
        self, i2c: "Any", address: int, chip: str, table: "dict[int, tuple[int, int]]"
    ) -> None:
        self.address = _checks.whole("address", address, 0x08, 0x77)
        self.chip = chip
        self.table = table
        self.root = i2c  # whoever shares this must take turns with us
        if hasattr(i2c, "tca"):
            from ._multiplexer import Port

            i2c = Port(i2c)
            self.root = i2c.root
        elif not hasattr(i2c, "writeto_then_readfrom"):
            from ._machine_i2c import I2C

            i2c = I2C(i2c)
        self.bus = i2c
        self.wanted: dict[int, int] = {}
        #: The last value written to each register since a reset was ruled out, or None.
        self.written: "dict[int, int | None]" = {}
        self.command = bytearray(2)
        self.index = bytearray(1)
        self.reply = bytearray(1)

    def transfer(self, register: int, value: "int | None" = None) -> int:
        """Write Byte; or, without a value, Read Byte."""
        bus, tries, waited = self.bus, _TRIES, 0
        while tries:
            try:
                if bus.try_lock():
                    if value is None:
                        self.index[0] = register
                        bus.writeto_then_readfrom(self.address, self.index, self.reply)
                    else:
                        command = self.command
                        command[0] = register
                        command[1] = self.written[register] = value
                        bus.writeto(self.address, command)
                    bus.unlock()
                    return self.reply[0]
            except BaseException as error:  # Ctrl-C too, even inside try_lock() or unlock()
                bus.unlock()
                if not isinstance(error, OSError):
                    raise
                failure: "OSError | None" = error
                tries -= 1
                continue
            if waited == self.patience:
                failure = None
                break
            clock.sleep(0.001)
            waited += 1
        from ._bus_errors import failed

        raise failed(self, register, value, failure)

    def read(self, register: int) -> int:
        """A register, with its reserved and fixed bits as they must be written."""
        default, defined = self.table[register]
        return self.transfer(register) & defined | default & ~defined

    def resend(self, register: int) -> None:
        if register in self.wanted:
            self.transfer(register, self.wanted[register])

    def wants(self, field: "Field") -> "Any":
        return field.decode(self.wanted.get(field.address, self.table[field.address][0]))

    def want(self, field: "Field", value: "Any") -> None:
        self.wanted[field.address] = field.encode(value, self.wanted.get(field.address, 0))

    def is_foreign(self, register: int, value: int) -> bool:
        """The one judge of "a reset, or another program's change?"

        True if neither a reset nor a write of ours since can have left ``value`` there.
        """
        default = self.table[register][0]
        if self.chips > 1 and value == default & self.wanted[register]:  # only some have reset
            return False
        return value != default and value != self.written[register]

    def rule_out_reset(self) -> None:
        for register in self.written:
            self.written[register] = None
