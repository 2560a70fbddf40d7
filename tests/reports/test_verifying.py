import io
import json
import re
import socket
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import pytest
from asn1crypto import cms, core, tsp
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.x509 import ExtendedKeyUsageOID
from django.core.exceptions import ImproperlyConfigured
from pyhanko.pdf_utils.generic import TextStringObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import signers
from pypdf import PdfReader, PdfWriter

from config.environment import web_address
from methods import __version__
from methods.schema.reader import read_json
from reports.pdf import pades
from reports.pdf.attached import attachments_of
from reports.pdf.comparing import compare
from reports.pdf.content import lone_test
from reports.pdf.pades import TimestampError, sign_pdf
from reports.pdf.render import render
from reports.pdf.verifying import Unreadable, verify
from tests import pdf, services
from tests.certificates import DAY, identity
from tests.methods.support import CASE_NAMES, CASES, REMOVE, case, changed, result_of
from tests.timestamps import stamping_identity, timestamp_authority

LONG = (-4000 * DAY, DAY)
ROOT = identity("Root", ca=True, life=LONG)
INTERMEDIATE = identity("Intermediate", ROOT, ca=True, life=LONG)
FIRM = identity("Testing firm", INTERMEDIATE)
OLDER = "0.0.1, edition 0"


@pytest.fixture(scope="module")
def content():
    test_file = case("epa-5-diesel-boiler")
    test_file["limits"] = [{"result": "pm_concentration", "value": "1 mg/dscm"}]
    return lone_test(test_file, result_of(test_file), "J1-R1")


@pytest.fixture(scope="module")
def files(content):
    return {name: data for name, _, data in attachments_of(content)}


@pytest.fixture(scope="module")
def signed(files):
    return sign(carrying(files))


def carrying(files, *more):
    """A blank page with attachments, which is far cheaper than a rendered report."""
    writer, written = PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    for name, data in (*files.items(), *more):
        writer.add_attachment(name, data)
    for stream in writer._objects:
        if hasattr(stream, "flate_encode") and stream.get("/Type") == "/EmbeddedFile":
            writer._replace_object(stream.indirect_reference, stream.flate_encode())
    writer.write(written)
    return written.getvalue()


def sign(data, signer=FIRM, url="", name="The signatory"):
    return sign_pdf(data, signer.pkcs12, name, url)


def edited(files, name, changes):
    return files | {name: json.dumps(changed(json.loads(files[name]), changes)).encode()}


def accepted(data):
    try:
        return verify(data).verified
    except Unreadable:
        return False


def gap_of(data):
    start, stop = re.search(rb"/ByteRange \[0 (\d+) (\d+)", data).groups()
    return int(start) + 1, int(stop) - 1


def test_a_rendered_stamped_report_verifies_with_no_home_and_poppler_agrees(content, tmp_path):
    draft, path = render(content), tmp_path / "report.pdf"
    with timestamp_authority(stamping_identity(ROOT)) as url:
        path.write_bytes(sign(draft, url=url))
    assert pdf.is_validly_signed(path)
    assert pdf.attachment_of(path).read_text() == content["tests"][0]["file"]
    assert verify(draft).problems == ["The report is not signed. A draft has no signature."]

    root = ROOT.saved(tmp_path / "root.pem")
    env = services.environment(tmp_path / "home", SSL_CERT_FILE=str(root))
    arguments = [sys.executable, "-m", "fluebook", "verify", path, "--json"]
    done = subprocess.run(arguments, env=env, capture_output=True, cwd=services.ROOT, check=False)
    assert (done.returncode, done.stderr) == (0, b"")
    assert not (tmp_path / "home").exists()
    said = json.loads(done.stdout)
    assert (said["verified"], said["number"], said["revocation_checked"]) == (True, "J1-R1", False)
    assert said["made_by"].startswith(__version__)
    assert said["tests"]["test-1.json"]["compared"] > 100
    signature = said["signature"]
    assert signature["name"] == "The signatory"
    assert signature["certificate"]["subject"] == "Common Name: Testing firm"
    assert signature["certificate"]["trusted"]
    assert signature["stamp"]["certificate"]["trusted"]
    assert abs(datetime.fromisoformat(signature["stamp"]["time"]) - datetime.now(UTC)) < DAY


