"""MicroPython's ``machine``, on a bench."""

from __future__ import annotations

import math
from collections.abc import Callable
from types import ModuleType
from typing import Any

from ...buses.pins import PWMOut
from ...core import checks
from ..cpu.alarms import Alarm
from ..cpu.processor import Reset
from ..hardware.wiring import Wiring
from .board_time import BoardBench
from .machine_buses import I2C, SPI, SoftI2C, SoftSPI
from .machine_pins import ADC, DAC, PWM, Peripheral, Pin, Signal
from .modules import module, unsimulated

_UNSIMULATED = """
    ADCBlock Counter Encoder I2CTarget I2S SDCard TouchPad USBDevice bootloader
    dht_readinto mem8 mem16 mem32 mem_backup time_pulse_us wake_pins wake_reason
"""
_CONSTANTS = {
    **{"PWRON_RESET": 1, "HARD_RESET": 2, "WDT_RESET": 3, "DEEPSLEEP_RESET": 4, "SOFT_RESET": 5},
    **{"IDLE": 1, "SLEEP": 2, "DEEPSLEEP": 4},
    **{"PIN_WAKE": 2, "EXT0_WAKE": 2, "EXT1_WAKE": 3, "TIMER_WAKE": 4},
    **{"TOUCHPAD_WAKE": 5, "ULP_WAKE": 6},
}
_RESET_CAUSES = {
    Reset.POWER: "PWRON_RESET",
    Reset.BUTTON: "HARD_RESET",
    Reset.SOFTWARE: "HARD_RESET",
    Reset.SOFT: "SOFT_RESET",
    Reset.WATCHDOG: "WDT_RESET",
    Reset.DEEP_SLEEP: "DEEPSLEEP_RESET",
}
_RTC_BYTES = 2048  # the ESP32's


class Timer(Peripheral):
    ONE_SHOT, PERIODIC = 0, 1

    def __init__(self, id: int = -1, **settings: Any) -> None:
        self._alarm = Alarm(self.wiring.world, self._ring)
        self._began = self.wiring.world.now
        if id != -1:  # a hardware timer, which a second object takes over
            self.wiring.machine_timers.setdefault(id, self).deinit()
            self.wiring.machine_timers[id] = self
        if settings:
            self.init(**settings)

    def init(
        self,
        *,
        mode: int = PERIODIC,
        period: int | None = None,
        freq: float | None = None,
        tick_hz: int = 1000,
        callback: Callable[[Timer], object] | None = None,
        hard: bool | None = None,
    ) -> None:
        self.deinit()
        if hard and callback:
            self.wiring.cpu.note_hard_interrupt()
        if freq is not None:
            self._period = 1 / checks.positive("freq", freq)
        elif period is not None:
            self._period = max(1e-4, checks.number("period", period) / tick_hz)
        else:
            return
        self._mode, self._callback, self._began = mode, callback, self.wiring.world.now
        self._rings = 1
        self._alarm.set(self._began + self._period)
        self.wiring.cpu.armed.add(self)

    def deinit(self) -> None:
        self._alarm.cancel()
        self.wiring.cpu.armed.discard(self)

    def value(self) -> int:
        """The ESP32's milliseconds since the timer last rang."""
        running = self._alarm.time < math.inf
        return int(1000 * ((self.wiring.cpu.poll() - self._began) % self._period)) if running else 0

    def _ring(self) -> None:
        if self._mode == self.PERIODIC:
            self._rings += 1
            self._alarm.set(self._began + self._rings * self._period)
        else:
            self.deinit()
        if callback := self._callback:
            self.wiring.cpu.schedule(lambda: callback(self))


class WDT(Peripheral):
    """A board has one watchdog, which every one of these feeds."""

    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        self.wiring.watchdog.seconds = checks.positive("timeout", timeout) / 1000
        self.feed()

    def feed(self) -> None:
        self.wiring.watchdog.start()
        self.wiring.cpu.poll()  # so that a loop which feeds it is not taken to be only waiting


def _rtc(bench: BoardBench) -> type:
    class RTC:
        """Only its memory is simulated."""

        def __init__(self, id: int = 0, *date: object, **more: object) -> None:
            if date or more:
                bench.cpu.refuse("machine.RTC's date")

        def memory(self, data: Any = None) -> bytes | None:
            if data is None:
                return bench.rtc_memory
            data = data.encode() if isinstance(data, str) else bytes(memoryview(data))
            if len(data) > _RTC_BYTES:
                raise ValueError("buffer too long")
            bench.rtc_memory = data
            return None

    others = "ALARM0 alarm alarm_cancel alarm_left calibration cancel datetime deinit init irq now"
    return type("RTC", (RTC,), unsimulated(bench.cpu, "machine.RTC", others))


def after_a_reset(bench: BoardBench) -> dict[str, Any]:
    """The members of ``machine`` that tell of an earlier run."""
    cause = _CONSTANTS[_RESET_CAUSES[bench.boot_reason]]
    return {"RTC": _rtc(bench), "reset_cause": lambda: cause}


def machine(wiring: Wiring) -> ModuleType:
    cpu, clock = wiring.cpu, [125_000_000]
    kinds = (Pin, Signal, I2C, SoftI2C, SPI, SoftSPI, PWM, DAC, ADC, Timer, WDT)

    def freq(hertz: int | None = None, peripherals: int | None = None) -> int | None:
        if hertz is None:
            return clock[0]
        cpu.expect_int("machine.freq()", hertz)
        clock[0] = hertz
        return None

    def lightsleep(milliseconds: int | None = None) -> None:
        for host, output in wiring.driving.items():
            if isinstance(output, PWMOut) and not getattr(
                wiring.machine_pwms.get(host), "runs_asleep", False
            ):
                cpu.note(
                    f"The PWM on {host} runs on through lightsleep() here. On a board it stops, "
                    "and the light goes dark or to full. Use time.sleep() while the light is on."
                )
        if milliseconds is not None:
            cpu.sleep(milliseconds / 1000)
            return
        inputs = dict(wiring.inputs)
        while wiring.inputs == inputs:
            cpu.wait()

    def enable_irq(state: int = 1) -> None:
        cpu.enable_interrupts(bool(state))

    return module(
        "machine",
        **{kind.__name__: type(kind.__name__, (kind,), {"wiring": wiring}) for kind in kinds},
        **unsimulated(cpu, "machine", _UNSIMULATED),
        **_CONSTANTS,
        freq=freq,
        idle=lambda: cpu.wait(0.001),
        lightsleep=lightsleep,
        sleep=lightsleep,
        deepsleep=lambda milliseconds=None: cpu.restart("machine.deepsleep()", Reset.DEEP_SLEEP),
        reset=lambda: cpu.restart("machine.reset()", Reset.SOFTWARE),
        soft_reset=lambda: cpu.restart("machine.soft_reset()", Reset.SOFT, cleans_up=True),
        unique_id=lambda: b"isl976xx",
        disable_irq=lambda: int(cpu.enable_interrupts(False)),
        enable_irq=enable_irq,
    )
