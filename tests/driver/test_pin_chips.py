import pytest
from pytest import approx

from isl976xx.isl97687 import ISL97687
from isl976xx.isl97692 import ISL97692
from isl976xx.isl97693 import ISL97693

from helpers.rigs import RIGS, phases, pin_driven


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [
        ("87", 60, 20_000),
        ("87-direct", 100, 30_000),
        ("92", 100, 30_000),
        ("93", 100, 30_000),
        ("71-strapped", 200, 30_000),
        ("77-strapped", 200, 20_000),
        ("94a-strapped", 100, 30_000),
    ],
)
def test_a_frequency_out_of_range_is_refused_with_the_range(bench, name, low, high):
    rig = RIGS[name](bench)
    for hertz in (low, high, low - 1, high + 4):  # a Pico reads 200 as 199, and 30,000 as 30,004
        rig.chip.pwm("PWMI", hertz)
        rig.backlight = rig.connect()
        assert rig.light(0.5) > 0
        rig.backlight.enabled = False
    for hertz in (low - 2, high + high // 100):
        rig.chip.pwm("PWMI", hertz)
        with pytest.raises(ValueError, match=f"{low} to {high} Hz, not {hertz}"):
            rig.connect()


@pytest.mark.parametrize("hertz", [100, 200, 1000, 12_345, 30_000])
def test_a_lit_direct_level_is_never_under_350_ns(bench, hertz):
    rig = pin_driven(ISL97693, bench, frequency=hertz)
    rig.light(1e-9)
    pulse = rig.chip.pwm("PWMI").duty_cycle / 65535 / hertz
    assert 350e-9 <= pulse < 350e-9 + 1 / 65535 / hertz
    for level in range(1, 700):
        rig.backlight.level = level
        assert rig.chip.light > 0


def test_without_en_the_duty_alone_switches_it(bench):
    chip = bench.add("ISL97693")
    backlight = ISL97693(chip.pwm("PWMI"))
    for enabled in (True, False, True):
        backlight.enabled = enabled
        bench.advance(0.1)
        assert chip.channels[0].duty == enabled


def test_off_takes_en_low(bench):
    rig = RIGS["92"](bench)
    rig.light()
    rig.backlight.enabled = False
    rig.backlight.reset()
    assert rig.chip.state == "shutdown"


def test_a_duty_behind_a_low_en_is_dark_and_does_not_flash(bench):
    rig = RIGS["92"](bench)
    rig.chip.pwm("PWMI").duty_cycle = 0x8000
    rig.backlight = rig.connect()
    assert (rig.backlight.enabled, rig.backlight.level) == (False, 255)
    with rig.no_flash():
        rig.light(0.1)


def test_a_pin_number_is_no_pwm():
    with pytest.raises(TypeError, match="pwm must be a PWMOut"):
        ISL97692(9)


@pytest.mark.parametrize(("name", "pin"), [("92", "ENPS"), ("87", "EN_PS")])
def test_phase_shift(bench, name, pin):
    rig = RIGS[name](bench)
    with pytest.raises(RuntimeError, match="phase_shift_pin="):
        rig.backlight.phase_shift = True
    rig.chip.digital(pin).switch_to_input()
    rig.backlight = rig.connect(phase_shift_pin=rig.chip.digital(pin))
    assert rig.chip.digital(pin).direction.name == "OUTPUT"
    rig.light()
    for even in (True, False):
        rig.backlight.phase_shift = even
        assert rig.connect(phase_shift_pin=rig.chip.digital(pin)).phase_shift is even
        assert phases(rig.chip) == [even * n / 4 for n in range(4)]


@pytest.mark.parametrize(
    ("name", "member", "argument", "pin"),
    [
        ("92-direct", "phase_shift", "phase_shift_pin", "ENPS"),
        ("87-direct", "phase_shift", "phase_shift_pin", "EN_PS"),
        ("87-direct", "vsync", "vsync_enable", "EN_VSYNC"),
    ],
)
def test_direct_mode_refuses_what_needs_the_chips_clock(bench, name, member, argument, pin):
    rig = RIGS[name](bench)
    backlight = rig.connect(**{argument: rig.chip.digital(pin)})
    with rig.untouched(), pytest.raises(RuntimeError, match=f"direct mode has no {member}"):
        setattr(backlight, member, True)
    setattr(backlight, member, False)


def test_analog_times_pwm_2_3_v_by_50_percent_is_37(bench):
    rig = RIGS["87-both"](bench)
    assert rig.backlight.analog_level == 255
    rig.backlight.analog_level = 189
    with rig.no_flash():
        rig.light(0.5)
    assert rig.chip.analog("ACTL").volts == approx(2.3, abs=0.005)
    assert (rig.backlight.analog_level, rig.chip.channels[0].duty) == (189, approx(0.37, abs=0.002))


@pytest.mark.parametrize("reference", [3.0, 3.3, 5])
def test_actl_spans_0_3_to_3_v_and_is_surely_full_at_3_1(bench, reference):
    rig = RIGS["87-analog"](bench)
    backlight = rig.connect(analog_reference=reference)
    backlight.enabled = True
    for code, volts in (
        (255, min(3.1, reference)),
        (254, 3.0 - 2.7 / 255),
        (1, 0.3 + 2.7 / 255),
        (0, 0),
    ):
        backlight.analog_level = code
        assert backlight.level == backlight.analog_level == code
        assert rig.chip.analog("ACTL").volts * reference / 3.3 == approx(volts, abs=0.0002)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"analog_reference": 2.5}, "needs 3.0 V on ACTL: 2.5 V is too low"),
        ({"direct": True}, "direct mode ignores ACTL"),
        ({"analog": None}, "needs pwm=, analog=, or both"),
    ],
)
def test_an_impossible_isl97687_is_refused_with_the_reason(bench, arguments, words):
    rig = RIGS["87-analog"](bench)
    with rig.untouched(), pytest.raises(ValueError, match=words):
        rig.connect(**arguments)


