"""The self-test, on healthy chips under every reading, and with planted faults."""

from contextlib import ExitStack
from itertools import count

import pytest
from pytest import approx

from isl976xx import selftest
from isl976xx.isl97671 import ISL97671
from isl976xx.isl97677 import ISL97677
from isl976xx.isl97694a import ISL97694A
from isl976xx.supervisor import Supervisor
from isl976xx_mocks import READINGS, Bench
from isl976xx_mocks.chips.registers import Register

from interruptions import at_nth_call, at_nth_event, interrupt
from rigs import BOTH_READINGS, I2C_RIGS, RIGS, brightest, lit, samples, writes

DRIVERS = {"ISL97671": ISL97671, "ISL97677": ISL97677, "ISL97694A": ISL97694A}
EVERY_READING = {
    **BOTH_READINGS,
    **{question: {question: answers[1]} for question, answers in READINGS.items()},
}
#: What a healthy chip answers, by whether its PWM pin is high.
ANSWERED = {
    ("ISL97671", True): {"both_mode_bits", "channels_when_off"},
    ("ISL97671", False): {"both_mode_bits", "channels_when_off", "registers_after_pwm_low"},
    ("ISL97677", True): {"brightness_in_pwm_mode", "channels_when_off"},
    ("ISL97677", False): {"brightness_in_pwm_mode", "channels_when_off"},
    ("ISL97694A", True): set(),
}


def wired(bench, name, pin=True, **circuit):
    chip = bench.add(name, **circuit)
    if "PWM" in chip.pins:
        chip.digital("PWM").value = pin
    return chip, DRIVERS[name](bench.i2c)


def full_light(chip):
    return 1000 * chip.spec.current_gain / chip.circuit.r_set * len(chip.channels)


def failures(report):
    assert not report.passed
    return {check.name: check.text for check in report.checks if check.outcome == "failed"}


@pytest.mark.parametrize("reading", EVERY_READING)
@pytest.mark.parametrize(("name", "pin"), ANSWERED)
def test_a_healthy_chip_passes_dimly_and_tells_its_readings(name, pin, reading):
    truth = {question: answers[0] for question, answers in READINGS.items()}
    truth.update(EVERY_READING[reading])
    with Bench(readings=truth) as bench:
        chip, backlight = wired(bench, name, pin)
        before = dict(chip._stored)
        report = selftest.run(backlight)
        assert report.passed, report
        assert report.readings == {question: truth[question] for question in ANSWERED[name, pin]}
        assert brightest(chip, 0) <= 0.032 * full_light(chip)
        assert (chip._stored, chip.light, bench.now < 1.5) == (before, 0, True)
        assert not pin or any(all(sample.duties) for sample in chip.history)


@pytest.mark.parametrize("brightness", [0, 0.01, 0.6])
@pytest.mark.parametrize("name", I2C_RIGS)
def test_a_lit_panel_comes_back_as_it_was_with_no_flash(name, brightness, either_reading):
    with Bench(readings=either_reading) as bench:
        rig = RIGS[name](bench)
        supervisor = Supervisor(rig.backlight)
        light, before = rig.light(brightness), dict(rig.chip._stored)
        with rig.no_flash(allowed=0.032 * full_light(rig.chip)):
            assert selftest.run(rig.backlight).passed
        assert (rig.settle(), rig.chip._stored) == (approx(light), before)
        assert not supervisor.poll()
        rig.brown_out()  # the driver still wants what it wanted
        rig.backlight.restore()
        assert rig.settle() == approx(light)


def unusual_isl97671(bench, enabled):
    chip, backlight = wired(bench, "ISL97671")
    backlight.channels, backlight.phase_step = (0, 2, 5), 120
    backlight.dc_level, backlight.level = 100, 40
    backlight.switching_frequency, backlight.short_threshold = 1_200_000, 4.8
    backlight.enabled = enabled
    bench.advance(0.2)
    return chip, ISL97671(bench.i2c)


@pytest.mark.parametrize("enabled", [False, True])
def test_the_boards_own_limits_hold_whenever_it_is_lit(enabled, either_reading):
    with Bench(readings=either_reading) as bench:
        chip, backlight = unusual_isl97671(bench, enabled)
        before, start, mark = dict(chip._stored), bench.now, len(bench.log)
        report = selftest.run(backlight)
        skipped = [check.name for check in report.checks if check.outcome == "skipped"]
        assert (report.passed, skipped) == (True, ["string 1", "string 3", "string 4"])
        assert chip._stored == before
        for sample in samples(chip, start):
            assert max(sample.currents) <= 410.5 / 20.52 * 100 / 255 + 1e-9
            assert not any(sample.duties[channel] for channel in (1, 3, 4))
        registers = dict(before)
        for register, value in writes(bench, mark):
            registers[register] = value
            assert not (registers[0x01] & 0x01 and registers[0x08] & 0x04)  # lit at 600 kHz


@pytest.mark.parametrize("circuit", [{"ganged": 2}, {"r_pwm": 291e3}])
def test_an_isl97694a_is_not_lit_in_a_way_that_its_board_forbids(bench, circuit):
    assert selftest.run(wired(bench, "ISL97694A", **circuit)[1]).passed


@pytest.mark.parametrize("twice", [False, True])
@pytest.mark.parametrize("name", ["71-unusual", "71-direct", "77-pwm", "94a-12"])
def test_ctrl_c_at_any_transfer_puts_everything_back(name, twice, either_reading):
    for nth in count(1):
        with Bench(readings=either_reading) as bench:
            if name == "71-unusual":
                chip, backlight = unusual_isl97671(bench, True)
            else:
                rig = RIGS[name](bench)
                chip, backlight = rig.chip, rig.backlight
                rig.light(0.05)
            before, light, start = dict(chip._stored), chip.light, bench.now
            with ExitStack() as stack:
                if twice:
                    stack.enter_context(at_nth_event(bench, nth + 1, interrupt))
                happened = stack.enter_context(at_nth_event(bench, nth, interrupt))
                try:
                    selftest.run(backlight)
                    break
                except KeyboardInterrupt:
                    assert happened
            bench.advance(0.2)
            assert (chip._stored, chip.light, bench.i2c.locked) == (before, light, False), nth
            assert brightest(chip, start) <= max(light, 0.032 * full_light(chip)) * (1 + 1e-9)
    assert nth > 30


def test_ctrl_c_between_any_two_calls_puts_everything_back():
    for nth in count(1):
        with Bench() as bench:
            rig = RIGS["94a-10"](bench)
            light, before = rig.light(0.3), dict(rig.chip._stored)
            try:
                with at_nth_call(bench, nth, interrupt):
                    selftest.run(rig.backlight)
                break
            except KeyboardInterrupt:
                assert (rig.settle(), rig.chip._stored) == (light, before), nth
    assert nth > 50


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


def test_an_isl97677_that_has_cooled_is_not_lit_again(either_reading):
    with Bench(readings=either_reading) as bench:
        rig = RIGS["77"](bench)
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
        found = failures(selftest.run(backlight))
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


def test_a_chip_without_a_bus_is_refused(bench):
    with pytest.raises(TypeError, match="needs a chip on I2C"):
        selftest.run(RIGS["93"](bench).backlight)
