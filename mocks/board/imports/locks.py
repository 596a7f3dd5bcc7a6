"""A board's events and locks. Unlike CPython's, they serve whichever loop is running."""

from __future__ import annotations

import asyncio


class Event:
    def __init__(self) -> None:
        self._is_set = False
        self._waiting: list[asyncio.Future[None]] = []

    def is_set(self) -> bool:
        return self._is_set

    def set(self) -> None:
        self._is_set = True
        for waiter in self._waiting:
            if not waiter.done():
                waiter.set_result(None)

    def clear(self) -> None:
        self._is_set = False

    async def wait(self) -> bool:
        if not self._is_set:
            waiter = asyncio.get_running_loop().create_future()
            self._waiting.append(waiter)
            try:
                await waiter
            finally:
                self._waiting.remove(waiter)
        return True


class ThreadSafeFlag(Event):
    """MicroPython's event for handlers. It clears itself as it wakes its task."""

    async def wait(self) -> bool:
        await super().wait()
        self.clear()
        return True


class Lock:
    def __init__(self) -> None:
        self._turns: list[Event] = []  # the holder's comes first

    def locked(self) -> bool:
        return bool(self._turns)

    async def acquire(self) -> bool:
        turn = Event()
        self._turns.append(turn)
        self._turns[0].set()
        try:
            return await turn.wait()
        except asyncio.CancelledError:
            self._give_up(turn)
            raise

    def release(self) -> None:
        if not self._turns:
            raise RuntimeError("this lock is not held")
        self._give_up(self._turns[0])

    def _give_up(self, turn: Event) -> None:
        self._turns.remove(turn)
        if self._turns:
            self._turns[0].set()

    async def __aenter__(self) -> bool:
        return await self.acquire()

    async def __aexit__(self, *error: object) -> None:
        self.release()
