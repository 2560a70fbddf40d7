"""Where a user makes and revokes their own tokens."""

from datetime import timedelta

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts.access import find, user_of
from accounts.forms import ConfirmingForm
from api.models import Token
from core.editing import Editor, posted


class TokenForm(ConfirmingForm):
    """Asks for the password, as a token outlasts the session that made it."""

    name = forms.CharField(max_length=100, help_text="What will use it, such as “Balance AB-1”.")
    days = forms.IntegerField(
        label="Expires after (days)",
        required=False,
        min_value=1,
        max_value=3650,
        help_text="If empty, it lasts until you revoke it.",
    )

    field_order = ["name", "days"]

    def issue(self) -> str:
        days = self.cleaned_data["days"]
        expires = timezone.now() + timedelta(days) if days else None
        return Token.issue(self.user, self.cleaned_data["name"], expires)


@never_cache
@sensitive_post_parameters("password", "code")
def tokens(request: HttpRequest) -> HttpResponse:
    user, secret = user_of(request), ""
    form = TokenForm(user, posted(request))
    if form.is_valid():
        # The secret is shown in this response, since a redirect would have to store it.
        secret, form = form.issue(), TokenForm(user)
    intro = "A token lets a program do through the API whatever you can, in your name."
    context = {
        "editor": Editor("API tokens", form=form, button="Make the token", intro=intro),
        "invalid": form.is_bound,
        "secret": secret,
        "tokens": Token.visible_to(user),
    }
    return render(request, "api/tokens.html", context)


@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    token = find(request, Token, pk)
    token.revoke()
    messages.success(request, f"“{token}” is revoked.")
    return redirect("tokens")
