"""The lab's queue, its book of media, and the containers sent to it."""

from collections.abc import Iterable

import segno
from django.contrib import messages
from django.db.models import Exists, OuterRef, prefetch_related_objects
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from accounts.access import Can, find, require_anywhere, user_of
from core.editing import Editor, posted
from core.paging import count_of, page_of, search_text
from core.searching import matching
from core.section_form import SectionForm
from labweights import forewarnings, queue
from labweights.forms.stock import ContainerForm, Dryings, NewMediaForm
from labweights.models import Batch, Container, Medium, Session, Weighing
from labweights.records import WITHOUT_CONTROLS, progress_of
from labweights.views.labs import own_lab, own_labs
from methods.output.listing import list_inputs
from methods.schema.containers import Sample
from projects.models import Programme


def overview(request: HttpRequest) -> HttpResponse:
    require_anywhere(request, Can.WEIGH)
    user = user_of(request)
    labs = user.where_can(Can.WEIGH)
    sent = Container.objects.filter(programme=OuterRef("pk"), lab__in=labs)
    jobs = Programme.objects.filter(Exists(sent)).select_related("firm")
    context = {
        "labs": own_labs(request),
        "forewarnings": [
            each for lab in own_labs(request) for each in forewarnings.before_weighing(lab)
        ],
        "lanes": queue.lanes(labs),
        "unplaced": Container.visible_to(user)
        .filter(medium=None, programme__frozen=False, sent_out=False)
        .exclude(sample__has_key="net"),
        "page": page_of(request, jobs.annotate(sent=count_of(sent)).order_by("frozen", "-id"), 15),
        "sessions": Session.visible_to(user).select_related("analyst")[:8],
    }
    return render(request, "labweights/overview.html", context)


def media(request: HttpRequest) -> HttpResponse:
    require_anywhere(request, Can.WEIGH)
    found = (
        Medium.visible_to(user_of(request))
        .select_related("container", "batch")
        .prefetch_related(WITHOUT_CONTROLS)
    )
    text = search_text(request)
    page = page_of(request, matching(found, text, "code", "container__label", "batch__lot"))
    context = {
        "labs": own_labs(request),
        "page": page,
        "q": text,
        "media": [(each, progress_of(each)) for each in page],
    }
    return render(request, "labweights/media.html", context)


def media_new(request: HttpRequest, pk: int) -> HttpResponse:
    lab = own_lab(request, pk)
    form = NewMediaForm(lab, posted(request))
    drying = SectionForm(
        Dryings,
        {},
        posted(request),
        system=lab.system_or("metric"),
        zone=lab.zone,
        only=["tare_drying"],
    )

    def save() -> str:
        batch = form.save_with(drying.document)
        added = len(form.cleaned_data["codes"])
        messages.success(request, f"Added {added}. Print their labels, then weigh them.")
        return batch.get_absolute_url()

    return Editor("Add filters or beakers", None, form, [drying], button="Add").respond(
        request, save
    )


def labels_page(
    request: HttpRequest, title: str, labels: Iterable[tuple[str, str]]
) -> HttpResponse:
    """Each label is a code, which its QR symbol holds, and a line of description."""
    drawn = [
        (code, text, segno.make_qr(code, error="m").svg_data_uri(border=2, omitsize=True))
        for code, text in labels
    ]
    return render(request, "labweights/labels.html", {"title": title, "labels": drawn})


def batch(request: HttpRequest, pk: int) -> HttpResponse:
    batch = find(request, Batch, pk)
    lot = f", lot {batch.lot}" if batch.lot else ""
    return labels_page(
        request,
        str(batch),
        ((each.code, f"{each.get_kind_display()}{lot}") for each in batch.media.order_by("id")),
    )


def medium(request: HttpRequest, pk: int) -> HttpResponse:
    medium = find(request, Medium, pk)
    weighings = Weighing.objects.filter(medium=medium).select_related("session__analyst")
    prefetch_related_objects([medium], WITHOUT_CONTROLS)
    progress, container = progress_of(medium), medium.used_in
    unsettled = progress.final.settling.constant is False
    context = {
        "medium": medium,
        "progress": progress,
        "drying": list_inputs(Dryings.load(medium.drying), medium.lab.zone),
        "weighings": page_of(request, weighings.reverse() if medium.is_control else weighings),
        "hand_overs": medium.hand_overs.select_related("by", "programme"),
        "may_titrate": unsettled and container and "titrant_volume" in container.role.inputs,
        "frozen": container is not None and container.programme.frozen,
    }
    return render(request, "labweights/medium.html", context)


def medium_drying(request: HttpRequest, pk: int) -> HttpResponse:
    medium = find(request, Medium, pk)
    drying = SectionForm(
        Dryings,
        medium.drying,
        posted(request),
        system=medium.lab.system_or("metric"),
        zone=medium.lab.zone,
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
    sample = SectionForm(
        Sample,
        container.sample,
        posted(request),
        system=container.lab.system_or("metric"),
        zone=container.lab.zone,
        only=container.role.inputs,
    )

    def save() -> str:
        form.save_with(sample.document)
        return reverse("job", args=[container.programme_id])

    intro = f"From {container.programme.firm}, to be weighed by {container.method.title}."
    return Editor(
        title, None, form, [sample], container, intro=intro, template="labweights/container.html"
    ).respond(request, save)
