"""Buses with no more than the driver must have, such as a user's own fakes."""

from dataclasses import dataclass

import pytest
from adafruit_bus_device.i2c_device import I2CDevice
from adafruit_register.i2c_bits import RWBits
from adafruit_tca9548a import TCA9548A

from isl976xx import ISL97671, ISL97677, ISL97686, ISL97694A

from helpers.interruptions import at_nth_event
from helpers.rigs import picture


class NoKeywords:
    def __init__(self, i2c):
        self.i2c, self.try_lock, self.unlock = i2c, i2c.try_lock, i2c.unlock

    def writeto(self, address, buffer):
        self.i2c.writeto(address, buffer)

    def writeto_then_readfrom(self, address, out, into):
        self.i2c.writeto_then_readfrom(address, out, into)


class KeywordsOnlyToRead(NoKeywords):
    def writeto_then_readfrom(self, *arguments, **keywords):
        self.i2c.writeto_then_readfrom(*arguments, **keywords)


class KeywordsOnlyToWrite(NoKeywords):
    def writeto(self, *arguments, **keywords):
        self.i2c.writeto(*arguments, **keywords)


class PlainMachine:
    def __init__(self, i2c):
        self.i2c, self.index = i2c, b""

    def writeto(self, address, buffer, stop=True):
        if stop:
            self.i2c.transfer(address, bytes(buffer), 0)
        else:
            self.index = bytes(buffer)
        return len(buffer)

    def readfrom_into(self, address, buffer):
        buffer[:] = self.i2c.transfer(address, self.index, len(buffer))


@pytest.mark.parametrize("bus", [NoKeywords, KeywordsOnlyToRead, KeywordsOnlyToWrite, PlainMachine])
@pytest.mark.parametrize("driver", [ISL97671, ISL97677, ISL97694A])
def test_it_lights_a_panel(bench, driver, bus):
    chip = bench.add(driver.__name__)
    backlight = driver(bus(bench.i2c))
    backlight.level = 51
    backlight.enabled = True
    bench.advance(0.1)
    assert (chip.channels[0].duty, backlight.level) == (0.2, 51)
    assert isinstance(backlight.i2c_device, I2CDevice)


@pytest.mark.parametrize("bus", [NoKeywords, PlainMachine])
def test_a_stock_descriptor_works_on_it(bench, bus):
    class Mine(ISL97671):
        step = RWBits(7, 0x0A, 0)

    chip = bench.add("ISL97671")
    backlight = Mine(bus(bench.i2c))
    backlight.step = 5
    assert chip.registers[0x0A] == backlight.step == 5


def test_it_works_in_front_of_a_multiplexer(bench):
    chip = bench.add("ISL97671", port=bench.i2c.add_multiplexer().ports[3])
    ISL97671(TCA9548A(NoKeywords(bench.i2c))[3]).level = 7
    assert chip.registers[0] == 7


@pytest.mark.parametrize("bus", [NoKeywords, PlainMachine])
def test_an_empty_address_is_named(bench, bus):
    with pytest.raises(ValueError, match="no answer from an ISL97671 at 0x2c"):
        ISL97671(bus(bench.i2c))


@pytest.mark.parametrize("bus", [NoKeywords, lambda i2c: i2c])
def test_any_other_type_error_is_raised(bench, bus):
    bench.add("ISL97671")
    backlight = ISL97671(bus(bench.i2c))
    with at_nth_event(bench, 1, lambda: picture(typo=1)), pytest.raises(TypeError, match="typo"):
        backlight.level = 9


class PlainSPI:
    def __init__(self, spi):
        self.spi, self.try_lock, self.unlock = spi, spi.try_lock, spi.unlock

    def configure(self, baudrate, polarity, phase):
        self.spi.configure(baudrate=baudrate, polarity=polarity, phase=phase)

    def write(self, buffer):
        self.spi.write(buffer)


@dataclass
class PlainMachineSPI:
    """Its repr shows a clock, as a real one's does, but ``init`` needs every argument."""

    spi: object
    baudrate: int = 1_000_000

    def init(self, baudrate, polarity, phase):
        self.baudrate = baudrate

    def write(self, buffer):
        assert self.spi.try_lock()
        self.spi.configure(baudrate=self.baudrate)
        self.spi.write(buffer)
        self.spi.unlock()

    write_readinto = None


@pytest.mark.parametrize("bus", [PlainSPI, PlainMachineSPI])
def test_it_lights_a_chain(bench, bus):
    bench.add("ISL97686")
    chain = ISL97686(bus(bench.spi), bench.chip_select)
    chain.show([1, 2, 3, 4])
    chain.enabled = True
    assert picture(bench) == [1, 2, 3, 4]
