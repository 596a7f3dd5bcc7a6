import json
import os
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from isl976xx import __version__

from helpers.rigs import ROOT
from helpers.service import Served

HERE = Path(__file__).parent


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


@pytest.fixture(params=["unix", "webassembly"])
def micropython(request, tool, need, lib, tmp_path):
    """Runs a program in a real MicroPython, which can import only from ``lib``."""
    if request.param == "unix":
        command = [tool("micropython"), "-X", "heapsize=8M"]
    else:
        need((HERE / "node_modules").is_dir(), "npm install in tests/targets")
        command = [tool("node"), HERE / "wasm.mjs", lib]

    def run(program):
        script = tmp_path / "main.py"
        script.write_text(program)
        environment = {"MICROPYPATH": f"{lib}:.frozen"}
        done = subprocess.run(
            [*command, script], env=environment, capture_output=True, text=True, timeout=60
        )
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr
        return done.stdout

    run.port = request.param
    return run


class Pi:
    """Simulated /dev/i2c-1 and /dev/spidev0.0, with models behind them in another process."""

    def __init__(self, kernel):
        self._kernel = kernel
        self.environment = {
            **{key: value for key, value in os.environ.items() if not key.startswith("ISL976XX")},
            "LD_PRELOAD": "libumockdev-preload.so.0",
            "UMOCKDEV_DIR": kernel.stdout.readline().strip(),
            "BLINKA_FORCEBOARD": "RASPBERRY_PI_4B",
            "BLINKA_FORCECHIP": "BCM2XXX",
            "BLINKA_SKIP_DEPENDENCY_CHECK": "1",
        }

    def bench(self, expression):
        """Evaluates an expression beside the models, once the light has settled."""
        print(expression, file=self._kernel.stdin, flush=True)
        return json.loads(self._kernel.stdout.readline())

    def run(self, *command, status=0, **environment):
        environment = {**self.environment, **environment}
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def python(self, program):
        return self.run(sys.executable, "-c", program).stdout


@pytest.fixture
def pi(tool, need, tmp_path):
    debian_python = "/usr/bin/python3"  # only it has the gi bindings
    wrapper = tool("umockdev-wrapper")
    probe = [debian_python, "-c", "import gi; gi.require_version('UMockdev', '1.0')"]
    need(
        subprocess.run(probe, capture_output=True).returncode == 0,
        "python3-gi and gir1.2-umockdev-1.0",
    )
    (tmp_path / "isl976xx_mocks").symlink_to(ROOT / "mocks")
    with subprocess.Popen(
        [wrapper, debian_python, "-B", HERE / "kernel.py"],
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as kernel:
        yield Pi(kernel)


@pytest.fixture(scope="session")
def checkout(tool, tmp_path_factory):
    """A clean, tagged git repository of the working tree."""
    folder = tmp_path_factory.mktemp("checkout") / "isl976xx"
    ignored = [line.rstrip("/").lstrip("/") for line in (ROOT / ".gitignore").read_text().split()]
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".git", *ignored))
    git = [tool("git"), "-C", folder, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for arguments in (["init"], ["add", "."], ["commit", "-m", "test"], ["tag", __version__]):
        subprocess.run([*git, *arguments], check=True, capture_output=True)
    return folder


@pytest.fixture
def served(pi, tool, tmp_path):
    """An ISL97671, for which ``start()`` starts the service. Call it to run a command."""
    pi.bench("bench.add('ISL97671').digital('PWM').switch_to_output(True)")
    pi.environment["ISL976XX_CHIP"] = "isl97671"
    with closing(Served(tool("isl976xx"), pi.environment, tmp_path)) as served:
        yield served
