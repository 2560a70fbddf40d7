"""Drafts, and their review. A review is of one fingerprint, so any change calls for another."""

import secrets
from dataclasses import dataclass
from functools import cached_property

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction

from accounts.models import User
from accounts.roles import Can
from core import jobs
from core.history import Refused, fingerprint
from projects.models import Programme
from reports.gathering import files_of
from reports.holding import Part
from reports.models import Draft, Report, ReportPolicy, Review
from reports.pdf.content_types import PrintedSignature, ReportContent, ResultChange
from reports.pdf.render import MissingLibraries, render
from reports.readiness import Readiness
from reports.revisions import content_and_holds, report_of
from reports.strays import remove_strays
from runs.calculating import calculate_test

RENDER_DRAFT = "render draft"


@dataclass
class Drafting:
    """Where an unsigned report stands."""

    report: Report

    @cached_property
    def readiness(self) -> Readiness:
        return Readiness(self.report)

    @cached_property
    def _gathered(self) -> tuple[ReportContent, list[Part]]:
        return content_and_holds(self.readiness)

    @property
    def content(self) -> ReportContent:
        return self._gathered[0]

    @property
    def _amending(self) -> bool:
        is_open = self.report.state == Report.State.DRAFT
        return self.report.revision > 1 and is_open and not self.readiness.obstacles

    @property
    def held(self) -> list[Part]:
        return self._gathered[1] if self._amending else []

    @property
    def changed_results(self) -> list[ResultChange]:
        return list(self.content["revision"]["results"]) if self._amending else []

    @cached_property
    def draft(self) -> Draft | None:
        return Draft.objects.filter(report=self.report.pk or 0).select_related("author").first()

    @cached_property
    def current(self) -> bool:
        """Whether the draft shows the data as it is now."""
        if self.draft is None or self.readiness.obstacles:
            return False
        return self.draft.fingerprint == fingerprint(self.content)

    @cached_property
    def reviews(self) -> list[Review]:
        return list(Review.objects.filter(report=self.report.pk or 0).select_related("by"))

    @cached_property
    def needs_approval(self) -> bool:
        return ReportPolicy.of(self.report.programme.firm_id).second_person

    @property
    def decision(self) -> Review | None:
        return decision_on(self.draft, self.reviews)

    @property
    def awaits_review(self) -> str:
        if self.decision is None:
            return "A second person must approve this draft." if self.needs_approval else ""
        if self.decision.verdict == Review.Verdict.CHANGES:
            return f"{self.decision.by} has asked for changes to this draft."
        return ""

    @property
    def signable(self) -> bool:
        readiness = self.readiness
        return self.current and not (
            readiness.unanswered or readiness.unreleased or self.awaits_review
        )

    def refuse_unless_current(self, draft_read: str) -> Draft:
        if self.draft is None or not self.current or self.draft.fingerprint != draft_read:
            raise Refused("The report has changed since that draft. Render a new one and read it.")
        return self.draft


def decision_on(draft: Draft | None, reviews: list[Review]) -> Review | None:
    """The last approval of this very draft, or request for changes to it."""
    decisions = (each for each in reversed(reviews) if each.verdict != Review.Verdict.COMMENT)
    return next(
        (each for each in decisions if draft and each.fingerprint == draft.fingerprint), None
    )


@transaction.atomic
def request_draft(report: Report, reasons: dict[str, str], author: User, site: str) -> None:
    """Queues a draft. `site` is the request's address, which is used if FLUEBOOK_URL is not set."""
    Programme.lock_open([report.programme_id])
    report.reasons, report.prepared_by = reasons, author
    report.site = settings.PUBLIC_URL or site.rstrip("/")
    report.save()
    jobs.enqueue(RENDER_DRAFT, report.pk)


@transaction.atomic
def review(programme: Programme, by: User, draft_read: str, verdict: str, text: str) -> Review:
    Programme.lock_open([programme.pk])
    drafting = Drafting(report_of(programme))
    if drafting.draft is None:
        raise Refused("There is no draft to review yet.")
    if verdict != Review.Verdict.APPROVED and not text.strip():
        raise Refused("Write what you have to say about the draft.")
    if verdict != Review.Verdict.COMMENT:
        if not by.can(Can.DRAFT, programme.firm_id):
            raise Refused("You can comment. An admin, manager or signatory decides on a draft.")
        draft = drafting.refuse_unless_current(draft_read)
        if verdict == Review.Verdict.APPROVED and draft.author == by:
            raise Refused("You prepared this draft, so someone else must approve it.")
    written = Review(
        report=drafting.report, by=by, fingerprint=draft_read, verdict=verdict, text=text
    )
    written.save()
    return written


def render_in_job(content: ReportContent, signature: PrintedSignature | None = None) -> bytes:
    try:
        return render(content, signature, files=files_of(content), progress=jobs.progress_teller())
    except MissingLibraries as error:
        raise jobs.JobError(str(error)) from None


@jobs.handles(RENDER_DRAFT, slow=True)
def render_draft(report_pk: int) -> None:
    reports = Report.objects.filter(pk=report_pk, state=Report.State.DRAFT).defer("content")
    if (report := reports.first()) is None:
        return
    for test_pk in report.programme.tests.values_list("pk", flat=True):
        calculate_test(test_pk)
    with transaction.atomic():
        Programme.lock([report.programme_id])
        if (report := reports.first()) is None:
            return
        drafting = Drafting(report)
        if obstacles := drafting.readiness.obstacles:
            raise jobs.JobError(" ".join(obstacles))
        content, replaces = drafting.content, drafting.draft
    file, folder = ContentFile(render_in_job(content)), f"drafts/{report_pk}"
    name = default_storage.save(f"{folder}/{secrets.token_hex(8)}.pdf", file)
    with transaction.atomic():
        Programme.lock([report.programme_id])
        if (unsigned := reports.first()) and not _overtaken(unsigned, replaces):
            if not default_storage.exists(name):  # another worker removed it as a stray
                name = default_storage.save(name, file)
            _keep(report, fingerprint(content), name)
    # Remove old files after the commit, or a rollback could leave a row naming a lost file.
    with transaction.atomic():
        Programme.lock([report.programme_id])
        kept = Draft.objects.filter(report=report_pk).values_list("file", flat=True).first()
        remove_strays(folder, keep=kept or "")


def _overtaken(report: Report, replaces: Draft | None) -> bool:
    """Whether another worker has meanwhile finished a draft that is up to date."""
    drafting = Drafting(report)
    if drafting.draft is None or (replaces and replaces.rendered == drafting.draft.rendered):
        return False
    return drafting.current


def _keep(report: Report, shown: str, name: str) -> None:
    draft = Draft.objects.filter(report=report).first() or Draft(report=report)
    # Re-rendering an unchanged draft keeps its author, who must stay barred from approving it.
    if draft.fingerprint != shown:
        draft.author = report.prepared_by
    draft.fingerprint, draft.file = shown, name
    draft.save()
