"""Prints a step so that a reader with a calculator gets its result, in either unit system.

Each part of the tree is printed in its own unit, and carries that unit's size in SI. Where two
sizes meet in a sum, or the whole differs from the result's unit, the factor between them is
printed. So ΔH gains its "/ 13.5951", though the equation as written holds no such number.
"""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import IntEnum

from methods.equations.expression import (
    FUNCTIONS,
    Constant,
    Expr,
    Measured,
    NumberIn,
    Operation,
    Reading,
    Step,
    Term,
)
from methods.quantities import kinds
from methods.quantities.kinds import System
from methods.quantities.numbers import Number, trimmed
from methods.quantities.units import parse_unit, pretty_unit

FIGURES = 6
# Close readings get subtracted, so a reading converted to another unit needs more figures.
READING_FIGURES = 9
_MOST_FIGURES = 14
_NEGLIGIBLE = 1e-9


class Binding(IntEnum):
    SUM = 1
    PRODUCT = 2
    POWER = 3
    ATOM = 4


@dataclass(frozen=True)
class Line:
    formula: str
    substituted: str
    scale: float = 1.0
    binding: Binding = Binding.ATOM

    def wrapped(self, before: str, after: str, binding: Binding = Binding.ATOM) -> "Line":
        formula, substituted = before + self.formula + after, before + self.substituted + after
        return Line(formula, substituted, self.scale, binding)

    def at_least(self, binding: Binding) -> "Line":
        return self if self.binding >= binding else self.wrapped("(", ")")

    def in_scale(self, scale: float) -> "Line":
        factor = self.scale / scale
        if math.isclose(factor, 1, rel_tol=1e-9):
            return self
        sign, size = ("×", factor) if factor > 1 else ("/", 1 / factor)
        suffix = f" {sign} {trimmed(size, FIGURES + 1)}"
        converted = self.at_least(Binding.PRODUCT).wrapped("", suffix, Binding.PRODUCT)
        return replace(converted, scale=scale)


def print_step(step: Step, system: System) -> Line:
    line = _print(step.definition, system, _figures_needed(step, system))
    scale = _scale(step, system)
    if step.kind is kinds.PERCENT and not math.isclose(line.scale, scale):
        line = line.in_scale(1)  # "/ 60 × 100" is easier to follow than "× 1.666667"
    return line.in_scale(scale)


def _figures_needed(step: Step, system: System) -> int:
    """How many figures to print. Close values that are subtracted need more than usual."""
    if not _subtracts(step.definition):
        return FIGURES
    # A relative tolerance is useless at zero, so accept what a calculator would show as zero.
    negligible = 0 if step.value else _NEGLIGIBLE * _scale(step, system)
    for figures in range(FIGURES, _MOST_FIGURES, 2):
        with suppress(ArithmeticError, ValueError):
            worked = _as_printed(step.definition, system, figures)
            if math.isclose(worked, step.value or 0, rel_tol=2e-5, abs_tol=negligible):
                return figures
    return _MOST_FIGURES


def _subtracts(expression: Expr) -> bool:
    if isinstance(expression, Measured):
        return _subtracts(expression.number)
    return isinstance(expression, Operation) and (
        expression.name in ("-", "+", "ln", "log10", "round")
        or any(map(_subtracts, expression.operands))
    )


def _as_printed(expression: Expr, system: System, figures: int) -> Number:
    match expression:
        case Term():
            unit = expression.kind.in_equations.unit(system)
            return unit.to_si(float(operand_text(expression, system, figures)))
        case Operation(name=name, operands=operands):
            value: Number = FUNCTIONS[name](*(_as_printed(o, system, figures) for o in operands))
            return value
        case Measured(number=number, unit_text=unit_text):
            return parse_unit(unit_text).to_si(_as_printed(number, system, figures))
    return float(trimmed(expression.value or 0.0, figures))


def operand_text(term: Term, system: System, figures: int = FIGURES) -> str:
    """The number that stands for a known term in equations."""
    assert term.value is not None
    unit = term.kind.in_equations.unit(system)
    if not isinstance(term, Reading):
        return trimmed(unit.from_si(term.value), figures)
    if term.typed and term.typed.unit == unit:
        return f"{term.typed.number:f}"
    return trimmed(unit.from_si(term.value), max(figures, READING_FIGURES))


