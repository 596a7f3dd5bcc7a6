"""Sizing the parts around a chip."""

from .needs import Needs
from .report import design
from .working import Design

__all__ = ["Design", "Needs", "design"]
