"""What an alarm needs of the Supervisor: what is wrong now, and when it ends."""

import pytest

from helpers.supervision import supervised, watch

pytestmark = pytest.mark.both_readings


@pytest.mark.parametrize("all_events", [False, True])
@pytest.mark.parametrize("name", ["71", "77"])
def test_an_alarm_for_heat_clears(bench, name, all_events):
    rig = supervised(bench, name, all_events=all_events)
    rig.chip.temperature = 155
    derated = (("derated", None),) if name == "71" else ()  # FN7631: it restarts at 75%
    assert watch(rig, 0.2) == [("thermal", None)]
    assert rig.supervisor.conditions == (("thermal", None), *derated)
    rig.chip.temperature = 25
    if name == "77":  # it stays dark by itself
        assert (watch(rig, 1), rig.supervisor.conditions) == ([], (("thermal", None),))
        rig.backlight.clear_faults()
    assert watch(rig, 0.2) == [("thermal_ended", None)] * all_events
    assert (rig.supervisor.conditions, rig.chip.light > 0) == (derated, True)


@pytest.mark.parametrize("name", ["71", "77"])
def test_an_alarm_for_overcurrent_clears_however_fast_it_is_polled(bench, name):
    rig = supervised(bench, name, all_events=True)
    rig.chip.short_output()
    assert watch(rig, 0.2) == list(rig.supervisor.conditions) == [("overcurrent", None)]
    rig.chip.repair_output()
    if name == "71":  # FN7631 Table 1, case 11
        assert watch(rig, 0.2) == []
        rig.backlight.reset()
    events = [event for _ in range(50) for event in rig.supervisor.poll()]
    assert (events, rig.supervisor.conditions) == ([("overcurrent_ended", None)], ())


@pytest.mark.parametrize(("name", "channel"), [("71", 2), ("77", None)])
@pytest.mark.parametrize("retries", [0, 2])
def test_giving_up_on_a_string_is_reported_once(bench, name, channel, retries):
    rig = supervised(bench, name, retries=retries, all_events=True)
    rig.chip.strings[2].open()
    early, late = watch(rig, retries + 0.1), watch(rig, 10)
    assert early + late == [("channel_failed", channel), ("channel_abandoned", channel)]
    assert len(late) == (retries > 0)
    assert rig.supervisor.conditions == (("channel_failed", channel),)
    rig.chip.strings[2].repair()
    rig.backlight.clear_faults()
    assert (watch(rig, 1), rig.supervisor.conditions) == ([("channel_recovered", channel)], ())


def test_conditions_hold_all_that_is_wrong_at_once(bench):
    rig = supervised(bench, "71")
    assert rig.supervisor.conditions == ()
    for string in (4, 1):
        rig.chip.strings[string].open()
        watch(rig, 0.2)
    bench.i2c.dead = True
    watch(rig, 0.1)
    failed = (("channel_failed", 1), ("channel_failed", 4))
    assert rig.supervisor.conditions == (("offline", None), *failed)
    bench.i2c.heal()
    watch(rig, 0.1)
    assert rig.supervisor.conditions == failed


@pytest.mark.parametrize("reset", [False, True])
def test_only_a_reset_ends_derating_after_a_failed_write(bench, reset):
    rig = supervised(bench, "71")
    for rig.chip.temperature in (155, 25):
        watch(rig, 0.3)
    bench.i2c.dead = True
    with pytest.raises(OSError):
        rig.backlight.level = 40
    bench.i2c.heal()
    if reset:
        rig.brown_out()
    else:
        rig.backlight.wake()
    assert watch(rig, 0.3) == [("restored", None)] * reset
    assert list(rig.supervisor.conditions) == [("derated", None)] * (not reset)


@pytest.mark.parametrize("name", ["71", "77", "94a-12"])
def test_a_brown_out_before_a_sleep_is_reported_after_it(bench, name):
    rig = supervised(bench, name)
    rig.brown_out()
    rig.backlight.sleep()
    assert watch(rig, 0.2) == []
    rig.backlight.wake()
    assert watch(rig, 0.3) == [("restored", None)]