def terms_in(expression: Expr) -> list[Term]:
    """The named terms that an expression uses directly, each once."""
    found: dict[str, Term] = {}
    pending = [expression]
    while pending:
        match pending.pop():
            case Term() as term if term.key:
                found.setdefault(term.key, term)
            case Operation(operands=operands):
                pending.extend(reversed(operands))
            case NumberIn(term=inner) | Measured(number=inner):
                pending.append(inner)
    return list(found.values())


def steps_behind(steps: Iterable[Step]) -> list[Step]:
    """These steps, and every step that they rest on."""
    found = dict.fromkeys(steps)
    pending = list(found)
    while pending:
        for term in terms_in(pending.pop().definition):
            if isinstance(term, Step) and term not in found:
                found[term] = None
                pending.append(term)
    return list(found)


def _scale(term: Term, system: System) -> float:
    return float(term.kind.in_equations.unit(system).scale)


def _number(symbol: str, text: str, scale: float) -> Line:
    text = f"(−{text[1:]})" if text.startswith("-") else text
    return Line(symbol or text, text, scale)


def _print(expression: Expr, system: System, figures: int) -> Line:
    match expression:
        case Constant() | Reading() | Step():
            text = operand_text(expression, system, figures)
            return _number(expression.symbol, text, _scale(expression, system))
        case NumberIn(term=term, unit_text=unit_text, value=value) if value is not None:
            return _number(f"{term.symbol}[{pretty_unit(unit_text)}]", trimmed(value, figures), 1)
        case Measured(number=number, unit_text=unit_text):
            line = _print(number, system, figures)
            return replace(line, scale=line.scale * float(parse_unit(unit_text).scale))
        case Operation():
            return _print_operation(
                expression, [_print(o, system, figures) for o in expression.operands]
            )
    raise TypeError(f"An expression with no value cannot be printed: {expression.needs}")


def _joined(separator: str, lines: list[Line], scale: float, binding: Binding) -> Line:
    formula = separator.join(line.formula for line in lines)
    return Line(formula, separator.join(line.substituted for line in lines), scale, binding)


def _print_operation(operation: Operation, lines: list[Line]) -> Line:
    first, last = lines[0], lines[-1]
    match operation.name:
        case "*":
            factors = [line.at_least(Binding.PRODUCT) for line in lines]
            return _joined(" × ", factors, first.scale * last.scale, Binding.PRODUCT)
        case "/":
            parts = [first.at_least(Binding.PRODUCT), last.at_least(Binding.POWER)]
            return _joined(" / ", parts, first.scale / last.scale, Binding.PRODUCT)
        case "-":
            parts = [first, last.in_scale(first.scale).at_least(Binding.PRODUCT)]
            return _joined(" − ", parts, first.scale, Binding.SUM)
        case "^":
            exponent = float(operation.operands[1].value or 0)
            base, index = first.at_least(Binding.ATOM), last.in_scale(1).at_least(Binding.ATOM)
            if index.formula == "2":
                return replace(base.wrapped("", "²", Binding.POWER), scale=first.scale**2)
            return _joined("^", [base, index], first.scale**exponent, Binding.POWER)
        case "sqrt":
            root = first.at_least(Binding.ATOM).wrapped("√", "", Binding.POWER)
            return replace(root, scale=math.sqrt(first.scale))
        case "exp" | "ln" | "log10":
            return first.in_scale(1).wrapped(f"{operation.name}(", ")")
        case "round":
            return _joined(", ", lines, 1, Binding.ATOM).wrapped("round(", ")")
        case "abs":
            return first.wrapped("abs(", ")")
    return _print_aggregate(operation, [line.in_scale(first.scale) for line in lines])


def _print_aggregate(operation: Operation, lines: list[Line]) -> Line:
    scale = lines[0].scale
    if operation.name in ("min", "max"):
        line = _joined(", ", lines, scale, Binding.ATOM).wrapped(f"{operation.name}(", ")")
    elif operation.name == "+":
        line = _joined(" + ", lines, scale, Binding.SUM)
    else:
        line = _joined(
            " + ", [each.at_least(Binding.PRODUCT) for each in lines], scale, Binding.SUM
        )
    if operation.name == "mean":
        line = line.wrapped("(", f") / {len(lines)}", Binding.PRODUCT)
    if operation.each:
        name = "Σ" if operation.name == "sum" else operation.name
        line = replace(line, formula=f"{name}({operation.each})")
    return line
