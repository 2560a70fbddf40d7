from django.core.files.storage import default_storage
from django.db import models
from django.urls import reverse

from fluebook.accounts.models import User
from fluebook.core.history import Tracked
from fluebook.runs.models import Run


class PointImport(Tracked):
    """An uploaded field sheet. The file is kept as the source of its readings, never served."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    name = models.CharField(max_length=255)
    file = models.CharField(max_length=100, help_text="Its key in storage.")
    answers = models.JSONField(default=dict)
    imported = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Import of {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("points-preview", args=[self.pk])

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["PointImport"]:
        return cls.objects.filter(run__in=Run.visible_to(user))

    @property
    def history_subject(self) -> Run:
        return self.run

    def guard(self) -> None:
        self.run.guard()

    def content(self) -> bytes:
        with default_storage.open(self.file) as file:
            return bytes(file.read())
