"""The Checks and Decisions sheets, which notice when a changed reading leaves the exported case.

Formulas hold the arithmetic, but not the logic of a check, nor which runs count. So each
comparison that the engine made is made again, live, and one that comes out otherwise is flagged.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from methods.equations.comparisons import Decision
from methods.equations.expression import Expr, Reading
from methods.equations.working import terms_in
from methods.framework.checks import Rule
from methods.framework.declaration import Summary, WorkedRun
from methods.output import verdicts
from methods.output.outcome import Outcome
from methods.output.result import Result
from runs.exports.workbook import page as styles
from runs.exports.workbook.formulas import Cell, Formulas
from runs.exports.workbook.page import Page
from runs.exports.workbook.readings import Readings
from runs.exports.workbook.working import Working

CHECK_WIDTHS = (34, 26, 10, 13, 24, 24, 56)
DECISION_WIDTHS = (18, 100, 13)
# Defined names of the cells that count what has changed, from the gravest down.
EQUATIONS, RUNS, CHECKS = "changed_equations", "changed_runs", "changed_checks"
WARNINGS = {
    EQUATIONS: "DO NOT USE THESE RESULTS. A changed reading is impossible, or needs other "
    "equations: see Decisions. Change it in Fluebook and export again.",
    RUNS: "DO NOT USE THE AVERAGES. A changed reading may alter which runs count: see Decisions. "
    "Change it in Fluebook and export again.",
    CHECKS: "A changed reading may alter a check: see Checks. The results still hold.",
}
_HOLDS, _CHANGED, _REVIEW = "holds", "CHANGED", "judge again"
_STATUS_STYLES = {"fail": styles.ALARM, "warn": styles.CAUTION}


@dataclass(frozen=True)
class Sorted:
    """The engine's comparisons, grouped by whether equations, runs or checks depend on them."""

    equations: dict[tuple[str, str], list[Decision]]
    runs: dict[tuple[str, str], list[Decision]]
    checks: dict[tuple[str, str], list[Decision]]


def sort_decisions(decisions: Iterable[Decision]) -> Sorted:
    found = Sorted({}, {}, {})
    for decision in decisions:
        match decision.topic:
            case ():
                what = "The readings do not contradict one another, and keep their order."
                found.equations.setdefault(("Test", what), []).append(decision)
            case (WorkedRun() | Summary() as subject, Rule() as rule):
                found.checks.setdefault((subject.worksheet.scope, rule.id), []).append(decision)
                if rule.unmet == "fail" and isinstance(subject, WorkedRun):
                    what = f"“{rule.title}”, which can void the run, compares as it did."
                    found.runs.setdefault((_where(subject), what), []).append(decision)
            case (verdicts.SPREAD,):
                what = "The spread of the runs compares with the permit's cap as it did."
                found.runs.setdefault(("Test", what), []).append(decision)
            case (subject, *_):
                found.equations.setdefault((_where(subject), _said(decision)), []).append(decision)
    return found


def _where(subject: object) -> str:
    if not isinstance(subject, WorkedRun):
        return "Test"
    match subject.worksheet.scope.split("."):
        case ["inlet", *_]:
            return f"Inlet run {subject.run.id}"
        case ["other_stacks", index, *_]:
            return f"Stack {int(index) + 2}, run {subject.run.id}"
    return f"Run {subject.run.id}"


def _said(decision: Decision) -> str:
    if decision.meaning:
        return f"{decision.meaning}{'' if decision.held else ' (as exported)'}."
    verb = (
        f"is {'' if decision.held else 'not '}{'above' if decision.relation == '>' else 'equal to'}"
    )
    return f"{_named(decision.left)} {verb} {_named(decision.right)}."


def _named(expression: Expr) -> str:
    terms = terms_in(expression)
    names = [
        f"{t.label} ({t.place})" if isinstance(t, Reading) and t.place else t.label for t in terms
    ]
    if terms == [expression]:
        return names[0]
    if not terms:
        return "zero" if expression.value == 0 else "the method's threshold"
    return f"a quantity from {', '.join(dict.fromkeys(term.label for term in terms))}"


