"""Particulate stack tests, from field sheet to signed report."""

import sys
from importlib import import_module
from types import ModuleType

from fluebook import aliases, packages

packages.load("methods")
sys.meta_path.insert(0, aliases.OldNameFinder())

__version__: str = import_module("methods").__version__


def __getattr__(name: str) -> ModuleType:
    if aliases.present_name(f"fluebook.{name}"):
        return import_module(f"fluebook.{name}")
    raise AttributeError(f"module 'fluebook' has no attribute {name!r}")
