"""An ISL97671 on a Pi as a Home Assistant light, with its faults as a sensor.

It needs paho-mqtt and adafruit-extended-bus.
Set MQTT_HOST, and MQTT_PORT, MQTT_USER and MQTT_PASSWORD if your broker needs them.
"""

import json
import os
import queue
import time

from adafruit_extended_bus import ExtendedI2C
from paho.mqtt import client as mqtt

from isl976xx import ISL97671, Dimmer, Supervisor

NAME = "isl976xx"
COMMAND, STATE, FAULTS, STATUS = (f"{NAME}/{end}" for end in ("set", "state", "faults", "status"))
DEVICE = {"device": {"identifiers": [NAME], "name": "Backlight"}, "availability_topic": STATUS}
DISCOVERY = {
    "light": {
        "name": None,
        "schema": "json",
        "command_topic": COMMAND,
        "state_topic": STATE,
        "supported_color_modes": ["brightness"],
    },
    "sensor": {"name": "Faults", "state_topic": FAULTS},
}
commands = queue.Queue()  # from paho's thread
published = {}


def on_connect(client, userdata, flags, reason, properties):
    """Also after each lost connection, when the broker may have forgotten everything."""
    print(f"broker: {reason}", flush=True)
    client.subscribe(COMMAND)
    for kind, config in DISCOVERY.items():
        text = json.dumps({**config, **DEVICE, "unique_id": f"{NAME}_{kind}"})
        client.publish(f"homeassistant/{kind}/{NAME}/config", text, retain=True)
    published.clear()


def on_message(client, userdata, message):
    """The whole command is checked here, so that a bad one changes nothing."""
    try:
        command = json.loads(message.payload)
        on = {"ON": True, "OFF": False}[command["state"]]
        brightness, seconds = command.get("brightness"), command.get("transition", 0)
        if brightness is not None and (type(brightness) is not int or not 0 <= brightness <= 255):
            raise ValueError("brightness must be 0 to 255")
        if type(seconds) not in (int, float) or not 0 <= seconds <= 86_400:
            raise ValueError("transition must be a day at most")
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        print(f"ignored {message.payload[:80]!r}: {error!r}", flush=True)
    else:
        commands.put((on, brightness, seconds))


def publish(topic, text):
    if published.get(topic) != text:
        published[topic] = text
        client.publish(topic, text, retain=True)


def obey(on, brightness, seconds):
    dimmer.stop()
    try:
        if on and brightness is not None:
            if not backlight.enabled:
                dimmer.lightness = 0
            dimmer.fade_to(brightness / 255, seconds)
    finally:  # the driver remembers it, and the Supervisor restores it when the bus is back
        backlight.enabled = on


def report():
    supervisor.poll()
    found = [kind if n is None else f"{kind} {n}" for kind, n in supervisor.conditions]
    publish(FAULTS, ", ".join(found) or "none")
    publish(STATUS, "offline" if "offline" in found else "online")
    if "offline" not in found and not dimmer.fading:
        state = "ON" if backlight.enabled else "OFF"
        brightness = round(255 * dimmer.lightness)
        light = {"state": state, "brightness": brightness, "color_mode": "brightness"}
        publish(STATE, json.dumps(light))


i2c, backlight = ExtendedI2C(1, frequency=None), None
while backlight is None:
    try:
        backlight = ISL97671(i2c)
    except (ValueError, OSError) as error:
        print(error, flush=True)
        time.sleep(5)
dimmer, supervisor = Dimmer(backlight), Supervisor(backlight)

client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
client.on_connect, client.on_message = on_connect, on_message
client.username_pw_set(os.environ.get("MQTT_USER"), os.environ.get("MQTT_PASSWORD"))
client.will_set(STATUS, "offline", retain=True)
client.reconnect_delay_set(1, 10)
client.connect_async(os.environ["MQTT_HOST"], int(os.environ.get("MQTT_PORT", 1883)))
client.loop_start()

while True:
    try:
        try:
            obey(*commands.get(timeout=0.02 if dimmer.fading else 0.25))
        except queue.Empty:
            dimmer.update()
        finally:
            report()
    except OSError as error:
        print(error, flush=True)
