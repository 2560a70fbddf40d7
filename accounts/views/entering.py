"""Logging in: the password, then the code if the account has two-factor."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.debug import sensitive_post_parameters

from accounts import attempts, known_browsers, two_factor
from accounts.forms import CodeForm
from accounts.models import User
from core.editing import posted
from core.history import acting_as
from core.rates import address_of

_AWAITING_CODE = "awaiting code"
_SECONDS_FOR_CODE = 600


class LoginForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "The e-mail address or the password is wrong."
    }

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        assert self.request is not None
        email = self.cleaned_data["username"].strip().lower()
        if browser := known_browsers.recognise(self.request, email):
            attempt = attempts.Try((attempts.LOGIN_BY_BROWSER, browser))
        else:
            attempt = attempts.Try(
                (attempts.LOGIN_BY_ACCOUNT, email),
                (attempts.LOGIN_BY_ADDRESS, address_of(self.request)),
            )
        values = super().clean()
        attempt.forget()
        return values


class LogIn(LoginView):
    template_name = "accounts/login.html"
    form_class = LoginForm

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        user = form.get_user()
        if not two_factor.is_on(user):
            return _admit(self.request, user, self.get_success_url())
        self.request.session.cycle_key()
        self.request.session[_AWAITING_CODE] = {
            "user": user.pk,
            "proof": user.get_session_auth_hash(),
            "until": timezone.now().timestamp() + _SECONDS_FOR_CODE,
            "next": self.get_success_url(),
        }
        return redirect("login-code")


@login_not_required
@sensitive_post_parameters()
def code(request: HttpRequest) -> HttpResponse:
    awaited = request.session.get(_AWAITING_CODE, {})
    user = User.objects.filter(pk=awaited.get("user")).first()
    if (
        user is None
        or awaited["proof"] != user.get_session_auth_hash()
        or awaited["until"] < timezone.now().timestamp()
    ):
        messages.info(request, "Give your password first.")
        return redirect("login")
    form = CodeForm(posted(request))
    if form.is_valid():
        try:
            with acting_as(user):
                two_factor.spend(user, form.cleaned_data["code"])
        except two_factor.WrongCode as wrong:
            form.add_error("code", str(wrong))
        else:
            return _admit(request, user, awaited["next"])
    return render(request, "accounts/code.html", {"form": form})


def _admit(request: HttpRequest, user: User, destination: str) -> HttpResponse:
    request.session.pop(_AWAITING_CODE, None)
    login(request, user)
    return known_browsers.remember(HttpResponseRedirect(destination), user)
