"""A board's ``asyncio``, whose loop may be given tasks before it starts."""

from __future__ import annotations

import asyncio
import gc
import math
import warnings
from collections.abc import Awaitable, Coroutine, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from ...core.loop import VirtualLoop
from ..cpu.processor import Stop
from .board_time import BoardBench
from .locks import Event, Lock, ThreadSafeFlag
from .modules import extended, supplied, unsimulated

Future = TypeVar("Future", bound="asyncio.Future[Any]")

_STREAMS = "Stream StreamReader StreamWriter open_connection start_server"
#: The modules of a board's package. Here, each is the package itself.
_PARTS = ("core", "event", "funcs", "lock", "stream", "task")


class _Loop(VirtualLoop):
    """It keeps an eye on its tasks, as CPython tells of a failed one only once that is dropped."""

    def __init__(self, bench: BoardBench) -> None:
        super().__init__(lambda: bench.now, bench.cpu.wait, patience=math.inf)
        self._bench = bench
        self._watched: WeakKeyDictionary[asyncio.Future[Any], None] = WeakKeyDictionary()

    def create_task(self, *arguments: Any, **keywords: Any) -> asyncio.Task[Any]:
        return self.watch(super().create_task(*arguments, **keywords))

    def watch(self, task: Future) -> Future:
        self._watched[task] = None
        task.add_done_callback(lambda _: self.call_soon(self._tell_handler, task))
        return task

    def _tell_handler(self, task: asyncio.Future[Any]) -> None:
        """As on a board, a program's own handler hears at once of a task that nothing awaits."""
        if _unseen(task) and self.get_exception_handler():
            message = "Task exception wasn't retrieved"
            context = {"message": message, "exception": task.exception(), "future": task}
            self.call_exception_handler(context)

    def overlooked(self) -> Iterator[BaseException]:
        errors = (task.exception() for task in list(self._watched) if _unseen(task))
        return (error for error in errors if isinstance(error, Exception))

    def default_exception_handler(self, context: dict[str, Any]) -> None:
        cpu = self._bench.cpu
        if isinstance(context.get("exception"), Exception):
            cpu.finish(context["exception"])
            cpu.after(0, cpu.stop)  # asyncio would swallow what is raised here

    def close(self) -> None:
        """A board's loop cannot be closed."""

    def shut_down(self) -> bool:
        """Lets the tasks clean up, and says nothing of those that will not. True if it had any."""
        if self.is_running():
            return False
        self.set_exception_handler(None)
        # In the order of making, as their names are Task-1, Task-2 and so on.
        tasks = sorted(asyncio.all_tasks(self), key=lambda t: (len(t.get_name()), t.get_name()))
        for task in tasks:
            task.cancel()
        for task in tasks:
            with suppress(Stop, Exception, asyncio.CancelledError):
                self.run_until_complete(task)
        super().close()
        return bool(tasks)


def _unseen(task: asyncio.Future[Any]) -> bool:
    """Whether it has an error that nobody has asked for. asyncio has no public word for that."""
    return task._log_traceback  # noqa: SLF001


@contextmanager
def board_asyncio(bench: BoardBench) -> Iterator[None]:
    cpu, loops = bench.cpu, [_Loop(bench)]  # the last is the current one

    def get_event_loop(runq_len: int = 0, waitq_len: int = 0) -> _Loop:
        return next((loop for loop in loops if loop.is_running()), loops[-1])

    def new_event_loop() -> _Loop:
        """As on a board, it becomes the current one, and the old one's tasks are left behind."""
        loops.append(_Loop(bench))
        return loops[-1]

    def create_task(coroutine: Coroutine[Any, Any, Any], **keywords: Any) -> asyncio.Task[Any]:
        try:
            return asyncio.get_running_loop().create_task(coroutine, **keywords)
        except RuntimeError:
            return loops[-1].create_task(coroutine, **keywords)

    def run(main: Awaitable[Any], **keywords: object) -> Any:
        return loops[-1].run_until_complete(main)

    def gather(*awaitables: Any, **keywords: Any) -> Awaitable[Any]:
        tasks = [create_task(one) if asyncio.iscoroutine(one) else one for one in awaitables]
        return get_event_loop().watch(asyncio.gather(*tasks, **keywords))

    cpu.overlooked = lambda: next((error for loop in loops for error in loop.overlooked()), None)
    board = extended(
        asyncio,
        run=run,
        create_task=create_task,
        gather=gather,
        get_event_loop=get_event_loop,
        new_event_loop=new_event_loop,
        set_event_loop=lambda chosen: loops.sort(key=lambda loop: loop is chosen),
        sleep_ms=lambda ms: asyncio.sleep(ms / 1e3),
        wait_for_ms=lambda awaitable, ms: asyncio.wait_for(awaitable, ms / 1e3),
        Event=Event,
        Lock=Lock,
        ThreadSafeFlag=ThreadSafeFlag,
        **unsimulated(cpu, "asyncio", _STREAMS),
    )
    vars(board).update(dict.fromkeys(_PARTS, board))
    names = ["asyncio", *(f"asyncio.{part}" for part in _PARTS)]
    try:
        with supplied({prefix + name: board for name in names for prefix in ("", "u")}):
            yield
    finally:
        cpu.finish()
        if sum(loop.shut_down() for loop in loops):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                gc.collect()
