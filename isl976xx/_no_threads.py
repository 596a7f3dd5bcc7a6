"""Stands in for ``_thread`` on the boards that lack it."""


def this_thread() -> int:
    return 0


class NoLock:
    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        pass
