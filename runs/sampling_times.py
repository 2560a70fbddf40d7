"""Tells each container when it was sampled, which is when its hold time starts."""

from datetime import datetime
from typing import Any

from django.dispatch import receiver

from core.history import Tracked, changed
from labweights.models import Container
from runs.models import Run, Use


@receiver(changed)
def _follow(record: Tracked, **kwargs: Any) -> None:
    if not isinstance(record, Run | Use):
        return
    run = record if isinstance(record, Run) else record.run
    for container in Container.objects.filter(uses__run=run).prefetch_related("uses__run"):
        ends = (use.run.sheet.get("end") for use in container.uses.all())
        sampled = min((datetime.fromisoformat(end) for end in ends if end), default=None)
        if sampled != container.sampled:
            container.sampled = sampled
            container.save()
