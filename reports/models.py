import secrets

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import Organisation, User
from accounts.roles import Can
from core.history import Refused, Tracked
from projects.models import Programme


class SigningKey(Tracked):
    """A firm signs with its newest key. Older ones stay, as the record of what signed what."""

    firm = models.ForeignKey(Organisation, models.PROTECT, related_name="signing_keys")
    sealed = models.BinaryField(help_text="PKCS#12, encrypted with the installation's vault key.")
    subject = models.TextField()
    issuer = models.TextField()
    fingerprint = models.CharField(max_length=64)
    expires = models.DateTimeField()
    self_signed = models.BooleanField()

    kept_out_of_history = ("sealed",)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Signing key {self.fingerprint[:16]}"

    @property
    def history_subject(self) -> Organisation:
        return self.firm

    @property
    def expired(self) -> bool:
        return self.expires < timezone.now()


class ReportPolicy(Tracked):
    firm = models.OneToOneField(Organisation, models.PROTECT, related_name="+")
    second_person = models.BooleanField(
        "A second person must approve a draft before it is signed", default=True
    )
    days_allowed = models.PositiveSmallIntegerField(
        "days from the last run to the report's due date",
        default=60,
        help_text="Agencies usually allow 45 or 60. A report can also be given a date of its own.",
    )

    def __str__(self) -> str:
        return "Rules for reports"

    @classmethod
    def of(cls, firm_id: int) -> "ReportPolicy":
        return cls.objects.filter(firm=firm_id).first() or cls(firm_id=firm_id)

    @property
    def history_subject(self) -> Organisation:
        return self.firm


def _new_token() -> str:
    return secrets.token_urlsafe(18)


class Report(Tracked):
    """One revision. A signed row never changes: its release and withdrawal are separate rows."""

    class State(models.TextChoices):
        DRAFT = "draft"
        SIGNING = "signing"
        SIGNED = "signed"

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="reports")
    revision = models.PositiveSmallIntegerField(default=1)
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    amendment = models.TextField(blank=True, help_text="Why it replaces the revision before.")
    due = models.DateField(null=True, blank=True)
    reasons = models.JSONField(default=dict, help_text="For failed and missing checks.")
    opened_with = models.JSONField(default=dict, help_text="An amendment's tests, at its opening.")
    held = models.JSONField(default=dict, help_text="What an amendment keeps as it was signed.")
    token = models.CharField(max_length=32, default=_new_token, db_index=True)
    issued_as = models.CharField(max_length=40, blank=True)
    prepared_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    site = models.CharField(max_length=300, blank=True, help_text="Where its public page is.")
    content = models.JSONField(default=dict, help_text="All that the PDF says, fixed at signing.")
    findings = models.JSONField(default=list, help_text="Its headline results, for the portal.")
    approval = models.ForeignKey("Review", models.PROTECT, null=True, related_name="+")
    signatory = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    signed_at = models.DateTimeField(null=True)
    key = models.ForeignKey(SigningKey, models.PROTECT, null=True, related_name="+")
    file = models.FileField(max_length=200, blank=True)
    sha256 = models.CharField(max_length=64, blank=True)

    kept_out_of_history = ("content", "findings", "token", "opened_with", "held")

    class Meta:
        ordering = ["-signed_at", "-id"]
        constraints = [
            models.UniqueConstraint(fields=["programme", "revision"], name="revision_once")
        ]

    def __str__(self) -> str:
        return f"Report {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("report", args=[self.programme_id])

    @property
    def signed_by(self) -> str:
        """The signatory's name as it was then."""
        return self.signatory.name_at(self.signed_at) if self.signatory and self.signed_at else ""

    @classmethod
    def listed(cls) -> models.QuerySet["Report"]:
        """Reports with the related rows that `standing` and the list pages need."""
        successors = cls.objects.filter(
            programme=models.OuterRef("programme"),
            revision__gt=models.OuterRef("revision"),
            release__isnull=False,
        )
        reports: models.QuerySet[Report] = (
            cls.objects.defer("content")
            .select_related("programme__facility", "programme__firm", "release", "withdrawal")
            .annotate(replaced=models.Exists(successors))
        )
        return reports

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Report"]:
        of_firm = models.Q(programme__firm__in=user.where_can(Can.READ))
        of_client = models.Q(programme__facility__client__in=user.where_can(Can.DOWNLOAD))
        live = cls.listed().filter(programme__archived_at=None)
        return live.filter(of_firm | of_client & models.Q(release__isnull=False))

    @property
    def number(self) -> str:
        """A signed revision keeps its number, even if an amendment corrects the job's."""
        return self.issued_as or f"{self.programme.code}-R{self.revision}"

    @property
    def parent(self) -> Programme:
        return self.programme

    @property
    def standing(self) -> str:
        if self.state != self.State.SIGNED:
            return self.state
        if hasattr(self, "withdrawal"):
            return "withdrawn"
        replaced = getattr(self, "replaced", None)
        if self.successor if replaced is None else replaced:
            return "superseded"
        return "current" if hasattr(self, "release") else "signed"

    @property
    def successor(self) -> "Report | None":
        later = Report.listed().filter(programme=self.programme_id, revision__gt=self.revision)
        return later.filter(release__isnull=False).order_by("revision").last()

    @property
    def check_path(self) -> str:
        return reverse("report-check", args=[self.token])

    def guard(self) -> None:
        Programme.lock([self.programme_id])
        if Report.objects.filter(pk=self.pk, state=self.State.SIGNED).exists():
            raise Refused("A signed report can no longer be changed.")


class Draft(models.Model):
    """The last draft rendered. `fingerprint` is of the content that it shows."""

    report = models.OneToOneField(Report, models.CASCADE)
    fingerprint = models.CharField(max_length=64)
    file = models.FileField(max_length=200)
    author = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    rendered = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return f"Draft of {self.report}"


class Recheck(models.Model):
    """How a signed report's results stand under one register of corrections."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="rechecks")
    register = models.CharField(max_length=64)
    changes = models.JSONField(help_text="Each result or verdict that would now be another.")
    verdict_changes = models.BooleanField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["report", "register"], name="rechecked_once")
        ]

    def __str__(self) -> str:
        return f"Recheck of {self.report}"


class Act(Tracked):
    """Something that a person did to a report."""

    report: "models.ForeignKey[Report, Report]"
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True

    @property
    def history_subject(self) -> Report:
        return self.report


class Review(Act):
    class Verdict(models.TextChoices):
        COMMENT = "comment"
        CHANGES = "changes asked"
        APPROVED = "approved"

    report = models.ForeignKey(Report, models.CASCADE, related_name="reviews")
    fingerprint = models.CharField(max_length=64, help_text="Of the draft that was reviewed.")
    verdict = models.CharField(max_length=20, choices=Verdict)
    text = models.TextField(max_length=4000, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Review of {self.report}: {self.verdict}"


class Release(Act):
    report = models.OneToOneField(Report, models.PROTECT, related_name="release")

    def __str__(self) -> str:
        return f"Release of {self.report}"


class Withdrawal(Act):
    report = models.OneToOneField(Report, models.PROTECT, related_name="withdrawal")
    reason = models.TextField(max_length=2000)

    def __str__(self) -> str:
        return f"Withdrawal of {self.report}"


class Download(models.Model):
    report = models.ForeignKey(Report, models.PROTECT, related_name="downloads")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Download of {self.report} by {self.by}"
