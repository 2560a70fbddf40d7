"""Every refusal has one shape: a `detail` for people, a `code` for programs, and `errors`."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.db import IntegrityError
from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.settings import api_settings

from accounts.reauthentication import NotConfirmed
from core.history import Conflict, Refused
from core.rates import TooOften
from core.too_large import cause_of
from methods.schema.errors import InputError, Path, Problem

MOST_ERRORS = 100

_CODES = {401: "not_authenticated", 405: "method_not_allowed", 415: "not_json"}


class ApiError(Exception):
    def __init__(
        self, status: int, code: str, detail: str, problems: Iterable[Problem] = ()
    ) -> None:
        self.status, self.code, self.problems = status, code, list(problems)
        super().__init__(detail)

    @property
    def body(self) -> dict[str, Any]:
        return {
            "detail": str(self),
            "code": self.code,
            "errors": [problem_json(each) for each in self.problems[:MOST_ERRORS]],
        }


def problem_json(problem: Problem) -> dict[str, str]:
    return {"field": problem.location, "message": problem.message}


def invalid(field: str, message: str) -> InputError:
    return InputError([Problem((field,), message)])


def answer(error: Exception, context: dict[str, Any]) -> Response | None:
    """DRF's exception handler. None passes the error on to the outage middleware."""
    if (refusal := _refusal(error)) is None:
        return None
    headers = {}
    if challenge := getattr(error, "auth_header", ""):
        headers["WWW-Authenticate"] = challenge
    return Response(refusal.body, refusal.status, headers=headers)


def _refusal(error: Exception) -> ApiError | None:
    match error:
        case ApiError():
            return error
        case InputError():
            return _invalid(error.problems)
        case exceptions.ValidationError():
            return _invalid(list(_problems(error.detail, ())))
        case exceptions.APIException():
            code = _CODES.get(error.status_code, error.default_code)
            return ApiError(error.status_code, code, str(error.detail))
        case Http404():
            return ApiError(404, "not_found", "There is no such record, or you cannot see it.")
        case PermissionDenied():
            return ApiError(403, "forbidden", str(error))
        case NotConfirmed():
            problems = [Problem((error.field,), str(error))] if error.field else []
            return ApiError(403, "not_confirmed", str(error), problems)
        case TooOften():
            return None  # the middleware answers 429
        case Conflict():
            detail = f"This is now at version {error.current.version}. Read it again first."
            return ApiError(409, "stale_version", detail)
        case Refused():
            return ApiError(409, "refused", str(error))
        case IntegrityError():
            return ApiError(409, "refused", "Someone has just saved something that clashes.")
        case RequestDataTooBig():
            return ApiError(413, "too_large", cause_of(error))
    return None


def _invalid(problems: list[Problem]) -> ApiError:
    more = f" And {len(problems) - 1} more." if len(problems) > 1 else ""
    return ApiError(400, "invalid", f"{problems[0]}{more}", problems)


def _problems(detail: object, path: Path) -> Iterator[Problem]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            own = key == api_settings.NON_FIELD_ERRORS_KEY
            yield from _problems(inner, path if own else (*path, key))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _problems(inner, path)
    else:
        yield Problem(path, str(detail))


@csrf_exempt
@login_not_required
def no_such_route(request: HttpRequest) -> JsonResponse:
    detail = "There is no such route. Each ends with a slash, and /api/docs/ lists them."
    return JsonResponse(ApiError(404, "not_found", detail).body, status=404)
