"""Buses that report no error, or report one in their own way."""

import errno
from contextlib import suppress
from itertools import count

import pytest
from pytest import approx

from isl976xx import ISL97694A, Supervisor, selftest
from isl976xx._inspection import follow_other_programs
from isl976xx_mocks import Bench

from helpers.interruptions import at_nth_call, at_nth_event, interrupt
from helpers.operations import OPERATIONS, perform
from helpers.rigs import I2C_RIGS, RIGS, brightest, writes
from helpers.supervision import supervised, watch

WORDS = {0x00: "the bus reads all zeros", 0xFF: "the bus reads all ones"}
OFFLINE = [("offline", None)]


@pytest.fixture(params=WORDS)
def byte(request):
    return request.param


@pytest.mark.parametrize("enabled", [True, False])
@pytest.mark.parametrize("brightness", [0, 0.1, 1])
@pytest.mark.parametrize("name", I2C_RIGS)
def test_the_supervisor_says_offline_and_then_restores(bench, byte, name, brightness, enabled):
    rig = supervised(bench, name, all_events=True)
    rig.backlight.brightness, rig.backlight.enabled = brightness, enabled
    assert watch(rig, 0.3) == []
    bench.i2c.stuck = byte
    all_zeros = name == "94a-8" and not (brightness or enabled or byte)  # as the chip itself is
    assert watch(rig, 0.3) == ([] if all_zeros else OFFLINE)
    for member, value in (("brightness", 0.2), ("enabled", True)):
        with suppress(OSError):
            setattr(rig.backlight, member, value)
    assert watch(rig, 0.3) == (OFFLINE if all_zeros else [])
    bench.i2c.heal()
    assert watch(rig, 0.3) == [("online", None), ("restored", None)]
    assert rig.chip.channels[0].duty * rig.chip.channels[0].current > 0
    assert rig.backlight.brightness == approx(0.2, abs=0.002)


@pytest.mark.parametrize("length", [1, 2, 3, 1000])
@pytest.mark.parametrize("name", ["71", "71-16", "77", "94a-8", "94a-12"])
def test_junk_is_never_adopted_wherever_it_starts_and_ends(byte, name, length):
    for nth in count(1):
        with Bench() as bench:
            rig = supervised(bench, name)
            before, began = rig.settle(), bench.now
            with at_nth_event(bench, nth + length, bench.i2c.heal):  # noqa: SIM117
                with at_nth_event(bench, nth, lambda: setattr(bench.i2c, "stuck", byte)) as stuck:
                    events = rig.supervisor.poll()
                    follow_other_programs(rig.backlight)
            bench.i2c.heal()
            assert events in ([], OFFLINE)
            rig.brown_out()
            watch(rig, 0.3)
            assert rig.chip.light == before == brightest(rig.chip, began)
        if not stuck:
            break
    assert nth > 4


@pytest.mark.parametrize("name", I2C_RIGS)
def test_no_operation_on_a_stuck_bus_leaves_junk_to_be_written_back(byte, name):
    for member in sorted(OPERATIONS.keys() - {"deinit"}):
        for value in OPERATIONS[member]:
            ends = []
            for trouble in ("stuck", "dead"):
                with Bench() as bench:
                    rig = RIGS[name](bench)
                    rig.light(0.2)
                    setattr(bench.i2c, trouble, byte if trouble == "stuck" else True)
                    with suppress(OSError, AttributeError, ValueError, RuntimeError):
                        perform(rig.backlight, member, value)
                    bench.i2c.heal()
                    if rig.backlight.asleep:
                        rig.backlight.wake()
                    rig.backlight.restore()
                    ends.append((rig.settle(), dict(rig.chip.registers)))
            assert ends[0] == ends[1], (member, value)


@pytest.mark.parametrize("member", ["level", "enabled", "status", "mode", "channels", "revision"])
def test_a_reading_is_refused(bench, byte, member):
    rig = RIGS["71"](bench)
    rig.light(0.2)
    bench.i2c.stuck = byte
    with pytest.raises(OSError, match=f"ISL97671 at 0x2c: {WORDS[byte]}: check"):
        getattr(rig.backlight, member)


