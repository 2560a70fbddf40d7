"""The web process decides and freezes; the worker renders and signs."""

import contextlib
import hashlib

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.utils import timezone

from accounts.models import User
from core import jobs
from core.history import Refused
from labweights.outside import is_outside
from methods.output.listing import local_time
from projects.models import Programme
from reports import keys
from reports.drafting import Drafting, render_in_job
from reports.findings import findings_of
from reports.models import Report, SigningKey
from reports.pdf.content_types import PrintedSignature
from reports.readiness import Readiness
from reports.rechecking import recheck
from reports.revisions import report_of
from reports.strays import remove_strays
from runs.calculating import freeze, thaw

SIGN = "sign report"


@transaction.atomic
def sign(programme: Programme, signatory: User, draft_read: str) -> Report:
    """Freezes the data and queues the signature. `draft_read` is the read draft's fingerprint."""
    (programme,) = Programme.lock([programme.pk])
    if programme.frozen:
        raise Refused("This report has already been signed.")
    report = report_of(programme)
    drafting = Drafting(report)
    _refuse_unless_ready(drafting.readiness)
    drafting.refuse_unless_current(draft_read)
    if drafting.awaits_review:
        raise Refused(drafting.awaits_review)
    try:
        keys.refuse_if_expired(programme.firm.signing_keys.last())
    except keys.UnusableKey as error:
        raise Refused(str(error)) from None

    report.content, report.approval = drafting.content, drafting.decision
    report.findings = findings_of(drafting.readiness.standings)
    report.issued_as, report.state = report.number, Report.State.SIGNING
    report.signatory, report.signed_at = signatory, timezone.now()
    report.save()
    freeze(programme, [record["calculation"] for record in report.content["records"]])
    jobs.enqueue(SIGN, report.pk)
    return report


@transaction.atomic
def cancel(programme: Programme) -> None:
    """Takes back a signature that has no PDF yet. A worker still at it finds the row changed."""
    (programme,) = Programme.lock([programme.pk])
    report = report_of(programme)
    if report.state != Report.State.SIGNING:
        raise Refused(f"{report} is not waiting for its signed PDF, so there is nothing to cancel.")
    report.state, report.issued_as, report.content, report.findings = Report.State.DRAFT, "", {}, []
    report.approval = report.signatory = report.signed_at = None
    report.save()
    thaw(programme)
    remove_strays(_folder_of(report))


def _folder_of(report: Report) -> str:
    return f"reports/{report.pk}"


def _refuse_unless_ready(readiness: Readiness) -> None:
    if readiness.obstacles:
        raise Refused(" ".join(readiness.obstacles))
    if readiness.unreleased:
        labels = ", ".join(each.label for each in readiness.unreleased)
        if is_outside(readiness.report.programme.lab):
            raise Refused(f"Nobody has attested these results of the lab: {labels}.")
        raise Refused(f"The lab has not released these weights: {labels}.")
    if readiness.unanswered:
        titles = "; ".join(dict.fromkeys(each.shortfall.title for each in readiness.unanswered))
        raise Refused(f"These checks need a written reason, or a decision: {titles}.")


def _signature(report: Report, key: SigningKey) -> PrintedSignature:
    assert report.signed_at is not None
    zone, approval = report.programme.firm.zone, report.approval
    return {
        "name": report.signed_by,
        "at": local_time(report.signed_at, zone),
        "reviewer": approval.by.name_at(report.signed_at) if approval else "",
        "reviewed_at": local_time(approval.at, zone) if approval else "",
        "subject": key.subject,
        "issuer": key.issuer,
        "fingerprint": key.fingerprint,
        "self_signed": key.self_signed,
    }


@jobs.handles(SIGN, slow=True)
def sign_report(report_pk: int) -> None:
    reports = Report.objects.filter(pk=report_pk)
    if report := reports.filter(state=Report.State.SIGNING).first():
        _issue(report)
    if report := reports.filter(state=Report.State.SIGNED).first():
        recheck(report)
    with transaction.atomic():
        Programme.lock(list(reports.values_list("programme", flat=True)))
        # While it is being signed, any of its files may yet become the report.
        if report := reports.exclude(state=Report.State.SIGNING).defer("content").first():
            remove_strays(_folder_of(report), keep=report.file.name or "")


def _issue(report: Report) -> None:
    from reports.pdf.pades import TimestampError, sign_pdf

    try:
        key = keys.key_for(report.programme.firm)
        archive, signature = keys.unseal(key), _signature(report, key)
        unsigned = render_in_job(report.content, signature)
        jobs.progress_teller()("Signing")
        signed = sign_pdf(unsigned, archive, signature["name"], settings.TIMESTAMP_URL)
    except keys.UnusableKey as error:
        raise jobs.JobError(str(error)) from None
    except TimestampError as error:
        raise jobs.Postponed(str(error)) from None
    digest = hashlib.sha256(signed).hexdigest()
    # The file is whole before any row names it.
    name = default_storage.save(f"{_folder_of(report)}/{digest[:16]}.pdf", ContentFile(signed))
    report.state, report.key, report.file, report.sha256 = Report.State.SIGNED, key, name, digest
    with contextlib.suppress(Refused):  # another worker finished first, or it was cancelled
        report.save()
