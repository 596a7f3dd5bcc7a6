"""The systemd unit and the Home Assistant light, on the simulated /dev/i2c-1."""

import json
import re
import signal
import socket
import subprocess
from contextlib import suppress

import pytest
from paho.mqtt import client as mqtt

from helpers.rigs import ROOT
from helpers.service import DUTY, POWER_CYCLE, eventually

UNIT = ROOT / "examples/isl976xx_backlight.service"


def test_systemd_accepts_the_unit(tool):
    done = subprocess.run([tool("systemd-analyze"), "verify", UNIT], capture_output=True, text=True)
    assert (done.returncode, UNIT.name in done.stderr) == (0, False), done.stderr


def test_the_units_command_takes_over_the_old_units_level(pi, served):
    settings = dict(re.findall(r"^(\w+)=(.*)", UNIT.with_suffix(".env").read_text(), re.M))
    [line] = re.findall(r"^ExecStart=/usr/bin/env isl976xx serve (.*)", UNIT.read_text(), re.M)
    pi.environment.update(settings)
    (served.state / "level").write_text("77\n")
    served.start(line.replace("$ISL976XX_OPTIONS", settings["ISL976XX_OPTIONS"]))
    assert pi.bench(DUTY) == 77 / 255
    assert re.search(r"^User=(?!root)", UNIT.read_text(), re.M)


@pytest.mark.parametrize(("system", "duty"), [("running", 0.2), ("stopping", 0)])
def test_only_a_shutdown_darkens_the_panel(pi, served, tmp_path, system, duty):
    (tmp_path / "systemctl").write_text(f"#!/bin/sh\necho {system}\n")
    (tmp_path / "systemctl").chmod(0o755)
    pi.environment["PATH"] = f"{tmp_path}:{pi.environment['PATH']}"
    served.start()
    served("set 20%")
    pi.bench("0")
    mark = pi.bench("len(bench.chips[0].history)")
    served.stop(signal.SIGTERM)
    assert pi.bench(DUTY) == duty
    saved = served.file.read_text(), served.file.stat().st_mtime_ns
    served.start()
    assert pi.bench(DUTY) == 0.2
    assert (pi.bench("len(bench.chips[0].history)") == mark) == (system == "running")
    assert (served.file.read_text(), served.file.stat().st_mtime_ns) == saved


class Broker:
    """Debian's mosquitto on loopback, and a client that stands in for Home Assistant."""

    def __init__(self, tool, folder):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.config, self.command = folder / "mosquitto.conf", tool("mosquitto")
        self.config.write_text(f"user root\nlistener {self.port} 127.0.0.1\nallow_anonymous true\n")
        self.process = None

    def start(self):
        self.process = subprocess.Popen(
            [self.command, "-c", self.config], stderr=subprocess.DEVNULL
        )
        self.seen = {}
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
        if self.process:
            self.client.disconnect()
            self.client.loop_stop()
            self.process.kill()
            self.process.wait()

    def says(self, topic, text):
        eventually(lambda: text in self.seen.get(topic, ""))

    def found(self, kind, count=1):
        def configs():
            return [
                json.loads(text) for topic, text in [*self.seen.items()] if f"/{kind}/" in topic
            ]

        eventually(lambda: len(configs()) == count)
        self.says(configs()[0]["availability_topic"], "online")
        return configs()


@pytest.fixture
def broker(tool, tmp_path):
    broker = Broker(tool, tmp_path)
    yield broker
    broker.stop()


