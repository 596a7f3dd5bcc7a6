"""Hands a command to the service. It imports little, as a brightness key waits for it.

The request is one line of JSON. Each line of the reply is an object with ``out``, ``err`` or, last,
``status``. An empty one comes each second, to show that the service is alive.
"""

from __future__ import annotations

import json
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress

from .errors import Failure
from .runtime import place_of

TIMEOUT = 15  # seconds


def ask_service(options: Namespace, arguments: Sequence[str]) -> int | None:
    """The command's exit status, or None if no service has the chip."""
    place = place_of(options)
    connection = place.call(TIMEOUT) if place else None
    if connection is None:
        return None
    settings = {name: text for name, text in os.environ.items() if name.startswith("ISL976XX_")}
    request = json.dumps({"arguments": list(arguments), "environment": settings})
    with connection, connection.makefile("rb") as replies:
        with suppress(OSError):  # the reply says why, if there is one
            connection.sendall(request.encode() + b"\n")
        while True:
            try:
                reply = json.loads(replies.readline())
            except (ConnectionError, ValueError):
                raise Failure("the service has stopped in the middle of the command") from None
            except OSError:
                raise Failure(
                    f"the service has said nothing for {TIMEOUT} s: is it paused?"
                ) from None
            for name, stream in (("out", sys.stdout), ("err", sys.stderr)):
                if name in reply:
                    print(reply[name], end="", file=stream, flush=True)
            if "status" in reply:
                return int(reply["status"])
