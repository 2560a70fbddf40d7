"""The Working sheet: a row and a live formula for each step, and the constants that they use."""

from collections.abc import Iterable, Mapping

from methods.equations.branches import Conditional
from methods.equations.expression import Expr, Measured, NumberIn, Operation, Reading, Step, Term
from methods.equations.working import print_step
from methods.equations.worksheet import Worksheet
from methods.framework.checks import listed
from methods.framework.display import figure
from methods.quantities.kinds import System
from runs.exports.workbook import page as styles
from runs.exports.workbook.formulas import NO_VALUE, Cell, Formulas, Part
from runs.exports.workbook.page import Page
from runs.exports.workbook.readings import Readings

WIDTHS = (46, 10, 13, 14, 28, 80)
_HEADINGS = ("Step", "Symbol", "Value", "Unit", "Clause", "Equation")
_VALUE = 2
_ROWS_ABOVE_STEPS = 3


def _operands(node: Expr) -> Iterable[Expr]:
    if node.general:
        return [node.general()]
    match node:
        case Step():
            return [node.definition] if node.known else []
        case Operation():
            return node.operands
        case NumberIn(term=inner) | Measured(number=inner):
            return [inner]
        case Conditional():
            return [node.subject, node.limit, node.otherwise, node.above]
    return []


def _in_order(sheet: Worksheet) -> list[Step]:
    """A worksheet's steps, with those of branches not taken, each placed before its first use."""
    order: dict[str, Step] = {}

    def add_those_behind(node: Expr) -> None:
        for each in _operands(node):
            if not isinstance(each, Step) or each.general:
                add_those_behind(each)
            elif each.key not in seen and each.key.startswith(f"{sheet.scope}.steps."):
                seen.add(each.key)
                add_those_behind(each)
                order[each.key] = each

    seen = {step.key for step in sheet.steps.values()}
    for step in sheet.steps.values():
        add_those_behind(step)
        order[step.key] = step
    return list(order.values())


class Working:
    def __init__(self, page: Page, constants: Page, readings: Readings, system: System) -> None:
        self.page, self._constants, self._readings, self._system = page, constants, readings, system
        self.formulas = Formulas(system, self._locate, self._set_aside)
        self._cells: dict[str, Cell] = {}
        self._named_constants: dict[object, Part] = {}
        self._writing_steps = False
        constants.headings(["Constant", "Symbol", "Value", "Unit"], [_VALUE])

    def write(self, sheets: Mapping[str, Worksheet]) -> None:
        """Writes `sheets` under their titles.

        Rows are assigned first, as runs use each other's steps.
        """
        page, orders = self.page, {title: _in_order(sheet) for title, sheet in sheets.items()}
        row = page.row
        for steps in orders.values():
            row += _ROWS_ABOVE_STEPS
            self._cells |= {s.key: Cell(page.name, n, _VALUE) for n, s in enumerate(steps, row)}
            row += len(steps)
        self._writing_steps = True
        for title, steps in orders.items():
            page.band(title)
            page.headings(_HEADINGS, [_VALUE])
            worked = set(sheets[title].steps.values())
            for step in steps:
                self._step(step, called_for=step in worked)
        self._writing_steps = False

    def all_worked(self) -> str:
        """A condition that fails on an error in any step."""
        first, last = Cell(self.page.name, 2, _VALUE), self.page.cell(_VALUE)
        return f"SUMPRODUCT(--ISERROR({first}:{last.local}))=0"

    def _locate(self, term: Term) -> Part:
        if not term.known:
            return NO_VALUE
        if isinstance(term, Reading):
            return self._readings.part(term, in_equation=self._writing_steps)
        if not isinstance(term, Step):
            return self._constant(term)
        if term.key in self._cells:
            return Part.at(self._cells[term.key], term.kind.unit(self._system))
        return self.formulas.part(term.definition)  # a check's own step, which has no row

    def _step(self, step: Step, *, called_for: bool) -> None:
        page, unit, cell = self.page, step.kind.unit(self._system), self._cells[step.key]
        assert cell == page.cell(_VALUE)
        if step.value is None:
            equation = f"Needs: {listed(step.needs)}."
            page.text(_VALUE, "–", styles.RIGHT)
        else:
            printed = f"{step.symbol} = {print_step(step, self._system).formula}"
            note = step.definition.general_note
            equation = f"{printed}, as exported. {note}" if note else printed
            formula = self.formulas.in_unit(step.definition, unit)
            page.figure(cell, formula, float(unit.from_si(step.value)), figure(step, self._system))
        if not called_for:
            equation = f"Not called for by the exported readings. {equation}"
        page.text(3, step.kind.label(self._system), styles.UNIT)
        page.text(4, step.clause, styles.QUIET | styles.WRAPPED)
        page.text(5, equation, styles.QUIET | styles.WRAPPED)
        page.line([step.label, step.symbol], styles.WRAPPED)

    def _constant(self, constant: Term) -> Part:
        key, page, kind = (
            (constant.key, constant.value),
            self._constants,
            constant.kind.in_equations,
        )
        if key not in self._named_constants:
            cell, unit = page.cell(_VALUE), kind.unit(self._system)
            page.sheet.write_number(cell.row, cell.column, float(unit.from_si(constant.value or 0)))
            page.text(3, kind.label(self._system), styles.UNIT)
            page.line([constant.label, constant.symbol], styles.WRAPPED)
            self._named_constants[key] = Part.at(cell, unit)
        return self._named_constants[key]

    def _set_aside(self, formula: str, value: float | bool | None) -> Cell:
        page = self._constants
        cell = page.cell(_VALUE)
        page.formula(cell, formula, value, styles.QUIET)
        page.line(["Part of a formula too long for one cell"], styles.QUIET)
        return cell
