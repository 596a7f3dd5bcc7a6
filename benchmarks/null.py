"""Buses and pins that do nothing, in CircuitPython's style and in ``machine``'s."""


class Bus:
    """A ``busio.I2C`` and a ``busio.SPI``."""

    def __init__(self, registers=None):
        self.registers = registers or {1: 0x05, 3: 0xC8, 8: 0x1F, 9: 0x3F}

    def try_lock(self):
        return True

    def unlock(self):
        pass

    def writeto(self, address, buffer, start=0, end=None):
        pass

    def writeto_then_readfrom(
        self, address, out, into, out_start=0, out_end=None, in_start=0, in_end=None
    ):
        into[in_start] = self.registers.get(out[out_start], 0)

    def configure(self, baudrate=0, polarity=0, phase=0, bits=8):
        pass

    def write(self, buffer, start=0, end=None):
        pass


class Output:
    """A ``DigitalInOut``, a ``PWMOut`` and an ``AnalogOut``."""

    value = duty_cycle = 0
    frequency = 1000

    def switch_to_output(self, value=False):
        pass


class MachineI2C:
    def writeto(self, address, buffer, stop=True):
        return len(buffer)

    def readfrom_mem_into(self, address, register, buffer):
        buffer[0] = _REGISTERS.get(register, 0)


class MachineSPI:
    def init(self, baudrate=0, polarity=0, phase=0, bits=8, firstbit=0):
        pass

    def write(self, buffer):
        pass

    def write_readinto(self, buffer, reply):
        pass


class MachinePin:
    OUT = 1

    def init(self, mode, value=None):
        pass

    def value(self, level=None):
        return 1

    def on(self):
        pass


class MachinePWM:
    def freq(self):
        return 1000

    def duty_u16(self, duty=None):
        return 0


class MachineDAC:
    def write(self, value):
        pass


_REGISTERS = Bus().registers
