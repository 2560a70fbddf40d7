"""An outcome as plain data: what `calc --json` prints, and what pages and reports are drawn from.

`value` is unrounded and in fixed units. Every other figure is text, in the system asked for.
Whatever has an order is a list, because a database may reorder the keys of an object.
"""

from collections.abc import Iterable
from typing import Any

from fluebook import __version__
from fluebook.methods import EDITION, kinds
from fluebook.methods.checks import Check, listed
from fluebook.methods.display import figure, quantities, sentence, with_unit
from fluebook.methods.engine import Comparison, Outcome, RunOutcome
from fluebook.methods.expression import Constant, Reading, Step, Term
from fluebook.methods.kinds import System
from fluebook.methods.listing import list_containers, list_inputs, period
from fluebook.methods.numbers import rounded_apart, trimmed
from fluebook.methods.results import FRACTIONS, LIMITABLE
from fluebook.methods.units import pretty_unit
from fluebook.methods.working import operand_text, print_step, terms_in
from fluebook.methods.worksheet import Worksheet

Json = dict[str, Any]

_SETUP = ("stack", "fuel", "options")


def usual_system(outcome: Outcome) -> System:
    return "us" if outcome.test.about.units == "us" else "metric"


def describe(outcome: Outcome, system: System) -> Json:
    sheets = [*(run.sheet for run in outcome.runs), outcome.average]
    return {
        "method": outcome.method.id,
        "engine": f"{__version__}, edition {EDITION}",
        "units": system,
        "reference": _reference(outcome, system),
        "runs": [_run(outcome, run, system) for run in outcome.runs],
        "average": _values(outcome, outcome.average),
        "average_runs": {
            fraction: [run.run.id for run in runs] for fraction, runs in outcome.used.items()
        },
        "limits": [_comparison(comparison) for comparison in outcome.comparisons],
        "checks": [_check(check, system) for check in outcome.checks],
        "departures": list(dict.fromkeys(note for sheet in sheets for note in sheet.departures)),
        "setup": list_inputs(outcome.test, outcome.test.about.zone, only=_SETUP),
        "table": _table(outcome, system),
        "working": _working((step for sheet in sheets for step in sheet.steps.values()), system),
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
    return "; ".join([" and ".join(parts), *corrections])


def _values(outcome: Outcome, sheet: Worksheet) -> Json:
    names = (name for names in outcome.method.results.values() for name in names)
    return {name: _value(sheet[name]) for name in names if name in sheet and sheet[name].known}


def _value(step: Step) -> Json:
    assert step.value is not None
    return {
        "value": float(step.kind.unit("metric").from_si(step.value)),
        "unit": step.kind.exported_as or step.kind.metric,
    }


def _cell(step: Step | None, system: System, limits: Iterable[Term] = ()) -> Json:
    if step is None:
        return {"key": "", "figure": "", "needs": ""}
    return {
        "key": step.key,
        "figure": figure(step, system, list(limits)),
        "needs": listed(step.needs),
    }


def _run(outcome: Outcome, run: RunOutcome, system: System) -> Json:
    return {
        "id": run.run.id,
        "status": run.status,
        "results": _values(outcome, run.sheet),
        "checks": [_check(check, system) for check in run.checks],
        "left_out": [
            {"fraction": fraction, "name": FRACTIONS[fraction], "reason": reason}
            for fraction in outcome.method.fractions
            if (reason := run.left_out_of(fraction))
        ],
        "period": period(run.run, outcome.test.about.zone),
        "points": _points(outcome, run, system),
        "sheet": list_inputs(run.run, outcome.test.about.zone),
        "containers": list_containers(run.run, outcome.method, outcome.test.about.zone),
    }


def _points(outcome: Outcome, run: RunOutcome, system: System) -> Json:
    points, columns = getattr(run.run, "points", []), outcome.method.point_results
    rows = [
        [run.sheet[f"points.{index}.{name}"] for name in columns] for index in range(len(points))
    ]
    if not rows:
        return {"columns": [], "rows": []}
    return {
        "columns": [
            {"label": label, "unit": step.kind.label(system)}
            for label, step in zip(columns.values(), rows[0], strict=True)
        ],
        "rows": [
            {"id": point.id, "cells": [_cell(step, system) for step in row]}
            for point, row in zip(points, rows, strict=True)
        ],
    }


def _check(check: Check, system: System) -> Json:
    finding = check.finding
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
    }


