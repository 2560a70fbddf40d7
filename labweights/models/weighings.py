"""Balances, the sessions at them, and weighings."""

from datetime import date, datetime, time
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import Organisation, User
from accounts.roles import Can
from core.history import Refused, Tracked
from labweights.models.samples import Container, LabRecord, Medium, OfLab
from projects.models import Programme

# Failed controls. With `passed=False`, Postgres overestimates the rows and ignores the index.
FAILED = models.Q(passed__lt=True)
# The query form of `Weighing.counts`.
COUNTING = models.Q(void_reason="", set_aside_by=None)


def today_at(lab: Organisation) -> date:
    return timezone.now().astimezone(lab.zone).date()


class Balance(OfLab):
    class Protocol(models.TextChoices):
        METTLER = "mt-sics", "Mettler MT-SICS"
        SARTORIUS = "sbi", "Sartorius SBI"
        AND = "and", "A&D"
        OHAUS = "ohaus", "Ohaus"

    code = models.CharField("ID", max_length=200)
    protocol = models.CharField("serial protocol", max_length=10, choices=Protocol, blank=True)
    baud_rate = models.PositiveIntegerField(
        choices=[(rate, rate) for rate in (1200, 2400, 4800, 9600, 19200, 38400)], default=9600
    )
    framing = models.CharField(
        max_length=3,
        choices=[
            ("8N1", "8 bits, no parity"),
            ("7E1", "7 bits, even"),
            ("7O1", "7 bits, odd"),
            ("8O1", "8 bits, odd"),
        ],
        default="8N1",
    )

    class Meta:
        ordering = ["code"]
        constraints = [models.UniqueConstraint(fields=["lab", "code"], name="balance_id_once")]

    def __str__(self) -> str:
        return f"Balance {self.code}"

    def get_absolute_url(self) -> str:
        return reverse("balance", args=[self.pk])

    def calibration_on(self, day: date) -> "Calibration | None":
        """The last one made by that day, whether or not it had lapsed."""
        made = (each for each in self.calibrations.all() if each.day <= day)
        return max(made, key=lambda each: (each.day, each.pk), default=None)

    def fault_on(self, day: date) -> str:
        calibration = self.calibration_on(day)
        if calibration is None:
            return f"{self} has no calibration on record for {day}."
        if calibration.due < day:
            return f"{self} was out of calibration on {day}: it fell due on {calibration.due}."
        return ""


class Calibration(Tracked):
    balance = models.ForeignKey(Balance, models.PROTECT, related_name="calibrations")
    day = models.DateField("calibrated on")
    due = models.DateField("good until")
    certificate = models.CharField("certificate number or note", max_length=200, blank=True)
    file_key = models.CharField(max_length=200, blank=True, editable=False)
    file_name = models.CharField(max_length=200, blank=True, editable=False)

    class Meta:
        ordering = ["-day", "-id"]

    def __str__(self) -> str:
        return f"Calibration of {self.day}"

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Calibration"]:
        """The lab sees its calibrations, and so does the firm whose register lists its balances."""
        of_lab = models.Q(balance__lab__in=user.where_can(Can.WEIGH))
        return cls.objects.filter(
            of_lab | models.Q(balance__lab__firm__in=user.where_can(Can.READ))
        )

    @property
    def history_subject(self) -> Balance:
        return self.balance


