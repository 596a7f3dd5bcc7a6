"""Checks and measures the drivers on your own firmware image, on an emulated Raspberry Pi Pico."""

from __future__ import annotations

import argparse
import multiprocessing
import os
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

from isl976xx_mocks import Violation

from ..build_mpy import ROOT, gather
from .parts import CHECKS, PARTS, TABLES, Row, prepare
from .pico import BoardError, Pico

RP2040_FAMILY = 0xE48BFF56
SYSTEM_PATH = os.pathsep.join([*os.get_exec_path(), "/usr/sbin", "/sbin"])

pico: Pico  # each part gets a copy of it, by a fork


def tool(name: str, package: str) -> str:
    return shutil.which(name, path=SYSTEM_PATH) or sys.exit(f"{name} is missing: install {package}")


def make_drive(lib: Path | None) -> bytes:
    """A FAT drive with on_board.py and lib/. Without ``lib``, that holds the source."""
    mkfs, mcopy = tool("mkfs.fat", "dosfstools"), tool("mcopy", "mtools")
    with tempfile.TemporaryDirectory() as folder:
        image, copy = Path(folder, "drive.img"), Path(folder, "lib")
        if lib:
            shutil.copytree(lib, copy)
        else:
            caches = shutil.ignore_patterns("__pycache__")
            shutil.copytree(ROOT / "isl976xx", copy / "isl976xx", ignore=caches)
            gather(copy)
        program = Path(__file__).with_name("on_board.py")
        for command in (
            [mkfs, "-C", "-F", "12", "-s", "1", "-n", "CIRCUITPY", str(image), "1024"],
            [mcopy, "-s", "-i", str(image), str(copy), str(program), "::"],
        ):
            if subprocess.run(command, stdout=subprocess.DEVNULL).returncode:
                sys.exit(f"{command[0]} could not make the board's drive of 1 MB")
        return image.read_bytes()


def is_for_rp2040(uf2: Path) -> bool:
    with uf2.open("rb") as file:
        header = file.read(32)
    return header[:4] == b"UF2\n" and header[28:] == struct.pack("<I", RP2040_FAMILY)


def run_part(name: str) -> list[Row]:
    rows = []
    try:
        for row in PARTS[name](pico):
            rows.append(row)
    except (BoardError, Violation) as error:
        print(f"{name}: {error}", file=sys.stderr)
        rows.append(Row(CHECKS, f"The part {name}", str(error).splitlines()[-1], False))
    return rows


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="make firmware UF2=path ARGS=...", description=__doc__)
    parser.add_argument("uf2", help="CircuitPython or MicroPython, for a plain Pico")
    parser.add_argument("--lib", type=Path, help="run this folder from make mpy, not the source")
    parser.add_argument("--only", nargs="+", choices=PARTS, help="run only these chips' parts")
    arguments = parser.parse_args()
    if not arguments.uf2:
        sys.exit("name a CircuitPython or MicroPython image for the Pico: make firmware UF2=path")
    arguments.uf2 = uf2 = Path(arguments.uf2).expanduser()
    if not uf2.is_file():
        sys.exit(f"there is no file {uf2}")
    if not is_for_rp2040(uf2):
        sys.exit(f"{uf2} is not a UF2 image for the RP2040")
    if arguments.lib and not (arguments.lib / "isl976xx").is_dir():
        sys.exit(f"{arguments.lib} holds no isl976xx: run make mpy")
    return arguments


def main() -> None:
    global pico
    arguments = parse_arguments()
    try:
        pico = Pico(arguments.uf2, make_drive(arguments.lib))
        version = pico.ask("sys.version").partition("; ")[2]
        print(f"{version}, on an emulated Pico, from {arguments.lib or 'source'}", flush=True)
        print(f"The heap has {prepare(pico) / 1000:.0f} kB free at the start.", flush=True)
    except BoardError as error:
        sys.exit(str(error))
    with multiprocessing.get_context("fork").Pool(maxtasksperchild=1) as pool:
        parts = pool.map(run_part, arguments.only or PARTS, chunksize=1)
    rows = [row for part in parts for row in part]
    for table in TABLES:
        lines = [
            f"| {row.name} | {row.result}{'' if row.passed else ': **failed**'} |"
            for row in rows
            if row.table == table
        ]
        if lines:
            print(f"\n| {table} | Result |\n|---|---|", *lines, sep="\n")
    failures = sum(not row.passed for row in rows)
    if failures:
        sys.exit(f"\nChecks that failed: {failures}")


if __name__ == "__main__":
    main()
