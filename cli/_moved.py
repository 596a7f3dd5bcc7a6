"""Keeps imports such as ``isl976xx_cli.plot`` working, which name no job's folder."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_HOMES = {
    "connection": "control.connection",
    "dump": "control.registers",
    "words": "control.words",
    "demo": "see.stories",
    "plot": "see.plot",
    "trace": "see.trace",
    "waves": "see.waves",
    "design_report": "design.report",
    "ratings": "design.ratings",
}


class _Forwarder:
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        if package != __package__ or module not in _HOMES:
            return None
        loader: Any = self  # importlib.abc is slow to import
        return ModuleSpec(name, loader, loader_state=f"{package}.{_HOMES[module]}")

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)


def install() -> None:
    sys.meta_path.append(_Forwarder())
