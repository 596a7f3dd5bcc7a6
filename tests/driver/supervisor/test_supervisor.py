import pytest

from isl976xx.supervisor import Supervisor

from helpers.rigs import I2C_RIGS, RIGS, faulted, lit, samples, writes
from helpers.supervision import supervised, watch

pytestmark = pytest.mark.both_readings

RESTORED = [("restored", None)]


@pytest.fixture(params=I2C_RIGS)
def rig(request, bench):
    return supervised(bench, request.param)


@pytest.mark.parametrize("enabled", [True, False])
@pytest.mark.parametrize("brightness", [0, 0.5, 1])
def test_all_is_well_in_two_reads_and_no_waiting(rig, enabled, brightness):
    rig.backlight.brightness = brightness
    rig.backlight.enabled = enabled
    rig.settle()
    for _ in range(3):
        mark, began = len(rig.bench.log), rig.bench.now
        assert rig.supervisor.poll() == []
        transfers = rig.bench.log[mark:]
        assert len(transfers) <= 2
        assert all(transfer.read for transfer in transfers)
        assert rig.bench.now - began == pytest.approx(len(transfers) * 39 / 100_000)


@pytest.mark.parametrize("name", ["71", "77", "94a-8"])
def test_a_chip_that_nothing_was_asked_of_is_left_alone(bench, name):
    rig = RIGS[name](bench)
    mark = len(bench.log)
    assert Supervisor(rig.connect()).poll() == writes(bench, mark) == []


@pytest.mark.parametrize("enabled", [True, False])
def test_a_brown_out_is_mended_in_one_poll_without_a_flash(rig, enabled):
    if hasattr(rig.backlight, "phase_shift"):
        rig.backlight.phase_shift = True
    rig.backlight.enabled = enabled
    rig.settle()
    before = (
        rig.chip.light,
        rig.chip.registers[1],
        rig.backlight.level,
        rig.chip.history[-1].phases,
    )
    with rig.no_flash():
        rig.brown_out()
        assert rig.supervisor.poll() == RESTORED
    after = (
        rig.chip.light,
        rig.chip.registers[1],
        rig.backlight.level,
        rig.chip.history[-1].phases,
    )
    assert after == before
    assert watch(rig, 1) == []


def test_an_en_glitch_is_mended_in_one_poll(rig):
    before = rig.chip.light
    with rig.no_flash():
        rig.chip.digital("EN").value = False
        rig.bench.advance(0.05)
        assert rig.supervisor.poll() == [("offline", None)]
        assert rig.supervisor.poll() == []
        rig.chip.digital("EN").value = True
        rig.bench.advance(0.005)
        assert rig.supervisor.poll()[0] == ("online", None)
    assert rig.chip.light == before


def test_our_own_write_to_a_reset_chip_does_not_hide_the_reset(rig):
    before = rig.chip.light
    rig.brown_out()
    rig.backlight.brightness = 0.2
    assert rig.supervisor.poll() == RESTORED
    assert rig.settle() == before


@pytest.mark.parametrize("name", ["71", "71-dpst", "77", "77-dpst", "94a-8", "94a-12"])
@pytest.mark.parametrize(("member", "value"), [("brightness", 1), ("level", 3), ("enabled", False)])
def test_another_programs_change_is_not_undone(bench, name, member, value):
    rig = supervised(bench, name)
    setattr(rig.connect(), member, value)
    mark = len(bench.log)
    assert watch(rig, 0.3) == writes(bench, mark) == []
    rig.backlight.level = 9
    bench.i2c.dead = True
    assert watch(rig, 0.1) == [("offline", None)]
    bench.i2c.heal()
    assert watch(rig, 0.3) == [("online", None)]
    assert rig.backlight.enabled == (member != "enabled")