def test_attachments_come_in_order_with_a_manifest(content):
    twice = content | {"tests": content["tests"] * 2, "tolerances": {"pitot": "2 %"}}
    names, _, data = zip(*attachments_of(twice), strict=True)
    tests, results = ("test-1.json", "test-2.json"), ("results-1.json", "results-2.json")
    assert names == (*tests, *results, "manifest.json")
    manifest = json.loads(data[-1])
    assert (manifest["format"], manifest["number"]) == ("fluebook-manifest/1", "J1-R1")
    assert manifest["tolerances"] == {"pitot": "2 %"}
    second = edited(dict(zip(names, data, strict=True)), results[1], {"limits.0.verdict": "within"})
    problems = verify(sign(carrying(second))).problems
    assert problems == ["The results differ from those that test-2.json gives."]


@pytest.mark.parametrize("name", CASE_NAMES)
def test_every_case_agrees_with_what_is_attached(name):
    test_file = read_json((CASES / f"{name}.json").read_bytes())
    system = ("us", "metric")[CASE_NAMES.index(name) % 2]
    content = lone_test(test_file, result_of(test_file, system), name)
    (*_, readings), (*_, results), _ = attachments_of(content)
    comparison = compare(json.loads(results), result_of(read_json(readings), system))
    assert (comparison.differences, comparison.notes) == ([], [])
    assert comparison.compared > 10


def test_trust(command, signed, files, tmp_path):
    status, said = command(signed)
    assert status == 0
    assert "NOT TRUSTED: it does not lead to a trusted root" in said
    assert "Revocation    not checked" in said
    assert command(signed, "--require-trust")[0] == 1
    stranger, root = identity("Root", ca=True).saved(tmp_path / "a"), ROOT.saved(tmp_path / "b")
    assert command(signed, "--require-trust", "--trust", stranger)[0] == 1
    status, said = command(signed, "--require-trust", "--trust", stranger, root)
    assert (status, "NOT" in said) == (0, False)

    alone = identity("Firm (self-signed)", with_rsa=True)
    own = sign(carrying(files), alone)
    status, said = command(own)
    assert (status, "NOT TRUSTED: it is self-signed" in said) == (0, True)
    assert command(own, "--require-trust")[0] == 1
    der = alone.saved(tmp_path / "own.der", Encoding.DER)
    assert command(own, "--require-trust", "--trust", der)[0] == 0

    for unfit in (
        identity("example.com", ROOT, purpose=ExtendedKeyUsageOID.SERVER_AUTH),
        identity("Issued by one who is no authority", FIRM),
        identity("Firm (self-signed)"),
    ):
        forged = sign(carrying(files), unfit)
        assert command(forged, "--require-trust", "--trust", root, der)[0] == 1
    assert command(signed, "--trust", tmp_path / "report.pdf")[0] == 2
    assert command(signed, "--trust", tmp_path / "absent")[0] == 2


def test_a_certificate_is_judged_at_the_time_of_signing(command, files, tmp_path, monkeypatch):
    expired = identity("Testing firm", ROOT, life=(-900 * DAY, -500 * DAY))
    trusting = ("--require-trust", "--trust", ROOT.saved(tmp_path / "root.pem"))
    status, said = command(sign(carrying(files), expired))
    assert (status, "was not valid when it signed" in said) == (1, True)

    class Earlier(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) - 700 * DAY

    monkeypatch.setattr("pyhanko.sign.signers.pdf_signer.datetime", Earlier)
    assert command(sign(carrying(files), expired), *trusting)[0] == 0
    with timestamp_authority(stamping_identity(ROOT)) as url:
        backdated = sign(carrying(files), expired, url)
    status, said = command(backdated, *trusting)
    assert (status, "was not valid when it signed" in said) == (1, True)


