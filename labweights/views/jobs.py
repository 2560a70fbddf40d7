"""A programme as its lab sees it: hand-overs, release, and the lab's own papers."""

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from accounts.access import Can, require, user_of
from core.editing import Editor, posted
from core.history import Refused
from core.section_form import SectionForm
from labweights import controls, custody, progress, releasing
from labweights.forms.custody import HandOverForm
from labweights.forms.grid import GridForm, MediaGrid
from labweights.models import Container, HandOver, Session, Weighing
from labweights.views.labs import own_lab
from projects.models import Programme

Step = HandOver.Step
_TITLES: dict[str, str] = {
    Step.ISSUED: "Issue media to a job",
    Step.RECEIVED: "Receive containers",
    Step.DRIED: "Put to dry",
    Step.ARCHIVED: "Archive",
}
_PENDING = {Step.RECEIVED.value: progress.to_receive, Step.DRIED.value: progress.to_dry}


def _job(request: HttpRequest, pk: int) -> tuple[Programme, list[releasing.Status]]:
    programme = get_object_or_404(custody.jobs_of(user_of(request)), pk=pk)
    return programme, releasing.statuses(
        Container.visible_to(user_of(request)).filter(programme=programme)
    )


def job(request: HttpRequest, pk: int) -> HttpResponse:
    programme, statuses = _job(request, pk)
    supervises = any(
        user_of(request).can(Can.SUPERVISE, each.container.lab_id) for each in statuses
    )
    releasable = (
        supervises and not programme.frozen and any(each.state == "to release" for each in statuses)
    )
    step = progress.next_at_lab(programme, statuses)
    context = {
        "programme": programme,
        "statuses": statuses,
        "releasable": releasable,
        "next_step": step if step and step[1] != request.path else None,
    }
    return render(request, "labweights/job.html", context)


def _after(request: HttpRequest, pk: int) -> str:
    """Where a job's next step is done. Weighing must wait, so that leads to the job itself."""
    programme, statuses = _job(request, pk)
    step = progress.next_at_lab(programme, statuses)
    waits = reverse("session-new", args=[programme.lab_id])
    return step[1] if step and step[1] != waits else reverse("job", args=[pk])


def assign_media(request: HttpRequest, pk: int) -> HttpResponse:
    programme, statuses = _job(request, pk)
    grid = MediaGrid(programme, progress.to_assign(statuses), posted(request))

    def save() -> str:
        messages.success(request, f"Assigned {grid.save()}.")
        left = any(row.container.medium is None for row in grid.rows)
        return reverse("job", args=[pk]) if left else _after(request, pk)

    extra: dict[str, object] = {
        "grid": grid,
        "when_empty": "Every container of this job has its filter or beaker.",
    }
    if request.method == "GET" and not all(
        row.proposed or row.container.role.medium == "filter" for row in grid.rows
    ):
        extra["short_of"] = reverse("media-new", args=[programme.lab_id])
    editor = Editor(
        f"Assign beakers, job {programme.code}",
        form=GridForm(grid),
        button="Assign",
        intro="One that is left empty can be assigned later.",
        template="labweights/grid.html",
        extra=extra,
    )
    return editor.respond(request, save)


@require_POST
def release(request: HttpRequest, pk: int) -> HttpResponse:
    programme, statuses = _job(request, pk)
    require(request, Can.SUPERVISE, statuses[0].container.lab_id if statuses else programme.lab_id)
    chosen = [each.container for each in statuses if str(each.container.pk) in request.POST]
    try:
        with transaction.atomic():
            for container in chosen:
                require(request, Can.SUPERVISE, container.lab_id)
                releasing.release(container, user_of(request), request.POST[str(container.pk)])
        messages.success(request, f"Released {len(chosen)}.")
    except Refused as refusal:
        messages.error(request, f"Nothing was released. {refusal}")
    return redirect("job", pk)


def analytical_report(request: HttpRequest, pk: int) -> HttpResponse:
    programme, statuses = _job(request, pk)
    media = [each.container.medium_id for each in statuses]
    sessions = (
        Session.objects.filter(weighings__medium__in=media)
        .distinct()
        .select_related("analyst", "balance")
        .order_by("day", "id")
    )
    checks = Weighing.objects.filter(
        session__in=sessions, stage="check", void_reason=""
    ).select_related("medium")
    context = {
        "programme": programme,
        "lab": statuses[0].container.lab if statuses else programme.lab,
        "statuses": statuses,
        "preliminary": any(each.release is None for each in statuses),
        "sessions": [(each, controls.calibration_fault(each)) for each in sessions],
        # A replicate may be of another firm's sample, so controls are not named by their IDs.
        "controls": [(each, controls.name_of(each), controls.verdict_of(each)) for each in checks],
    }
    return render(request, "labweights/analytical_report.html", context)


def custody_form(request: HttpRequest, pk: int) -> HttpResponse:
    programme, statuses = _job(request, pk)
    held = [each for each in statuses if not each.container.role.parts]
    return render(
        request, "labweights/custody_form.html", {"programme": programme, "statuses": held}
    )


def hand_over(request: HttpRequest, pk: int, step: str) -> HttpResponse:
    lab = own_lab(request, pk)
    if step not in _TITLES:
        raise Http404
    jobs = custody.open_jobs(lab) if step == Step.ISSUED else None
    job, statuses = None, list[releasing.Status]()
    if step in _PENDING and (asked := request.GET.get("job", "")).isdecimal() and len(asked) < 10:
        job, statuses = _job(request, int(asked))
    form = HandOverForm(lab, posted(request), jobs=jobs, job=job)
    if job:
        form.initial["codes"] = "\n".join(each.label for each in _PENDING[step](statuses))
    receipt = SectionForm(
        custody.Receipt, {}, posted(request), system=lab.system_or("metric"), zone=lab.zone
    )

    def save() -> str:
        details = dict(form.cleaned_data) | (
            {"receipt": receipt.document} if step == Step.RECEIVED else {}
        )
        items = details.pop("codes")
        for item in items:
            custody.hand_over(item, Step(step), user_of(request), **details)
        messages.success(request, f"{Step(step).label}: {len(items)}.")
        return _after(request, job.pk) if job else reverse("lab")

    intro = (
        "What you note here holds for all that you list. Receive a damaged one by itself."
        if step == Step.RECEIVED
        else ""
    )
    editor = Editor(
        _TITLES[step],
        None,
        form,
        [receipt] if step == Step.RECEIVED else [],
        button="Record",
        intro=intro,
    )
    return editor.respond(request, save)
