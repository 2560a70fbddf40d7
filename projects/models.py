from collections.abc import Collection, Iterable
from typing import Any, cast
from zoneinfo import ZoneInfo

from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models, transaction
from django.urls import reverse

from accounts.models import Organisation, User
from accounts.roles import Can
from core.archive import LIVE, Archivable
from core.history import Refused, Tracked
from methods.framework.declaration import Method
from methods.published.registry import METHODS
from methods.quantities.kinds import System
from methods.schema.inputs import Choices
from projects.requirements import (
    plan_with_change,
    requirements_in,
    requirements_with_change,
    share_of,
)
from projects.site_data import SOURCE_FACTS, site_with_change, with_change

_SCC = r"[0-9](-?[0-9]){7}((-?[0-9]){2})?"
SIGNED = "This is part of a signed report, so it cannot be changed unless that is amended."


class Frozen(Refused):
    pass


def _unfinished(record: Archivable, programmes: "models.QuerySet[Programme]") -> str:
    codes = ", ".join(sorted(set(programmes.filter(frozen=False).values_list("code", flat=True))))
    return codes and f"{record} is in work that is not signed: job {codes}. Sign or remove that."


class Facility(Archivable):
    firm = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    client = models.ForeignKey(Organisation, models.PROTECT, related_name="facilities")
    name = models.CharField(max_length=150)
    address = models.TextField(max_length=500, blank=True)
    permit = models.CharField("permit or registry number", max_length=100, blank=True)
    timezone = models.CharField(max_length=64)
    mailing_address = models.TextField(max_length=500, blank=True)
    official = models.CharField(
        "responsible official", max_length=200, blank=True, help_text="Name and title."
    )
    official_email = models.EmailField("official's e-mail address", blank=True)
    frs_number = models.CharField(
        "FRS number",
        max_length=12,
        blank=True,
        validators=[RegexValidator(r"\A[0-9]{12}\Z", "An FRS number has 12 digits.")],
        help_text="Its ID in EPA's facility registry.",
    )

    archive_kind = "facility"

    class Meta:
        ordering = ["name", "id"]
        indexes = [models.Index(fields=["name", "id"], name="facilities_by_name")]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Also copies the name and time zone to the facility's tests that were never signed."""
        with transaction.atomic():
            stored = Facility.objects.filter(pk=self.pk).first() if self.pk else None
            super().save(*args, **kwargs)
            if stored and stored.particulars != self.particulars:
                for test in StackTest.open_to_change(programme__facility=self):
                    if not test.was_signed:
                        test.particulars = with_change(
                            test.particulars, stored.particulars, self.particulars
                        )
                        test.save()

    def get_absolute_url(self) -> str:
        return reverse("facility", args=[self.pk])

    @property
    def particulars(self) -> dict[str, str]:
        return {"facility": self.name, "timezone": self.timezone}

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Facility"]:
        return cls.objects.filter(firm__in=user.where_can(Can.READ)).select_related("client")

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    def may_be_archived_by(self, user: User) -> bool:
        return user.can(Can.PLAN, self.firm_id)

    def objection_to_archiving(self) -> str:
        return _unfinished(self, self.programmes.all())

    def holders(self) -> list[Archivable]:
        return [self.client]

    def parts(self) -> Iterable[Archivable]:
        return Source.with_archived.filter(facility=self)


class Source(Archivable):
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="sources")
    name = models.CharField(max_length=150)
    description = models.TextField("process and controls", max_length=2000, blank=True)
    site = models.JSONField(default=dict, help_text="The test file's `stack` and `fuel`.")
    unit_id = models.CharField("unit ID", max_length=60, blank=True, help_text="As in the permit.")
    scc = models.CharField(
        "source classification code",
        max_length=60,
        blank=True,
        validators=[
            RegexValidator(
                rf"\A{_SCC}(, ?{_SCC})*\Z", "An SCC has 8 or 10 digits. Put commas between several."
            )
        ],
    )
    fuel = models.CharField(
        "fuel burned", max_length=200, blank=True, help_text="Say so if it burns none."
    )
    controls = models.CharField(
        "control devices", max_length=300, blank=True, help_text="Say so if it has none."
    )
    permitted_rate = models.CharField(
        max_length=200, blank=True, help_text="The highest process rate allowed, with its unit."
    )
    requirements = models.JSONField(
        default=dict, help_text="The test file's `limits`, `reference` and `permit`."
    )
    interval_months = models.PositiveSmallIntegerField(
        "months between tests",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(120)],
        help_text="12 for a yearly test. Fluebook then shows when the next one is due.",
    )

    archive_kind = "source"

    class Meta:
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, taken_by: Collection[int] | None = None, **kwargs: Any) -> None:
        """`taken_by` names the open tests that take the change, besides those with no runs yet.

        Without it, those that were never signed take it.
        """
        with transaction.atomic():
            stored = Source.objects.filter(pk=self.pk).first() if self.pk else None
            super().save(*args, **kwargs)
            if stored is None:
                return
            for test in StackTest.open_to_change(source=self):
                chosen = not test.was_signed if taken_by is None else test.pk in taken_by
                if chosen or not test.runs.exists():
                    test.take_change(stored, self, asked=taken_by is not None and chosen)

    @property
    def particulars(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in SOURCE_FACTS}

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Source"]:
        return cls.objects.filter(facility__firm__in=user.where_can(Can.READ))

    @property
    def last_test_with_limits(self) -> "StackTest | None":
        """Where a source that keeps no limits can find some."""
        return self.tests.filter(plan__has_key="limits").select_related("programme").last()

    @property
    def history_subject(self) -> Facility:
        return self.facility

    @property
    def edit_url(self) -> str:
        return reverse("source-edit", args=[self.pk])

    def may_be_archived_by(self, user: User) -> bool:
        return self.facility.may_be_archived_by(user)

    def objection_to_archiving(self) -> str:
        return _unfinished(self, Programme.objects.filter(tests__in=self.tests.all()))

    def holders(self) -> list[Archivable]:
        return [self.facility]


