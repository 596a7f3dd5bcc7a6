"""Where a board is less kind than CPython, the stand-ins follow it, or a note says so."""

import pytest

from isl976xx_mocks import Violation

from helpers.rigs import picture

MACHINE = "import time\nfrom machine import *\n"
CIRCUITPYTHON = "import board, bitbangio, busio, digitalio, pwmio, sys, time\n"
LIT = "pwm = pwmio.PWMOut(board.D9, duty_cycle=30000)\n"
CHAIN = "from isl976xx import ISL97686\nISL97686({}, None).enabled = True"


@pytest.mark.parametrize(
    ("program", "words"),
    [
        (MACHINE + "PWM(9, duty_u16=30000); lightsleep(10)", "PWM on D9 runs on through"),
        (MACHINE + "PWM(9, duty_u16=30000, lightsleep=True); lightsleep(10)", None),
        (MACHINE + "PWM(9, duty_u16=0); lightsleep(10)", None),
        (MACHINE + "PWM(9, duty_u16=30000); time.sleep(1)", None),
        (CIRCUITPYTHON + LIT, "ended while driving D9"),
        (CIRCUITPYTHON + LIT + "sys.exit()", "ended while driving D9"),
        (CIRCUITPYTHON + "digitalio.DigitalInOut(board.D9).switch_to_output(1)", "driving D9"),
        (CIRCUITPYTHON + LIT + "pwm.deinit()", None),
        (CIRCUITPYTHON + LIT + "while True: time.sleep(1)", None),
        (MACHINE + "Pin(2, Pin.IN).irq(id, hard=True)", "hard=True"),
        (MACHINE + "Timer(period=10, callback=id, hard=True)", "hard=True"),
        (MACHINE + "Timer(freq=2.5, callback=id, hard=False)", None),
        (MACHINE + "PWM(9, freq=1e3)", "PWM frequency was given a float"),
        (MACHINE + "PWM(9).freq(1e3)", "PWM frequency was given a float"),
        (MACHINE + "I2C(0, freq=1e5)", "I2C frequency was given a float"),
        (MACHINE + "SPI(0).init(baudrate=1e5)", "SPI baudrate was given a float"),
        (MACHINE + "freq(125e6)", "given a float"),
        (MACHINE + "SoftSPI(bits=8).init(bits=8)", "given bits="),
        (CIRCUITPYTHON + "pwmio.PWMOut(board.D9, frequency=1e3)", "given a float"),
        (
            CIRCUITPYTHON + "pwmio.PWMOut(board.D9, variable_frequency=True).frequency = 1e3",
            "given a float",
        ),
        (CIRCUITPYTHON + "busio.I2C(1, 0, frequency=1e5)", "given a float"),
        (CIRCUITPYTHON + "s = board.SPI(); s.try_lock(); s.configure(baudrate=1e5)", "a float"),
    ],
)
def test_what_a_board_would_do_differently_gets_a_note(board, program, words):
    notes = board(program, "ISL97693", "--seconds=2").notes
    assert [words in note for note in notes] == ([True] if words else [])


def test_a_hardware_bus_is_one_object_and_keeps_its_settings(board):
    program = """
assert I2C(0, freq=100_000) is I2C(0) is not I2C(1, freq=100_000)
assert SoftI2C(Pin(1), Pin(0), freq=100_000) is not SoftI2C(Pin(1), Pin(0), freq=100_000)
assert SPI(0, 250_000) is SPI(0) and "baudrate=250000," in repr(SPI(0))
I2C(0).readfrom_mem(0x2C, 0, 1)
"""
    assert board(MACHINE + program, "ISL97677").bench.log[-1].frequency == 100_000


def test_a_memory_read_is_silent_about_a_nack_of_the_register(isl976xx_board):
    isl976xx_board.add("ISL97671")
    from machine import I2C

    i2c, bus, buffer = I2C(0), isl976xx_board.bench.i2c, bytearray(b"?")
    bus.fail(times=2, landed=True)
    i2c.readfrom_mem_into(0x2C, 3, buffer)
    assert (buffer, len(i2c.readfrom_mem(0x2C, 3, 1))) == (b"?", 1)
    bus.fail()
    with pytest.raises(OSError):
        i2c.readfrom_mem_into(0x2C, 3, buffer)


def test_spi_keeps_lsb_first_and_reverses_each_byte(board):
    program = "spi = SPI(0, firstbit=SPI.LSB)\nspi.init(390_000)\nspi.write(b'\\1\\3\\0\\0\\0')"
    assert board(MACHINE + program, "ISL97686").bench.log[-1].written == b"\x80\xc0\0\0\0"


def test_a_port_may_have_only_some_spi_clocks(board):
    with pytest.raises(Violation, match="625000 Hz"):
        board(MACHINE + "SPI(0, 390_000).write(bytes(5))", "ISL97686", "--spi-clocks=312.5k,625k")
    with pytest.raises(ValueError, match="software SPI"):
        board(CIRCUITPYTHON + CHAIN.format("board.SPI()"), "ISL97686", "--spi-clocks=1M")
    program = CIRCUITPYTHON + CHAIN.format("bitbangio.SPI(board.SCK)")
    assert picture(board(program, "ISL97686", "--spi-clocks=1M").bench) == [1023] * 4


@pytest.mark.parametrize(
    "program",
    [
        MACHINE + "assert PWM(9, duty_u16=511).duty_u16() == 511",
        CIRCUITPYTHON + "assert pwmio.PWMOut(board.D9, duty_cycle=511).duty_cycle == 511",
    ],
)
def test_a_pwm_may_drop_bits_and_still_read_them_back(board, program):
    assert board(program, "ISL97693", "--pwm-bits=8").bench.edges[-1].level == 256 / 0xFFFF
