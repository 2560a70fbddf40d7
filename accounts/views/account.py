"""A user's own page, and their second factor."""

from zoneinfo import ZoneInfo

import pyotp
import segno
from cryptography.fernet import InvalidToken
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.debug import sensitive_post_parameters

from accounts import identity, known_browsers, two_factor
from accounts.access import user_of
from accounts.forms import AddressForm, ConfirmingForm, EnrolmentForm, NameForm
from accounts.models import RecoveryCode
from core.editing import Editor, posted
from core.history import Refused, history_of
from core.vault import vault

_OFFERED_SECRET = "offered secret"


def account(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    memberships = user.memberships.select_related("organisation").order_by("organisation", "role")
    context = {
        "memberships": memberships,
        "two_factor": two_factor.is_on(user),
        "requiring": two_factor.firms_requiring(user),
        "codes_left": RecoveryCode.objects.filter(authenticator__user=user).count(),
        "changes": history_of(user)[:20],
        "zone": memberships[0].organisation.zone if memberships else ZoneInfo("UTC"),
    }
    return render(request, "accounts/account.html", context)


def change_name(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = NameForm(posted(request), initial={"name": user.name})

    def save() -> str:
        identity.rename(user, form.cleaned_data["name"])
        return reverse("account")

    intro = "Reports that are already signed keep the name as it was."
    return Editor("Change your name", form=form, intro=intro).respond(request, save)


@sensitive_post_parameters()
def change_address(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = AddressForm(user, posted(request))

    def save() -> str:
        identity.change_address(user, form.cleaned_data["email"])
        messages.success(request, f"From now on, log in as {user.email}.")
        return reverse("account")

    intro = f"You now log in as {user.email}."
    response = Editor("Change your e-mail address", form=form, intro=intro).respond(request, save)
    return known_browsers.remember(response, user) if response.status_code == 302 else response


@sensitive_post_parameters()
def turn_on(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if two_factor.is_on(user):
        return redirect("account")
    secret = _offered_secret(request)
    form = EnrolmentForm(user, secret, posted(request))
    if form.is_valid():
        try:
            codes = two_factor.turn_on(user, secret, form.step)
        except IntegrityError:
            raise Refused("Two-factor has just been turned on in another window.") from None
        del request.session[_OFFERED_SECRET]
        update_session_auth_hash(request, user)
        return render(request, "accounts/recovery_codes.html", {"codes": codes})
    address = pyotp.TOTP(secret).provisioning_uri(user.email, issuer_name="Fluebook")
    extra = {"secret": secret, "picture": segno.make(address).svg_data_uri(scale=4, light="#fff")}
    return Editor(
        "Turn on two-factor",
        form=form,
        button="Turn on",
        template="accounts/enrol.html",
        extra=extra,
    ).respond(request, str)


def _offered_secret(request: HttpRequest) -> str:
    """The secret to scan. It stays the same in a session, so a mistyped code needs no new scan."""
    try:
        return vault().decrypt(request.session.get(_OFFERED_SECRET, "")).decode()
    except InvalidToken:
        secret = pyotp.random_base32()
        request.session[_OFFERED_SECRET] = vault().encrypt(secret.encode()).decode()
        return secret


@sensitive_post_parameters()
def turn_off(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if not two_factor.is_on(user):
        return redirect("account")

    def save() -> str:
        two_factor.turn_off(user)
        update_session_auth_hash(request, user)
        messages.success(request, "Two-factor is off.")
        return reverse("account")

    form = ConfirmingForm(user, posted(request))
    intro = "To move to a new device, turn it off and then on again."
    return Editor("Turn off two-factor", form=form, button="Turn off", intro=intro).respond(
        request, save
    )


@sensitive_post_parameters()
def recovery_codes(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if not two_factor.is_on(user):
        return redirect("account")
    form = ConfirmingForm(user, posted(request))
    if form.is_valid():
        codes = two_factor.replace_recovery_codes(user)
        return render(request, "accounts/recovery_codes.html", {"codes": codes})
    intro = "The ones that you have now will stop working."
    return Editor("New recovery codes", form=form, button="Make codes", intro=intro).respond(
        request, str
    )
