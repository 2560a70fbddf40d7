"""Upload, preview, progress and outcome."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django_htmx.http import HttpResponseClientRefresh

from accounts.access import find, user_of
from core import jobs
from core.editing import Editor, posted
from core.history import Refused
from core.paging import page_of
from labweights.imports.forms import AnswersForm, UploadForm, answers_after
from labweights.imports.models import LogImport
from labweights.imports.preview import preview_of
from labweights.imports.progress import progress_of
from labweights.imports.running import IMPORT
from labweights.views.labs import own_lab

_MOST_SHOWN = 20


def upload(request: HttpRequest, pk: int) -> HttpResponse:
    lab = own_lab(request, pk)
    form = UploadForm(posted(request), request.FILES or None)

    def save() -> str:
        file = form.cleaned_data["file"]
        log = LogImport.objects.create(lab=lab, by=user_of(request), name=file.name, file=file)
        return log.get_absolute_url()

    return Editor(
        "Import a weighing log",
        form=form,
        button="Preview",
        intro="One row per weighing, or one per filter. You see what it holds before it is saved.",
        template="imports/upload.html",
        extra={
            "earlier": page_of(request, LogImport.objects.filter(lab=lab).select_related("lab"))
        },
    ).respond(request, save)


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    log = find(request, LogImport, pk)
    if request.method == "POST":
        _answer(request, pk)
        return redirect(log)
    job = jobs.latest(IMPORT, pk)
    context = {"log": log, "job": job}
    if job and job.pending:
        return render(request, "imports/running.html", context | {"progress": progress_of(log)})
    log.refresh_from_db()  # the job may have ended since it was read
    if log.outcome is not None:
        sessions = page_of(request, log.sessions.all())
        return render(request, "imports/done.html", context | {"sessions": sessions})
    preview = preview_of(log)
    shown = {
        "preview": preview,
        "form": AnswersForm(preview, log.answers),
        "summary": preview.plan.summary() if preview.plan else None,
        "entries": preview.plan.entries[:_MOST_SHOWN] if preview.plan else [],
    }
    return render(request, "imports/preview.html", context | shown)


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    log = find(request, LogImport, pk)
    job = jobs.latest(IMPORT, pk)
    if job is None or not job.pending:
        return HttpResponseClientRefresh()
    if not (reached := {"step": job.delay} if job.delay else progress_of(log)):
        return HttpResponse(status=204)
    return render(request, "imports/_progress.html", {"progress": reached})


@transaction.atomic
def _answer(request: HttpRequest, pk: int) -> None:
    log = LogImport.objects.select_for_update(no_key=True).get(pk=pk)
    job = jobs.latest(IMPORT, pk)
    if log.outcome is not None or (job and job.pending):
        return
    if request.POST.get("version") != str(log.version):
        raise Refused("This preview has changed since you opened it. Look at it again.")
    action = request.POST.get("action")
    answers = {} if action == "clear" else answers_after(request.POST, log.answers)
    if action == "import" and answers == log.answers:
        accepted = request.POST.get("doubts", "")
        log.doubts_accepted = int(accepted) if accepted.isdecimal() and len(accepted) < 9 else 0
        log.by = user_of(request)
        jobs.enqueue(IMPORT, pk)
    elif action == "import":
        messages.warning(request, "Not imported yet: your answers changed, so check the preview.")
    log.answers = answers
    log.save()
