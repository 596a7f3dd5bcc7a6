"""The face that a chip shows to tests: pins, strings, supply, heat and light."""

from __future__ import annotations

from typing import TypeVar

from ..buses.pins import AnalogOut, DigitalInOut, Net, Output, PWMOut
from ..core import checks
from .front_end import FrontEnd
from .isl9768x import ISL97686, ISL9768x
from .registers import RegisterFrontEnd

Kind = TypeVar("Kind", bound=Output)


class Chip:
    """Tests cause physical events here, and watch the light."""

    def __init__(self, front: FrontEnd) -> None:
        self._front = front
        self._stage = stage = front.stage
        self._outputs: dict[str, Output] = {}
        self.name = front.spec.name
        self.spec = front.part
        self.circuit = front.circuit
        #: The inputs that a host may drive, by their datasheet names.
        self.pins = front.pins
        self.channels = front.channels
        self.strings = stage.strings
        #: The output's overvoltage limit, in volts.
        self.ovp = stage.ovp
        #: A ``Sample`` for each change of light or state.
        self.history = stage.history

    # Wiring

    def digital(self, pin: str) -> DigitalInOut:
        """The host's digital output on that pin. It starts low."""
        return self._output(pin, DigitalInOut(self._front.world))

    def pwm(self, pin: str, frequency: float | None = None) -> PWMOut:
        """The host's PWM output on that pin. It starts low, at 500 Hz unless told."""
        output = self._output(
            pin, PWMOut(self._front.world, 500 if frequency is None else frequency)
        )
        if frequency is not None and frequency != output.frequency:
            output.frequency = frequency
        return output

    def analog(self, pin: str) -> AnalogOut:
        """The host's 3.3 V DAC on that pin. It starts at 0 V."""
        return self._output(pin, AnalogOut(self._front.world))

    def pin_name(self, pin: str) -> str:
        """The name that ``pins`` has for it. A datasheet may have others."""
        return self._front.pin_name(pin)

    def _output(self, pin: str, new: Kind) -> Kind:
        wired = self._outputs.get(self.pin_name(pin))
        if isinstance(wired, type(new)) and wired.alive:
            return wired
        new.connect(self, pin)
        return new

    def _accept(self, pin: str, output: Output, net: Net) -> None:
        self._front.wire(self.pin_name(pin), net)
        self._outputs[self.pin_name(pin)] = output

    # Physical events

    @property
    def vin(self) -> float:
        """The chip's supply, in volts."""
        return self._stage.vin

    @vin.setter
    def vin(self, volts: float) -> None:
        self._stage.vin = checks.number("vin", volts)
        self._stage.update()

    @property
    def boost_vin(self) -> float:
        """The boost's supply, in volts. It is ``vin`` until it is given a value of its own."""
        return self._stage.boost_vin

    @boost_vin.setter
    def boost_vin(self, volts: float) -> None:
        self._stage.separate_vin = checks.number("boost_vin", volts)
        self._stage.update()

    @property
    def temperature(self) -> float:
        """The junction, in degrees C. With an ``ambient``, it moves on from whatever is set."""
        return self._stage.temperature

    @temperature.setter
    def temperature(self, celsius: float) -> None:
        celsius = checks.number("temperature", celsius, -273.15)
        self._stage.junction.set(self._front.world.now, celsius)
        self._stage.update()

    @property
    def ambient(self) -> float | None:
        """The air, in degrees C. While it is None, the chip does not heat itself."""
        return self._stage.junction.ambient

    @ambient.setter
    def ambient(self, celsius: float) -> None:
        celsius, junction = checks.number("ambient", celsius, -273.15), self._stage.junction
        junction.set(self._front.world.now, self.temperature)
        junction.ambient = celsius
        self._stage.update()

    def short_output(self) -> None:
        """Shorts V_OUT to ground."""
        if self._stage.output_shorted_since is None:
            self._stage.output_shorted_since = self._front.world.now
        self._stage.update()

    def repair_output(self) -> None:
        """Takes that short away."""
        self._stage.output_shorted_since = None
        self._stage.update()

    # Measurements

    @property
    def state(self) -> str:
        """One of the states that docs/bench.md lists."""
        return self._stage.sample.state

    @property
    def vout(self) -> float:
        """The boost's output, in volts."""
        return self._stage.sample.vout

    @property
    def light(self) -> float:
        """The channels' average currents, summed, in mA."""
        return self._stage.sample.light

    @property
    def peak_light(self) -> float:
        """The greatest sum of the channels' currents within a period, in mA."""
        return self._stage.delivery().peak

    @property
    def input_current(self) -> float:
        """What the boost draws from its supply, averaged over a dimming period, in mA."""
        return self._stage.input_current(self.light)

    @property
    def peak_input_current(self) -> float:
        """The most that it draws within a dimming period, in mA. The switch limits it."""
        supplied = self._stage.delivery().supplied
        return self._stage.input_current(max(current for _, current in supplied))

    @property
    def supply_current(self) -> float:
        """What the chip itself draws at VIN, apart from the boost's load, in mA."""
        return 1000 * self._stage.supply_current()

    @property
    def dissipation(self) -> float:
        """Watts in the sinks, the on-chip switch and the bias supply."""
        return self._stage.dissipation()


class I2CChip(Chip):
    _front: RegisterFrontEnd

    @property
    def address(self) -> int:
        return self._front.address

    @property
    def registers(self) -> dict[int, int]:
        """What each register would read now. Looking costs no transfer and no time."""
        return {register: self._front.read(register) for register in self._front.table}

    @property
    def _stored(self) -> dict[int, int]:
        """For this project's tests to plant what no write could leave there."""
        return self._front.stored


class VsyncChip(Chip):
    _front: ISL9768x

    @property
    def locked(self) -> bool:
        """Whether the chip is running, with its dimming locked to a frame rate."""
        return self._front.locked()


class ChainChip(VsyncChip):
    def __init__(self, front: ISL97686) -> None:
        super().__init__(front)
        self.frame = front.frame
