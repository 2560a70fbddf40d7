"""The state of a report's background job, and retrying it."""

from django.db import transaction

from core import jobs
from core.models import Job
from projects.models import Programme
from reports import delivery, drafting, signing
from reports.models import Report
from reports.revisions import report_of


def job_of(report: Report) -> Job | None:
    kind = drafting.RENDER_DRAFT if report.state == Report.State.DRAFT else signing.SIGN
    return jobs.latest(kind, report.pk) if report.pk else None


@transaction.atomic
def try_again(programme: Programme) -> Report:
    Programme.lock([programme.pk])  # so that a double click sends one message
    report = report_of(programme)
    kind = signing.SIGN if report.state == Report.State.SIGNING else delivery.TELL_CLIENT
    job = jobs.latest(kind, report.pk or 0)
    if (job and job.held_up) or (kind == signing.SIGN and not (job and job.pending)):
        jobs.enqueue(kind, report.pk)
    return report
