"""Keeps imports such as ``isl976xx_mocks.runner`` working, which leave out a folder."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_FOLDERS = {
    "core": "checks loop readings world",
    "physics": "circuit equations faults power",
    "chips": "chip frame isl97671 isl97677 isl9768x isl9769x registers smbus",
    "buses": "bus i2c pins spi",
}
_BOARD_FOLDERS = {
    "cpu": "processor pace alarms program viper",
    "hardware": "wiring host_pins",
    "imports": "modules board_time board_asyncio locks circuitpython_api circuitpython_inputs "
    "machine_api machine_buses machine_pins micropython_api",
    "storage": "drive files",
    "running": "runner options summary console surroundings real_time under_test",
}
_HOMES = {name: f"{folder}.{name}" for folder, names in _FOLDERS.items() for name in names.split()}
_HOMES |= {
    f"board.{name}": f"board.{folder}.{name}"
    for folder, names in _BOARD_FOLDERS.items()
    for name in names.split()
}
for _name in ("board_time", "circuitpython_api", "machine_api", "runner", "wiring"):
    _HOMES[_name] = _HOMES[f"board.{_name}"]
_HOMES = {f"{__package__}.{old}": f"{__package__}.{new}" for old, new in _HOMES.items()}


class _Alias:
    def find_spec(self, name: str, target: object = None) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader) if name in _HOMES else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_HOMES[module.__name__])


def path_entry() -> str:
    """The last place where a package of ours looks. Unlike a hook, it sees no other import."""
    sys.path_importer_cache[__file__] = _Alias()
    return __file__
