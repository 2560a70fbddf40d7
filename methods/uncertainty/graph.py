"""Expression trees, flattened so that arrays of trials can be run through them."""

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from methods.equations.expression import (
    Constant,
    Expr,
    Measured,
    NumberIn,
    Operation,
    Reading,
    Step,
)
from methods.quantities.units import parse_unit
from methods.uncertainty.draws import Trials

# The engine works in fractions, so even trials with no error differ from it by this much.
_FLOAT_ERROR = 1e-10


def _divide(dividend: Any, divisor: Any) -> Any:
    """Divides trials. If the divisor changes sign among them, no spread can be stated."""
    if isinstance(divisor, np.ndarray) and divisor.min() <= 0 <= divisor.max():
        return np.full_like(divisor, np.nan)
    return dividend / divisor


def _power(base: Any, exponent: Any) -> Any:
    is_root = isinstance(exponent, float) and exponent > 0 and exponent % 1
    return (np.maximum(base, 0.0) if is_root else base) ** exponent


def _to_figures(value: Any, figures: Any) -> Any:
    size = 10.0 ** (np.floor(np.log10(np.where(value, np.abs(value), 1))) + 1 - figures)
    return np.rint(value / size) * size


# A trial can push a Δp of zero below zero, which real gas cannot do, so the root is clamped.
ARRAY_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "^": _power,
    "abs": np.abs,
    "sqrt": lambda value: np.sqrt(np.maximum(value, 0.0)),
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
    "round": _to_figures,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "sum": lambda *values: reduce(operator.add, values),
    "mean": lambda *values: reduce(operator.add, values) / len(values),
}


def _parts(node: Expr) -> tuple[Callable[..., Any], tuple[Expr, ...]]:
    if isinstance(node, Operation):
        return ARRAY_FUNCTIONS[node.name], node.operands
    if isinstance(node, Step):
        return (lambda value: value), (node.definition,)
    if not isinstance(node, NumberIn | Measured):
        raise TypeError(f"Trials cannot be run through {type(node).__name__}.")
    unit = parse_unit(node.unit_text)
    scale, offset = float(unit.scale), float(unit.offset)
    if isinstance(node, NumberIn):
        return (lambda value: (value - offset) / scale), (node.term,)
    return (lambda number: number * scale + offset), (node.number,)


@dataclass(frozen=True, slots=True)
class _Node:
    value: float
    function: Callable[..., Any] | None
    operands: tuple[int, ...]


class Graph:
    """The known `results` and all behind them, numbered so that each follows its operands."""

    def __init__(self, results: Iterable[Step]) -> None:
        self.leaves: dict[int, Reading | Constant] = {}
        self._nodes: list[_Node] = []
        self._numbers: dict[Expr, int] = {}
        self._users: list[list[int]] = []
        self.results = {self._add(step): step for step in results}

    def _add(self, root: Expr) -> int:
        # A long series of runs or leak checks can nest deeper than Python recurses.
        pending = [root]
        while pending:
            node = pending[-1]
            if node in self._numbers:
                pending.pop()
                continue
            is_leaf = isinstance(node, Reading | Constant)
            function, operands = (None, ()) if is_leaf else _parts(node)
            if waiting := [each for each in reversed(operands) if each not in self._numbers]:
                pending += waiting
                continue
            assert node.value is not None
            number = self._numbers[node] = len(self._nodes)
            numbers = tuple(self._numbers[each] for each in operands)
            self._nodes.append(_Node(float(node.value), function, numbers))
            self._users.append([])
            for each in numbers:
                self._users[each].append(number)
            if isinstance(node, Reading | Constant):
                self.leaves[number] = node
        return self._numbers[root]

    def value(self, number: int) -> float:
        return self._nodes[number].value

    def downstream(self, leaves: Iterable[int]) -> list[int]:
        reached = set(leaves)
        pending = list(reached)
        while pending:
            for user in self._users[pending.pop()]:
                if user not in reached:
                    reached.add(user)
                    pending.append(user)
        return sorted(reached)

    def deviations(
        self, varied: Mapping[int, Callable[[], Trials]]
    ) -> Iterator[tuple[Step, Trials]]:
        """Each result's trials less its value. An array is dropped as soon as it has been used."""
        arrays: dict[int, Trials] = {}
        used = Counter[int]()
        for number in self.downstream(varied):
            node = self._nodes[number]
            if node.function is None:
                trials = varied[number]()
            else:
                values = [arrays.get(each, self._nodes[each].value) for each in node.operands]
                trials = node.function(*values)
                for each in node.operands:
                    if each in arrays:
                        used[each] += 1
                        if used[each] == len(self._users[each]):
                            del arrays[each]
            if self._users[number]:
                arrays[number] = trials
            if number in self.results:
                deviations = trials - node.value
                if np.abs(deviations).max() <= _FLOAT_ERROR * abs(node.value):
                    deviations[:] = 0
                yield self.results[number], deviations