class Session(OfLab, LabRecord):
    """One analyst at one balance on one day, with the room's conditions and the check weight."""

    analyst = models.ForeignKey(User, models.PROTECT, related_name="+")
    balance = models.ForeignKey(Balance, models.PROTECT, null=True, related_name="sessions")
    day = models.DateField()
    conditions = models.JSONField(default=dict, help_text="The test file's keys of a weighing.")

    class Meta:
        ordering = ["-day", "-id"]
        indexes = [models.Index(fields=["lab", "-day", "-id"], name="latest_sessions")]

    def __str__(self) -> str:
        return f"Session of {self.day:%Y-%m-%d}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        code = self.conditions.get("balance")
        self.balance = Balance.objects.get_or_create(lab=self.lab, code=code)[0] if code else None
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("session", args=[self.pk])

    @property
    def edit_url(self) -> str:
        return reverse("session-edit", args=[self.pk])

    def adopt(self, conditions: dict[str, str]) -> None:
        """Sets the conditions. The calibration is copied, so that a later one has no effect."""
        before, self.conditions = self.conditions, dict(conditions)
        if before.get("balance") != conditions.get("balance"):
            # The balance has changed, so drop calibration dates left over from the old one.
            for key in {"balance_calibrated", "balance_due"} & before.keys() & conditions.keys():
                if datetime.fromisoformat(before[key]) == datetime.fromisoformat(conditions[key]):
                    del self.conditions[key]
        balance = Balance.objects.filter(lab=self.lab, code=conditions.get("balance")).first()
        if balance and (calibration := balance.calibration_on(self.day)):
            for key, day, clock in (
                ("balance_calibrated", calibration.day, time(0)),
                ("balance_due", calibration.due, time(23, 59, 59)),
            ):
                self.conditions[key] = datetime.combine(day, clock, self.lab.zone).isoformat()

    def containers_affected(self) -> models.QuerySet[Container]:
        if self.pk is None:
            return Container.objects.none()
        return Container.objects.filter(medium__weighings__session=self.pk)


class Weighing(LabRecord):
    """Never edited or deleted: a wrong one is voided, and one in doubt is set aside."""

    class Stage(models.TextChoices):
        TARE = "tare"
        FINAL = "final"
        CHECK = "check", "Control"

    session = models.ForeignKey(Session, models.PROTECT, related_name="weighings")
    medium = models.ForeignKey(Medium, models.PROTECT, related_name="weighings")
    stage = models.CharField(max_length=10, choices=Stage)
    mass = models.CharField(max_length=80, help_text="As typed, with its unit.")
    line = models.CharField(max_length=80, blank=True, help_text="As the balance sent it.")
    exposure = models.CharField(max_length=80, blank=True)
    at = models.DateTimeField(help_text="When it was weighed, which may be before it was entered.")
    entered = models.DateTimeField(default=timezone.now)

    # A control keeps what it was judged against.
    expected = models.CharField(max_length=80, blank=True)
    tolerance = models.CharField(max_length=80, blank=True)
    passed = models.BooleanField(null=True)

    void_reason = models.CharField(max_length=300, blank=True)
    set_aside_by = models.ForeignKey("self", models.PROTECT, null=True, related_name="set_aside")

    _FIXED = (
        "session",
        "medium",
        "stage",
        "mass",
        "line",
        "exposure",
        "at",
        "expected",
        "tolerance",
        "passed",
    )

    class Meta:
        ordering = ["at", "id"]
        indexes = [
            models.Index(fields=["at", "id"], name="weighings_in_order"),
            models.Index(
                fields=["medium"], condition=~models.Q(stage="check"), name="not_controls"
            ),
            models.Index(fields=["medium", "at", "id"], name="weighings_of_a_medium"),
            models.Index(fields=["at", "id"], condition=models.Q(stage="check"), name="controls"),
            models.Index(fields=["at"], condition=FAILED, name="failed_controls"),
        ]

    def __str__(self) -> str:
        return f"{self.get_stage_display()} weighing of {self.medium.code}, {self.mass}"

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Weighing"]:
        return cls.objects.filter(medium__lab__in=user.where_can(Can.WEIGH))

    @property
    def counts(self) -> bool:
        return not self.void_reason and self.set_aside_by_id is None

    @property
    def history_subject(self) -> Medium:
        return self.medium

    def containers_affected(self) -> models.QuerySet[Container]:
        return Container.objects.filter(medium=self.medium_id)

    def guard(self) -> None:
        if self.pk is None:
            super().guard()
            return
        # A mistake must be recordable even after signing; the firm is then alerted.
        Programme.lock(self.programmes_affected())
        as_recorded = {name: getattr(self, name) for name in self._FIXED}
        unchanged = Weighing.objects.filter(pk=self.pk, **as_recorded)
        if not unchanged.filter(void_reason__in=["", self.void_reason]).exists():
            raise Refused("A weighing can be voided once, and never edited.")

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        raise Refused("A weighing is never deleted. Void it, with a reason.")
