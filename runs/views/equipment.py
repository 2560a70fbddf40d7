"""Choosing the equipment of a run."""

from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse

from accounts.access import Can, find, require
from core.editing import Editor, posted
from runs import equipment
from runs.equipment_form import EquipmentForm
from runs.models import Run


def choose(request: HttpRequest, pk: int) -> HttpResponse:
    run = find(request, Run, pk)
    require(request, Can.RECORD, run.test.programme.firm_id)
    form = EquipmentForm(posted(request), run)

    def save() -> str:
        before = run.sheet
        form.save()
        if changes := "; ".join(_changes(run, before)):
            messages.success(request, f"Changed on the field sheet. {changes}.")
        return run.get_absolute_url()

    intro = (
        f"The factors that held on {form.day} are copied to the field sheet, over what is there. "
        "A later calibration does not change them."
    )
    return Editor(f"Equipment of run {run.label}", run, form, record=run, intro=intro).respond(
        request, save
    )


def _changes(run: Run, before: dict[str, Any]) -> Iterator[str]:
    records = (*before.get("equipment", []), *run.sheet.get("equipment", []))
    copied = [each["input"] for used in records for each in used.get("copied", [])]
    for key in dict.fromkeys([*copied, *equipment.METER_CHECKS]):
        if spec := equipment.input_at(run, key):
            old, new = (equipment.value_at(sheet, key) for sheet in (before, run.sheet))
            if old != new:
                yield f"{spec.label}: {old or 'empty'} → {new or 'empty'}"
