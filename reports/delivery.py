"""Releasing a signed report to the client, logging its downloads, and withdrawing it."""

from django.conf import settings
from django.db import transaction
from django.db.models.fields.files import FieldFile
from django.http import FileResponse, Http404
from django.urls import reverse
from django.utils.text import get_valid_filename

from accounts.models import User
from core import jobs
from core.history import Refused
from core.mail import send_quietly
from projects.models import Programme
from reports.models import Download, Release, Report, Withdrawal

TELL_CLIENT = "tell client"

# Mail is retried only a few times, since a server that timed out may have delivered it.
_MOST_MAIL_RETRIES = 6


def _locked(report: Report) -> Report:
    Programme.lock([report.programme_id])
    return Report.listed().get(pk=report.pk)


@transaction.atomic
def release(report: Report, by: User) -> None:
    report = _locked(report)
    if report.standing != "signed":
        standing = {"current": "already released", "draft": "not signed", "signing": "not signed"}
        raise Refused(f"{report} is {standing.get(report.standing, report.standing)}.")
    if report.programme.reports.filter(revision__gt=report.revision).exists():
        raise Refused(f"{report} is being amended. Release the new revision instead.")
    Release(report=report, by=by).save()
    jobs.enqueue(TELL_CLIENT, report.pk)


@transaction.atomic
def withdraw(report: Report, by: User, reason: str) -> None:
    """The file stays downloadable, and everywhere that offers it says that it is withdrawn."""
    report = _locked(report)
    if report.state != Report.State.SIGNED:
        raise Refused(f"{report} is not signed, so there is nothing to withdraw.")
    if report.standing == "withdrawn":
        raise Refused(f"{report} is already withdrawn.")
    if not reason.strip():
        raise Refused("A withdrawal needs a reason, which the client is told.")
    Withdrawal(report=report, by=by, reason=reason).save()
    if hasattr(report, "release"):
        jobs.enqueue(TELL_CLIENT, report.pk)


def recipients(report: Report) -> list[str]:
    people = User.objects.filter(memberships__organisation=report.programme.facility.client_id)
    return sorted(set(people.values_list("email", flat=True)))


@jobs.handles(TELL_CLIENT, slow=True)
def tell_client(report_pk: int) -> None:
    report = Report.listed().get(pk=report_pk)
    if not settings.EMAIL_HOST or not (addresses := recipients(report)):
        return
    programme, withdrawn = report.programme, report.standing == "withdrawn"
    event = "withdrawn" if withdrawn else "released"
    lines = [
        f"{programme.firm} has {event} report {report.number}, {programme.title}, "
        f"for {programme.facility}."
    ]
    if withdrawn:
        lines.append(f"Do not rely on it. The reason given: {report.withdrawal.reason}")
    elif report.amendment:
        lines.append(f"It replaces all earlier revisions. The reason given: {report.amendment}")
    lines.append((settings.PUBLIC_URL or report.site) + reverse("portal"))
    if not send_quietly(f"Report {report.number} is {event}", "\n\n".join(lines) + "\n", addresses):
        fault = "The mail server did not take the message to the client."
        raise jobs.Postponed(fault, at_most=_MOST_MAIL_RETRIES)


def as_pdf(file: FieldFile, name: str, *, download: bool) -> FileResponse:
    try:
        content = file.open("rb")
    except FileNotFoundError:
        raise Http404("The file is missing from storage.") from None
    return FileResponse(
        content,
        content_type="application/pdf",
        as_attachment=download,
        filename=get_valid_filename(f"{name}.pdf"),
        headers={"Cache-Control": "private, no-store"},
    )


def download(report: Report, by: User) -> FileResponse:
    if report.state != Report.State.SIGNED:
        raise Http404
    response = as_pdf(report.file, report.number, download=True)
    Download.objects.create(report=report, by=by)
    return response
