"""The installed command, on the simulated /dev/i2c-1, in separate processes."""

import json
import os
import signal
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

import pytest


@pytest.fixture
def command(pi, tool):
    pi.bench("bench.add('ISL97671')")
    for name in ("BLINKA_FORCEBOARD", "BLINKA_FORCECHIP"):
        del pi.environment[name]
    pi.environment["ISL976XX_CHIP"] = "isl97671"

    def run(line, status=0, before=(), **environment):
        done = pi.run(*before, tool("isl976xx"), *line.split(), status=status, **environment)
        assert len(done.stderr.splitlines()) == (status in (1, 2))
        return done.stdout + done.stderr

    return run


def test_separate_runs_share_the_panel_and_leave_it_lit(pi, tool, command):
    command("on")
    assert command("set 40%") == "102\n"
    assert command("set 20%- --fade 0.1") == "51\n"
    command("config phase_shift on")
    assert pi.bench("bench.chips[0].channels[1].duty, bench.chips[0].channels[1].phase") == [
        0.2,
        42 / 255,
    ]
    pi.run(tool("i2cset"), "-y", "1", "0x2c", "0", "77")
    mark = pi.bench("bench.chips[0].strings[1].open() or len(bench.log)")
    assert pi.bench("bench.chips[0].state") == "on"
    assert command("get") == "77\n"
    assert "channel 1 has failed" in command("status", 3)
    assert "BRT=77" in command("dump")
    assert pi.bench(f"all(t.read for t in bench.log[{mark}:]), bench.violations") == [True, []]


def test_watch_prints_events_as_they_come_and_ends_on_ctrl_c(pi, tool, command):
    command("on")
    pi.bench("bench.chips[0].strings[3].open()")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [tool("isl976xx"), "watch", "--seconds", "30"],
        env=pi.environment,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a CI job may ignore it
        **pipes,
    ) as watch:
        assert watch.stdout.readline().endswith(" channel_failed 3\n")
        watch.send_signal(signal.SIGINT)
        assert (watch.wait(), watch.stderr.read()) == (130, "")
    assert pi.bench("bench.chips[0].channels[0].duty") == 1


def test_a_missing_device_and_no_answer_name_the_fix(command):
    assert "no /dev/i2c-7: enable it" in command("get", 1, ISL976XX_BUS="7")
    assert "no answer at 0x2d on bus 1: check that EN" in command("--address 0x2D get", 1)
    assert "use 0x2c" in command("get", 2, ISL976XX_ADDRESS="0x58")


def test_no_permission_names_the_group(pi, tool, command):
    Path(pi.environment["UMOCKDEV_DIR"], "dev/i2c-1").chmod(0)
    # Root would open it regardless, so it gives that right up.
    unprivileged = [tool("setpriv"), "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    assert "usermod -aG i2c" in command("get", 1, before=unprivileged)


@pytest.mark.parametrize("line", ["get", "dump", "status --json", "--sim watch", "demo"])
def test_a_full_disk_is_not_blamed_on_the_wiring(pi, tool, command, line):
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [tool("isl976xx"), *line.split()],
            env=pi.environment,
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
        )
    assert done.returncode == 1
    assert done.stderr.endswith("cannot write to standard output: No space left on device\n")


def test_the_self_test_passes_then_names_an_open_string(pi, command):
    command("on")
    command("set 20%")
    before = pi.bench(
        "bench.chips[0].digital('PWM').switch_to_output(True) or bench.chips[0].light"
    )
    mark = pi.bench("len(bench.chips[0].history)")
    assert 'readings={"both_mode_bits": "pwm", "channels_when_off": "mask"}' in command("selftest")
    assert pi.bench("bench.chips[0].light, bench.violations") == [before, []]
    assert pi.bench(f"max(sample.light for sample in bench.chips[0].history[{mark}:])") == before
    pi.bench("bench.chips[0].strings[2].open()")
    checks = json.loads(command("selftest --json", 3))["checks"]
    assert [c["name"] for c in checks if c["outcome"] == "failed"] == ["faults", "string 2"]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_self_test_that_is_stopped_puts_the_settings_back(pi, tool, command, stop):
    command("on")
    before = pi.bench("bench.chips[0].registers")
    with subprocess.Popen(
        [tool("isl976xx"), "selftest"],
        env=pi.environment,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as test:
        while test.poll() is None and pi.bench("bench.chips[0].registers") == before:
            pass
        test.send_signal(stop)
        assert test.wait() == 130
    assert pi.bench("bench.chips[0].registers") == before


@pytest.fixture
def start(pi, tool, command):
    """Starts a command, and kills it when the test ends."""
    with ExitStack() as stack:

        def start(line):
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
            arguments = [tool("isl976xx"), *line.split()]
            process = stack.enter_context(subprocess.Popen(arguments, env=pi.environment, **pipes))
            stack.callback(process.kill)
            return process

        yield start


def once_it_has_written(pi, process):
    mark = pi.bench("len(bench.log)")
    while process.poll() is None and pi.bench(f"all(t.read for t in bench.log[{mark}:])"):
        pass


def stop_between_turns(process):
    while True:
        process.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, process.pid, os.WSTOPPED)
        if not any("FLOCK" in f.read_text() for f in Path(f"/proc/{process.pid}/fdinfo").iterdir()):
            return
        process.send_signal(signal.SIGCONT)
        time.sleep(0.01)


