"""Measures speed and size beside Adafruit's drivers, and prints each against its target."""

import json
import platform
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import images

from isl976xx.isl97671 import ISL97671
from isl976xx_mocks import Bench

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "tools"))
import build_mpy  # noqa: E402

RIVALS = (
    *("adafruit_aw9523", "adafruit_pca9685", "adafruit_tlc5947"),
    "adafruit_bus_device.i2c_device",
    *(f"adafruit_register.i2c_{name}" for name in ("bit", "bits", "struct", "struct_array")),
)
HEAP_KEPT = """
import gc
gc.collect()
before = gc.mem_alloc()
{}
gc.collect()
print(gc.mem_alloc() - before)
"""
AW9523_PROGRAM = """
from adafruit_aw9523 import AW9523
expander = AW9523(Bus({0x10: 0x23}))
expander.set_constant_current(0, 128)
expander.LED_modes = 1
"""
PROGRAM = """
from isl976xx.{module} import {chip}
backlight = {chip}({wires})
backlight.brightness = 0.5
backlight.enabled = True
"""
FRESH_CHIP = "Bus({0: 0xFF, 2: 0, 3: 0xC8, 7: 0xFF, 8: 0x1F, 9: 0x3F})"
#: The target for each program's heap against AW9523's, and the most that it may be if that is more.
HEAPS = {
    "ISL97671": (1.5, 1.85),
    "ISL97677": (1.3, 1.55),
    "ISL97694A": (1.25, 1.42),
    "ISL97693": (0.65, None),
}
HEAP_PER_CALL = """
import gc
def worst():
    most = 0
    for name, step in hot_paths():
        step(0)
        gc.collect()
        gc.disable()
        before = gc.mem_alloc()
        for n in range(1, 256):
            step(n)
        most = max(most, gc.mem_alloc() - before)
        gc.enable()
    return most / 255
print(worst())
"""
missed, known_misses = [], []


def source(*names):
    return "".join((HERE / f"{name}.py").read_text() for name in names)


def row(measure, result, target, met, tolerated=False):
    print(f"| {measure} | {result} | {target}{'' if met else ': MISSED'} |", flush=True)
    if not met:
        (known_misses if tolerated else missed).append(measure)


def ratio_row(measure, ours, theirs, limit, unit, ceiling=None):
    """:param ceiling: for a target that is known to be missed, the ratio that fails the run"""
    ratio = ours / theirs
    result = f"{ours:.3g} against {theirs:.3g} {unit}: {ratio:.2f} x"
    target = f"{limit} x" if limit else "none"
    row(measure, result, target, not limit or ratio <= limit, ratio <= (ceiling or 0))


def speed(runtime, output, aw9523_limit):
    us = json.loads(output)
    for rival, limit, ceiling in (("PCA9685", 0.8, None), ("AW9523", aw9523_limit, 2)):
        measure = f"`level` against {rival}, {runtime}"
        ratio_row(measure, us["level"], us[rival.lower()], limit, "µs", ceiling)
    ratio_row(
        f"`show`, 96 zones, against TLC5947, {runtime}", us["show96"], us["tlc5947"], 0.6, "µs"
    )
    each = [us[f"show{zones}"] / zones for zones in (96, 512, 2048)]
    result = ", ".join(f"{value:.2f}" for value in each) + " µs"
    row(
        f"`show`'s time for each zone, with 96, 512 and 2,048 zones, {runtime}",
        result,
        "linear",
        max(each) <= 1.2 * each[0],
    )


def size(micropython):
    per_call = float(micropython(source("null", "hot_paths") + HEAP_PER_CALL))
    row(
        "Heap allocated by one `level`, `show` or `update`, at worst",
        f"{per_call:g} bytes",
        "0",
        per_call == 0,
    )

    def kilobytes(program):
        return int(micropython(source("null") + HEAP_KEPT.format(program))) / 1000

    def program(chip, wires):
        return PROGRAM.format(module=chip.lower(), chip=chip, wires=wires)

    rival = kilobytes(AW9523_PROGRAM)
    for chip, (limit, ceiling) in HEAPS.items():
        ours = kilobytes(program(chip, "Output()" if chip == "ISL97693" else FRESH_CHIP))
        ratio_row(f"Heap of an {chip} program, against AW9523", ours, rival, limit, "kB", ceiling)
    ours = kilobytes(program("ISL97671", "MachineI2C()"))
    ratio_row("The same for ISL97671 on `machine.I2C`", ours, rival, None, "kB")


def fades(output):
    found = json.loads(output)
    used = found["bytes"] / 1000
    row("Heap allocated by one `fade_to`, MicroPython", f"{used:.2f} kB", "4 kB", used <= 4)
    ratio_row("`fade_to` against AW9523's write", found["fade_to"], found["aw9523"], 14.5, "µs")


def pictures():
    ms = images.milliseconds()
    ratio_row("`show_image`, 1920 x 1080, against NumPy", ms["HD"], ms["numpy"], 1, "ms")
    ratio_row("`show_image`, 3840 x 2160, against 1920 x 1080", ms["4K"], ms["HD"], 4, "ms")


def the_bench():
    with Bench() as bench:
        bench.add("ISL97671")
        backlight = ISL97671(bench.i2c)
        backlight.enabled = True

        def write(count):
            start = time.perf_counter()
            for n in range(count):
                backlight.level = n & 0xFF
            return count / (time.perf_counter() - start)

        rate = max(write(20_000) for _ in range(3))
        row("Bench: register writes a second", f"{rate:,.0f}", "20,000", rate >= 20_000)
        start = time.perf_counter()
        bench.advance(3600)
        idle = 1000 * (time.perf_counter() - start)
        row("Bench: an idle hour", f"{idle:.3f} ms", "10 ms", idle < 10)
        tracemalloc.start()
        peaks = []
        for count in (100_000, 900_000):
            write(count)
            peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
        result = f"{peaks[0]:.1f} MB, {peaks[1]:.1f} MB"
        row(
            "Bench: peak memory after 100,000 and 1,000,000 writes",
            result,
            "flat",
            peaks[1] < 1.05 * peaks[0],
        )


def main():
    beside_python = str(Path(sys.executable).parent)
    interpreter = shutil.which("micropython", path=beside_python) or shutil.which("micropython")
    if not interpreter:
        sys.exit("the benchmarks need MicroPython's unix port: put it or micromamba on the PATH")
    with tempfile.TemporaryDirectory() as lib:
        build_mpy.build(Path(lib), f"{beside_python}/mpy-cross", build_mpy.DEPENDENCIES + RIVALS)
        Path(lib, "digitalio.py").touch()  # AW9523 imports it; on a board it is built in

        def micropython(program):
            command = [interpreter, "-X", "heapsize=8M", "-c", program]
            return subprocess.check_output(command, cwd=lib, env={"MICROPYPATH": ""}, text=True)

        version = micropython("import sys; print(*sys.implementation.version[:2], sep='.')")
        print(f"CPython {platform.python_version()}, MicroPython {version}")
        print("| Measure | Result | Target |\n|---|---|---|")
        on_cpython = subprocess.check_output([sys.executable, "-c", source("null", "speed")])
        speed("CPython", on_cpython, None)
        speed("MicroPython", micropython(source("null", "speed")), 1.3)
        size(micropython)
        fades(micropython(source("null", "fades")))
    pictures()
    the_bench()
    if known_misses:
        print(f"Missed, as docs/performance.md explains: {'; '.join(known_misses)}")
    sys.exit(f"Missed: {'; '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
