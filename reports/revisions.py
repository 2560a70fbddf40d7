"""Which revision a programme is on, what it says, and how a signed one comes to be replaced."""

from collections.abc import Collection
from functools import partial

from django.core.files.storage import default_storage
from django.db import transaction

from core.history import Refused, fingerprint, note
from methods.output.document import Json
from methods.output.listing import local_time
from projects.models import Programme, StackTest
from reports import holding
from reports.changes import changes_between, chapters_by_test, results_changed_between
from reports.gathering import gather
from reports.models import Draft, Report
from reports.pdf.content_types import ReportContent
from reports.readiness import Readiness
from reports.writeups.models import Branding, WriteUp
from runs.calculating import freeze, thaw
from runs.models import Calculation
from runs.testfile import build_test_file, runs_of, standing_dispositions


def report_of(programme: Programme) -> Report:
    """The newest revision. It is unsaved until someone first works on it."""
    report = programme.reports.defer("content").order_by("-revision").first()
    return report or Report(programme=programme)


def _as_records_stand(readiness: Readiness) -> ReportContent:
    report = readiness.report
    return gather(readiness) | {
        "check_url": report.site + report.check_path if report.site else "",
        "records": [
            {"test": each.test.pk, "calculation": each.calculation.pk}
            for each in readiness.standings
            if each.calculation
        ],
    }


def content_of(readiness: Readiness) -> ReportContent:
    return content_and_holds(readiness)[0]


def content_and_holds(readiness: Readiness) -> tuple[ReportContent, list[holding.Part]]:
    """The report's content, and the parts that an amendment holds as they were signed."""
    report, content = readiness.report, _as_records_stand(readiness)
    if report.revision == 1:
        return content, []
    replaced = _predecessor(report)
    assert replaced.signed_at is not None
    held = holding.still_held(report.held, replaced.content, content)
    holding.put_back(held, replaced.content, content)
    content["revision"] = {
        "number": report.revision,
        "replaces": replaced.number,
        "replaced_signed": local_time(replaced.signed_at, report.programme.firm.zone),
        "reason": report.amendment,
        "results": results_changed_between(replaced.content, content),
        "changes": changes_between(replaced.content, content),
    }
    return content, held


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
    tests, calculated = list(programme.tests.all()), _test_files_of(signed)
    files = {test.pk: build_test_file(test, runs_of(test)) for test in tests}
    # If the lab has voided a weighing since signing, the tables that show it are not held.
    reweighed = () if files == calculated else ("blanks", "dates")
    report = Report(
        programme=programme,
        revision=signed.revision + 1,
        amendment=reason,
        reasons=signed.reasons,
        site=signed.site,
        opened_with={str(test.pk): _state_of(test, files[test.pk]) for test in tests},
    )
    report.save()
    as_signed = Readiness(signed)  # read before `thaw` drops the signed results
    thaw(programme)
    _keep_units(programme, signed.content)
    report.held = holding.holds_for(signed.content, _as_records_stand(as_signed), reweighed)
    report.save()
    return report


def _test_files_of(signed: Report) -> dict[int, Json]:
    pks = [record["calculation"] for record in signed.content["records"]]
    return dict(Calculation.objects.filter(pk__in=pks).values_list("test", "test_file"))


def _state_of(test: StackTest, test_file: Json) -> Json:
    return {
        "file": fingerprint(test_file),
        "source": test.source_id,
        "site": test.site,
        "particulars": test.particulars,
        "dispositions": [each.pk for each in standing_dispositions(test)],
    }


def _keep_units(programme: Programme, signed: ReportContent) -> None:
    """The firm's usual units may have changed since. The write-up's own choice outranks them."""
    writeup, usual = WriteUp.of(programme), Branding.of(programme.firm).units
    chapters = chapters_by_test(signed)
    systems = {chapter["result"]["units"] for chapter in chapters.values()}
    today = {usual or test.units for test in programme.tests.all()}
    if not writeup.units and len(systems) == 1 and today != systems:
        (writeup.units,) = systems
        writeup.save()


def _open_amendment(programme: Programme) -> Report:
    report = report_of(programme)
    if report.revision == 1 or report.state != Report.State.DRAFT:
        raise Refused("No amendment is open.")
    return report


@transaction.atomic
def take_in(programme: Programme, keys: Collection[str]) -> None:
    """Ends the hold on these parts, so that they show their records' present values."""
    (programme,) = Programme.lock([programme.pk])
    report = _open_amendment(programme)
    readiness = Readiness(report)
    if readiness.obstacles:
        raise Refused(" ".join(readiness.obstacles))
    parts = {each.key: each for each in content_and_holds(readiness)[1]}
    if not keys or set(keys) - set(parts):
        raise Refused("Choose among the changes that the amendment is holding back.")
    report.held = {key: now for key, now in report.held.items() if key not in keys}
    report.save()
    note(report, f"Taken in: {'; '.join(parts[key].label for key in keys)}", "changed")


@transaction.atomic
def abandon(programme: Programme) -> None:
    """Drops an amendment, provided that the readings are still those that it opened with.

    Site data and decisions on checks go back to what was signed.
    """
    (programme,) = Programme.lock([programme.pk])
    report = _open_amendment(programme)
    signed = _predecessor(report)
    for test in programme.tests.all():
        if state := report.opened_with.get(str(test.pk)):
            _restore(test, state)
    expected = {pk: fingerprint(each) for pk, each in _test_files_of(signed).items()}
    expected |= {int(pk): state["file"] for pk, state in report.opened_with.items()}
    for test in programme.tests.all():
        if expected.get(test.pk) != fingerprint(build_test_file(test, runs_of(test))):
            raise Refused(
                f"{test} is no longer as it was signed. Put it back, or issue the amendment."
            )
    for name in Draft.objects.filter(report=report).values_list("file", flat=True):
        transaction.on_commit(partial(default_storage.delete, name), robust=True)
    report.delete()
    freeze(programme, [record["calculation"] for record in signed.content["records"]])


def _restore(test: StackTest, state: Json) -> None:
    test.source_id = state["source"]
    test.save()  # this copies the source's site data, so restore the test's own afterwards
    test.site, test.particulars = state["site"], state["particulars"]
    test.save()
    for each in test.dispositions.all():
        signed = each.pk in state["dispositions"]
        each.withdrawal = "" if signed else each.withdrawal or "The amendment was dropped."
        each.save()
