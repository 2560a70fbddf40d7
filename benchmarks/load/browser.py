"""A signed-in user's requests, over HTTP."""

import json
import secrets
import time
from dataclasses import dataclass
from email.message import Message
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from typing import Any
from urllib.parse import urlencode, urlsplit

from django.conf import settings

from accounts.models import User
from tests.app.world import browser_of

_PATIENCE = 120
_KEEP_ALIVE = 60  # the server drops a connection that is idle for twice this


def session_of(user: User) -> str:
    """The cookie that a log-in would give. Call it inside the installation."""
    return browser_of(user).cookies[settings.SESSION_COOKIE_NAME].value


@dataclass(frozen=True)
class Response:
    status: int
    headers: Message
    text: str
    seconds: float


class Browser:
    def __init__(self, site: str, session: str, token: str = "") -> None:
        self._token = {"Authorization": f"Bearer {token}"} if token else {}
        self._connection = HTTPConnection(urlsplit(site).netloc, timeout=_PATIENCE)
        self._last_used = time.perf_counter()
        self._cookies = {
            settings.SESSION_COOKIE_NAME: session,
            settings.CSRF_COOKIE_NAME: secrets.token_hex(16),
        }

    def get(self, path: str, expected: tuple[int, ...] = (200,)) -> Response:
        return self._send("GET", path, None, {}, expected)

    def post_form(self, path: str, values: dict[str, str], expected: tuple[int, ...]) -> Response:
        headers = {"Content-Type": "application/x-www-form-urlencoded"}
        return self._send("POST", path, urlencode(values), headers, expected)

    def post_json(self, path: str, content: Any) -> Response:
        headers = {"Content-Type": "application/json"}
        return self._send("POST", path, json.dumps(content), headers, (200,))

    def _send(
        self,
        method: str,
        path: str,
        body: str | None,
        headers: dict[str, str],
        expected: tuple[int, ...],
    ) -> Response:
        headers = (
            headers
            | self._token
            | {
                "Cookie": "; ".join(f"{name}={value}" for name, value in self._cookies.items()),
                "X-CSRFToken": self._cookies[settings.CSRF_COOKIE_NAME],
            }
        )
        if time.perf_counter() - self._last_used > _KEEP_ALIVE:
            self._connection.close()
        started = self._last_used = time.perf_counter()
        self._connection.request(method, path, body, headers)
        answer = self._connection.getresponse()
        content = answer.read()
        seconds = time.perf_counter() - started
        for line in answer.headers.get_all("Set-Cookie", []):
            self._cookies |= {name: each.value for name, each in SimpleCookie(line).items()}
        if answer.status not in expected:
            raise RuntimeError(f"{method} {path} answered {answer.status}")
        return Response(answer.status, answer.headers, content.decode(), seconds)
