import json
import zlib
from collections.abc import Iterable
from datetime import datetime
from typing import Any, ClassVar

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from accounts.roles import Can
from core.archive import LIVE, Archivable, LiveManager
from core.history import Tracked, history_of, label_of
from labweights.models import Container
from methods.framework.wording import runs_named
from methods.output.result import WorkingEntry
from methods.quantities.kinds import System
from methods.schema.disposition import DECISIONS, LONGEST_REASON
from methods.schema.size_limits import MOST_RUNS, TOO_MANY_RUNS
from methods.shared.disposing import rules_of
from projects.models import SIGNED, Programme, StackTest
from runs.readings import any_reading


class Run(Archivable):
    test = models.ForeignKey(StackTest, models.PROTECT, related_name="runs")
    label = models.CharField(max_length=20)
    sheet = models.JSONField(
        default=dict, help_text="The test file's run, less its id and containers."
    )
    origins = models.JSONField(
        default=dict,
        help_text="The plan that it started from, and the checks that it has from other runs.",
    )
    started = models.DateTimeField(
        null=True, editable=False, help_text="The sheet's `start`, where a query can reach it."
    )
    removal_effect = models.TextField(
        "effect of its removal", blank=True, editable=False, help_text="For the report."
    )

    archive_kind, is_work = "run", True
    kept_out_of_history = ("origins", "started")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["test", "label"], condition=LIVE, name="run_label_once")
        ]

    def __str__(self) -> str:
        return f"Run {self.label}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        start = self.sheet.get("start")
        self.started = datetime.fromisoformat(start) if start else None
        self.removal_effect = self.removal_effect if self.archived_at else ""
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Run"]:
        runs = cls.objects.filter(test__programme__firm__in=user.where_can(Can.READ))
        return runs.select_related("test__source", "test__programme__facility")

    @property
    def parent(self) -> StackTest:
        return self.test

    @property
    def edit_url(self) -> str:
        return reverse("run-edit", args=[self.pk])

    def guard(self) -> None:
        self.test.guard()

    def may_be_archived_by(self, user: User) -> bool:
        return user.can(Can.RECORD, self.test.programme.firm_id)

    def objection_to_archiving(self) -> str:
        signed = self.test.programme.reports.exclude(state="draft")
        revisions = signed.values_list("content__records", flat=True)
        pks = [each["calculation"] for records in revisions for each in records or ()]
        for calculation in self.test.calculations.filter(pk__in=pks).only("run_pks", "test_file"):
            labels = [run["id"] for run in calculation.test_file["runs"]]
            if self.pk in calculation.run_pks or self.label in labels:
                return (
                    f"{self} is in a signed report, so it stays. An amendment can leave it out "
                    "of the average: give the reason on its field sheet."
                )
        return ""

    def objection_to_restoring(self) -> str:
        if self.test.programme.frozen:
            return SIGNED
        labels = list(self.test.runs.values_list("label", flat=True))
        if self.label in labels:
            return f"The test has another run called {self.label} now. Rename that one first."
        return TOO_MANY_RUNS if len(labels) >= MOST_RUNS else ""

    def holders(self) -> list[Archivable]:
        return [self.test]

    def parts(self) -> Iterable[Archivable]:
        """Its containers, but for those that still serve another run."""
        own = Container.with_archived.filter(uses__run=self).distinct()
        return own.exclude(uses__in=Use.objects.exclude(run=self))

    @property
    def has_readings(self) -> bool:
        """Or ever had: emptying a sheet first is no way to remove a run unremarked."""
        changes = history_of(self).filter(record=label_of(self))
        ever = (path for each in changes.values_list("differences", flat=True) for path, *_ in each)
        paths = (each for each in (*self._state_as_text(), *ever) if each.startswith("sheet."))
        if any_reading(self.test.method.run, (each.removeprefix("sheet.") for each in paths)):
            return True
        containers = Container.with_archived.filter(uses__run=self)
        return any(
            each.weighed_elsewhere
            or (each.medium and each.medium.weighings.filter(stage="final").exists())
            for each in containers
            if not each.role.blank
        )


