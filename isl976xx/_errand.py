"""Work on a light that a callback may ask for, beyond the wishes that the light itself takes."""

from micropython import const

from ._light import this_thread

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ._light import Light


class Errand:
    """A function of the light. Keep one to run it again and again with no garbage."""

    def __init__(self, light: "Light", action: "Callable[[Any], Any]") -> None:
        self.light = light
        self.action = action

    def run(self) -> "Any":
        """Runs it now; or, in a callback that has interrupted a call, as that call ends."""
        gate = self.light.gate
        if gate.owner != this_thread():
            return self.light.call(self.action)
        if self not in gate.waiting:
            gate.waiting.append(self)
        return None

    def grant(self) -> None:
        if not self.light.closed:
            self.action(self.light)
