"""isl976xx serve, on the simulated /dev/i2c-1."""

import json
import signal
import socket
import stat
import time
from pathlib import Path

import pytest

from helpers.service import DUTY, POWER_CYCLE, eventually

LIGHT = "bench.chips[0].light"


def brightest_since(pi, mark):
    return pi.bench(f"max(sample.light for sample in bench.chips[0].history[{mark}:])")


def test_commands_give_the_same_output_and_status_as_without_it(pi, served):
    lines = "set 40%;get;get --percent;off;set 9 --fade 0.1;toggle;status;status --json;dump;config"
    lines += ";config phase_step 99;set 256;idle 3;get;resume;get;watch --seconds 0;selftest"

    def outcomes():
        return [
            (*(p := served.launch(line)).communicate(), p.returncode) for line in lines.split(";")
        ]

    served("on")
    alone = outcomes()
    served.start()
    assert outcomes() == alone


def test_a_kill_and_a_power_cut_lose_no_setting_and_nothing_flashes(pi, served):
    served.start()
    assert pi.bench(DUTY) == 128 / 255
    for line in ("config dc_level 100", "config channels 0-3", "config phase_step 80", "set 20%"):
        served(line)
    light = pi.bench(LIGHT)
    served.has_saved(brightness=0.2)
    served.stop(signal.SIGKILL)
    mark = pi.bench(f"{POWER_CYCLE} and len(bench.chips[0].history)")
    served.start()
    assert pi.bench(LIGHT) == light == brightest_since(pi, mark)
    assert served("config phase_step") == "80\n"


def test_12_bits_come_back(pi, served):
    pi.bench("bench.add('ISL97694A')")
    pi.environment["ISL976XX_CHIP"] = "isl97694a"
    served.start()
    served("config resolution 12")
    assert served("set 5%") == "205\n"
    served.stop(signal.SIGTERM)
    pi.bench("[setattr(bench.chips[1], 'vin', volts) for volts in (0, 3.7)]")
    served.start()
    assert (served("get"), served("get --percent")) == ("205\n", "5\n")


def test_a_fade_outlives_its_command_and_a_brown_out(pi, served):
    served.start()
    fade = served.launch("set 200 --fade 3")
    served.has_saved(brightness=200 / 255)
    fade.kill()
    pi.bench("setattr(bench.chips[0], 'vin', 0)")
    eventually(lambda: "offline" in served.log())
    assert "no answer at 0x2c" in served("get", 1)
    pi.bench("setattr(bench.chips[0], 'vin', 12)")
    eventually(lambda: pi.bench(DUTY) == 200 / 255)
    assert "restored" in served.log()


@pytest.mark.parametrize("service", [False, True])
def test_quick_steps_add_up(pi, served, service):
    if service:
        served.start()
    served("on")
    served("set 50")
    for step in [served.launch("set +20 --fade 1") for _ in range(8)]:
        assert step.wait(60) == 0
    assert served("get") == "210\n"


def test_idle_is_not_saved_and_the_ceiling_holds(pi, served):
    served.start("--ceiling 60%")
    assert [served("set 100%"), served("set +10"), served("set 0 --floor 200")] == ["153\n"] * 3
    assert "--ceiling" in served("config mode pwm", 2)
    served("idle 10%")
    served.stop(signal.SIGTERM)
    assert (pi.bench(DUTY), served.saved()["brightness"]) == (26 / 255, 0.6)
    served.start("--ceiling 40%")
    assert (pi.bench(DUTY), brightest_since(pi, 0)) == (0.4, pytest.approx(72, abs=0.1))


def test_the_options_of_one_start_are_not_saved(served):
    served("on")
    served("set 200")
    served.start("--ceiling 2% --at-start off")
    served("config dc_level 9")
    assert "--ceiling" in served("selftest", 2)
    served.stop(signal.SIGTERM)
    saved = served.saved()
    assert (saved["on"], saved["brightness"], saved["settings"]["dc_level"]) == (True, 200 / 255, 9)


def test_idle_keeps_the_level_across_a_start_and_a_stop(served):
    for line in ("on", "set 200", "idle 2%"):
        served(line)
    served.start()
    served.has_saved(brightness=200 / 255)
    served("idle")
    served.stop(signal.SIGTERM)
    assert [served("get"), served("resume"), served("get")] == ["0\n", "", "200\n"]


def test_idle_goes_no_higher_than_a_fade_was_going(served):
    served.start()
    served.launch("set 10 --fade 500")
    served.has_saved(brightness=10 / 255)
    served("idle 20%")
    assert served("get") == "10\n"


def test_idle_arrives_after_a_brown_out(pi, served):
    served.start()
    served.launch("idle 5 --fade 20")
    eventually(lambda: pi.bench(DUTY) < 0.5)
    pi.bench("setattr(bench.chips[0], 'vin', 0)")
    eventually(lambda: "offline" in served.log())
    served.processes[-1].wait(30)
    pi.bench("setattr(bench.chips[0], 'vin', 12)")
    eventually(lambda: pi.bench(DUTY) == 5 / 255)


