"""What a request is answered while the database or the file store is out of order."""

import logging
import sys
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from traceback import walk_tb
from typing import Any

from django.core.signals import got_request_exception
from django.db import transaction
from django.db.models.signals import pre_save
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from core.outage_causes import Outage, outage_behind

RETRY_AFTER_SECONDS = 10


@dataclass
class _Course:
    """Whether a request met an outage, and whether it may have saved anything first."""

    outage: Outage | None = None
    may_have_saved: bool = False

    def note_commit(self) -> None:
        self.may_have_saved = True


_course: ContextVar[_Course | None] = ContextVar("course", default=None)


class OutageMiddleware:
    """Listens for Django's signal, as `process_exception` misses errors in other middleware."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response
        logging.getLogger("django.request").addFilter(_outage_in_one_line)

    def __call__(self, request: HttpRequest) -> HttpResponse:
        token = _course.set(course := _Course())
        try:
            response = self.get_response(request)
        finally:
            _course.reset(token)
        if course.outage is None:
            return response
        response = _explanation(request, course)
        response["Retry-After"] = RETRY_AFTER_SECONDS
        response["Cache-Control"] = "no-store"
        return response


@receiver(pre_save)
def _watch_for_commit(**kwargs: Any) -> None:
    if course := _course.get():
        transaction.on_commit(course.note_commit)


@receiver(got_request_exception)
def _note_outage(**kwargs: Any) -> None:
    if (course := _course.get()) and (error := sys.exc_info()[1]):
        course.outage = course.outage or outage_behind(error)
        # A commit whose answer is lost may have happened all the same.
        if any(frame.f_code.co_name == "commit" for frame, _ in walk_tb(error.__traceback__)):
            course.note_commit()


def _explanation(request: HttpRequest, course: _Course) -> HttpResponse:
    sent = request.method not in ("GET", "HEAD", "OPTIONS")
    if not sent:
        saved = "What was saved earlier is kept."
    elif course.may_have_saved:
        saved = "What you sent may have been saved: look before you send it again."
    else:
        saved = "Nothing that you just sent was saved."
    detail = f"{course.outage} {saved}"
    if request.path.startswith("/api/") or "HX-Request" in request.headers:
        return JsonResponse({"detail": detail}, status=503)
    # Render without the request, since its context processors would query the database.
    return HttpResponse(render_to_string("503.html", {"detail": detail, "sent": sent}), status=503)


def _outage_in_one_line(record: logging.LogRecord) -> bool:
    """Logs an outage without its traceback, since polling pages would fill the log with them."""
    error = record.exc_info[1] if record.exc_info else None
    if error and (outage := outage_behind(error)):
        record.msg, record.args = "%s. %s %r", (record.getMessage(), outage, error)
        record.exc_info = None
    return True