class SyncReceipt(models.Model):
    """The answer to a tablet's sync, kept so that a repeated request gets the same answer."""

    key = models.CharField(max_length=64)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    run = models.ForeignKey(Run, models.CASCADE, related_name="+")
    answer = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="synced_once")]

    def __str__(self) -> str:
        return f"Sync {self.key}"


class _OfLiveRuns(LiveManager["Use"]):
    live = models.Q(run__archived_at=None)


class Use(Tracked):
    """A container's place in a run. A blank can have a place in several."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="uses")
    container = models.ForeignKey(Container, models.PROTECT, related_name="uses")
    key = models.CharField(max_length=44)
    of_test = models.BooleanField(
        "the test's blank", default=False, help_text="It serves each run that has none of its own."
    )

    objects: ClassVar[_OfLiveRuns] = _OfLiveRuns()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["run", "key"], name="one_container_a_place")]

    def __str__(self) -> str:
        return f"{self.container} in {self.run}"

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Use"]:
        return cls.objects.filter(run__test__programme__firm__in=user.where_can(Can.READ))

    @property
    def history_subject(self) -> Run:
        return self.run

    def guard(self) -> None:
        Programme.lock_open([self.container.programme_id])


class Disposition(Tracked):
    """A person's decision on one check. It is withdrawn with a reason, and never edited."""

    test = models.ForeignKey(StackTest, models.PROTECT, related_name="dispositions")
    check_id = models.CharField("check", max_length=60)
    run_pks = models.JSONField(default=list, help_text="Empty for the whole test.")
    decision = models.CharField(max_length=10, choices=DECISIONS)
    reason = models.TextField(max_length=LONGEST_REASON)
    approval = models.CharField("agency's approval", max_length=200, blank=True)
    by = models.CharField("decided by", max_length=200)
    at = models.DateTimeField("decided at", null=True)
    found = models.JSONField(help_text="The findings decided on. It lapses for any other.")
    edition = models.PositiveIntegerField(help_text="Of the engine that worded them.")
    withdrawal = models.TextField("reason for withdrawal", max_length=LONGEST_REASON, blank=True)

    kept_out_of_history = ("test", "check_id", "run_pks", "edition")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        labels = list(Run.with_archived.filter(pk__in=self.run_pks).values_list("label", flat=True))
        where = runs_named(labels) if labels else "the whole test"
        return f"Decision on “{rules_of(self.test.method)[self.check_id].title}”, for {where}"

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Disposition"]:
        firms = user.where_can(Can.READ)
        return cls.objects.filter(test__programme__firm__in=firms, test__archived_at=None)

    @property
    def history_subject(self) -> StackTest:
        return self.test

    def guard(self) -> None:
        self.test.guard()


class Calculation(models.Model):
    """What one version of the engine made of one test file. Written once."""

    test = models.ForeignKey(StackTest, models.PROTECT, related_name="calculations")
    input_hash = models.CharField(max_length=64)
    test_file = models.JSONField()
    run_pks = models.JSONField(help_text="The row behind each of the file's runs.")
    problems = models.JSONField(default=list, help_text="Why there are no results, if so.")
    results = models.JSONField(default=dict, help_text="By unit system, without the working.")
    # The working is nine tenths of a result's size, and is read only when a number is opened.
    packed_working = models.BinaryField()
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["test", "input_hash"], name="calculated_once")
        ]

    def __str__(self) -> str:
        return f"Calculation {self.input_hash[:12]}"

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Calculation"]:
        return cls.objects.filter(test__programme__firm__in=user.where_can(Can.READ))

    @staticmethod
    def pack(working: dict[System, Any]) -> bytes:
        return zlib.compress(json.dumps(working).encode())

    def working(self, system: System) -> list[WorkingEntry]:
        return list(json.loads(zlib.decompress(self.packed_working)).get(system, []))


class SignedResult(models.Model):
    """Holds a test to the calculation that was signed, whatever later happens to its source."""

    test = models.OneToOneField(StackTest, models.PROTECT, related_name="+")
    calculation = models.OneToOneField(Calculation, models.PROTECT)

    def __str__(self) -> str:
        return f"Signed {self.calculation}"
