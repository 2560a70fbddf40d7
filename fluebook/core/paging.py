from typing import TypeVar

from django.core.paginator import Page, Paginator
from django.db.models import Model, QuerySet
from django.http import HttpRequest

Record = TypeVar("Record", bound=Model)


def page_of(request: HttpRequest, records: QuerySet[Record], size: int = 50) -> Page[Record]:
    return Paginator(records, size).get_page(request.GET.get("page"))


def search_text(request: HttpRequest) -> str:
    return request.GET.get("q", "").replace("\0", "").strip()