@pytest.mark.parametrize("with_rsa", [False, True])
def test_no_byte_can_change(files, with_rsa, monkeypatch):
    # Recalculating is most of the cost, and must not be what catches these.
    monkeypatch.setattr("reports.pdf.verifying._read_manifest", lambda *_: {})
    with timestamp_authority() as url:
        data = sign(carrying(files), identity("Firm", INTERMEDIATE, with_rsa=with_rsa), url)
    assert accepted(data)
    start, stop = gap_of(data)
    assert data[stop - 40 : stop] == b"0" * 40
    places = {*range(0, len(data), len(data) // 150), *range(start, stop, 61)}
    places |= {*range(start - 2, start + 70), *range(stop - 3, stop + 3), len(data) - 1}
    letter = start + re.search(rb"[A-F]", data[start:]).start()
    changes = [(place, b"1" if data[place] == ord("0") else b"0") for place in places]
    changes += [(letter, data[letter : letter + 1].lower()), (stop - 1, b" "), (stop - 1, b">")]
    changes += [(len(data) - 1, b""), (len(data) - 1, b"\r"), (0, b"\n%")]
    assert [at for at, new in changes if accepted(data[:at] + new + data[at + 1 :])] == []


def test_a_time_stamp_cannot_be_taken_off(files):
    with timestamp_authority() as url:
        data = sign(carrying(files), url=url)
    assert not verify(data).signature.stamp.certificate.trusted
    start, stop = gap_of(data)
    container = cms.ContentInfo.load(bytes.fromhex(data[start:stop].decode()))
    signer = container["content"]["signer_infos"][0]
    kept = [a for a in signer["unsigned_attrs"] if "time_stamp" not in a["type"].native]
    for attributes in (kept, None):
        signer["unsigned_attrs"] = attributes
        digits = container.dump().hex().upper().encode().ljust(stop - start, b"0")
        (problem,) = verify(data[:start] + digits + data[stop:]).problems
        assert problem.startswith("The signature has been altered")


def test_nothing_can_be_added(command, signed, monkeypatch):
    writer, updated, again = (
        IncrementalPdfFileWriter(io.BytesIO(signed)),
        io.BytesIO(),
        io.BytesIO(),
    )
    writer.root["/Lang"] = TextStringObject("fr")
    writer.update_root()
    writer.write(updated)
    # pyHanko honours the certification, which other software need not.
    monkeypatch.setattr(signers.PdfSigner, "_enforce_certification_constraints", lambda *_: None)
    signers.sign_pdf(
        IncrementalPdfFileWriter(io.BytesIO(signed)),
        signers.PdfSignatureMetadata(field_name="Second"),
        signers.SimpleSigner.load_pkcs12_data(FIRM.pkcs12, other_certs=()),
        output=again,
    )
    for data, words in (
        (signed + b"\n", "1 more byte"),
        (signed + b"x" * 5000, "5000 more byte"),
        (updated.getvalue(), "more byte"),
        (again.getvalue(), "another signature"),
    ):
        status, said = command(data)
        assert status == 1
        assert re.search(f"added after signing: .*{words}", said)
        assert "Signed by" not in said


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"runs.0.results.pm_concentration.value": 1.5}, "run 1, pm_concentration: reported 1.5"),
        ({"runs.0.results.pm_concentration.unit": "g"}, "run 1, pm_concentration: "),
        ({"runs.0.results.invented": {"value": 1, "unit": "g"}}, "1 g, recalculated nothing"),
        ({"average.pm_concentration.value": 1.5}, "average, pm_concentration: reported 1.5"),
        ({"table.0.rows.0.runs.0.figure": "7.77"}, r"run 1, printed \w+: reported 7.77"),
        ({"table.0.rows.0.average.figure": "7.77"}, r"average, printed \w+: reported 7.77"),
        ({"runs.0.points.rows.0.cells.0.figure": "7.77"}, r"points\.0\.\w+: reported 7.77"),
        ({"runs.0.checks.0.status": "other"}, r"run 1, check \w+: reported other"),
        ({"runs.0.checks.0.observed": "7.77 g"}, "figures found: reported 7.77"),
        ({"runs.0.status": "invalid"}, "run 1, validity: reported invalid"),
        ({"average_runs.pm": []}, "runs in the average of pm: reported nothing"),
        ({"limits.0.verdict": "within"}, "verdict: reported within, recalculated exceeds"),
        ({"limits.0.figure": "0.9"}, "printed figure: reported 0.9"),
        ({"limits.0.limit": "900"}, "allowed: reported 900"),
        ({"limits": []}, "limits: reported nothing, recalculated pm_concentration"),
    ],
)
def test_a_signed_wrong_result_is_named(command, files, changes, named):
    status, said = command(sign(carrying(edited(files, "results-1.json", changes))))
    assert status == 1
    assert re.search(named, said), said
    assert ", 1 DIFFERENT" in said


