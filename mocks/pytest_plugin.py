"""Fixtures that pytest finds by itself once the package is installed.

pytest loads this in every project, so each fixture imports what it needs only when it is used.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from collections.abc import Iterator

    from .bench import Bench
    from .board.running.under_test import Board


@pytest.fixture
def isl976xx_readings() -> dict[str, str]:
    """The bench's readings of the open questions. Override or parametrize it to change them."""
    return {}


@pytest.fixture
def isl976xx_corner() -> str:
    """The column of the electrical tables. Override or parametrize it to change it."""
    return "typical"


@pytest.fixture
def isl976xx_bench(isl976xx_readings: dict[str, str], isl976xx_corner: str) -> Iterator[Bench]:
    """A strict bench, with the drivers on its virtual time."""
    from .bench import Bench

    with Bench(readings=isl976xx_readings, corner=isl976xx_corner) as bench:
        yield bench


@pytest.fixture
def isl976xx_board(
    isl976xx_readings: dict[str, str],
    isl976xx_corner: str,
    tmp_path_factory: pytest.TempPathFactory,
) -> Iterator[Board]:
    """A board with CircuitPython's and MicroPython's modules, for a program of your own."""
    from .board.imports.modules import module, supplied

    # The project's own micropython.py may lack what the drivers need.
    with supplied({"micropython": module("micropython", const=lambda value: value)}):
        from .board.imports.board_time import BoardBench
        from .board.running.under_test import Board

    bench = BoardBench(readings=isl976xx_readings, corner=isl976xx_corner)
    board = Board(bench, tmp_path_factory.mktemp("drive"), tmp_path_factory.getbasetemp())
    yield board
    board.close()