def test_a_channel_that_another_program_disabled_is_not_retried(bench):
    rig = supervised(bench, "71")
    rig.connect().channels = (0, 1, 2)
    assert watch(rig, 0.1) == []
    rig.chip.strings[1].open()
    assert watch(rig, 5) == [("channel_failed", 1)]
    assert lit(rig.chip) == [0, 2]


@pytest.mark.parametrize(("polled", "channel"), [(True, 1), (False, None)])
def test_channels_disabled_beside_a_failed_one_stay_dark(bench, polled, channel):
    rig = supervised(bench, "71")
    rig.chip.strings[1].open()
    events = watch(rig, 0.2) if polled else []
    rig.connect().channels = (0, 1, 2)
    assert events + watch(rig, 5) == [("channel_failed", channel)]
    assert lit(rig.chip) == [0, 2]


def test_a_write_that_failed_is_made_good(bench):
    rig = supervised(bench, "77")
    bench.i2c.dead = True
    with pytest.raises(OSError, match="cannot write"):
        rig.backlight.level = 9
    assert watch(rig, 0.3) == [("offline", None)]
    bench.i2c.heal()
    assert watch(rig, 0.3) == [("online", None), ("restored", None)]
    assert rig.backlight.level == 9


def test_a_held_lock_is_not_waited_for_and_is_offline_after_a_second(rig):
    for _ in range(2):
        rig.bench.i2c.hold_lock()
        began = rig.bench.now
        assert (rig.supervisor.poll(), rig.bench.now) == ([], began)
        assert watch(rig, 0.9) == []
        assert watch(rig, 0.2) == [("offline", None)]
        rig.bench.i2c.hold_lock(0.1)
        assert rig.backlight.enabled
        assert rig.supervisor.poll() == [("online", None)]


@pytest.mark.parametrize(("name", "channel"), [("71", 2), ("77", None)])
@pytest.mark.parametrize("retries", [0, 3])
def test_a_failed_string_is_reported_once_and_retried_a_bounded_number_of_times(
    bench, name, channel, retries
):
    rig = supervised(bench, name, retries=retries, retry_interval=2)
    rig.chip.strings[2].open()
    assert watch(rig, 20) == [("channel_failed", channel)]
    history = rig.chip.history
    drops = [b.time for a, b in zip(history, history[1:]) if b.faulted and not a.faulted]
    assert len(drops) == 1 + retries
    assert all(2 <= later - earlier < 2.3 for earlier, later in zip(drops, drops[1:]))


@pytest.mark.parametrize(("name", "channels"), [("71", [1, 4]), ("77", [None, None])])
def test_mended_strings_recover_and_may_fail_anew(bench, name, channels):
    rig = supervised(bench, name)
    for _ in range(2):
        for string in (1, 4):
            rig.chip.strings[string].short(3)
        assert watch(rig, 0.5) == [("channel_failed", channel) for channel in channels]
        for string in (1, 4):
            rig.chip.strings[string].repair()
        assert watch(rig, 1.1) == [("channel_recovered", channel) for channel in channels]
        assert faulted(rig.chip) == []


def test_fast_polls_do_not_take_a_retry_for_a_recovery(bench):
    rig = supervised(bench, "77", retry_interval=0)
    rig.chip.strings[2].open()
    events = []
    while bench.now < 2:
        bench.advance(0.002)
        events += rig.supervisor.poll()
    assert events == [("channel_failed", None)]


def test_retries_do_not_blink_the_isl97671s_good_strings(bench):
    rig = supervised(bench, "71")
    began = bench.now
    rig.chip.strings[2].open()
    watch(rig, 5)
    assert {sample.duties[:2] for sample in samples(rig.chip, began)} == {(0.2, 0.2)}


