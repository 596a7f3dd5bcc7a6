"""The register file of an I2C chip: the bus, each register's wanted value, and what was written."""

from adafruit_bus_device.i2c_device import I2CDevice
from micropython import const

from .. import clock
from .._bus import ETIMEDOUT, release
from .._checks import checked_int
from .._types import Any
from .fields import Field

_TRIES = const(3)


class Registers:
    """:param table: for each address, its default and its fields"""

    #: How many milliseconds to wait for another user's lock on the bus.
    patience = 1000
    #: How many chips answer at this address. Their replies are ANDed.
    chips = 1

    def __init__(
        self, i2c: "Any", address: int, chip: str, table: "dict[int, tuple[int, tuple[Field, ...]]]"
    ) -> None:
        address = checked_int("address", address, 0x08, 0x77)
        self.name = "%s at 0x%02x" % (chip, address)
        self.table = table
        self.root = i2c  # whoever shares this must take turns with us
        if hasattr(i2c, "tca"):
            from .multiplexer import Port

            i2c = Port(i2c)
            self.root = i2c.root
        elif not hasattr(i2c, "writeto_then_readfrom"):
            from .machine import MachineI2C

            i2c = MachineI2C(i2c)
        self.bus = i2c
        self.device = I2CDevice(i2c, address, probe=False)  # a probe would wait without limit
        self.wanted: dict[int, int] = {}
        #: The last value written to each register since a reset was ruled out, or None.
        self.written: "dict[int, int | None]" = {}
        self.command = bytearray(2)
        self.index = bytearray(1)
        self.reply = bytearray(1)

    def transfer(self, register: int, value: "int | None" = None) -> int:
        """Write Byte; or, without a value, Read Byte."""
        bus = self.bus
        tries, waited = _TRIES, 0
        while tries:
            try:
                if bus.try_lock():  # "with self.device" would wait for it for ever
                    if value is None:
                        self.index[0] = register
                        self.device.write_then_readinto(self.index, self.reply)
                    else:
                        command = self.command
                        command[0] = register
                        command[1] = self.written[register] = value
                        self.device.write(command)
                    bus.unlock()
                    return self.reply[0]
            except BaseException as error:  # Ctrl-C too, even inside try_lock() or unlock()
                release(bus)
                if not isinstance(error, OSError):
                    raise
                code, cause = error.args[0] if error.args else 0, str(error)
                tries -= 1
                continue
            if waited == self.patience:
                code, cause = ETIMEDOUT, "another user holds the bus lock"
                break
            clock.sleep(0.001)
            waited += 1
        verb = "read" if value is None else "write"
        raise OSError(
            code, "%s: cannot %s register 0x%02x: %s" % (self.name, verb, register, cause)
        )

    def default(self, register: int) -> int:
        return self.table[register][0]

    def defined_bits(self, register: int) -> int:
        """Those that are not reserved or fixed."""
        bits = 0
        for field in self.table[register][1]:
            bits |= field.bit_mask
        return bits

    def read(self, register: int) -> int:
        """A register, with its reserved and fixed bits as they must be written."""
        defined = self.defined_bits(register)
        return self.transfer(register) & defined | self.default(register) & ~defined

    def read_field(self, field: Field) -> "Any":
        return field.decode(self.read(field.address))

    def resend(self, register: int) -> None:
        if register in self.wanted:
            self.transfer(register, self.wanted[register])

    def wants(self, field: Field) -> "Any":
        return field.decode(self.wanted.get(field.address, self.default(field.address)))

    def want(self, field: Field, value: "Any") -> None:
        self.wanted[field.address] = field.encode(value, self.wanted.get(field.address, 0))

    def is_foreign(self, register: int, value: int) -> bool:
        """The one judge of "a reset, or another program's change?"

        True if neither a reset nor a write of ours since can have left ``value`` there.
        """
        default = self.default(register)
        if self.chips > 1 and value == default & self.wanted[register]:  # only some have reset
            return False
        return value != default and value != self.written[register]

    def rule_out_reset(self) -> None:
        for register in self.written:
            self.written[register] = None
