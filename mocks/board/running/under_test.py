"""A board for pytest, whose program runs only while the test lets time pass."""

from __future__ import annotations

import inspect
import tempfile
import threading
import traceback
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any

from ...chips.chip import Chip
from ...core import checks
from ...core.signals import LOGIC_VOLTS
from ..cpu.alarms import Alarm
from ..cpu.processor import Reset, RunError, Stop
from ..hardware.wiring import Wiring
from ..imports.board_time import BoardBench
from ..imports.inert import Registers, add_device
from ..imports.inert.devices import Device
from ..storage.drive import Drive, main_file
from ..storage.files import Files
from ..storage.layers import Layers
from ..storage.routing import routed
from .console import Console
from .surroundings import board_modules, run_main

_PATIENCE = 10  # real seconds in which a program must move virtual time on
_LONGEST_IMPORT = 60  # virtual seconds
_START_UP = 0.1  # virtual seconds, from a reset to boot.py


class Board:
    """The program has a thread of its own, but it and the test take turns."""

    def __init__(
        self, bench: BoardBench, drive: Path | None = None, tests: Path | None = None
    ) -> None:
        """:param tests: the folder that holds pytest's temporary ones"""
        self.bench = bench
        self._cpu = bench.cpu
        self._world = bench._world  # noqa: SLF001 - time that passes without the program
        vars(bench)["advance"] = self.advance  # so that either one runs the program
        self._wiring: Wiring | None = None
        self._settings: dict[str, Any] = {}
        self._drives: dict[Path, Drive] = {}
        self._undo, self._until_reset = ExitStack(), ExitStack()
        #: A fresh folder, which takes all that the program writes.
        self.drive = drive or Path(self._undo.enter_context(tempfile.TemporaryDirectory()))
        self._files = Files(Layers(self.drive, fresh=True, tests=tests))
        self._console = Console(self._cpu)
        self._undo.enter_context(routed(self._files))
        self._undo.callback(self._until_reset.close)
        self._script: Path | None = None
        self._is_down = False  # the program has reset the board, or sent it to sleep
        self._thread: threading.Thread | None = None
        self._programs_turn, self._tests_turn = threading.Semaphore(0), threading.Semaphore(0)
        self._pause_at = 0.0
        self._pins_set: dict[str | int, None] = {}
        self._notes_told = self._first_note = 0
        self._within_import = False

    def add(
        self,
        name: str,
        *,
        chips: int = 1,
        wires: Mapping[str, str] | None = None,
        pwm_bits: int = 16,
        seed: int = 0,
        **circuit: Any,
    ) -> Chip:
        """Fits the chip, or a chain, and returns the first. The board's modules now import."""
        if self._wiring:
            raise RuntimeError("this board has its chip already: for a chain, pass chips=")
        for _ in range(checks.whole("chips", chips, 1, 512)):
            self.bench.add(name, **circuit)
        self.bench.seed = checks.whole("seed", seed)
        self._wiring = Wiring(self.bench, (wires or {}).items(), self._cpu, pwm_bits)
        self._world.mutex = nullcontext()  # a paused program must not keep the test out
        self._supply_modules()
        return self.bench.chips[0]

    def add_device(self, address: int, registers: Registers | None = None) -> Device:
        """Puts another device on the I2C bus. It reads as its ``registers``, or as zeros."""
        return add_device(self.bench, address, registers)

    def mount(self, folder: str | PathLike[str]) -> None:
        """Makes a folder the drive, so that the test can import its modules."""
        self._drive(Path(folder))

    def run(self, program: str | PathLike[str], seconds: float = 0) -> ModuleType:
        """Starts a program, or a folder's, and lets that much time pass. Returns its globals."""
        wiring = self._wired()
        if self._thread:
            raise RuntimeError("a program is running already: advance() carries it on")
        if self._is_down:
            raise RuntimeError("the board has reset or is in deep sleep: reboot() starts it again")
        script, main = main_file(Path(program)), ModuleType("__main__")
        drive = self._drive(script.parent)
        self._script = drive.root / script.name
        self._files.layers.begin_run()

        def live() -> None:
            self._programs_turn.acquire()
            try:
                run_main(self.bench, wiring, drive, script, main)
            finally:
                self._thread = None
                self._tests_turn.release()

        self._thread = threading.Thread(target=live, daemon=True)
        self._thread.start()
        self.advance(seconds)
        return main

    def reboot(self, seconds: float = 0) -> ModuleType:
        """Starts the program afresh, as the reset button does, or as the end of a deep sleep."""
        return self._start_again(self._cpu.reset_by or Reset.BUTTON, seconds)

    def power_cycle(self, seconds: float = 0) -> ModuleType:
        """The same, but the chip loses power too. Only the drive and ``nvm`` survive."""
        return self._start_again(Reset.POWER, seconds)

    def advance(self, seconds: float) -> None:
        """Lets the program run for that long. Raises whatever it raises."""
        checks.number("seconds", seconds)
        if threading.current_thread() is self._thread:  # from an action of bench.after
            self._world.advance(seconds)
            return
        self._pause_at = end = self.bench.now + seconds
        self._cpu.pace.plan(self.bench.now, [end])
        with self._console.attached():  # again, as pytest swaps the streams after a test's set-up
            if self._thread:
                self.bench.after(seconds, self._pause)
                self._let_program_run()
            if not (self._thread or self._cpu.stopped):
                with suppress(Stop):
                    self._cpu.pace.rest(end - self.bench.now)
                    self._world.advance(max(0.0, end - self.bench.now))
        self._files.flush()
        if error := self._cpu.overlooked():
            self._cpu.finish(error)
        if not self._cpu.stopped:
            self._tell_notes()
            return
        self._notes_told = len(self._cpu.notes)  # they are in the error
        if not self._cpu.reset_by:
            raise self._ending()
        self._stay_down(until=end)

    def set(self, pin: str | int, volts: float) -> None:
        """Puts a voltage on one of the host's inputs. True and False are high and low."""
        wiring = self._wired()
        volts = LOGIC_VOLTS * volts if isinstance(volts, bool) else checks.number("volts", volts)
        self._pins_set[pin] = None
        self.bench.after(0, lambda: wiring.set_input(pin, volts))
        self.advance(0)

    def press(self, pin: str | int, seconds: float = 0.1, *, level: bool = False) -> None:
        """Holds a button at ``level`` for that long, and then lets go for as long."""
        for held in (bool(level), not level):
            self.set(pin, held)
            self.advance(seconds)
        del self._pins_set[pin]
        if reason := self._wired().unheard(pin):
            raise ValueError(f"Pressing {pin} did nothing. {reason}")

    def turn(self, steps: int) -> None:
        """Turns the program's ``rotaryio`` encoders by that many detents."""
        wiring = self._wired()
        if not wiring.encoders:
            raise ValueError("the program has made no rotaryio encoder")
        self.bench.after(0, lambda: wiring.turn(steps))
        self.advance(0)

    def close(self) -> None:
        tell = not self._cpu.stopped  # or the notes were in the error that ended the run
        try:
            self._cpu.finish()
            if self._thread:
                self._let_program_run()
        finally:
            self._undo.close()
        if tell:
            self._tell_notes()
        notes: dict[str, None] = {}  # each boot may have the same
        while self.bench.closing_notes:
            notes.update(dict.fromkeys(self.bench.closing_notes.pop(0)()))
        for note in notes:
            warnings.warn(note, stacklevel=2)
        while self._pins_set:  # only now, as a test may set a pin before the program takes it
            pin, _ = self._pins_set.popitem()
            if reason := self._wired().unheard(pin):
                warnings.warn(f"Setting {pin} did nothing. {reason}", stacklevel=2)

    def _supply_modules(self) -> None:
        modules = board_modules(self.bench, self._wired(), self._settings, self._console)
        self._until_reset.enter_context(modules)

    def _stay_down(self, until: float) -> None:
        """The run has ended, which is told once. Time goes on for the chip."""
        ending = None
        if not self._is_down:
            self._is_down, ending = True, self._ending()
            self._cpu.let_go()
            self._wired().release()
        self._world.advance(max(0.0, until - self.bench.now))
        if ending:
            raise ending

    def _start_again(self, reason: Reset, seconds: float) -> ModuleType:
        checks.number("seconds", seconds)
        if self._script is None:
            raise RuntimeError("no program has run yet: first call run()")
        if threading.current_thread() is self._thread:
            raise RuntimeError("only the test itself can reset the board, not bench.after()")
        self._end_run(keep_pins=reason is Reset.DEEP_SLEEP)
        if reason is Reset.POWER:
            self._cut_power()
        self._world.advance(_START_UP)
        self._cpu.start()
        self._first_note = self._notes_told
        self.bench.boot(reason)
        self._files.go_to_the_top()
        self._supply_modules()
        for drive in self._drives.values():
            self._mount(drive)
        return self.run(self._script, seconds)

    def _end_run(self, keep_pins: bool) -> None:
        cpu, wiring = self._cpu, self._wired()
        cpu.halt()
        cpu.finish()
        if self._thread:
            self._let_program_run()
        self._until_reset.close()
        cpu.let_go()
        self._is_down = False
        if not keep_pins:
            wiring.preserved = []
        wiring.release()
        wiring.preserved = []

    def _cut_power(self) -> None:
        supplies = [(chip, chip.vin) for chip in self.bench.chips]
        for chip, _ in supplies:
            chip.vin = 0
        self._world.advance(_START_UP)
        self._wired().unwire_enable()
        for chip, volts in supplies:
            chip.vin = volts

    def _tell_notes(self) -> None:
        for note in self._cpu.notes[self._notes_told :]:
            warnings.warn(note, stacklevel=3)
        self._notes_told = len(self._cpu.notes)

    def _ending(self) -> BaseException:
        return self._cpu.error or RunError(" ".join(self._cpu.notes[self._first_note :]))

    def _wired(self) -> Wiring:
        if self._wiring is None:
            raise RuntimeError('the board has no chip yet: first call add("ISL97671") or the like')
        return self._wiring

    def _drive(self, folder: Path) -> Drive:
        if not folder.is_dir():
            raise ValueError(f"there is no folder {folder}")
        if (folder := folder.resolve()) not in self._drives:
            drive = self._drives[folder] = Drive(folder, self.bench, self._files)
            drive.importing = self._importing
            self._mount(drive)
        return self._drives[folder]

    def _mount(self, drive: Drive) -> None:
        self._until_reset.enter_context(drive.mounted())
        self._settings.update(drive.settings)

    @contextmanager
    def _importing(self, path: Path) -> Iterator[None]:
        """Ends an import by the test that would never return to it."""
        if threading.current_thread() is self._thread or self._within_import:
            yield
            return
        endless = RunError(
            f"importing {path.name} had not ended after {_LONGEST_IMPORT} virtual seconds: "
            "start a module that has an endless loop with run()"
        )
        limit = Alarm(self._world, lambda: self._cpu.stop(endless))
        limit.set(self.bench.now + _LONGEST_IMPORT)
        self._cpu.pace.plan(self.bench.now, [limit.time])
        self._files.layers.begin_run()
        self._within_import = True
        try:
            with self._console.attached():
                yield
        except Stop:
            raise self._ending() from None
        finally:
            self._within_import = False
            limit.cancel()
            self._cpu.pace.plan(self.bench.now, ())

    def _let_program_run(self) -> None:
        self._programs_turn.release()
        seen = self._cpu.progress
        while not self._tests_turn.acquire(timeout=_PATIENCE):
            if self._cpu.progress == seen:
                self._thread = None
                self._cpu.finish(RunError("the program hung on something that is not simulated"))
                return
            seen = self._cpu.progress

    def _pause(self) -> None:
        if threading.current_thread() is not self._thread or self.bench.now < self._pause_at - 1e-9:
            return
        callers = (
            frame.f_globals.get("__name__")
            for frame, _ in traceback.walk_stack(inspect.currentframe())
        )
        if "isl976xx.backlight" in callers:  # a test that used the driver would wait for ever
            self._cpu.at_next_turn = self._pause
            self.bench.after(1e-4, self._pause)
            return
        self._tests_turn.release()
        self._programs_turn.acquire()
        if self._cpu.stopped:
            self._cpu.stop()
