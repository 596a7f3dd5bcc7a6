"""The rules that all three I2C drivers keep."""

import errno

import pytest
from adafruit_tca9548a import TCA9548A

from isl976xx.isl97671 import ISL97671
from isl976xx.isl97677 import ISL97677
from isl976xx.isl97694a import ISL97694A

from helpers.rigs import I2C_RIGS, RIGS, writes

pytestmark = pytest.mark.both_readings

DRIVERS = [ISL97671, ISL97677, ISL97694A]


@pytest.fixture(params=I2C_RIGS)
def rig(request, bench):
    return RIGS[request.param](bench)


@pytest.mark.parametrize("driver", DRIVERS)
def test_the_constructor_raises_en_waits_and_writes_nothing(bench, driver):
    enable = bench.add(driver.__name__).digital("EN")
    enable.switch_to_input()
    driver(bench.i2c, enable=enable)
    assert enable.value
    assert all(transfer.ok for transfer in bench.log)
    assert writes(bench) == []


@pytest.mark.parametrize("driver", DRIVERS)
def test_no_answer_names_the_usual_causes(bench, driver):
    bench.add(driver.__name__)
    with pytest.raises(ValueError, match=f"{driver.__name__} at 0x58.*EN.*pull-ups.*7 bits"):
        driver(bench.i2c, 0x58)


@pytest.mark.parametrize("driver", DRIVERS)
@pytest.mark.parametrize(
    ("address", "error"), [(7, ValueError), (0x78, ValueError), ("", TypeError)]
)
def test_a_bad_address_leaves_en_alone(bench, driver, address, error):
    enable = bench.add(driver.__name__).digital("EN")
    with pytest.raises(error, match="address"):
        driver(bench.i2c, address, enable=enable)
    assert not enable.value


def test_a_bus_number_is_refused():
    with pytest.raises(TypeError, match="i2c must be a busio.I2C"):
        ISL97671(1)


def test_another_chip_is_refused(bench):
    bench.i2c.add_multiplexer(0x70)
    with pytest.raises(RuntimeError, match="not an ISL97671 at 0x70: its ID is 0x3"):
        ISL97671(bench.i2c, 0x70)


@pytest.mark.parametrize("driver", [ISL97671, ISL97677])
@pytest.mark.parametrize("revision", [0, 5, 7])
def test_any_revision_is_accepted(bench, driver, revision):
    bench.add(driver.__name__)._stored[0x03] = 0xC8 + revision
    assert driver(bench.i2c).revision == revision


@pytest.mark.parametrize(
    ("name", "level", "expected"),
    [
        ("71", 77, [(0x00, 77)]),
        ("77", 77, [(0x00, 77)]),
        ("94a-8", 77, [(0x00, 77)]),
        ("94a-10", 0b1010101011, [(0x02, 0xC0), (0x00, 0xAA)]),
        ("94a-12", 0xABC, [(0x02, 0xC0), (0x00, 0xAB)]),
        ("71-16", 1000, [(0x00, 4), (0x07, 250)]),
        ("71-16", 65000, [(0x07, 255), (0x00, 255)]),
        ("71-pwm", 77, []),
    ],
)
def test_a_brightness_change_is_only_these_writes(bench, name, level, expected):
    rig = RIGS[name](bench)
    rig.light()
    mark = len(bench.log)
    rig.backlight.level = level
    assert [tuple(transfer.written) for transfer in bench.log[mark:]] == expected


def test_restore_brings_back_everything_with_bl_ctl_last(rig):
    before = rig.light(0.2)
    registers = rig.chip.registers
    rig.brown_out()
    mark = len(rig.bench.log)
    with rig.no_flash():
        rig.backlight.restore()
    assert (rig.chip.light, rig.chip.registers[1]) == (before, registers[1])
    sent = writes(rig.bench, mark)
    assert [write for write in sent if write[0] == 1 and write[1] & 1] == sent[-1:]


def test_restoring_a_healthy_chip_changes_no_light(rig):
    rig.light(0.2)
    history = list(rig.chip.history)
    rig.backlight.restore()
    assert rig.chip.history == history


def test_getters_read_the_chip(bench):
    rig = RIGS["94a-8"](bench)
    rig.light()
    other = rig.connect()
    other.level = 9
    other.enabled = False
    assert (rig.backlight.level, rig.backlight.enabled) == (9, False)
    rig.backlight.enabled = True
    assert rig.backlight.level == 9


def test_a_raw_write_is_remembered(bench):
    rig = RIGS["77"](bench)
    for register, value in ((0x00, 33), (0x0F, 0x02), (0x01, 0x05)):
        rig.backlight.write_register(register, value)
    rig.backlight.reset()
    assert [rig.backlight.read_register(register) for register in (0x00, 0x0F, 0x01)] == [33, 2, 5]


@pytest.mark.parametrize("arguments", [(256, 0), (-1, 0), (0, 256), (0, -1)])
def test_raw_access_checks_its_bytes(rig, arguments):
    with rig.untouched(), pytest.raises(ValueError, match="from 0 to 255"):
        rig.backlight.write_register(*arguments)


