"""Compiles the driver and its dependencies into a lib/ folder to copy to a board."""

from __future__ import annotations

import argparse
import shutil
import subprocess
import sys
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DEPENDENCIES = (
    "adafruit_bus_device",
    "adafruit_bus_device.i2c_device",
    "adafruit_bus_device.spi_device",
    "adafruit_register",
    "adafruit_register.i2c_bits",
    "adafruit_register.register_bits",
    "adafruit_ticks",
)


def installed_source(module: str) -> tuple[Path, Path]:
    """Where a module's source is, and its place under lib/."""
    spec = find_spec(module)
    if spec is None or spec.origin is None:
        raise SystemExit(f"{module} is not installed: run pip install -r requirements.txt")
    place = Path(*module.split("."))
    is_package = spec.submodule_search_locations is not None
    return Path(spec.origin), place / "__init__.py" if is_package else place.with_suffix(".py")


def build(lib: Path, compiler: str, modules: Iterable[str] = DEPENDENCIES) -> None:
    sources = [(path, path.relative_to(ROOT)) for path in sorted(ROOT.glob("isl976xx/**/*.py"))]
    for source, place in sources + [installed_source(module) for module in modules]:
        target = lib / place.with_suffix(".mpy")
        target.parent.mkdir(parents=True, exist_ok=True)
        command = [compiler, "-s", place.as_posix(), "-o", str(target), str(source)]
        if subprocess.run(command).returncode:
            raise SystemExit(f"{compiler} could not compile {place}")


def gather(folder: Path) -> None:
    """Copies the dependencies' source to where manifest.py looks for it."""
    for source, place in map(installed_source, DEPENDENCIES):
        (folder / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / place)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lib", type=Path, help="the folder to fill")
    parser.add_argument("--mpy-cross", default=str(Path(sys.executable).with_name("mpy-cross")))
    parser.add_argument("--sources", type=Path, help="also copy the dependencies' source here")
    arguments = parser.parse_args()
    compiler = shutil.which(arguments.mpy_cross)
    if compiler is None:
        parser.error(f"cannot run {arguments.mpy_cross}: check the path, and that it is executable")
    build(arguments.lib, compiler)
    if arguments.sources:
        gather(arguments.sources)
    version = subprocess.run([compiler, "--version"], capture_output=True, text=True).stdout
    print(f"Built {arguments.lib} with {version.strip()}")


if __name__ == "__main__":
    main()
