"""A firm's reports as a whole: its key, its rules, and what is waiting."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.debug import sensitive_post_parameters

from fluebook.accounts.access import Can, require, require_anywhere, user_of
from fluebook.accounts.models import Organisation
from fluebook.accounts.roles import Kind
from fluebook.core.editing import Editor, posted
from fluebook.core.paging import page_of
from fluebook.reports.forms import KeyForm, PolicyForm
from fluebook.reports.models import ReportPolicy
from fluebook.reports.waiting import waiting_for


def _administered(request: HttpRequest, pk: int) -> Organisation:
    firm = get_object_or_404(Organisation.visible_to(user_of(request)), pk=pk, kind=Kind.FIRM)
    require(request, Can.ADMINISTER, firm.pk)
    return firm


def waiting(request: HttpRequest) -> HttpResponse:
    require_anywhere(request, Can.READ)
    page = page_of(request, waiting_for(user_of(request)))
    return render(request, "reports/waiting.html", {"page": page})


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
