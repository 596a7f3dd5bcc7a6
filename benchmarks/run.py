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
from statistics import median

import command
import images

from isl976xx.isl97671 import ISL97671
from isl976xx_mocks import Bench

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "tools"))
import build_mpy  # noqa: E402

RIVALS = (
    *("adafruit_aw9523", "adafruit_pca9685", "adafruit_tlc5947"),
    *(f"adafruit_register.i2c_{name}" for name in ("bit", "struct", "struct_array")),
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
README_PROGRAM = """
from isl976xx import {chip}
backlight = {chip}({wires})
backlight.brightness = 0.5
backlight.enabled = True
"""
FRESH_CHIP = "Bus({0: 0xFF, 2: 0, 3: 0xC8, 7: 0xFF, 8: 0x1F, 9: 0x3F})"
BASIC_PROGRAM = README_PROGRAM.format(chip="ISL97671", wires=FRESH_CHIP).replace("xx ", "xx.basic ")
FULL_PROGRAM = """
from isl976xx import ISL97671, Dimmer, Supervisor
backlight = ISL97671(Bus({0: 255, 1: 5, 2: 8, 3: 0xC8, 7: 255, 8: 0x1F, 9: 0x3F}), enable=Output())
backlight.phase_shift = True
backlight.enabled = True
backlight.status
dimmer, supervisor = Dimmer(backlight), Supervisor(backlight)
dimmer.fade_to(0.5, 0.02)
dimmer.wait()
supervisor.poll()
"""
# These limits guard against growth: each is the measured ratio, and a margin for noise.
LEVEL = {"CPython": 1.1, "MicroPython": 1.3}
BASIC_LEVEL = {"CPython": 1.15, "MicroPython": 1.4}
FADE_TO = 21
#: Each program, and the limit for its heap against AW9523's.
HEAPS = {
    "an ISL97671 program with `enable=`, `phase_shift`, `status`, a fade and a poll": (
        FULL_PROGRAM,
        6.0,
    ),
    "the README's program": (README_PROGRAM.format(chip="ISL97671", wires=FRESH_CHIP), 3.9),
    "the README's program on `isl976xx.basic`": (BASIC_PROGRAM, 1.15),
    "an ISL97693 program": (README_PROGRAM.format(chip="ISL97693", wires="Output()"), 1.45),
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
missed = []


def source(*names):
    return "".join((HERE / f"{name}.py").read_text() for name in names)


def row(measure, result, target, met):
    print(f"| {measure} | {result} | {target}{'' if met else ': MISSED'} |", flush=True)
    if not met:
        missed.append(measure)


def ratio(ours, theirs):
    """Taken within each round, as a machine's speed can halve between one and the next."""
    return median(our / their for our, their in zip(ours, theirs))


def ratio_row(measure, ours, theirs, limit, unit):
    result = f"{median(ours):.3g} against {median(theirs):.3g} {unit}: {ratio(ours, theirs):.2f} x"
    row(measure, result, f"{limit} x", ratio(ours, theirs) <= limit)


def speed(runtime, output):
    us = json.loads(output)
    ratio_row(
        f"`level` against PCA9685, {runtime}", us["level"], us["pca9685"], LEVEL[runtime], "µs"
    )
    measure = f"The same with `isl976xx.basic`, {runtime}"
    ratio_row(measure, us["basic"], us["pca9685"], BASIC_LEVEL[runtime], "µs")
    ratio_row(
        f"`show`, 96 zones, against TLC5947, {runtime}", us["show96"], us["tlc5947"], 0.6, "µs"
    )
    each = [[time / zones for time in us[f"show{zones}"]] for zones in (96, 512, 2048)]
    result = ", ".join(f"{median(times):.2f}" for times in each) + " µs"
    row(
        f"`show`'s time for each zone, with 96, 512 and 2,048 zones, {runtime}",
        result,
        "linear",
        all(ratio(times, each[0]) <= 1.2 for times in each),
    )
    if "image_garbage" in us:
        measure = f"`show_image`, 12 x 8, against `show`, {runtime}"
        ratio_row(measure, us["image"], us["show96"], 2.5, "µs")
        measure = "The same with `spread`, `decay` and `budget`"
        ratio_row(measure, us["image_with_options"], us["show96"], 6, "µs")
        used = us["image_garbage"]
        row("Heap allocated by either", f"{used:g} bytes", "256 bytes", used <= 256)


def size(micropython):
    per_call = float(micropython(source("null", "hot_paths") + HEAP_PER_CALL))
    row(
        "Heap allocated by one `level`, `show` or `update`, at worst",
        f"{per_call:g} bytes",
        "0",
        per_call == 0,
    )

    def kilobytes(program):
        return [int(micropython(source("null") + HEAP_KEPT.format(program))) / 1000]

    rival = kilobytes(AW9523_PROGRAM)
    for name, (program, limit) in HEAPS.items():
        ratio_row(f"Heap of {name}, against AW9523", kilobytes(program), rival, limit, "kB")


def fades(output):
    found = json.loads(output)
    used = found["bytes"] / 1000
    row("Heap allocated by one `fade_to`, MicroPython", f"{used:.2f} kB", "4 kB", used <= 4)
    ratio_row("`fade_to` against AW9523's write", found["fade_to"], found["aw9523"], FADE_TO, "µs")


def pictures():
    ms = images.milliseconds()
    ratio_row("`show_image`, 1920 x 1080, against NumPy", ms["HD"], ms["numpy"], 1, "ms")
    ratio_row("`show_image`, 3840 x 2160, against 1920 x 1080", ms["4K"], ms["HD"], 4, "ms")


def the_service():
    ours, least = command.milliseconds()
    ratio_row("A command through the service, against the least client", ours, least, 2, "ms")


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
            line = [interpreter, "-X", "heapsize=8M", "-c", program]
            return subprocess.check_output(line, cwd=lib, env={"MICROPYPATH": ""}, text=True)

        version = micropython("import sys; print(*sys.implementation.version[:2], sep='.')")
        print(f"CPython {platform.python_version()}, MicroPython {version}")
        print("| Measure | Result | Target |\n|---|---|---|")
        on_cpython = subprocess.check_output([sys.executable, "-c", source("null", "speed")])
        speed("CPython", on_cpython)
        speed("MicroPython", micropython(source("null", "speed")))
        size(micropython)
        fades(micropython(source("null", "fades")))
    pictures()
    the_service()
    the_bench()
    sys.exit(f"Missed: {'; '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
