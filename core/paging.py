from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeVar

from django.core.paginator import Page, Paginator
from django.db.models import Func, Q, QuerySet, Subquery
from django.http import HttpRequest

Record = TypeVar("Record")

LONGEST_SEARCH = 200
COUNTED_AHEAD = 500
_LAST_PAGE = 10**9


class Pager(Paginator[Record]):
    """Counts only a little way past the page asked for, as counting takes as long as reading."""

    _asked = 1

    def validate_number(self, number: Any) -> int:
        with suppress(TypeError, ValueError):
            self._asked = min(max(int(number), self._asked), _LAST_PAGE)
        return super().validate_number(number)

    @cached_property
    def _counted(self) -> tuple[int, bool]:
        if not isinstance(self.object_list, QuerySet):
            return len(self.object_list), True
        most = self._asked * self.per_page + COUNTED_AHEAD
        found = self.object_list.order_by().values("pk")[: most + 1].count()
        return found, found <= most

    @cached_property
    def count(self) -> int:
        return self._counted[0]

    @property
    def total(self) -> int | None:
        """The number of records, or None if counting stopped before the end."""
        return self.count if self._counted[1] else None


def page_of(
    request: HttpRequest, records: "QuerySet[Any, Record] | Sequence[Record]", size: int = 50
) -> Page[Record]:
    asked = request.GET.get("page", "")
    return Pager(records, size).get_page(asked.lstrip("0") if asked.isdecimal() else 1)


def count_of(related: QuerySet[Any]) -> Subquery:
    """A count for `annotate`. Unlike `Count`, it is calculated only for the rows of the page."""
    return Subquery(related.order_by().values(count=Func("pk", function="COUNT")))


def search_text(request: HttpRequest) -> str:
    return request.GET.get("q", "").replace("\0", "").strip()[:LONGEST_SEARCH]


def containing(text: str, *fields: str) -> Q:
    return Q(*((f"{field}__icontains", text) for field in fields), _connector=Q.OR)
