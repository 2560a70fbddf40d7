"""A test file as an Excel workbook, with live formulas from readings to results."""

import io
from collections.abc import Sequence
from typing import Any

from xlsxwriter import Workbook

from methods.engine import calculate
from methods.equations.comparisons import recorded
from methods.equations.worksheet import Worksheet
from methods.output.document import describe, usual_system
from methods.output.outcome import Outcome
from methods.quantities.kinds import System
from runs.exports.differences import Difference
from runs.exports.workbook import guards, summary, working
from runs.exports.workbook import page as styles
from runs.exports.workbook.page import Book, Page
from runs.exports.workbook.readings import Readings

_FONT = {"font_name": "Arial", "font_size": 10}


class LiveWorkbook:
    """Bad input raises `InputError`. `changes` are where today's results are not those signed."""

    def __init__(
        self, test_file: Any, system: System | None = None, changes: Sequence[Difference] = ()
    ) -> None:
        with recorded() as decisions:
            outcome = calculate(test_file)
        system = system or usual_system(outcome)
        result, content = describe(outcome, system), io.BytesIO()
        book = Book(Workbook(content, {"in_memory": True, "default_format_properties": _FONT}))
        pages = {
            name: Page(book, name, title, widths)
            for name, title, widths in (
                ("Summary", outcome.method.title, summary.summary_widths(len(outcome.runs))),
                ("Readings", "Readings, as typed", (52, *[14] * 11)),
                ("Working", "Working, step by step", working.WIDTHS),
                ("Checks", "Checks", guards.CHECK_WIDTHS),
                ("Decisions", "Decisions made at export", guards.DECISION_WIDTHS),
                ("Results", "Named results", summary.RESULT_WIDTHS),
                ("Constants", "Constants", (52, 10, 18, 52)),
            )
        }
        if changes:
            _write_changes(book, pages["Summary"], changes)
        self.readings = Readings(pages["Readings"])
        self.readings.add(outcome.method, outcome.test)
        sheets = _titled(outcome, "")
        others = {f"Stack {n}: ": each for n, each in enumerate(outcome.other_stacks, 2)}
        for prefix, other in (
            others | ({"Inlet: ": outcome.inlet} if outcome.inlet else {})
        ).items():
            self.readings.add(other.method, other.test, prefix)
            sheets = _titled(other, prefix) | sheets
        steps = working.Working(pages["Working"], pages["Constants"], self.readings, system)
        steps.write(sheets)
        summary.SummarySheet(pages["Summary"], outcome, result, steps.formulas, system).write()
        summary.write_results(pages["Results"], outcome, result, steps.formulas)
        resting = guards.sort_decisions(decisions)
        guards.write_checks(pages["Checks"], outcome, result, resting, steps.formulas)
        guards.write_decisions(pages["Decisions"], resting, steps, self.readings)
        guards.write_warnings(list(pages.values()))
        self.readings.write_inputs()
        book.workbook.close()
        self.content = content.getvalue()


def _titled(outcome: Outcome, prefix: str) -> dict[str, Worksheet]:
    runs = {f"{prefix}Run {run.run.id}": run.worksheet for run in outcome.runs}
    return runs | {f"{prefix}Averages": outcome.average}


def _write_changes(book: Book, front: Page, changes: Sequence[Difference]) -> None:
    front.paragraph(
        "NOT THE SIGNED RESULTS. These are the signed readings, but today's engine works them "
        "differently. The Signed sheet has each signed value that differs.",
        styles.ALARM,
    )
    page = Page(book, "Signed", "Where today's engine differs from what was signed", (70, 20, 20))
    page.headings(["Result", "Signed", "Today"], [1, 2])
    for change in changes:
        for column, value in enumerate((change.signed, change.today), 1):
            if isinstance(value, str):
                page.text(column, value, styles.RIGHT)
            else:
                page.sheet.write_number(page.row, column, value)
        page.line([change.what])
