from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from core.archive import IsArchived
from core.history import Refused, acting_as
from core.rates import TooOften, answer_too_often


class HistoryMiddleware:
    """Names the user in the history, and explains a refusal that no form has caught."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        user = request.user
        with acting_as(user if user.is_authenticated else "A visitor"):
            return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, TooOften):
            return answer_too_often(request, error)
        if isinstance(error, IsArchived):
            if request.method == "GET" and error.record.archive_kind:
                return redirect(error.record.restore_url)
            status = 404 if request.method == "GET" else 409
            return render(request, "refused.html", {"reason": str(error)}, status=status)
        if isinstance(error, Refused):
            return render(request, "refused.html", {"reason": str(error)}, status=409)
        return None
