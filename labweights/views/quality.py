"""Balances, solvent lots and control charts."""

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from accounts.access import Can, abilities, find, require
from core import uploads
from core.editing import Editor, posted
from labweights import charts, controls, solvents
from labweights.forms.bench import BalanceForm, CalibrationForm
from labweights.forms.custody import PolicyForm
from labweights.forms.stock import LotBlankForm, SolventLotForm
from labweights.models import Balance, Calibration, LabPolicy, SolventLot, today_at
from labweights.views.labs import own_lab


def quality(request: HttpRequest, pk: int) -> HttpResponse:
    lab = own_lab(request, pk)
    balances, today = (
        Balance.objects.filter(lab=lab).prefetch_related("calibrations"),
        today_at(lab),
    )
    context = {
        "lab": lab,
        "can": abilities(request, lab.pk),
        "balances": [(each, each.calibration_on(today), each.fault_on(today)) for each in balances],
        "lots": [
            (each, solvents.status_of(each)) for each in SolventLot.objects.filter(lab=lab)[:20]
        ],
        "groups": [
            ("Standards, lab blanks and replicates", list(charts.control_charts(lab))),
            (
                "Reagent, field, trip, train and system blanks",
                [each for each in charts.blank_charts(lab) if len(each.points) > 1],
            ),
            ("Room conditions", list(charts.room_charts(lab))),
        ],
    }
    return render(request, "labweights/quality.html", context)


def policy(request: HttpRequest, pk: int) -> HttpResponse:
    lab = own_lab(request, pk)
    require(request, Can.SUPERVISE, lab.pk)
    policy = LabPolicy.objects.filter(lab=lab).first() or LabPolicy(lab=lab)
    form = PolicyForm(posted(request), instance=policy)

    def save() -> str:
        form.save()
        return reverse("quality", args=[pk])

    intro = "For a lab of one. The change is kept in the lab's history, which the firm can read."
    return Editor("Release policy", form=form, record=policy, intro=intro).respond(request, save)


def balance_new(request: HttpRequest, pk: int) -> HttpResponse:
    return _edit_balance(request, Balance(lab=own_lab(request, pk)), "Add a balance")


def balance_edit(request: HttpRequest, pk: int) -> HttpResponse:
    return _edit_balance(request, find(request, Balance, pk), "Edit balance")


def _edit_balance(request: HttpRequest, balance: Balance, title: str) -> HttpResponse:
    form = BalanceForm(posted(request), instance=balance)
    editor = Editor(title, balance.pk and balance, form, record=balance)
    return editor.respond(request, lambda: form.save().get_absolute_url())


def balance(request: HttpRequest, pk: int) -> HttpResponse:
    balance = find(request, Balance, pk)
    form = CalibrationForm(
        posted(request), request.FILES or None, instance=Calibration(balance=balance)
    )

    def save() -> str:
        if upload := form.cleaned_data["file"]:
            stored = uploads.store(upload, "certificates")
            form.instance.file_key, form.instance.file_name = stored.key, stored.name
        controls.apply_calibration(form.save())
        return balance.get_absolute_url()

    extra = {
        "balance": balance,
        "fault": balance.fault_on(today_at(balance.lab)),
    }
    editor = Editor(
        str(balance),
        form=form,
        button="Add the calibration",
        template="labweights/balance.html",
        extra=extra,
    )
    return editor.respond(request, save)


def certificate(request: HttpRequest, pk: int) -> FileResponse:
    calibration = find(request, Calibration, pk)
    if not calibration.file_key:
        raise Http404
    return uploads.serve(calibration.file_key, calibration.file_name)


def solvent_new(request: HttpRequest, pk: int) -> HttpResponse:
    form = SolventLotForm(posted(request), instance=SolventLot(lab=own_lab(request, pk)))
    return Editor("Add a solvent lot", form=form).respond(
        request, lambda: form.save().get_absolute_url()
    )


def solvent(request: HttpRequest, pk: int) -> HttpResponse:
    lot = find(request, SolventLot, pk)
    form = LotBlankForm(lot, posted(request))

    def save() -> str:
        form.save()
        return lot.get_absolute_url()

    extra = {"lot": lot, "blanks": solvents.blanks_of(lot)}
    editor = Editor(
        str(lot), form=form, button="Add the blank", template="labweights/solvent.html", extra=extra
    )
    return editor.respond(request, save)
