"""What each unfinished report waits for, on whom, and when it is due."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.db.models import Exists, Max, OuterRef, Prefetch, Q
from django.db.models.fields.json import KT
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from core.paging import count_of
from labweights.models import Container
from labweights.models import Release as LabRelease
from projects.models import Programme
from reports.drafting import decision_on
from reports.models import Release, Report, ReportPolicy, Review
from runs.models import Calculation, Run


@dataclass(frozen=True)
class Waiting:
    programme: Programme
    step: str
    on: str
    url: str
    due: date | None

    @property
    def days_left(self) -> int | None:
        today = timezone.now().astimezone(self.programme.facility.zone).date()
        return None if self.due is None else (self.due - today).days


def waiting_for(user: User) -> list[Waiting]:
    """Unfinished reports, soonest due first.

    It reads stored state, so a report's page may differ.
    """
    reports = Report.objects.defer("content", "findings").select_related("draft__author")
    programmes = list(
        Programme.visible_to(user)
        .filter(Q(frozen=False) | Q(pk__in=_not_yet_released()))
        .select_related("lab")
        .prefetch_related(Prefetch("reports", reports.order_by("revision")), "reports__reviews")
    )
    sampled = dict(
        Run.objects.filter(test__programme__in=programmes)
        .values_list("test__programme")
        .annotate(last=Max(Coalesce(KT("sheet__end"), KT("sheet__start"))))
        .order_by()
    )
    calculated = dict(
        Calculation.objects.filter(test__programme__in=programmes)
        .values_list("test__programme")
        .annotate(last=Max("created"))
    )
    releases = count_of(LabRelease.objects.filter(container=OuterRef("pk")))
    in_lab = Container.objects.alias(released=releases).filter(programme__in=programmes, released=0)
    weighing = set(in_lab.order_by().values_list("programme", flat=True).distinct())
    policies = {firm: ReportPolicy.of(firm) for firm in {each.firm_id for each in programmes}}

    found = []
    for programme in programmes:
        policy = policies[programme.firm_id]
        report = [Report(programme=programme), *programme.reports.all()][-1]
        url = report.get_absolute_url()
        if programme.pk not in sampled:
            step, on, url = "Field work", "Technicians", programme.get_absolute_url()
        elif programme.pk in weighing and not programme.frozen and not hasattr(report, "draft"):
            step, on = "Weighing and release", programme.lab.name
            url = reverse("samples", args=[programme.pk])
        else:
            step, on = _report_step(report, policy, calculated.get(programme.pk))
            url = reverse("report-review", args=[programme.pk]) if step == "Review" else url
        due = report.due or _usual_due_date(report, policy, sampled.get(programme.pk))
        found.append(Waiting(programme, step, on, url, due))
    return sorted(found, key=lambda each: each.due or date.max)


def _not_yet_released() -> list[int]:
    """The programmes whose newest revision is neither released nor withdrawn."""
    later = Report.objects.filter(
        programme=OuterRef("programme"), revision__gt=OuterRef("revision")
    )
    # As a query of its own, this reads two indexes and no report rows.
    released = Release.objects.filter(report=OuterRef("pk"))
    unreleased = list(
        Report.objects.filter(~Exists(released)).order_by().values_list("pk", flat=True)
    )
    reports = Report.objects.filter(~Exists(later), pk__in=unreleased, withdrawal=None)
    return list(reports.order_by().values_list("programme", flat=True))


def _usual_due_date(report: Report, policy: ReportPolicy, last_run: str | None) -> date | None:
    if not last_run or report.revision > 1:
        return None
    day = datetime.fromisoformat(last_run).astimezone(report.programme.facility.zone).date()
    return day + min(timedelta(days=policy.days_allowed), date.max - day)


def _report_step(
    report: Report, policy: ReportPolicy, calculated: datetime | None
) -> tuple[str, str]:
    if report.state == Report.State.SIGNED:
        return "Release to the client", "Managers"
    if report.state == Report.State.SIGNING:
        return "Rendering the signed PDF", "The worker"
    if not hasattr(report, "draft"):
        return "Amendment" if report.revision > 1 else "First draft", "Managers"
    draft = report.draft
    author = draft.author.name if draft.author else "Managers"
    if calculated and calculated > draft.rendered:
        return "New draft, as the results have changed", author
    decision = decision_on(draft, list(report.reviews.all()))
    if decision and decision.verdict == Review.Verdict.CHANGES:
        return "Changes asked in review", author
    if decision is None and policy.second_person:
        return "Review", f"A manager or signatory other than {author}"
    return "Signature", "Signatories"
