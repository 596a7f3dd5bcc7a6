import pytest
from pytest import approx

from isl976xx_mocks import Bench, Violation

from helpers.rigs import Host

CHIPS = ["ISL97671", "ISL97677", "ISL97694A"]


@pytest.mark.parametrize(
    ("name", "defaults"),
    [
        ("ISL97671", {0: 0xFF, 1: 0, 2: 0, 3: 0xC8, 7: 0xFF, 8: 0x1F, 9: 0x3F, 10: 0}),
        ("ISL97677", {0: 0xFF, 1: 0, 2: 0, 3: 0xC8}),
        ("ISL97694A", {0: 0xFF, 1: 0, 2: 0xF0}),
    ],
)
def test_defaults(bench, name, defaults):
    host = Host(bench, name)
    assert {register: host[register] for register in defaults} == defaults


@pytest.mark.parametrize(
    ("name", "register", "written", "read"),
    [
        ("ISL97671", 0x02, 0xFF, 0x00),
        ("ISL97671", 0x03, 0x80, 0xC8),
        ("ISL97671", 0x01, 0xF8, 0xF8),
        ("ISL97677", 0x01, 0xF8, 0x00),
        ("ISL97677", 0x03, 0x80, 0xC8),
        ("ISL97694A", 0x01, 0xF0, 0x00),
        ("ISL97694A", 0x02, 0x5F, 0x50),
    ],
)
def test_read_only_and_reserved_bits(bench, name, register, written, read):
    host = Host(bench, name)
    host[register] = written
    assert host[register] == read
    assert host.chip.state == "standby"


@pytest.mark.parametrize(("name", "wake"), list(zip(CHIPS, [0.004, 0.004, 0.002])))
def test_no_answer_while_en_is_low_or_the_chip_wakes(bench, name, wake):
    host = Host(bench, name)
    enable = host.chip.digital("EN")
    with pytest.raises(OSError, match="no acknowledge"):
        host[0]
    enable.value = True
    bench.advance(wake - 0.0001)
    with pytest.raises(OSError, match="no acknowledge"):
        host[0]
    assert host[0] == 0xFF


@pytest.mark.parametrize(("name", "limit"), list(zip(CHIPS, [400_000, 250_000, 400_000])))
def test_the_clock_limit(bench, name, limit):
    host = Host(bench, name)
    bench.i2c.frequency = limit
    host[0] = 1
    bench.i2c.frequency = limit + 1000
    with pytest.raises(Violation, match=f"over its {limit} Hz"):
        host[0] = 1


@pytest.mark.parametrize(
    ("written", "count"), [([0, 1, 2], 0), ([0], 2), ([0], 0), ([4, 0], 0), ([0x0B], 1)]
)
def test_only_write_byte_and_read_byte_of_a_known_register(bench, written, count):
    with pytest.raises(Violation, match="FN7631"):
        Host(bench, "ISL97671").transfer(written, count)


def test_a_lenient_bench_only_lists_violations():
    bench = Bench(strict=False)
    host = Host(bench, "ISL97671")
    host[0x08] = 0x07
    assert bench.violations == [
        "ISL97671: bits 5 to 3 of register 0x08 must be written 011 (FN7631)"
    ]


def test_two_chips_at_one_address_both_hear_and_read_as_wired_and(bench):
    host, other = Host(bench, "ISL97671"), bench.add("ISL97671")
    host.on()
    assert host.chip.light == other.light > 0
    host.chip.strings[0].open()
    other.strings[5].open()
    bench.advance(0.1)
    assert host[0x09] == 0b011110


def test_a_transfer_takes_its_time_on_the_wire_and_is_logged(bench):
    host = Host(bench, "ISL97671")
    host[0] = 7
    assert bench.now == approx((3 * 9 + 2) / 100_000)
    host[0]
    assert bench.now == approx((3 * 9 + 2 + 4 * 9 + 3) / 100_000)
    assert [t[1:6] for t in bench.log] == [
        ("i2c", 0x2C, b"\0\7", b"", True),
        ("i2c", 0x2C, b"\0", b"\7", True),
    ]


@pytest.mark.parametrize(("landed", "kept"), [(False, 1), (True, 2)])
def test_a_nack_on_the_nth_transfer_before_or_after_the_data_lands(bench, landed, kept):
    host = Host(bench, "ISL97671")
    bench.i2c.fail(2, landed=landed)
    host[0] = 1
    with pytest.raises(OSError, match="no acknowledge"):
        host[0] = 2
    assert host[0] == kept


def test_a_dead_bus_and_a_held_lock_until_healed(bench):
    bench.add("ISL97671")
    bench.add("ISL97694A")
    bench.i2c.hold_lock()
    assert not bench.i2c.try_lock()
    bench.i2c.release_lock()
    assert bench.i2c.try_lock()
    bench.i2c.dead = True
    assert bench.i2c.scan() == []
    bench.i2c.heal()
    assert bench.i2c.scan() == [0x2C, 0x2D]
    bench.i2c.unlock()


def test_the_bus_must_be_locked(bench):
    with pytest.raises(RuntimeError, match="requires lock"):
        bench.i2c.writeto(0x2C, b"")
