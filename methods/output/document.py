"""An outcome as plain data: what `calc --json` prints, and what pages and reports are drawn from.

`value` is unrounded and in fixed units. Every other figure is text, in the system asked for.
Whatever has an order is a list, because a database may reorder the keys of an object.
"""

from collections.abc import Iterable
from typing import Any

from methods import EDITION, __version__
from methods.equations.expression import Step, Term
from methods.equations.worksheet import Worksheet, names_in
from methods.framework.checks import Check, listed
from methods.framework.display import (
    figure,
    finding_of,
    grounds_of,
    quantities,
    sentence,
    with_unit,
)
from methods.output.decision_rule import decision_rule
from methods.output.judgements import describe_comparison, describe_dispositions
from methods.output.listing import list_containers, list_equipment, list_inputs, period
from methods.output.outcome import Detection, Outcome, RunOutcome
from methods.output.result import (
    CheckResult,
    Figure,
    LeftOut,
    PointTable,
    Result,
    ResultCell,
    ResultGroup,
    ResultRow,
    RunResult,
    StatisticsRow,
    SummaryRow,
    Value,
)
from methods.output.trace import describe_working
from methods.quantities.kinds import System
from methods.quantities.units import parse_unit
from methods.schema.results import LIMITABLE, SUBJECTS
from methods.shared.averaging import fraction_of
from methods.shared.disposing import decisions_open_to

Json = dict[str, Any]

ENGINE = f"{__version__}, edition {EDITION}"

_SHOWN_ELSEWHERE = ("format", "method", "about", "limits", "reference", "runs")


def usual_system(outcome: Outcome) -> System:
    """The units that the file asks for. Otherwise US units, if its first run has one in inHg."""
    if outcome.test.about.units:
        return "us" if outcome.test.about.units == "us" else "metric"
    typed = (reading.typed for _, reading in outcome.runs[0].run.readings())
    return "us" if any(each and each.unit == parse_unit("inHg") for each in typed) else "metric"


def describe(outcome: Outcome, system: System, *, with_working: bool = True) -> Result:
    sheets = [*(run.worksheet for run in outcome.runs), outcome.average]
    return {
        "method": outcome.method.id,
        "engine": ENGINE,
        "units": system,
        "reference": _reference(outcome, system),
        "runs": [_run(outcome, run, system) for run in outcome.runs],
        "average": _values(outcome.average, [*_result_names(outcome), *_summary_names(outcome)]),
        "statistics": _statistics(outcome, system),
        "summary": [_row(outcome.average[name], system) for name in _summary_names(outcome)],
        "detection": _detection(outcome, outcome),
        "average_runs": {
            fraction: [run.run.id for run in runs] for fraction, runs in outcome.used.items()
        },
        "limits": [describe_comparison(outcome, each) for each in outcome.comparisons],
        "decision_rule": decision_rule(outcome),
        "dispositions": describe_dispositions(outcome, system),
        "checks": [_check(check, system) for check in outcome.checks],
        "departures": list(dict.fromkeys(note for sheet in sheets for note in sheet.departures)),
        "setup": list_inputs(outcome.test, outcome.test.about.zone, without=_SHOWN_ELSEWHERE),
        "table": _table(outcome, system),
        "working": describe_working(outcome, system) if with_working else [],
    }


def _reference(outcome: Outcome, system: System) -> str:
    conditions, stated = outcome.method.reference_for(outcome.test), outcome.test.reference
    parts = [
        with_unit(term, system)
        for term in (conditions.temperature, conditions.pressure)
        if isinstance(term, Term)
    ]
    corrections = [
        f"{with_unit(share, system)} {name}"
        for share, name in ((stated.oxygen, "O₂"), (stated.carbon_dioxide, "CO₂"))
        if share.known
    ]
    if stated.oxygen.known and stated.air_oxygen.known:
        corrections[0] += f", with {with_unit(stated.air_oxygen, system)} in air"
    return "; ".join([" and ".join(parts), *corrections])


def _result_names(outcome: Outcome) -> list[str]:
    patterns = (name for names in outcome.method.results.values() for name in names)
    return names_in((run.worksheet for run in outcome.runs), patterns)


def _summary_names(outcome: Outcome) -> list[str]:
    patterns = (*outcome.method.summary_results, "*_inlet_rate", "*_control_efficiency")
    return names_in([outcome.average], patterns)


def _values(sheet: Worksheet, names: Iterable[str]) -> dict[str, Value]:
    return {name: _value(sheet[name]) for name in names if name in sheet and sheet[name].known}


def _detection(outcome: Outcome, scope: Outcome | RunOutcome) -> dict[str, Detection]:
    return {fraction: mark for fraction in outcome.used if (mark := scope.detection(fraction))}


def _row(step: Step, system: System) -> SummaryRow:
    return {"label": step.label, "unit": step.kind.label(system), **_cell(step, system)}


def _statistics(outcome: Outcome, system: System) -> list[StatisticsRow]:
    rows: list[StatisticsRow] = []
    for name in _result_names(outcome):
        if f"{name}.sd" in outcome.average:
            steps = {"mean": outcome.average[name]} | {
                part: outcome.average[f"{name}.{part}"] for part in ("sd", "low", "high")
            }
            rows.append(
                {
                    "name": name,
                    "label": steps["mean"].label.removesuffix(", average"),
                    "unit": steps["mean"].kind.label(system),
                    "values": {part: _value(step) for part, step in steps.items()},
                    "cells": [_cell(step, system) for step in steps.values()],
                }
            )
    return rows


