"""Which of a simulated board's pins go to which of the chip's."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

from ...bench import Bench
from ...buses.pins import DigitalInOut, Direction, Output, PWMOut
from ...chips.chip import ChainChip, I2CChip
from ...core import checks
from ...core.signals import LOGIC_VOLTS
from ..cpu.alarms import Timeout
from ..cpu.processor import Processor, Reset, RunError
from .default_wires import SAFE_RAILS, DefaultWire
from .host_pins import DimmingPin, HostPin

Kind = TypeVar("Kind", bound=Output)

#: For each pin of the host, the first of these that the chip has.
DEFAULT_WIRING = {
    "D5": ("EN",),
    "D6": ("EN_ADIM",),
    "D7": ("STV",),
    "D9": ("PWM", "PWMI"),
    "D10": ("CS",),
    "D11": ("ENPS", "EN_PS"),
    "D12": ("CSEL",),
    "D13": ("EN_VSYNC",),
    "A0": ("ACTL",),
    "A1": ("V_DIM",),
}
RAILS = {"3V3": True, "GND": False}
_DIMMING = ("PWM", "PWMI")
#: A Pico's analog inputs have two names each.
_ANALOG = {f"A{channel}": f"D{26 + channel}" for channel in range(4)}


class Pin:
    """``microcontroller.Pin``. It equals its name, for tests that compare the two."""

    def __init__(self, name: str) -> None:
        self.host = name

    def __repr__(self) -> str:
        return f"board.{self.host}"

    def __eq__(self, other: object) -> bool:
        return self.host == (other.host if isinstance(other, Pin) else other)

    def __hash__(self) -> int:
        return hash(self.host)


def host_pin(name: object) -> str:
    """One name for each pin: 5, "5", "GP5", "IO5" and "d5" are all D5."""
    text = str(getattr(name, "host", name)).upper()
    number = re.fullmatch(r"(?:D|GP|GPIO|IO)?(\d+)", text)
    return f"D{int(number[1])}" if number else text


def input_name(name: object) -> str:
    """The key of a pin in ``Wiring.inputs``."""
    host = host_pin(name)
    return _ANALOG.get(host, host)


class Wiring:
    def __init__(
        self,
        bench: Bench,
        wires: Iterable[tuple[str, str]] = (),
        cpu: Processor | None = None,
        pwm_bits: int = 16,
    ) -> None:
        self.bench = bench
        self.world = bench._world  # noqa: SLF001 - the board's pins are made in the bench's world
        #: Volts on the host's inputs. The rest read mid-scale.
        self.inputs: dict[str, float] = {}
        self.cpu = cpu or Processor(bench, self.world)
        self.pwm_bits = checks.whole("pwm_bits", pwm_bits, 1, 16)
        bench.spi.on_configure = partial(self.cpu.expect_int, "An SPI baudrate")
        #: What the program has made: ``machine``'s objects, and each encoder's two pins.
        self.machine_pins: dict[str, Any] = {}
        self.machine_pwms: dict[str, Any] = {}
        self.machine_buses: dict[tuple[type, object], Any] = {}
        self.machine_timers: dict[int, Any] = {}
        self.encoders: list[tuple[str, str]] = []
        self.watchdog = Timeout(self.world, self.cpu, self._starve)
        self._watchers: dict[str, list[Callable[[], None]]] = {}
        #: When each input has first been set to each level, since this was last cleared.
        self.levels_set: dict[tuple[str, bool], float] = {}
        #: The outputs that hold their level through a deep sleep.
        self.preserved: list[object] = []
        #: Whether the program has made a driver.
        self.has_driver = False
        self._claims: dict[str, Callable[[], bool]] = {}  # whether each pin's object still has it
        self._taken: dict[str, str] = {}  # the program's name for each pin that it may read
        self._outputs: dict[str, Output] = {}  # by the host's pin
        self._wired: dict[str, Output] = {}  # by the chip's pin
        self._chip_select: Output | None = None
        chip = bench.chips[0]
        offered = (*chip.pins, "CS") if isinstance(chip, ChainChip) else chip.pins
        self._sources = {
            pin: host for host, pins in DEFAULT_WIRING.items() for pin in pins if pin in offered
        }
        self._defaults = {pin: DefaultWire(bench.chips) for pin in self._sources if pin != "CS"}
        for host, pin in wires:
            name = pin.upper() if pin.upper() in offered else chip.pin_name(pin.upper())
            source = host_pin(host)
            if source not in RAILS:  # the host's pin leaves its old job
                self._sources = {to: by for to, by in self._sources.items() if by != source}
            self._sources[name] = source
            self._defaults.pop(name, None)
        for rail in RAILS:
            self.connect(rail, self._rail(rail))

    def _rail(self, name: str) -> HostPin:
        output = HostPin(self, name)
        output.value = RAILS[name]  # first, as an EN that is low for an instant resets the chip
        return output

    def unwire_enable(self) -> None:
        """Makes EN high again until the program sets up its pin, as before the first run."""
        if "EN" in self._sources and self._sources["EN"] not in RAILS:
            high = self._rail("3V3")
            for chip in self.bench.chips:
                high.connect(chip, "EN")

    def digital(self, host: object) -> DigitalInOut:
        if self._sources.get("CS") == host_pin(host):
            self._chip_select = self.bench.chip_select
            return self._chip_select
        name = self.take(host)
        dims = any(self._sources.get(pin) == name for pin in _DIMMING)
        return self.connect(name, (DimmingPin if dims else HostPin)(self, name))

    def connect(self, host: object, output: Kind) -> Kind:
        """Joins an output to whatever that pin of the host is wired to, which may be nothing."""
        if host_pin(host) not in RAILS:
            self._outputs[host_pin(host)] = output
        for pin, source in self._sources.items():
            if source == host_pin(host) and pin != "CS":
                if pin in self._defaults:
                    self._listen(pin, output)
                self._wired[pin] = output
                for chip in self.bench.chips:
                    output.connect(chip, pin)
        return output

    def _listen(self, pin: str, output: Output) -> None:
        listener = (self._defaults[pin], pin)
        if pin in self._wired:
            self._wired[pin]._net.loads.remove(listener)  # noqa: SLF001
        output._net.loads.append(listener)  # noqa: SLF001

    def claim(self, still_has_them: Callable[[], bool], *pins: object) -> None:
        """CircuitPython gives each pin to one object at a time."""
        given = [pin for pin in pins if pin is not None]
        names = [input_name(pin) for pin in given]
        for pin, name in zip(given, names):
            if names.count(name) > 1 or self._claims.get(name, bool)():
                raise ValueError(f"{getattr(pin, 'host', pin)} in use")
        self._claims.update(dict.fromkeys(names, still_has_them))

    def forget_claims(self) -> None:
        self._claims.clear()

    def release(self) -> None:
        """Lets go of every pin, bus and timer, as a board does between two programs."""
        for output in (*self._outputs.values(), self._chip_select):
            if output and output.alive and output not in self.preserved:
                output.deinit()
        for timer in list(self.cpu.armed):
            getattr(timer, "deinit", bool)()
        self.watchdog.cancel()
        for bus in (self.bench.i2c, self.bench.spi):
            bus.forget_ports()
        self._outputs = {host: one for host, one in self._outputs.items() if one.alive}
        for made in (self._wired, self._watchers, self._claims, self.encoders):
            made.clear()
        for kept in (self.machine_pins, self.machine_pwms, self.machine_buses, self.machine_timers):
            kept.clear()

    def _starve(self) -> None:
        cpu, seconds = self.cpu, self.watchdog.seconds
        if not cpu.stopped:
            cpu.reset_by = Reset.WATCHDOG
            cpu.halt()
        cpu.stop(RunError(f"the watchdog was not fed for {seconds:g} s, and reset the board"))

    @property
    def loose(self) -> list[str]:
        """The host's outputs that go nowhere."""
        return [
            host
            for host, output in self._outputs.items()
            if host not in self._sources.values() and not getattr(output, "listens", False)
        ]

    @property
    def driving(self) -> dict[str, Output]:
        """The host's outputs that hold a pin of the chip above 0 V, by the host's pin."""
        return {
            self._sources[pin]: output
            for pin, output in self._wired.items()
            if self._sources[pin] not in RAILS and output._net.signal.level  # noqa: SLF001
        }

    @property
    def darkening(self) -> list[tuple[str, str]]:
        """Default wires, as (host, chip), that no driver uses and that darkened the chip."""
        return [
            (self._sources[pin], pin)
            for pin, wire in self._defaults.items()
            if pin in self._wired and pin in SAFE_RAILS and wire.darkened
        ]

    @property
    def strays(self) -> list[tuple[str, str]]:
        """Other default wires that the program itself has raised, beside a driver that has none."""
        chip, darkening = self.bench.chips[0], self.darkening
        # Unless the bus alone sets the level, a program may well mean to make the PWM itself.
        by_bus = isinstance(chip, I2CChip) and chip.circuit.bus and chip.registers[1] in (0, 4, 5)
        found = [
            (self._sources[pin], pin)
            for pin, wire in self._defaults.items()
            if wire.raised_by_program and pin != "EN" and (pin not in _DIMMING or by_bus)
        ]
        return [wire for wire in found if self.has_driver and wire not in darkening]

    @property
    def clashes(self) -> list[tuple[str, str]]:
        """Other wires whose pin the program seems to use for something else."""
        odd = [
            (self._sources[pin], pin)
            for pin, output in self._wired.items()
            if getattr(output, "direction", None) is Direction.INPUT
            or (isinstance(output, PWMOut) and pin.startswith(("EN", "CSEL")))
        ]
        return [wire for wire in odd if wire not in self.darkening + self.strays]

    # Inputs

    def take(self, name: object) -> str:
        """Records that the program uses that pin, and returns the host's name for it."""
        host = host_pin(name)
        if host not in RAILS:
            self._taken[input_name(host)] = host
        return host

    def unheard(self, name: object) -> str | None:
        """Why a voltage on that pin does nothing, if that is so."""
        deaf = [
            input_name(host)
            for host, output in self._outputs.items()
            if output.alive and not getattr(output, "has_listened", False)
        ]
        heard = {key: host for key, host in self._taken.items() if key not in deaf}
        if input_name(name) in heard:
            return None
        inputs = f"Its inputs are {', '.join(heard.values())}" if heard else "It has no inputs"
        return f"The program does not read {host_pin(name)}. {inputs}."

    def is_high(self, host: str, pulled_up: bool) -> bool:
        """Exactly 1 is high too, as that is how programs write it."""
        volts = self.inputs.get(_ANALOG.get(host, host))
        return pulled_up if volts is None else volts == 1 or volts > LOGIC_VOLTS / 2

    def reading(self, *names: object, rest: float = LOGIC_VOLTS / 2) -> int:
        """Sixteen bits from an analog input, which may go by several names."""
        self.cpu.poll()
        known = (self.inputs[key] for key in map(input_name, names) if key in self.inputs)
        return round(min(1.0, next(known, rest) / LOGIC_VOLTS) * 0xFFFF)

    def watch(self, host: str, watcher: Callable[[], None]) -> None:
        """It is called after each change of that input."""
        self._watchers.setdefault(input_name(self.take(host)), []).append(watcher)

    def set_input(self, name: object, volts: float) -> None:
        self.inputs[input_name(name)] = volts
        self.levels_set.setdefault(
            (input_name(name), self.is_high(host_pin(name), False)), self.world.now
        )
        self.cpu.end_idle_spell()
        for watcher in self._watchers.get(input_name(name), ()):
            watcher()

    def turn(self, steps: int) -> None:
        """A whole cycle of quadrature for each step, on every encoder."""
        if not self.encoders:
            raise ValueError("the program has made no rotaryio encoder")
        for pins in self.encoders:
            for volts in (0, LOGIC_VOLTS) * abs(steps):
                for pin in pins if steps > 0 else reversed(pins):
                    self.set_input(pin, volts)
