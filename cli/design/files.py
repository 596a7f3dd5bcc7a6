"""Writes the files that ``--schematic`` and ``--bom`` name."""

from __future__ import annotations

import os
from importlib.util import find_spec
from pathlib import Path

from ..errors import BadInput, Failure
from .bom import as_csv
from .parts import parts_of
from .working import Design


def write(result: Design, schematic: Path | None, bom: Path | None) -> None:
    """Writes neither until both are made."""
    contents = {}
    if schematic:
        _check("--schematic", schematic, ".svg")
        if not find_spec("schemdraw"):
            raise Failure(
                "--schematic needs schemdraw: run pip install schemdraw, the schematic extra"
            )
        from .schematic import as_svg

        contents[schematic] = as_svg(result)
    if bom:
        _check("--bom", bom, ".csv")
        contents[bom] = as_csv(parts_of(result).values(), result.remarks)
    for path, data in contents.items():
        try:
            path.write_bytes(data)
        except OSError as error:
            raise Failure(f"cannot write {path}: {error.strerror}") from None


def _check(option: str, path: Path, suffix: str) -> None:
    if path.suffix.lower() != suffix:
        raise BadInput(f"{option} writes a {suffix} file, not {str(path)!r}")
    if os.path.isdir(path) or not os.path.isdir(path.parent):
        raise BadInput(f"{option} needs a file in a folder that exists, not {path}")
