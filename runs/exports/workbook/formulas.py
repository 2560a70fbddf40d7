"""Expression trees as spreadsheet formulas.

Each cell holds its number in the unit printed beside it. As in the printed working, a part of a
formula carries the size of its unit, and a factor appears only where two different units meet.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from xlsxwriter.utility import xl_rowcol_to_cell

from methods.equations.branches import Conditional
from methods.equations.comparisons import Decision
from methods.equations.expression import (
    Constant,
    Expr,
    Measured,
    NumberIn,
    Operation,
    Reading,
    Step,
    Term,
)
from methods.equations.working import Binding
from methods.quantities.kinds import System
from methods.quantities.numbers import Number
from methods.quantities.units import Unit, parse_unit

# Excel allows 8192 characters and 255 arguments. A longer part than this gets a cell of its own.
_LONGEST_PART = 1500
_LONGEST_LIST = 6000
_MOST_ARGUMENTS = 250
# Comparisons round to this many figures, or float error would move a reading across its limit.
_COMPARED_FIGURES = 9
_FUNCTIONS = {"sum": "SUM", "mean": "AVERAGE", "min": "MIN", "max": "MAX"}


@dataclass(frozen=True)
class Cell:
    sheet: str
    row: int
    column: int

    @property
    def local(self) -> str:
        return str(xl_rowcol_to_cell(self.row, self.column))

    @property
    def absolute(self) -> str:
        return f"{self.sheet}!{xl_rowcol_to_cell(self.row, self.column, True, True)}"

    def __str__(self) -> str:
        return f"{self.sheet}!{self.local}"


@dataclass(frozen=True)
class Part:
    """Formula text whose number × scale + offset is the SI value."""

    text: str
    scale: float = 1.0
    offset: float = 0.0
    binding: Binding = Binding.ATOM
    cell: Cell | None = None

    @classmethod
    def at(cls, cell: Cell, unit: Unit) -> "Part":
        return cls(str(cell), float(unit.scale), float(unit.offset), cell=cell)

    def bound(self, binding: Binding) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def in_unit(self, scale: Number, offset: Number = 0) -> "Part":
        scale, offset = float(scale), float(offset)
        part, factor = self, self.scale / scale
        if not math.isclose(factor, 1, rel_tol=1e-13):
            by = f"*{literal(factor)}" if factor > 1 else f"/{literal(1 / factor)}"
            part = Part(self.bound(Binding.PRODUCT) + by, binding=Binding.PRODUCT)
        if shift := (self.offset - offset) / scale:
            text = f"{part.text}{'+' if shift > 0 else '-'}{literal(abs(shift))}"
            part = Part(text, binding=Binding.SUM)
        return replace(part, scale=scale, offset=offset)

    def like(self, other: "Part") -> "Part":
        return self.in_unit(other.scale, other.offset)

    @property
    def absolute(self) -> "Part":
        """A temperature counted from absolute zero."""
        return self.in_unit(self.scale)

    def number_for(self, value: Number) -> float:
        return (float(value) - self.offset) / self.scale


NO_VALUE = Part("NA()")


def literal(number: Number) -> str:
    """Bracketed if negative, because Excel's minus sign binds more tightly than its ^."""
    text = f"{float(number):.15G}"
    return f"({text})" if number < 0 else text


def arguments(parts: Sequence[Part]) -> list[str]:
    """Cells that follow one another down a column become a range."""
    spans: list[tuple[Part, Cell | None]] = []
    for part in parts:
        end = spans[-1][1] if spans else None
        if end and part.cell == replace(end, row=end.row + 1):
            spans[-1] = (spans[-1][0], part.cell)
        else:
            spans.append((part, part.cell))
    return [
        f"{first.text}:{end.local}" if end and end != first.cell else first.text
        for first, end in spans
    ]


def fits(texts: Sequence[str]) -> bool:
    return len(texts) <= _MOST_ARGUMENTS and sum(map(len, texts)) <= _LONGEST_LIST


