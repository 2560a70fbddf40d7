"""The Summary sheet, in the units shown, and the Results sheet, in those of `calc --json`."""

from collections.abc import Mapping, Sequence
from typing import Any

from methods.equations.expression import Step
from methods.framework.display import figure
from methods.framework.wording import runs_named
from methods.output.outcome import Comparison, Outcome
from methods.output.result import LimitResult, Result
from methods.output.sentences import NO_VERDICT, in_a_paragraph, remarks_on
from methods.quantities.kinds import System
from methods.schema.results import DETECTION_MARKS
from runs.exports.workbook import page as styles
from runs.exports.workbook.formulas import Cell, Formulas
from runs.exports.workbook.guards import EQUATIONS, RUNS
from runs.exports.workbook.names import defined_names
from runs.exports.workbook.page import Page

RESULT_WIDTHS = (12, 52, 15, 12, 46)
_AVERAGES_VOID = f"{EQUATIONS}+{RUNS}>0"
_VERDICTS = {"within": "Within", "exceeds": "EXCEEDS", "unknown": NO_VERDICT}
_STRONG = styles.RIGHT | {"bold": True}


def summary_widths(runs: int) -> list[int]:
    return [50, 12, *[14] * max(runs + 1, 4), 38]


class SummarySheet:
    def __init__(
        self, page: Page, outcome: Outcome, result: Result, formulas: Formulas, system: System
    ) -> None:
        self.page, self.outcome, self.result = page, outcome, result
        self.formulas, self.system = formulas, system

    def write(self) -> None:
        page, about, result = self.page, self.outcome.test.about, self.result
        for label, text in (
            ("Test", about.title),
            ("Facility", about.facility),
            ("Source", about.source),
            ("Operating condition", about.condition),
            ("Reference conditions", result["reference"]),
            ("Calculated by", f"Fluebook {result['engine']}"),
        ):
            if text:
                page.line([label, text])
        if result["limits"]:
            page.band("Against the limits")
            headings = ["Result", "Unit", "Average", "Limit", "% of limit", "Verdict", "Rule"]
            page.headings(headings, range(2, 6))
        for comparison, limit in zip(self.outcome.comparisons, result["limits"], strict=True):
            self._limit(comparison, limit)
        self._results()
        self._test_as_a_whole()
        for title, paragraphs in (
            ("Decisions on checks", [in_a_paragraph(each) for each in result["dispositions"]]),
            ("Decision rule", result["decision_rule"]),
            ("Notes, as at export", self._notes()),
        ):
            if paragraphs:
                page.band(title)
            for paragraph in paragraphs:
                page.paragraph(paragraph, styles.PLAIN)

    def _limit(self, comparison: Comparison, limit: LimitResult) -> None:
        page, allowed, average = self.page, comparison.limit.value, comparison.judged
        assert allowed.typed is not None
        unit, verdict = allowed.typed.unit, page.cell(5)
        number = float(allowed.typed.number)
        page.figure(page.cell(3), self.formulas.in_unit(allowed, unit), number, limit["limit"])
        if average.value is not None:
            formula, value = (
                self.formulas.in_unit(average, unit),
                float(unit.from_si(average.value)),
            )
            page.figure(page.cell(2), formula, value, limit["figure"], _STRONG)
            share = f'IF({page.cell(2)}<0,"–",100*{page.cell(2)}/{page.cell(3)})'
            if value < 0:
                page.formula(page.cell(4), share, "–", styles.RIGHT)
            else:
                page.figure(page.cell(4), share, 100 * value / number, limit["percent_of_limit"])
            page.when(page.cell(2), page.cell(4), _AVERAGES_VOID, styles.VOID)
        if limit["verdict"] == "unknown":
            page.text(5, _VERDICTS["unknown"], _STRONG)
        else:
            lowest, highest = comparison.extremes or (average, None)
            formula = f'"{_VERDICTS["within"]}"'
            for amount, said in ((highest, "unknown"), (lowest, "exceeds")):
                if amount:
                    excess = self.formulas.excess(amount, allowed)
                    formula = f'IF({excess}>0,"{_VERDICTS[said]}",{formula})'
            formula = f'IF({_AVERAGES_VOID},"Not judged",{formula})'
            page.formula(verdict, formula, _VERDICTS[limit["verdict"]], _STRONG)
            page.when(verdict, verdict, f'{verdict.local}="{_VERDICTS["exceeds"]}"', styles.ALARM)
        page.text(6, limit["citation"], styles.UNIT | styles.WRAPPED)
        page.line([limit["label"], limit["unit"]], styles.WRAPPED)
        if (every := limit["with_left_out"]) and comparison.with_left_out:
            assert every["value"] is not None
            formula = self.formulas.in_unit(comparison.with_left_out, unit)
            page.figure(page.cell(2), formula, every["value"], every["figure"])
            page.line(
                [f"Counting {runs_named(every['runs'])} as well", limit["unit"]], styles.WRAPPED
            )
        if limit["withheld"]:
            page.paragraph(f"{NO_VERDICT}: {limit['withheld']}", styles.CAUTION)

    def _results(self) -> None:
        page, runs = self.page, self.result["runs"]
        last = len(runs) + 2
        page.band("Results by run")
        headings = ["Result", "Unit", *(f"Run {run['id']}" for run in runs), "Average"]
        page.headings(headings, range(2, last + 1))
        for column, run in enumerate(runs, 2):
            page.text(column, run["status"], styles.RIGHT)
        page.line(["Status at export"])
        top = page.row
        for group in self.result["table"]:
            page.line([group["heading"]], styles.SUBHEADING)
            for row in group["rows"]:
                pairs = zip(self.outcome.runs, row["runs"], strict=True)
                for column, (worked, cell) in enumerate(pairs, 2):
                    left_out = styles.QUIET | {"italic": True} if cell["left_out"] else {}
                    step = worked.worksheet.steps.get(row["name"])
                    self._figure(column, step, cell["figure"], styles.RIGHT | left_out)
                average = self.outcome.average[row["name"]]
                self._figure(last, average, row["average"]["figure"], _STRONG)
                page.line([row["label"], row["unit"]], styles.WRAPPED)
        page.when(Cell(page.name, top, 2), page.cell(last), f"{EQUATIONS}>0", styles.VOID)
        page.when(Cell(page.name, top, last), page.cell(last), _AVERAGES_VOID, styles.VOID)

    def _test_as_a_whole(self) -> None:
        page, steps = self.page, self.outcome.average.steps
        top = page.cell(2)
        if self.result["summary"]:
            page.band("The test as a whole")
        for whole in self.result["summary"]:
            step = steps[whole["key"].removeprefix("average.steps.")]
            self._figure(2, step, whole["figure"], _STRONG)
            page.line([whole["label"], whole["unit"]], styles.WRAPPED)
        if self.result["statistics"]:
            page.band("Spread of the runs")
            headings = ["Result", "Unit", "Mean", "Standard deviation", "95 % from", "95 % to"]
            page.headings(headings, range(2, 6))
        for row in self.result["statistics"]:
            for column, suffix in enumerate(("", ".sd", ".low", ".high")):
                shown = row["cells"][column]["figure"]
                self._figure(column + 2, steps[row["name"] + suffix], shown, styles.RIGHT)
            page.line([row["label"], row["unit"]], styles.WRAPPED)
        page.when(top, page.cell(5), f"AND(ISNUMBER({top.local}),{_AVERAGES_VOID})", styles.VOID)

    def _figure(self, column: int, step: Step | None, shown: str, style: styles.Style) -> None:
        if step is None or step.value is None:
            self.page.text(column, "–", style)
            return
        unit = step.kind.unit(self.system)
        formula, value = self.formulas.in_unit(step, unit), float(unit.from_si(step.value))
        self.page.figure(self.page.cell(column), formula, value, shown, style)

    def _notes(self) -> list[str]:
        notes: list[str] = []
        for limit in self.result["limits"]:
            notes += (f"{limit['label']}: {remark}" for remark in remarks_on(limit))
        for run in self.result["runs"]:
            notes += (
                f"Run {run['id']} (in italics) is not in the average of {e['name']}. {e['reason']}"
                for e in run["left_out"]
            )
            notes += (
                f"Run {run['id']}, {fraction}: {mark}. {DETECTION_MARKS[mark]}."
                for fraction, mark in run["detection"].items()
            )
        return notes + list(self.result["departures"])


