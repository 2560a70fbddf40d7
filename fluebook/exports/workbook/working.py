"""The Working sheet: a row and a live formula for each step, and the constants that they use."""

from collections.abc import Mapping

from fluebook.exports.workbook import page as styles
from fluebook.exports.workbook.formulas import NO_VALUE, Cell, Formulas, Part
from fluebook.exports.workbook.page import Page
from fluebook.exports.workbook.readings import Readings
from fluebook.methods.checks import listed
from fluebook.methods.display import figure
from fluebook.methods.expression import Constant, Reading, Step, Term
from fluebook.methods.kinds import System
from fluebook.methods.working import print_step
from fluebook.methods.worksheet import Worksheet

WIDTHS = (46, 10, 13, 13, 27, 78)
_VALUE = 2


class Working:
    """A step gets its row when it is first asked for, so it follows all the steps that it uses."""

    def __init__(self, page: Page, constants: Page, readings: Readings, system: System) -> None:
        self.page, self._constants, self._readings, self._system = page, constants, readings, system
        self.formulas = Formulas(system, self._locate, self._set_aside)
        self._parts: dict[object, Part] = {}
        self._scope, self._depth = "", 0
        self._titles: Mapping[str, str] = {}
        self._worked: set[str] = set()
        constants.headings(["Constant", "Symbol", "Value", "Unit"], [_VALUE])

    def add(self, sheets: Mapping[str, Worksheet]) -> None:
        """`sheets` are under their titles."""
        self._titles = {sheet.scope: title for title, sheet in sheets.items()}
        steps = [step for sheet in sheets.values() for step in sheet.steps.values()]
        self._worked = {step.key for step in steps}
        for step in steps:
            self._locate(step)

    def all_worked(self) -> str:
        """A condition that fails on an error in any step so far."""
        first, last = Cell(self.page.name, 2, _VALUE), self.page.cell(_VALUE)
        return f"SUMPRODUCT(--ISERROR({first}:{last.local}))=0"

    def _locate(self, term: Term) -> Part:
        if isinstance(term, Reading):
            return (
                self._readings.part(term, in_equation=self._depth > 0) if term.typed else NO_VALUE
            )
        key = term.key if isinstance(term, Step) else (term.key, term.value)
        if key not in self._parts:
            self._parts[key] = self._step(term) if isinstance(term, Step) else self._constant(term)
        return self._parts[key]

    def _step(self, step: Step) -> Part:
        page, unit = self.page, step.kind.unit(self._system)
        self._depth += 1
        formula = self.formulas.in_unit(step.definition, unit) if step.known else ""
        self._depth -= 1
        self._open(step.key.partition(".steps.")[0])
        cell = page.cell(_VALUE)
        if step.value is None:
            equation = f"Needs: {listed(step.needs)}."
            page.text(_VALUE, "–", styles.RIGHT)
        else:
            printed = f"{step.symbol} = {print_step(step, self._system).formula}"
            note = step.definition.general_note
            equation = f"{printed}, as exported. {note}" if note else printed
            page.figure(cell, formula, float(unit.from_si(step.value)), figure(step, self._system))
        if step.key not in self._worked:
            equation = f"Not called for by the exported readings. {equation}"
        page.text(0, step.label, styles.WRAPPED)
        page.text(1, step.symbol)
        page.text(3, step.kind.label(self._system), styles.QUIET)
        page.text(4, step.clause, styles.QUIET | styles.WRAPPED)
        page.text(5, equation, styles.QUIET | styles.WRAPPED)
        page.row += 1
        return Part.at(cell, unit) if step.known else NO_VALUE

    def _open(self, scope: str) -> None:
        if scope != self._scope:
            self._scope = scope
            self.page.band(self._titles.get(scope, "Worked for a check"))
            headings = ["Step", "Symbol", "Value", "Unit", "Clause", "Equation"]
            self.page.headings(headings, [_VALUE])

    def _constant(self, constant: Term) -> Part:
        assert isinstance(constant, Constant)
        page, kind = self._constants, constant.kind.in_equations
        cell, unit = page.cell(_VALUE), kind.unit(self._system)
        page.line([constant.label, constant.symbol, "", kind.label(self._system)])
        page.sheet.write_number(cell.row, cell.column, float(unit.from_si(constant.value or 0)))
        return Part.at(cell, unit)

    def _set_aside(self, formula: str, value: float | bool | None) -> Cell:
        page = self._constants
        cell = page.cell(_VALUE)
        page.formula(cell, formula, value, styles.QUIET)
        page.line(["Part of a formula too long for one cell"], styles.QUIET)
        return cell