class Formulas:
    """`locate` gives the cell of a term that has one. `set_aside` finds a cell for a long part."""

    def __init__(
        self,
        system: System,
        locate: Callable[[Term], Part],
        set_aside: Callable[[str, float | bool | None], Cell],
    ) -> None:
        self._system, self._locate, self._set_aside = system, locate, set_aside
        self._parts: dict[Expr, Part] = {}

    def in_unit(self, expression: Expr, unit: Unit) -> str:
        return self.part(expression).in_unit(unit.scale, unit.offset).text

    def part(self, expression: Expr) -> Part:
        if expression not in self._parts:
            part = self._translate(expression)
            if len(part.text) > _LONGEST_PART:
                value = None if expression.value is None else part.number_for(expression.value)
                cell = self._set_aside(part.text, value)
                part = Part(str(cell), part.scale, part.offset, cell=cell)
            self._parts[expression] = part
        return self._parts[expression]

    def excess(self, left: Expr, right: Expr) -> str:
        """A formula for how far `left` is above `right`, rounded to remove float error."""
        first, second = self.part(left), self.part(right)
        unit = first if right.value == 0 or second.cell is None else second
        size = abs(float(right.value or left.value or unit.scale)) / unit.scale
        decimals = _COMPARED_FIGURES - 1 - math.floor(math.log10(size))
        difference = first.like(unit).text
        if (taken := self._operand(right, unit).bound(Binding.PRODUCT)) != "0":
            difference += f"-{taken}"
        return f"ROUND({difference},{decimals})"

    def still_hold(self, decisions: Sequence[Decision]) -> str:
        """A formula that is true while each comparison comes out as it did.

        Empty if none uses a cell.
        """
        signs = {(">", True): ">", (">", False): "<=", ("=", True): "=", ("=", False): "<>"}
        conditions = (
            f"{self.excess(each.left, each.right)}{signs[each.relation, each.held]}0"
            for each in decisions
        )
        return self.all_of([text for text in dict.fromkeys(conditions) if "!" in text])

    def all_of(self, conditions: Sequence[str]) -> str:
        """Joins conditions with AND, in extra cells if they are too long.

        All must be true at export.
        """
        if len(conditions) < 2:
            return "".join(conditions)
        if fits(conditions):
            return f"AND({','.join(conditions)})"
        middle = len(conditions) // 2
        halves = (self.all_of(half) for half in (conditions[:middle], conditions[middle:]))
        return self.all_of([str(self._set_aside(half, True)) for half in halves])

    def _operand(self, expression: Expr, unit: Part) -> Part:
        """An operand in `unit`.

        A constant is converted here, so that the formula needs no factor.
        """
        part = self.part(expression)
        if isinstance(expression, Constant) and "!" not in part.text and part.text != "PI()":
            number = unit.number_for(expression.value or 0)
            return Part(literal(number), unit.scale, unit.offset)
        return part.like(unit)

    def _translate(self, expression: Expr) -> Part:
        if expression.general:
            return self.part(expression.general())
        match expression:
            case Constant(value=value, key="") if value is not None:
                unit = expression.kind.in_equations.unit(self._system)
                text = "PI()" if value == math.pi else literal(unit.from_si(value))
                return Part(text, float(unit.scale))
            case Constant() | Reading() | Step():
                return self._locate(expression)
            case NumberIn(term=term, unit_text=unit_text):
                unit = parse_unit(unit_text)
                return replace(self.part(term).in_unit(unit.scale, unit.offset), scale=1, offset=0)
            case Measured(number=number, unit_text=unit_text):
                unit, part = parse_unit(unit_text), self.part(number).absolute
                return replace(part, scale=part.scale * unit.scale, offset=float(unit.offset))
            case Conditional():
                return self._conditional(expression)
            case Operation(name=name) if name in _FUNCTIONS:
                return self._aggregate(expression)
            case Operation():
                return self._arithmetic(expression)
        return NO_VALUE

    def _conditional(self, node: Conditional) -> Part:
        unit = self._common_unit([node.above, node.otherwise])
        above, otherwise = (self._operand(e, unit).text for e in (node.above, node.otherwise))
        text = f"IF({self.excess(node.subject, node.limit)}>0,{above},{otherwise})"
        return Part(text, unit.scale, unit.offset)

    def _common_unit(self, operands: Sequence[Expr]) -> Part:
        parts = [self.part(each) for each in operands]
        return next((part for part in parts if "!" in part.text), parts[0])

    def _aggregate(self, node: Operation) -> Part:
        unit = self._common_unit(node.operands)
        unit = unit.absolute if node.name == "sum" else unit
        texts = arguments([self._operand(each, unit) for each in node.operands])
        if fits(texts):
            return Part(f"{_FUNCTIONS[node.name]}({','.join(texts)})", unit.scale, unit.offset)
        if node.name == "mean":
            return self.part(Operation("sum", *node.operands) / len(node.operands))
        middle = len(node.operands) // 2
        halves = (node.operands[:middle], node.operands[middle:])
        return self.part(Operation(node.name, *(Operation(node.name, *half) for half in halves)))

    def _rounded(self, number: Part, figures: int) -> Part:
        """To significant figures. ROUND takes a half away from zero, and we take it to even."""
        size = f"10^(INT(LOG10(ABS({number.text})))-{figures - 1})"
        digits = f"ROUND({number.bound(Binding.PRODUCT)}/{size},{_COMPARED_FIGURES})"
        whole = f"IF(MOD({digits},1)=0.5,2*ROUND({digits}/2,0),ROUND({digits},0))"
        return Part(f"IF({number.text}=0,0,{whole}*{size})")

    def _arithmetic(self, node: Operation) -> Part:
        left, right = node.operands[0], node.operands[-1]
        if node.name in ("+", "-"):
            unit = self._common_unit(node.operands)
            # Two temperatures on one scale are subtracted as they stand.
            if node.name == "+" or not (self.part(left).offset and self.part(right).offset):
                unit = unit.absolute
            taken = self._operand(right, unit).bound(Binding.PRODUCT)
            text = f"{self._operand(left, unit).text}{node.name}{taken}"
            return Part(text, unit.scale, binding=Binding.SUM)
        first, last = self.part(left).absolute, self.part(right).absolute
        match node.name:
            case "*":
                text = f"{first.bound(Binding.PRODUCT)}*{last.bound(Binding.PRODUCT)}"
                return Part(text, first.scale * last.scale, binding=Binding.PRODUCT)
            case "/":
                text = f"{first.bound(Binding.PRODUCT)}/{last.bound(Binding.POWER)}"
                return Part(text, first.scale / last.scale, binding=Binding.PRODUCT)
            case "^":
                base = first.in_unit(1) if "!" in last.text else first
                text = f"{base.bound(Binding.ATOM)}^{last.in_unit(1).bound(Binding.ATOM)}"
                return Part(text, base.scale ** float(right.value or 0), binding=Binding.POWER)
            case "sqrt":
                return Part(f"SQRT({first.text})", math.sqrt(first.scale))
            case "round":
                return self._rounded(first, int(right.value or 0))
            case "abs":
                return Part(f"ABS({first.text})", first.scale)
            case "exp" | "ln" | "log10":
                return Part(f"{node.name.upper()}({first.in_unit(1).text})")
        raise NotImplementedError(f"No spreadsheet formula for {node.name}")
