"""What can be shown of CircuitPython without a board."""

import subprocess
import sys
from importlib.util import find_spec

from isl976xx import isl97686

from helpers.rigs import RIGS, ROOT


def native_spi_device(spi, chip_select=None, *, baudrate=100_000, polarity=0, phase=0):
    class NativeSPIDevice:
        """As the C version: nothing but a context manager."""

        __slots__ = ()

        def __enter__(self):
            assert spi.try_lock()
            spi.configure(baudrate=baudrate, polarity=polarity, phase=phase, bits=8)
            chip_select.value = False
            return spi

        def __exit__(self, *exception):
            chip_select.value = True
            spi.unlock()

    chip_select.switch_to_output(True)
    return NativeSPIDevice()


def test_the_chain_needs_only_what_the_native_spi_device_has(bench, monkeypatch):
    monkeypatch.setattr(isl97686, "SPIDevice", native_spi_device)
    rig = RIGS["86"](bench)
    rig.light(1 / 3)
    rig.backlight.reset()
    rig.settle()
    assert rig.chip.channels[0].duty == rig.backlight.brightness == 1 / 3


def test_the_bundle_builder_finds_isl976xx_and_nothing_else(need, checkout):
    need(
        find_spec("circuitpython_build_tools"), "circuitpython-build-tools, on Python 3.10 or later"
    )
    from circuitpython_build_tools.build import get_package_info

    found = get_package_info(checkout, ["adafruit_"])
    assert (found["module_name"], found["is_package"], found["py_files"]) == ("isl976xx", True, [])
    files = [path for path in (checkout / "isl976xx").rglob("*") if path.is_file()]
    assert sorted(found["package_files"]) == sorted(files)
    examples = [path.name for path in found["example_files"]]
    assert "isl976xx_simpletest.py" in examples
    assert all(name.startswith("isl976xx_") for name in examples)


def test_the_build_takes_another_compiler(tmp_path):
    compiler = tmp_path / "mpy-cross-circuitpython"
    compiler.write_text('#!/bin/sh\n[ "$1" = --version ] && echo CircuitPython || echo C > "$4"\n')
    compiler.chmod(0o755)
    command = [sys.executable, ROOT / "tools/build_mpy.py", tmp_path / "lib", "--mpy-cross"]
    assert "CircuitPython" in subprocess.check_output([*command, compiler], text=True)
    assert {path.read_text() for path in (tmp_path / "lib").rglob("*.mpy")} == {"C\n"}
    failure = subprocess.run([*command, tmp_path / "missing"], capture_output=True, text=True)
    assert "cannot run" in failure.stderr
