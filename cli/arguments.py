"""The commands and their options."""

from __future__ import annotations

import argparse
import os
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib import import_module
from typing import Any, NoReturn

from isl976xx import __version__

from . import part_numbers, units
from .errors import BadInput

PURPOSE = "Control a panel, see its waveforms, or size its board."
#: Each command's job, function and help. A job's folder loads only when its command runs.
COMMANDS = {
    "get": ("control", "get", "print the level"),
    "set": ("control", "set_level", "change the level"),
    "on": ("control", "on", "switch the light on"),
    "off": ("control", "off", "switch the light off, and keep its level"),
    "toggle": ("control", "toggle", "switch the light on if it is off, and off if it is on"),
    "idle": ("control", "idle", "dim or darken the light, until resume"),
    "resume": ("control", "resume", "bring back the level that idle has dimmed"),
    "status": ("control", "status", "show the state and the faults; exits 3 on a fault"),
    "clear-faults": ("control", "clear_faults", "clear the faults, and retry failed strings"),
    "dump": ("control", "dump", "show each register and its fields"),
    "config": ("control", "config", "show or change the chip's other settings"),
    "watch": ("control", "watch", "restore after brown-outs, retry strings, and print events"),
    "selftest": ("control", "selftest", "check the chip and its strings; exits 3 on a failure"),
    "serve": ("service", "serve", "own the chip: keep its state, and carry out the other commands"),
    "demo": ("see", "demo", "run the drivers on simulated chips"),
    "run": ("see", "run", "run a board program on a simulated chip"),
    "design": ("design", "design", "size the parts around a chip"),
}
_ON_A_CHIP = ("control", "service")
_RANGES = ("--vf", "--vin", "--boost-vin", "--ambient")
_STRAY_UNIT = re.compile(r"%[+-]?|[pnuµμmkKM]?(?:[AaVvHFs]|[Hh][Zz]|[Oo]hms?|Ω)|[kM]|°?C")


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # Without a width, argparse imports shutil to find one, which is slow.
        super().__init__(formatter_class=partial(argparse.HelpFormatter, width=79), **options)

    def error(self, message: str) -> NoReturn:
        raise BadInput(f"{message} (see {self.prog} --help)")


def seconds(text: str) -> float:
    value = units.quantity(text, "s")
    if not 0 <= value <= 86_400:
        raise BadInput(f"a time must be 0 to 86400 seconds, not {text!r}")
    return value


def path(text: str) -> os.PathLike[str]:
    from pathlib import Path  # which is slow to import

    return Path(text)


def window(text: str) -> tuple[float, float]:
    start, _, end = text.partition(":")
    if not end or seconds(start) >= seconds(end):
        raise BadInput(f"--window takes START:END in seconds, such as 0:0.5, not {text!r}")
    return seconds(start), seconds(end)


def fixed_level(text: str) -> units.Level:
    level = units.level(text)
    if level.direction:
        raise BadInput(f"this takes a level or a percentage, such as 2%, not the step {text!r}")
    return level


def ceiling(text: str) -> float:
    amount, percent, direction = units.level(text)
    if direction or not (percent and amount):
        raise BadInput(f"--ceiling takes a percentage above 0, such as 60%, not {text!r}")
    return amount


def broker(text: str) -> tuple[str, int | None]:
    found = re.fullmatch(
        r"(?:([\w-]{1,63}(?:\.[\w-]{1,63})*\.?)|\[([\w:.%]+)\])(?::([0-9]{1,5}))?", text.strip()
    )
    if not found or not 0 < int(found[3] or 1) < 65_536:
        raise BadInput(f"--mqtt takes HOST or HOST:PORT, with IPv6 in brackets, not {text!r}")
    return found[1] or found[2], int(found[3]) if found[3] else None


#: The options that the environment may supply: how to read each, its default, and its help.
SHARED: dict[str, tuple[Callable[[str], Any], Any, str]] = {
    "chip": (part_numbers.read, None, "such as isl97671, or ISL97671IRZ-T"),
    "bus": (units.bus, 1, "such as 3 or /dev/i2c-3; 1 by default"),
    "address": (units.address, None, "7 bits; the chip's own by default"),
    "resolution": (units.count, None, "16 for the ISL97671's 16-bit dimming"),
    "chips": (units.count, 1, "how many ISL97671 share the address"),
}


