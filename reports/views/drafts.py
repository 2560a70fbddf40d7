"""A report up to its signature."""

from django.conf import settings
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.html import escape
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts.access import Can, abilities, find, require, user_of
from core import jobs
from core.editing import Editor, posted
from core.history import Refused
from projects.models import Programme
from reports import delivery, drafting, signing
from reports.checklist import checklist_for
from reports.drafting import Drafting
from reports.forewarnings import unreachable
from reports.forms import DetailsForm, ReasonsForm, ReviewForm, SignForm
from reports.models import Download, Draft, Report, Review
from reports.progress import job_of, try_again
from reports.rechecking import recheck_of
from reports.revisions import report_of


def report(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    report = report_of(programme)
    signed = list(Report.listed().filter(programme=programme, state=Report.State.SIGNED))
    context: dict[str, object] = {
        "programme": programme,
        "report": report,
        "job": job_of(report),
        "can": abilities(request, programme.firm_id),
        "signed": signed,
        "downloads": Download.objects.filter(report__in=signed).select_related("by", "report")[:50],
    }
    if request.method == "POST":
        require(request, Can.DRAFT, programme.firm_id)
    elif programme.frozen:
        context |= {
            "reviews": report.reviews.select_related("by"),
            "mail": jobs.latest(delivery.TELL_CLIENT, report.pk),
            "recipients": delivery.recipients(report),
            "can_mail": bool(settings.EMAIL_HOST),
            "recheck": recheck_of(report),
        }
        return render(request, "reports/issued.html", context)
    state = Drafting(report)
    form = ReasonsForm(state.readiness, posted(request))

    def save() -> str:
        site = request.build_absolute_uri("/")
        drafting.request_draft(report, form.reasons, user_of(request), site)
        return report.get_absolute_url()

    items = [] if state.readiness.obstacles else checklist_for(user_of(request), state.readiness)
    extra = context | {"drafting": state, "readiness": state.readiness, "checklist": items}
    extra["unreachable"] = state.current and unreachable(report.site)
    return Editor(
        str(report), programme, form, record=report, template="reports/drafting.html", extra=extra
    ).respond(request, save)


def details(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.DRAFT, programme.firm_id)
    report = report_of(programme)
    form = DetailsForm(posted(request), instance=report)

    def save() -> str:
        Programme.lock_open([programme.pk])
        return form.save().get_absolute_url()

    return Editor(f"Details of {report.number}", report, form, record=report).respond(request, save)


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    job = job_of(report_of(find(request, Programme, pk)))
    if job and job.pending:
        return HttpResponse(escape(job.activity))
    return HttpResponse(status=204, headers={"HX-Refresh": "true"})


def draft_pdf(request: HttpRequest, pk: int) -> FileResponse:
    report = report_of(find(request, Programme, pk))
    draft = get_object_or_404(Draft, report=report.pk or 0)
    request.session[f"draft read {pk}"] = draft.fingerprint
    return delivery.as_pdf(draft.file, f"{report.number}-draft", download=False)


def _refuse_if_another_was_read(request: HttpRequest, pk: int, draft: str) -> None:
    if request.session.get(f"draft read {pk}", draft) != draft:
        raise Refused("A new draft has been rendered since the one that you read. Read it first.")


def review(request: HttpRequest, pk: int) -> HttpResponse:
    programme, user = find(request, Programme, pk), user_of(request)
    state = Drafting(report_of(programme))
    if state.draft is None or (programme.frozen and request.method != "POST"):
        return redirect(state.report)
    form = ReviewForm(
        posted(request),
        initial={"draft": state.draft.fingerprint},
        may_decide=user.can(Can.DRAFT, programme.firm_id),
        is_author=state.draft.author == user,
    )

    def save() -> str:
        draft, verdict, text = (form.cleaned_data[name] for name in ("draft", "verdict", "text"))
        if verdict != Review.Verdict.COMMENT:
            _refuse_if_another_was_read(request, pk, draft)
        drafting.review(programme, user, draft, verdict, text)
        return state.report.get_absolute_url()

    extra = {"programme": programme, "drafting": state}
    return Editor(
        f"Review {state.report.number}",
        state.report,
        form,
        button="Send",
        template="reports/review.html",
        extra=extra,
    ).respond(request, save)


@sensitive_post_parameters("password")
def sign(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.SIGN, programme.firm_id)
    state = Drafting(report_of(programme))
    if request.method != "POST" and (programme.frozen or not state.current):
        return redirect(state.report)
    items = checklist_for(user_of(request), state.readiness) if state.current else []
    lacking = [each for each in items if not each.met]
    initial = {"draft": state.draft.fingerprint} if state.draft else {}
    form = SignForm(
        user_of(request),
        programme.firm_id,
        len(lacking),
        posted(request),
        initial=initial,
        changed=bool(state.changed_results),
    )

    def save() -> str:
        _refuse_if_another_was_read(request, pk, form.cleaned_data["draft"])
        return signing.sign(
            programme, user_of(request), form.cleaned_data["draft"]
        ).get_absolute_url()

    extra = {
        "programme": programme,
        "key": programme.firm.signing_keys.last(),
        "lacking": lacking,
        "unreachable": unreachable(state.report.site),
        "drafting": state,
    }
    return Editor(
        f"Sign report {state.report.number}",
        state.report,
        form,
        button="Sign",
        template="reports/sign.html",
        extra=extra,
    ).respond(request, save)


@require_POST
def retry(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.DRAFT, programme.firm_id)
    return redirect(try_again(programme))


@require_POST
def cancel_signing(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.DRAFT, programme.firm_id)
    signing.cancel(programme)
    messages.success(request, "The signature is taken back, and the data is open again.")
    return redirect("report", pk)
