"""The service's socket. See ``client.py`` for what passes through it."""

from __future__ import annotations

import json
import os
import queue
import socket
import socketserver
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ..arguments import COMMANDS, parse
from ..control.turns import Turn, turn_at
from ..errors import BadInput, Failure
from ..runtime import Place
from .jobs import Job
from .keeper import Keeper

_LONGEST_REQUEST = 16_384  # bytes
_TIME_FOR_A_REQUEST = 2  # seconds


class _Server(socketserver.ThreadingUnixStreamServer):
    daemon_threads = True
    request_queue_size = socket.SOMAXCONN
    keeper: Keeper


class _Handler(socketserver.BaseRequestHandler):
    server: _Server

    def handle(self) -> None:
        job = Job(lambda job: self.server.keeper.obey(_parsed(self._line()), job))
        job.start()
        reply: dict[str, Any] = {}
        while "status" not in reply:
            try:
                reply = job.replies.get(timeout=1)
            except queue.Empty:
                reply = {}
            try:
                self.request.sendall(json.dumps(reply).encode() + b"\n")
            except OSError:
                job.is_wanted = False
                return

    def _line(self) -> bytes:
        line, deadline = b"", time.monotonic() + _TIME_FOR_A_REQUEST
        try:
            while b"\n" not in line and len(line) <= _LONGEST_REQUEST:
                self.request.settimeout(max(0.001, deadline - time.monotonic()))
                more = self.request.recv(4096)
                if not more:
                    break
                line += more
            self.request.settimeout(None)
        except OSError:
            raise BadInput(f"no whole request came within {_TIME_FOR_A_REQUEST} s") from None
        if len(line) > _LONGEST_REQUEST:
            raise BadInput(f"a request may have {_LONGEST_REQUEST} bytes at most")
        return line


def _parsed(line: bytes) -> Any:
    try:
        request = json.loads(line)
        arguments, environment = request["arguments"], dict(request["environment"])
        texts = [*arguments, *environment.values()]
        if not isinstance(arguments, list) or not all(isinstance(text, str) for text in texts):
            raise TypeError
        options = parse(arguments, environment)
    except (ValueError, TypeError, KeyError, RecursionError, SystemExit):
        raise BadInput("that is no request: use the isl976xx command") from None
    if COMMANDS[options.command][0] != "control":
        raise BadInput(f"the service does not run {options.command}")
    return options


@contextmanager
def listening(place: Place, keeper: Keeper) -> Iterator[str]:
    """Gives the socket's path. It raises ``Served`` if another service has the chip."""
    # The turn is held until it listens, so that no command, and no other service, is halfway in.
    with _Server(place.socket, _Handler, bind_and_activate=False) as server, turn_at(place) as turn:
        server.keeper = keeper
        _bind(server, place)
        turn.release()
        threading.Thread(target=server.serve_forever, args=(0.2,), daemon=True).start()
        try:
            keeper.lock_file = turn
            yield place.socket
        finally:
            keeper.lock_file = Turn()
            with suppress(OSError):
                os.unlink(place.socket)
            server.shutdown()


def _bind(server: _Server, place: Place) -> None:
    try:
        with suppress(FileNotFoundError):
            os.unlink(place.socket)  # its service was killed
        with place.address() as address:
            server.socket.bind(address)
        place.share(place.socket)
        server.server_activate()  # only now can anyone connect
    except OSError as error:
        left = isinstance(error, PermissionError) and os.path.lexists(place.socket)
        fix = ": another user's service has left it, so remove it as root" if left else ""
        raise Failure(f"cannot listen on {place.socket}: {error.strerror or error}{fix}") from None