@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, 0), (signal.SIGINT, 130)])
def test_a_stop_ends_a_fade_where_it_was_going(served, number, status):
    served.start()
    served.launch("set 10 --fade 500")
    served.has_saved(brightness=10 / 255)
    assert (served.stop(number), served("get")) == (status, "10\n")


def test_several_chips_keep_their_channels_with_no_blink(pi, served):
    pi.bench("bench.add('ISL97671')")
    pi.environment["ISL976XX_CHIPS"] = "2"
    served("on")
    for channels in ("0-3", "0-1"):  # without the service, and then through it
        served(f"config channels {channels}")
        if channels == "0-1":
            served.stop(signal.SIGTERM)
        pi.bench("0")
        mark = pi.bench("len(bench.chips[0].history)")
        served.start()
        served("status")
        assert pi.bench("len(bench.chips[0].history)") == mark
    assert served("config channels") == "0,1\n"


def test_a_socket_that_is_removed_is_made_again(served):
    served.start("--ceiling 20%")
    [(path, _)] = served.sockets()
    path.unlink()
    eventually(served.sockets)
    assert served("set 100%") == "51\n"


def test_another_chip_with_the_same_id_is_left_dark(pi, served):
    pi.bench("setattr(bench.chips[0], 'vin', 0)")
    pi.bench("bench.add('ISL97677').digital('PWM').switch_to_output(True)")
    served.start()
    assert "check --chip" in served("on", 1)
    assert (pi.bench("bench.chips[1].light"), served.file.exists()) == (0, False)


def test_a_chip_that_is_absent_at_the_start_is_waited_for(pi, served):
    pi.bench("setattr(bench.chips[0], 'vin', 0)")
    served.start()
    assert "no answer" in served("on", 1)
    pi.bench("setattr(bench.chips[0], 'vin', 12)")
    eventually(lambda: pi.bench(DUTY) == 128 / 255)


def test_watch_through_the_service_gets_its_events(pi, served):
    served.start()
    pi.bench("bench.chips[0].strings[3].open()")
    watch = served.launch("watch")
    assert watch.stdout.readline().endswith(" channel_failed 3\n")
    pi.bench(POWER_CYCLE)
    assert watch.stdout.readline().endswith(" restored\n")


def test_bad_clients_get_an_error_and_hold_up_no_one(served):
    served.start()
    [(path, _)] = served.sockets()
    helpful = json.dumps({"arguments": ["demo"], "environment": {}}).encode()
    clients = []
    for junk in (b"", b"\xff\n", b"[]\n", b"x" * 20_000, b"[" * 9000 + b"\n", helpful + b"\n"):
        clients.append(socket.socket(socket.AF_UNIX))
        with pytest.MonkeyPatch.context() as patch:
            patch.chdir(path.parent)  # the whole path may be too long for a socket
            clients[-1].connect(path.name)
        clients[-1].sendall(junk)
    assert served("set 7") == "7\n"
    for client in clients:
        with client, client.makefile() as replies:
            assert next(r for r in map(json.loads, replies) if "status" in r) == {"status": 2}


def test_a_second_service_and_other_options_are_refused(served, tmp_path):
    served.start()
    assert "already has this chip" in served(f"serve --state {tmp_path}/other", 1)
    assert "its own --state" in served("--sim serve", 1)
    assert "the service has --resolution 8" in served("--resolution 16 get", 2)
    assert served("get") == "128\n"


def test_the_socket_and_the_lock_follow_the_permissions_of_the_bus(pi, served):
    def modes():
        return sorted(stat.S_IMODE(path.stat().st_mode) for path in served.runtime.glob("isl*"))

    bus = Path(pi.environment["UMOCKDEV_DIR"], "dev/i2c-1")
    for mode, wanted in ((0o600, 0o600), (0o660, 0o660), (0o644, 0o600)):
        bus.chmod(mode)
        served("get")
        assert modes() == [wanted]
    bus.chmod(0o660)
    served.start()
    assert modes() == [0o660, 0o660]


def test_the_file_is_written_once_a_second_at_most_and_never_when_idle(served):
    served.start()
    served.has_saved(on=True)
    stamps = set()
    for level in range(1, 15):
        served(f"set {level}")
        stamps.add(served.file.stat().st_mtime)
    served.has_saved(brightness=14 / 255)
    times = sorted({*stamps, last := served.file.stat().st_mtime})
    assert min(later - earlier for earlier, later in zip(times, times[1:])) > 0.98
    served("set 14")
    time.sleep(1.2)
    assert served.file.stat().st_mtime == last


def test_a_simulated_chip_is_kept(served):
    served.start("--sim --at-start off")
    assert served("--sim set 77 --fade 0.2") == served("--sim get") == "77\n"
    assert served("--sim status").startswith("ISL97671: off")
    assert served("get") == "255\n"  # the real one is another chip
