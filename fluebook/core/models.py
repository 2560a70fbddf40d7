from datetime import timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone

OVERDUE_AFTER = timedelta(seconds=45)


class Change(models.Model):
    """One save or deletion. `subject` is the record in whose history it is shown."""

    subject = models.CharField(max_length=100, db_index=True)
    record = models.CharField(max_length=100)
    description = models.TextField()
    action = models.CharField(max_length=10)
    differences = models.JSONField(help_text="A list of [field, before, after].")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    actor = models.CharField(max_length=300)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.actor} {self.action} {self.description}"


class Job(models.Model):
    """Work owed. The row is the truth; a broker message only says that it is there."""

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    kind = models.CharField(max_length=40)
    subject_id = models.BigIntegerField()
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)
    progress = models.CharField(max_length=200, blank=True)
    created = models.DateTimeField(default=timezone.now)
    touched = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [
            models.Index(fields=["kind", "subject_id"]),
            models.Index(fields=["state", "touched"]),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.subject_id} ({self.state})"

    @property
    def pending(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)

    @property
    def activity(self) -> str:
        """What is happening to a pending job, for whoever waits for it."""
        if self.state == self.State.RUNNING:
            return f"{self.progress or 'The worker has started'}…"
        if self.attempts:
            return "The last try was cut short. It will be tried again by itself…"
        if timezone.now() - self.created > OVERDUE_AFTER:
            return "No worker has been free yet. Nothing is lost: it starts when one is…"
        return "Waiting for the worker…"

    @property
    def failed(self) -> bool:
        return self.state == self.State.FAILED
