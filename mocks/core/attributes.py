"""Replacing an attribute for the length of a ``with``."""

from __future__ import annotations

_ABSENT = object()


# Not a generator, which would put a stale value back whenever an unclosed one was collected.
class replaced:
    """Gives a module, class or instance that attribute, whether or not it has one of its own."""

    def __init__(self, owner: object, name: str, value: object) -> None:
        self._owner, self._name, self._value = owner, name, value

    def __enter__(self) -> None:
        self._original = vars(self._owner).get(self._name, _ABSENT)
        setattr(self._owner, self._name, self._value)

    def __exit__(self, *exception: object) -> None:
        if self._original is _ABSENT:
            delattr(self._owner, self._name)
        else:
            setattr(self._owner, self._name, self._original)