def _value(step: Step) -> Value:
    assert step.value is not None
    return {
        "value": float(step.kind.unit("metric").from_si(step.value)),
        "unit": step.kind.exported_as or step.kind.metric,
    }


def _cell(step: Step | None, system: System, limits: Iterable[Term] = ()) -> Figure:
    if step is None:
        return {"key": "", "figure": "", "needs": ""}
    return {
        "key": step.key,
        "figure": figure(step, system, list(limits)),
        "needs": listed(step.needs),
    }


def _run(outcome: Outcome, run: RunOutcome, system: System) -> RunResult:
    return {
        "id": run.run.id,
        "status": run.status,
        "results": _values(run.worksheet, _result_names(outcome)),
        "detection": _detection(outcome, run),
        "checks": [_check(check, system, _matters(outcome, run, check)) for check in run.checks],
        "left_out": _left_out(outcome, run),
        "period": period(run.run, outcome.test.about.zone),
        "points": _points(outcome, run, system),
        "sheet": list_inputs(run.run, outcome.test.about.zone) + list_equipment(run.run.equipment),
        "containers": list_containers(run.work, outcome.test.about.zone),
    }


def _left_out(outcome: Outcome, run: RunOutcome) -> list[LeftOut]:
    by_reason: dict[str, list[str]] = {}
    for fraction in outcome.used:
        if reason := run.left_out_of(fraction):
            by_reason.setdefault(reason, []).append(fraction)
    return [
        {
            "fractions": fractions,
            "name": ", ".join(
                outcome.method.fraction_names.get(each, SUBJECTS[each]) for each in fractions
            ),
            "reason": reason,
        }
        for reason, fractions in by_reason.items()
    ]


def _points(outcome: Outcome, run: RunOutcome, system: System) -> PointTable:
    points = getattr(run.run, "points", [])
    columns = {
        name: label
        for name, label in outcome.method.point_results.items()
        if f"points.0.{name}" in run.worksheet
    }
    rows = [
        [run.worksheet.steps.get(f"points.{index}.{name}") for name in columns]
        for index in range(len(points))
    ]
    if not columns:
        return {"columns": [], "rows": []}
    return {
        "columns": [
            {"label": label, "unit": run.worksheet[f"points.0.{name}"].kind.label(system)}
            for name, label in columns.items()
        ],
        "rows": [
            {"id": point.id, "cells": [_cell(step, system) for step in row]}
            for point, row in zip(points, rows, strict=True)
        ],
    }


def _matters(outcome: Outcome, run: RunOutcome, check: Check) -> bool:
    """False if a person has excluded or rejected the run for every fraction of this check."""
    fractions = [each for each in outcome.used if check.bears_on(each)] or list(outcome.used)
    return not all(map(run.put_out_of, fractions))


def _check(check: Check, system: System, matters: bool = True) -> CheckResult:
    finding, open_to = check.finding, decisions_open_to(check)
    wants_reason = matters and check.rule.required and not check.decision
    traceable = [term.key for term in quantities(finding.observed) if isinstance(term, Step)]
    return {
        "id": check.rule.id,
        "status": check.status,
        "clause": check.rule.clause,
        "title": check.rule.title,
        "requirement": check.rule.requirement,
        "required": check.rule.required,
        "fractions": list(check.rule.fractions),
        "observed": sentence(finding.observed, system, quantities(finding.limit)),
        "limit": sentence(finding.limit, system),
        "detail": finding.detail,
        "key": traceable[0] if len(traceable) == 1 else "",
        "cause": check.rule.cause,
        "finding": finding_of(check, system) if open_to else "",
        "grounds": grounds_of(check, system) if open_to else "",
        "open_to": list(open_to) if matters else [],
        "decision": check.decision,
        "needs_reason": bool(open_to) and wants_reason,
    }


def _table(outcome: Outcome, system: System) -> list[ResultGroup]:
    sheets = [run.worksheet for run in outcome.runs]
    own_names = {SUBJECTS[key]: name for key, name in outcome.method.fraction_names.items()}
    groups: Iterable[ResultGroup] = (
        {
            "heading": own_names.get(heading, heading),
            "rows": [_table_row(outcome, name, system) for name in names_in(sheets, patterns)],
        }
        for heading, patterns in outcome.method.results.items()
    )
    return [group for group in groups if group["rows"]]


def _table_row(outcome: Outcome, name: str, system: System) -> ResultRow:
    steps = [run.worksheet.steps.get(name) for run in outcome.runs]
    sample = next(filter(None, steps))
    limits = outcome.limits_on(name)
    fraction = fraction_of(name, outcome.used)

    def cell(step: Step | None, scope: Outcome | RunOutcome) -> ResultCell:
        mark = scope.detection(fraction) if step and step.known and name in LIMITABLE else None
        left_out = isinstance(scope, RunOutcome) and scope not in outcome.used[fraction]
        return {**_cell(step, system, limits), "mark": mark or "", "left_out": left_out}

    with_left_out = outcome.average.steps.get(f"{name}.all")
    return {
        "name": name,
        "label": sample.label,
        "unit": sample.kind.label(system),
        "runs": [cell(step, run) for step, run in zip(steps, outcome.runs, strict=True)],
        "average": cell(outcome.average[name], outcome),
        "with_left_out": _cell(with_left_out, system, limits) if with_left_out else None,
    }
