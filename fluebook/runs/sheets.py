"""A run's field sheet as a form, and back."""

from collections.abc import Mapping
from typing import Any

from fluebook.core.section_form import SectionForm
from fluebook.methods.kinds import System
from fluebook.methods.limits import MOST_RUNS, TOO_MANY_RUNS
from fluebook.runs.models import Run


def sheet_form(run: Run, typed: Mapping[str, Any] | None, system: System) -> SectionForm:
    test = run.test
    document = {"id": run.label, **run.sheet} if run.label else {}
    sheet = SectionForm(
        test.method.run, document, typed, system=system, choices=test.choices, zone=test.zone
    )
    others = test.runs.exclude(pk=run.pk)
    if sheet.is_valid() and others.filter(label=sheet.document["id"]).exists():
        sheet.add_error("id", "This test already has a run with this name.")
    elif run.pk is None and sheet.is_valid() and others.count() >= MOST_RUNS:
        sheet.add_error("id", TOO_MANY_RUNS)
    return sheet


def save_sheet(run: Run, sheet: SectionForm) -> None:
    run.sheet = dict(sheet.document)
    run.label = run.sheet.pop("id")
    run.save()
