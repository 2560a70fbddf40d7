from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse

from accounts.models import User
from core.countries import Conventions, following, take_date_order


class ConventionsMiddleware:
    """Dates and spelling follow the country of the user's firm."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        user = request.user
        with following(user.conventions if isinstance(user, User) else Conventions()):
            return self.get_response(request)

    def process_view(self, request: HttpRequest, view: Any, *arguments: Any) -> None:
        # The API reads its own bodies.
        if request.method == "POST" and not getattr(view, "csrf_exempt", False):
            take_date_order(request.POST.get("date_order"))
