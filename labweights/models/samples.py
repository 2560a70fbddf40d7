"""What is weighed: media, the containers that they serve, and solvents."""

from collections.abc import Mapping
from typing import Self, cast

from django.db import models
from django.urls import reverse

from accounts.models import Organisation, User
from accounts.roles import Can
from core.archive import LIVE, Archivable
from core.history import Refused, Tracked
from methods.framework.declaration import Method
from methods.published.registry import METHODS
from methods.schema.containers import MediumKind, Stage
from methods.schema.roles import Role
from methods.schema.weighing import WeighingRule
from projects.models import Programme

# Blanks that any programme may carry. They are weighed and charted, and correct nothing.
QA_ROLES = {
    role.key: role
    for role in (
        Role("qa_field_blank", "Field blank filter", "mfb", "filter", blank=True),
        Role("qa_trip_blank", "Trip blank filter", "mtb", "filter", blank=True),
    )
}


class OfLab(Tracked):
    lab = models.ForeignKey(Organisation, models.PROTECT, related_name="+")

    class Meta:
        abstract = True

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet[Self]:
        return cls._default_manager.filter(lab__in=user.where_can(Can.WEIGH)).select_related("lab")


class LabRecord(Tracked):
    """A record that results depend on, through the containers that it touches."""

    class Meta:
        abstract = True

    def containers_affected(self) -> models.QuerySet["Container"]:
        raise NotImplementedError

    def programmes_affected(self) -> list[int]:
        return list(self.containers_affected().values_list("programme", flat=True))

    def guard(self) -> None:
        Programme.lock_open(self.programmes_affected())


class Batch(OfLab):
    lot = models.CharField("maker's lot", max_length=60, blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Batch {self.pk}" + (f", lot {self.lot}" if self.lot else "")

    def get_absolute_url(self) -> str:
        return reverse("batch", args=[self.pk])


class SolventLot(OfLab):
    solvent = models.CharField(max_length=60, default="Acetone")
    lot = models.CharField(max_length=60)
    density = models.CharField(max_length=80)
    residue_limit = models.CharField(max_length=80, default="10 mg/kg")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.solvent}, lot {self.lot}"

    def get_absolute_url(self) -> str:
        return reverse("solvent", args=[self.pk])


class Medium(OfLab, LabRecord, Archivable):
    """A filter, beaker or jar, tared before anyone knows its run; or a weight kept as a control."""

    class Kind(models.TextChoices):
        FILTER = "filter"
        BEAKER = "beaker"
        JAR = "jar"
        WEIGHT = "weight"

    class Purpose(models.TextChoices):
        SAMPLE = "sample", "For samples"
        LAB_BLANK = "lab blank", "Lab blank"
        REFERENCE = "reference", "Reference filter"
        STANDARD = "standard", "Working standard"
        SOLVENT_BLANK = "solvent blank", "Blank of a solvent lot"

    code = models.CharField("ID", max_length=40)
    kind = models.CharField(max_length=10, choices=Kind)
    purpose = models.CharField(max_length=20, choices=Purpose, default=Purpose.SAMPLE)
    batch = models.ForeignKey(Batch, models.PROTECT, null=True, related_name="media")
    method_id = models.CharField(max_length=40, help_text="Whose rules apply until it is used.")
    drying = models.JSONField(
        default=dict, help_text="The test file's `tare_drying` and `final_drying`."
    )
    verified_mass = models.CharField(max_length=80, blank=True, help_text="Of a working standard.")
    solvent_lot = models.ForeignKey(SolventLot, models.PROTECT, null=True, related_name="blanks")
    solvent_volume = models.CharField(max_length=80, blank=True)

    archive_kind = "medium"

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["lab", "code"], name="medium_id_once")]
        indexes = [models.Index(fields=["lab", "purpose"], name="media_by_purpose")]

    def __str__(self) -> str:
        name = self.get_purpose_display() if self.is_control else self.kind.capitalize()
        return f"{name} {self.code}"

    def get_absolute_url(self) -> str:
        return reverse("medium", args=[self.pk])

    @property
    def used_in(self) -> "Container | None":
        return getattr(self, "container", None)

    @property
    def is_control(self) -> bool:
        return self.purpose in (
            self.Purpose.LAB_BLANK,
            self.Purpose.REFERENCE,
            self.Purpose.STANDARD,
        )

    @property
    def holds_something(self) -> bool:
        if self.used_in:
            return not self.used_in.role.tare_only
        return self.purpose == self.Purpose.SOLVENT_BLANK

    @property
    def method(self) -> Method:
        return self.used_in.method if self.used_in else METHODS[self.method_id]

    @property
    def weighing(self) -> Mapping[Stage, WeighingRule]:
        if self.used_in and self.used_in.role_key not in QA_ROLES:
            return self.method.weighing_of(self.used_in.role)
        return self.method.weighing_of_unused(self.medium_kind)

    @property
    def medium_kind(self) -> MediumKind:
        """A working standard stands in for a filter."""
        return "filter" if self.kind == self.Kind.WEIGHT else cast(MediumKind, self.kind)

    def containers_affected(self) -> models.QuerySet["Container"]:
        return Container.objects.filter(medium=self.pk) if self.pk else Container.objects.none()

    def may_be_archived_by(self, user: User) -> bool:
        return user.can(Can.WEIGH, self.lab_id)

    def objection_to_archiving(self) -> str:
        if container := self.containers_affected().first():
            if container.programme.frozen:
                return f"{self} is in a signed report, so it stays."
            return f"{self} is used for {container}. Take it out of that first."
        if self.purpose != self.Purpose.SAMPLE and self.weighings.filter(void_reason="").exists():
            return f"Samples are judged by the weighings of {self}, so it stays while any stands."
        return ""


