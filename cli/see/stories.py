"""Runs the real drivers against the models, and tells what the models saw."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from isl976xx.isl97671 import ISL97671
from isl976xx.isl97671a import ISL97671A
from isl976xx.isl97677 import ISL97677
from isl976xx.isl97686 import ISL97686
from isl976xx.isl97687 import ISL97687
from isl976xx.isl97692 import ISL97692
from isl976xx.isl97693 import ISL97693
from isl976xx.isl97694a import ISL97694A
from isl976xx.strapped import ISL97671PWM, ISL97677PWM, ISL97694APWM
from isl976xx_mocks import Bench
from isl976xx_mocks.chips.chip import Chip

from ..control.words import describe_status

SETTLE = 0.08

WIRINGS: dict[str, Callable[[Bench, Chip], Any]] = {
    "ISL97671": lambda bench, chip: ISL97671(bench.i2c, enable=chip.digital("EN")),
    "ISL97671A": lambda bench, chip: ISL97671A(bench.i2c, enable=chip.digital("EN")),
    "ISL97677": lambda bench, chip: ISL97677(bench.i2c, enable=chip.digital("EN")),
    "ISL97686": lambda bench, chip: ISL97686(bench.spi, bench.chip_select),
    "ISL97687": lambda bench, chip: ISL97687(
        chip.pwm("PWMI"), phase_shift_pin=chip.digital("EN_PS")
    ),
    "ISL97692": lambda bench, chip: ISL97692(
        chip.pwm("PWMI"), phase_shift_pin=chip.digital("ENPS")
    ),
    "ISL97693": lambda bench, chip: ISL97693(chip.pwm("PWMI"), enable=chip.digital("EN")),
    "ISL97694A": lambda bench, chip: ISL97694A(bench.i2c, enable=chip.digital("EN"), resolution=12),
    "ISL97671PWM": lambda bench, chip: ISL97671PWM(chip.pwm("PWM")),
    "ISL97671APWM": lambda bench, chip: ISL97671PWM(chip.pwm("PWM")),
    "ISL97677PWM": lambda bench, chip: ISL97677PWM(chip.pwm("PWM")),
    "ISL97694APWM": lambda bench, chip: ISL97694APWM(chip.pwm("PWMI")),
}
#: The ISL97671A's story is the ISL97671's, so it is told only when it is asked for.
TOUR = [name for name in WIRINGS if not name.startswith("ISL97671A")]


def demonstrate(bench: Bench, name: str) -> None:
    chip = bench.add(name)
    circuit = chip.circuit
    print(f"{name}: {circuit.strings} strings of {circuit.leds} LEDs, from {circuit.vin:g} V")
    backlight = WIRINGS[name](bench, chip)
    _dim(bench, chip, backlight)
    _shift(bench, chip, backlight)
    _fail(bench, chip, backlight)


def _dim(bench: Bench, chip: Chip, backlight: Any) -> None:
    channel = chip.channels[0]
    for brightness in (0.01, 1.0, 0.25):
        backlight.brightness = brightness
        backlight.enabled = True
        bench.advance(SETTLE)
        print(
            f"  brightness = {brightness:<4}  level {backlight.level:>5} of {backlight.max_level}:"
            f" {channel.duty:7.2%} of {channel.current:.1f} mA at {channel.frequency:.0f} Hz,"
            f" V_OUT {chip.vout:.1f} V"
        )


def _load(chip: Chip) -> str:
    return (
        f"the LEDs peak at {chip.peak_light:.0f} mA, and the supply at"
        f" {chip.peak_input_current:.0f} mA, for a mean of {chip.input_current:.0f} mA"
    )


def _shift(bench: Bench, chip: Chip, backlight: Any) -> None:
    if hasattr(type(backlight), "phase_shift"):
        print(f"  phase_shift = False: {_load(chip)}")
        backlight.phase_shift = True
        bench.advance(SETTLE)
        print("  phase_shift = True, over one period:")
    elif isinstance(backlight, ISL97686):
        backlight.show([128, 256, 512, 768])  # first, or every zone would flash at full
        backlight.level = backlight.max_level
        bench.advance(SETTLE)
        print(f"  no phase shift, but zones {backlight[:]} at full level, over one period:")
    elif any(channel.phase for channel in chip.channels):
        print("  phase shift is always on with this strap; over one period:")
    else:
        print("  no phase shift to switch on; over one period:")
    for index, channel in enumerate(chip.channels):
        slots = ((slot + 0.5) / 48 - channel.phase for slot in range(48))
        wave = "".join("#" if place % 1 < channel.duty else "." for place in slots)
        print(f"    channel {index}  {wave}  {360 * channel.phase:3.0f} degrees")
    print(f"    {_load(chip)}")


def _fail(bench: Bench, chip: Chip, backlight: Any) -> None:
    opened_at = bench.now
    chip.strings[2].open()
    print(f"  string 2 opens: V_OUT climbs to {chip.vout:.1f} V, the OVP limit")
    bench.advance(SETTLE)
    dropped = next(sample for sample in chip.history if sample.faulted)
    print(
        f"    {1000 * (dropped.time - opened_at):.0f} ms later the chip drops that channel,"
        f" and V_OUT is {dropped.vout:.1f} V"
    )
    if hasattr(type(backlight), "status"):
        print(f"    the driver sees: {describe_status(backlight.status)}")
    else:
        print("    the driver sees nothing: this wiring carries no fault report")
