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
from functools import cache, lru_cache
from typing import Any, Self

from methods.equations.comparisons import decide
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.quantities.numbers import Number, to_figures
from methods.quantities.units import Quantity, parse_unit, si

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
    "round": lambda value, figures: to_figures(value, int(figures)),
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "sum": lambda first, *others: sum(others, first),
    "mean": lambda first, *others: sum(others, first) / (len(others) + 1),
}


_Operator = Callable[["Expr", "Operand"], "Expr"]


def _operator(name: str) -> _Operator:
    """Builds an operator that skips `Operation.__init__` for known values, for speed."""
    function, blank, isfinite = FUNCTIONS[name], object.__new__, math.isfinite

    def operate(left: "Expr", right: "Operand") -> "Expr":
        if not isinstance(right, Expr):
            right = _as_written(right)
        first, second = left.value, right.value
        if first is not None and second is not None:
            try:
                # A float would convert a fraction too, but only after several slow refusals.
                value = function(first, float(second) if type(first) is float else second)
                if isfinite(value):
                    made = blank(Operation)
                    made.name, made.operands, made.value = name, (left, right), value
                    made.each, made.needs = "", ()
                    return made
            except (ArithmeticError, ValueError):
                pass
        return Operation(name, left, right)

    return operate


def _reflected(name: str) -> _Operator:
    operate = _operator(name)
    return lambda right, left: operate(_lift(left), right)


class Expr:
    """A node of an equation's tree. Nodes use slots because a test makes thousands of them."""

    __slots__ = ("_general", "needs", "value")

    _general: tuple[Callable[[], "Expr"], str]
    value: Number | None
    needs: tuple[str, ...]

    @property
    def known(self) -> bool:
        return self.value is not None

    def exceeds(self, other: "Operand") -> bool:
        """False when either side is unknown."""
        return decide(self, ">", _lift(other))

    def equals(self, other: "Operand") -> bool:
        """False when either side is unknown."""
        return decide(self, "=", _lift(other))

    def generalised(self, general: Callable[[], "Expr"], note: str = "") -> Self:
        sort: type = type(self)
        twin: Self = object.__new__(sort)
        for name in _attributes(sort):
            setattr(twin, name, getattr(self, name))
        twin._general = general, note
        return twin

    @property
    def general(self) -> Callable[[], "Expr"] | None:
        """If this is one branch of several, builds the form with them all. See `branches.py`."""
        return self._general[0] if hasattr(self, "_general") else None

    @property
    def general_note(self) -> str:
        return self._general[1] if hasattr(self, "_general") else ""

    __add__, __radd__ = _operator("+"), _reflected("+")
    __sub__, __rsub__ = _operator("-"), _reflected("-")
    __mul__, __rmul__ = _operator("*"), _reflected("*")
    __truediv__, __rtruediv__ = _operator("/"), _reflected("/")
    __pow__, __rpow__ = _operator("^"), _reflected("^")

    def __abs__(self) -> "Expr":
        return Operation("abs", self)


Operand = Expr | int | float


@cache
def _attributes(sort: type) -> list[str]:
    slots = (name for each in sort.__mro__ for name in vars(each).get("__slots__", ()))
    return [name for name in slots if name != "_general"]


class Term(Expr):
    """A quantity that stands in an equation as one symbol or one number."""

    __slots__ = ("key", "kind", "label", "symbol")

    key: str
    label: str
    symbol: str
    kind: Kind


class Constant(Term):
    __slots__ = ()

    def __init__(self, value: Number, kind: Kind, symbol: str = "", label: str = "") -> None:
        self.value, self.kind, self.symbol, self.label = value, kind, symbol, label
        self.key, self.needs = _constant_key(label) if label else "", ()


@lru_cache(maxsize=1024)
def _constant_key(label: str) -> str:
    return "constants." + re.sub(r"\W+", "_", label.lower())


_ZERO = Constant(Fraction(0), kinds.NUMBER)


class Reading(Term):
    """A value from the test file, or the lack of one."""

    __slots__ = ("place", "typed")

    def __init__(self, typed: Quantity | None, kind: Kind, symbol: str, label: str) -> None:
        self.typed, self.kind, self.symbol, self.label = typed, kind, symbol, label
        self.key = self.place = ""
        self.value, self.needs = (None, (label,)) if typed is None else (typed.si, ())

    @property
    def less_than(self) -> bool:
        return self.typed is not None and self.typed.less_than

    def otherwise(self, default: Term) -> Term:
        return self if self.known else default


class Step(Term):
    """A named result: one line of working."""

    __slots__ = ("clause", "definition")

    def __init__(
        self, key: str, label: str, symbol: str, kind: Kind, definition: Expr, clause: str
    ) -> None:
        self.key, self.label, self.symbol, self.kind = key, label, symbol, kind
        self.definition, self.clause = definition, clause
        self.value, self.needs = definition.value, definition.needs


class Unknown(Expr):
    __slots__ = ()

    def __init__(self, *needs: str) -> None:
        self.value, self.needs = None, needs


class Operation(Expr):
    __slots__ = ("each", "name", "operands")

    def __init__(self, name: str, *operands: Operand, each: str = "") -> None:
        """`each` is one symbol for all operands, where there are too many to name."""
        self.name, self.each, self.value, self.needs = name, each, None, ()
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

    __slots__ = ("term", "unit_text")

    def __init__(self, term: Term, unit_text: str) -> None:
        self.term, self.unit_text, self.needs = term, unit_text, term.needs
        self.value = None if term.value is None else parse_unit(unit_text).from_si(term.value)


class Measured(Expr):
    """The bare number that an empirical fit returns, given its unit."""

    __slots__ = ("number", "unit_text")

    def __init__(self, number: Expr, unit_text: str) -> None:
        self.number, self.unit_text, self.needs = number, unit_text, number.needs
        self.value = None if number.value is None else parse_unit(unit_text).to_si(number.value)


def _lift(operand: Operand) -> Expr:
    return operand if isinstance(operand, Expr) else _as_written(operand)


@lru_cache(maxsize=1024, typed=True)
def _as_written(number: int | float) -> Constant:
    return Constant(Fraction(str(number)), kinds.NUMBER)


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


def round_to(number: Expr, figures: int) -> Expr:
    """Rounds to significant figures, half to even. Pass a bare number, since units matter."""
    return Operation("round", number, figures)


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
    """The operand if it is above zero, and otherwise an unknown that says what it needs."""
    meaningful = not expression.known or decide(expression, ">", _ZERO, needs)
    return expression if meaningful else Unknown(needs)


def standard_deviation(items: Sequence[Expr], centre: Expr, each: str = "") -> Expr:
    """The sample standard deviation about the mean `centre`."""
    if len(items) < 2:
        return Unknown("At least two values")
    return sqrt(total([(item - centre) ** 2 for item in items], each) / (len(items) - 1))
