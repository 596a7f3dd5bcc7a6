"""A board's processor: what takes time on it, its interrupts, and the end of its run."""

from __future__ import annotations

import enum
import math
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, NoReturn

from ...bench import Bench
from ...core import checks
from ...core.world import World
from .pace import CHANGE, CHANGE_A_CHIP, WAIT, Pace

#: Reading a clock or an input takes at least this long, so that a loop that polls moves on.
READ = 20e-6
#: A program that neither reads nor sleeps makes this many turns or calls in a millisecond.
TURNS_A_MILLISECOND = 100
_ONLY_WAITING = 3_000_000  # turns, after which such a loop is taken to be waiting for an event
QUEUE_DEPTH = 8  # MicroPython's scheduler


class Stop(SystemExit):
    """Unwinds a program whose run is over. As a SystemExit, it passes through asyncio at once."""


class RunError(Exception):
    """Ends a run with one line, and no traceback."""


#: Why a board has started. SOFT is a new start of the interpreter alone.
Reset = enum.Enum("Reset", "POWER BUTTON SOFTWARE SOFT WATCHDOG DEEP_SLEEP")


class Processor:
    def __init__(self, bench: Bench, world: World) -> None:
        self._bench, self._world = bench, world
        self.notes: list[str] = []
        self.on_stop: Callable[[], None] = lambda: None
        self.pace = Pace(self._bench_work)
        #: The ends of the last time that was skipped, and of the last that was charged for turns.
        self.skipped_until = self.computed_until = -math.inf
        self._idle_since = self._turned_until = 0.0
        self._turns = self._loop_turns = 0
        self._runs_ended = 0
        self.start()

    def start(self) -> None:
        """Forgets the last run, as a reset does."""
        self.stopped = False
        self.error: BaseException | None = None
        #: Why the board would start again, if that is how the run has ended.
        self.reset_by: Reset | None = None
        #: Gives an error that the program has kept and never looked at, if there is one.
        self.overlooked: Callable[[], BaseException | None] = lambda: None
        #: Called once, as the program next goes round a loop.
        self.at_next_turn: Callable[[], None] | None = None
        #: What the program has given to ``atexit``.
        self.at_exit: list[partial[object]] = []
        #: The timers and pins that may yet call a handler.
        self.armed: set[object] = set()
        self.interrupts_enabled = True
        self._pending: deque[Callable[[], object]] = deque()
        self._busy = self._overdue = self._halted = False

    def note(self, text: str) -> None:
        """Adds a line to the report, once."""
        if text not in self.notes:
            self.notes.append(text)

    def expect_int(self, name: str, value: object) -> None:
        """A board refuses a float where it takes an int, even a whole one."""
        if isinstance(value, float):
            self.note(f"{name} was given a float, for which a board raises TypeError. Use int().")

    def note_hard_interrupt(self) -> None:
        self.note(
            "A handler with hard=True runs here as a soft one. On a board it cannot allocate "
            "memory, so it must not call a driver: pass the work to micropython.schedule()."
        )

    @property
    def progress(self) -> tuple[float, int]:
        """Changes for as long as the program is getting anywhere."""
        return self._world.now, self._turns

    # Time

    @property
    def until_next_event(self) -> float:
        return max(0.0, self._world.next_event - self._world.now)

    def sleep(self, seconds: float) -> None:
        self._serve()
        if seconds == 0:
            self.poll()
        else:
            self.pace.work += WAIT
            self.pace.rest(checks.number("seconds", seconds))
            self._world.advance(seconds)
            self.end_idle_spell()
            self._keep_pace()

    def end_idle_spell(self) -> None:
        """The program has acted, or has news to read, so its next readings are quick again."""
        self._idle_since = self._world.now

    def wait(self, longest: float = math.inf) -> None:
        """Sleeps until something happens."""
        seconds = min(longest, self.until_next_event)
        if seconds == math.inf:
            self.notes.append("The program was waiting, and nothing more could happen.")
            self.stop()
        self.sleep(seconds)

    def poll(self, longest: float = 0.001) -> float:
        """Charges for one reading, and returns the time."""
        self.pace.work += WAIT
        self._world.advance(READ if self._busy else max(READ, self._idle_step(longest)))
        if self._pending:
            self._serve()
        self._keep_pace()
        return self._world.now

    def _idle_step(self, longest: float) -> float:
        """The longer a program has neither slept nor changed anything, the faster time passes.

        A step is 3% of that spell up to ``longest``, and a ten-thousandth of it after that.
        """
        world, chips = self._world, self._bench.chips
        transfer = world.log[-1].time if world.log else 0.0
        spell = world.now - max(self._idle_since, transfer, chips[0].history[-1].time)
        return min(spell / 32, max(longest, spell / 10_000), world.next_event - world.now)

    def turn(self) -> None:
        """Each loop of the program calls this as it goes round."""
        if self.at_next_turn:
            action, self.at_next_turn = self.at_next_turn, None
            action()
        if self.stopped:
            raise Stop
        self._loop_turns += 1
        self.step()

    def step(self, items: Any = None) -> Any:
        """Each function and comprehension calls this. Unlike a loop, they may still clean up.

        What a built-in function is about to go through passes here too, and takes no time.
        """
        if items is not None:
            self.pace.weigh(items)
            return items
        if self._overdue:
            raise Stop
        self._keep_pace()
        if self._world.now != self._turned_until:
            self._turns, self._loop_turns, self._turned_until = 0, 0, self._world.now
        self._turns += 1
        if not self._turns % TURNS_A_MILLISECOND:
            seconds = max(0.001, self._leap())
            self.computed_until = self._world.now + seconds
            self._world.advance(seconds)
            self._serve()
            self._turned_until = self._world.now
        return None

    def _leap(self) -> float:
        """How far time may jump for a loop that is only waiting."""
        if self._loop_turns > _ONLY_WAITING:
            return min(10.0, self.until_next_event)
        edges = self._world.edges
        writes_a_pin = edges and edges[-1].time == self._world.now
        return self._idle_step(0.1) if writes_a_pin else 0.0

    def _bench_work(self) -> float:
        changes = sum(len(one) + one.dropped for one in (self._world.log, self._world.edges))
        return changes * (CHANGE + CHANGE_A_CHIP * len(self._bench.chips))

    def _keep_pace(self) -> None:
        now = self._world.now
        if not (seconds := self.pace.owed(now)) or self.stopped:
            return
        if self.skipped_until < 0:
            self.note(
                f"The program was too busy to follow, so from {now:.3f} s on it ran slower than "
                "on a board. A shorter run, or a sleep in its loop, keeps its true speed."
            )
        self.skipped_until = max(self.skipped_until, now + seconds)
        self._world.advance(seconds)

    # Interrupts

    def schedule(self, handler: Callable[[], object]) -> bool:
        """Queues a handler. False if the queue is full."""
        if len(self._pending) >= QUEUE_DEPTH:
            return False
        self._pending.append(handler)
        self._serve()
        return True

    def enable_interrupts(self, enabled: bool) -> bool:
        """Returns whether they were enabled."""
        before, self.interrupts_enabled = self.interrupts_enabled, enabled
        self._serve()
        return before

    @contextmanager
    def busy(self) -> Iterator[None]:
        """Handlers wait for the end of a transfer, and of each other."""
        before, self._busy = self._busy, True
        try:
            yield
        finally:
            self._busy = before
        self._serve()

    def _serve(self) -> None:
        while self._pending and self.interrupts_enabled and not (self._busy or self.stopped):
            self._busy = True
            try:
                self._pending.popleft()()
            except Stop:
                raise
            except SystemExit as leaving:
                self.note("The run ends at sys.exit() in a handler. A board may carry on there.")
                self.stop(leaving if leaving.code else None)
            except BaseException as error:  # the program that it interrupted must not catch it
                self.stop(error)
            finally:
                self._busy = False

    # The end

    def finish(self, error: BaseException | None = None) -> None:
        """Marks the run as over. What goes wrong after that, in its clean-up, does not count."""
        if not self.stopped:
            overlooked = self.overlooked()
            if error and overlooked:
                self.note(f"A task had failed before that, with {overlooked!r}.")
            self.stopped, self.error = True, error or overlooked
            self.on_stop()

    def stop(self, error: BaseException | None = None) -> NoReturn:
        self.finish(error)
        self.after(1, self._insist)  # in case a library catches it
        raise Stop

    def _insist(self) -> NoReturn:
        self._overdue = True
        self.stop()

    def after(self, seconds: float, action: Callable[[], object]) -> None:
        """Unlike the bench's, it is called only if ``let_go()`` has not come first."""
        run = self._runs_ended
        self._bench.after(seconds, lambda: run == self._runs_ended and action())

    def reset_since_now(self) -> Callable[[], bool]:
        """Gives a check of whether a reset has ended this run, whose objects may outlive it."""
        run = self._runs_ended
        return lambda: self._halted or run != self._runs_ended

    def guard(self, is_reset: Callable[[], bool], catches: bool, hears_cancel: bool) -> None:
        """Each ``except`` and ``finally`` of the program begins with this."""
        error = sys.exc_info()[1]
        if isinstance(error, GeneratorExit) and is_reset():  # Python is clearing it away
            raise error
        self._stop_if_halted()
        if hears_cancel:
            is_the_end = isinstance(error, Stop)
        else:
            is_the_end = not isinstance(error, (Exception, KeyboardInterrupt))
        if catches and self.stopped and is_the_end:
            raise Stop

    def _stop_if_halted(self) -> None:
        if self._halted:
            raise Stop

    def run_exit_handlers(self) -> None:
        while self.at_exit and not self._halted:
            try:
                with suppress(Stop):
                    self.at_exit.pop()()
            except Exception as error:
                self.finish(error)

    def refuse(self, what: str) -> NoReturn:
        self.stop(RunError(f"{what} is not simulated"))

    def restart(self, how: str, reason: Reset, *, cleans_up: bool = False) -> NoReturn:
        """:param cleans_up: whether a board does it by an exception, which ``finally`` sees"""
        if not self.stopped:
            self.notes.append(
                f"The run ends at {how}, as a restart of the board is not simulated "
                "until a test calls board.reboot()."
            )
            self.reset_by = reason
        if not cleans_up:
            self.halt()
        self.stop()

    def halt(self) -> None:
        """As at a reset, no more of the program runs: it cannot even clean up as it unwinds."""
        self._halted = self._overdue = True
        self._world.before_output = self._stop_if_halted

    def discard(self, generator: Generator[object, None, object]) -> None:
        """Ends it with no clean-up, as a board does."""
        before = self._halted, self._overdue
        self.halt()
        with suppress(Stop, Exception):
            generator.close()
        self._halted, self._overdue = before

    def let_go(self) -> None:
        """The program has unwound, so the bench is the test's again."""
        self._runs_ended += 1
        self._halted = self._overdue = False
        self.at_exit.clear()
