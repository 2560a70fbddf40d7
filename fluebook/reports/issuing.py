"""Drafting and signing. The web process decides and freezes; the worker renders and signs."""

import hashlib

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.utils import timezone

from fluebook.accounts.models import User
from fluebook.core import jobs
from fluebook.core.history import Refused, fingerprint
from fluebook.methods.document import Json
from fluebook.methods.listing import local_time
from fluebook.projects.models import Programme
from fluebook.reports import keys
from fluebook.reports.gathering import gather
from fluebook.reports.models import Draft, Report
from fluebook.reports.pdf.render import MissingLibraries, render
from fluebook.reports.readiness import Readiness
from fluebook.runs.calculating import calculate_test, freeze

RENDER_DRAFT = "render draft"
SIGN = "sign report"


def report_of(programme: Programme) -> Report:
    report = programme.reports.defer("content").order_by("-revision").first()
    return report or Report(programme=programme)


@transaction.atomic
def request_draft(report: Report, reasons: dict[str, str]) -> None:
    Programme.lock_open([report.programme_id])
    report.reasons = reasons
    report.save()
    jobs.enqueue(RENDER_DRAFT, report.pk)


@transaction.atomic
def sign(programme: Programme, signatory: User, draft_read: str) -> Report:
    """`draft_read` is the fingerprint of the draft that the signatory had before them."""
    (programme,) = Programme.lock([programme.pk])
    if programme.frozen:
        raise Refused("This report has already been signed.")
    report = report_of(programme)
    readiness = Readiness(report)
    if readiness.obstacles:
        raise Refused(" ".join(readiness.obstacles))
    if readiness.unreleased:
        labels = ", ".join(each.label for each in readiness.unreleased)
        raise Refused(f"The lab has not released these weights: {labels}.")
    if readiness.unanswered:
        titles = "; ".join(dict.fromkeys(each.shortfall.title for each in readiness.unanswered))
        raise Refused(f"These checks need a written reason: {titles}.")
    content = gather(readiness)
    rendered = Draft.objects.filter(report=report.pk, fingerprint=draft_read).exists()
    if not rendered or fingerprint(content) != draft_read:
        raise Refused("The report has changed since that draft. Render a new draft and read it.")
    try:
        keys.refuse_if_expired(programme.firm.signing_keys.last())
    except keys.UnusableKey as error:
        raise Refused(str(error)) from None

    for standing in readiness.standings:
        freeze(standing)
    programme.frozen = True
    programme.save()
    report.content, report.state = content, Report.State.SIGNING
    report.signatory, report.signed_at = signatory, timezone.now()
    report.save()
    jobs.enqueue(SIGN, report.pk)
    return report


def _render(content: Json, signature: Json | None = None) -> bytes:
    try:
        return render(content, signature)
    except MissingLibraries as error:
        raise jobs.JobError(str(error)) from None


@jobs.handles(RENDER_DRAFT)
def render_draft(report_pk: int) -> None:
    report = Report.objects.get(pk=report_pk)
    for test_pk in report.programme.tests.values_list("pk", flat=True):
        calculate_test(test_pk)
    with transaction.atomic():
        (programme,) = Programme.lock([report.programme_id])
        if programme.frozen:
            return
        readiness = Readiness(report_of(programme))
        if readiness.obstacles:
            raise jobs.JobError(" ".join(readiness.obstacles))
        content = gather(readiness)
    name = default_storage.save(f"drafts/{report_pk}.pdf", ContentFile(_render(content)))
    with transaction.atomic():
        Programme.lock([report.programme_id])
        replaced = Draft.objects.filter(report=report).values_list("file", flat=True).first()
        Draft.objects.update_or_create(
            report=report, defaults={"fingerprint": fingerprint(content), "file": name}
        )
    if replaced and replaced != name:
        default_storage.delete(replaced)


@jobs.handles(SIGN)
def sign_report(report_pk: int) -> None:
    from fluebook.reports.pdf.pades import sign_pdf

    report = Report.objects.get(pk=report_pk)
    if report.state != Report.State.SIGNING or not report.signatory or not report.signed_at:
        return
    try:
        key = keys.key_for(report.programme.firm)
        archive = keys.unseal(key)
    except keys.UnusableKey as error:
        raise jobs.JobError(str(error)) from None
    signature = {
        "name": report.signatory.name,
        "at": local_time(report.signed_at, report.programme.firm.zone),
        "subject": key.subject,
        "issuer": key.issuer,
        "fingerprint": key.fingerprint,
        "self_signed": key.self_signed,
    }
    signed = sign_pdf(_render(report.content, signature), archive, report.signatory.name)
    digest = hashlib.sha256(signed).hexdigest()
    # The file is whole before any row names it.
    name = default_storage.save(f"reports/{report_pk}-{digest[:16]}.pdf", ContentFile(signed))
    report.state, report.key, report.file, report.sha256 = Report.State.SIGNED, key, name, digest
    try:
        report.save()
    except Refused:  # another worker finished first
        default_storage.delete(name)
