"""Validates an API request with the same form that its page uses."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.db.models import Model

from methods.schema.errors import InputError, Problem

Form = TypeVar("Form", bound=forms.BaseForm)


def filled_in(
    form_with: Callable[[Any], Form],
    given: Mapping[str, Any],
    keys: Mapping[str, str] | None = None,
) -> Form:
    """The form as its page opens, with `given` typed over it. It may be invalid.

    `keys` has the API's key for each box that it calls by another name.
    """
    opened = form_with(None)
    box_of = {key: box for box, key in (keys or {}).items()}
    data = {box: _untouched(opened[box]) for box in opened.fields}
    for key, value in given.items():
        box, typed = box_of.get(key, key), value.pk if isinstance(value, Model) else value
        closed = box not in opened.fields or opened.fields[box].disabled
        if closed and (typed or None) != (data.get(box) or None):
            why = opened.fields[box].help_text if box in opened.fields else ""
            raise InputError([Problem((key,), str(why or "This cannot be set on this record."))])
        data[box] = typed
    return form_with(data)


def _untouched(box: forms.BoundField) -> Any:
    """What a browser would send for an untouched box. Choices that are not offered are dropped."""
    if isinstance(box.field, forms.MultipleChoiceField):
        return [each for each in box.value() or [] if box.field.valid_value(each)]
    return box.value()


def problems_of(form: forms.BaseForm, keys: Mapping[str, str] | None = None) -> list[Problem]:
    return [
        Problem(() if box == NON_FIELD_ERRORS else ((keys or {}).get(box, box),), str(message))
        for box, messages in form.errors.items()
        for message in messages
    ]


def valid(
    form_with: Callable[[Any], Form],
    given: Mapping[str, Any],
    keys: Mapping[str, str] | None = None,
) -> Form:
    form = filled_in(form_with, given, keys)
    if problems := problems_of(form, keys):
        raise InputError(problems)
    return form
