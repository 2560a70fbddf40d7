"""The lab's book of media, and the containers sent to it."""

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from fluebook.accounts.access import Can, find, require_anywhere, user_of
from fluebook.accounts.models import Organisation
from fluebook.core.editing import Editor, posted
from fluebook.core.history import history_of
from fluebook.core.paging import page_of, search_text
from fluebook.core.section_form import SectionForm
from fluebook.labweights.forms import ContainerForm, Dryings, NewMediaForm
from fluebook.labweights.models import Container, Medium, Session
from fluebook.labweights.records import WITH_WEIGHINGS, progress_of
from fluebook.methods.containers import Sample
from fluebook.methods.listing import list_inputs


def own_labs(request: HttpRequest) -> QuerySet[Organisation]:
    return Organisation.objects.filter(pk__in=user_of(request).where_can(Can.WEIGH))


def overview(request: HttpRequest) -> HttpResponse:
    require_anywhere(request, Can.WEIGH)
    user = user_of(request)
    open_containers = Container.visible_to(user).filter(programme__frozen=False).order_by("-id")
    page = page_of(
        request,
        open_containers.select_related("programme__firm").prefetch_related(
            f"medium__{WITH_WEIGHINGS}"
        ),
    )
    context = {
        "labs": own_labs(request),
        "page": page,
        "containers": [(each, progress_of(each.medium) if each.medium else None) for each in page],
        "sessions": Session.visible_to(user)[:8],
    }
    return render(request, "labweights/overview.html", context)


def media(request: HttpRequest) -> HttpResponse:
    require_anywhere(request, Can.WEIGH)
    found = Medium.visible_to(user_of(request)).prefetch_related(WITH_WEIGHINGS)
    if text := search_text(request):
        found = found.filter(Q(code__icontains=text) | Q(container__label__icontains=text))
    page = page_of(request, found)
    context = {
        "labs": own_labs(request),
        "page": page,
        "q": text,
        "media": [(each, progress_of(each)) for each in page],
    }
    return render(request, "labweights/media.html", context)


def media_new(request: HttpRequest, pk: int) -> HttpResponse:
    lab = get_object_or_404(own_labs(request), pk=pk)
    form = NewMediaForm(lab, posted(request))
    drying = SectionForm(
        Dryings, {}, posted(request), system="metric", zone=lab.zone, only=["tare_drying"]
    )

    def save() -> str:
        values = form.cleaned_data
        for code in values["codes"]:
            Medium(
                lab=lab,
                code=code,
                kind=values["kind"],
                method_id=values["method"],
                drying=drying.document,
            ).save()
        messages.success(request, f"Added {len(values['codes'])}. Tare them in a weighing session.")
        return reverse("media")

    return Editor("Add filters or beakers", None, form, [drying], button="Add").respond(
        request, save
    )


def medium(request: HttpRequest, pk: int) -> HttpResponse:
    medium = find(request, Medium, pk)
    context = {
        "medium": medium,
        "progress": progress_of(medium),
        "drying": list_inputs(Dryings.load(medium.drying), medium.lab.zone),
        "weighings": medium.weighings.select_related("session__analyst"),
        "frozen": medium.used_in is not None and medium.used_in.programme.frozen,
        "history": history_of(medium)[:50],
    }
    return render(request, "labweights/medium.html", context)


def medium_drying(request: HttpRequest, pk: int) -> HttpResponse:
    medium = find(request, Medium, pk)
    drying = SectionForm(
        Dryings, medium.drying, posted(request), system="metric", zone=medium.lab.zone
    )

    def save() -> str:
        medium.drying = drying.document
        medium.save()
        return medium.get_absolute_url()

    return Editor("Drying", medium, None, [drying], medium).respond(request, save)


def container(request: HttpRequest, pk: int) -> HttpResponse:
    container = find(request, Container, pk)
    title = str(container)
    form = ContainerForm(posted(request), instance=container)
    form.fields["label"].disabled = True
    form.fields["medium_code"].help_text = ""
    sample = SectionForm(
        Sample,
        container.sample,
        posted(request),
        system="metric",
        zone=container.lab.zone,
        only=container.role.inputs,
    )

    def save() -> str:
        form.save_with(sample.document)
        return reverse("lab")

    intro = f"From {container.programme.firm}, to be weighed by {container.method.title}."
    return Editor(
        title, None, form, [sample], container, intro=intro, template="labweights/container.html"
    ).respond(request, save)
