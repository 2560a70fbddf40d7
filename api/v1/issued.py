"""Revisions of reports, as the firm and its client both see them."""

from collections.abc import Sequence

from django.db.models import Q, QuerySet
from django.http import FileResponse
from rest_framework.request import Request

from accounts.access import Can
from api.listing import by_choice, by_flag, by_id, by_moment, by_text
from api.operations import RecordsWithHistory, at, operation
from api.shapes import REASON, Json, Moment, fill, one_of, shape, text, whole
from core.history import Refused
from reports import delivery
from reports.models import Download, Report

PDF = "application/pdf"

REPORT = shape(
    "Report",
    id=whole(),
    programme=whole(),
    facility=whole(),
    facility_name=text(),
    firm_name=text(),
    title=text(),
    number=text(),
    revision=whole(),
    standing=one_of(
        ("draft", "signing", "signed", "current", "superseded", "withdrawn"),
        help_text="`signed` is not yet released. Rely only on one that is `current`.",
    ),
    amendment=text("Why it replaces the revision before.", allow_blank=True),
    signatory=text(allow_null=True),
    signed_at=Moment(allow_null=True),
    released_at=Moment(allow_null=True),
    withdrawn_at=Moment(allow_null=True),
    withdrawal_reason=text(allow_blank=True),
    sha256=text("Of the signed PDF.", allow_blank=True),
)
DOWNLOAD = shape("Download", id=whole(), by=text(), at=Moment())


def _show_downloads(downloads: Sequence[Download]) -> list[Json]:
    return [fill(DOWNLOAD, each, by=each.by.name) for each in downloads]


class Reports(RecordsWithHistory[Report]):
    """A client sees those that have been released to it."""

    tag, one, several = "Reports", "a report", "reports"
    shown, history_scope = REPORT, "report"
    filters = {
        "programme": by_id("programme"),
        "facility": by_id("programme__facility"),
        "number": by_text("issued_as", "Of a signed report."),
        "state": by_choice("state", Report.State.values),
        "released": by_flag(Q(release__isnull=False)),
        "released_since": by_moment("release__at__gte"),
    }

    def visible(self) -> QuerySet[Report]:
        return Report.visible_to(self.user).select_related("signatory").defer("findings")

    def derive(self, record: Report) -> Json:
        programme = record.programme
        release, withdrawal = (getattr(record, name, None) for name in ("release", "withdrawal"))
        return {
            "facility": programme.facility_id,
            "facility_name": programme.facility.name,
            "firm_name": programme.firm.name,
            "title": programme.title,
            "signatory": record.signed_by or None,
            "released_at": release and release.at,
            "withdrawn_at": withdrawal and withdrawal.at,
            "withdrawal_reason": withdrawal.reason if withdrawal else "",
        }

    def history_id(self, record: Report) -> int:
        self.require(Can.READ, record.programme.firm_id)
        return record.programme_id

    def _of_firm(self, pk: str, ability: Can) -> Report:
        report = self.find(pk)
        self.require(ability, report.programme.firm_id)
        return report

    @at("get", "pdf")
    @operation("Download the signed PDF", gives=PDF)
    def pdf(self, request: Request, pk: str) -> FileResponse:
        """Each download is logged."""
        if (report := self.find(pk)).state != Report.State.SIGNED:
            raise Refused(f"{report} has no signed PDF yet.")
        return delivery.download(report, self.user)

    @at("get", "downloads")
    @operation("List who has downloaded a report", gives=DOWNLOAD, filters={})
    def downloads(self, request: Request, pk: str) -> Json:
        downloads = self._of_firm(pk, Can.READ).downloads.select_related("by")
        return self.page_of(downloads, _show_downloads)

    @at("post", "release")
    @operation("Release a signed report to the client", gives=shown)
    def release(self, request: Request, pk: str) -> Json:
        delivery.release(self._of_firm(pk, Can.DRAFT), self.user)
        return self.show(pk)

    @at("post", "withdraw")
    @operation("Withdraw a signed report", takes=REASON, gives=shown)
    def withdraw(self, request: Request, pk: str) -> Json:
        """The client is told the reason. This cannot be undone: to correct a report, amend it."""
        delivery.withdraw(self._of_firm(pk, Can.SIGN), self.user, self.given["reason"])
        return self.show(pk)
