"""A record of the comparisons that steered a calculation, kept only for whoever asks.

A tree holds the case that was taken. These say for which other readings it is still the right one.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from methods.equations.expression import Expr

Relation = Literal[">", "="]


@dataclass(frozen=True)
class Decision:
    """`topic` is what was being worked, then the rule if any. It is empty while a file is read."""

    left: "Expr"
    relation: Relation
    right: "Expr"
    held: bool
    topic: tuple[object, ...]
    meaning: str


_RECORD: ContextVar[list[Decision] | None] = ContextVar("record", default=None)
_TOPIC: ContextVar[tuple[object, ...]] = ContextVar("topic", default=())
_UNRECORDED = nullcontext()


@contextmanager
def recorded() -> Iterator[list[Decision]]:
    record: list[Decision] = []
    token = _RECORD.set(record)
    try:
        yield record
    finally:
        _RECORD.reset(token)


def about(*topic: object) -> AbstractContextManager[None]:
    return _UNRECORDED if _RECORD.get() is None else _about(topic)


@contextmanager
def _about(topic: tuple[object, ...]) -> Iterator[None]:
    token = _TOPIC.set(topic)
    try:
        yield
    finally:
        _TOPIC.reset(token)


def decide(left: "Expr", relation: Relation, right: "Expr", meaning: str = "") -> bool:
    """False when either side is unknown."""
    if left.value is None or right.value is None:
        return False
    held = left.value > right.value if relation == ">" else left.value == right.value
    if (record := _RECORD.get()) is not None:
        record.append(Decision(left, relation, right, held, _TOPIC.get(), meaning))
    return held
