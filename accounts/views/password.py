from collections.abc import Callable

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import SetPasswordForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.debug import sensitive_post_parameters

from accounts import attempts, known_browsers, resetting
from accounts.access import user_of
from accounts.forms import PASSWORD_RULE, ChangePasswordForm, ResetRequestForm
from accounts.models import User
from core.editing import Editor, posted
from core.history import Refused, acting_as, note
from core.rates import address_of

_DEAD_LINK = "This link was used, or is over an hour old. Ask for a new one."


@sensitive_post_parameters()
def change(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = ChangePasswordForm(user, posted(request))

    def save() -> str:
        user.set_password(form.cleaned_data["new_password1"])
        user.save(update_fields=["password"])
        update_session_auth_hash(request, user)
        note(user, "Password", "changed")
        messages.success(request, "Your password is changed, and other browsers are logged out.")
        return reverse("account")

    return _respond(request, "Change your password", form, save)


@login_not_required
def forgotten(request: HttpRequest) -> HttpResponse:
    form = ResetRequestForm(posted(request)) if resetting.can_mail() else None
    if asked := form is not None and form.is_valid():
        assert form is not None
        email = form.cleaned_data["email"].lower()
        attempts.Try(
            (attempts.RESET_BY_ACCOUNT, email), (attempts.RESET_BY_ADDRESS, address_of(request))
        )
        resetting.request_link(email)
    return render(request, "accounts/forgotten.html", {"form": form, "asked": asked})


@login_not_required
@sensitive_post_parameters()
def choose(request: HttpRequest, pk: int, token: str) -> HttpResponse:
    """Sets a password from a reset link. It logs nobody in, which would bypass two-factor."""
    attempt = attempts.try_token(request)
    if (user := resetting.holder_of(pk, token)) is None:
        return render(request, "refused.html", {"reason": _DEAD_LINK}, status=404)
    attempt.forget()
    form = SetPasswordForm(user, posted(request))

    def save() -> str:
        unchanged = User.objects.filter(pk=pk, password=user.password)
        user.set_password(form.cleaned_data["new_password1"])
        if not unchanged.update(password=user.password):
            raise Refused(_DEAD_LINK)
        with acting_as(user):
            note(user, "Password", "reset")
            resetting.password_was_reset.send(User, user=user)
        attempts.clear([attempts.PASSWORD_AGAIN], user.pk)
        messages.success(request, "Your password is changed. Log in with it.")
        return reverse("login")

    return _respond(request, f"Choose a password for {user.email}", form, save)


def _respond(
    request: HttpRequest, title: str, form: "SetPasswordForm[User]", save: Callable[[], str]
) -> HttpResponse:
    form.fields["new_password1"].help_text = PASSWORD_RULE
    response = Editor(title, form=form).respond(request, save)
    saved = response.status_code == 302
    return known_browsers.remember(response, form.user) if saved else response