def _comparison(comparison: Comparison) -> Json:
    limit, average = comparison.limit, comparison.average
    typed = limit.value.typed
    assert typed is not None
    allowed = typed.unit.from_si(typed.si)

    def in_limit_units(step: Step | None) -> str:
        if step is None or step.value is None:
            return ""
        return rounded_apart(typed.unit.from_si(step.value), [allowed])

    share = None if average.value is None else average.value / typed.si * 100
    return {
        "result": limit.result,
        "label": LIMITABLE[limit.result][0],
        "citation": limit.citation,
        "limit": f"{typed.number:f}",
        "unit": pretty_unit(typed.unit_text),
        "value": None if average.value is None else float(typed.unit.from_si(average.value)),
        "figure": in_limit_units(average),
        "percent_of_limit": "" if share is None else rounded_apart(share, [100], decimals=1),
        "verdict": comparison.verdict,
        "runs": [
            {"id": run.run.id, "figure": in_limit_units(run.sheet.steps.get(limit.result))}
            for run in comparison.runs
        ],
        "incomplete_runs": [run.run.id for run in comparison.runs if run.status != "valid"],
        "key": average.key,
        "needs": listed(average.needs),
    }


def _table(outcome: Outcome, system: System) -> list[Json]:
    groups = []
    for heading, names in outcome.method.results.items():
        rows = []
        for name in names:
            steps = [run.sheet.steps.get(name) for run in outcome.runs]
            if sample := next(filter(None, steps), None):
                limits = [limit.value for limit in outcome.test.limits if limit.result == name]
                rows.append(
                    {
                        "name": name,
                        "label": sample.label,
                        "unit": sample.kind.label(system),
                        "runs": [_cell(step, system, limits) for step in steps],
                        "average": _cell(outcome.average[name], system, limits),
                    }
                )
        groups.append({"heading": heading, "rows": rows})
    return groups


def _working(steps: Iterable[Step], system: System) -> list[Json]:
    """Every step, and every reading and constant that a step uses."""
    entries: dict[str, Json] = {}
    for step in steps:
        entry = entries[step.key] = _term(step, system, "step")
        entry |= {"clause": step.clause, "needs": listed(step.needs), "uses": []}
        if step.known:
            line, uses = print_step(step, system), terms_in(step.definition)
            entry |= {"formula": line.formula, "substituted": line.substituted}
            entry["uses"] = [term.key for term in uses]
            for term in uses:
                if not isinstance(term, Step) and term.key not in entries:
                    sort = "constant" if isinstance(term, Constant) else "reading"
                    entries[term.key] = _term(term, system, sort)
    return list(entries.values())


def _term(term: Term, system: System, sort: str) -> Json:
    entry = {"key": term.key, "sort": sort, "label": term.label, "symbol": term.symbol}
    if term.value is None:
        return entry
    entry |= {"figure": operand_text(term, system), "unit": term.kind.in_equations.label(system)}
    if isinstance(term, Reading) and term.typed:
        entry["label"] = f"{term.label}, {term.place}" if term.place else term.label
        if term.typed.unit != term.kind.in_equations.unit(system):
            entry["also"] = term.typed.pretty
    elif term.kind is kinds.TEMPERATURE:
        degrees = trimmed(term.kind.unit(system).from_si(term.value), 5)
        entry["also"] = f"{degrees} {term.kind.label(system)}"
    return entry
