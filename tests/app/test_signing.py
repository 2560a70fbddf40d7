import hashlib
import json
from datetime import timedelta
from pathlib import Path

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from core import jobs
from core.history import Refused
from labweights.models import Session
from projects.models import Frozen, StackTest
from reports import signing
from reports.models import Report, SigningKey
from reports.readiness import Readiness
from reports.revisions import report_of
from runs.calculating import standing_of
from tests import pdf
from tests.app.world import PASSWORD, at_once, form_of, submit
from tests.methods.support import case, changed, expected, result_of
from tests.methods.test_cases import assert_answers

SMALL = case("epa-5-saturated")


def sign(world, programme, draft, password=PASSWORD):
    values = {"draft": draft, "read": "on", "lacking": "on", "password": password}
    return world.browser("signatory").post(reverse("report-sign", args=[programme.pk]), values)


def upload_key(world, passphrase="secret", days_left=30):
    key, now = ec.generate_private_key(ec.SECP256R1()), timezone.now()
    subject, issuer = (
        x509.Name.from_rfc4514_string(f"CN={name}") for name in ("Firm seal", "Test CA")
    )
    certificate = x509.CertificateBuilder(
        issuer,
        subject,
        key.public_key(),
        1,
        now - timedelta(days=99),
        now + timedelta(days=days_left),
    ).sign(ec.generate_private_key(ec.SECP256R1()), hashes.SHA256())
    archive = pkcs12.serialize_key_and_certificates(
        None, key, certificate, None, serialization.BestAvailableEncryption(b"secret")
    )
    values = {"archive": SimpleUploadedFile("key.p12", archive), "passphrase": passphrase}
    return world.browser("admin").post(reverse("signing-key", args=[world.firm.pk]), values)


def test_the_real_test_reaches_a_signed_pdf_that_the_client_downloads(world, tmp_path):
    report = world.sign(world.test("diesel-boiler").programme)
    content = b"".join(world.browser("viewer").get(reverse("report-download", args=[report.pk])))
    assert hashlib.sha256(content).hexdigest() == report.sha256
    (path := tmp_path / "report.pdf").write_bytes(content)
    assert pdf.is_validly_signed(path)
    text = pdf.text_of(path)
    # The testing firm published 10.42 mg/m³ at 3 % oxygen.
    for words in ("10.42 30 Within the limit", "Self-signed certificate", "As agreed."):
        assert words in text
    assert "Draft" not in text
    attached = json.loads(pdf.attachment_of(path).read_bytes())
    assert_answers(result_of(attached), expected("epa-5-diesel-boiler"))

    path.write_bytes(content[:900] + bytes([content[900] ^ 1]) + content[901:])
    assert not pdf.is_validly_signed(path)


def test_the_firms_own_key_signs_and_is_stored_encrypted(world):
    assert "passphrase is wrong" in upload_key(world, passphrase="guess").text
    assert "valid only from" in upload_key(world, days_left=-1).text
    upload_key(world)
    with pytest.raises(ValueError, match="deserialize"):
        pkcs12.load_key_and_certificates(bytes(SigningKey.objects.get().sealed), None)
    path = Path(world.sign(world.test(SMALL).programme).file.path)
    assert pdf.is_validly_signed(path)
    assert "Common Name: Firm seal" in pdf.signature_of(path)
    assert "Self-signed" not in pdf.text_of(path)


def test_signing_is_refused_until_all_is_in_order(world, quick_pdfs):
    test = world.test(SMALL)
    programme, manager = test.programme, world.browser("manager")
    submit(manager, reverse("report", args=[programme.pk]), {})
    jobs.run_queued()
    assert "has not released" in sign(world, programme, Report.objects.get().draft.fingerprint).text
    world.release(programme)
    assert (
        "need a written reason"
        in sign(world, programme, Report.objects.get().draft.fingerprint).text
    )

    draft = world.draft(programme)
    assert "not your password" in sign(world, programme, draft, password="a guess").text
    submit(manager, test.runs.get().edit_url, {"points.0.dp": "0.81"})
    assert "are stale" in sign(world, programme, draft).text
    jobs.run_queued()
    assert "changed since that draft" in sign(world, programme, draft).text
    programme.refresh_from_db()
    assert not programme.frozen

    assert sign(world, programme, world.draft(programme)).status_code == 302
    download = reverse("report-download", args=[Report.objects.get().pk])
    assert manager.get(download).status_code == 404
    jobs.run_queued()
    assert manager.get(download).status_code == 200


