from django.core.files.storage import default_storage
from django.db import models
from django.urls import reverse

from runs.records import OfRun


class PointImport(OfRun):
    """An uploaded field sheet. The file is kept as the source of its readings, never served."""

    name = models.CharField(max_length=255)
    file = models.CharField(max_length=100, help_text="Its key in storage.")
    answers = models.JSONField(default=dict)
    imported = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Import of {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("points-preview", args=[self.pk])

    def content(self) -> bytes:
        with default_storage.open(self.file) as file:
            return bytes(file.read())
