"""Arithmetic that remembers how it was done.

An equation is written once, with ordinary operators, and yields a tree: its value, and all that
is needed to print it. Values are SI, and stay exact fractions until a root or π makes them floats.
A missing reading does not raise. Whatever depends on it has no value, and says what it `needs`.
"""

import math
import operator
import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

from fluebook.methods import kinds
from fluebook.methods.decisions import decide
from fluebook.methods.kinds import Kind
from fluebook.methods.numbers import Number
from fluebook.methods.units import Quantity, parse_unit, si


class Expr:
    value: Number | None = None
    needs: tuple[str, ...] = ()
    # Where this is one case of several, builds the form that has them all. See `cases.py`.
    general: "Callable[[], Expr] | None" = None
    general_note = ""

    @property
    def known(self) -> bool:
        return self.value is not None

    def exceeds(self, other: "Operand") -> bool:
        """False when either side is unknown."""
        return decide(self, ">", _lift(other))

    def equals(self, other: "Operand") -> bool:
        """False when either side is unknown."""
        return decide(self, "=", _lift(other))

    def __add__(self, other: "Operand") -> "Expr":
        return Operation("+", self, other)

    def __radd__(self, other: "Operand") -> "Expr":
        return Operation("+", other, self)

    def __sub__(self, other: "Operand") -> "Expr":
        return Operation("-", self, other)

    def __rsub__(self, other: "Operand") -> "Expr":
        return Operation("-", other, self)

    def __mul__(self, other: "Operand") -> "Expr":
        return Operation("*", self, other)

    def __rmul__(self, other: "Operand") -> "Expr":
        return Operation("*", other, self)

    def __truediv__(self, other: "Operand") -> "Expr":
        return Operation("/", self, other)

    def __rtruediv__(self, other: "Operand") -> "Expr":
        return Operation("/", other, self)

    def __pow__(self, exponent: float) -> "Expr":
        return Operation("^", self, exponent)

    def __rpow__(self, base: float) -> "Expr":
        return Operation("^", base, self)

    def __abs__(self) -> "Expr":
        return Operation("abs", self)


Operand = Expr | int | float


class Term(Expr):
    """A quantity that stands in an equation as one symbol or one number."""

    key = ""
    label = ""
    symbol = ""
    kind: Kind = kinds.NUMBER


class Constant(Term):
    def __init__(self, value: Number, kind: Kind, symbol: str = "", label: str = "") -> None:
        self.value, self.kind, self.symbol, self.label = value, kind, symbol, label
        self.key = "constants." + re.sub(r"\W+", "_", label.lower()) if label else ""


_ZERO = Constant(Fraction(0), kinds.NUMBER)


class Reading(Term):
    """A value from the test file, or the lack of one."""

    place = ""

    def __init__(self, typed: Quantity | None, kind: Kind, symbol: str, label: str) -> None:
        self.typed, self.kind, self.symbol, self.label = typed, kind, symbol, label
        if typed is None:
            self.needs = (label,)
        else:
            self.value = typed.si

    def otherwise(self, default: Term) -> Term:
        return self if self.known else default


class Step(Term):
    """A named result: one line of working."""

    def __init__(
        self, key: str, label: str, symbol: str, kind: Kind, definition: Expr, clause: str
    ) -> None:
        self.key, self.label, self.symbol, self.kind = key, label, symbol, kind
        self.definition, self.clause = definition, clause
        self.value, self.needs = definition.value, definition.needs


class Unknown(Expr):
    def __init__(self, *needs: str) -> None:
        self.needs = needs


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": lambda base, power: base * base if power == 2 else math.pow(base, power),
    "abs": abs,
    "sqrt": math.sqrt,
    "exp": math.exp,
    "ln": math.log,
    "log10": math.log10,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "sum": lambda *values: sum(values),
    "mean": lambda *values: sum(values) / len(values),
}


class Operation(Expr):
    def __init__(self, name: str, *operands: Operand, each: str = "") -> None:
        """`each` is one symbol for all operands, where there are too many to name."""
        self.name, self.each = name, each
        self.operands = tuple(map(_lift, operands))
        values = [operand.value for operand in self.operands if operand.value is not None]
        if len(values) < len(operands):
            self.needs = needs_of(self.operands)
            return
        try:
            value = FUNCTIONS[name](*values)
            if not math.isfinite(value):
                raise OverflowError
            self.value = value
        except ZeroDivisionError:
            decide(self.operands[-1], "=", _ZERO, "A divisor that is not zero")
            self.needs = ("A divisor that is not zero",)
        except (ValueError, OverflowError):
            self.needs = ("Readings within the equation's range",)


class NumberIn(Expr):
    """A term as a bare number of some unit, which is how an empirical fit takes it."""

    def __init__(self, term: Term, unit_text: str) -> None:
        self.term, self.unit_text, self.needs = term, unit_text, term.needs
        if term.value is not None:
            self.value = parse_unit(unit_text).from_si(term.value)


class Measured(Expr):
    """The bare number that an empirical fit returns, given its unit."""

    def __init__(self, number: Expr, unit_text: str) -> None:
        self.number, self.unit_text, self.needs = number, unit_text, number.needs
        if number.value is not None:
            self.value = parse_unit(unit_text).to_si(number.value)


def _lift(operand: Operand) -> Expr:
    if isinstance(operand, Expr):
        return operand
    return Constant(_as_written(operand), kinds.NUMBER)


@lru_cache(maxsize=1024, typed=True)
def _as_written(number: int | float) -> Fraction:
    return Fraction(str(number))


def needs_of(expressions: Iterable[Expr]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(need for each in expressions for need in each.needs))


def fixed(quantity: str, kind: Kind, symbol: str = "", label: str = "") -> Constant:
    return Constant(si(quantity), kind, symbol, label)


def count(number: int) -> Constant:
    return Constant(Fraction(number), kinds.COUNT)


def sqrt(operand: Operand) -> Expr:
    return Operation("sqrt", operand)


def exp(operand: Operand) -> Expr:
    return Operation("exp", operand)


def ln(operand: Operand) -> Expr:
    return Operation("ln", operand)


def log10(operand: Operand) -> Expr:
    return Operation("log10", operand)


def least(*operands: Operand) -> Expr:
    return Operation("min", *operands)


def greatest(*operands: Operand) -> Expr:
    return Operation("max", *operands)


def _aggregate(name: str, items: Sequence[Expr], each: str, needs: str) -> Expr:
    if len(items) > 1:
        return Operation(name, *items, each=each)
    return items[0] if items else Unknown(needs)


def total(items: Sequence[Expr], each: str = "", needs: str = "Point readings") -> Expr:
    return _aggregate("sum", items, each, needs)


def mean(items: Sequence[Expr], each: str = "", needs: str = "Point readings") -> Expr:
    return _aggregate("mean", items, each, needs)


def positive(expression: Expr, needs: str) -> Expr:
    """For a part of an equation that has no meaning at or below zero."""
    meaningful = not expression.known or decide(expression, ">", _ZERO, needs)
    return expression if meaningful else Unknown(needs)


def standard_deviation(items: Sequence[Expr], centre: Expr, each: str = "") -> Expr:
    """Of a sample, about its mean `centre`."""
    if len(items) < 2:
        return Unknown("At least two values")
    return sqrt(total([(item - centre) ** 2 for item in items], each) / (len(items) - 1))
