"""Other devices on a board's buses, beside the chip."""

import tracemalloc

import pytest

from isl976xx_mocks import Violation

from helpers.rigs import picture

HEAD = "import board, busio, time\nfrom machine import *\nfrom isl976xx import ISL97671, ISL97686\n"
FAST = {
    "machine": ("I2C(0, freq=100_000)", "I2C(1, freq=1_000_000)"),
    "busio": ("board.I2C()", "busio.I2C(board.D3, board.D2, frequency=1_000_000); fast.try_lock()"),
}


@pytest.mark.parametrize(("slow", "fast"), FAST.values(), ids=FAST)
def test_each_i2c_bus_has_its_own_clock_lock_and_scan(board, slow, fast):
    program = f"""{HEAD}
slow = {slow}
fast = {fast}
assert 0x3C in fast.scan()
light = ISL97671(slow)
fast.writeto(0x3C, bytes(1025))
light.level = 9
assert fast.scan() == [0x3C] and light.level == 9
"""
    run = board(program, "ISL97671", "--device=0x3c")
    clocks = {(one.address, one.frequency) for one in run.bench.log if one.written}
    assert (clocks, len(run.notes)) == ({(0x2C, 100e3), (0x3C, 1e6)}, 1)


def test_the_chips_own_bus_must_still_be_slow(board):
    with pytest.raises(Violation, match="the bus runs at"):
        board(HEAD + "a = I2C(0, freq=1_000_000); I2C(1, freq=9999); ISL97671(a).level", "ISL97671")


def test_a_device_reads_as_its_registers_and_keeps_writes_to_them(isl976xx_board):
    isl976xx_board.add("ISL97671")
    isl976xx_board.add_device(0x48, {1: 0x33, 2: b"\x19\x80"})
    isl976xx_board.add_device(0x29, {0x010F: 0xEA})
    from machine import I2C

    bus = I2C(0)
    assert bus.readfrom_mem(0x48, 0, 5) == b"\0\x33\x19\x80\0"
    bus.writeto_mem(0x48, 0, b"\1\2\3")
    assert bus.readfrom_mem(0x48, 0, 4) == b"\0\2\3\x80"
    assert bus.readfrom_mem(0x29, 0x010F, 1, addrsize=16) == b"\xea"


@pytest.mark.parametrize(
    "arguments",
    [(0x2C,), (0x78,), (-1,), (True,), ("0x3c",), (9, {0: 256}), (9, {"a": 1}), (9, "ab"), (9, 5)],
)
def test_a_device_that_cannot_be_is_refused(isl976xx_board, arguments):
    isl976xx_board.add("ISL97671")
    with pytest.raises((TypeError, ValueError)):
        isl976xx_board.add_device(*arguments)


@pytest.mark.parametrize(
    ("talk", "noted"),
    [
        ("I2C(0).writeto(0x3C, b'1')", True),
        ("b = board.I2C(); b.try_lock(); b.readfrom_into(0x3C, bytearray(1))", True),
        ("b = board.I2C(); b.try_lock(); b.scan(); I2C(0).scan()", False),
        ("Pin(5, Pin.OUT, value=0); time.sleep(1); I2C(0).readfrom(0x2C, 1)", False),
    ],
)
def test_talking_to_an_empty_address_names_the_option(board, talk, noted):
    run = board(f"{HEAD}try: {talk}\nexcept OSError: pass", "ISL97671")
    assert any("--device 0x3c" in note for note in run.notes) == noted
    assert sum("--device" in note for note in run.notes) == noted


DRAW = "lcd.init(40_000_000); lcd.write(b'\\x2c'); lcd.write(bytes(64_800))\n"


@pytest.mark.parametrize("cs", ["None", "Pin(10, Pin.OUT)"])
@pytest.mark.parametrize("bus", ["SPI(0)", "SPI(1)"], ids=["shared", "its own"])
def test_a_displays_spi_traffic_is_no_frame(board, bus, cs):
    program = f"""{HEAD}
cs, lcd = {cs}, {bus}
{DRAW}
chain = ISL97686(SPI(0), cs)
chain.enabled = True
chain[:] = [1, 2, 3, 4]
{DRAW * 2}
"""
    run = board(program, "ISL97686")
    assert picture(run.bench) == [1, 2, 3, 4]
    assert {len(transfer.written) for transfer in run.bench.log} == {5}
    assert "an SPI device" in run.notes[-1]