def test_a_signed_result_that_is_not_a_number_is_refused(command, files):
    changes = {"runs.0.results.pm_concentration.value": float("nan")}
    status, said = command(sign(carrying(edited(files, "results-1.json", changes))))
    assert status == 1
    assert re.search("results-1.json does not hold a test's results.*NaN", said), said


def test_other_readings_give_other_results(command, files):
    other = edited(files, "test-1.json", {"runs.0.barometric_pressure": "700 mmHg"})
    status, said = command(sign(carrying(other)))
    assert (status, "run 1, pm_concentration: reported" in said) == (1, True)


def test_only_the_last_bits_of_a_value_may_differ(content):
    result = content["tests"][0]["result"]
    value = result["average"]["pm_concentration"]["value"]
    for factor, count in ((1 + 1e-13, 0), (1 + 1e-8, 1)):
        reported = changed(result, {"average.pm_concentration.value": value * factor})
        assert len(compare(reported, result).differences) == count


def test_a_later_engine_that_only_adds_verifies_an_old_report(command, files):
    fewer = {
        "engine": OLDER,
        "runs.*.results.pm_concentration": REMOVE,
        "runs.*.checks.0": REMOVE,
        "runs.*.checks.*.title": "Worded otherwise",
        "table.0.rows.0": REMOVE,
        "setup": REMOVE,
    }
    old = edited(edited(files, "results-1.json", fewer), "manifest.json", {"engine": OLDER})
    status, said = command(sign(carrying(old)))
    assert status == 0
    assert f"Made by       engine {OLDER}\nChecked by    engine {__version__}" in said
    assert "that the report does not hold" in said


def test_a_check_that_the_report_lacks(content):
    old = changed(content["tests"][0]["result"], {"runs.0.status": "valid", "runs.0.checks": []})

    def against(status, validity, engine):
        check = {"id": "new", "status": status, "required": True, "observed": "", "limit": ""}
        new = {"runs.0.checks": [check], "runs.0.status": validity, "engine": engine}
        return compare(old, changed(old, new))

    unanswerable = against("missing", "incomplete", "later")
    assert unanswerable.differences == []
    assert "run 1, check new: not in the report, and gives missing" in unanswerable.notes
    assert against("missing", "incomplete", old["engine"]).differences
    invalidated = against("fail", "invalid", "later").differences
    assert invalidated == ["run 1, validity: reported valid, recalculated invalid"]
    assert "check new: not in the report" in against("fail", "valid", old["engine"]).differences[0]


def test_bad_attachments(command, files):
    def said(data):
        status, text = command(sign(data))
        assert status == 1
        return text

    for name in files:
        others = {key: data for key, data in files.items() if key != name}
        assert f"{name} is missing" in said(carrying(others))
        assert f"{name} is there twice" in said(carrying(files, (name, b"{}")))
        for junk in (b"{}", b"[1]", b"\xff", b"[" * 100_000):
            assert name in said(carrying(files | {name: junk})).split("NOT VERIFIED")[1]
    for size in (33_000_000, 80_000_000):
        assert "larger than 32 MB" in said(carrying(files | {"test-1.json": b" " * size}))
    assert "lists no test" in said(carrying(edited(files, "manifest.json", {"tests": []})))
    later = edited(files, "manifest.json", {"format": "fluebook-manifest/2"})
    assert "Try a later version" in said(carrying(later))


