"""A firm's reports as a whole: its key, its rules, and what is waiting."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.debug import sensitive_post_parameters

from accounts.access import Can, require, require_anywhere, user_of
from accounts.models import Organisation
from accounts.roles import Kind
from core.editing import Editor, posted
from core.paging import page_of
from methods.framework.corrections import REGISTER
from reports import rechecking
from reports.forms import KeyForm, PolicyForm
from reports.models import Report, ReportPolicy
from reports.waiting import waiting_for


def _administered(request: HttpRequest, pk: int) -> Organisation:
    firm = get_object_or_404(Organisation.visible_to(user_of(request)), pk=pk, kind=Kind.FIRM)
    require(request, Can.ADMINISTER, firm.pk)
    return firm


def waiting(request: HttpRequest) -> HttpResponse:
    require_anywhere(request, Can.READ)
    page = page_of(request, waiting_for(user_of(request)))
    return render(request, "reports/waiting.html", {"page": page})


def rechecks(request: HttpRequest) -> HttpResponse:
    require_anywhere(request, Can.READ)
    firms = user_of(request).where_can(Can.READ)
    waiting = rechecking.unchecked(firms)
    for firm_id in firms:
        if waiting.filter(programme__firm=firm_id).exists():
            rechecking.request_rechecks(firm_id)
    found = rechecking.rechecks().filter(report__programme__firm__in=firms).exclude(changes=[])
    page = page_of(request, found.order_by("-verdict_changes", "-report"))
    reports = Report.listed().in_bulk([each.report_id for each in page])
    context = {
        "page": page,
        "affected": [(reports[each.report_id], each) for each in page],
        "waiting": waiting.count(),
        "corrections": REGISTER,
    }
    return render(request, "reports/rechecks.html", context)


def policy(request: HttpRequest, pk: int) -> HttpResponse:
    firm = _administered(request, pk)
    policy = ReportPolicy.of(firm.pk)
    form = PolicyForm(posted(request), instance=policy)
    return Editor(str(policy), firm, form, record=policy).respond(
        request, lambda: form.save().firm.get_absolute_url()
    )


@sensitive_post_parameters("passphrase")
def signing_key(request: HttpRequest, pk: int) -> HttpResponse:
    firm = _administered(request, pk)
    form = KeyForm(firm, posted(request), request.FILES or None)

    def save() -> str:
        form.key.save()
        messages.success(request, "Reports will now be signed with this key.")
        return request.path

    extra = {"key": firm.signing_keys.last()}
    return Editor(
        "Signing key", firm, form, button="Upload", template="reports/key.html", extra=extra
    ).respond(request, save)