@pytest.mark.parametrize(
    "send",
    [
        "spi.write(b'\\xff' * 5)",
        "spi.write(b'\\xff' * 6)",
        "spi.write(b'1'); time.sleep(1); spi.write(b'\\xff' * 5)",
        "cs = Pin(10, Pin.OUT)\nfor _ in range(5): spi.write(b'\\xff')\ncs(1)",
    ],
)
def test_raw_frames_reach_the_chain_beside_a_display(board, send):
    program = f"{HEAD}time.sleep(1); lcd, spi = SPI(1), SPI(0, 390_000)\n{DRAW}{send}\n{DRAW}"
    assert picture(board(program, "ISL97686").bench) == [1023] * 4


def test_memory_stays_flat_on_a_busy_bus(board, bench):
    program = HEAD + "spi = SPI(1, 40_000_000)\nfor _ in range(500): spi.write(bytearray(150_000))"
    bench.spi.try_lock()
    tracemalloc.start()
    try:
        board(program, "ISL97693")
        board(program, "ISL97686")
        for _ in range(500):
            bench.spi.write(bytearray(150_000))
        assert tracemalloc.get_traced_memory()[1] < 10e6
    finally:
        tracemalloc.stop()


def test_the_boards_own_buses_are_the_benchs(isl976xx_board):
    isl976xx_board.add("ISL97671")
    import board

    bench = isl976xx_board.bench
    assert (board.I2C() is board.I2C() is bench.i2c, board.SPI() is bench.spi) == (True, True)


def test_the_boards_own_bus_may_be_the_one_without_the_chip(board):
    program = f"""{HEAD}
other, slow = busio.I2C(board.SCL, board.SDA, frequency=1_000_000), busio.I2C(board.D3, board.D2)
assert other.try_lock()
light = ISL97671(slow)
other.writeto(0x3C, bytes(9))
light.level = 9
assert other.scan() == [0x3C]
"""
    run = board(program, "ISL97671", "--device=0x3c")
    clocks = {(one.address, one.frequency) for one in run.bench.log if one.written}
    assert clocks == {(0x2C, 100e3), (0x3C, 1e6)}


SENSORS = {  # the datasheets' lux for a count: 0.0672 at gain 1 and 100 ms, and 1 / 2.4 in H-mode 2
    "veml7700": (0x10, 0x04, lambda lux: round(lux / 0.0672).to_bytes(2, "little")),
    "bh1750": (0x23, 0x11, lambda lux: round(lux * 2.4).to_bytes(2, "big")),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SENSORS)
def test_adafruits_library_reads_the_lux_that_the_test_sets(isl976xx_board, tmp_path, name):
    board, (address, register, count) = isl976xx_board, SENSORS[name]
    (tmp_path / "code.py").write_text(f"""
import board, neopixel, time, adafruit_{name}
sensor, pixel = adafruit_{name}.{name.upper()}(board.I2C()), neopixel.NeoPixel(board.D2, 1)
while True:
    lux = sensor.lux
    time.sleep(0.1)
""")
    board.add("ISL97671")
    sensor = board.add_device(address)
    main = board.run(tmp_path, 1)
    for lux in (400, 12):
        sensor.registers[register] = count(lux)
        board.advance(1)
        assert main.lux == pytest.approx(lux, abs=0.5)
    board.close()


def test_a_test_sees_what_was_written_and_cannot_set_what_no_register_holds(isl976xx_board):
    isl976xx_board.add("ISL97671")
    device = isl976xx_board.add_device(0x48, {1: 0, 2: b"\0\0"})
    from machine import I2C

    I2C(0).writeto_mem(0x48, 1, b"abc")
    for bad in (256, "a", b""):
        with pytest.raises((TypeError, ValueError), match="register 0x01"):
            device.registers[1] = bad
    assert device.registers == {1: 97, 2: b"bc"}
