"""The schema and its page, which anyone may read."""

from functools import cache

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from rest_framework.renderers import JSONRenderer

_VERBS = ("get", "post", "put", "patch", "delete")


@cache
def _openapi() -> bytes:
    drawn = SchemaGenerator().get_schema(request=None, public=True)  # type: ignore[no-untyped-call]
    # A path's methods come from a set, so sort them to get the same schema in each process.
    for path, verbs in drawn["paths"].items():
        drawn["paths"][path] = {verb: verbs[verb] for verb in sorted(verbs, key=_VERBS.index)}
    return bytes(JSONRenderer().render(drawn))


@login_not_required
@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_openapi(), content_type="application/json")


@login_not_required
@require_safe
def page(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")
