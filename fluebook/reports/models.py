from django.db import models
from django.urls import reverse
from django.utils import timezone

from fluebook.accounts.models import Organisation, User
from fluebook.accounts.roles import Can
from fluebook.core.history import Refused, Tracked
from fluebook.projects.models import Programme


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


class Report(Tracked):
    class State(models.TextChoices):
        DRAFT = "draft"
        SIGNING = "signing"
        SIGNED = "signed"

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="reports")
    revision = models.PositiveSmallIntegerField(default=1)
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    reasons = models.JSONField(default=dict, help_text="For failed and missing checks.")
    content = models.JSONField(default=dict, help_text="All that the PDF says, fixed at signing.")
    signatory = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    signed_at = models.DateTimeField(null=True)
    key = models.ForeignKey(SigningKey, models.PROTECT, null=True, related_name="+")
    file = models.FileField(max_length=200, blank=True)
    sha256 = models.CharField(max_length=64, blank=True)

    kept_out_of_history = ("content",)

    class Meta:
        ordering = ["-signed_at", "-id"]
        constraints = [
            models.UniqueConstraint(fields=["programme", "revision"], name="revision_once")
        ]

    def __str__(self) -> str:
        return f"Report {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("report", args=[self.programme_id])

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Report"]:
        of_firm = models.Q(programme__firm__in=user.where_can(Can.READ))
        of_client = models.Q(programme__facility__client__in=user.where_can(Can.DOWNLOAD))
        reports = cls.objects.filter(of_firm | of_client & models.Q(state=cls.State.SIGNED))
        return reports.defer("content").select_related("programme__facility", "programme__firm")

    @property
    def number(self) -> str:
        return f"{self.programme.code}-R{self.revision}"

    @property
    def history_subject(self) -> Programme:
        return self.programme

    def guard(self) -> None:
        Programme.lock([self.programme_id])
        if Report.objects.filter(pk=self.pk, state=self.State.SIGNED).exists():
            raise Refused("A signed report can no longer be changed.")


class Draft(models.Model):
    """The last draft rendered. `fingerprint` is of the content that it shows."""

    report = models.OneToOneField(Report, models.CASCADE)
    fingerprint = models.CharField(max_length=64)
    file = models.FileField(max_length=200)
    rendered = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return f"Draft of {self.report}"
