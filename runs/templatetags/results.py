"""A page of results has hundreds of numbers, too many to include a template for each."""

from functools import lru_cache
from urllib.parse import quote

from django import template
from django.urls import reverse
from django.utils.html import format_html

from methods.schema.results import DETECTION_MARKS

register = template.Library()

_LINK = '<a class="number" href="{0}" hx-get="{0}" hx-target="#working-body" data-working>{1}</a>'


@lru_cache(maxsize=64)
def _folder_of_working(calculation_pk: int) -> str:
    return reverse("working", args=[calculation_pk, "key"]).removesuffix("key/")


@register.simple_tag(takes_context=True)
def number(
    context: template.Context, figure: str, key: str, needs: str = "", mark: str = ""
) -> str:
    """A figure that links to its working. The context must have `standing` and `system`."""
    if figure and key:
        folder = _folder_of_working(context["standing"].calculation.pk)
        shown = format_html(_LINK, f"{folder}{quote(key)}/?units={context['system']}", figure)
    elif figure:
        shown = format_html("{}", figure)
    else:
        title = format_html(' title="Needs: {}"', needs) if needs else ""
        shown = format_html('<span class="none"{}>–</span>', title)
    if mark:
        return format_html('{} <abbr title="{}">{}</abbr>', shown, DETECTION_MARKS[mark], mark)
    return shown
