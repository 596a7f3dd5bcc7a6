"""The self-test finds each planted fault, and does no harm."""

from itertools import count

import pytest
from pytest import approx

from isl976xx import selftest
from isl976xx.isl97671 import ISL97671
from isl976xx_mocks import Bench
from isl976xx_mocks.chips.registers import Register

from helpers.panels import DRIVERS, failures, full_light, unusual_isl97671, wired
from helpers.rigs import RIGS, brightest, lit, writes


@pytest.mark.parametrize("already_lit", [False, True])
def test_the_isl97671_names_each_bad_string_and_tells_open_from_short(already_lit, either_reading):
    with Bench(readings=either_reading) as bench:
        chip, backlight = wired(bench, "ISL97671")
        backlight.channels = (0, 1, 2, 3, 4)
        chip.strings[1].open()
        chip.strings[3].short(2)
        backlight.enabled = already_lit
        bench.advance(0.2)
        report = selftest.run(ISL97671(bench.i2c))
        found = failures(report)
        assert set(found) - {"faults"} == {"string 1", "string 3"}
        assert "open LED" in found["string 1"] and "works alone" in found["string 3"]
        assert report.readings["fault_clearing"] == either_reading.get("fault_clearing", "write")
        assert chip._stored[0x09] == 0x1F
        bench.advance(0.2)
        assert lit(chip) == [0, 2, 4] * already_lit


@pytest.mark.parametrize("r_pwm", [2.2e6, 333e3, 2.3e3], ids=["30 Hz", "200 Hz", "29 kHz"])
@pytest.mark.parametrize(("name", "check"), [("ISL97671", "string 5"), ("ISL97677", "strings")])
def test_an_open_string_is_found_at_any_dimming_frequency(bench, name, check, r_pwm):
    chip, backlight = wired(bench, name, r_pwm=r_pwm)
    chip.strings[5].open()
    assert list(failures(selftest.run(backlight))) == [check]


@pytest.mark.parametrize(("name", "checks"), [("ISL97671", 6), ("ISL97677", 1)])
def test_an_unplugged_panel(name, checks, either_reading):
    with Bench(readings=either_reading) as bench:
        chip, backlight = wired(bench, name)
        before = dict(chip._stored)
        for string in chip.strings:
            string.open()
        found = failures(selftest.run(backlight))
        assert ["connector" in text for text in found.values()] == [True] * checks
        assert chip._stored == before


@pytest.mark.parametrize("name", ["71", "77"])
@pytest.mark.parametrize(
    ("plant", "words"),
    [
        (lambda chip: chip.short_output(), "Check V_OUT for a short"),
        (lambda chip: setattr(chip, "temperature", 160), "overheated"),
    ],
)
def test_a_chip_that_has_shut_itself_down_is_left_alone(bench, name, plant, words):
    rig = RIGS[name](bench)
    rig.light()
    plant(rig.chip)
    mark = len(bench.log)
    assert words in failures(selftest.run(rig.backlight))["faults"]
    assert writes(bench, mark) == []


@pytest.mark.parametrize("open_strings", [0, 1])
def test_an_isl97677_that_has_cooled_is_not_lit_again(open_strings, either_reading):
    with Bench(readings=either_reading) as bench:
        rig = RIGS["77"](bench)
        for string in rig.chip.strings[:open_strings]:
            string.open()
        rig.light()
        rig.chip.temperature, rig.chip.temperature = 160, 25
        report = selftest.run(rig.backlight)
        assert ("thermal pad" in failures(report)["faults"], rig.settle()) == (True, 0)
        assert report.readings.items() <= either_reading.items()


def test_a_fault_that_has_passed_is_reported_and_tells_how_faults_clear(either_reading):
    with Bench(readings=either_reading) as bench:
        rig = RIGS["71"](bench)
        rig.light()
        rig.chip.temperature, rig.chip.temperature = 160, 25
        report = selftest.run(rig.backlight)
        assert "has passed" in failures(report)["faults"]
        assert report.readings["fault_clearing"] == either_reading.get("fault_clearing", "write")


WRITABLE = {  # FN7631 and FN6996 Table 2A, FN7839 Table 2
    "ISL97671": {0x00: 0xFF, 0x01: 0x07, 0x07: 0xFF, 0x08: 0x47, 0x09: 0x3F, 0x0A: 0xFF},
    "ISL97677": {0x00: 0xFF, 0x01: 0x07},
    "ISL97694A": {0x00: 0xFF, 0x01: 0x0F, 0x02: 0xF0},
}


