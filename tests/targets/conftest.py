import subprocess
import sys

import pytest

from rigs import ROOT


@pytest.fixture(scope="session")
def lib(tool, tmp_path_factory):
    """The driver and its dependencies as .mpy, as ``make mpy`` builds them."""
    folder = tmp_path_factory.mktemp("lib")
    command = [
        sys.executable,
        ROOT / "tools/build_mpy.py",
        folder,
        "--mpy-cross",
        tool("mpy-cross"),
    ]
    subprocess.run(command, check=True)
    return folder


@pytest.fixture
def micropython(tool, lib, tmp_path):
    """Runs a program in a real MicroPython, which can import only from ``lib``."""

    def run(program):
        script = tmp_path / "main.py"
        script.write_text(program)
        environment = {"MICROPYPATH": f"{lib}:.frozen"}
        command = [tool("micropython"), "-X", "heapsize=8M", script]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60)
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr
        return done.stdout

    return run
