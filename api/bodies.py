"""A request's body as plain data. DRF's own parser would turn readings into floats."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpRequest
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from methods.schema.reader import read_json


class OneRepresentation(DefaultContentNegotiation):
    """Ignores `Accept`. Each route has one format, and DRF would refuse `application/pdf`."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


def json_in(request: HttpRequest) -> Any:
    """Reads the body as JSON whatever its Content-Type, which an instrument may not set."""
    return read_json(request.body, "body") if request.body else {}