def test_files_that_cannot_be_read(command, signed):
    writer, encrypted = PdfWriter(clone_from=PdfReader(io.BytesIO(signed))), io.BytesIO()
    writer.encrypt("password", algorithm="AES-128")
    writer.write(encrypted)
    for data, words in (
        (b"", "not a PDF"),
        (b'{"method": "epa-5"}', "not a PDF"),
        (signed[:3000], "cut short"),
        (b"%PDF-1.7\nnothing\n%%EOF", "damaged"),
        (encrypted.getvalue(), "encrypted"),
    ):
        status, said = command(data)
        assert (status, words in said) == (2, True), said
    assert '"verified": false' in command(b"", "--json")[1]
    assert not any(accepted(signed[:end]) for end in range(0, len(signed), len(signed) // 40))


def test_text_from_the_pdf_cannot_drive_the_terminal(command, files):
    hostile = "A\x1b[2J\x9b\u202e\r\nVERIFIED"
    wrong = edited(files, "results-1.json", {"runs.0.status": hostile})
    wrong = edited(wrong, "manifest.json", {"number": hostile, "engine": hostile})
    data = sign(carrying(wrong), identity(hostile), name=hostile)
    for options in ((), ("--json",)):
        lines = command(data, *options)[1].split("\n")
        assert sum("[2J" in line for line in lines) == 6
        assert all(line.isprintable() and not line.startswith("VERIFIED") for line in lines)


def _refusal(*_):
    status = tsp.PKIStatusInfo({"status": "rejection", "fail_info": {"unaccepted_policy"}})
    return core.Sequence(contents=status.dump()).dump()


def _of_another_file(stamp, request):
    request["message_imprint"]["hashed_message"] = bytes(32)
    return stamp(request)


def _replayed(stamp, request):
    request["nonce"] = 1
    return stamp(request)


def _badly_signed(stamp, request):
    return stamp(request)[:-8] + bytes(8)


@pytest.mark.parametrize(
    ("behaviour", "words"),
    [
        ({"status": 503}, r"refused the request \(HTTP 503\)"),
        ({"answer": _refusal}, r"refused the request \(unaccepted policy\)"),
        ({"answer": lambda *_: b"<html>"}, "not a time stamp"),
        ({"answer": lambda *_: b""}, "not a time stamp"),
        ({"answer": _replayed}, "not a time stamp"),
        ({"answer": _of_another_file}, "does not verify"),
        ({"answer": _badly_signed}, "does not verify"),
        ({"time": datetime.now(UTC) - timedelta(hours=3)}, "clock or this server's is wrong"),
    ],
)
def test_a_bad_authority_stops_the_signing(behaviour, words):
    with timestamp_authority(**behaviour) as url, pytest.raises(TimestampError, match=words):
        sign(carrying({}), url=url)


def test_an_absent_or_silent_authority_stops_the_signing(monkeypatch):
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        with pytest.raises(TimestampError, match="could not be reached"):
            sign(carrying({}), url=url)
        listener.listen()
        monkeypatch.setattr(pades, "TIMESTAMP_SECONDS", 0.2)
        with pytest.raises(TimestampError, match="did not answer within"):
            sign(carrying({}), url=url)


def test_the_authority_must_have_a_web_address(monkeypatch):
    for address in ("", "https://stamps.example.com/tsr"):
        monkeypatch.setenv("FLUEBOOK_TIMESTAMP_URL", address)
        assert web_address("FLUEBOOK_TIMESTAMP_URL") == address
    for address in ("stamps.example.com", "file:///stamps", "http://["):
        monkeypatch.setenv("FLUEBOOK_TIMESTAMP_URL", address)
        with pytest.raises(ImproperlyConfigured, match="FLUEBOOK_TIMESTAMP_URL must be"):
            web_address("FLUEBOOK_TIMESTAMP_URL")