class Container(OfLab, LabRecord, Archivable):
    """A recovered sample or a blank. The firm reaches it through its programme."""

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="containers")
    method_id = models.CharField(max_length=40)
    role_key = models.CharField(max_length=40)
    label = models.CharField(max_length=60, help_text="As written on the container.")
    medium = models.OneToOneField(Medium, models.PROTECT, null=True, blank=True)
    solvent_lot = models.ForeignKey(
        SolventLot, models.PROTECT, null=True, blank=True, related_name="containers"
    )
    sample = models.JSONField(
        default=dict, help_text="The test file's `volume`, `net` and the like."
    )
    elsewhere = models.JSONField(
        default=dict,
        editable=False,
        help_text="An imported test file's `medium`, drying and weighings, none of them the lab's.",
    )
    sent_out = models.BooleanField("on an outside lab's report", default=False, editable=False)
    sampled = models.DateTimeField(null=True, editable=False, help_text="When its first run ended.")

    is_work = True

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["programme", "label"], condition=LIVE, name="label_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.role.label} {self.label}"

    @property
    def method(self) -> Method:
        return METHODS[self.method_id]

    @property
    def role(self) -> Role:
        return QA_ROLES.get(self.role_key) or self.method.role(self.role_key)

    @property
    def weighed_elsewhere(self) -> bool:
        """Its result is a net mass or imported weighings, and so not from the lab's book."""
        return (
            "net" in self.sample or bool(self.elsewhere) or (self.sent_out and not self.medium_id)
        )

    @property
    def medium_code(self) -> str:
        return self.medium.code if self.medium else str(self.elsewhere.get("medium", ""))

    @property
    def has_imported_weighings(self) -> bool:
        return "tare" in self.elsewhere or "final" in self.elsewhere

    @property
    def edit_url(self) -> str:
        return reverse("container", args=[self.pk])

    def containers_affected(self) -> models.QuerySet["Container"]:
        return Container.objects.filter(pk=self.pk)

    def programmes_affected(self) -> list[int]:
        return [self.programme_id]

    def put_away(self, along_with: str = "") -> None:
        """The lab reads this, and the name of a test or a programme would tell it the client."""
        super().put_away("its run or job")

    def objection_to_restoring(self) -> str:
        if self.programme.containers.filter(label=self.label).exists():
            return f"Another container has the label {self.label} now. Change that first."
        if self.medium and self.medium.archived_at:
            return f"{self.medium.archived_notice} The lab must restore that first."
        return ""

    def guard(self) -> None:
        super().guard()
        if self.medium and self.role.parts:
            raise Refused("A whole catch is a net mass, and has no filter or beaker.")
        if self.elsewhere and self.medium:
            raise Refused(
                f"{self} was imported with its own {self.role.medium}. To weigh it here, take it "
                "out of its run and add it again."
            )
        if self.elsewhere.get("final") and "net" in self.sample:
            raise Refused(f"{self} has final weighings, so it cannot also have a net mass.")


class Due(models.Model):
    """A medium's next weighing, worked out from its weighings so that the queue is one query."""

    medium = models.OneToOneField(Medium, models.CASCADE, primary_key=True)
    stage = models.CharField(max_length=10)
    reason = models.TextField()
    weigh_from = models.DateTimeField(null=True)
    reweigh = models.BooleanField(help_text="A failed control has set a weighing of it aside.")

    def __str__(self) -> str:
        return f"{self.stage.capitalize()} weighing of {self.medium.code}"
