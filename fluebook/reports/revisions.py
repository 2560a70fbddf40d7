"""Which revision a programme is on, what it says, and how a signed one comes to be replaced."""

from functools import partial

from django.core.files.storage import default_storage
from django.db import transaction

from fluebook.core.history import Refused
from fluebook.methods.document import Json
from fluebook.methods.listing import local_time
from fluebook.projects.models import Programme
from fluebook.reports.changes import changes_between
from fluebook.reports.gathering import gather
from fluebook.reports.models import Draft, Report
from fluebook.reports.readiness import Readiness
from fluebook.runs.calculating import freeze, thaw
from fluebook.runs.models import Calculation
from fluebook.runs.testfile import build_test_file, runs_of


def report_of(programme: Programme) -> Report:
    """The newest revision. It is unsaved until someone first works on it."""
    report = programme.reports.defer("content").order_by("-revision").first()
    return report or Report(programme=programme)


def content_of(readiness: Readiness) -> Json:
    report = readiness.report
    content = gather(readiness) | {
        "check_url": report.site + report.check_path if report.site else "",
        "records": [
            {"test": each.test.pk, "calculation": each.calculation.pk}
            for each in readiness.standings
            if each.calculation
        ],
    }
    if report.revision > 1:
        replaced = _predecessor(report)
        assert replaced.signed_at is not None
        content["revision"] = {
            "number": report.revision,
            "replaces": replaced.number,
            "replaced_signed": local_time(replaced.signed_at, report.programme.firm.zone),
            "reason": report.amendment,
            "changes": changes_between(replaced.content, content),
        }
    return content


def _predecessor(report: Report) -> Report:
    return Report.objects.get(programme=report.programme_id, revision=report.revision - 1)


@transaction.atomic
def amend(programme: Programme, reason: str) -> Report:
    """Opens the data again. The signed revision stays current until the new one is released."""
    (programme,) = Programme.lock([programme.pk])
    signed = report_of(programme)
    if signed.state != Report.State.SIGNED:
        raise Refused(f"{signed} is not signed yet, so there is nothing to amend.")
    if not reason.strip():
        raise Refused("An amendment needs a reason, which the new revision prints.")
    report = Report(
        programme=programme,
        revision=signed.revision + 1,
        amendment=reason,
        reasons=signed.reasons,
        site=signed.site,
    )
    report.save()
    thaw(programme)
    return report


@transaction.atomic
def abandon(programme: Programme) -> None:
    """Drops an amendment, provided that the readings are still those that were signed."""
    (programme,) = Programme.lock([programme.pk])
    report = report_of(programme)
    if report.revision == 1 or report.state != Report.State.DRAFT:
        raise Refused("No amendment is open.")
    pks = [record["calculation"] for record in _predecessor(report).content["records"]]
    signed = dict(Calculation.objects.filter(pk__in=pks).values_list("test", "test_file"))
    for test in programme.tests.all():
        if signed.get(test.pk) != build_test_file(test, runs_of(test)):
            raise Refused(
                f"{test} is no longer as it was signed. Put it back, or issue the amendment."
            )
    for name in Draft.objects.filter(report=report).values_list("file", flat=True):
        transaction.on_commit(partial(default_storage.delete, name), robust=True)
    report.delete()
    freeze(programme, pks)
