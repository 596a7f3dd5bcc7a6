"""Each way of installing, and the one version and file list that they share."""

import json
import os
import re
import runpy
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import pytest

from isl976xx import __version__

from helpers.rigs import ROOT

SOURCES = sorted(path.relative_to(ROOT).as_posix() for path in ROOT.glob("isl976xx/**/*.py"))
MIP = json.loads((ROOT / "package.json").read_text())
USE = """
import importlib.resources, isl976xx, isl976xx_cli, isl976xx_mocks
from isl976xx.isl97694a import ISL97694A
with isl976xx_mocks.Bench() as bench:
    chip = bench.add("ISL97694A")
    ISL97694A(bench.i2c).enabled = True
print(chip.channels[0].duty)
for package in (isl976xx, isl976xx_cli, isl976xx_mocks):
    print(importlib.resources.files(package) / "py.typed")
"""


def built(lib):
    return sorted(
        path.relative_to(lib).with_suffix(".py").as_posix() for path in lib.rglob("*.mpy")
    )


def test_the_versions_and_file_lists_are_in_step(lib):
    frozen, metadata = [], {}

    def package(name, files=None, base_path="."):
        files = files or [path.relative_to(ROOT / name) for path in (ROOT / name).rglob("*.py")]
        frozen.extend(f"{name}/{file}" for file in files)

    calls = {
        "metadata": metadata.update,
        "package": package,
        "module": lambda name, base_path: frozen.append(name),
    }
    runpy.run_path(ROOT / "manifest.py", calls)
    library = json.loads((ROOT / "library.json").read_text())
    versions = {MIP["version"], metadata["version"], library["version"], version(library["name"])}
    assert versions == {__version__}
    assert sorted(place for place, _ in MIP["urls"]) == sorted(frozen) == built(lib)
    assert [[place, url] for place, url in MIP["urls"] if ":" not in url] == [
        [s, s] for s in SOURCES
    ]
    exported = [path for pattern in library["export"]["include"] for path in ROOT.glob(pattern)]
    assert {ROOT / source for source in SOURCES} <= set(exported)
    assert library["description"] and library["keywords"] and library["license"] == "MIT"


@pytest.mark.parametrize("kind", ["whl", "tar.gz", "git"])
def test_pip_installs_it_for_use_outside_the_checkout(checkout, tmp_path, kind):
    source = f"git+{checkout.as_uri()}"
    if kind != "git":
        build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, checkout]
        subprocess.run(build, check=True, capture_output=True)
        [source] = tmp_path.glob(f"circuitpython_isl976xx-{__version__}*.{kind}")
    site = tmp_path / "site"
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
    ]
    subprocess.run([*pip, "--target", site, source], check=True, capture_output=True)
    names = {path.name for path in site.iterdir() if path.suffix != ".dist-info"} - {"bin"}
    assert names - {path.name for path in site.glob("*.dist-info")} == {
        "isl976xx",
        "isl976xx_cli",
        "isl976xx_mocks",
    }
    duty, *markers = subprocess.check_output(
        [sys.executable, "-c", USE], cwd=site, text=True
    ).split()
    assert duty == "1.0"
    assert [Path(marker).is_file() and Path(marker).parents[1] for marker in markers] == [site] * 3


def test_mip_installs_it_with_its_dependencies(tool, lib, tmp_path):
    """MicroPython's own mip, from a local server that stands in for the dependencies' home."""
    served = tmp_path / "served"
    served.mkdir()
    (served / "isl976xx").symlink_to(ROOT / "isl976xx")
    (served / "deps").symlink_to(Path(find_spec("adafruit_ticks").origin).parent)
    pinned = r"^https://raw.githubusercontent.com/adafruit/\w+/[\d.]+/"
    urls = [[place, re.sub(pinned, "deps/", url)] for place, url in MIP["urls"]]
    assert not [url for _, url in urls if ":" in url]
    (served / "package.json").write_text(json.dumps({**MIP, "urls": urls}))
    handler = partial(SimpleHTTPRequestHandler, directory=served)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/package.json"
        program = (
            f"import mip\nmip.install('{address}', target='lib')\n"
            "import isl976xx.isl97671, isl976xx.isl97686"
        )
        command = [tool("micropython"), "-c", program]
        try:
            subprocess.run(
                command, cwd=tmp_path, env={"MICROPYPATH": ".frozen:lib"}, check=True, timeout=60
            )
        finally:
            server.shutdown()
    installed = tmp_path / "lib"
    assert sorted(
        path.relative_to(installed).as_posix() for path in installed.rglob("*.py")
    ) == built(lib)


@pytest.mark.parametrize(
    "blinka",
    [
        {"BLINKA_FORCEBOARD": "RASPBERRY_PI_4B", "BLINKA_FORCECHIP": "BCM2XXX"},
        {"BLINKA_MCP2221": "1"},
    ],
)
def test_what_uses_no_gpio_never_asks_blinka_for_a_board(blinka):
    """.ci/other-python does the same from the wheel, where no GPIO library is installed."""
    program = (
        "import sys\n"
        "from isl976xx import ISL97686\n"
        "from isl976xx_cli.main import main\n"
        "for line in 'get --sim', 'demo', 'run examples/isl976xx_simpletest.py --seconds 1':\n"
        "    assert main([*line.split(), '--chip', 'isl97671']) == 0\n"
        "assert 'adafruit_platformdetect' not in sys.modules"
    )
    environment = {**os.environ, **blinka}
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, env=environment)
    assert done.returncode == 0
