"""The chip, and what its users want of it. The one thread that has the turn may touch either."""

from __future__ import annotations

import itertools
import threading
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from isl976xx.supervisor import Supervisor

from .. import control
from ..control import commands, connection, light, settings
from ..control.turns import Detour, Turn
from ..errors import BadInput, Failure
from .jobs import Job, log
from .saved import State, StateFile

_FIRST_BRIGHTNESS, _LEAST_AT_START = 0.5, 0.02


class Keeper(ExitStack):
    state_file: StateFile
    _asked: State  # what is saved. --at-start and --ceiling change ``state``, but not this.

    def __init__(self, options: Namespace) -> None:
        super().__init__()
        self.options = options
        self.backlight: Any = None
        #: What the chip should have. It is None until the chip has first answered.
        self.state: State | None = None
        #: The brightness that ``idle`` has asked for, which is never saved.
        self.idle: float | None = None
        #: Why the chip cannot be reached, if it cannot.
        self.failure: Failure | None = None
        self.conditions: tuple[Any, ...] = ()
        #: Is called when any of those may have changed.
        self.report: Callable[[], None] = lambda: None
        #: Keeps the last request in the lock file, for commands before and after the service.
        self.lock_file = Turn()
        self._lock = threading.Lock()
        self._watchers: set[Job] = set()
        self._bus = self.enter_context(ExitStack())
        self._bench = self.enter_context(connection.bench_for(options)) if options.sim else None
        self._bench_began = time.monotonic()

    # Turns

    def take_turn(self) -> None:
        self._lock.acquire()
        if self._bench:  # its clock is virtual, and must keep up
            behind = time.monotonic() - self._bench_began - self._bench.now
            self._bench.advance(max(0, behind))
            self._bench_began += min(0, behind)

    def end_turn(self) -> None:
        self._lock.release()

    @contextmanager
    def turn(self) -> Iterator[None]:
        self.take_turn()
        try:
            yield
        finally:
            self.end_turn()

    # Commands

    def obey(self, options: Namespace, job: Job) -> int | None:
        connection.check_options(options)
        for name in ("chip", "chips", "resolution"):
            ours, theirs = getattr(self.options, name) or 8, getattr(options, name)
            if name in options.given and theirs != ours:
                raise BadInput(f"the service has --{name} {ours}, not {theirs}")
        if options.command == "watch":
            self._watch(options, job)
            return None
        with self.turn():
            return control.run(options, self.connected)

    @contextmanager
    def connected(self, options: Namespace) -> Iterator[Any]:
        """As ``connection.connected()``, for a thread that has the turn."""
        self.look()
        if self.failure:
            raise self.failure.with_traceback(None)
        options.turn = turn = _ThreadTurn(self)
        began = self._bench and self._bench.now
        try:
            with connection.explained():
                yield self.backlight
        finally:
            if turn.has_the_level:
                turn.request["level_by"] = None  # look() ends whatever it has left undone
        if self._bench:
            recent = itertools.takewhile(lambda one: one.time >= began, reversed(self._bench.log))
            connection.describe_bench(self._bench, recent)

    def ask(self, *, idle: float | None = None, **changes: Any) -> None:
        """:param changes: ``on``, ``brightness``, or ``settings``, which add to the others"""
        assert self.state
        if idle is not None or "settings" not in changes:
            self.idle = idle
        if changes:
            self.state, self._asked = self.state.changed(**changes), self._asked.changed(**changes)
            self.state_file.save(self._asked)
        self.report()

    def _watch(self, options: Namespace, job: Job) -> None:
        end = time.monotonic() + commands.watch_seconds(options)
        with self.turn(), self.connected(options):
            self._watchers.add(job)
            for event in self.conditions:  # as a new Supervisor would find them
                print(commands.event_line(event, self._bench))
        while job.is_wanted and time.monotonic() < end:
            time.sleep(min(commands.POLL_INTERVAL, max(0, end - time.monotonic())))
        with self.turn():
            self._watchers.remove(job)

    # The chip

    def look(self) -> None:
        """Connects if it can, mends what has gone wrong, and says what is new."""
        before, self.failure = self.failure, None
        try:
            with connection.explained():
                self._look()
        except Failure as failure:
            self.failure = failure
            if not before and not self.backlight:
                log(f"waiting for the chip: {failure}")
        self.report()

    def _look(self) -> None:
        if not self.backlight:
            self._connect()
        for event in self._supervisor.poll():
            line = commands.event_line(event, self._bench)
            log(line, event=True)
            for job in self._watchers:
                job.replies.put({"out": line + "\n"})
        self.conditions = self._supervisor.conditions
        if ("offline", None) in self.conditions:
            connection.driver(self.options, self._i2c)  # fails as it does without the service
        if not self.lock_file.request["level_by"]:
            self._end_fade()

    def _end_fade(self) -> None:
        """Goes at once to where a fade was going."""
        backlight, turn = self.backlight, _ThreadTurn(self)
        if turn.detour and turn.detour.reason != "idle":
            light.settle(backlight, turn)
        elif turn.detour and self.idle not in (None, turn.detour.shown):
            backlight.brightness = self.idle
            turn.take_level(backlight, turn.detour._replace(shown=self.idle))

    def _connect(self) -> None:
        self._bus.close()
        bench, options = self._bench, self.options
        self._i2c = bench.i2c if bench else self._bus.enter_context(connection.opened_bus(options))
        backlight = connection.driver(options, self._i2c)
        if options.chips > 1:
            self.lock_file.recall_channels(backlight)
        self.state = self.state or self._start(backlight)
        self.state = _restored(backlight, self.state, options.ceiling)
        self.backlight, self._supervisor, self.idle = backlight, Supervisor(backlight), None
        _ThreadTurn(self).take_level(backlight)

    def _start(self, backlight: Any) -> State:
        at_start, saved = self.options.at_start, self.state_file.load(backlight)
        state = saved or self._first_state(backlight)
        self.state_file.save(state)
        state = self._asked = _adapted(backlight, state, self.options.ceiling)
        if saved and not state.brightness:
            state = state._replace(brightness=_LEAST_AT_START)
        return state if at_start == "last" else state._replace(on=at_start == "on")

    def _first_state(self, backlight: Any) -> State:
        try:
            found = settings.checked(backlight, settings.of(backlight))
        except ValueError as error:  # the ISL97671 and ISL97677 have one ID
            raise Failure(f"its settings are impossible, as {error}: check --chip") from None
        by_pin = found.get("mode") in light.PIN_MODES
        lit = not by_pin and backlight.enabled and light.last_asked(backlight, self.lock_file)
        return State(True, lit or _FIRST_BRIGHTNESS, found)

    def disconnect(self) -> None:
        self.backlight = None
        self._bus.close()

    def stop(self, dark: bool) -> None:
        """It keeps the turn for good, so that no command comes after it."""
        self.take_turn()
        with suppress(OSError):
            if self.backlight and dark:
                self.backlight.enabled = False
            elif self.backlight:
                self._end_fade()


