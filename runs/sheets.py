"""A run's field sheet as a form, and back."""

from collections.abc import Mapping
from typing import Any

from core.section_form import SectionForm
from methods.quantities.kinds import System
from methods.schema.size_limits import MOST_RUNS, TOO_MANY_RUNS
from runs.models import Run


def sheet_form(run: Run, typed: Mapping[str, Any] | None, system: System) -> SectionForm:
    test = run.test
    document = {"id": run.label, **run.sheet} if run.label else {}
    sheet = SectionForm(
        test.method.run, document, typed, system=system, choices=test.choices, zone=test.zone
    )
    if sheet.is_valid() and (objection := objection_to(run, sheet.document["id"])):
        sheet.add_error("id", objection)
    return sheet


def objection_to(run: Run, label: str) -> str:
    """Why the run cannot be in its test under this name; empty if it can."""
    others = run.test.runs.exclude(pk=run.pk)
    if others.filter(label=label).exists():
        return "This test already has a run with this name."
    return TOO_MANY_RUNS if run.pk is None and others.count() >= MOST_RUNS else ""


def save_sheet(run: Run, sheet: SectionForm) -> None:
    run.sheet = dict(sheet.document)
    run.label = run.sheet.pop("id")
    run.save()
