"""How often one caller may ask for anything. Each web process counts for itself, in memory."""

import hashlib
import ipaddress
import math
import threading
from collections.abc import Callable, Hashable
from time import monotonic
from typing import TypeVar

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from core.history import Refused

MOST_CALLERS = 20_000
_API = "/api/"

Key = TypeVar("Key")
Value = TypeVar("Value")


class TooOften(Refused):
    def __init__(self, message: str, seconds: int) -> None:
        self.seconds = seconds
        super().__init__(message)


def address_of(request: HttpRequest) -> str:
    """The caller's address, as the server or a trusted proxy gives it.

    An IPv6 /64 counts as one.
    """
    given: str = request.META.get("REMOTE_ADDR", "")
    try:
        address = ipaddress.IPv6Address(given.strip("[]"))
    except ValueError:
        return given
    return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))


def answer_too_often(request: HttpRequest, refusal: TooOften) -> HttpResponse:
    """The 429 response. It is rendered without the user, so that it costs no query."""
    headers = {"Retry-After": str(refusal.seconds)}
    if request.path.startswith(_API) or request.content_type == "application/json":
        body = {"detail": str(refusal), "code": "too_many_requests", "errors": []}
        return JsonResponse(body, status=429, headers=headers)
    context = {"reason": refusal, "posted": request.method == "POST"}
    return HttpResponse(render_to_string("429.html", context), status=429, headers=headers)


class RequestRateMiddleware:
    """A session or token counts against its address until it has been seen to be a user's.

    Reads and writes are counted apart, so that pages left polling cannot hold up a save.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response
        self._lock = threading.Lock()
        self._owners: dict[bytes, int] = {}
        self._allowances: dict[Hashable, tuple[float, float]] = {}

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path == "/healthz":
            return self.get_response(request)
        credential = _credential_of(request)
        owner = self._owners.get(credential)
        rate = settings.REQUESTS_PER_MINUTE if owner else settings.VISITOR_REQUESTS_PER_MINUTE
        caller = (owner or address_of(request), request.method in ("GET", "HEAD", "OPTIONS"))
        if rate and (seconds := self._spend(caller, rate)):
            message = f"The limit is {rate:,} requests a minute. Try again in {seconds} s."
            return answer_too_often(request, TooOften(message, seconds))
        response = self.get_response(request)
        if credential and response.status_code < 500:
            self._learn(credential, getattr(getattr(request, "user", None), "pk", None))
        return response

    def _spend(self, caller: Hashable, rate: int) -> int:
        """Takes one request from the caller's token bucket. Returns the seconds to wait, or 0."""
        with self._lock:
            now = monotonic()
            left, then = self._allowances.get(caller, (rate, now))
            left = min(rate, left + (now - then) * rate / 60)
            _remember(self._allowances, caller, (left - 1 if left >= 1 else left, now))
        return 0 if left >= 1 else math.ceil((1 - left) * 60 / rate)

    def _learn(self, credential: bytes, owner: int | None) -> None:
        with self._lock:
            if owner:
                _remember(self._owners, credential, owner)
            else:
                self._owners.pop(credential, None)


def _credential_of(request: HttpRequest) -> bytes:
    token = request.headers.get("Authorization") if request.path.startswith(_API) else None
    text = token or request.COOKIES.get(settings.SESSION_COOKIE_NAME)
    return hashlib.sha256(text.encode(errors="replace")).digest() if text else b""


def _remember(recent: dict[Key, Value], key: Key, value: Value) -> None:
    recent.pop(key, None)
    recent[key] = value
    if len(recent) > MOST_CALLERS:
        del recent[next(iter(recent))]
