"""When each source that has a testing interval is next due."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.utils import timezone

from projects.models import Programme, Source, StackTest

NOTICE = timedelta(days=90)


@dataclass(frozen=True)
class NextTest:
    """`planned` is an open programme that has a test of the source, and no dated run of it."""

    source: Source
    tested: date | None
    last: Programme | None
    planned: Programme | None

    @property
    def due(self) -> date | None:
        months = self.source.interval_months
        return months_after(self.tested, months) if self.tested and months else None

    @property
    def state(self) -> str:
        today = timezone.now().astimezone(self.source.facility.zone).date()
        if self.due and self.due < today:
            return "overdue"
        if self.planned:
            return "planned"
        if self.due is None:
            return "not tested yet"
        return "due soon" if self.due <= today + NOTICE else ""


def months_after(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    if year > date.max.year:
        return date.max
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def next_tests(sources: QuerySet[Source]) -> list[NextTest]:
    """Soonest first, counted from the day on which the source's latest run began."""
    tests = StackTest.objects.filter(source=OuterRef("pk"))
    dated = Q(runs__started__isnull=False, runs__archived_at=None)
    latest = tests.filter(dated).order_by("-runs__started")
    begun = StackTest.objects.filter(
        dated, source=OuterRef("source"), programme=OuterRef("programme")
    )
    planned = tests.filter(~Exists(begun), programme__frozen=False)
    found = list(
        sources.exclude(interval_months=None)
        .select_related("facility")
        .annotate(
            tested=Subquery(latest.values("runs__started")[:1]),
            last=Subquery(latest.values("programme")[:1]),
            planned=Subquery(planned.values("programme")[:1]),
        )
    )
    programmes = Programme.objects.in_bulk(
        {pk for each in found for pk in (each.last, each.planned)} - {None}
    )

    def day(moment: datetime | None, source: Source) -> date | None:
        return moment.astimezone(source.facility.zone).date() if moment else None

    listed = (
        NextTest(
            each, day(each.tested, each), programmes.get(each.last), programmes.get(each.planned)
        )
        for each in found
    )
    return sorted(listed, key=lambda each: each.due or date.max)
