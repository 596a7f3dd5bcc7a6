"""Several ISL97671 on one bus (FN7631 Figure 39): all take each write, and replies are ANDed."""

import pytest

from isl976xx.isl97671 import ISL97671
from isl976xx.supervisor import Supervisor

from helpers.rigs import brightest, lit

pytestmark = pytest.mark.both_readings

ALL = [0, 1, 2, 3, 4, 5]


@pytest.fixture
def pair(bench):
    chips = [bench.add("ISL97671"), bench.add("ISL97671")]
    for chip in chips:
        chip.digital("PWM").value = True
    backlight = ISL97671(bench.i2c, chips=2)
    backlight.level = 51
    backlight.enabled = True
    bench.advance(0.2)
    return backlight, *chips


def watch(bench, supervisor, polls):
    return [event for _ in range(polls) for event in bench.advance(0.1) or supervisor.poll()]


def test_one_chips_failed_string_counts_as_failed(bench, pair):
    backlight, one, _ = pair
    one.strings[2].open()
    bench.advance(0.2)
    assert backlight.status == (True, True, False, False, 1, (2,))
    assert backlight.channels == tuple(ALL)


@pytest.mark.parametrize("anew", [False, True])
@pytest.mark.parametrize(
    "call",
    [
        lambda backlight: backlight.restore(),
        lambda backlight: backlight.clear_faults(),
        lambda backlight: backlight.retry_channel(2),
        lambda backlight: backlight.retry_channel(4),
        lambda backlight: setattr(backlight, "resolution", 16),
        lambda backlight: setattr(backlight, "mode", "dpst"),
    ],
)
def test_no_healthy_string_is_left_dark(bench, pair, call, anew):
    backlight, one, other = pair
    one.strings[2].open()
    bench.advance(0.2)
    if anew:
        backlight = ISL97671(bench.i2c, chips=2)
    call(backlight)
    backlight.restore()
    bench.advance(0.2)
    assert (lit(one), lit(other)) == ([0, 1, 3, 4, 5], ALL)


def test_the_supervisor_reports_retries_and_recovers_it(bench, pair):
    backlight, one, other = pair
    backlight.channels = (0, 1, 2, 3, 4)
    supervisor = Supervisor(backlight)
    one.strings[2].open()
    other.strings[4].open()
    assert watch(bench, supervisor, 15) == [("channel_failed", 2), ("channel_failed", 4)]
    assert (lit(one), lit(other)) == ([0, 1, 3, 4], [0, 1, 2, 3])
    one.strings[2].repair()
    assert watch(bench, supervisor, 15) == [("channel_recovered", 2)]


def test_clear_faults_brings_a_mended_string_back(bench, pair):
    backlight, one, _ = pair
    one.strings[2].open()
    bench.advance(0.2)
    one.strings[2].repair()
    backlight.clear_faults()
    bench.advance(0.2)
    assert lit(one) == ALL


def test_a_brown_out_of_one_chip_is_mended_without_a_flash(bench, pair):
    backlight, one, other = pair
    backlight.dc_level, backlight.phase_shift = 100, True
    supervisor = Supervisor(backlight)
    assert watch(bench, supervisor, 1) == []
    before, began = one.light, bench.now
    one.vin = 0
    one.vin = 12
    assert watch(bench, supervisor, 3) == [("restored", None)]
    assert one.registers == other.registers
    assert brightest(one, began) == brightest(other, began) == one.light == before


@pytest.mark.parametrize("chips", [0, 2.0])
def test_a_bad_count_is_refused(bench, chips):
    with pytest.raises((ValueError, TypeError), match="chips must be"):
        ISL97671(bench.i2c, chips=chips)


@pytest.mark.parametrize("trouble", ["heat", "short"])
def test_one_chip_that_shuts_down_is_a_condition(bench, pair, trouble):
    backlight, one, _ = pair
    supervisor = Supervisor(backlight)
    if trouble == "heat":
        one.temperature = 160
    else:
        one.short_output()
    assert watch(bench, supervisor, 5) == [("stopped", None)]
    assert supervisor.conditions == (("stopped", None),)
    backlight.enabled = False
    assert (watch(bench, supervisor, 2), supervisor.conditions) == ([], ())


def test_switching_on_is_not_taken_for_a_stop(bench, pair):
    backlight, *_ = pair
    supervisor = Supervisor(backlight)
    for name, value in (("enabled", False), ("enabled", True), ("level", 0), ("level", 9)):
        setattr(backlight, name, value)
        assert supervisor.poll() + watch(bench, supervisor, 3) == []