def add_shared(parser: Parser, names: Sequence[str] = (*SHARED, "sim")) -> None:
    """They may stand before the command or after it."""
    for name in names:
        if name == "sim":
            text = "use a simulated chip: that of --sim serve, or a freshly powered one"
            parser.add_argument("--sim", action="store_true", default=argparse.SUPPRESS, help=text)
        else:
            read, _, text = SHARED[name]
            text += f" [ISL976XX_{name.upper()}]"
            parser.add_argument(f"--{name}", type=read, default=argparse.SUPPRESS, help=text)


def add_design(parser: Parser) -> None:
    def read(name: str, unit: str) -> Callable[[str], Any]:
        reader = units.span if f"--{name}" in _RANGES else units.quantity
        return partial(reader, unit=unit) if unit else units.count

    for name, unit, text in (
        ("leds", "", "LEDs in a string"),
        ("vf", "V", "one LED's forward voltage, or its range, such as 2.9-3.4"),
        ("current", "A", "a string's current"),
        ("vin", "V", "the supply, or its range, such as 9-16"),
    ):
        parser.add_argument(f"--{name}", type=read(name, unit), required=True, help=text)
    for name, unit, text in (
        ("boost-vin", "V", "the inductor's supply or its range, if it is not the chip's"),
        ("strings", "", "as many as fit, by default"),
        ("ganged", "", "channels for each string; 1"),
        ("dimming", "Hz", "200Hz"),
        ("resolution", "", "the ISL97694A's bits; 8"),
        ("switching", "Hz", "600kHz"),
        ("inductor", "H", "10uH"),
        ("capacitor", "F", "at the output; 9.4uF"),
        ("esr", "ohm", "that capacitor's; 5mohm"),
        ("ambient", "C", "25"),
        ("r-upper", "ohm", "the OVP divider's top resistor, if you have chosen it"),
        ("r-lower", "ohm", "its bottom resistor, likewise"),
    ):
        parser.add_argument(f"--{name}", type=read(name, unit), help=text)
    parser.add_argument(
        "--tolerance", type=lambda text: units.quantity(text, "%") / 100, help="1%%"
    )
    parser.add_argument("--schematic", type=path, metavar="FILE.svg", help="draw the circuit")
    parser.add_argument("--bom", type=path, metavar="FILE.csv", help="list the parts to buy")


def add_serve(parser: Parser) -> None:
    add = parser.add_argument
    add("--state", metavar="DIR", help="where to keep the state [STATE_DIRECTORY]")
    add("--at-start", choices=("last", "on", "off"), default="last", help="last by default")
    add("--ceiling", type=ceiling, default=1.0, metavar="60%", help="what no command may pass")
    add("--mqtt", type=broker, metavar="HOST[:PORT]", help="Home Assistant's broker")
    text = "use TLS, and trust this file or else the system's certificates"
    add("--mqtt-tls", nargs="?", const="", metavar="CA_FILE", help=text)
    add("--name", help="the device's name in Home Assistant")