def test_two_failures_are_retried(bench):
    rig = RIGS["71"](bench)
    bench.i2c.fail(times=2)
    rig.backlight.level = 7
    assert [transfer.ok for transfer in bench.log[-3:]] == [False, False, True]
    assert rig.chip.registers[0] == 7


def test_a_third_failure_raises_and_the_level_is_remembered(bench):
    rig = RIGS["71"](bench)
    bench.i2c.errno = 121
    bench.i2c.fail(times=3)
    with pytest.raises(OSError, match="ISL97671 at 0x2c: cannot write register 0x00") as caught:
        rig.backlight.level = 7
    assert caught.value.errno == 121
    assert rig.backlight.level == 255
    rig.backlight.restore()
    assert rig.backlight.level == 7


def test_a_lock_held_briefly_is_waited_for(bench):
    rig = RIGS["71"](bench)
    bench.i2c.hold_lock(0.99)
    rig.backlight.level = 7
    assert rig.chip.registers[0] == 7


def test_a_lock_held_over_a_second_raises(bench):
    rig = RIGS["71"](bench)
    bench.i2c.hold_lock()
    start = bench.now
    for attempt in (lambda: rig.backlight.level, rig.connect):
        with pytest.raises(OSError, match="cannot read .* holds the bus lock") as caught:
            attempt()
        assert caught.value.errno == errno.ETIMEDOUT
    assert bench.now - start == pytest.approx(2, abs=0.02)


def test_a_signal_handler_in_the_middle_of_a_write_does_not_hang(bench):
    rig = RIGS["77"](bench)
    rig.light()
    bench.after(0.0001, rig.backlight.deinit)
    rig.backlight.level = 5
    assert rig.chip.state == "shutdown"


def test_deinit_on_a_dead_bus_darkens_through_en(rig):
    rig.light()
    rig.bench.i2c.dead = True
    rig.backlight.deinit()
    assert rig.settle() == 0


def test_deinit_without_en_reports_a_dead_bus_and_can_be_tried_again(rig):
    rig.light()
    backlight = rig.connect(enable=None)
    rig.bench.i2c.dead = True
    with pytest.raises(OSError, match="cannot"):
        backlight.deinit()
    rig.bench.i2c.heal()
    backlight.deinit()
    assert rig.chip.light == 0


@pytest.fixture
def behind_a_tca9548a(bench):
    multiplexer, tca = bench.i2c.add_multiplexer(), TCA9548A(bench.i2c)
    chips = [bench.add("ISL97671", port=multiplexer.ports[n]) for n in (0, 5)]
    return chips, [ISL97671(tca[n], pwm=chip.pwm("PWM")) for n, chip in zip((0, 5), chips)]


def test_two_isl97671_work_behind_adafruits_tca9548a(bench, behind_a_tca9548a):
    chips, (left, right) = behind_a_tca9548a
    left.level, right.level = 51, 204
    left.enabled = right.enabled = True
    chips[1].strings[3].open()
    bench.advance(0.2)
    assert [chip.channels[0].duty for chip in chips] == [0.2, 0.8]
    assert (left.status.failed_channels, right.status.failed_channels) == ((), (3,))


@pytest.mark.parametrize("nth", [1, 2, 3])
def test_a_failing_tca9548a_does_not_keep_the_lock(bench, behind_a_tca9548a, nth):
    chips, (left, _) = behind_a_tca9548a
    bench.i2c.fail(nth)
    left.level = 51
    assert not bench.i2c.locked
    assert [chip.registers[0] for chip in chips] == [51, 255]


@pytest.mark.parametrize(
    "change",
    [
        lambda backlight: setattr(backlight, "level", 9),
        lambda backlight: setattr(backlight, "dc_level", 9),
        lambda backlight: setattr(backlight, "dpst_scale", 0.5),
        lambda backlight: setattr(backlight, "phase_step", 9),
        lambda backlight: backlight.retry_channel(0),
    ],
)
def test_the_next_change_after_a_failure_also_writes_what_was_missed(bench, change):
    rig = RIGS["71-dpst"](bench)
    rig.light()
    bench.i2c.fail(times=3)
    with pytest.raises(OSError, match="cannot"):
        rig.backlight.short_threshold = None
    change(rig.backlight)
    assert rig.chip.registers[0x08] == 0x1C


def test_a_raw_write_of_the_resolution_is_followed(bench):
    backlight = RIGS["94a-8"](bench).backlight
    backlight.write_register(0x01, 0x08)
    assert backlight.max_level == 4095


def test_a_reset_and_a_wait_for_the_lock_take_no_longer_than_they_must(bench):
    backlight, began = RIGS["71"](bench).backlight, bench.now
    backlight.reset()
    assert 0.0305 + 0.004 < bench.now - began < 0.06
    bench.i2c.hold_lock(0.01)
    began = bench.now
    backlight.level = 1
    assert bench.now - began < 0.012


def test_an_en_that_is_already_an_output_is_not_switched_again(bench, monkeypatch):
    """On Blinka that would take it low for a moment."""
    rig = RIGS["77"](bench)
    monkeypatch.setattr(rig.chip.digital("EN"), "switch_to_output", None)
    assert rig.connect().level == 255
