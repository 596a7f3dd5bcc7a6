"""The systemd unit and the Home Assistant light, on the simulated /dev/i2c-1."""

import json
import re
import shlex
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest
from paho.mqtt import client as mqtt

from helpers.rigs import ROOT

UNIT = ROOT / "examples/isl976xx_backlight.service"
DUTY = "bench.chips[0].channels[0].duty"
POWER_CYCLE = "[setattr(bench.chips[0], 'vin', volts) for volts in (0, 12)]"


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def start():
    """Starts a process, and kills it when the test ends."""
    with ExitStack() as stack:

        def start(command, **options):
            process = stack.enter_context(subprocess.Popen(command, **options))
            stack.callback(process.kill)
            return process

        yield start


def test_systemd_accepts_the_unit(tool):
    done = subprocess.run([tool("systemd-analyze"), "verify", UNIT], capture_output=True, text=True)
    assert (done.returncode, UNIT.name in done.stderr) == (0, False), done.stderr


def test_the_units_commands_bring_the_level_back_and_keep_it(pi, tool, start, tmp_path):
    pi.bench("bench.add('ISL97671')")
    text = UNIT.read_text().replace("/opt/isl976xx/bin", str(Path(tool("isl976xx")).parent))
    pi.environment.update(re.findall(r"^Environment=(\w+)=(.*)", text, re.M))
    where = {"cwd": tmp_path, "env": pi.environment}

    def commands(key):
        lines = re.findall(rf"^{key}=(.*)", text.replace("$$", "$").replace("%%", "%"), re.M)
        return [shlex.split(line) for line in lines]

    def boot():
        pi.bench(POWER_CYCLE)
        for command in commands("ExecStartPre"):
            subprocess.run(command, check=True, **where)
        return round(255 * pi.bench(DUTY))

    assert boot() == 128
    for level, restored in ((77, 77), (0, 5)):
        pi.run(tool("isl976xx"), "set", str(level))
        subprocess.run(*commands("ExecStop"), check=True, **where)
        assert boot() == restored
    pi.bench("bench.chips[0].strings[3].open()")
    watch = start(*commands("ExecStart"), stdout=subprocess.PIPE, text=True, **where)
    assert "channel_failed 3" in watch.stdout.readline()
    pi.bench(POWER_CYCLE)
    eventually(lambda: pi.bench(DUTY) == 5 / 255)


class Broker:
    """Debian's mosquitto on loopback, and a client that stands in for Home Assistant."""

    def __init__(self, tool, start, folder):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        config = folder / "mosquitto.conf"
        config.write_text(f"listener {self.port} 127.0.0.1\nallow_anonymous true\n")
        self._start = lambda: start([tool("mosquitto"), "-c", config], stderr=subprocess.DEVNULL)

    def start(self):
        self.process, self.seen = self._start(), {}
        self.client = client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
        client.on_message = lambda _, __, m: self.seen.update(
            {m.topic: m.payload.decode("latin-1")}
        )

        def connected():
            with suppress(ConnectionRefusedError):
                return client.connect("127.0.0.1", self.port) == mqtt.MQTT_ERR_SUCCESS

        eventually(connected)
        client.subscribe("#")
        client.loop_start()

    def stop(self):
        self.client.disconnect()
        self.client.loop_stop()
        self.process.kill()
        self.process.wait()

    def says(self, topic, text):
        eventually(lambda: text in self.seen.get(topic, ""))


def test_the_home_assistant_light(pi, tool, start, tmp_path, request):
    pi.bench("bench.add('ISL97671')")
    broker = Broker(tool, start, tmp_path)
    broker.start()
    request.addfinalizer(broker.stop)
    environment = {**pi.environment, "MQTT_HOST": "127.0.0.1", "MQTT_PORT": str(broker.port)}
    program = start([sys.executable, ROOT / "examples/isl976xx_home_assistant.py"], env=environment)
    broker.says("isl976xx/status", "online")
    light = json.loads(broker.seen["homeassistant/light/isl976xx/config"])
    faults = json.loads(broker.seen["homeassistant/sensor/isl976xx/config"])["state_topic"]

    def send(text):
        broker.client.publish(light["command_topic"], text)

    send('{"state": "ON", "brightness": 128, "transition": 0.2}')
    broker.says(light["state_topic"], '"ON", "brightness": 128')
    assert pi.bench(DUTY) == 47 / 255  # CIE 1931: half the lightness is 18.6% of the light

    mark = pi.bench("len(bench.log)")
    for bad in (b"\xff", "ON", "[]", "null", '{"state": []}', '{"brightness": 9}'):
        send(bad)
    for bad in ('"brightness": 256', '"brightness": true', '"transition": NaN'):
        send(f'{{"state": "OFF", {bad}}}')
    send('{"state": "ON", "brightness": 255}')
    broker.says(light["state_topic"], '"brightness": 255')
    assert pi.bench(f"[list(t.written) for t in bench.log[{mark}:] if not t.read]") == [
        [0x00, 255],
        [0x01, 0x05],
    ]

    pi.bench("bench.chips[0].strings[2].open()")
    broker.says(faults, "channel_failed 2")

    pi.bench("setattr(bench.i2c, 'dead', True)")
    broker.says("isl976xx/status", "offline")
    pi.bench(f"{POWER_CYCLE}, bench.i2c.heal()")
    broker.says("isl976xx/status", "online")
    assert pi.bench(DUTY) == 1

    broker.stop()
    broker.start()
    broker.says("isl976xx/status", "online")
    send('{"state": "OFF"}')
    broker.says(light["state_topic"], '"OFF"')
    assert (pi.bench(DUTY), program.poll()) == (0, None)
