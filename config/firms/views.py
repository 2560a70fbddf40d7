from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.debug import sensitive_post_parameters

from accounts import attempts
from accounts.access import Can, require, user_of
from accounts.models import Organisation, SetupToken
from accounts.roles import Kind
from config.firms.forms import FirmSetupForm, SettingsForm
from core.editing import Editor, posted
from core.history import Refused

_TEMPLATE = "accounts/firm_choices.html"


@login_not_required
@sensitive_post_parameters()
def setup(request: HttpRequest) -> HttpResponse:
    if Organisation.objects.exists() and not SetupToken.live().exists():
        raise Http404
    form = FirmSetupForm(posted(request))
    if form.is_bound:
        attempt = attempts.try_token(request)
        if "token" not in form.errors:
            attempt.forget()

    def save() -> str:
        if not SetupToken.spend(form.cleaned_data["token"]):
            raise Refused("This token has just been used.")
        login(request, form.save())
        messages.success(request, "Your firm is set up. Its choices are under Firm, Settings.")
        return reverse("programmes")

    editor = Editor(
        "Set up your testing firm",
        form=form,
        button="Set up",
        intro="You will be its admin. Each of these choices can be changed later.",
        template=_TEMPLATE,
        extra={"suggest": not form.is_bound},
    )
    return editor.respond(request, save)


def firm_settings(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    firm = get_object_or_404(Organisation.visible_to(user), pk=pk, kind=Kind.FIRM)
    require(request, Can.ADMINISTER, firm.pk)
    form = SettingsForm(user, posted(request), instance=firm)
    intro = "Readings, existing tests and signed reports stay as they are."
    editor = Editor("Settings", firm, form, record=firm, intro=intro, template=_TEMPLATE)
    return editor.respond(request, lambda: form.save().get_absolute_url())
