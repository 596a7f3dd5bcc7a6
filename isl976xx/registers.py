"""The register accessor: the bus lock, retries, errors, and what was asked for."""

from micropython import const

from . import _checks, _pins, clock

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from busio import I2C

_CONTROL = const(0x01)
_TRIES = const(3)
_ETIMEDOUT = const(110)


class _Accessor:
    """Write Byte and Read Byte, for ``adafruit_register``'s descriptors and for the driver.

    :param table: for each setting's register, its default and the mask of its defined bits
    """

    def __init__(
        self, i2c: "I2C", address: int, chip: str, table: "dict[int, tuple[int, int]]"
    ) -> None:
        address = _checks.whole("address", address, 0x08, 0x77)
        self._i2c = _pins.accept(
            "i2c", i2c, "busio.I2C", "writeto_then_readfrom", "_I2C", "writeto"
        )
        if self._i2c is i2c:
            from adafruit_bus_device.i2c_device import I2CDevice

            self._device = I2CDevice(i2c, address, False)
        else:  # the adapter of a machine.I2C does that job itself, in less memory
            self._device = self._i2c.device(address)
        self._command = bytearray(2)
        self._index = bytearray(1)
        self._reply = bytearray(1)
        self.name = f"{chip} at {hex(address)}"
        self.table = table
        self.asked: dict[int, int] = {}
        self.behind = False  # the chip may lack something that was asked for
        self.written = 0  # a bit for each register written since a reset was last ruled out
        self.patience = 1000  # ms to wait for the bus lock

    def send(self, register: int, value: "int | None" = None) -> int:
        """Write Byte; or, without a value, Read Byte."""
        i2c, tries = self._i2c, _TRIES
        if value is None:
            self._index[0] = register
        else:
            self._command[0], self._command[1] = register, value
            self.written = 0 if register == _CONTROL else self.written | 1 << (register & 15)
        while tries:
            released = False
            try:
                # Not "with self._device", which would wait for the lock for ever.
                if not i2c.try_lock() and not clock._wait_for_lock(i2c, self.patience):
                    code: int | None = _ETIMEDOUT
                    cause = "another user holds the bus lock"
                    break
                try:
                    if value is None:
                        self._device.write_then_readinto(self._index, self._reply)
                    else:
                        self._device.write(self._command)
                finally:
                    i2c.unlock()
                    released = True
                return self._reply[0]
            except OSError as error:
                code, cause = error.errno, str(error)
                if not released and hasattr(i2c, "tca"):
                    i2c.tca.i2c.unlock()  # a TCA9548A channel keeps the lock if its switch fails
            tries -= 1
        if value is not None:
            self.behind = True
        verb = "read" if value is None else "write"
        raise OSError(
            code, "%s: cannot %s register 0x%02x: %s" % (self.name, verb, register, cause)
        )

    read = send

    def setting(self, register: int) -> int:
        """A register, with its reserved and fixed bits as they must be written."""
        default, mask = self.table[register]
        return self.read(register) & mask | default & ~mask

    def resend(self, register: int) -> None:
        if register in self.asked:
            self.send(register, self.asked[register])

    # adafruit_register shares one buffer between all drivers, so it never reaches the bus.

    def read_register(self, register: int, buffer: bytearray) -> None:
        buffer[0] = self.setting(register)

    def write_register(self, register: int, buffer: bytearray) -> None:
        self.send(register, buffer[0])
