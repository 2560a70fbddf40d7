from collections.abc import Sequence
from typing import Any, TypeVar

from django.core.paginator import Page, Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest

Record = TypeVar("Record")

LONGEST_SEARCH = 200


def page_of(
    request: HttpRequest, records: "QuerySet[Any, Record] | Sequence[Record]", size: int = 50
) -> Page[Record]:
    return Paginator(records, size).get_page(request.GET.get("page"))


def search_text(request: HttpRequest) -> str:
    return request.GET.get("q", "").replace("\0", "").strip()[:LONGEST_SEARCH]


def containing(text: str, *fields: str) -> Q:
    return Q(*((f"{field}__icontains", text) for field in fields), _connector=Q.OR)
