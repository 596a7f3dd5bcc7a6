"""How long a command takes through the service, against the least that such a client could."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROUNDS = 31
COMMAND = [str(Path(sys.executable).with_name("isl976xx")), "--chip", "isl97671", "--sim"]
LEAST = [sys.executable, "-c", "import argparse, json, socket"]


def milliseconds():
    """The times of ``set`` and of the least client, in alternating rounds."""
    with tempfile.TemporaryDirectory() as folder:
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        options = {"env": {**os.environ, "ISL976XX_RUNTIME": folder}, **quiet}

        def timed(command):
            start = time.perf_counter()
            subprocess.run(command, check=True, **options)
            return 1000 * (time.perf_counter() - start)

        with subprocess.Popen([*COMMAND, "serve"], **options) as service:
            try:
                while service.poll() is None and not any(Path(folder).glob("*.sock")):
                    time.sleep(0.05)
                rounds = [(timed([*COMMAND, "set", str(n)]), timed(LEAST)) for n in range(ROUNDS)]
            finally:
                service.terminate()
    return zip(*rounds)