def write_results(page: Page, outcome: Outcome, result: Result, formulas: Formulas) -> None:
    page.paragraph("Each value has the defined name beside it, and the unit of the JSON export.")
    page.headings(["Run", "Result", "Value", "Unit", "Defined name"], [2])
    rows: Sequence[tuple[str, str, Step, Mapping[str, Any]]] = [
        (own["id"], f"run_{own['id']}_{key}", run.worksheet[key], value)
        for run, own in zip(outcome.runs, result["runs"], strict=True)
        for key, value in own["results"].items()
    ] + [
        ("Average", f"average_{key}", outcome.average[key], value)
        for key, value in result["average"].items()
    ]
    top = page.cell(2)
    for (run_id, _, step, value), name in zip(
        rows, defined_names([r[1] for r in rows]), strict=True
    ):
        formula = formulas.in_unit(step, step.kind.unit("metric"))
        page.figure(page.cell(2), formula, value["value"], figure(step, "metric"))
        page.book.workbook.define_name(name, f"={page.cell(2).absolute}")
        page.text(3, value["unit"], styles.UNIT)
        page.text(4, name, styles.QUIET)
        page.line([run_id, step.label], styles.WRAPPED)
    averages = Cell(page.name, page.row - len(result["average"]), 2)
    page.when(top, page.cell(2), f"{EQUATIONS}>0", styles.VOID)
    page.when(averages, page.cell(2), _AVERAGES_VOID, styles.VOID)
