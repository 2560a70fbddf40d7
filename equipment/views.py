from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from accounts.access import Can, abilities, find, require, require_anywhere, user_of
from accounts.models import Organisation
from accounts.roles import Kind
from core import uploads
from core.editing import Editor, posted
from core.section_form import SectionForm
from equipment import forms, recording
from equipment.adding import INTRO, add_items
from equipment.models import Calibration, Certificate, Item, Kit
from equipment.presenting import lay_out
from equipment.standing import NOTICE, entry_of, falling_due, headline, register_of
from labweights.models.weighings import today_at
from methods.calibration.catalogue import PROCEDURES, procedures_for
from methods.quantities.kinds import SYSTEMS, System
from methods.schema.section import declared
from projects.models import StackTest


def _system(request: HttpRequest, firm: Organisation) -> System:
    """The unit system that was asked for, or else that of the firm's country or latest test."""
    latest = StackTest.objects.filter(programme__firm=firm).order_by("pk").last()
    usual = firm.system_or(latest.system if latest else "us")
    return next((each for each in SYSTEMS if each == request.GET.get("units")), usual)


def register(request: HttpRequest) -> HttpResponse:
    require_anywhere(request, Can.READ)
    user = user_of(request)
    firms = [
        {
            "firm": firm,
            "entries": (entries := register_of(firm, user)),
            "due": falling_due(entries),
            "may_record": user.can(Can.RECORD, firm.pk),
        }
        for firm in Organisation.objects.filter(pk__in=user.where_can(Can.READ))
    ]
    return render(request, "equipment/register.html", {"firms": firms, "notice": NOTICE.days})


def item_new(request: HttpRequest, pk: int) -> HttpResponse:
    return _edit_item(request, Item(firm=_firm_to_record(request, pk)), "Add equipment")


def _firm_to_record(request: HttpRequest, pk: int) -> Organisation:
    firm = get_object_or_404(Organisation.visible_to(user_of(request)), pk=pk, kind=Kind.FIRM)
    require(request, Can.RECORD, firm.pk)
    return firm


def items_new(request: HttpRequest, pk: int) -> HttpResponse:
    firm, back = _firm_to_record(request, pk), reverse("equipment")
    editor = Editor(
        "Add equipment", button="Add to the register", intro=INTRO, extra={"back": back}
    )
    return add_items(request, firm, _system(request, firm), lambda items: back, editor)


def kit_new(request: HttpRequest, pk: int) -> HttpResponse:
    return _edit_kit(request, Kit(firm=_firm_to_record(request, pk)), "Add a kit")


def kit_edit(request: HttpRequest, pk: int) -> HttpResponse:
    kit = find(request, Kit, pk)
    require(request, Can.RECORD, kit.firm_id)
    return _edit_kit(request, kit, str(kit))


def _edit_kit(request: HttpRequest, kit: Kit, title: str) -> HttpResponse:
    form = forms.KitForm(posted(request), kit)

    def save() -> str:
        kit.name, kit.codes = form.cleaned_data["name"], form.cleaned_data["codes"]
        kit.save()
        return kit.get_absolute_url()

    intro = "Plans and runs that have taken a kit keep the items that it had then."
    template = "equipment/kit.html" if kit.pk else "edit.html"
    editor = Editor(title, None, form, record=kit, intro=intro, template=template)
    return editor.respond(request, save)


@require_POST
def kit_remove(request: HttpRequest, pk: int) -> HttpResponse:
    kit = find(request, Kit, pk)
    require(request, Can.RECORD, kit.firm_id)
    kit.delete()
    return redirect("equipment")


def item_edit(request: HttpRequest, pk: int) -> HttpResponse:
    item = find(request, Item, pk)
    return _edit_item(request, item, f"Edit {item}")


def _edit_item(request: HttpRequest, item: Item, title: str) -> HttpResponse:
    require(request, Can.RECORD, item.firm_id)
    form = forms.ItemForm(posted(request), instance=item)
    editor = Editor(title, item if item.pk else None, form, record=item)
    return editor.respond(request, lambda: form.save().get_absolute_url())


def item(request: HttpRequest, pk: int) -> HttpResponse:
    item = find(request, Item, pk)
    calibrations = item.calibrations.prefetch_related("certificates")
    context = {
        "item": item,
        "entry": entry_of(item),
        "calibrations": [(each, headline(each)) for each in calibrations],
        "procedures": procedures_for(item.sort),
        "can": abilities(request, item.firm_id),
    }
    return render(request, "equipment/item.html", context)


def calibration_new(request: HttpRequest, pk: int, procedure_id: str) -> HttpResponse:
    item = find(request, Item, pk)
    require(request, Can.RECORD, item.firm_id)
    procedure = PROCEDURES.get(procedure_id)
    if procedure is None or procedure.sort != item.sort:
        raise Http404
    system = _system(request, item.firm)
    form = forms.CalibrationForm(
        posted(request), request.FILES or None, procedure=procedure, today=today_at(item.firm)
    )
    sheet = SectionForm(
        procedure.readings,
        {},
        posted(request),
        system=system,
        zone=item.firm.zone,
        only=declared(procedure.readings).keys() - procedure.inherited,
    )

    def save() -> str:
        given = form.cleaned_data
        calibration = recording.record(
            item, procedure, sheet.document, given["day"], given.get("due"), given["note"]
        )
        if given["certificate"]:
            recording.attach(calibration, given["certificate"])
        editor.review_url = f"{calibration.get_absolute_url()}?units={system}"
        return editor.review_url

    editor = Editor(
        f"{item}: {procedure.title}",
        item,
        form,
        [sheet],
        button="Calculate and save",
        template="equipment/worksheet.html",
        extra={"system": system, "systems": SYSTEMS, "procedure": procedure},
    )
    return editor.respond(request, save)


def calibration(request: HttpRequest, pk: int) -> HttpResponse:
    calibration = find(request, Calibration, pk)
    system = _system(request, calibration.item.firm)
    context = {
        "calibration": calibration,
        "headline": headline(calibration),
        "doubts": calibration.worksheet.readings.load(calibration.readings).doubts(),
        "system": system,
        "systems": SYSTEMS,
        "can": abilities(request, calibration.item.firm_id),
    }
    return render(request, "equipment/calibration.html", context | lay_out(calibration, system))


def _to_amend(request: HttpRequest, pk: int) -> Calibration:
    calibration = find(request, Calibration, pk)
    require(request, Can.RECORD, calibration.item.firm_id)
    return calibration


def calibration_void(request: HttpRequest, pk: int) -> HttpResponse:
    calibration, form = _to_amend(request, pk), forms.VoidForm(posted(request))

    def save() -> str:
        calibration.void_reason = form.cleaned_data["reason"]
        calibration.save()
        return calibration.item.get_absolute_url()

    intro = "It stays on record. Runs that used it keep their factors, and the firm is alerted."
    editor = Editor("Void this worksheet", calibration, form, (), calibration, "Void", intro)
    return editor.respond(request, save)


def certificate_new(request: HttpRequest, pk: int) -> HttpResponse:
    calibration = _to_amend(request, pk)
    form = forms.CertificateForm(posted(request), request.FILES or None)

    def save() -> str:
        recording.attach(calibration, form.cleaned_data["certificate"])
        return calibration.get_absolute_url()

    return Editor("Attach a certificate", calibration, form, button="Attach").respond(request, save)


def certificate(request: HttpRequest, pk: int) -> FileResponse:
    certificate = find(request, Certificate, pk)
    return uploads.serve(certificate.key, certificate.name)
