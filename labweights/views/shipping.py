"""A programme's samples as the firm sees them."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from accounts.access import Can, abilities, find, require, user_of
from core.editing import Editor, posted
from labweights import custody, releasing
from labweights.forms.custody import ShipmentForm
from labweights.forms.stock import ContainerForm
from labweights.models import HandOver, Medium
from labweights.models.samples import QA_ROLES
from labweights.outside import is_outside
from labweights.recovery import new_container, save_blank
from labweights.views.stock import labels_page
from projects.models import Programme


def samples(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    issued = Medium.objects.filter(hand_overs__programme=programme, container=None).distinct()
    context = {
        "programme": programme,
        "statuses": releasing.statuses(programme.containers.all()),
        "issued": [
            each for each in issued.order_by("code") if custody.issued_to(each) == programme
        ],
        "outside": (outside := is_outside(programme.lab)),
        "roles": () if outside else QA_ROLES.values(),
        "in_lab": user_of(request).can(Can.WEIGH, programme.lab_id),
        "can": abilities(request, programme.firm_id),
    }
    return render(request, "labweights/samples.html", context)


def custody_form(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    context = {
        "programme": programme,
        "statuses": releasing.statuses(custody.physical(programme.containers.all())),
        "of_firm": True,
        "outside": is_outside(programme.lab),
    }
    return render(request, "labweights/custody_form.html", context)


def labels(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    described = (
        (each.label, each.role.label) for each in custody.physical(programme.containers.all())
    )
    return labels_page(request, f"Containers of job {programme.code}", described)


def ship(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.RECORD, programme.firm_id)
    form = ShipmentForm(programme, posted(request))

    def save() -> str:
        details = dict(form.cleaned_data)
        for container in details.pop("containers"):
            custody.hand_over(container, HandOver.Step.SHIPPED, user_of(request), **details)
        return reverse("samples", args=[pk])

    return Editor(f"Ship to {programme.lab}", programme, form, button="Record").respond(
        request, save
    )


def blank_new(request: HttpRequest, pk: int, role_key: str) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.RECORD, programme.firm_id)
    if role_key not in QA_ROLES:
        raise Http404
    form = ContainerForm(posted(request), instance=new_container(programme, "", role_key))
    form.fields["medium_code"].required = True

    def save() -> str:
        save_blank(request, form)
        return reverse("samples", args=[pk])

    intro = "It is weighed and charted, and corrects no result."
    editor = Editor(
        f"Add a {QA_ROLES[role_key].phrase}",
        programme,
        form,
        intro=intro,
        template="labweights/container.html",
    )
    return editor.respond(request, save)
