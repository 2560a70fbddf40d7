"""A request's body as plain data. DRF's own parser would turn readings into floats."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpRequest
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from methods.schema.reader import read_json


class OneRepresentation(DefaultContentNegotiation):
    """Each route has one, so `Accept: application/pdf` must not stand in the way of a PDF."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


def json_in(request: HttpRequest) -> Any:
    """Whatever its Content-Type says, which an instrument may be unable to set."""
    return read_json(request.body, "body") if request.body else {}