def test_the_home_assistant_light(pi, served, broker):
    served.start(f"--mqtt 127.0.0.1:{broker.port}")
    assert served("set 9") == "9\n"  # with no broker yet
    broker.start()
    [light], [sensor] = broker.found("light"), broker.found("sensor")
    state, status = light["state_topic"], light["availability_topic"]
    assert (light["flash"], light["device"]) == (False, sensor["device"])

    def send(text, **options):
        broker.client.publish(light["command_topic"], text, **options)

    send('{"state": "ON", "brightness": 128, "transition": 0.2}')
    eventually(lambda: pi.bench(DUTY) == 47 / 255)  # CIE 1931: half the lightness is 18.6%

    send('{"state": "ON", "brightness": 255, "transition": 500}')
    broker.says(state, '"ON", "brightness": 255')
    assert pi.bench(DUTY) < 0.5
    send('{"state": "OFF", "transition": 0.2}')
    eventually(lambda: pi.bench(DUTY) == 0)
    send('{"state": "ON"}')
    eventually(lambda: pi.bench(DUTY) == 1)

    mark = pi.bench("len(bench.log)")
    for bad in (b"\xff", "ON", "[]", "null", '{"state": []}', '{"brightness": 9}'):
        send(bad)
    for bad in ('"brightness": 256', '"brightness": true', '"transition": NaN', '"flash": 2'):
        send(f'{{"state": "OFF", {bad}}}')
    send('{"state": "ON", "brightness": 10}')
    broker.says(state, '"brightness": 10,')
    eventually(lambda: pi.bench(DUTY) == 1 / 255)
    written = pi.bench(f"[list(t.written) for t in bench.log[{mark}:] if not t.read]")
    assert written == [[0x00, 1], [0x01, 0x05]]

    served("set 100%")
    broker.says(state, '"brightness": 255')
    pi.bench("bench.chips[0].strings[2].open()")
    broker.says(sensor["state_topic"], "channel_failed 2")

    pi.bench("setattr(bench.i2c, 'dead', True)")
    broker.says(status, "offline")
    pi.bench(f"{POWER_CYCLE}, bench.i2c.heal()")
    broker.says(status, "online")
    assert pi.bench(DUTY) == 1

    broker.stop()
    broker.start()
    broker.says(status, "online")
    served.stop(signal.SIGTERM)
    broker.says(status, "offline")
    send('{"state": "OFF"}', retain=True)
    broker.says(light["command_topic"], "OFF")
    served.start(f"--mqtt 127.0.0.1:{broker.port}")
    eventually(lambda: "retained" in served.log())
    assert pi.bench(DUTY) == 1


def test_a_transition_in_a_pin_mode_still_switches(pi, served, broker):
    pi.bench("bench.chips[0].digital('PWM').switch_to_output(True)")
    broker.start()
    served.start(f"--mqtt 127.0.0.1:{broker.port}")
    [light] = broker.found("light")
    served("config mode pwm")
    eventually(lambda: pi.bench(DUTY) == 1)
    broker.client.publish(light["command_topic"], '{"state": "OFF", "transition": 1}')
    eventually(lambda: pi.bench(DUTY) == 0)


def test_two_panels_are_two_devices(pi, served, broker, tmp_path):
    pi.bench("bench.add('ISL97694A')")
    broker.start()
    served.start(f"--mqtt 127.0.0.1:{broker.port}")
    served.start(f"--mqtt 127.0.0.1:{broker.port} --chip isl97694a --state {tmp_path}/other")
    first, second = broker.found("light", 2)
    for key in ("unique_id", "command_topic", "state_topic", "availability_topic"):
        assert first[key] != second[key]
    assert first["device"]["identifiers"] != second["device"]["identifiers"]


def test_tls_and_a_password(pi, tool, served, broker, tmp_path):
    key, certificate, users = (tmp_path / name for name in ("key.pem", "cert.pem", "users"))
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    make = [tool("openssl"), *request.split(), "-keyout", key, "-out", certificate]
    subprocess.run(make, check=True, capture_output=True)
    subprocess.run([tool("mosquitto_passwd"), "-c", "-b", users, "panel", "secret"], check=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    secure = f"listener {port} 127.0.0.1\ncertfile {certificate}\nkeyfile {key}\n"
    text = f"per_listener_settings true\n{broker.config.read_text()}{secure}password_file {users}\n"
    broker.config.write_text(text)
    broker.start()
    for password in ("wrong", "secret"):
        pi.environment.update(MQTT_USER="panel", MQTT_PASSWORD=password)
        served.start(f"--mqtt 127.0.0.1:{port} --mqtt-tls {certificate} --name 'Hall screen'")
        if password == "wrong":
            eventually(lambda: "check MQTT_USER" in served.log())
            served.stop(signal.SIGTERM)
    assert broker.found("light")[0]["device"]["name"] == "Hall screen"
