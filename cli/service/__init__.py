"""The serve command: one process that owns a chip."""

from __future__ import annotations

import os
import signal
import subprocess
import time
from argparse import Namespace
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path

from ..control.commands import POLL_INTERVAL
from ..control.connection import check_options
from ..errors import BadInput, Failure
from ..runtime import place_of
from .jobs import log, separate_output
from .keeper import Keeper
from .listener import listening
from .saved import StateFile


def serve(options: Namespace) -> None:
    _check(options)
    signals: list[int] = []
    with ExitStack() as stack, ExitStack() as door:
        for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
            handler = signal.signal(number, lambda caught, _: signals.append(caught))
            stack.callback(signal.signal, number, handler)
        stack.enter_context(separate_output())
        keeper, socket = stack.enter_context(Keeper(options)), None

        def follow_bus() -> None:
            """The bus may come late, come back as another file, or be given to other users.

            The socket may be swept out of a temporary folder.
            """
            nonlocal socket
            place = place_of(options)
            if socket != (place and place.socket) or (socket and not os.path.lexists(socket)):
                door.close()
                keeper.disconnect()
                socket = place and door.enter_context(listening(place, keeper))

        with keeper.turn():  # no command gets in before the light is as it was left
            follow_bus()
            keeper.state_file = stack.enter_context(StateFile(_state_folder(options), options))
            if options.mqtt:
                from .mqtt import HomeAssistant

                keeper.report = stack.enter_context(HomeAssistant(keeper, options)).report
            keeper.look()
        while not signals:
            time.sleep(POLL_INTERVAL)
            with keeper.turn():
                follow_bus()
                keeper.look()
        keeper.stop(dark=_is_shutting_down())
    if signal.SIGINT in signals:
        raise KeyboardInterrupt


def _check(options: Namespace) -> None:
    check_options(options)
    if os.name != "posix":
        raise Failure("serve needs Linux, or macOS with --sim")
    if not options.mqtt and (options.name is not None or options.mqtt_tls is not None):
        raise BadInput("--name and --mqtt-tls are for Home Assistant: pass --mqtt too")
    if options.mqtt and not find_spec("paho"):
        raise BadInput("--mqtt needs paho-mqtt: pip install '.[mqtt]'")


def _state_folder(options: Namespace) -> Path | None:
    folder = options.state or os.environ.get("STATE_DIRECTORY", "").partition(":")[0]
    if not folder:
        log("nothing will be saved: pass --state")
    return Path(folder) if folder else None


def _is_shutting_down() -> bool:
    """A shutdown and a restart of the service send the same signal, so only systemd can tell."""
    try:
        command = ["systemctl", "is-system-running"]
        return subprocess.run(command, capture_output=True, timeout=5).stdout.strip() == b"stopping"
    except (OSError, subprocess.TimeoutExpired):
        return False