def add_own(command: str, parser: Parser) -> None:
    add = parser.add_argument
    if command == "set":
        add("value", type=units.level, metavar="VALUE", help="128, 50%%, +10%% or 10%%-")
        text = "go no lower than this level or percentage"
        add("--floor", type=fixed_level, metavar="LEVEL", help=text)
    elif command == "get":
        add("--percent", action="store_true", help="print a percentage, as set takes it")
        add("--perceptual", action="store_true", help="that percentage as the eye sees it")
    elif command == "idle":
        add("value", type=fixed_level, nargs="?", default="0", metavar="LEVEL", help="0 by default")
    elif command == "config":
        add("name", nargs="?", metavar="NAME", help="all are shown without it")
        add("value", nargs="?", metavar="VALUE")
    elif command == "watch":
        add("--seconds", type=seconds, help="stop after this long")
    elif command == "selftest":
        text = "how many of an ISL97677's channels have a string"
        add("--strings", type=units.count, metavar="8", help=text)
    elif command == "demo":
        add("--sim", action="store_true", help="changes nothing, as a demo is always simulated")
    elif command == "serve":
        add_serve(parser)
    elif command == "design":
        add_design(parser)
    if command in ("set", "on", "off", "toggle", "idle", "resume"):
        add("--fade", type=seconds, default=0, metavar="SECONDS", help="get there gradually")
        add("--perceptual", action="store_true", help="percentages and fades as the eye sees them")
    if command in ("status", "selftest", "design"):
        add("--json", action="store_true", help="print JSON")
    if command in ("demo", "run"):
        add("--plot", type=path, metavar="FILE.png", help="draw the light, V_OUT and the channels")
        add("--vcd", type=path, metavar="FILE", help="write the bus, the pins and the channels")
        add("--window", type=window, metavar="START:END", help="the seconds that those cover")


def _after_shared_options(arguments: Sequence[str]) -> str | None:
    words = iter(arguments)
    for word in words:
        if word.startswith("--") and word[2:] in SHARED:
            next(words, None)  # its value
        elif word != "--sim":
            return word
    return None


def build_parser(arguments: Sequence[str]) -> Parser:
    """With only one command if that is what comes first, as a Pi takes time over each."""
    asked = _after_shared_options(arguments)
    parser = Parser(prog="isl976xx", description=PURPOSE)
    parser.add_argument("--version", action="version", version=__version__)
    add_shared(parser)
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, (job, _, text) in COMMANDS.items():
        if name == asked or asked not in COMMANDS:
            command = subparsers.add_parser(name, help=text, description=text)
            add_shared(command, (*SHARED, "sim") if job in _ON_A_CHIP else ["chip"])
            add_own(name, command)
            if name == "run" and name in arguments:  # the bench is slow to import
                import_module("isl976xx_mocks.board.running.runner").add_arguments(command, seconds)
    return parser


def rejoined(arguments: Sequence[str]) -> list[str]:
    """The shell splits 20 mA, 50 % and 9 to 16 into several words."""
    words: list[str] = []
    for word in arguments:
        option, equals, _ = (words[-1] if words else "").partition("=")
        if option in _RANGES and not re.match("-[-a-z]", word):  # -40 is no option
            words[-1] += f" {word}" if equals else f"={word}"
        elif words and words[-1][-1:].isdigit() and _STRAY_UNIT.fullmatch(word):
            words[-1] += word
        else:
            words.append(word)
        if words[-2:-1] == ["set"] and re.match(r"-[\d.,]", word):
            raise BadInput(f"{word!r} is ambiguous: to step down, write {word[1:]}-")
    return words


def parse(
    arguments: Sequence[str], environment: Mapping[str, str] = os.environ
) -> argparse.Namespace:
    options = build_parser(arguments).parse_args(rejoined(arguments))
    on_a_chip = COMMANDS[options.command][0] in _ON_A_CHIP
    options.given = set()
    for name, (read, default, _) in SHARED.items():
        text = environment.get(f"ISL976XX_{name.upper()}")
        applies = on_a_chip or (name == "chip" and options.command != "demo")
        if hasattr(options, name) or (text and applies):
            options.given.add(name)
        if not hasattr(options, name):
            setattr(options, name, read(text) if text and applies else default)
    options.sim = getattr(options, "sim", False)
    if options.chip is None and options.command != "demo":
        raise BadInput("name the chip with --chip, or set ISL976XX_CHIP")
    options.part = part = options.chip
    if part:
        options.chip = f"{part.chip}PWM" if part.strapped else part.chip
    if on_a_chip and options.address is None:
        options.address = part_numbers.ADDRESSES.get(options.chip)
    if on_a_chip and options.resolution not in (None, 8, 16):
        raise BadInput(f"--resolution must be 8 or 16, not {options.resolution}")
    if on_a_chip and not 1 <= options.chips <= 64:
        raise BadInput(f"--chips must be 1 to 64, not {options.chips}")
    return options
