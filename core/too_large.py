"""Django refuses an oversized request before any view, with a page that names no cause."""

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views import defaults


def cause_of(error: Exception) -> str:
    """Empty for any other sort of bad request."""
    match error:
        case RequestDataTooBig():
            limit = f"{settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 1_000_000:.1f} MB of text"
        case TooManyFieldsSent():
            limit = f"{settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} boxes"
        case TooManyFilesSent():
            limit = f"{settings.DATA_UPLOAD_MAX_NUMBER_FILES:,} files"
        case _:
            return ""
    return f"At most {limit} can be sent at once, so nothing was saved."


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if cause := cause_of(exception):
        reason = f"{cause} Go back to what you typed, and send less of it."
        return render(request, "refused.html", {"reason": reason}, status=413)
    return defaults.bad_request(request, exception)