def write_decisions(page: Page, decisions: Sorted, working: Working, readings: Readings) -> None:
    page.paragraph(
        "What was settled at export. The formulas do not follow a change in any of these, so each "
        "is tested again as you type, and one that changes puts a warning on every sheet."
    )
    formulas = working.formulas
    possible = formulas.all_of(list(readings.all_possible()))
    first = {
        ("Test", "Every reading is a number that it can be."): possible,
        ("Test", "Every step that had a value still has one."): working.all_worked(),
    }
    for name, title, rows, groups in (
        (EQUATIONS, "Which equations apply", first, decisions.equations),
        (RUNS, "Which runs count", {}, decisions.runs),
    ):
        page.band(title)
        start = page.cell(2)
        conditions = rows | {key: formulas.still_hold(each) for key, each in groups.items()}
        for (where, what), condition in conditions.items():
            if condition:
                _flag(page, 2, condition, _HOLDS, _CHANGED)
                page.line([where, what], styles.WRAPPED)
        _count(page, name, start, _CHANGED, styles.ALARM)


def write_checks(
    page: Page, outcome: Outcome, result: Result, decisions: Sorted, formulas: Formulas
) -> None:
    page.paragraph(
        "As judged at export: statuses and figures here do not follow a changed reading. "
        f"“{_REVIEW}” appears where a comparison behind a check now comes out otherwise."
    )
    start = page.cell(3)
    scopes = [("Test", outcome.average.scope, result)] + [
        (f"Run {run.run.id}: {own['status']}", run.worksheet.scope, own)
        for run, own in zip(outcome.runs, result["runs"], strict=True)
    ]
    for title, scope, own in (each for each in scopes if each[2]["checks"]):
        page.band(title)
        page.headings(["Check", "Clause", "At export", "Now", "Found", "Limit", "Detail"])
        for check in own["checks"]:
            if condition := formulas.still_hold(decisions.checks.get((scope, check["id"]), [])):
                _flag(page, 3, condition, "", _REVIEW)
            status = styles.WRAPPED | _STATUS_STYLES.get(check["status"], {})
            decided = {"accept": ", accepted", "reject": ", rejected"}.get(check["decision"], "")
            page.text(2, check["status"] + decided, status)
            for column, text in enumerate((check["observed"], check["limit"], check["detail"]), 4):
                page.text(column, text, styles.WRAPPED)
            page.line([check["title"], check["clause"]], styles.WRAPPED)
    page.row += 1
    _count(page, CHECKS, start, _REVIEW, styles.CAUTION)


def write_warnings(pages: Sequence[Page]) -> None:
    text = '""'
    for name, warning in reversed(WARNINGS.items()):
        text = f'IF({name}>0,"{warning}",{text})'
    for page in pages:
        cell = Cell(page.name, 1, 0)
        page.sheet.merge_range(1, 0, 1, len(page.widths) - 1, "")
        page.formula(cell, text, "")
        page.when(cell, cell, f"{EQUATIONS}+{RUNS}>0", styles.ALARM)
        page.when(cell, cell, f"{CHECKS}>0", styles.CAUTION)


def _flag(page: Page, column: int, condition: str, held: str, changed: str) -> None:
    page.formula(page.cell(column), f'IF(IFERROR({condition},FALSE),"{held}","{changed}")', held)


def _count(page: Page, name: str, start: Cell, word: str, style: styles.Style) -> None:
    page.row = max(page.row, start.row + 1)
    cell = page.cell(start.column)
    end = replace(cell, row=cell.row - 1)
    page.when(start, end, f'{start.local}="{word}"', style)
    left = styles.SUBHEADING | {"align": "left"}
    page.formula(cell, f'COUNTIF({start.local}:{end.local},"{word}")', 0, left)
    page.book.workbook.define_name(name, f"={cell.absolute}")
    page.line(["Changed"], styles.SUBHEADING)
