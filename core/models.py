from datetime import datetime, timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone

SWEEP_EVERY = timedelta(seconds=settings.SWEEP_SECONDS)
HEARTBEAT = SWEEP_EVERY * 2 / 3
SILENT_AFTER = 2 * SWEEP_EVERY
OVERDUE_AFTER = 3 * SWEEP_EVERY
ABANDONED_AFTER = 4 * SWEEP_EVERY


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
    """A piece of background work. This row is the record; a broker message only wakes a worker."""

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    kind = models.CharField(max_length=40)
    subject_id = models.BigIntegerField()
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    postponements = models.PositiveSmallIntegerField(
        default=0, help_text="How many of the attempts met an outage."
    )
    error = models.TextField(blank=True)
    progress = models.CharField(max_length=200, blank=True)
    created = models.DateTimeField(default=timezone.now)
    due = models.DateTimeField(null=True, help_text="When it is tried again, if it was put off.")
    touched = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [
            models.Index(fields=["kind", "subject_id"]),
            models.Index(fields=["state", "touched"]),
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.subject_id} ({self.state})"

    @classmethod
    def ready(cls) -> models.QuerySet["Job"]:
        return cls.objects.filter(state=cls.State.QUEUED).exclude(due__gt=timezone.now())

    @property
    def pending(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)

    @property
    def failed(self) -> bool:
        return self.state == self.State.FAILED

    @property
    def held_up(self) -> bool:
        """Whether its last try went wrong, and no other is under way."""
        return bool(self.error) and self.state != self.State.RUNNING

    @property
    def delay(self) -> str:
        """Why a pending job is taking longer than it should, if it is."""
        now = timezone.now()
        if self.state == self.State.RUNNING and now - self.touched > SILENT_AFTER:
            return "The worker has gone silent. Nothing is lost: the work will be started again…"
        if self.pending and self.error:
            again = "is being" if self.state == self.State.RUNNING else "will be"
            return f"{self.error} Nothing is lost: it {again} tried again by itself…"
        if self.state == self.State.QUEUED and now - self.created > OVERDUE_AFTER:
            return "No worker has been free yet. Nothing is lost: it starts when one is…"
        return ""

    @property
    def activity(self) -> str:
        """What is happening to a pending job, for whoever waits for it."""
        if self.state == self.State.RUNNING:
            return self.delay or f"{self.progress or 'The worker has started'}…"
        return self.delay or "Waiting for the worker…"


class Sweep(models.Model):
    """The time of the last sweep, in one row. It shows that idle workers are still connected."""

    at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Sweep at {self.at}"


def workers_last_seen() -> datetime | None:
    """When a worker last swept or touched a job. A busy worker may have no time to sweep."""
    signs = [Sweep.objects.aggregate(last=models.Max("at"))] + [
        Job.objects.filter(state=state).aggregate(last=models.Max("touched"))
        for state in (Job.State.RUNNING, Job.State.DONE)
    ]
    return max((sign["last"] for sign in signs if sign["last"]), default=None)
