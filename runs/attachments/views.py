from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from accounts.access import Can, abilities, find, require, user_of
from core.editing import Editor, posted
from core.uploads import serve
from runs.attachments.forms import FORMS
from runs.attachments.models import Attachment
from runs.models import Run


def _require_recorder(request: HttpRequest, run: Run) -> None:
    require(request, Can.RECORD, run.test.programme.firm_id)


def of_run(request: HttpRequest, pk: int) -> HttpResponse:
    run = find(request, Run, pk)
    programme = run.test.programme
    context = {
        "run": run,
        "attachments": run.attachments.select_related("by"),
        "kinds": Attachment.Kind.choices,
        "editable": abilities(request, programme.firm_id)["record"] and not programme.frozen,
    }
    return render(request, "attachments/run.html", context)


def new(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    run = find(request, Run, pk)
    _require_recorder(request, run)
    if kind not in FORMS:
        raise Http404
    attachment = Attachment(run=run, kind=kind, by=user_of(request))
    return _edit(request, attachment, f"New {attachment.get_kind_display().lower()}")


def edit(request: HttpRequest, pk: int) -> HttpResponse:
    attachment = find(request, Attachment, pk)
    _require_recorder(request, attachment.run)
    return _edit(request, attachment, str(attachment))


def _edit(request: HttpRequest, attachment: Attachment, title: str) -> HttpResponse:
    form = FORMS[attachment.kind](posted(request), request.FILES or None, instance=attachment)
    editor = Editor(title, attachment.run, form, record=attachment)
    return editor.respond(request, lambda: form.save().get_absolute_url())


@require_POST
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    """Its files stay, and the run's history names them."""
    attachment = find(request, Attachment, pk)
    _require_recorder(request, attachment.run)
    attachment.delete()
    return redirect("attachments", attachment.run_id)


def picture(request: HttpRequest, pk: int) -> HttpResponse:
    attachment = find(request, Attachment, pk)
    if not attachment.picture:
        raise Http404
    return HttpResponse(attachment.picture_bytes(), content_type="image/jpeg")


def original(request: HttpRequest, pk: int) -> FileResponse:
    attachment = find(request, Attachment, pk)
    if not attachment.original:
        raise Http404
    return serve(attachment.original, attachment.file_name)
