from django.core.files.storage import default_storage
from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from core.uploads import LONGEST_NAME
from runs.records import OfRun


class Attachment(OfRun):
    """A run's note, process data or photograph.

    It is not in the sheet, so no test file holds it.
    """

    class Kind(models.TextChoices):
        NOTE = "note", "Note"
        PROCESS_DATA = "process-data", "Process data"
        PHOTOGRAPH = "photograph", "Photograph"

    class Audience(models.TextChoices):
        INTERNAL = "internal", "Internal: only the firm sees it"
        REPORT = "report", "For the report: the client sees it"

    kind = models.CharField(max_length=20, choices=Kind)
    audience = models.CharField(max_length=10, choices=Audience, default=Audience.INTERNAL)
    title = models.CharField(max_length=150)
    text = models.TextField(max_length=4000, blank=True)
    rows = models.JSONField(default=list, help_text="Process data as text, headings first.")
    file_name = models.CharField(max_length=LONGEST_NAME, blank=True)
    original = models.CharField(max_length=100, blank=True, help_text="Storage key of the upload.")
    picture = models.CharField(
        max_length=100, blank=True, help_text="Storage key of the JPEG shown."
    )
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    added = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} “{self.title}”"

    def get_absolute_url(self) -> str:
        return f"{reverse('attachments', args=[self.run_id])}#attachment-{self.pk}"

    def picture_bytes(self) -> bytes:
        with default_storage.open(self.picture) as file:
            return bytes(file.read())
