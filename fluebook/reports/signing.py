"""The web process decides and freezes; the worker renders and signs."""

import hashlib

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.utils import timezone

from fluebook.accounts.models import User
from fluebook.core import jobs
from fluebook.core.history import Refused
from fluebook.methods.document import Json
from fluebook.methods.listing import local_time
from fluebook.projects.models import Programme
from fluebook.reports import keys
from fluebook.reports.drafting import Drafting, render_in_job
from fluebook.reports.findings import findings_of
from fluebook.reports.models import Report, SigningKey
from fluebook.reports.readiness import Readiness
from fluebook.reports.revisions import report_of
from fluebook.runs.calculating import freeze

SIGN = "sign report"


@transaction.atomic
def sign(programme: Programme, signatory: User, draft_read: str) -> Report:
    """`draft_read` is the fingerprint of the draft that the signatory had before them."""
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


def _refuse_unless_ready(readiness: Readiness) -> None:
    if readiness.obstacles:
        raise Refused(" ".join(readiness.obstacles))
    if readiness.unreleased:
        labels = ", ".join(each.label for each in readiness.unreleased)
        raise Refused(f"The lab has not released these weights: {labels}.")
    if readiness.unanswered:
        titles = "; ".join(dict.fromkeys(each.shortfall.title for each in readiness.unanswered))
        raise Refused(f"These checks need a written reason: {titles}.")


def _signature(report: Report, key: SigningKey) -> Json:
    assert report.signatory is not None
    assert report.signed_at is not None
    zone, approval = report.programme.firm.zone, report.approval
    return {
        "name": report.signatory.name,
        "at": local_time(report.signed_at, zone),
        "reviewer": approval.by.name if approval else "",
        "reviewed_at": local_time(approval.at, zone) if approval else "",
        "subject": key.subject,
        "issuer": key.issuer,
        "fingerprint": key.fingerprint,
        "self_signed": key.self_signed,
    }


@jobs.handles(SIGN)
def sign_report(report_pk: int) -> None:
    from fluebook.reports.pdf.pades import TimestampError, sign_pdf

    report = Report.objects.get(pk=report_pk)
    if report.state != Report.State.SIGNING:
        return
    try:
        key = keys.key_for(report.programme.firm)
        archive, signature = keys.unseal(key), _signature(report, key)
        unsigned = render_in_job(report.content, signature)
        jobs.progress_teller()("Signing")
        signed = sign_pdf(unsigned, archive, signature["name"], settings.TIMESTAMP_URL)
    except (keys.UnusableKey, TimestampError) as error:
        raise jobs.JobError(str(error)) from None
    digest = hashlib.sha256(signed).hexdigest()
    # The file is whole before any row names it.
    name = default_storage.save(f"reports/{report_pk}-{digest[:16]}.pdf", ContentFile(signed))
    report.state, report.key, report.file, report.sha256 = Report.State.SIGNED, key, name, digest
    try:
        report.save()
    except Refused:  # another worker finished first
        if not Report.objects.filter(file=name).exists():
            default_storage.delete(name)
