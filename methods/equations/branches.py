"""Equations that have cases. The working prints the one taken; a spreadsheet needs them all."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeVar

from methods.equations.expression import Constant, Expr, Term, greatest
from methods.quantities.kinds import Kind

Taken = TypeVar("Taken", bound=Expr)


class Conditional(Expr):
    """An if-then-else. It occurs only in `Expr.general`, so printed working never has one."""

    __slots__ = ("above", "limit", "otherwise", "subject")

    def __init__(self, subject: Expr, limit: Expr, above: Expr, otherwise: Expr) -> None:
        self.subject, self.limit, self.above, self.otherwise = subject, limit, above, otherwise
        self.value, self.needs = None, ()
        if subject.known and limit.known:
            self.value = (above if is_above(subject, limit) else otherwise).value


def is_above(subject: Expr, limit: Expr) -> bool:
    """Like `exceeds`, but unrecorded. Use it where `in_general` supplies both branches."""
    return subject.value is not None and limit.value is not None and subject.value > limit.value


def in_general(taken: Taken, general: Callable[[], Expr], note: str = "") -> Taken:
    """Returns `taken`, and remembers how to build the expression that covers every branch."""
    return taken.generalised(general, note)


def if_above(subject: Expr, limit: Expr, above: Expr, otherwise: Expr, note: str) -> Expr:
    taken = above if is_above(subject, limit) else otherwise
    return in_general(taken, lambda: Conditional(subject, limit, above, otherwise), note)


def as_number(expression: Expr, kind: Kind) -> Constant:
    """Wraps an expression so that a check can show it as one figure. Zero if it is unknown."""
    number = Constant(expression.value or Fraction(0), kind)
    return in_general(number, lambda: expression) if expression.known else number


def highest(terms: Sequence[Term]) -> Term:
    """The greatest term itself, so that a check can show it as it was typed or worked."""
    top, known = max(terms, key=lambda term: term.value or 0), [t for t in terms if t.known]
    return in_general(top, lambda: greatest(*known)) if top.known else top