@pytest.mark.parametrize("name", ["71", "77", "94a-8"])
def test_the_constructor_and_the_self_test_name_it(bench, byte, name):
    rig = RIGS[name](bench)
    bench.i2c.stuck = byte
    with pytest.raises(ValueError, match=f"no answer.*{WORDS[byte]}: check"):
        rig.connect()
    report = selftest.run(rig.backlight)
    failures = [check.text for check in report.checks if check.outcome == "failed"]
    assert failures and all(f"{WORDS[byte]}: check" in text for text in failures)
    assert "ok" not in [check.outcome for check in report.checks]


def test_an_isl97694a_that_holds_only_zeros_is_told_from_a_stuck_bus(bench):
    rig = RIGS["94a-8"](bench)
    rig.light(0)
    rig.backlight.enabled = False
    mark = len(bench.log)
    second = ISL97694A(bench.i2c)
    assert (second.level, second.enabled, set(rig.chip.registers.values())) == (0, False, {0})
    assert {register for register, _ in writes(bench, mark)} == {0x02}  # FN7839 Table 3: idle


def test_a_nack_that_is_a_runtime_error_is_like_any_other(bench):
    rig = supervised(bench, "71")
    bench.i2c.nack = RuntimeError
    bench.i2c.fail(times=2)
    rig.backlight.level = 9
    assert rig.chip.registers[0] == 9
    bench.i2c.dead = True
    with pytest.raises(OSError, match="cannot write register 0x00: no acknowledge"):
        rig.backlight.level = 8
    assert rig.supervisor.poll() == OFFLINE
    with pytest.raises(ValueError, match="no answer"):
        rig.connect()


def test_our_own_runtime_errors_are_not_taken_for_a_nack(bench):
    backlight = RIGS["71"](bench).backlight
    supervisor = Supervisor(backlight)
    with at_nth_event(bench, 1, backlight.restore), pytest.raises(RuntimeError, match="callback"):
        supervisor.poll()
    backlight.deinit()
    with pytest.raises(RuntimeError, match="deinitialized"):
        supervisor.poll()


@pytest.mark.parametrize("name", ["71", "86"])
def test_an_unlock_that_raises_never_hides_ctrl_c(bench, name):
    backlight = RIGS[name](bench).backlight
    bench.i2c.strict_unlock = bench.spi.strict_unlock = True
    for nth in count(1):
        with suppress(KeyboardInterrupt), at_nth_call(bench, nth, interrupt) as happened:
            backlight.level = 9
        if not happened:
            break
    bench.i2c.try_lock = bench.spi.try_lock = interrupt
    with pytest.raises(KeyboardInterrupt):
        backlight.level = 9


@pytest.mark.parametrize("arguments", [(errno.ETIMEDOUT,), (errno.ETIMEDOUT, "timed out")])
def test_a_time_out_keeps_its_number_and_names_its_cause_once(bench, arguments):
    rig = RIGS["71"](bench)

    def time_out(*_):
        raise OSError(*arguments)

    bench.i2c._transfer = time_out
    with pytest.raises(OSError) as caught:
        rig.connect()
    assert caught.value.errno == errno.ETIMEDOUT
    assert str(caught.value).count(str(errno.ETIMEDOUT)) == 1
    assert str(caught.value).count("timed out") == len(arguments) - 1


@pytest.mark.parametrize(("level", "code"), [(1, 1), (256, 2), (1000, 4)])
def test_at_16_bits_the_pin_dims_alone_until_the_bus_is_back(bench, byte, level, code):
    rig = RIGS["71-16"](bench)
    backlight, channel = rig.backlight, rig.chip.channels[0]
    supervisor = Supervisor(backlight)
    backlight.mode = "pwm"
    rig.light(1)
    full = channel.average_current
    bench.i2c.stuck = byte
    backlight.level = level
    assert channel.average_current == approx(full * code / 255)
    assert supervisor.poll() == OFFLINE
    bench.i2c.heal()
    supervisor.poll()
    assert channel.average_current == approx(full * level / 65025)
