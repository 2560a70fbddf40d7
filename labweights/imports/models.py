from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from labweights.models import Session
from labweights.models.samples import OfLab


def stored_name(upload: "LogImport", filename: str) -> str:
    return f"imports/{uuid4().hex}"


class LogImport(OfLab):
    """An uploaded weighing log. The file is kept as the source of its weighings, never served."""

    name = models.CharField(max_length=255)
    file = models.FileField(upload_to=stored_name)
    uploaded = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(
        User, models.PROTECT, related_name="+", help_text="The analyst of its sessions."
    )
    answers = models.JSONField(default=dict)
    doubts_accepted = models.PositiveIntegerField(default=0)
    outcome = models.JSONField(null=True, help_text="Set as its weighings are written.")
    sessions = models.ManyToManyField(Session, related_name="imports")

    kept_out_of_history = ("outcome",)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Import of {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])

    def content(self) -> bytes:
        with self.file.storage.open(self.file.name) as file:
            return bytes(file.read())
