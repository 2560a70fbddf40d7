"""Particulate stack tests, from field sheet to signed report. See docs/programmer/python.md."""

import sys
from importlib import import_module
from types import ModuleType

from fluebook import aliases, packages

packages.load("methods")
sys.meta_path.insert(0, aliases.OldNameFinder())

import methods  # noqa: E402
from fluebook.interface import (  # noqa: E402
    Limit,
    Results,
    Run,
    TestFile,
    Value,
    Verification,
    calculate,
    read,
    render,
    verify,
)
from methods.schema.errors import InputError  # noqa: E402

__version__: str = methods.__version__
__all__ = [
    "InputError",
    "Limit",
    "Results",
    "Run",
    "TestFile",
    "Value",
    "Verification",
    "calculate",
    "read",
    "render",
    "verify",
]


def __getattr__(name: str) -> ModuleType:
    if aliases.present_name(f"fluebook.{name}"):
        return import_module(f"fluebook.{name}")
    raise AttributeError(f"module 'fluebook' has no attribute {name!r}")
