"""The runner's command line: wires, circuit keywords and events."""

from __future__ import annotations

import argparse
import ast
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ...chips.frame import FrameFormat
from ...core import checks
from ...core.quantities import quantity
from ...core.signals import LOGIC_VOLTS
from ..hardware.wiring import Wiring, host_pin
from ..imports.inert.devices import ADDRESSES

_SHORTED_LEDS = 3  # over every chip's default threshold
_SUPPLY_AND_HEAT = ("vin", "boost_vin", "temperature", "ambient")
_NAMED_EVENTS = ("open", "short", "repair", "turn", *_SUPPLY_AND_HEAT)
_LEVELS = {"high": LOGIC_VOLTS, "true": LOGIC_VOLTS, "low": 0.0, "false": 0.0}
_UNITS = {
    **dict.fromkeys(("vin", "boost_vin", "vf"), "V"),
    **dict.fromkeys(("temperature", "ambient"), "C"),
    **{"c_out": "F", "thermal_time": "s", "vsync_frequency": "Hz"},
}


class Event(NamedTuple):
    time: float
    what: str  # as it was typed
    action: Callable[[], object]
    pin: str | None  # the input that it sets


def read_seconds(text: str) -> float:
    try:
        return float(value("a time", text, "s"))
    except (ValueError, TypeError) as error:  # argparse would drop the reason
        raise argparse.ArgumentTypeError(str(error)) from None


def add_arguments(
    parser: argparse.ArgumentParser, seconds: Callable[[str], float] = read_seconds
) -> None:
    parser.add_argument("script", type=Path, metavar="SCRIPT", help="a program, or its folder")
    parser.add_argument("--seconds", type=seconds, help="stop after this much virtual time")
    parser.add_argument("--chips", type=int, default=1, help="how many ISL97686 are chained")
    parser.add_argument(
        "--pwm-bits", type=int, default=16, metavar="8", help="bits of a duty that reach a pin"
    )
    parser.add_argument(
        "--spi-clocks", default="", metavar="625k,1.25M", help="the only clocks that SPI can make"
    )
    parser.add_argument("--seed", type=int, default=0, help="for random and os.urandom; 0")
    parser.add_argument(
        "--keep-changes", action="store_true", help="let the program change and delete your files"
    )
    for flag, metavar, text in (
        ("--device", "0x3c", "put another device on the I2C bus, which reads as zeros"),
        ("--wire", "D5=EN", "wire a pin of the host, or 3V3 or GND, to a pin of the chip"),
        ("--circuit", "vin=12", "a keyword of bench.add"),
        (
            "--event",
            "1.5:open=2",
            "at that time: open, short or repair=STRING; turn=STEPS; vin, temperature or D2=VALUE",
        ),
    ):
        parser.add_argument(flag, action="append", default=[], metavar=metavar, help=text)


def spi_clocks(text: str) -> list[float]:
    # As two clocks, one of these would be too slow for any chain.
    if comma := re.search(r"(?:^|,)\s*(\d{1,4},\d[^,]*|\d+,\d\s*[kK][^,]*)", text):
        raise ValueError(
            f"--spi-clocks: {comma[1]!r} is ambiguous, as a comma parts two clocks: "
            "write them like 312.5k,625k"
        )
    parts = text.split(",") if text else []
    return [checks.positive("--spi-clocks", value("--spi-clocks", part, "Hz")) for part in parts]


def address(text: str) -> Any:
    digits = text.strip()
    if re.fullmatch(r"[1-7]\d", digits) and int(digits, 16) in ADDRESSES:
        raise ValueError(f"--device {digits} is ambiguous: write 0x{digits} or {int(digits):#04x}")
    return value("--device", text)


def pairs(flag: str, texts: Sequence[str]) -> list[tuple[str, str]]:
    found = []
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise ValueError(f"{flag} takes NAME=VALUE, not {text!r}")
        found.append((name, value))
    return found


def circuit(texts: Sequence[str]) -> dict[str, Any]:
    keywords: dict[str, Any] = {}
    for key, text in pairs("--circuit", texts):
        if key == "corner":
            keywords[key] = text.strip("'\"")
        else:
            keywords[key] = value(key, text, "ohm" if key.startswith("r_") else _UNITS.get(key))
    if isinstance(keywords.get("frame"), dict):
        keywords["frame"] = FrameFormat(**keywords["frame"])
    return keywords


def value(name: str, text: str, unit: str | None = None) -> Any:
    """A Python value, or else a number in that unit, as the command reads them."""
    with suppress(ValueError, SyntaxError):
        literal = ast.literal_eval(text.strip())
        in_microfarads = unit == "F" and isinstance(literal, (int, float)) and literal > 0.01
        if not (unit and isinstance(literal, tuple) or in_microfarads):  # 3,3 is a number
            return literal
    if unit and any(character.isdigit() for character in text):
        try:
            return quantity(text, unit)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    raise ValueError(f"{name} takes a number, or a Python value such as True, not {text!r}")


def event(wiring: Wiring, text: str) -> Event:
    time, colon, what = text.partition(":")
    if not colon:
        raise ValueError(f"--event takes SECONDS:NAME=VALUE, not {text!r}")
    seconds = checks.number("an event's time", value("an event's time", time, "s"))
    [(name, setting)] = pairs("--event", [what])
    pin = None if name in _NAMED_EVENTS else name
    return Event(seconds, what.strip(), _action(wiring, name, setting), pin)


def _set_on_all(chips: Sequence[object], name: str, amount: float) -> None:
    for chip in chips:
        setattr(chip, name, amount)


def _action(wiring: Wiring, name: str, text: str) -> Callable[[], object]:
    chips = wiring.bench.chips
    if name in ("open", "short", "repair"):
        strings = [string for chip in chips for string in chip.strings]
        action = getattr(strings[checks.whole(name, value(name, text), 0, len(strings) - 1)], name)
        return (lambda: action(_SHORTED_LEDS)) if name == "short" else action
    if name == "turn":
        steps = checks.whole(name, value(name, text), -1000, 1000)
        return lambda: wiring.turn(steps)
    if name in _SUPPLY_AND_HEAT:
        least = -273 if _UNITS[name] == "C" else 0
        amount = checks.number(name, value(name, text, _UNITS[name]), least)
        return partial(_set_on_all, chips, name, amount)
    if not (host_pin(name)[1:].isdigit() or name.isupper()):
        raise ValueError(f"no event {name!r}: use {', '.join(_NAMED_EVENTS)} or a pin")
    level = _LEVELS[text.lower()] if text.lower() in _LEVELS else value(name, text, "V")
    volts = checks.number(name, level)
    return lambda: wiring.set_input(name, volts)