def _adapted(backlight: Any, state: State, ceiling: float) -> State:
    """The state without the settings that the service's options rule out."""
    if ceiling < 1 and state.settings.get("mode") in light.PIN_MODES:
        log("the PWM pin cannot be held under --ceiling, so the mode is now i2c")
        state = state.changed(settings={"mode": "i2c"})
    dc_level = state.settings.get("dc_level", 255)
    if backlight.max_level == settings.PWM_TIMES_DC and dc_level != 255:
        log(f"at 16 bits the level sets the DC current, so dc_level {dc_level} is now a part of it")
        brightness = state.brightness * dc_level / 255
        state = state.changed(brightness=brightness, settings={"dc_level": 255})
    return state


def _restored(backlight: Any, state: State, ceiling: float) -> State:
    """Gives the chip that state, settings first, and touches nothing that it already has."""
    wanted, brightness = state.settings, state.brightness
    found = settings.of(backlight)
    if found != wanted or not state.on:
        backlight.enabled = False
    if found != wanted:
        if found.get("mode") not in light.PIN_MODES:  # a pin mode keeps it for later
            backlight.brightness = brightness
        settings.apply(backlight, wanted)
    brightness = light.within(backlight, ceiling, brightness)
    if wanted.get("mode") not in light.PIN_MODES:
        backlight.brightness = brightness
    backlight.enabled = state.on
    return State(state.on, brightness, wanted)


class _ThreadTurn(Turn):
    def __init__(self, keeper: Keeper) -> None:
        super().__init__()
        self._keeper, self.request = keeper, keeper.lock_file.request
        self.ceiling = keeper.options.ceiling

    @contextmanager
    def given_up(self, backlight: Any, seconds: float) -> Iterator[None]:
        self._keeper.end_turn()
        try:
            yield
            time.sleep(seconds)
        finally:
            self._keeper.take_turn()
        if backlight is not self._keeper.backlight:
            raise Failure("the bus has gone")

    def ask(self, **changes: Any) -> None:
        self._keeper.ask(**changes)

    def record(self, backlight: Any) -> None:
        with suppress(OSError):  # a full disk must not stop the light
            self._keeper.lock_file.record(backlight)

    def is_under_way(self, detour: Detour) -> bool:
        return True  # the service ends every fade, whatever becomes of its command