class Programme(Archivable):
    """One visit to a facility, with one report. Every change to its records locks this row."""

    firm = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="programmes")
    lab = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    code = models.CharField("job number", max_length=30)
    title = models.CharField(max_length=150)
    purpose = models.TextField(max_length=4000, blank=True, help_text="Printed in the report.")
    frozen = models.BooleanField(default=False, editable=False)

    archive_kind, is_work = "programme", True
    _reopening = False

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["firm", "code"], condition=LIVE, name="job_number_once")
        ]
        indexes = [models.Index(fields=["frozen", "-id"], name="open_programmes_first")]

    def __str__(self) -> str:
        return f"{self.code} {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("programme", args=[self.pk])

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Programme"]:
        return cls.objects.filter(firm__in=user.where_can(Can.READ)).select_related(
            "facility__client"
        )

    @classmethod
    def lock(cls, pks: Iterable[int]) -> list["Programme"]:
        return list(
            cls.with_archived.select_for_update(no_key=True).filter(pk__in=pks).order_by("pk")
        )

    @classmethod
    def lock_open(cls, pks: Iterable[int]) -> None:
        for programme in cls.lock(pks):
            if programme.frozen:
                raise Frozen(SIGNED)
            if programme.archived_at:
                raise Refused(f"Job {programme.code} was removed, so nothing in it can change.")

    @property
    def parent(self) -> Facility:
        return self.facility

    def guard(self) -> None:
        if self.pk and not (self._reopening or self.being_restored):
            self.lock_open([self.pk])

    @property
    def signed_tests(self) -> set[int]:
        """Those in its last signed revision."""
        signed = self.reports.filter(state="signed").order_by("-revision")
        records = signed.values_list("content__records", flat=True).first()
        return {record["test"] for record in records or ()}

    def reopen(self) -> None:
        """For an amendment, which holds the lock."""
        self.frozen, self._reopening = False, True
        try:
            self.save()
        finally:
            self._reopening = False

    def may_be_archived_by(self, user: User) -> bool:
        return user.can(Can.PLAN, self.firm_id)

    def objection_to_archiving(self) -> str:
        if self.frozen or self.reports.exclude(state="draft").exists():
            return f"Job {self.code} has a signed report, so it stays. A report can be withdrawn."
        return ""

    def objection_to_restoring(self) -> str:
        if Programme.objects.filter(firm=self.firm_id, code=self.code).exists():
            return f"Another job has the number {self.code} now. Change that one first."
        tests = StackTest.with_archived.filter(programme=self).exclude(archived_with="")
        if source := Source.with_archived.filter(~LIVE, tests__in=tests).first():
            return f"{source.archived_notice} Restore that first."
        return ""

    def holders(self) -> list[Archivable]:
        return [self.facility]

    def parts(self) -> list[Archivable]:
        of_no_run = self.containers(manager="with_archived").filter(uses=None)
        return [*StackTest.with_archived.filter(programme=self), *of_no_run]

    @property
    def has_readings(self) -> bool:
        return any(test.has_readings for test in self.tests.all())


