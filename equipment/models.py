"""A firm's equipment, its calibrations and their certificates."""

from datetime import date
from typing import Any

from django.db import models
from django.urls import reverse

from accounts.models import Organisation, User
from accounts.roles import Can
from core.archive import LIVE, Archivable
from core.history import Refused, Tracked
from methods.calibration.catalogue import PROCEDURES
from methods.calibration.procedure import Procedure
from methods.schema.equipment import SORTS

POST_TEST_FACTOR = "calibration.meter_factor_post"


class Item(Archivable):
    firm = models.ForeignKey(Organisation, models.PROTECT, related_name="equipment")
    sort = models.CharField("type", max_length=30, choices=SORTS)
    code = models.CharField("ID", max_length=60)
    description = models.CharField("make, model and serial number", max_length=200, blank=True)
    in_service = models.BooleanField(default=True)

    archive_kind = "instrument"

    class Meta:
        ordering = ["sort", "code"]
        constraints = [
            models.UniqueConstraint(
                fields=["firm", "code"], condition=LIVE, name="equipment_id_once"
            ),
            # Runs name an item by its type and ID, so an archived one keeps that pair.
            models.UniqueConstraint(fields=["firm", "sort", "code"], name="equipment_named_once"),
        ]

    def __str__(self) -> str:
        return f"{self.get_sort_display()} {self.code}"

    def get_absolute_url(self) -> str:
        return reverse("equipment-item", args=[self.pk])

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Item"]:
        return cls.objects.filter(firm__in=user.where_can(Can.READ))

    @classmethod
    def by_code(cls, firm: Organisation) -> dict[str, "Item"]:
        """With archived ones, which runs still name, unless a live item has the same ID."""
        items = cls.with_archived.filter(firm=firm).prefetch_related("calibrations")
        return {item.code: item for item in sorted(items, key=lambda item: not item.archived_at)}

    @property
    def available(self) -> bool:
        return self.in_service and not self.archived_at

    def may_be_archived_by(self, user: User) -> bool:
        return user.can(Can.RECORD, self.firm_id)

    def objection_to_restoring(self) -> str:
        other = self.firm.equipment.filter(code__iexact=self.code).first()
        return f"{other} has this ID now. Archive that first." if other else ""

    def standing(self) -> list["Calibration"]:
        """Calibrations and checks that have not been voided, oldest first."""
        kept = (each for each in self.calibrations.all() if not each.void_reason)
        return sorted(kept, key=lambda each: (each.day, each.pk))

    def calibration_on(self, day: date) -> "Calibration | None":
        """The last calibration made by that day, even if it failed or had lapsed."""
        made = [each for each in self.standing() if each.day <= day and not each.is_check]
        # Another day's passed daily check says nothing of this day, so it hides no certificate.
        lasting = [each for each in made if each.worksheet.months != 0]
        if lasting and made[-1].passed and made[-1].day != day:
            return lasting[-1]
        return made[-1] if made else None


class Calibration(Tracked):
    """A worksheet as it was judged. Never edited: a wrong one is voided, and entered again."""

    item = models.ForeignKey(Item, models.PROTECT, related_name="calibrations")
    procedure = models.CharField(max_length=40)
    day = models.DateField("made on")
    due = models.DateField("good until", null=True, blank=True)
    readings = models.JSONField(default=dict, help_text="As typed.")
    factors = models.JSONField(default=dict, help_text="Quantities, by their keys in a run.")
    passed = models.BooleanField()
    checks = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        related_name="later_checks",
        help_text="For a field or post-test check: the calibration that it was compared with.",
    )
    note = models.CharField(max_length=300, blank=True)
    void_reason = models.CharField(max_length=300, blank=True)

    _FIXED = ("item", "procedure", "day", "due", "readings", "factors", "passed", "checks", "note")

    class Meta:
        ordering = ["-day", "-id"]

    def __str__(self) -> str:
        return f"{'Check' if self.is_check else 'Calibration'} of {self.day}"

    def get_absolute_url(self) -> str:
        return reverse("calibration", args=[self.pk])

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Calibration"]:
        return cls.objects.filter(item__firm__in=user.where_can(Can.READ))

    @property
    def is_check(self) -> bool:
        return self.checks_id is not None

    @property
    def shows_drift(self) -> bool:
        return not self.passed and POST_TEST_FACTOR in self.factors

    @property
    def worksheet(self) -> Procedure:
        return PROCEDURES[self.procedure]

    @property
    def parent(self) -> Item:
        return self.item

    @property
    def history_subject(self) -> Item:
        return self.item

    def guard(self) -> None:
        if self.pk is None:
            return
        stored = Calibration.objects.get(pk=self.pk)
        edited = any(getattr(stored, name) != getattr(self, name) for name in self._FIXED)
        if edited or stored.void_reason not in ("", self.void_reason):
            raise Refused("A calibration can be voided once, and never edited.")

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        raise Refused("A calibration is never deleted. Void it, with a reason.")


class Certificate(Tracked):
    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="certificates")
    key = models.CharField(max_length=100)
    name = models.CharField(max_length=150)

    kept_out_of_history = ("key",)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Certificate {self.name}"

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Certificate"]:
        return cls.objects.filter(calibration__in=Calibration.visible_to(user))

    @property
    def history_subject(self) -> Item:
        return self.calibration.item


class Kit(Tracked):
    """Items that go to a job together. A run or a plan takes a copy of the list."""

    firm = models.ForeignKey(Organisation, models.PROTECT, related_name="kits")
    name = models.CharField(max_length=60)
    codes = models.JSONField("items", default=list, help_text="Their IDs.")

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["firm", "name"], name="kit_name_once")]

    def __str__(self) -> str:
        return f"Kit {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("equipment")

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Kit"]:
        return cls.objects.filter(firm__in=user.where_can(Can.READ))
