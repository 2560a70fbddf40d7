"""Verdicts and dispositions as plain data, for `document.describe`."""

from collections.abc import Callable, Sequence
from typing import Literal

from methods.equations.expression import Expr
from methods.framework.checks import Check, listed
from methods.framework.corrections import NO_SHARE_BELOW_ZERO
from methods.framework.display import finding_of, grounds_of
from methods.framework.wording import runs_named
from methods.output.listing import local_time
from methods.output.outcome import Comparison, Detection, Outcome, RunOutcome, combined_mark
from methods.output.result import DispositionResult, DispositionState, LimitResult, RunFigure
from methods.output.verdicts import label_of
from methods.quantities.kinds import System
from methods.quantities.numbers import rounded, rounded_apart
from methods.quantities.units import pretty_unit
from methods.schema.disposition import DECISIONS, Disposition
from methods.shared.averaging import left_out_with_result
from methods.shared.disposing import decisions_open_to, misfit, rules_of
from methods.shared.limit_terms import over_period


def describe_comparison(outcome: Outcome, comparison: Comparison) -> LimitResult:
    limit, average, judged = comparison.limit, comparison.average, comparison.judged
    runs, typed = outcome.used.get(comparison.fraction, []), limit.value.typed
    assert typed is not None
    allowed = typed.unit.from_si(typed.si)

    def value(amount: Expr) -> float | None:
        return None if amount.value is None else float(typed.unit.from_si(amount.value))

    def figure(amount: Expr | None) -> str:
        if amount is None or amount.value is None:
            return ""
        number = typed.unit.from_si(amount.value)
        if limit.figures and amount is comparison.rounded:
            return rounded(number, limit.figures)
        return rounded_apart(number, [allowed], max(4, (limit.figures or 0) + 2))

    def of_run(run: RunOutcome) -> RunFigure:
        step = run.worksheet.steps.get(limit.result)
        emitted = step and over_period(step, limit.value, outcome.test.permit)
        return {"id": run.run.id, "figure": figure(emitted)}

    share = None if judged.value is None else judged.value / typed.si * 100
    if share is not None and share < 0 and NO_SHARE_BELOW_ZERO.made:
        share = None
    every = comparison.with_left_out
    return {
        "result": limit.result,
        "label": label_of(outcome, limit),
        "citation": limit.citation,
        "limit": f"{typed.number:f}",
        "unit": pretty_unit(typed.unit_text),
        "value": value(average),
        "figure": figure(judged),
        "unrounded": figure(average) if comparison.rounded else "",
        "percent_of_limit": "" if share is None else rounded_apart(share, [100], decimals=1),
        "verdict": comparison.verdict,
        "withheld": " ".join(comparison.withheld),
        "detection": _detection(outcome, comparison),
        "runs": [of_run(run) for run in runs],
        "stacks": limit.stack_count,
        "with_left_out": {
            "value": value(every),
            "figure": figure(every),
            "key": every.key,
            "runs": _left_out(outcome, comparison),
        }
        if every and every.known
        else None,
        "incomplete_runs": _counted(outcome, comparison, RunOutcome.incomplete_for),
        "accepted_runs": _counted(outcome, comparison, _accepted),
        "key": judged.key,
        "needs": listed(average.needs),
    }


def _stacks(outcome: Outcome, comparison: Comparison) -> list[tuple[Outcome, str]]:
    """The stacks that a limit covers, each with a suffix for its run ids, like " of Kiln 2"."""
    others = outcome.other_stacks if comparison.limit.stack_count > 1 else ()
    return [
        (outcome, ""),
        *(
            (each, f" of {each.test.about.source or f'stack {n}'}")
            for n, each in enumerate(others, 2)
        ),
    ]


def _detection(outcome: Outcome, comparison: Comparison) -> Detection | Literal[""]:
    stacks = _stacks(outcome, comparison)
    return combined_mark({each.detection(comparison.fraction) for each, _ in stacks}) or ""


def _left_out(outcome: Outcome, comparison: Comparison) -> list[str]:
    name = comparison.limit.result
    return [
        work.run.id + of
        for stack, of in _stacks(outcome, comparison)
        if f"{name}.all" in stack.average
        for work in left_out_with_result(stack.summary, name)
    ]


def _counted(
    outcome: Outcome, comparison: Comparison, wanted: Callable[[RunOutcome, str], bool]
) -> list[str]:
    return [
        run.run.id + of
        for stack, of in _stacks(outcome, comparison)
        for run in stack.used.get(comparison.fraction, [])
        if wanted(run, comparison.fraction)
    ]


def _accepted(run: RunOutcome, fraction: str) -> bool:
    return any(check.decision == "accept" and check.bears_on(fraction) for check in run.checks)


def describe_dispositions(outcome: Outcome, system: System) -> list[DispositionResult]:
    """In the order of the test file."""
    return [_disposition(outcome, each, system) for each in outcome.test.dispositions]


def _disposition(outcome: Outcome, disposition: Disposition, system: System) -> DispositionResult:
    rule = rules_of(outcome.method)[disposition.check]
    scopes = [(None, outcome.checks), *((run.run.id, run.checks) for run in outcome.runs)]
    named = [
        (run_id, check)
        for run_id, checks in scopes
        for check in checks
        if check.rule.id == rule.id and disposition.reaches(run_id)
    ]
    held = [(run_id, check) for run_id, check in named if check.disposition is disposition]
    lapses = _lapses(disposition, named, system) if named else ["The check no longer applies."]
    state: DispositionState
    if held:
        state = "partly lapsed" if lapses else "in force"
    else:
        state = "lapsed" if lapses else "replaced"
    runs = [run_id for run_id, _ in held if run_id] or list(disposition.runs)
    return {
        "check": rule.id,
        "title": rule.title,
        "clause": rule.clause,
        "decision": disposition.decision,
        "said": DECISIONS[disposition.decision],
        "runs": runs,
        "where": runs_named(runs) if runs and disposition.runs else "the whole test",
        "reason": disposition.reason,
        "by": disposition.by,
        "at": local_time(disposition.at, outcome.test.about.zone) if disposition.at else "",
        "approval": disposition.approval,
        "state": state,
        "findings": list(dict.fromkeys(finding_of(check, system) for _, check in held))
        if state in ("in force", "replaced") or not disposition.found
        else list(disposition.found),
        "grounds": list(dict.fromkeys(grounds_of(check, system) for _, check in held)),
        "lapses": lapses,
    }


def _lapses(
    disposition: Disposition, named: Sequence[tuple[str | None, Check]], system: System
) -> list[str]:
    """Why a decision no longer applies, grouped by run.

    A decision for the whole test ignores the runs that pass, as long as some run does not.
    """
    unmet = [(run_id, check) for run_id, check in named if decisions_open_to(check)]
    by_reason: dict[str, list[str]] = {}
    for run_id, check in named if disposition.runs or not unmet else unmet:
        if check.disposition is None and (reason := misfit(disposition, check)):
            now = f" Now: {grounds_of(check, system)}" if decisions_open_to(check) else ""
            by_reason.setdefault(reason + now, []).extend([run_id] if run_id else [])
    return [
        f"For {runs_named(runs)}: {reason}" if runs else reason
        for reason, runs in by_reason.items()
    ]
