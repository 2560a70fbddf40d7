"""Matching people's dispositions to the checks that they decided on."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from methods import EDITION
from methods.equations.comparisons import about, decide
from methods.equations.expression import Constant, Expr, needs_of
from methods.framework.checks import Check, Rule, apply
from methods.framework.declaration import Method, Summary, WorkedRun
from methods.framework.display import grounds_of, quantities
from methods.framework.wording import runs_named
from methods.quantities.kinds import SYSTEMS
from methods.schema.disposition import OPEN_TO, Disposition
from methods.schema.results import SUBJECTS
from methods.shared.equipment_check import equipment_calibration

_FIGURE = re.compile(r"[0-9]+(?:\.[0-9]+)?")


def rules_of(method: Method) -> dict[str, Rule[Any]]:
    """Every check that a test by this method can have, by its id."""
    of_runs = {each.id: each for each in (*method.rules, equipment_calibration)}
    return of_runs | {each.id: each for each in method.summary_rules}


def check_run(rules: Iterable[Rule[Any]], work: WorkedRun[Any, Any]) -> list[Check]:
    """Applies these rules and the equipment check, and gives each check its disposition."""
    checks = (
        replace(check, awaits_reading=True) if _awaits_reading(check, work) else check
        for check in apply((*rules, equipment_calibration), work)
    )
    return [_disposed(_with_masses(check, work), work, work.run.id) for check in checks]


def check_test(summary: Summary[Any, Any]) -> list[Check]:
    checks = apply(summary.method.summary_rules, summary)
    return [_disposed(_with_runs(check, summary), summary, None) for check in checks]


def _with_masses(check: Check, work: WorkedRun[Any, Any]) -> Check:
    """Ties a check to the run's masses, so that an attestation lapses if they change."""
    if check.rule.cause != "weighing" or check.finding.met is not None:
        return check
    finding = check.finding
    for role in work.roles_with_whole:
        if (gain := work.worksheet.steps.get(f"{role.key}_gain")) and gain.known:
            finding = finding.resting_on(f" {role.label}: ", gain, ".")
    return replace(check, finding=finding)


def _with_runs(check: Check, summary: Summary[Any, Any]) -> Check:
    """Ties a check to the runs that count, so that an approval lapses if they change."""
    if check.rule.cause != "runs":
        return check
    finding = check.finding
    for fraction, works in summary.used.items():
        if check.bears_on(fraction) and summary.runs_counted(fraction) < summary.runs_needed:
            counted = runs_named([work.run.id for work in works]) if works else "no run"
            finding = finding.resting_on(f" For {SUBJECTS[fraction]}: {counted}.")
    return replace(check, finding=finding)


def decisions_open_to(check: Check) -> Sequence[str]:
    status = "missing" if check.finding.met is None else check.status
    return ("explain",) if check.awaits_reading else OPEN_TO.get(status, ())


def misfit(disposition: Disposition, check: Check) -> str:
    """Why a disposition does not hold for a check that it names; empty if it does."""
    if not decisions_open_to(check):
        return "The check now only warns." if check.status == "warn" else "The check is met."
    if disposition.found and not _finds_the_same(disposition, check):
        return "The finding has changed since."
    if disposition.decision in decisions_open_to(check):
        return ""
    if check.awaits_reading:
        return "A result needs the missing reading too, and no decision can supply that."
    if check.status == "fail":
        return "A check that failed cannot be attested."
    return "A check that is only missing cannot be rejected. Exclude the run instead."


def _finds_the_same(disposition: Disposition, check: Check) -> bool:
    now = [grounds_of(check, system) for system in SYSTEMS]
    if disposition.edition.value in (None, EDITION):
        return any(each in disposition.found for each in now)
    return any(_FIGURE.findall(a) == _FIGURE.findall(b) for a in now for b in disposition.found)


def _disposed(
    check: Check, subject: WorkedRun[Any, Any] | Summary[Any, Any], run_id: str | None
) -> Check:
    holding = [
        each
        for each in subject.test.dispositions
        if each.check == check.rule.id and each.reaches(run_id) and not misfit(each, check)
    ]
    if not holding:
        return check
    # A decision outranks an explanation, one that names the run outranks the rest, and then the
    # later one holds.
    chosen = max(reversed(holding), key=lambda each: (each.decision != "explain", bool(each.runs)))
    if chosen.found and chosen.decision != "explain":
        with about(subject, check.rule):  # so that a workbook notices when it would lapse
            for term in quantities((*check.finding.observed, *check.finding.basis)):
                decide(term, "=", Constant(term.value or 0, term.kind))
    return replace(check, disposition=chosen)


def _awaits_reading(check: Check, work: WorkedRun[Any, Any]) -> bool:
    if check.status != "missing":
        return False
    unworked = [each for each in work.method.fractions if work.lacks_result(each)]
    if check.rule.cause == "weighing" and any(map(check.bears_on, unworked)):
        return True
    names = [f"{each}_rate" for each in work.method.fractions]
    names += (limit.result for limit in work.test.limits)
    results: list[Expr] = [work[name] for name in names if name in work.worksheet]
    results += (step for each in unworked for step in work.measures(each))
    return not set(check.finding.needs).isdisjoint(needs_of(results))