class StackTest(Archivable):
    programme = models.ForeignKey(Programme, models.PROTECT, related_name="tests")
    source = models.ForeignKey(Source, models.PROTECT, related_name="tests")
    method_id = models.CharField(max_length=40)
    inlet = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="outlets",
        verbose_name="inlet test",
        help_text="If this is a control device's outlet: the test at its inlet.",
    )
    condition = models.CharField("operating condition", max_length=200, blank=True)
    units = models.CharField(max_length=10, choices=[("us", "US"), ("metric", "Metric")])
    plan = models.JSONField(
        default=dict, help_text="The test file's `limits`, `reference` and `options`."
    )
    site = models.JSONField(default=dict, help_text="The `stack` and `fuel` that it was run with.")
    particulars = models.JSONField(
        default=dict, help_text="How its source and facility were described when it was run."
    )
    other_stacks = models.JSONField(
        default=list, help_text="The tests that are added to it, for a limit on their total."
    )
    repeats = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        editable=False,
        related_name="+",
        help_text="The test of an earlier programme that it was copied from.",
    )
    source_requirements = models.JSONField(
        default=dict,
        editable=False,
        help_text="Its source's, as last taken. They tell a later change from a limit of its own.",
    )
    removal_effect = models.TextField(
        "effect of its removal", blank=True, editable=False, help_text="For the report."
    )

    archive_kind, is_work = "test", True
    kept_out_of_history = ("source_requirements",)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        name = self.particulars.get("name") or self.source.name
        return ", ".join(filter(None, (name, self.method.title, self.condition)))

    def save(self, *args: Any, **kwargs: Any) -> None:
        """A source gives a test its starting values."""
        if not StackTest.with_archived.filter(pk=self.pk, source=self.source_id).exists():
            source = Source.with_archived.select_related("facility").get(pk=self.source_id)
            self.site, self.source_requirements = source.site, source.requirements
            self.particulars = source.facility.particulars | self.particulars | source.particulars
        self.removal_effect = self.removal_effect if self.archived_at else ""
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("test", args=[self.pk])

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["StackTest"]:
        tests = cls.objects.filter(programme__firm__in=user.where_can(Can.READ))
        return tests.select_related("source", "programme__facility")

    @classmethod
    def open_to_change(cls, **which: Any) -> list["StackTest"]:
        """Locks their programmes, so that none is signed before the transaction ends."""
        tests = cls.objects.filter(programme__frozen=False, **which).select_related("programme")
        Programme.lock(list(tests.values_list("programme", flat=True)))
        return list(tests)

    @property
    def was_signed(self) -> bool:
        return self.programme.frozen or self.pk in self.programme.signed_tests

    @property
    def source_as_run(self) -> Source:
        """The source with this test's own site data. Do not save it."""
        facts = {name: self.particulars.get(name, "") for name in SOURCE_FACTS}
        return Source(pk=self.source_id, site=self.site, **facts)

    def take_change(self, before: Source, after: Source, asked: bool = True) -> None:
        """A test with limits of its own keeps them, unless someone was `asked` about it."""
        old, new = before.requirements, after.requirements
        own = requirements_in(self.plan)
        if asked or not own or own == share_of(self.method, old):
            self.plan = plan_with_change(self.method, self.plan, old, new)
            self.source_requirements = requirements_with_change(self.source_requirements, old, new)
        self.site = site_with_change(self.site, before.site, after.site)
        self.particulars = with_change(self.particulars, before.particulars, after.particulars)
        self.save()

    @property
    def dependants(self) -> list["StackTest"]:
        """The tests whose results rest on this one: its outlets, and those that add it."""
        others = StackTest.objects.filter(programme=self.programme_id)
        return [each for each in others if self.pk in (each.inlet_id, *each.other_stacks)]

    @property
    def method(self) -> Method:
        return METHODS[self.method_id]

    @property
    def choices(self) -> Choices:
        return dict(self.plan.get("options", {}))

    @property
    def system(self) -> System:
        return cast(System, self.units)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.particulars.get("timezone") or self.programme.facility.timezone)

    @property
    def parent(self) -> Programme:
        return self.programme

    @property
    def edit_url(self) -> str:
        return reverse("test-edit", args=[self.pk])

    def guard(self) -> None:
        Programme.lock_open([self.programme_id])

    def remove(self) -> None:
        """For a test with no runs, which needs no reason."""
        if self.runs.exists():
            raise Refused("A test that has runs cannot be removed without a look at its results.")
        self.archive()

    def may_be_archived_by(self, user: User) -> bool:
        return self.programme.may_be_archived_by(user)

    def objection_to_archiving(self) -> str:
        if self.was_signed:
            return f"{self} is in a signed report, so it stays."
        for other in self.dependants:
            place = "inlet" if other.inlet_id == self.pk else "total"
            return (
                f"A test that is part of another's {place} cannot be removed. "
                f"Take it out of {other} first."
            )
        return ""

    def objection_to_restoring(self) -> str:
        return SIGNED if self.programme.frozen else ""

    def holders(self) -> list[Archivable | None]:
        added = StackTest.with_archived.filter(pk__in=self.other_stacks)
        return [self.programme, self.source, self.inlet, *added]

    def parts(self) -> list[Archivable]:
        return list(self.runs(manager="with_archived").all())

    @property
    def has_readings(self) -> bool:
        return any(run.has_readings for run in self.runs.all())


class Alert(Tracked):
    """Shown to the firm on every page, until someone writes down what was done about it."""

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="alerts")
    text = models.TextField()
    response = models.TextField("what was done about it", max_length=2000)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Alert: {self.text}"

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Alert"]:
        firms = user.where_can(Can.READ)
        return cls.objects.filter(programme__firm__in=firms, programme__archived_at=None)

    @property
    def history_subject(self) -> Programme:
        return self.programme
