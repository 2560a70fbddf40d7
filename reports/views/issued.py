"""What a firm does with a signed report."""

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from accounts.access import Can, find, require, user_of
from core.editing import Editor, posted
from projects.models import Programme
from reports import delivery, revisions
from reports.forms import WhyForm
from reports.models import Report


def _of_own_firm(request: HttpRequest, pk: int, ability: Can) -> Report:
    programmes = Programme.visible_to(user_of(request))
    report = get_object_or_404(Report.listed(), pk=pk, programme__in=programmes)
    require(request, ability, report.programme.firm_id)
    return report


def signed_pdf(request: HttpRequest, pk: int) -> FileResponse:
    return delivery.download(find(request, Report, pk), user_of(request))


@require_POST
def release(request: HttpRequest, pk: int) -> HttpResponse:
    report = _of_own_firm(request, pk, Can.DRAFT)
    delivery.release(report, user_of(request))
    messages.success(request, f"{report} is released to {report.programme.facility.client}.")
    return redirect(report)


def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    report = _of_own_firm(request, pk, Can.SIGN)
    form = WhyForm("The client is told this.", posted(request))

    def save() -> str:
        delivery.withdraw(report, user_of(request), form.cleaned_data["reason"])
        return report.get_absolute_url()

    intro = (
        "Its public page and the client's portal will say that it must not be relied on. "
        "This cannot be undone. To correct a report, amend it instead."
    )
    return Editor(
        f"Withdraw {report.number}", report, form, button="Withdraw", intro=intro
    ).respond(request, save)


def amend(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.DRAFT, programme.firm_id)
    report = revisions.report_of(programme)
    form = WhyForm("The new revision prints this, with every value that changed.", posted(request))
    intro = (
        "The job's data opens again for a new revision, which is reviewed and signed like "
        "the first. The signed PDF stays as it is, and stands until the new one is released."
    )
    return Editor(f"Amend {report.number}", report, form, button="Amend", intro=intro).respond(
        request, lambda: revisions.amend(programme, form.cleaned_data["reason"]).get_absolute_url()
    )


@require_POST
def abandon(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.DRAFT, programme.firm_id)
    revisions.abandon(programme)
    messages.success(request, "The amendment is dropped, and the data is frozen again.")
    return redirect("report", pk)


@require_POST
def take_in(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    require(request, Can.DRAFT, programme.firm_id)
    revisions.take_in(programme, request.POST.getlist("part"))
    return redirect("report", pk)
