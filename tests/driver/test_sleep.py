"""sleep() and wake(), on every wiring of every chip."""

import pytest
from pytest import approx

from isl976xx import ISL97671, Dimmer, Supervisor, selftest

from helpers.operations import GET, OPERATIONS, perform
from helpers.rigs import I2C_RIGS, RIGS, brightest, chain
from helpers.supervision import supervised, watch

every_rig = pytest.mark.parametrize("name", RIGS)


@pytest.mark.both_readings
@pytest.mark.parametrize("nap", [0, 0.01, 1])
@every_rig
def test_waking_brings_back_the_light_with_no_flash(bench, name, nap):
    rig = RIGS[name](bench)
    light, level = rig.light(0.3), rig.backlight.level
    with rig.no_flash():
        rig.backlight.sleep()
        rig.backlight.sleep()
        assert (rig.chip.light, rig.backlight.asleep) == (0, True)
        assert rig.chip.supply_current <= 0.01  # mA, the most of any datasheet
        bench.advance(nap)
        rig.backlight.wake()
        rig.backlight.wake()
    assert (rig.settle(), rig.backlight.level) == (approx(light), level)
    assert (rig.backlight.enabled, rig.backlight.asleep) == (True, False)


@pytest.mark.both_readings
@pytest.mark.parametrize("enabled", [False, True])
@every_rig
def test_while_asleep_a_change_only_says_what_waking_shows(bench, name, enabled):
    rig = RIGS[name](bench)
    dim = rig.light(0.1)
    rig.light(0.9)
    backlight = rig.backlight
    backlight.sleep()
    start = bench.now
    with rig.untouched():
        backlight.enabled = not enabled
        backlight.brightness, backlight.enabled = 0.1, enabled
        assert (backlight.brightness, backlight.enabled) == (approx(0.1, abs=0.004), enabled)
        assert rig.settle() == 0
    backlight.wake()
    assert rig.settle() == approx(dim * enabled)
    assert brightest(rig.chip, start) <= dim * enabled * (1 + 1e-9)


@pytest.mark.both_readings
def test_every_setting_comes_back(bench):
    rig = RIGS["71"](bench)
    settings = {"dc_level": 90, "channels": (0, 2, 3), "phase_shift": True, "short_threshold": 3.6}
    for setting in settings.items():
        setattr(rig.backlight, *setting)
    rig.light(0.4)
    registers = dict(rig.chip.registers)
    rig.backlight.sleep()
    rig.backlight.wake()
    rig.settle()
    assert dict(rig.chip.registers) == registers


@pytest.mark.parametrize("name", I2C_RIGS)
def test_what_needs_the_chip_names_wake(bench, name):
    rig = RIGS[name](bench)
    rig.light()
    rig.backlight.sleep()
    free = {"level", "brightness", "enabled", "max_level", "sleep", "wake", "asleep", "deinit"}
    for member in sorted(OPERATIONS.keys() - free):
        for value in OPERATIONS[member] if hasattr(type(rig.backlight), member) else ():
            remembered = member in ("resolution", "dpst_scale") and value is GET
            if not remembered and (member, value) not in (("resolution", 10), ("resolution", 12)):
                with rig.untouched(), pytest.raises(RuntimeError, match=r"wake\(\)"):
                    perform(rig.backlight, member, value)
    with rig.untouched(), pytest.raises(RuntimeError, match=r"wake\(\)"):
        selftest.run(rig.backlight)


def test_without_the_pin_the_error_names_it(bench):
    bench.add("ISL97671")
    backlight = ISL97671(bench.i2c)
    with pytest.raises(RuntimeError, match="enable="):
        backlight.sleep()
    assert not backlight.asleep


@pytest.mark.both_readings
@pytest.mark.parametrize("name", I2C_RIGS)
def test_a_supervisor_reports_nothing_of_a_sleep(bench, name):
    rig = supervised(bench, name, all_events=True)
    rig.backlight.sleep()
    with rig.untouched():
        assert watch(rig, 2) == []
    rig.backlight.wake()
    assert (watch(rig, 1), rig.supervisor.conditions) == ([], ())


def test_a_paced_chain_sends_no_frames(bench):
    rig = chain(bench)
    rig.backlight = rig.connect(frame_rate=60)
    rig.light()
    rig.backlight.sleep()
    dimmer = Dimmer(rig.backlight)
    with rig.untouched():
        rig.backlight.fill(100)
        dimmer.fade_to(1, 0.2)
        dimmer.wait()
        assert not rig.backlight.update()


def test_a_failed_bus_does_not_stop_a_sleep_and_a_wake_can_be_repeated(bench):
    rig = RIGS["71"](bench)
    light, supervisor = rig.light(0.2), Supervisor(rig.backlight)
    bench.i2c.dead = True
    rig.backlight.sleep()
    assert rig.settle() == 0
    with pytest.raises(OSError, match="ISL97671"):
        rig.backlight.wake()
    bench.i2c.heal()
    rig.backlight.wake()
    assert (rig.settle(), supervisor.poll()) == (approx(light), [])