@pytest.mark.parametrize(
    ("member", "value", "argument"),
    [
        ("analog_level", 1, "analog"),
        ("vsync", True, "vsync_enable"),
        ("frame_rate", 60, "frame_sync"),
    ],
)
def test_a_member_without_its_pin_names_it(bench, member, value, argument):
    rig = RIGS["87"](bench)
    with rig.untouched():
        with pytest.raises(RuntimeError, match=f"{argument}="):
            setattr(rig.backlight, member, value)
        with pytest.raises(RuntimeError, match=f"{argument}="):
            getattr(rig.backlight, member)


@pytest.fixture
def synchronised(bench):
    rig = pin_driven(ISL97687, bench)
    wires = {"vsync_enable": rig.chip.digital("EN_VSYNC"), "frame_sync": rig.chip.pwm("STV", 500)}
    rig.backlight = rig.connect(**wires)
    rig.light()
    return rig


def test_vsync_locks_to_the_frame_rate(synchronised):
    backlight, chip = synchronised.backlight, synchronised.chip
    with synchronised.untouched(), pytest.raises(RuntimeError, match="set frame_rate first"):
        backlight.vsync = True
    chip.pwm("STV", 60)
    backlight.vsync = True
    assert (backlight.vsync, chip.locked) == (True, True)
    for rate, hertz in ((30, 180), (50, 150), (240, 180)):
        backlight.frame_rate = rate
        assert (backlight.frame_rate, chip.channels[0].frequency) == (rate, hertz)
    backlight.vsync = False
    assert not chip.locked


@pytest.mark.parametrize("rate", [29, 241])
def test_a_frame_rate_out_of_range_touches_nothing(synchronised, rate):
    with synchronised.untouched(), pytest.raises(ValueError, match="30 to 240"):
        synchronised.backlight.frame_rate = rate


def test_a_fixed_frequency_output_is_explained(synchronised):
    synchronised.chip.pwm("STV", 60)._variable_frequency = False
    synchronised.backlight.frame_rate = 60
    assert synchronised.chip.pwm("STV").duty_cycle == 0x8000
    with pytest.raises(RuntimeError, match="variable_frequency=True"):
        synchronised.backlight.frame_rate = 50


def test_actl_starts_at_full_and_follows_analog_level_while_lit(bench):
    rig = RIGS["87-both"](bench)
    rig.light(1)
    assert rig.chip.analog("ACTL").volts == approx(3.1, abs=0.001)
    rig.backlight.analog_level = 51
    assert rig.chip.channels[0].duty == 0.2
    with rig.untouched(), pytest.raises(ValueError, match="0 to 255"):
        rig.backlight.analog_level = 256


@pytest.mark.parametrize("rate", [30, 240])
def test_vsync_takes_the_whole_range_of_frame_rates(synchronised, rate):
    synchronised.backlight.frame_rate = rate
    synchronised.backlight.vsync = True
    assert synchronised.chip.locked


@pytest.mark.parametrize("found", ["an input", "low"])
def test_actl_alone_is_dark_while_disabled_with_pwmi_and_en_tied_high(bench, found):
    chip = bench.add("ISL97687")
    chip.digital("PWMI").value = True
    if found == "an input":
        chip.digital("EN_ADIM").switch_to_input()
    with ISL97687(analog=chip.analog("ACTL"), analog_enable=chip.digital("EN_ADIM")) as backlight:
        for enabled in (False, True):
            bench.advance(0.2)
            assert (backlight.enabled, chip.channels[0].duty) == (enabled, enabled)
            backlight.enabled = True
    bench.advance(0.2)
    assert chip.light == 0


def test_without_actl_an_en_adim_found_high_is_taken_low(bench):
    rig = RIGS["87"](bench)
    rig.chip.digital("EN_ADIM").value = True
    rig.backlight = rig.connect(analog_enable=rig.chip.digital("EN_ADIM"))
    rig.light(1)
    assert rig.chip.channels[0].duty == 1


def test_deinit_lets_go_of_stv_and_actl(bench):
    rig = RIGS["87-both"](bench)
    rig.backlight = rig.connect(frame_sync=rig.chip.pwm("STV"))
    rig.backlight.frame_rate = 60
    rig.light()
    rig.backlight.deinit()
    assert (rig.chip.pwm("STV").duty_cycle, rig.chip.analog("ACTL").volts) == (0, 0)


def test_an_isl97687_found_on_sets_actl_with_its_first_level(bench):
    chip = bench.add("ISL97687")
    chip.pwm("PWMI").duty_cycle = 0x8000
    chip.digital("EN_ADIM").value = True
    wires = {"analog": chip.analog("ACTL"), "analog_enable": chip.digital("EN_ADIM")}
    ISL97687(chip.pwm("PWMI"), **wires).level = 500
    bench.advance(0.2)
    assert chip.channels[0].duty == approx(500 / 1023)
