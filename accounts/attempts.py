"""Limits on guessing passwords and codes. Guesses are rows, so all processes share one count."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac

from accounts.models import Attempt
from core.rates import TooOften, address_of


@dataclass(frozen=True)
class Limit:
    name: str
    most: int
    minutes: int

    def key(self, subject: object) -> str:
        """A keyed hash, because people sometimes type their password as their e-mail address."""
        return salted_hmac(self.name, str(subject), algorithm="sha256").hexdigest()


LOGIN_BY_ACCOUNT = Limit("log-in by account", 10, 15)
LOGIN_BY_ADDRESS = Limit("log-in by address", 100, 15)
LOGIN_BY_BROWSER = Limit("log-in by known browser", 10, 15)
PASSWORD_AGAIN = Limit("password of a logged-in user", 10, 15)
CODES = (Limit("code", 5, 15), Limit("code, daily", 30, 24 * 60))
TOKEN_BY_ADDRESS = Limit("link or set-up token", 30, 15)
RESET_BY_ACCOUNT = Limit("reset by account", 3, 60)
RESET_BY_ADDRESS = Limit("reset by address", 30, 60)


class Try:
    """One guess at a password, code or token.

    It is counted before it is judged, so guesses sent together cannot all slip under a limit. A
    guess that is refused for being over the limit is not counted, so the wait never grows.
    """

    def __init__(self, *counted: tuple[Limit, object]) -> None:
        now = timezone.now()
        self._rows: Sequence[Attempt] = []
        self._refuse_if_full(counted)
        Attempt.objects.filter(expires__lte=now).delete()
        self._rows = Attempt.objects.bulk_create(
            Attempt(key=limit.key(subject), expires=now + timedelta(minutes=limit.minutes))
            for limit, subject in counted
        )
        self._refuse_if_full(counted)

    def forget(self) -> None:
        """Stops counting this guess, because it was right."""
        Attempt.objects.filter(pk__in=[row.pk for row in self._rows]).delete()

    def _refuse_if_full(self, counted: Sequence[tuple[Limit, object]]) -> None:
        now = timezone.now()
        others = Attempt.objects.filter(expires__gt=now).exclude(pk__in=[r.pk for r in self._rows])
        ends = [
            row.expires
            for limit, subject in counted
            for row in others.filter(key=limit.key(subject)).order_by("-expires")[
                limit.most - 1 : limit.most
            ]
        ]
        if ends:
            self.forget()
            seconds = math.ceil((max(ends) - now).total_seconds())
            raise TooOften(f"Too many tries. Try again in {math.ceil(seconds / 60)} min.", seconds)


def try_token(request: HttpRequest) -> Try:
    return Try((TOKEN_BY_ADDRESS, address_of(request)))


def clear(limits: Sequence[Limit], subject: object) -> None:
    Attempt.objects.filter(key__in=[limit.key(subject) for limit in limits]).delete()
