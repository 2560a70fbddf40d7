from collections.abc import Mapping
from datetime import date
from typing import Any, cast

from django.db import models
from django.urls import reverse
from django.utils import timezone

from fluebook.accounts.models import Organisation, User
from fluebook.accounts.roles import Can
from fluebook.core.history import Refused, Tracked
from fluebook.methods.containers import MediumKind, Stage
from fluebook.methods.declaration import Method
from fluebook.methods.registry import METHODS
from fluebook.methods.roles import Role
from fluebook.methods.weighing import WeighingRule
from fluebook.projects.models import Programme


class LabRecord(Tracked):
    """A record that results depend on, through the containers that it touches."""

    class Meta:
        abstract = True

    def containers_affected(self) -> models.QuerySet["Container"]:
        raise NotImplementedError

    def guard(self) -> None:
        Programme.lock_open(list(self.containers_affected().values_list("programme", flat=True)))


class Medium(LabRecord):
    """A filter or beaker. It is tared before anyone knows its run."""

    lab = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    code = models.CharField("ID", max_length=40)
    kind = models.CharField(
        max_length=10, choices=[("filter", "Filter"), ("beaker", "Beaker"), ("jar", "Jar")]
    )
    method_id = models.CharField(max_length=40, help_text="Whose rules apply until it is used.")
    drying = models.JSONField(
        default=dict, help_text="The test file's `tare_drying` and `final_drying`."
    )

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["lab", "code"], name="medium_id_once")]

    def __str__(self) -> str:
        return f"{self.kind.capitalize()} {self.code}"

    def get_absolute_url(self) -> str:
        return reverse("medium", args=[self.pk])

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Medium"]:
        return cls.objects.filter(lab__in=user.where_can(Can.WEIGH)).select_related(
            "lab", "container"
        )

    @property
    def used_in(self) -> "Container | None":
        return getattr(self, "container", None)

    @property
    def method(self) -> Method:
        return self.used_in.method if self.used_in else METHODS[self.method_id]

    @property
    def weighing(self) -> Mapping[Stage, WeighingRule]:
        if self.used_in:
            return self.method.weighing_of(self.used_in.role)
        return self.method.weighing_of_unused(self.medium_kind)

    @property
    def medium_kind(self) -> MediumKind:
        return cast(MediumKind, self.kind)

    def containers_affected(self) -> models.QuerySet["Container"]:
        return Container.objects.filter(medium=self.pk) if self.pk else Container.objects.none()


class Container(LabRecord):
    """A recovered sample or a blank, sent to a lab."""

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="containers")
    lab = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    method_id = models.CharField(max_length=40)
    role_key = models.CharField(max_length=40)
    label = models.CharField(max_length=60, help_text="As written on the container.")
    medium = models.OneToOneField(Medium, models.PROTECT, null=True, blank=True)
    sample = models.JSONField(
        default=dict, help_text="The test file's `volume`, `net` and the like."
    )

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["programme", "label"], name="label_once")]

    def __str__(self) -> str:
        return f"{self.role.label} {self.label}"

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Container"]:
        """To its lab. The firm reaches a container through the run that uses it."""
        return cls.objects.filter(lab__in=user.where_can(Can.WEIGH)).select_related("lab", "medium")

    @property
    def method(self) -> Method:
        return METHODS[self.method_id]

    @property
    def role(self) -> Role:
        return self.method.role(self.role_key)

    @property
    def edit_url(self) -> str:
        return reverse("container", args=[self.pk])

    def containers_affected(self) -> models.QuerySet["Container"]:
        return Container.objects.filter(pk=self.pk)

    def guard(self) -> None:
        Programme.lock_open([self.programme_id])


class Session(LabRecord):
    """One analyst at one balance on one day, with the room's conditions and the check weight."""

    lab = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    analyst = models.ForeignKey(User, models.PROTECT, related_name="+")
    day = models.DateField()
    conditions = models.JSONField(default=dict)

    class Meta:
        ordering = ["-day", "-id"]

    def __str__(self) -> str:
        return f"Session of {self.day:%Y-%m-%d}"

    def get_absolute_url(self) -> str:
        return reverse("session", args=[self.pk])

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Session"]:
        return cls.objects.filter(lab__in=user.where_can(Can.WEIGH)).select_related(
            "lab", "analyst"
        )

    @property
    def edit_url(self) -> str:
        return reverse("session-edit", args=[self.pk])

    def containers_affected(self) -> models.QuerySet["Container"]:
        if self.pk is None:
            return Container.objects.none()
        return Container.objects.filter(medium__weighings__session=self.pk)


class Weighing(LabRecord):
    """Never edited or deleted: a wrong one is voided, with a reason."""

    session = models.ForeignKey(Session, models.PROTECT, related_name="weighings")
    medium = models.ForeignKey(Medium, models.PROTECT, related_name="weighings")
    stage = models.CharField(max_length=10, choices=[("tare", "Tare"), ("final", "Final")])
    mass = models.CharField(max_length=80, help_text="As typed, with its unit.")
    exposure = models.CharField(max_length=80, blank=True)
    at = models.DateTimeField(help_text="When it was weighed, which may be before it was entered.")
    entered = models.DateTimeField(default=timezone.now)
    void_reason = models.CharField(max_length=300, blank=True)

    class Meta:
        ordering = ["at", "id"]

    def __str__(self) -> str:
        return f"{self.stage.capitalize()} weighing of {self.medium.code}, {self.mass}"

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Weighing"]:
        return cls.objects.filter(medium__lab__in=user.where_can(Can.WEIGH))

    @property
    def history_subject(self) -> Medium:
        return self.medium

    def containers_affected(self) -> models.QuerySet[Container]:
        return Container.objects.filter(medium=self.medium_id)

    def guard(self) -> None:
        super().guard()
        as_recorded = {
            name: getattr(self, name)
            for name in ("session", "medium", "stage", "mass", "exposure", "at")
        }
        if (
            self.pk
            and not Weighing.objects.filter(pk=self.pk, void_reason="", **as_recorded).exists()
        ):
            raise Refused("A weighing can be voided once, and never edited.")

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        raise Refused("A weighing is never deleted. Void it, with a reason.")


def today_at(lab: Organisation) -> date:
    return timezone.now().astimezone(lab.zone).date()
