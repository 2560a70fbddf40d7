import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from core import jobs
from core.history import Refused
from projects.models import StackTest
from reports import delivery, revisions
from reports.findings import Finding
from reports.models import Report
from reports.pdf.content_types import ReportContent
from runs.calculating import standing_of
from tests import pdf
from tests.app.test_signing import SMALL
from tests.app.world import browser_of, submit
from tests.declared_types import assert_has_type
from tests.methods.support import changed


def amend(world, programme, reason="The meter factor was mistyped."):
    return submit(
        world.browser("manager"), reverse("report-amend", args=[programme.pk]), {"reason": reason}
    )


def edit(world, address, changes):
    assert submit(world.browser("manager"), address, changes).status_code == 302
    jobs.run_queued()


def downloaded(world, report):
    return b"".join(world.browser("viewer").get(reverse("report-download", args=[report.pk])))


def public_page(report, file=None):
    if file is None:
        return browser_of(None).get(report.check_path).text
    return (
        browser_of(None).post(report.check_path, {"file": SimpleUploadedFile("r.pdf", file)}).text
    )


def test_a_correction_is_a_new_revision_that_says_what_changed(world):
    test = world.test(changed(SMALL, {"runs.0.meter_factor": 1}))
    programme = test.programme
    first = world.sign(programme)
    issued = downloaded(world, first)
    assert "This is the current revision" in public_page(first)

    assert amend(world, programme, "").status_code == 200
    amend(world, programme)
    edit(world, test.runs.get().edit_url, {"meter_factor": "0.98"})
    edit(world, reverse("programme-edit", args=[programme.pk]), {"code": "K9"})
    page = world.browser("manager").get(reverse("report", args=[programme.pk])).text
    assert "changes since J1-R1" in page
    second = world.sign(programme, released=False)
    assert "This is the current revision" in public_page(first)
    assert "has not been released" in public_page(second)
    delivery.release(second, world.users["manager"])

    changes = {
        (each["where"], each["label"]): (each["before"], each["after"])
        for each in second.content["revision"]["changes"]
    }
    assert_has_type(second.content, ReportContent)
    assert_has_type(second.findings, list[Finding])
    assert changes["Run 1, readings", "Meter factor"] == ("1", "0.98")
    before, after = (
        float(text.split()[0]) for text in changes["Average", "Filterable PM concentration, dry"]
    )
    assert after == pytest.approx(before / 0.98, rel=1e-3)  # the same catch in 0.98 of the volume
    assert not [label for _, label in changes if "temperature" in label.lower()]
    text = pdf.text_of(second.file.path)
    for words in ("K9-R2", "J1-R1", "The meter factor was mistyped.", "Meter factor 1 0.98"):
        assert words in text

    assert downloaded(world, first) == issued
    assert hashlib.sha256(issued).hexdigest() == first.sha256
    page = public_page(first)
    assert "Report J1-R1" in page
    assert "superseded. The latest is K9-R2" in page
    assert "byte for byte" in public_page(first, issued)
    assert "It is J1-R1 as issued, which is superseded" in public_page(second, issued)
    assert "not the one that was issued" in public_page(first, issued + b"\n")
    for private in (
        "Plant",
        "first client",
        "mistyped",
        changes["Average", "Filterable PM concentration, dry"][1],
    ):
        assert private not in public_page(second)
    assert browser_of(None).get(reverse("report-check", args=[first.token[:-1]])).status_code == 404


def test_an_amendment_is_dropped_only_if_the_readings_are_as_signed(world, quick_pdfs):
    test = world.test(changed(SMALL, {"runs.0.meter_factor": 1}))
    programme, signed = test.programme, standing_of(test).calculation
    with pytest.raises(Refused, match="not signed yet"):
        revisions.amend(programme, "Too soon.")
    first = world.sign(programme, released=False)
    amend(world, programme)
    with pytest.raises(Refused, match="being amended"):
        delivery.release(first, world.users["manager"])
    edit(world, test.runs.get().edit_url, {"meter_factor": "0.98"})
    world.draft(programme)
    abandon = reverse("report-abandon", args=[programme.pk])
    assert "no longer as it was signed" in world.browser("manager").post(abandon).text

    run = test.runs.get()
    run.sheet = signed.test_file["runs"][0].copy()
    del run.sheet["id"], run.sheet["containers"]
    run.save()
    assert world.browser("manager").post(abandon).status_code == 302
    test = StackTest.objects.get()
    assert test.programme.frozen
    assert standing_of(test).calculation == signed
    assert list(Report.objects.all()) == [first]


def test_release_and_withdrawal_reach_the_client(world, quick_pdfs, settings, mailoutbox):
    settings.EMAIL_HOST = "localhost"
    report = world.sign(world.test(SMALL).programme, released=False)
    viewer, manager = world.browser("viewer"), world.browser("manager")
    download, release = (
        reverse(f"report-{name}", args=[report.pk]) for name in ("download", "release")
    )
    assert viewer.get(download).status_code == 404
    assert report.number not in viewer.get(reverse("portal")).text

    manager.post(release)
    assert "already released" in manager.post(release).text
    jobs.run_queued()
    (mail,) = mailoutbox
    assert (mail.to, mail.subject) == (["viewer@first.example"], "Report J1-R1 is released")
    assert "http://testserver/reports/" in mail.body
    issued = downloaded(world, report)
    assert [each.by for each in report.downloads.all()] == [world.users["viewer"]]
    assert "viewer@first.example" in manager.get(report.get_absolute_url()).text

    withdraw = reverse("report-withdraw", args=[report.pk])
    submit(world.browser("signatory"), withdraw, {"reason": "Wrong stack."})
    jobs.run_queued()
    assert "Wrong stack." in mailoutbox[1].body
    assert "Do not rely on it: Wrong stack." in viewer.get(reverse("portal")).text
    assert "was withdrawn" in public_page(report)
    assert downloaded(world, report) == issued


def test_mail_that_fails_is_shown_and_can_be_sent_again(
    world, quick_pdfs, settings, monkeypatch, mailoutbox
):
    def refuse(*arguments):
        raise ConnectionRefusedError

    settings.EMAIL_HOST, manager = "localhost", world.browser("manager")
    with monkeypatch.context() as patch:
        patch.setattr("core.mail.send_mail", refuse)
        report = world.sign(world.test(SMALL).programme)
    assert "did not take the message" in manager.get(report.get_absolute_url()).text
    manager.post(reverse("report-retry", args=[report.programme_id]))
    jobs.run_queued()
    assert len(mailoutbox) == 1