@pytest.mark.parametrize(
    ("member", "dark", "light"), [("level", 0, 51), ("dc_level", 0, 255), ("enabled", False, True)]
)
def test_a_dark_string_is_neither_retried_nor_taken_for_recovered(bench, member, dark, light):
    rig = supervised(bench, "71")
    rig.chip.strings[2].open()
    assert watch(rig, 0.2) == [("channel_failed", 2)]
    setattr(rig.backlight, member, dark)
    rig.backlight.retry_channel(2)
    mark = len(bench.log)
    assert watch(rig, 10) == writes(bench, mark) == []
    setattr(rig.backlight, member, light)
    assert watch(rig, 5) == []


def test_a_failed_channel_that_is_then_disabled_is_forgotten(bench):
    rig = supervised(bench, "71")
    rig.chip.strings[2].open()
    watch(rig, 0.2)
    rig.backlight.channels = (0, 1)
    assert watch(rig, 5) == []
    assert lit(rig.chip) == [0, 1]


def test_an_overheated_isl97677_is_never_restarted(bench):
    rig = supervised(bench, "77")
    rig.chip.strings[2].open()
    watch(rig, 0.2)
    rig.chip.temperature = 155
    rig.chip.temperature = 25
    mark = len(bench.log)
    assert watch(rig, 10) == [("thermal", None)]
    assert (writes(bench, mark), rig.chip.light) == ([], 0)


def test_a_hot_chip_that_resets_is_restored_only_once_it_has_cooled(bench):
    rig = supervised(bench, "71")
    rig.chip.temperature = 155
    rig.brown_out()
    mark = len(bench.log)
    assert (watch(rig, 1), writes(bench, mark)) == ([("thermal", None)], [])
    rig.chip.temperature = 25
    assert watch(rig, 1) == RESTORED
    rig.chip.temperature = 155
    assert watch(rig, 1) == [("thermal", None)]


@pytest.mark.parametrize("name", ["71", "77"])
def test_overcurrent_is_reported_once(bench, name):
    rig = supervised(bench, name)
    rig.chip.short_output()
    assert watch(rig, 2) == [("overcurrent", None)]


@pytest.mark.parametrize("name", ["86", "87", "92", "93", "71-strapped"])
def test_a_chip_that_cannot_be_read_is_refused(bench, name):
    with pytest.raises(TypeError, match="ISL976.* cannot be read"):
        Supervisor(RIGS[name](bench).backlight)


@pytest.mark.parametrize("bad", [{"retries": -1}, {"retry_interval": -1}])
def test_bad_arguments(bench, bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        supervised(bench, "71", **bad)


def test_switching_a_hot_chip_off_is_made_good_before_it_cools(bench):
    rig = supervised(bench, "71")
    rig.chip.temperature = 155
    bench.i2c.fail(times=3)
    with pytest.raises(OSError, match="cannot"):
        rig.backlight.enabled = False
    assert watch(rig, 0.1) == [("thermal", None), *RESTORED]
    with rig.no_flash():
        rig.chip.temperature = 25
    assert rig.chip.light == 0


def test_a_dark_chips_reset_shows_in_a_register_that_we_have_not_written_since(bench):
    rig = supervised(bench, "71-dpst")
    rig.backlight.enabled = False
    rig.backlight.phase_step = 9
    watch(rig, 0.1)
    rig.brown_out()
    rig.backlight.phase_step = 8
    assert watch(rig, 0.1) == RESTORED
    assert rig.backlight.level == 51


@pytest.mark.parametrize("name", ["71-dpst", "94a-8"])
def test_after_another_programs_off_and_on_a_reset_is_seen_again(bench, name):
    rig = supervised(bench, name)
    for control in (0x00, 0x01):
        rig.connect().write_register(0x01, control)
        assert watch(rig, 0.1) == []
    for _ in range(2):
        rig.brown_out()
        rig.backlight.level = 9
        assert rig.supervisor.poll() == RESTORED


def test_by_default_there_are_three_retries(bench):
    rig = supervised(bench, "71")
    rig.chip.strings[0].open()
    watch(rig, 10)
    assert writes(bench).count((0x09, 0x3E)) == 3
