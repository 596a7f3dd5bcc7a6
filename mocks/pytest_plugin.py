"""Fixtures that pytest finds by itself once the package is installed."""

from __future__ import annotations

from collections.abc import Iterator

import pytest

from .bench import Bench
from .board.imports.board_time import BoardBench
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
    with Bench(readings=isl976xx_readings, corner=isl976xx_corner) as bench:
        yield bench


@pytest.fixture
def isl976xx_board(isl976xx_readings: dict[str, str], isl976xx_corner: str) -> Iterator[Board]:
    """A board with CircuitPython's and MicroPython's modules, for a program of your own."""
    board = Board(BoardBench(readings=isl976xx_readings, corner=isl976xx_corner))
    yield board
    board.close()
