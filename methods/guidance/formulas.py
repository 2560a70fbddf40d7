"""Equations whose readings are not yet taken, as trees for `static/formulas.js` to evaluate.

Every formula has one value for each row of the point readings, in SI.
"""

from collections.abc import Mapping
from typing import Any

from methods.equations.expression import Expr, Measured, NumberIn, Operand, Operation, Term
from methods.quantities import kinds
from methods.quantities.units import parse_unit, pretty_unit, si
from methods.schema.inputs import Measure
from methods.schema.section import Section, declared, nested

Json = dict[str, Any]


class Deferred(Term):
    """An operation that the browser works out as readings are typed. A text operand is a name."""

    __slots__ = ("name", "operands")

    def __init__(self, name: str, *operands: Operand | str) -> None:
        self.name, self.operands, self.value, self.needs = name, operands, None, ()
        self.key, self.label, self.symbol, self.kind = "", "", "", kinds.NUMBER


def either(*choices: Operand) -> Term:
    """The first expression that has all its readings. A mistyped reading is not passed over."""
    return Deferred("either", *choices)


def if_above(value: Operand, limit: Operand, then: Operand, otherwise: Operand) -> Term:
    return Deferred("if_above", value, limit, then, otherwise)


def previous(value: Expr, at_first: Operand) -> Term:
    return Deferred("previous", value, at_first)


def following(value: Expr, at_last: Operand) -> Term:
    return Deferred("following", value, at_last)


def in_first_row(value: Expr) -> Term:
    return Deferred("in_first_row", value)


def latest(value: Expr) -> Term:
    """The value from this row, or else from the nearest row above that has the readings."""
    return Deferred("latest", value)


def total_so_far(value: Operand) -> Term:
    return Deferred("total_so_far", value)


def mean_so_far(value: Expr) -> Expr:
    return total_so_far(value) / total_so_far(1)


def mean_of_typed(value: Expr) -> Term:
    return Deferred("mean_of_typed", value)


def total_over(table: str, value: Expr) -> Term:
    return Deferred("total_over", table, value)


def is_chosen(box: str, option: str) -> Term:
    return Deferred("is_chosen", box, option)


def is_used(group: str) -> Term:
    return Deferred("is_used", group)


def tree(node: Operand | str) -> Any:
    match node:
        case str() | int() | float():
            return node
        case Expr(value=value) if value is not None:
            return float(value)
        case Deferred() | Operation():
            return [node.name, *map(tree, node.operands)]
        case NumberIn():
            unit = parse_unit(node.unit_text)
            return ["/", ["-", tree(node.term), float(unit.offset)], float(unit.scale)]
        case Measured():
            unit = parse_unit(node.unit_text)
            return ["+", ["*", tree(node.number), float(unit.scale)], float(unit.offset)]
    return None


class Formulas:
    """Named formulas, and the boxes that they read."""

    def __init__(self, run: type[Section]) -> None:
        self._run = run
        self.trees: Json = {}
        self.boxes: dict[str, Measure] = {}
        self.assumed: dict[str, Measure] = {}

    def let(self, name: str, definition: Expr) -> Term:
        self.trees[name] = tree(definition)
        return Deferred("formula", name)

    def reading(self, path: str) -> Term:
        """A box of the sheet, by its path without the row. It is empty if the method lacks it."""
        *groups, name = path.split(".")
        section = nested(self._run, groups[0]) if groups else self._run
        if isinstance(spec := declared(section).get(name), Measure):
            self.boxes[path] = spec
        return Deferred("reading", path)

    def assume(self, name: str, spec: Measure) -> Term:
        self.assumed[f"assumed.{name}"] = spec
        return Deferred("reading", f"assumed.{name}")


def describe_boxes(boxes: Mapping[str, Measure]) -> Json:
    return {
        path: {
            "label": spec.label,
            "possible": [None if bound is None else float(si(bound)) for bound in spec.possible],
            "units": {
                spelling: [float(parse_unit(unit).scale), float(parse_unit(unit).offset)]
                for unit in spec.unit_choices("metric")
                for spelling in (unit, pretty_unit(unit))
            },
        }
        for path, spec in boxes.items()
    }
