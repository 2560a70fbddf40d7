"""What the lab should weigh next."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import F, Q, QuerySet
from django.dispatch import receiver
from django.utils import timezone

from core.archive import LIVE
from core.history import Tracked, changed
from labweights.custody import Hold, hold_of
from labweights.models import Container, Due, HandOver, Medium, Session, Weighing
from labweights.records import WITH_WEIGHINGS, progress_of

_CHUNK = 500
_MOST_SHOWN = 100


def refresh(media: QuerySet[Medium]) -> None:
    """Call this after writing weighings in bulk. A single save calls it by itself."""
    pks = sorted(set(media.values_list("pk", flat=True)))
    for start in range(0, len(pks), _CHUNK):
        chunk = Medium.with_archived.filter(pk__in=pks[start : start + _CHUNK])
        Due.objects.filter(medium__in=chunk).delete()
        live = (
            chunk.filter(LIVE)
            .exclude(purpose=Medium.Purpose.STANDARD)
            .exclude(hand_overs__step=HandOver.Step.ARCHIVED)
        )
        loaded = live.select_related("container").prefetch_related(WITH_WEIGHINGS)
        Due.objects.bulk_create(filter(None, map(_due, loaded)), ignore_conflicts=True)


def _due(medium: Medium) -> Due | None:
    progress = progress_of(medium)
    tared = (
        progress.tare.settling.constant
        or progress.final.count
        or (medium.used_in and medium.kind == "filter")
    )
    stage = progress.final if tared else progress.tare
    tare_only = medium.is_control or (medium.used_in and not medium.holds_something)
    if stage.settling.constant or (tared and tare_only):
        return None
    reweigh = any(
        each.set_aside_by_id and each.stage == stage.name for each in medium.weighings.all()
    )
    settling = stage.settling
    return Due(
        medium=medium,
        stage=stage.name,
        reason=settling.reason,
        weigh_from=settling.weigh_from,
        reweigh=reweigh,
    )


@receiver(changed)
def _follow(record: Tracked, **kwargs: Any) -> None:
    match record:
        case Medium():
            refresh(Medium.with_archived.filter(pk=record.pk))
        case Weighing() | Container() | HandOver() if record.medium_id:
            refresh(Medium.objects.filter(pk=record.medium_id))
        case Session():
            refresh(Medium.objects.filter(weighings__session=record))


@dataclass(frozen=True)
class Entry:
    due: Due
    hold: Hold | None


@dataclass(frozen=True)
class Lane:
    name: str
    entries: list[Entry]
    total: int

    @property
    def more(self) -> int:
        return self.total - len(self.entries)


def lanes(labs: Iterable[int], now: datetime | None = None) -> list[Lane]:
    """Overdue, due now and waiting. Samples come before stock, and only stock is cut short."""
    now = now or timezone.now()
    dues = Due.objects.filter(medium__lab__in=labs).select_related(
        "medium__lab", "medium__container"
    )
    dues = dues.order_by("-reweigh", F("weigh_from").asc(nulls_last=True), "medium")
    in_use = dues.filter(
        medium__container__programme__frozen=False, medium__container__archived_at=None
    ).exclude(medium__container__sample__has_key="net")
    samples = [
        Entry(due, hold_of(due.medium.container, now))
        for due in in_use.prefetch_related("medium__container__hand_overs")
    ]
    overdue = [entry for entry in samples if entry.hold and entry.hold.expired]
    in_time = [entry for entry in samples if not (entry.hold and entry.hold.expired)]
    stock = dues.filter(
        Q(stage="tare") | Q(medium__purpose=Medium.Purpose.SOLVENT_BLANK), medium__container=None
    )
    waits = Q(weigh_from__gt=now)

    def lane(name: str, waiting: bool) -> Lane:
        own = [
            each
            for each in in_time
            if waiting == bool(each.due.weigh_from and each.due.weigh_from > now)
        ]
        rest = stock.filter(waits) if waiting else stock.exclude(waits)
        shown = [Entry(due, None) for due in rest[:_MOST_SHOWN]]
        return Lane(name, own + shown, len(own) + rest.count())

    return [Lane("Overdue", overdue, len(overdue)), lane("Due now", False), lane("Must wait", True)]
