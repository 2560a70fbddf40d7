"""One form for new items with their first calibrations: a whole train, or a single item."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Annotated, Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from pydantic import create_model

from accounts.models import Organisation
from core.editing import Editor, posted
from core.history import Refused
from core.section_form import SectionForm
from equipment import recording
from equipment.forms import CalibrationForm, ItemForm, kit_name_field
from equipment.kits import save_kit
from equipment.models import Item
from equipment.standing import is_fit, state_on
from labweights.models.weighings import today_at
from methods.calibration.catalogue import PROCEDURES
from methods.calibration.procedure import Procedure
from methods.quantities.kinds import SYSTEMS, System
from methods.schema.equipment import SORTS
from methods.schema.inputs import Group
from methods.schema.section import EMPTY_GROUP, Section

# The worksheets that a sampling train usually starts with.
TRAIN = (
    "meter-certificate",
    "pitot",
    "nozzle",
    "temperature-epa",
    "barometer",
    "field-balance-inspection",
)
INTRO = "Each item is saved with its first calibration. Leave empty any that you do not need."
# Those that compare with an earlier calibration cannot be an item's first.
FIRST = {
    key: each
    for key, each in PROCEDURES.items()
    if each.stage == "calibration" and not each.inherited
}


@cache
def _under_its_sort(procedure_id: str) -> type[Section]:
    """The worksheet's readings as a group, so that its boxes' names are its own on a long form."""
    procedure = PROCEDURES[procedure_id]
    readings: Any = procedure.readings
    group: dict[str, Any] = {procedure.sort: (Annotated[readings, Group("")], EMPTY_GROUP)}
    return create_model("Readings", __base__=Section, **group)


class NewItem:
    """One item's part of the form. It is passed over if nothing was typed in it."""

    def __init__(
        self, request: HttpRequest, firm: Organisation, procedure: Procedure, system: System
    ) -> None:
        self.procedure, sort = procedure, procedure.sort
        self.title = SORTS[sort]
        boxes = (*request.POST.items(), *request.FILES.items())
        self.is_used = any(
            name.startswith((f"{sort}-", f"{sort}."))
            and not name.endswith((".unit", "_queried"))
            and str(text).strip()
            for name, text in boxes
        )
        data = request.POST if self.is_used else None
        self.item = ItemForm(data, instance=Item(firm=firm, sort=sort), prefix=sort)
        del self.item.fields["sort"], self.item.fields["in_service"]
        self.item.fields["code"].help_text = "As marked on the item."
        files = request.FILES if self.is_used else None
        self.calibration = CalibrationForm(
            data, files, procedure=procedure, today=today_at(firm), prefix=sort
        )
        # A run before this date would fail, so the date is asked for and not assumed.
        self.calibration.initial = {}
        self.calibration.fields["day"].label = "Calibrated on"
        self.readings = SectionForm(
            _under_its_sort(procedure.id), {}, data, system=system, zone=firm.zone
        )

    def is_valid(self) -> bool:
        return all([self.item.is_valid(), self.calibration.is_valid(), self.readings.is_valid()])

    def save(self) -> Item:
        item, given = self.item.save(), self.calibration.cleaned_data
        readings = self.readings.document.get(item.sort, {})
        try:
            calibration = recording.record(
                item, self.procedure, readings, given["day"], given.get("due"), given["note"]
            )
        except Refused as refused:
            raise Refused(f"{item}: {refused}") from None
        if given["certificate"]:
            recording.attach(calibration, given["certificate"])
        return item


class NewItemsForm(forms.Form):
    def __init__(self, data: Any, parts: Sequence[NewItem], firm: Organisation) -> None:
        super().__init__(data)
        self.parts, self.firm = parts, firm
        self.used = [part for part in parts if part.is_used]
        if len(parts) > 1:
            self.fields["kit"] = kit_name_field("A plan or a run then takes them all in one field.")

    def is_multipart(self) -> bool:
        return True

    def clean_kit(self) -> str:
        name: str = self.cleaned_data["kit"]
        if name and self.firm.kits.filter(name__iexact=name).exists():
            raise forms.ValidationError("Another kit has this name.")
        return name

    def clean(self) -> None:
        if not self.used:
            raise forms.ValidationError("Fill in at least one item.")
        seen = set()
        for part in self.used:
            code = part.item.cleaned_data["code"].casefold() if part.item.is_valid() else ""
            if code and code in seen:
                part.item.add_error("code", "Another item on this form has this ID.")
            seen.add(code)

    def is_valid(self) -> bool:
        return all([super().is_valid(), *(part.is_valid() for part in self.used)])

    def save(self) -> list[Item]:
        items = [part.save() for part in self.used]
        if name := self.cleaned_data.get("kit"):
            save_kit(self.firm, name, [item.code for item in items])
        return items


def add_items(
    request: HttpRequest,
    firm: Organisation,
    system: System,
    then: Callable[[list[Item]], str],
    editor: Editor,
) -> HttpResponse:
    """`then` takes the new items, and returns where to go next."""
    asked = request.GET.get("worksheet")
    if asked and asked not in FIRST:
        raise Http404
    parts = [NewItem(request, firm, FIRST[key], system) for key in ([asked] if asked else TRAIN)]
    form = NewItemsForm(posted(request), parts, firm)
    worksheets = {
        name: [each for each in FIRST.values() if each.sort == sort] for sort, name in SORTS.items()
    }
    extra = {"firm": firm, "system": system, "systems": SYSTEMS, "worksheets": worksheets}

    def save() -> str:
        items = form.save()
        _report(request, form.used, items)
        return then(items)

    editor = replace(editor, form=form, template="equipment/new.html", extra=extra | editor.extra)
    return editor.respond(request, save)


def _report(request: HttpRequest, parts: Sequence[NewItem], items: Sequence[Item]) -> None:
    messages.success(request, f"Added to the register: {', '.join(map(str, items))}.")
    for part, item in zip(parts, items, strict=True):
        if not is_fit(item, today := today_at(item.firm)):
            messages.warning(request, f"The calibration of {item} has {state_on(item, today)}.")
        for doubt in (cell.warning for cell in part.readings.cells() if cell.warning):
            messages.warning(request, f"{item}: {doubt} A wrong worksheet can be voided.")