def test_a_reason_does_not_cover_the_same_failure_in_another_run(world, quick_pdfs):
    test = world.test(case("epa-5-us-units"))
    report = report_of(test.programme)
    report.reasons = {each.key: "Agreed." for each in Readiness(report).questions}
    submit(world.browser("manager"), test.runs.first().edit_url, {"nozzle_diameter": "0.22"})
    jobs.run_queued()
    assert "isokinetic" in [each.shortfall.check for each in Readiness(report).unanswered]


def test_signing_freezes_all_that_is_behind_the_report(world, quick_pdfs):
    test = world.test()
    report = world.sign(test.programme)
    run = test.runs.first()
    use = run.uses.first()
    before = standing_of(test).calculation
    for role, address, changes in [
        ("technician", run.edit_url, {"points.0.dp": "0.81"}),
        ("technician", reverse("run-new", args=[test.pk]), {}),
        ("technician", reverse("use-new", args=[run.pk, "filter"]), {}),
        ("manager", test.edit_url, {"limits.0.value": "9"}),
        ("manager", reverse("test-new", args=[test.programme_id, "epa-5"]), {}),
        ("manager", reverse("programme-edit", args=[test.programme_id]), {"title": "Other"}),
        ("analyst", use.container.edit_url, {"medium_code": ""}),
        ("analyst", Session.objects.first().edit_url, {"humidity": "50"}),
        (
            "analyst",
            Session.objects.first().get_absolute_url(),
            {"item": "F-0103", "stage": "final", "mass": "0.3935", "time": "16:00"},
        ),
    ]:
        response = submit(world.browser(role), address, changes)
        assert "part of a signed report" in response.text, address
        assert changes.items() <= form_of(response).items()
    with pytest.raises(Frozen):
        use.delete()
    with pytest.raises(Refused):
        report.save()

    submit(world.browser("manager"), test.source.edit_url, {"stack.diameter": "99"})
    jobs.run_queued()
    after = standing_of(StackTest.objects.get(pk=test.pk))
    assert (after.calculation, after.stale) == (before, False)


def test_two_signatures_at_once_issue_one_report(live_world, quick_pdfs):
    programme = live_world.test(SMALL).programme
    live_world.release(programme)
    draft, signatory = live_world.draft(programme), live_world.users["signatory"]
    outcomes = at_once(*[lambda: signing.sign(programme, signatory, draft)] * 2)
    assert sorted(type(each).__name__ for each in outcomes) == ["Refused", "Report"]


def test_a_key_that_cannot_be_opened_is_explained_and_signing_resumes(world, quick_pdfs, settings):
    upload_key(world)
    settings.VAULT_KEY = "another key"
    programme = world.test(SMALL).programme
    assert world.sign(programme).state == "signing"
    assert (
        "vault key has changed"
        in world.browser("manager").get(reverse("report", args=[programme.pk])).text
    )
    upload_key(world)
    world.browser("manager").post(reverse("report-retry", args=[programme.pk]))
    jobs.run_queued()
    assert Report.objects.get().state == "signed"


def test_users_text_is_printed_as_text_in_a_marked_draft(world):
    markup = '<img src="x"><b>bold</b>'
    programme = world.test(changed(SMALL, {"runs.0.notes": markup})).programme
    world.draft(programme)
    text = pdf.text_of(Report.objects.get().draft.file.path)
    assert markup in text.replace("> <", "><")
    assert "Draft, not signed" in text


def test_a_draft_other_than_the_one_read_is_not_signed(world, quick_pdfs):
    test, signatory = world.test(SMALL), world.browser("signatory")
    programme = test.programme
    answers = {"read": "on", "lacking": "on", "password": PASSWORD}
    read, address = (reverse(name, args=[programme.pk]) for name in ("report-draft", "report-sign"))
    world.release(programme)
    world.draft(programme)
    signatory.get(read)
    submit(world.browser("manager"), test.runs.get().edit_url, {"meter_factor": "1.01"})
    jobs.run_queued()
    world.draft(programme)
    assert "since the one that you read" in submit(signatory, address, answers).text
    signatory.get(read)
    assert submit(signatory, address, answers).status_code == 302


def test_a_stored_reason_covers_only_the_figures_that_it_was_given_for(world, quick_pdfs):
    test, manager = world.test(case("epa-5-us-units")), world.browser("manager")
    world.draft(test.programme)
    address = reverse("report", args=[test.programme_id])
    assert "As agreed." in submit(manager, address, {}, follow=True).text
    assert Readiness(report_of(test.programme)).unanswered == []
    submit(manager, test.runs.last().edit_url, {"nozzle_diameter": "0.19"})
    jobs.run_queued()
    unanswered = Readiness(report_of(test.programme)).unanswered
    assert "isokinetic" in [each.shortfall.check for each in unanswered]
