"""A second record of the same name is queried once, and then allowed."""

import unicodedata
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.html import format_html

from core.history import fingerprint


def plain_name(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def query_namesakes(
    form: forms.BaseForm, box: str, others: QuerySet[Any], column: str = ""
) -> None:
    """Call it in a form's `__init__`. `column` holds the names, if the box is called otherwise.

    Only a page sends the hidden box, so a program that posts a name is never asked.
    """
    seen = f"{box}_queried"
    form.fields[seen] = forms.CharField(required=False, widget=forms.HiddenInput)
    own_clean = getattr(form, f"clean_{box}", lambda: form.cleaned_data[box])

    def clean() -> str:
        name: str = own_clean()  # first, so that what will be refused is not merely queried
        answer, plain = form.data.get(form.add_prefix(seen)), plain_name(name)
        if not plain or answer in (None, fingerprint(plain)):
            return name
        record = getattr(form, "instance", None)
        is_stored = isinstance(record, others.model) and record.pk is not None
        if is_stored and plain_name(form.initial.get(box) or "") == plain:
            return name
        for pk, other in others.values_list("pk", column or box):
            if plain_name(other) == plain:
                form.data = data = form.data.copy()  # type: ignore[attr-defined]
                data[form.add_prefix(seen)] = fingerprint(plain)
                raise forms.ValidationError(_question(others.get(pk=pk)))
        return name

    setattr(form, f"clean_{box}", clean)


def _question(other: Any) -> str:
    named = format_html("“{}”", other)
    if hasattr(other, "get_absolute_url"):
        named = format_html('<a href="{}">{}</a>', other.get_absolute_url(), named)
    return format_html("There is already {}. Change this, or save again to keep both.", named)
