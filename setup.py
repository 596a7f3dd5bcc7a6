"""For tools that predate pyproject.toml, where all the settings are."""

from setuptools import setup

setup()
