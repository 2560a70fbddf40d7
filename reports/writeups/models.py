"""What people write for a report, and the files that they append to it."""

from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse

from accounts.models import Organisation, User
from core.history import Tracked
from core.uploads import LONGEST_NAME
from methods.framework.reporting import Written
from projects.models import Programme, Source, StackTest

PAPERS = [("letter", "Letter"), ("a4", "A4")]
UNITS = [("us", "US"), ("metric", "Metric")]
CERTIFICATION = (
    "I have reviewed this report. To the best of my knowledge it is true and complete, and the "
    "tests followed the methods named, except as it states."
)
_WORDING = "By passage: the text that replaces the suggested one, and the data it was written for."


class Branding(Tracked):
    firm = models.OneToOneField(Organisation, models.PROTECT, related_name="+")
    logo = models.TextField(blank=True, help_text="A PNG that we drew, in base64.")
    logo_name = models.CharField(max_length=LONGEST_NAME, blank=True)
    colour = models.CharField(
        max_length=7,
        default="#165f7f",
        validators=[RegexValidator(r"\A#[0-9a-fA-F]{6}\Z", "Give a colour such as #165f7f.")],
    )
    accreditation = models.TextField(
        max_length=500, blank=True, help_text="Body, number and scope. Printed on the cover."
    )
    paper = models.CharField("usual paper", max_length=10, choices=PAPERS, default="letter")
    units = models.CharField("usual units", max_length=10, choices=UNITS, blank=True)
    certification = models.TextField("usual certification", max_length=4000, default=CERTIFICATION)

    kept_out_of_history = ("logo",)

    def __str__(self) -> str:
        return "Report branding"

    @classmethod
    def of(cls, firm: Organisation) -> "Branding":
        usual = {"paper": country.paper} if (country := firm.home_country) else {}
        return cls.objects.filter(firm=firm).first() or cls(firm=firm, **usual)

    @property
    def history_subject(self) -> Organisation:
        return self.firm


class WriteUp(Tracked):
    programme = models.OneToOneField(Programme, models.PROTECT, related_name="+")
    units = models.CharField(max_length=10, choices=UNITS, blank=True)
    paper = models.CharField(max_length=10, choices=PAPERS, blank=True)
    regulation = models.CharField(
        max_length=300, blank=True, help_text="The rule or permit condition that asks for the test."
    )
    agency = models.CharField(max_length=200, blank=True)
    crew = models.TextField("test crew", max_length=1000, blank=True, help_text="Names and duties.")
    observers = models.TextField(max_length=1000, blank=True, help_text="Of the plant and agency.")
    contact = models.CharField("firm's contact for this test", max_length=150, blank=True)
    contact_telephone = models.CharField("their telephone", max_length=60, blank=True)
    contact_email = models.EmailField("their e-mail address", blank=True)
    outside_lab = models.CharField(
        "outside laboratory",
        max_length=300,
        blank=True,
        help_text="Name and address, for results that are not from the lab's book.",
    )
    outside_received = models.DateField("samples received there on", null=True, blank=True)
    outside_analysed = models.DateField("analysis finished there on", null=True, blank=True)
    wording = models.JSONField(default=dict, help_text=_WORDING)

    def __str__(self) -> str:
        return "Write-up"

    def get_absolute_url(self) -> str:
        return reverse("writeup", args=[self.programme_id])

    @classmethod
    def of(cls, programme: Programme) -> "WriteUp":
        writeup = cls.objects.filter(programme=programme).first() or cls()
        writeup.programme = programme
        return writeup

    @property
    def parent(self) -> Programme:
        return self.programme

    @property
    def history_subject(self) -> Programme:
        return self.programme

    def guard(self) -> None:
        Programme.lock_open([self.programme_id])


class TestWriteUp(Tracked):
    test = models.OneToOneField(StackTest, models.CASCADE, related_name="+")
    operating_rate = models.CharField(
        max_length=200, blank=True, help_text="During the test, with its unit."
    )
    operation = models.TextField(
        "operating conditions",
        max_length=4000,
        blank=True,
        help_text="How the process and its controls ran, and how that varied.",
    )
    modifications = models.TextField(
        "modifications of the method",
        max_length=4000,
        blank=True,
        help_text="With who approved them. Say so if there were none.",
    )
    incidents = models.TextField(
        "special circumstances and incidents",
        max_length=4000,
        blank=True,
        help_text="Whatever may have influenced the results. Say so if there were none.",
    )
    details = models.JSONField(default=dict, help_text="What the method asks to have written.")
    wording = models.JSONField(default=dict, help_text=_WORDING)

    def __str__(self) -> str:
        return "Write-up of the test"

    def get_absolute_url(self) -> str:
        return reverse("writeup-test", args=[self.test_id])

    @property
    def asked(self) -> list[Written]:
        needs = (need for each in self.test.method.reporting for need in each.needs)
        return list(dict.fromkeys(need for need in needs if isinstance(need, Written)))

    @property
    def history_subject(self) -> StackTest:
        return self.test

    def guard(self) -> None:
        self.test.guard()


class Appendix(Tracked):
    """An appended file. It is stored by SHA-256, and is kept even if this row is deleted."""

    class Subject(models.TextChoices):
        OTHER = "other", "Something else"
        FLOWCHART = "flowchart", "Process flowchart"
        PROCESS_DATA = "process-data", "Process and control-device data"
        SKETCH = "sketch", "Sketch of the sampling location"
        TRAVERSE = "traverse", "Preliminary traverse and cyclonic-flow check"
        LAB_SHEETS = "lab-sheets", "Laboratory sheets"
        CALIBRATIONS = "calibrations", "Calibration records"
        CUSTODY = "custody", "Chain of custody"

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="appendices")
    title = models.CharField(max_length=150)
    subject = models.CharField(
        "what it holds",
        max_length=20,
        choices=Subject,
        default=Subject.OTHER,
        help_text="The checklist takes your word for this.",
    )
    source = models.ForeignKey(Source, models.PROTECT, null=True, blank=True, related_name="+")
    position = models.PositiveIntegerField(default=0)
    file_name = models.CharField(max_length=LONGEST_NAME)
    kind = models.CharField(max_length=10, choices=[("pdf", "PDF"), ("image", "Image")])
    sha256 = models.CharField(max_length=64)
    pages = models.PositiveIntegerField()

    class Meta:
        ordering = ["position", "id"]

    def __str__(self) -> str:
        return f"Appendix “{self.title}”"

    def get_absolute_url(self) -> str:
        return f"{reverse('writeup', args=[self.programme_id])}#appendices"

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Appendix"]:
        return cls.objects.filter(programme__in=Programme.visible_to(user))

    @property
    def history_subject(self) -> Programme:
        return self.programme

    def guard(self) -> None:
        Programme.lock_open([self.programme_id])


class CertificateCopy(models.Model):
    """A certificate converted for appending, or why that failed. It is converted only once."""

    key = models.CharField(max_length=200, unique=True, help_text="Storage key of the upload.")
    kind = models.CharField(max_length=10, blank=True)
    sha256 = models.CharField(max_length=64, blank=True)
    pages = models.PositiveIntegerField(default=0)
    problem = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Copy of {self.key}"
