from typing import Self

from django.db import models

from accounts.models import User
from core.history import Tracked
from runs.models import Run


class OfRun(Tracked):
    """A record that belongs to a run, and shares its visibility, history and freezing."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="%(class)ss")

    class Meta:
        abstract = True

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet[Self]:
        return cls._default_manager.filter(run__in=Run.visible_to(user))

    @property
    def history_subject(self) -> Run:
        return self.run

    def guard(self) -> None:
        self.run.guard()
