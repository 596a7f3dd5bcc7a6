"""The panel as a Home Assistant light, in MQTT's JSON schema, with a sensor for its faults."""

from __future__ import annotations

import hashlib
import json
import os
import re
import socket
import threading
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

from paho.mqtt import client as mqtt

from isl976xx import __version__, _inspection
from isl976xx.dimmer import cie1931

from ..control import light
from ..errors import BadInput, Failure
from .jobs import log
from .keeper import Keeper

_FULL = 255  # Home Assistant's brightness, which we take as lightness
_LONGEST_MESSAGE = 1024


class HomeAssistant:
    def __init__(self, keeper: Keeper, options: Namespace) -> None:
        self._keeper, self._options = keeper, options
        self._id = _identity(options)
        self._topic = f"isl976xx/{self._id}"
        self._published: dict[str, str] = {}
        self._last_asked = _FULL  # several of Home Assistant's steps may give one level
        self._trouble = ""
        self._client = client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
        client.on_connect, client.on_message = self._on_connect, self._on_message
        client.on_connect_fail = lambda *_: self._complain("no answer, or no trusted certificate")
        user, password = os.environ.get("MQTT_USER"), os.environ.get("MQTT_PASSWORD")
        if password and not user:
            raise BadInput("MQTT_PASSWORD needs MQTT_USER too")
        client.username_pw_set(user or None, password or None)
        if options.mqtt_tls is not None:
            try:
                client.tls_set(options.mqtt_tls or None)
            except OSError as error:
                raise BadInput(f"cannot use {options.mqtt_tls}: {error.strerror}") from None
        client.will_set(f"{self._topic}/status", "offline", retain=True)
        client.reconnect_delay_set(1, 10)

    def __enter__(self) -> HomeAssistant:
        host, port = self._options.mqtt
        self._client.connect_async(host, port or (1883 if self._options.mqtt_tls is None else 8883))
        self._client.loop_start()
        return self

    def __exit__(self, *exception: object) -> None:
        with suppress(RuntimeError, ValueError):  # there is no connection
            self._client.publish(f"{self._topic}/status", "offline", retain=True).wait_for_publish(
                1
            )
        self._client.disconnect()

    # To Home Assistant

    def report(self) -> None:
        """Publishes what has changed. The caller has the keeper's turn."""
        keeper, published = self._keeper, self._published
        faults = [kind if n is None else f"{kind} {n}" for kind, n in keeper.conditions]
        news = {"faults": ", ".join(faults) or "none"}
        if keeper.state and keeper.backlight:
            brightness = keeper.state.brightness if not keeper.idle else keeper.idle
            on = keeper.state.on and keeper.idle != 0
            facts = {"state": "ON" if on else "OFF", "brightness": self._step_of(brightness)}
            news["state"] = json.dumps({**facts, "color_mode": "brightness"})
        news["status"] = "offline" if keeper.failure or not keeper.backlight else "online"
        for end, text in news.items():
            if published.get(end) != text:
                published[end] = text
                self._client.publish(f"{self._topic}/{end}", text, retain=True)

    def _step_of(self, brightness: float) -> int:
        backlight = self._keeper.backlight
        scale, level = (
            _inspection.scale(backlight, cie1931),
            round(brightness * backlight.max_level),
        )
        if scale.level_at(self._last_asked / _FULL) == level:
            return self._last_asked
        return max(round(_FULL * scale.lightness_of(level)), 1) if level else 0

    def _on_connect(self, client: Any, userdata: Any, flags: Any, reason: Any, extra: Any) -> None:
        """Also after each lost connection, when the broker may have forgotten everything."""
        if reason.is_failure:
            self._complain(f"{reason}: check MQTT_USER and MQTT_PASSWORD")
            return
        self._trouble = ""
        client.subscribe(f"{self._topic}/set")
        for kind, config in self._discovery().items():
            client.publish(
                f"homeassistant/{kind}/{self._id}/config", json.dumps(config), retain=True
            )
        self._published = {}  # the keeper's next look publishes it all

    def _discovery(self) -> dict[str, dict[str, Any]]:
        device = {
            "identifiers": [f"isl976xx_{self._id}"],
            "name": self._options.name or f"Backlight of {socket.gethostname()}",
            "manufacturer": "Renesas",
            "model": self._options.chip,
            "sw_version": __version__,
        }
        shared = {"device": device, "availability_topic": f"{self._topic}/status"}
        entities: dict[str, dict[str, Any]] = {
            "light": {
                "name": None,  # so that it takes the device's
                "schema": "json",
                "command_topic": f"{self._topic}/set",
                "state_topic": f"{self._topic}/state",
                "supported_color_modes": ["brightness"],
                "flash": False,
                "transition": True,
            },
            "sensor": {
                "name": "Faults",
                "state_topic": f"{self._topic}/faults",
                "entity_category": "diagnostic",
            },
        }
        return {
            kind: {**config, **shared, "unique_id": f"isl976xx_{self._id}_{kind}"}
            for kind, config in entities.items()
        }

    def _complain(self, trouble: str) -> None:
        if trouble != self._trouble:
            log(f"waiting for the broker at {self._options.mqtt[0]}: {trouble}")
        self._trouble = trouble

    # From Home Assistant

    def _on_message(self, client: Any, userdata: Any, message: Any) -> None:
        try:
            if message.retain:
                raise ValueError("it is retained, and so may be old")
            command = _parsed(message.payload)
        except (ValueError, RecursionError) as error:
            log(f"ignored the message {message.payload[:80]!r}: {error}")
            return
        self._keeper.take_turn()  # here, so that messages keep their order
        threading.Thread(target=self._obey, args=command, daemon=True).start()

    def _obey(self, on: bool, step: int | None, seconds: float) -> None:
        options, keeper = Namespace(fade=seconds, perceptual=True), self._keeper
        try:
            with keeper.connected(options) as backlight:
                assert keeper.state
                brightness = None
                by_pin = keeper.state.settings.get("mode") in light.PIN_MODES
                if by_pin and seconds:
                    log("the PWM pin sets the level, so there is no transition")
                    options.fade = 0
                if step or (on and not (by_pin or keeper.state.brightness)):  # ON must give light
                    self._last_asked = step = step or self._last_asked
                    scale = _inspection.scale(backlight, cie1931)
                    brightness = scale.level_at(step / _FULL) / backlight.max_level
                light.switch(backlight, options, on, brightness)
        except Failure as failure:
            log(f"cannot obey Home Assistant: {failure}")
        finally:
            keeper.end_turn()


