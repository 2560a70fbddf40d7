"""A browser that has logged in to an account has its own allowance of wrong passwords.

So a stranger who uses up the account's allowance does not lock its owner out.
"""

import secrets
from datetime import timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.crypto import constant_time_compare, salted_hmac

from accounts.models import User

_LIFE = timedelta(days=365)


def remember(response: HttpResponse, user: User) -> HttpResponse:
    browser = secrets.token_hex(4)
    response.set_cookie(
        _cookie_name(user.email),
        f"{browser}.{_proof(browser, user)}",
        max_age=_LIFE,
        path="/accounts/login/",
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Strict",
    )
    return response


def recognise(request: HttpRequest, email: str) -> str | None:
    """A name for this browser, if it has logged in with the account's present password."""
    browser, _, proof = request.COOKIES.get(_cookie_name(email), "").partition(".")
    user = User.objects.filter(email=email).first() or User(email=email)
    return proof if constant_time_compare(proof, _proof(browser, user)) else None


def _cookie_name(email: str) -> str:
    return f"known-{salted_hmac('known browser name', email).hexdigest()[:8]}"


def _proof(browser: str, user: User) -> str:
    signed = f"{browser} {user.email} {user.password}"
    return salted_hmac("known browser", signed, algorithm="sha256").hexdigest()[:32]
