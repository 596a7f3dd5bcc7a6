"""A board's ``asyncio``: one loop for the whole run, which may be given tasks before it starts."""

from __future__ import annotations

import asyncio
import gc
import math
import warnings
from collections.abc import Awaitable, Coroutine, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ..core.loop import VirtualLoop
from .board_time import BoardBench
from .modules import extended, supplied
from .processor import Stop


class ThreadSafeFlag(asyncio.Event):
    """MicroPython's event for handlers. It clears itself as it wakes its task."""

    async def wait(self) -> Any:
        await super().wait()
        self.clear()


@contextmanager
def board_asyncio(bench: BoardBench) -> Iterator[None]:
    cpu = bench.cpu
    loop = VirtualLoop(lambda: bench.now, cpu.wait, patience=math.inf)

    def on_error(loop: object, context: dict[str, Any]) -> None:
        if isinstance(context.get("exception"), Exception):
            cpu.finish(context["exception"])
            bench.after(0, cpu.stop)  # asyncio would swallow what is raised here

    def create_task(coroutine: Coroutine[Any, Any, Any], **keywords: Any) -> asyncio.Task[Any]:
        try:
            return asyncio.get_running_loop().create_task(coroutine, **keywords)
        except RuntimeError:
            return loop.create_task(coroutine, **keywords)

    def run(main: Awaitable[Any], **keywords: object) -> Any:
        return loop.run_until_complete(main)

    def gather(*awaitables: Any, **keywords: Any) -> Awaitable[Any]:
        tasks = [create_task(one) if asyncio.iscoroutine(one) else one for one in awaitables]
        return asyncio.gather(*tasks, **keywords)

    loop.set_exception_handler(on_error)
    board = extended(
        asyncio,
        run=run,
        create_task=create_task,
        gather=gather,
        get_event_loop=lambda: loop,
        sleep_ms=lambda ms: asyncio.sleep(ms / 1e3),
        wait_for_ms=lambda awaitable, ms: asyncio.wait_for(awaitable, ms / 1e3),
        ThreadSafeFlag=ThreadSafeFlag,
    )
    try:
        with supplied({"asyncio": board, "uasyncio": board}):
            yield
    finally:
        cpu.finish()
        _close(loop)


def _close(loop: VirtualLoop) -> None:
    """Lets the tasks clean up, and says nothing of those that will not."""
    if loop.is_closed() or loop.is_running():
        return
    tasks = asyncio.all_tasks(loop)
    for task in tasks:
        task.cancel()
    for task in tasks:
        with suppress(Stop, Exception, asyncio.CancelledError):
            loop.run_until_complete(task)
    loop.close()
    if tasks:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            gc.collect()
