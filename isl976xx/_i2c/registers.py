"""The registers of an I2C chip: what each should hold, and the transfers that see to it."""

from adafruit_bus_device.i2c_device import I2CDevice
from micropython import const

from .. import clock
from .._bus import ETIMEDOUT, release
from .._checks import checked_int
from .fields import Field, Layout

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from .._types import I2C, I2CBus, LevelControl, T

_TRIES = const(3)
_MOST_READS = const(8)
_EIO = const(5)
#: What every read gives when SDA is stuck, or behind a bridge that reports no missing ACK.
_STUCK = (0x00, 0xFF)


class StuckBus(OSError):
    """Transfers seem to succeed, but no chip takes part in them."""


class Registers:
    """The cache of a chip's registers. Its driver calls it inside the bus lock.

    :param write_targets: the chip's way to write every target, from any state and with no flash
    :param chips: how many answer at this address. Their replies are ANDed.
    """

    def __init__(
        self,
        i2c: "I2C",
        address: int,
        chip: str,
        layout: Layout,
        write_targets: "Callable[[], None]",
        chips: int,
    ) -> None:
        address = checked_int("address", address, 0x08, 0x77)
        self.name = "%s at 0x%02x" % (chip, address)
        self.address = address
        self.layout = layout
        self.chips = checked_int("chips", chips, 1, 64)
        self.root: object = i2c  # whoever shares this must share our bus lock
        if hasattr(i2c, "tca"):
            from .multiplexer import Port

            i2c = Port(i2c)
            self.root = i2c.root
        elif not hasattr(i2c, "writeto_then_readfrom"):
            from .machine import MachineI2C

            i2c = MachineI2C(i2c)
        self.bus: I2CBus = i2c
        self.device = I2CDevice(i2c, address, probe=False)  # a probe would wait without limit
        self._write_targets = write_targets
        self._lock_timeout_ms = 1000
        self._command = bytearray(2)
        self._index = bytearray(1)
        self._reply = bytearray(1)
        # Only this class changes these fields.
        #
        # target         What each setting's register should hold. A change is recorded here before
        #                it is written, so a failed write loses nothing that was asked for.
        # dirty          The chip may differ from the targets. It is set before a change's first
        #                write and cleared after its last, so any exception leaves it set. While it
        #                is, the next change writes every target, and not only its own.
        # _suspended     The chip is asleep. The cache is dirty, and stands in for it: a read gives
        #                the target, and a restore waits for resume().
        # _looks_reset   A setting has gone back to its default, with the control register at 0,
        #                since a reset was last ruled out.
        # _restarting    The driver has itself shut the chip down, and has yet to restore it.
        # restarts       How many times it has done so.
        # resets         How many other resets it has mended.
        # last_seen      What each register was last read as, or written to.
        # last_written   What we have written to each since a reset was last ruled out, or None.
        # heard_a_zero, heard_a_one
        #                The bits that reads have given since the stuck-bus check began. Only a chip
        #                gives both.
        self.target: dict[int, int] = {}
        self.dirty = self._suspended = self._looks_reset = self._restarting = False
        self.resets = self.restarts = 0
        self.last_seen = {register: self.default(register) for register in layout.table}
        self.last_written: "dict[int, int | None]" = {}
        self.heard_a_zero = self.heard_a_one = False

    # Changing the chip

    def change_level(self, level_control: "LevelControl", level: int) -> None:
        """Either way, the level is a target before anything is written: ``write`` records it."""
        if self.dirty:
            level_control.set_target(level)
            self.restore()
        else:
            self.dirty = True
            level_control.write(level)
            self.dirty = False

    def write_level(self, level: int) -> None:
        """The write of a level that is one register."""
        register = self.layout.level.address
        self.target[register] = level
        self.transfer(register, level)

    def change(self, field: "Field[T]", value: "T") -> None:
        """Sets one field, and leaves its neighbours as the chip has them."""
        address = field.address
        was_dirty, self.dirty = self.dirty, True
        self.set_target_of(field, value)
        control = address == self.layout.switch.address
        if was_dirty or (control and not self.is_in_control()):
            self.restore()
            return
        has_neighbours = field.bit_mask != self.layout.defined[address]
        self.transfer(address, field.encode(value, self.read(address) if has_neighbours else 0))
        if control:
            self.rule_out_reset()
        self.dirty = False

    def change_by(self, writes: "Callable[[], object]") -> None:
        """Runs a change that makes its own writes. If it raises, the cache is left dirty."""
        was_dirty, self.dirty = self.dirty, True
        writes()
        self.dirty = was_dirty

    def restore(self) -> None:
        """Writes every target, on or off too. Only this cleans the cache after a failure."""
        self.dirty = True
        if not self._suspended:
            self._write_targets()
            self.resets += self._looks_reset and not self._restarting
            self.rule_out_reset()
            self.dirty = self._restarting = False

    def suspend(self) -> None:
        self.resets += self._looks_reset and not self._restarting
        self.dirty = self._suspended = True

    def resume(self) -> None:
        self._suspended = False
        self.restore()

    def count_restart(self) -> None:
        self._restarting = True
        self.restarts += 1

    def mark_dirty(self) -> None:
        self.dirty = True

    # Targets

    def default(self, register: int) -> int:
        return self.layout.table[register][0] if register in self.layout.table else 0

    def target_of(self, field: "Field[T]") -> "T":
        return field.decode(self.target.get(field.address, self.default(field.address)))

    def set_target_of(self, field: "Field[T]", value: "T") -> None:
        self.target[field.address] = field.encode(value, self.target.get(field.address, 0))

    def set_target(self, register: int, value: int) -> None:
        self.target[register] = value

    def write_target(self, register: int) -> None:
        if register in self.target:
            self.transfer(register, self.target[register])

    def adopt(self, register: int, value: int, last_written: "int | None" = None) -> None:
        """Takes a value that the chip already has as the target."""
        self.target[register], self.last_written[register] = value, last_written

    def try_out(self, action: "Callable[[], bool | None]") -> None:
        """Runs ``action``, and forgets its targets and writes unless it returns True."""
        before, keep = (dict(self.target), dict(self.last_written)), None
        try:
            keep = action()
        finally:
            if not keep:
                self.target, self.last_written = before

    def changed_settings(self) -> "list[int]":
        """The registers whose target is not their default."""
        return [r for r in self.layout.settings if self.target[r] != self.default(r)]

    # Telling a reset from another program's change

    def is_foreign(self, register: int, value: int) -> bool:
        """True if neither a reset nor a write of ours since can have left ``value`` there."""
        default = self.default(register)
        if self.chips > 1 and value == default & self.target[register]:  # only some have reset
            return False
        return value != default and value != self.last_written[register]

    def rule_out_reset(self) -> None:
        self._looks_reset = False
        for register in self.last_written:
            self.last_written[register] = None

    def is_in_control(self) -> bool:
        """False if the control register is undefined, or 0 as it is after a reset.

        In the second case, what another program has set becomes a target, to outlive a restore.
        """
        control, undefined = self.read(self.layout.switch.address), self.layout.selector.bit_mask
        if not control:
            foreign = False
            for register in self.layout.settings:
                value = self.read(register)
                if self.is_foreign(register, value):
                    self.target[register], foreign = value, True
            self._looks_reset = self._looks_reset and not foreign
        return bool(control and control & undefined != undefined)

    # Reading

    def read(self, register: int, expected: "int | None" = None) -> int:
        """A register, with its reserved and fixed bits as they must be written.

        I2C has no checksum, so an unexpected value is believed only if the chip repeats it.

        :param expected: by default, what was last seen there
        """
        if self._suspended:
            return self.target[register]
        before, default = self.last_seen.get(register), self.default(register)
        if expected is None:
            expected = before
        for _ in range(_MOST_READS):
            reply = self._listen(register)
            if reply == expected:
                break
            expected = reply
            if reply in _STUCK:
                self.begin_bus_check()
                self.end_bus_check()
        else:
            raise OSError(_EIO, "%s: register 0x%02x never reads the same" % (self.name, register))
        self.last_seen[register] = reply
        if reply == default != before and register in self.layout.settings:
            self._looks_reset = self._looks_reset or not self.last_seen[self.layout.switch.address]
        defined = self.layout.defined.get(register, 0xFF)
        return reply & defined | default & ~defined

    def read_field(self, field: "Field[T]") -> "T":
        return field.decode(self.read(field.address))

    # The stuck-bus check, for a bus that reports no error

    def check_bus(self, reads: "Callable[[], T]") -> "T":
        """Raises ``StuckBus`` unless ``reads``, or further ones, show that a chip answers."""
        self.begin_bus_check()
        found = reads()
        self.end_bus_check()
        return found

    def begin_bus_check(self) -> None:
        self.heard_a_zero = self.heard_a_one = False

    def end_bus_check(self) -> None:
        """Reads on, the most telling registers first, until the replies show a chip."""
        if self.heard_a_zero and self.heard_a_one:
            return
        seen, default = self.last_seen, self.default
        table, spare = self.layout.table, self.layout.spare
        for register in sorted(table, key=lambda r: (seen[r] in _STUCK, default(r) in _STUCK, r)):
            self._listen(register)
            if self.heard_a_zero and self.heard_a_one:
                return
        if spare is not None and not self.heard_a_one:
            self.transfer(spare, default(spare))
            self._listen(spare)
            self.transfer(spare, 0)
            if self.heard_a_one:
                return
        self.dirty = True  # writes may have vanished
        ones = "ones: check that the chip has power, that EN is high, and the wiring and address"
        zeros = "zeros: check SDA for a short to ground or a missing pull-up, the power and EN"
        found = ones if self.heard_a_one else zeros
        raise StuckBus(_EIO, "%s: the bus reads all %s" % (self.name, found))

    def _listen(self, register: int) -> int:
        reply = self.transfer(register)
        if reply != 0xFF:
            self.heard_a_zero = True
        if reply != 0x00:
            self.heard_a_one = True
        return reply

    # Transfers

    def without_waiting(self, action: "Callable[[], None]") -> None:
        """Runs ``action``, whose transfers fail at once if another library holds the bus."""
        timeout = self._lock_timeout_ms
        try:
            self._lock_timeout_ms = 0
            action()
        finally:
            self._lock_timeout_ms = timeout

    def transfer(self, register: int, value: "int | None" = None) -> int:
        """Write Byte; or, without a value, Read Byte. After three tries it raises ``OSError``."""
        bus = self.bus
        tries, waited = _TRIES, 0
        while tries:
            try:
                if bus.try_lock():  # "with self.device" would wait for it for ever
                    if value is None:
                        self._index[0] = register
                        self.device.write_then_readinto(self._index, self._reply)
                    else:
                        command = self._command
                        command[0] = register
                        command[1] = self.last_written[register] = value
                        self.device.write(command)
                        self.last_seen[register] = value
                    bus.unlock()
                    return self._reply[0]
            except BaseException as error:  # Ctrl-C too, even inside try_lock() or unlock()
                release(bus)
                if bus is self.root and _takes_no_range(error):
                    from .homemade import WholeBuffers  # nothing but a call can show the need

                    bus = self.bus = WholeBuffers(bus)
                    self.device = I2CDevice(bus, self.address, probe=False)
                    continue
                # Some buses report a NACK as a RuntimeError. Those of ours that a callback can
                # raise here are of a subclass.
                if not isinstance(error, OSError) and type(error) is not RuntimeError:
                    raise
                code, cause = _explained(error)
                tries -= 1
                continue
            if waited == self._lock_timeout_ms:
                code, cause = ETIMEDOUT, "another user holds the bus lock"
                break
            clock.sleep(0.001)
            waited += 1
        task = "%s register 0x%02x" % ("read" if value is None else "write", register)
        raise OSError(code, "%s: cannot %s%s" % (self.name, task, cause and ": " + cause))


def _takes_no_range(error: BaseException) -> bool:
    """Whether a bus has refused the ``start=`` or ``end=`` that ``I2CDevice`` passes."""
    return type(error) is TypeError and ("start'" in str(error) or "end'" in str(error))


def _explained(error: BaseException) -> "tuple[int, str]":
    """An error's number, and its text if it has one. A board prints the number's name itself."""
    if error.args and isinstance(error.args[0], int):
        return error.args[0], str(error.args[1]) if len(error.args) > 1 else ""
    return _EIO, str(error)
