"""The register file of an I2C chip: the bus, each register's wanted value, and what was written."""

from adafruit_bus_device.i2c_device import I2CDevice
from micropython import const

from .. import clock
from .._bus import ETIMEDOUT, release
from .._checks import checked_int
from .._types import Any
from .fields import Field

_TRIES = const(3)
_EIO = const(5)
#: What every read gives when SDA is stuck, or behind a bridge that reports no missing ACK.
_STUCK = (0x00, 0xFF)


class StuckBus(OSError):
    """Transfers seem to succeed, but no chip takes part in them."""


class Registers:
    """:param table: for each address, its default and its fields"""

    #: How many milliseconds to wait for another user's lock on the bus.
    patience = 1000
    #: How many chips answer at this address. Their replies are ANDed.
    chips = 1
    #: For a chip whose registers can all be 0: one that is idle then, to try a write on.
    spare: "int | None" = None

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
        #: While a change is under way, and after one has failed: the chip's state is unknown.
        self.behind = False
        #: What each register was last read as, or written to.
        self.known: dict[int, int] = {}
        #: Each register's bits that are not reserved or fixed.
        self.defined: dict[int, int] = {}
        for register, (default, fields) in table.items():
            self.known[register], self.defined[register] = default, 0
            for field in fields:
                self.defined[register] |= field.bit_mask
        self.doubt_bus()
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
                        command[1] = self.written[register] = self.known[register] = value
                        self.device.write(command)
                    bus.unlock()
                    return self.reply[0]
            except BaseException as error:  # Ctrl-C too, even inside try_lock() or unlock()
                release(bus)
                # Some buses report a NACK as a RuntimeError. Those of ours that a callback can
                # raise here are of a subclass.
                if not isinstance(error, OSError) and type(error) is not RuntimeError:
                    raise
                code, cause = _explained(error)
                tries -= 1
                continue
            if waited == self.patience:
                code, cause = ETIMEDOUT, "another user holds the bus lock"
                break
            clock.sleep(0.001)
            waited += 1
        task = "%s register 0x%02x" % ("read" if value is None else "write", register)
        raise OSError(code, "%s: cannot %s%s" % (self.name, task, cause and ": " + cause))

    # A bus that reports no error. It has shown a chip once it has given both a 0 and a 1.

    def doubt_bus(self) -> None:
        self.heard_a_zero = self.heard_a_one = False

    def is_confirmed(self) -> bool:
        return self.heard_a_zero and self.heard_a_one

    def listen(self, register: int) -> int:
        reply = self.transfer(register)
        if reply != 0xFF:
            self.heard_a_zero = True
        if reply != 0x00:
            self.heard_a_one = True
        return reply

    def confirm_bus(self) -> None:
        """Reads on, the most telling registers first, until the replies show a chip."""
        if self.is_confirmed():
            return
        known, default = self.known, self.default
        for register in sorted(
            self.table, key=lambda r: (known[r] in _STUCK, default(r) in _STUCK, r)
        ):
            self.listen(register)
            if self.is_confirmed():
                return
        if self.spare is not None and not self.heard_a_one:
            self.transfer(self.spare, default(self.spare))
            self.listen(self.spare)
            self.transfer(self.spare, 0)
            if self.is_confirmed():
                return
        self.behind = True  # writes may have vanished
        ones = "ones: check that the chip has power, that EN is high, and the wiring and address"
        zeros = "zeros: check SDA for a short to ground or a missing pull-up, the power and EN"
        found = ones if self.heard_a_one else zeros
        raise StuckBus(_EIO, "%s: the bus reads all %s" % (self.name, found))

    # Registers and fields

    def default(self, register: int) -> int:
        return self.table[register][0]

    def read(self, register: int, usual: "int | None" = None) -> int:
        """A register, with its reserved and fixed bits as they must be written.

        A new value that a stuck bus would also give is believed only if the chip repeats it.

        :param usual: a value that is believed at once, as the caller will confirm the bus
        """
        reply = self.listen(register)
        while reply in _STUCK and reply != self.known[register] and reply != usual:
            self.doubt_bus()
            self.confirm_bus()
            first, reply = reply, self.listen(register)
            if reply == first:
                break
        self.known[register] = reply
        defined = self.defined[register]
        return reply & defined | self.table[register][0] & ~defined

    def read_field(self, field: Field) -> "Any":
        return field.decode(self.read(field.address))

    def check_identity(self, revision: Field) -> None:
        """Raises unless the register that holds ``revision`` has its default in the other bits."""
        identity, first = self.read(revision.address), self.default(revision.address)
        if identity & ~revision.bit_mask != first:
            raise RuntimeError(
                "not an %s: its ID is 0x%x, not 0x%x to 0x%x"
                % (self.name, identity, first, first | revision.bit_mask)
            )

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


def _explained(error: BaseException) -> "tuple[int, str]":
    """An error's number, and its text if it has one. A board prints the number's name itself."""
    if error.args and isinstance(error.args[0], int):
        return error.args[0], str(error.args[1]) if len(error.args) > 1 else ""
    return _EIO, str(error)
