from typing import Any

from django.contrib import messages
from django.db.models.fields.files import FieldFile
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import get_valid_filename
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from fluebook.accounts.access import Can, abilities, find, require, require_anywhere, user_of
from fluebook.accounts.models import Organisation
from fluebook.accounts.roles import Kind
from fluebook.core import jobs
from fluebook.core.editing import Editor, posted
from fluebook.core.history import Refused, fingerprint
from fluebook.core.models import Job
from fluebook.core.paging import page_of
from fluebook.projects.models import Programme
from fluebook.reports import issuing
from fluebook.reports.forms import KeyForm, ReasonsForm, SignForm
from fluebook.reports.gathering import gather
from fluebook.reports.models import Draft, Report
from fluebook.reports.readiness import Readiness


def _job_of(report: Report) -> Job | None:
    kind = issuing.RENDER_DRAFT if report.state == Report.State.DRAFT else issuing.SIGN
    return jobs.latest(kind, report.pk) if report.pk else None


def _drafting(readiness: Readiness) -> dict[str, Any]:
    draft = (
        Draft.objects.filter(report=readiness.report.pk).first() if readiness.report.pk else None
    )
    current = bool(
        draft and not readiness.obstacles and draft.fingerprint == fingerprint(gather(readiness))
    )
    return {"readiness": readiness, "draft": draft, "draft_is_current": current}


def report(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    report = issuing.report_of(programme)
    context = {
        "programme": programme,
        "report": report,
        "job": _job_of(report),
        "can": abilities(request, programme.firm_id),
    }
    if request.method == "POST":
        require(request, Can.DRAFT, programme.firm_id)
    elif programme.frozen:
        return render(request, "reports/issued.html", context)
    readiness = Readiness(report)
    form = ReasonsForm(readiness, posted(request))

    def save() -> str:
        issuing.request_draft(report, form.reasons)
        return report.get_absolute_url()

    extra = context | _drafting(readiness)
    return Editor(
        str(report), programme, form, record=report, template="reports/drafting.html", extra=extra
    ).respond(request, save)


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    job = _job_of(issuing.report_of(find(request, Programme, pk)))
    return HttpResponse(status=204, headers={} if job and job.pending else {"HX-Refresh": "true"})


@sensitive_post_parameters("password")
def sign(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.SIGN, programme.firm_id)
    report = issuing.report_of(programme)
    state = _drafting(Readiness(report))
    if request.method != "POST" and (programme.frozen or not state["draft_is_current"]):
        return redirect(report)
    initial = {"draft": state["draft"].fingerprint} if state["draft"] else {}
    form = SignForm(user_of(request), posted(request), initial=initial)

    def save() -> str:
        draft = form.cleaned_data["draft"]
        if request.session.get(f"draft read {pk}", draft) != draft:
            raise Refused(
                "A new draft has been rendered since the one that you read. Read it first."
            )
        return issuing.sign(programme, user_of(request), draft).get_absolute_url()

    extra = {"programme": programme, "key": programme.firm.signing_keys.last()}
    editor = Editor(
        f"Sign report {report.number}",
        programme,
        form,
        button="Sign",
        template="reports/sign.html",
        extra=extra,
    )
    return editor.respond(request, save)


@require_POST
def retry_signing(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.DRAFT, programme.firm_id)
    report = issuing.report_of(programme)
    if report.state == Report.State.SIGNING:
        jobs.enqueue(issuing.SIGN, report.pk)
    return redirect(report)


def _pdf(file: FieldFile, name: str, *, download: bool) -> FileResponse:
    return FileResponse(
        file.open("rb"),
        content_type="application/pdf",
        as_attachment=download,
        filename=get_valid_filename(f"{name}.pdf"),
        headers={"Cache-Control": "private, no-store"},
    )


def draft_pdf(request: HttpRequest, pk: int) -> FileResponse:
    report = issuing.report_of(find(request, Programme, pk))
    draft = get_object_or_404(Draft, report=report.pk or 0)
    request.session[f"draft read {pk}"] = draft.fingerprint
    return _pdf(draft.file, f"{report.number}-draft", download=False)


def signed_pdf(request: HttpRequest, pk: int) -> FileResponse:
    report = find(request, Report, pk)
    if report.state != Report.State.SIGNED:
        raise Http404
    return _pdf(report.file, report.number, download=True)


def portal(request: HttpRequest) -> HttpResponse:
    require_anywhere(request, Can.DOWNLOAD)
    reports = Report.visible_to(user_of(request)).filter(state=Report.State.SIGNED)
    return render(request, "reports/portal.html", {"page": page_of(request, reports)})


@sensitive_post_parameters("passphrase")
def signing_key(request: HttpRequest, pk: int) -> HttpResponse:
    firm = get_object_or_404(Organisation.visible_to(user_of(request)), pk=pk, kind=Kind.FIRM)
    require(request, Can.ADMINISTER, firm.pk)
    form = KeyForm(firm, posted(request), request.FILES or None)

    def save() -> str:
        form.key.save()
        messages.success(request, "Reports will now be signed with this key.")
        return request.path

    extra = {"key": firm.signing_keys.last()}
    return Editor(
        "Signing key", firm, form, button="Upload", template="reports/key.html", extra=extra
    ).respond(request, save)