def _parsed(payload: bytes) -> tuple[bool, int | None, float]:
    """The whole message is checked first, so that a bad one changes nothing."""
    command = json.loads(payload[:_LONGEST_MESSAGE])
    if not isinstance(command, dict) or command.get("state") not in ("ON", "OFF"):
        raise ValueError('it must be a JSON object whose "state" is "ON" or "OFF"')
    if command.keys() - {"state", "brightness", "transition"}:
        raise ValueError("this light has only state, brightness and transition")
    step, seconds = command.get("brightness"), command.get("transition", 0)
    if "brightness" in command and (type(step) is not int or not 0 <= step <= _FULL):
        raise ValueError(f"brightness must be 0 to {_FULL}")
    if type(seconds) not in (int, float) or not 0 <= seconds <= 86_400:
        raise ValueError("transition must be 0 to 86400 seconds")
    return command["state"] == "ON" and step != 0, step, seconds


def _identity(options: Namespace) -> str:
    """Every Pi starts with one host name, and a copied card has the same machine ID."""
    machine = ""
    with suppress(OSError):
        machine = Path("/etc/machine-id").read_text()
    where = (
        machine,
        socket.gethostname(),
        options.sim and options.chip,
        options.bus,
        options.address,
    )
    digest = hashlib.sha256(repr((*where, options.name)).encode()).hexdigest()[:8]
    words = re.findall(r"[a-z0-9]+", (options.name or "backlight").lower())
    return "_".join([*words, digest])
