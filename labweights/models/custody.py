"""Who had a sample when, and who released its result."""

from django.db import models
from django.utils import timezone

from accounts.models import Organisation, User
from core.history import Tracked
from labweights.models.samples import Container, Medium
from projects.models import Programme


class HandOver(Tracked):
    """Of a medium, a container, or both. It outlives a container that is removed."""

    class Step(models.TextChoices):
        ISSUED = "issued"
        RECOVERED = "recovered"
        SHIPPED = "shipped"
        RECEIVED = "received"
        DRIED = "dried", "Put to dry"
        ARCHIVED = "archived"

    medium = models.ForeignKey(Medium, models.PROTECT, null=True, related_name="hand_overs")
    container = models.ForeignKey(Container, models.SET_NULL, null=True, related_name="hand_overs")
    programme = models.ForeignKey(Programme, models.PROTECT, null=True, related_name="hand_overs")
    step = models.CharField(max_length=10, choices=Step)
    at = models.DateTimeField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    note = models.CharField(max_length=300, blank=True)
    receipt = models.JSONField(
        default=dict, help_text="Seal, level, leak and temperature on arrival."
    )

    class Meta:
        ordering = ["at", "id"]

    def __str__(self) -> str:
        return f"{self.container or self.medium}: {self.get_step_display().lower()}"

    @property
    def history_subject(self) -> models.Model:
        return self.container or self.medium or self


class Release(Tracked):
    """A supervisor's approval of a container's data as it stood. Any later change undoes it."""

    container = models.ForeignKey(Container, models.CASCADE, related_name="releases")
    fingerprint = models.CharField(max_length=64)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    attested = models.BooleanField(
        default=False, help_text="By the firm, from the report of a lab that has no accounts."
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{'Attestation' if self.attested else 'Release'} of {self.container}"

    @property
    def history_subject(self) -> Container:
        return self.container

    def guard(self) -> None:
        self.container.guard()


class LabPolicy(Tracked):
    lab = models.OneToOneField(Organisation, models.PROTECT, related_name="+")
    own_release = models.BooleanField("A supervisor may release their own weighings", default=False)

    def __str__(self) -> str:
        return f"Policy of {self.lab}"

    @property
    def history_subject(self) -> Organisation:
        return self.lab