def test_ten_steps_at_once_all_count(command, start):
    command("on")
    command("set 0")
    levels = [int(process.communicate()[0]) for process in [start("set +10") for _ in range(10)]]
    assert sorted(levels) == list(range(10, 101, 10))


@pytest.mark.parametrize("later", ["set 200", "set 200 --fade 0.3", "i2cset"])
def test_a_fade_stops_when_something_else_sets_the_level(pi, tool, command, start, later):
    command("on")
    fade = start("set 0 --fade 50")
    once_it_has_written(pi, fade)
    if later == "i2cset":
        pi.run(tool("i2cset"), "-y", "1", "0x2c", "0", "200")
    else:
        command(later)
    assert "the fade has stopped" in fade.communicate(timeout=20)[1]
    assert command("get") == "200\n"


def test_the_lock_ends_with_its_process(pi, command, start):
    test = start("selftest")
    once_it_has_written(pi, test)
    test.kill()
    command("on")
    assert command("set 9") == "9\n"


def test_watch_restores_a_command_that_it_had_no_time_to_read_back(pi, command, start):
    command("on")
    pi.bench("bench.chips[0].strings[3].open()")
    watch = start("watch")
    assert "channel_failed" in watch.stdout.readline()
    stop_between_turns(watch)
    command("set 30")
    pi.bench("[setattr(bench.chips[0], 'vin', volts) for volts in (0, 12)]")
    watch.send_signal(signal.SIGCONT)
    assert "restored" in watch.stdout.readline()
    assert command("get") == "30\n"


@pytest.mark.parametrize(("later", "enabled"), [("toggle", True), ("off", False)])
def test_a_switch_in_the_middle_of_a_fade_off_keeps_the_level(pi, command, start, later, enabled):
    command("on")
    command("set 200")
    fade = start("off --fade 30")
    once_it_has_written(pi, fade)
    command(later)
    fade.wait(20)
    status = json.loads(command("status --json"))
    assert (status["enabled"], status["level"]) == (enabled, 200)


def test_several_chips_keep_their_disabled_channels_between_commands(pi, command):
    pi.bench("bench.add('ISL97671')")
    for line in ("on", "config channels 0-3", "set 50"):
        command(f"--chips 2 {line}")
    assert command("--chips 2 config channels") == "0,1,2,3\n"
    assert "faults: none" in command("--chips 2 status")


@pytest.mark.parametrize(("line", "level"), [("on", 30), ("set 50", 50)])
def test_a_command_that_finds_a_reset_before_watch_does_restores_it(
    pi, command, start, line, level
):
    command("on")
    command("set 30")
    pi.bench("bench.chips[0].strings[3].open()")
    watch = start("watch")
    assert "channel_failed" in watch.stdout.readline()
    stop_between_turns(watch)
    pi.bench("[setattr(bench.chips[0], 'vin', volts) for volts in (0, 12)]")
    command(line)
    assert pi.bench("bench.chips[0].channels[0].duty") == level / 255


def test_an_adapter_that_speaks_only_smbus_is_enough(pi, command):
    pi.bench("setattr(I2CDev, 'only_smbus', True)")
    command("on")
    assert command("set 20%") == command("get") == "51\n"


def test_a_watch_that_has_ended_restores_nothing(pi, command, start):
    command("on")
    command("watch --seconds 0.2")
    pi.bench("[setattr(bench.chips[0], 'vin', volts) for volts in (0, 12)]")
    assert "is off" in start("set 5").communicate()[1]
    assert pi.bench("bench.chips[0].light") == 0


def test_a_fade_off_that_is_killed_at_any_moment_keeps_the_level(pi, command, start):
    command("on")
    command("set 200")
    for pause in range(8):
        command("on")
        assert command("get") == "200\n"
        fade = start("off --fade 1")
        once_it_has_written(pi, fade)
        time.sleep(pause / 170)
        fade.kill()
        fade.wait()


def test_idle_never_brightens_and_resume_comes_back(command):
    command("on")
    command("set 100")
    lines = {"idle 200": 100, "idle 10%": 26, "idle": 0, "idle 5": 0, "resume --fade 0.1": 100}
    assert {line: command(line) or int(command("get")) for line in lines} == lines
    command("idle 9")
    assert command("set +10") == "110\n"
    assert command("resume") + command("get") == "110\n"
