"""The equipment of a run: choosing it, adding it, and taking in its later checks."""

from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.template.defaultfilters import pluralize

from accounts.access import Can, find, require
from core.editing import Editor, posted
from core.history import Refused
from core.spelling import spelled
from equipment.adding import INTRO, add_items
from equipment.forms import kit_name_field
from equipment.kits import save_kit
from equipment.models import Calibration, Item
from labweights.models.weighings import today_at
from runs import equipment
from runs.equipment_form import EquipmentForm, LaterCheckForm
from runs.linking import Linker
from runs.models import Run
from runs.sheets import save_equipped
from runs.views.units import system_asked_for


def choose(request: HttpRequest, pk: int) -> HttpResponse:
    run = find(request, Run, pk)
    require(request, Can.RECORD, run.test.programme.firm_id)
    form = EquipmentForm(posted(request), run, today_at(run.test.programme.firm))
    form.fields["kit_name"] = kit_name_field("A kit of the same name is replaced.")

    def save() -> str:
        before = run.sheet
        _report(request, run, before, form.save(to_empty_sheets=True))
        if name := form.cleaned_data["kit_name"]:
            if not (chosen := form.chosen()):
                raise Refused("Choose the items of the kit first.")
            kit = save_kit(run.test.programme.firm, name, [item.code for item in chosen])
            messages.success(request, f"{kit} is saved.")
        return run.get_absolute_url()

    intro = (
        f"The factors that held on {form.day} are copied to the field sheet, over what is there. "
        "A later calibration does not change them."
    )
    return Editor(f"Equipment of run {run.label}", run, form, record=run, intro=intro).respond(
        request, save
    )


def add(request: HttpRequest, pk: int) -> HttpResponse:
    run = find(request, Run, pk)
    firm = run.test.programme.firm
    require(request, Can.RECORD, firm.pk)

    def put_on_sheet(items: list[Item]) -> str:
        run.guard()
        run.refresh_from_db()  # the tablet may have saved more since this page was opened
        before = run.sheet
        Linker(run).add(items)
        _report(request, run, before, save_equipped(run))
        return run.edit_url

    editor = Editor(
        f"Add equipment for run {run.label}",
        run,
        button="Add and go back to the sheet",
        intro=INTRO,
        extra={"back": run.edit_url},
    )
    return add_items(request, firm, system_asked_for(request, run.test), put_on_sheet, editor)


def use_check(request: HttpRequest, pk: int) -> HttpResponse:
    check = find(request, Calibration, pk)
    require(request, Can.RECORD, check.item.firm_id)
    form = LaterCheckForm(posted(request), check)

    def save() -> str:
        runs = form.save()
        messages.success(request, f"It is now on {len(runs)} field sheet{pluralize(len(runs))}.")
        return runs[0].test.get_absolute_url()

    intro = spelled("Tick the runs that this check was made for. Signed programmes are not listed.")
    if check.shows_drift:
        intro += (
            " It is over 5 % from Y, so those runs take the lower factor, and results may change."
        )
    return Editor("Use this check on runs", check, form, intro=intro).respond(request, save)


def _report(request: HttpRequest, run: Run, before: dict[str, Any], told: list[str]) -> None:
    if changes := "; ".join(_changes(run, before)):
        told = [f"Changed on the field sheet. {changes}.", *told]
    if told:
        messages.success(request, " ".join(told))


def _changes(run: Run, before: dict[str, Any]) -> Iterator[str]:
    records = (*before.get("equipment", []), *run.sheet.get("equipment", []))
    copied = [each["input"] for used in records for each in used.get("copied", [])]
    for key in dict.fromkeys([*copied, *equipment.METER_CHECKS]):
        if spec := equipment.input_at(run, key):
            old, new = (equipment.value_at(sheet, key) for sheet in (before, run.sheet))
            if old != new:
                yield f"{spec.label}: {old or 'empty'} → {new or 'empty'}"
