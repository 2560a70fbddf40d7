from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from django import template
from django.forms import BoundField
from django.utils.html import format_html
from django.utils.safestring import SafeString

from core import spelling
from core.archive import Archivable
from core.cells import Cell
from core.countries import conventions
from core.days import show_day
from core.times import in_readers_order
from methods.output.listing import local_time
from methods.output.sentences import attribution, remarks_on, why_no_verdict
from methods.quantities.units import Quantity
from methods.schema.results import DETECTION_MARKS

register = template.Library()

_TONES = {
    "good": (
        "pass",
        "valid",
        "within",
        "signed",
        "constant",
        "released",
        "approved",
        "done",
    ),
    "bad": (
        "fail",
        "invalid",
        "exceeds",
        "void",
        "not constant",
        "withdrawn",
        "overdue",
        "verdict changes",
    ),
    "care": (
        "warn",
        "stale",
        "signing",
        "to release",
        "reweigh",
        "set aside",
        "superseded",
        "changes asked",
        "accepted",
        "to decide",
        "being amended",
        "lapsed",
        "due soon",
        "partly lapsed",
    ),
}


@register.filter
def badge(status: str) -> SafeString:
    tone = next((tone for tone, statuses in _TONES.items() if status in statuses), "plain")
    return format_html('<span class="badge {}">{}</span>', tone, status)


@register.filter
def detection(mark: str) -> str:
    return DETECTION_MARKS[mark]


register.filter(why_no_verdict)
register.filter(remarks_on)
register.filter(attribution)


@register.filter
def local(moment: datetime | None, zone: ZoneInfo) -> str:
    return in_readers_order(local_time(moment, zone)) if moment else ""


@register.filter
def dated(when: date | str | None) -> str:
    """A date, or a time as the results state it, in the reader's order."""
    return show_day(when) if isinstance(when, date) else in_readers_order(when or "")


@register.simple_tag
def date_order() -> str:
    return conventions().date_order


@register.filter(is_safe=True)
def spelled(own_words: object) -> str:
    return spelling.spelled(str(own_words))


@register.filter
def quantity(text: str | None) -> str:
    return Quantity.parse_reported(text).pretty if text else ""


@register.filter
def trail(record: Any) -> list[Any]:
    """A record and its parents, outermost first, for breadcrumbs."""
    return [*trail(getattr(record, "parent", None)), record] if record else []


@register.filter
def archivable_by(record: Archivable, user: Any) -> bool:
    return record.may_be_archived_by(user)


@register.filter
def flagged(row: dict[str, Cell]) -> list[Cell]:
    return [cell for cell in row.values() if cell.error or cell.warning]


@register.filter
def wording(box: BoundField, part: str) -> str:
    """Its label or help. What a form sets as it opens may name a record, and is not respelled."""
    text = getattr(box, part)
    declared = getattr(box.form, "base_fields", {}).get(box.name)
    is_fixed = declared is not None and getattr(declared, part) == getattr(box.field, part)
    return spelled(text) if is_fixed else text
