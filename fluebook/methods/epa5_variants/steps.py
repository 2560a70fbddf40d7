from collections.abc import Callable, Iterable, Mapping
from typing import Any

from fluebook.methods.declaration import Work
from fluebook.methods.expression import Expr, Step
from fluebook.methods.worksheet import Worksheet

Pass = Callable[[Work[Any, Any]], None]


def substituted(passes: Iterable[Pass], own: Mapping[Pass, Pass]) -> tuple[Pass, ...]:
    return tuple(own.get(each, each) for each in passes)


def rework(sheet: Worksheet, name: str, definition: Expr, clause: str) -> Step:
    """Replace a step of a shared pass. Steps already built on it keep the old one."""
    old = sheet.steps.pop(name)
    return sheet.step(name, old.label, old.symbol, old.kind, definition, clause)
