"""Checks a report from its PDF alone: the signature, and the results against the readings."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from asn1crypto import x509
from pypdf import PdfReader
from pypdf.errors import LimitReachedError

from methods.output.document import ENGINE
from methods.output.result import Result
from methods.schema.errors import InputError
from methods.schema.reader import MEGABYTE, read_json
from reports.pdf.attached import MANIFEST, MANIFEST_FORMAT
from reports.pdf.comparing import Comparison, compare_allowing_corrections
from reports.pdf.signature_check import Signature, check_signature

LARGEST_ATTACHMENT_MB = 32
ALL_ATTACHMENTS_MB = 200
MOST_TESTS = 400

# The errors that JSON of the wrong shape can cause.
_MISSHAPEN = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError)


class Unreadable(Exception):
    """The file cannot be opened as a PDF."""


class _BadAttachment(Exception):
    pass


@dataclass
class Verification:
    problems: list[str]
    signature: Signature | None
    number: str = ""
    made_by: str = ""
    checked_by: str = ENGINE
    tests: dict[str, Comparison] = field(default_factory=dict)

    @property
    def verified(self) -> bool:
        return not self.problems


def verify(
    pdf: bytes, roots: Sequence[x509.Certificate] = (), *, require_trust: bool = False
) -> Verification:
    reader = _opened(pdf)
    signature, problems = check_signature(pdf, reader, roots)
    verification = Verification(problems, signature)
    if require_trust and signature and not signature.certificate.trusted:
        problems.append(f"The certificate is not trusted: {signature.certificate.distrust}.")
    attached = _Attachments(reader)
    try:
        tests = _read_manifest(attached, verification)
    except _BadAttachment as error:
        problems.append(str(error))
        return verification
    for readings, results in tests.items():
        try:
            verification.tests[readings] = comparison = _recalculated(attached, readings, results)
        except _BadAttachment as error:
            problems.append(str(error))
            continue
        if comparison.differences:
            problems.append(f"The results differ from those that {readings} gives.")
    return verification


def _opened(pdf: bytes) -> PdfReader:
    if b"%PDF-" not in pdf[:1024]:
        raise Unreadable("This is not a PDF.")
    if b"%%EOF" not in pdf:
        raise Unreadable("The PDF is cut short: its end is missing.")
    try:
        reader = PdfReader(io.BytesIO(pdf))
        if not reader.is_encrypted and reader.root_object:
            return reader
    except Exception:  # parsing a damaged PDF can raise anything
        pass
    if b"/Encrypt" in pdf:
        raise Unreadable("The PDF is encrypted, which an issued report never is.")
    raise Unreadable("The PDF is damaged or cut short.")


class _Attachments:
    """pypdf keeps what it has unpacked, so there is a limit on all of them as well as on each."""

    def __init__(self, reader: PdfReader) -> None:
        self._reader, self._unpacked = reader, 0

    def content_of(self, name: str) -> bytes:
        if self._unpacked > ALL_ATTACHMENTS_MB * MEGABYTE:
            raise _BadAttachment(
                f"The attachment {name} was not read: those before it are over the limit of "
                f"{ALL_ATTACHMENTS_MB} MB in all."
            )
        try:
            found = [each for each in self._reader.attachment_list if each.alternative_name == name]
            content = found[0].content if found else b""
            size = len(content)
        except LimitReachedError:
            found, size = [], LARGEST_ATTACHMENT_MB * MEGABYTE + 1
        except Exception:  # as in `_opened`
            raise _BadAttachment(f"The attachment {name} is damaged.") from None
        self._unpacked += size
        if size > LARGEST_ATTACHMENT_MB * MEGABYTE:
            raise _BadAttachment(
                f"The attachment {name} is larger than {LARGEST_ATTACHMENT_MB} MB."
            )
        if len(found) != 1:
            fault = "there twice" if found else "missing"
            raise _BadAttachment(f"The attachment {name} is {fault}.")
        return content

    def json_in(self, name: str, fault: str) -> Any:
        content = self.content_of(name)
        try:
            return read_json(content, most_bytes=LARGEST_ATTACHMENT_MB * MEGABYTE, exact=False)
        except InputError as error:
            raise _BadAttachment(f"The attachment {name} {fault}. {error}") from None


def _read_manifest(attached: _Attachments, verification: Verification) -> dict[str, str]:
    """Maps the name of each attached test file to the name of its results file."""
    manifest = attached.json_in(MANIFEST, "is not a report's manifest")
    try:
        if manifest["format"] != MANIFEST_FORMAT:
            raise _BadAttachment(
                f"The manifest's format is {manifest['format']}, and this Fluebook reads "
                f"{MANIFEST_FORMAT}. Try a later version."
            )
        verification.number, verification.made_by = str(manifest["number"]), str(manifest["engine"])
        tests = {str(each["file"]): str(each["results"]) for each in manifest["tests"]}
        if len(tests) != len(manifest["tests"]):
            raise ValueError("a test file is listed twice")
    except _MISSHAPEN:
        raise _BadAttachment(f"The attachment {MANIFEST} is not a report's manifest.") from None
    if not tests:
        raise _BadAttachment("The manifest lists no test.")
    if len(tests) > MOST_TESTS:
        raise _BadAttachment(f"The manifest lists more than {MOST_TESTS} tests.")
    return tests


def _incalculable(readings: str, error: InputError) -> _BadAttachment:
    return _BadAttachment(f"{readings} cannot be calculated. {' '.join(map(str, error.problems))}")


def _recalculated(attached: _Attachments, readings: str, results: str) -> Comparison:
    try:
        test_file = read_json(attached.content_of(readings))
    except InputError as error:
        raise _incalculable(readings, error) from None
    reported: Result = attached.json_in(results, "does not hold a test's results")
    try:
        if reported["units"] not in ("us", "metric"):
            raise ValueError("unknown units")
        return compare_allowing_corrections(reported, test_file)
    except InputError as error:
        raise _incalculable(readings, error) from None
    except _MISSHAPEN:
        raise _BadAttachment(f"The attachment {results} does not hold a test's results.") from None
