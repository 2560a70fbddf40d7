"""Filters and pages. Each filter carries the schema of its value."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, cast

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response

from api.forms import problems_of
from api.shapes import LARGEST_ID, Shape, many, shape, text, whole
from core.paging import COUNTED_AHEAD, Pager, containing
from methods.schema import inputs
from methods.schema.errors import InputError

Filter = Any
Filters = Mapping[str, Filter]


class Pages(PageNumberPagination):
    django_paginator_class = Pager
    page_size = 50
    max_page_size = 200
    page_size_query_param = "page_size"
    invalid_page_message = "There is no such page."

    def get_paginated_response(self, data: Any) -> Response:
        response = super().get_paginated_response(data)
        response.data["count"] = cast(Any, self.page).paginator.total
        return response


def page_shape(item: type[Shape]) -> type[Shape]:
    return shape(
        f"{item.__name__}Page",
        count=whole(
            help_text=f"In all pages. Null while over {COUNTED_AHEAD} lie beyond this one.",
            allow_null=True,
        ),
        next=text("The address of the next page.", allow_null=True),
        previous=text(allow_null=True),
        results=many(item()),
    )


def _filter(
    field: type[forms.Field], schema: dict[str, Any], lookup: str | Callable[[Any], Q], **box: Any
) -> Filter:
    def narrow(records: QuerySet[Any], name: str, value: Any) -> QuerySet[Any]:
        return records.filter(Q(**{lookup: value}) if isinstance(lookup, str) else lookup(value))

    made = django_filters.Filter(method=narrow, **box)
    made.field_class, made.schema = field, schema
    return made


def by_id(lookup: str | Callable[[int], Q], most: int = LARGEST_ID) -> Filter:
    """Filters by a plain integer. A model choice would reveal which IDs other firms have."""
    schema = {"type": "integer", "minimum": 1, "maximum": most}
    return _filter(forms.IntegerField, schema, lookup, min_value=1, max_value=most)


def by_text(lookup: str | Callable[[str], Q], description: str = "") -> Filter:
    schema = {"type": "string", "minLength": 1, "maxLength": 200, "description": description}
    return _filter(forms.CharField, schema, lookup, max_length=200, strip=False)


def by_search(*columns: str) -> Filter:
    return by_text(lambda words: containing(words, *columns), "A part of its name, in either case.")


def by_choice(lookup: str | Callable[[str], Q], choices: Iterable[str]) -> Filter:
    values = list(choices)
    schema = {"type": "string", "enum": values}
    return _filter(forms.ChoiceField, schema, lookup, choices=[(each, each) for each in values])


def by_flag(holds: Q) -> Filter:
    made = by_choice(lambda value: holds if value == "true" else ~holds, ("true", "false"))
    made.schema = {"type": "boolean"}
    return made


def by_day(lookup: str) -> Filter:
    schema = {"type": "string", "format": "date"}
    return _filter(forms.DateField, schema, lookup, input_formats=["%Y-%m-%d"])


class _MomentField(forms.Field):
    def to_python(self, value: Any) -> Any:
        try:
            return inputs.Moment("Time").parse(value)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


def by_moment(lookup: str) -> Filter:
    return _filter(_MomentField, {"type": "string", "format": "date-time"}, lookup)


def _no_narrowing(value: object) -> Q:
    return Q()


PAGING = {
    "page": by_id(_no_narrowing),
    "page_size": by_id(_no_narrowing, most=Pages.max_page_size),
}


def filtered(records: QuerySet[Any], filters: Filters, request: Request) -> QuerySet[Any]:
    filter_set = type("Filters", (django_filters.FilterSet,), {**filters, **PAGING})
    applied = filter_set(request.query_params, records)
    if problems := problems_of(applied.form):
        raise InputError(problems)
    found: QuerySet[Any] = applied.qs
    return found