@pytest.mark.parametrize("high", [False, True])
@pytest.mark.parametrize(
    ("name", "register", "bit"),
    [
        (name, register, 1 << bit)
        for name, registers in WRITABLE.items()
        for register, bits in registers.items()
        for bit in range(8)
        if bits >> bit & 1
    ],
)
def test_any_stuck_bit_is_found_without_a_flash(name, register, bit, high, monkeypatch):
    with Bench(strict=False) as bench:
        chip, backlight = wired(bench, name)
        front = chip._front
        default, writable = front.table[register]
        monkeypatch.setitem(front.table, register, Register(default, writable & ~bit))
        chip._stored[register] = chip._stored[register] & ~bit | bit * high
        bench.advance(0.2)
        front.stage.update()
        bench.advance(0.2)
        allowed, start = max(chip.light, 0.032 * full_light(chip)), bench.now
        report = selftest.run(backlight)
        if (register, high) == (0x09, False):  # an unused channel may read the same
            found = {check.name: check.text for check in report.checks if check.outcome != "ok"}
        else:
            found = failures(report)
        if (register, bit) != (0x01, 0x01):
            assert f"bits {bit:#04x}" in found[f"register {register:#04x}"]
        assert brightest(chip, start) <= allowed * (1 + 1e-9)


@pytest.mark.parametrize("name", DRIVERS)
def test_a_supply_that_fails_under_load_is_named(bench, name):
    chip, backlight = wired(bench, name)
    vin = chip.vin
    bench.after(0.4, lambda: setattr(chip, "vin", 0))
    bench.after(0.41, lambda: setattr(chip, "vin", vin))
    assert "VIN and EN hold up" in str(failures(selftest.run(backlight)))


def test_a_bus_that_fails_says_whether_the_settings_were_put_back(bench):
    rig = RIGS["71"](bench)
    light = rig.light()
    bench.i2c.fail(30, times=3)
    assert (list(failures(selftest.run(rig.backlight))), rig.settle()) == (["bus"], light)
    bench.i2c.fail(30, times=None)
    assert "not put back" in failures(selftest.run(rig.backlight))["settings"]
    bench.i2c.heal()


def test_after_settings_that_were_not_put_back_the_next_change_mends_them():
    for nth in count(1):
        with Bench() as bench:
            chip, backlight = wired(bench, "ISL97671")
            backlight.level, backlight.enabled = 5, True
            before = dict(chip._stored)
            bench.i2c.fail(nth, times=None)
            if selftest.run(backlight).passed:
                break
            bench.i2c.heal()
            backlight.enabled = True
            bench.advance(0.2)
            assert chip._stored == before, nth
            assert brightest(chip, 0) <= 0.032 * full_light(chip)
    assert nth > 100


@pytest.mark.parametrize("when", [0.03, 0.08, 0.2, 0.5])
def test_a_brown_out_during_the_test_loses_no_setting(bench, when):
    chip, backlight = unusual_isl97671(bench, True)
    before = dict(chip._stored)
    bench.after(when, lambda: setattr(chip, "vin", 0))
    bench.after(when + 0.002, lambda: setattr(chip, "vin", 12))
    selftest.run(backlight)
    assert chip._stored == before


def test_limits_that_the_chip_has_lost_in_a_reset_still_hold(bench):
    rig = RIGS["71"](bench)
    rig.backlight.channels, rig.backlight.dc_level = (0, 1), 50
    rig.chip.strings[4].open()
    rig.brown_out()
    assert selftest.run(rig.backlight).passed
    assert max(max(sample.currents) for sample in rig.chip.history) == approx(3.92, abs=0.01)
    assert not any(any(sample.duties[2:]) for sample in rig.chip.history)


def test_an_open_string_is_found_on_one_of_two_chips_at_one_address(bench):
    wired(bench, "ISL97671")
    wired(bench, "ISL97671")[0].strings[2].open()
    assert list(failures(selftest.run(ISL97671(bench.i2c, chips=2)))) == ["string 2"]


def test_with_the_pwm_pin_low_no_string_is_called_good():
    with Bench(readings={"pwm_pin_in_i2c_mode": "gates"}) as bench:
        chip, backlight = wired(bench, "ISL97671", pin=False)
        chip.strings[0].open()
        report = selftest.run(backlight)
        assert {check.outcome for check in report.checks if "string" in check.name} == {"skipped"}
        assert str(report).endswith("but it had to skip some checks.")


def test_a_chip_whose_failed_channels_outlast_switching_off(bench, monkeypatch):
    chip, backlight = wired(bench, "ISL97671")
    monkeypatch.setattr(chip._front, "on_toggle", lambda: None)
    chip.strings[2].open()
    backlight.enabled = True
    bench.advance(0.2)
    assert list(failures(selftest.run(backlight))) == ["faults", "string 2"]
    assert chip._stored[0x09] == 0x3F


def test_a_chip_without_a_bus_is_refused(bench):
    with pytest.raises(TypeError, match="needs a chip on I2C"):
        selftest.run(RIGS["93"](bench).backlight)
